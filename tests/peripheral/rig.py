"""What the peripheral's cocotb tests share: the two bus masters, a driver and the runner.

Every address and field comes from the emitted C header, so the tests check that too.
"""

import json
import logging
import os
import random
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge, Timer
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp
from cocotbext.wishbone.driver import WBOp, WishboneMaster

logging.getLogger("cocotb.bench").setLevel(logging.ERROR)
warnings.filterwarnings("ignore", category=DeprecationWarning)

# Half periods in picoseconds, with no small common multiple.
SAMPLE_HALF, FAST_BUS_HALF, SLOW_BUS_HALF = 25_000, 9_973, 61_331


def core_options():
    return json.loads(os.environ["CORE_OPTIONS"])


class Header:
    """The C header's macros less their prefix: numbers, and functions for fields."""

    def __init__(self, path):
        prefix = f"#define {path.stem.upper()}_"
        for line in path.read_text().splitlines():
            if line.startswith(prefix) and " " in line[len(prefix) :]:
                self._define(*line[len(prefix) :].split(" ", 1), path.stem.upper())

    def _define(self, name, body, prefix):
        body = re.sub(rf"\(uint\d+_t\)|UINT\d+_C|(?<=[0-9a-f])u$|{prefix}_", "", body)
        name, _, argument = name.removesuffix(")").partition("(")
        expression = f"lambda {argument}: {body}" if argument else body
        setattr(self, name, eval(expression, dict(vars(self))))


@dataclass
class Frame:
    """A frame as the model makes it."""

    command: int
    psdu: bytes
    samples: list[int]

    @classmethod
    def of(cls, *options, level=1):
        """`options` are those of `ofdmtx wave` for one frame."""
        options = [*core_options(), *map(str, options)]
        wave = ["ofdmtx", "wave", *options, f"--level={level}", "--format=mem", "-o-"]
        with tempfile.TemporaryDirectory() as folder:
            output(["ofdmtx", "vectors", *options, "-o", folder])
            command, psdu = (
                words(Path(folder, f"{name}.mem").read_text())
                for name in ("cmd", "psdu")
            )
        return cls(command[0], bytes(psdu), words(output(wave)))


def output(command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def words(mem):
    return [int(word, 16) for word in re.sub(r"//.*", "", mem).split()]


@dataclass
class Burst:
    """Samples that came out one after the other."""

    first_request: int
    samples: list[int]


def pauses() -> Iterator[bool]:
    while True:
        yield random.random() < 0.5


class AxiLite:
    def __init__(self, dut):
        bus = AxiLiteBus.from_prefix(dut, "s_axil")
        self.master = AxiLiteMaster(bus, dut.bus_clk, dut.bus_rst)

    def stall(self, stalls):
        writer, reader = self.master.write_if, self.master.read_if
        channels = [writer.aw_channel, writer.w_channel, writer.b_channel]
        for channel in [*channels, reader.ar_channel, reader.r_channel]:
            channel.set_pause_generator(pauses() if stalls else None)
            channel.pause = False

    async def write(self, address, octets):
        response = await self.master.write(address, octets)
        assert response.resp == AxiResp.OKAY

    async def read(self, address):
        response = await self.master.read(address, 4)
        assert response.resp == AxiResp.OKAY
        return int.from_bytes(response.data, "little")


class Wishbone:
    def __init__(self, dut):
        self.master = WishboneMaster(dut, "wb", dut.bus_clk, timeout=20)
        self.longest_idle = 0

    def stall(self, stalls):
        self.longest_idle = 3 if stalls else 0

    def _operation(self, word, **options):
        return WBOp(word, idle=random.randint(0, self.longest_idle), **options)

    async def write(self, address, octets):
        operations = {}
        for place, octet in enumerate(octets, address):
            word, lane = divmod(place, 4)
            empty = self._operation(word, dat=0, sel=0)
            operation = operations.setdefault(word, empty)
            operation.dat |= octet << 8 * lane
            operation.sel |= 1 << lane
        await self.master.send_cycle(list(operations.values()))

    async def read(self, address):
        (result,) = await self.master.send_cycle([self._operation(address // 4)])
        return int(result.datrd)


class Driver:
    """Does what a CPU's driver would, and looks at what the DAC took."""

    def __init__(self, dut):
        self.dut = dut
        self.header = Header(next(Path().glob("*.h")))
        self.bus = AxiLite(dut) if hasattr(dut, "s_axil_awaddr") else Wishbone(dut)
        self.log_position = 0

    @classmethod
    async def start(cls, dut, bus_half=FAST_BUS_HALF, spacing=1):
        dut.bus_half.value, dut.sample_half.value = bus_half, SAMPLE_HALF
        dut.spacing.value, dut.trigger.value = spacing, 0
        await Timer(1, "ns")
        self = cls(dut)
        await self.reset("sample")
        await self.reset("bus")
        await self.until_idle()
        await self.take_events()
        self.take_log()
        return self

    async def reset(self, side, clocks=1):
        clock, reset = (getattr(self.dut, f"{side}_{pin}") for pin in ("clk", "rst"))
        await RisingEdge(clock)
        reset.value = 1
        await ClockCycles(clock, clocks)
        reset.value = 0

    async def read(self, register):
        return await self.bus.read(getattr(self.header, register))

    async def write(self, register, value):
        address = getattr(self.header, register)
        await self.bus.write(address, (value % 2**32).to_bytes(4, "little"))

    async def load(self, offset, octets):
        room = self.header.BUFFER_OCTETS - offset
        await self.bus.write(self.header.BUFFER + offset, octets[:room])
        if octets[room:]:
            await self.bus.write(self.header.BUFFER, octets[room:])

    async def send(self, command, options=0, **times):
        """`times` may be START and PERIOD."""
        await self.write("COMMAND", command)
        if hasattr(self.header, "COMMAND_HIGH"):
            await self.write("COMMAND_HIGH", command >> 32)
        for register, value in times.items():
            await self.write(register, value)
        await self.write("SEND", options)

    async def wait(self, samples):
        """Lets at least about so many samples pass."""
        clocks = samples * (int(self.dut.spacing.value) or 2)
        await Timer(2 * SAMPLE_HALF * clocks, "ps")

    async def frames_end(self, count):
        for _ in range(count):
            await FallingEdge(self.dut.sample_active)

    async def until_idle(self):
        while await self.read("STATUS"):
            await self.wait(100)
        await self.wait(40)

    async def take_events(self):
        events = await self.read("EVENTS")
        await self.write("EVENTS", events)
        return events

    async def counts(self):
        """The frames that were sent, that had an underrun, and that were refused."""
        word, header = await self.read("COUNTS"), self.header
        fields = header.COUNTS_SENT_OF, header.COUNTS_UNDERRUNS_OF
        return [field(word) for field in (*fields, header.COUNTS_REFUSED_OF)]

    def take_log(self):
        lines = Path("samples.txt").read_text().splitlines()[self.log_position :]
        self.log_position += len(lines)
        return lines

    async def bursts(self):
        """Waits for the queue to empty, and returns what has come out since last time."""
        await self.until_idle()
        assert self.dut.faults.value == 0, "the output moved when it should not"
        bursts, expected = [], None
        for line in self.take_log():
            request, sample = line.split()
            if int(request) != expected:
                bursts.append(Burst(int(request), []))
            bursts[-1].samples.append(int(sample, 16))
            expected = int(request) + 1
        return bursts

    async def expect(self, *frames):
        """Holds the output to `frames`, and returns their start times."""
        bursts = await self.bursts()
        assert len(bursts) == len(frames)
        for number, (burst, frame) in enumerate(zip(bursts, frames, strict=True)):
            is_exact = burst.samples == frame.samples
            assert is_exact, f"frame {number} differs from the model"
        return [burst.first_request - self.header.LATENCY for burst in bursts]


def main(module_file):
    """Usage: test_NAME.py BUS [CORE] [--buffer=N], with both programs on PATH."""
    bus, *options = sys.argv[1:]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        output(["emit-verilog", "--bus", bus, *options, "-o", folder])
        header = next(folder.glob("*.h"))
        top = header.stem + ("_axil" if bus == "axi-lite" else "_wb")
        text = (folder / f"{top}.v").read_text()
        defines = {
            "PERIPHERAL": top,
            "ADDRESS_BITS": Header(header).BUFFER.bit_length(),
            "SAMPLE_BITS": int(re.search(r"\[(\d+):0\] sample_data", text)[1]) + 1,
            bus.upper().replace("-", "_"): 1,
        }
        runner = get_runner("icarus")
        runner.build(
            sources=[Path(__file__).with_name("bench.v"), *folder.glob("*.v")],
            hdl_toplevel="bench",
            defines=defines,
            build_dir=folder,
        )
        core = [option for option in options if not option.startswith("--buffer=")]
        environment = {"CORE_OPTIONS": json.dumps(core)}
        results = runner.test(
            Path(module_file).stem, "bench", seed=1, extra_env=environment
        )
        tests, failures = get_results(results)
    sys.exit(tests == 0 or failures > 0)

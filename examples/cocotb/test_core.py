"""Drives the 802.11a core with cocotbext-axi, under ofdmtx's scoreboard.

It needs Icarus Verilog. In the checkout:

    pip install ".[cocotb]" cocotbext-axi
    python examples/cocotb/test_core.py [BUILD_DIR [YOUR_CORE.v]]
"""

import logging
import random
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import (  # type: ignore[import-untyped]
    AxiStreamBus,
    AxiStreamSink,
    AxiStreamSource,
)

import ofdmtx
from ofdmtx.cocotb import Scoreboard

CORE = ofdmtx.Core(phy="802.11a")
RATES = [6, 9, 12, 18, 24, 36, 48, 54]

# cocotbext-axi logs every byte, and uses names that cocotb 2 has deprecated.
logging.getLogger(f"cocotb.{CORE.top}").setLevel(logging.WARNING)
warnings.filterwarnings("ignore", category=DeprecationWarning, module="cocotbext")


def pauses() -> Iterator[bool]:
    """Stall a stream on a third of its clocks."""
    while True:
        yield random.random() < 1 / 3


class Bench:
    """The core's three streams, which cocotbext-axi finds by their prefixes."""

    def __init__(self, dut: Any) -> None:
        def bus(prefix: str) -> tuple[Any, Any, Any]:
            return AxiStreamBus.from_prefix(dut, prefix), dut.clk, dut.rst

        self.dut = dut
        self.commands = AxiStreamSource(*bus("s_axis_cmd"))
        self.octets = AxiStreamSource(*bus("s_axis_psdu"))
        self.samples = AxiStreamSink(*bus("m_axis_iq"))

    async def reset(self) -> None:
        self.dut.rst.value = 1
        Clock(self.dut.clk, 50, unit="ns").start(start_high=False)
        await RisingEdge(self.dut.clk)
        self.dut.rst.value = 0

    async def send(self, command: int, psdu: bytes) -> None:
        await self.commands.send(command.to_bytes(4, "little"))
        await self.octets.send(psdu)


@cocotb.test(timeout_time=5, timeout_unit="ms")
@cocotb.parametrize(stall=[False, True])
async def every_rate_back_to_back(dut: Any, stall: bool) -> None:
    bench, scoreboard = Bench(dut), Scoreboard(dut, phy="802.11a")
    if stall:
        for stream in (bench.commands, bench.octets, bench.samples):
            stream.set_pause_generator(pauses())
    await bench.reset()
    for rate in RATES:
        payload = random.randbytes(random.randint(10, 40))
        frame = CORE.frame(payload, rate=rate, seed=random.randint(1, 127))
        await bench.send(frame.command, frame.psdu)
    await scoreboard.finish()
    assert scoreboard.passed == len(RATES)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_refused_command_leaves_the_next_in_step(dut: Any) -> None:
    bench, scoreboard = Bench(dut), Scoreboard(dut, phy="802.11a")
    await bench.reset()
    # A word that has only the length asks for seed 0, which is not allowed.
    await bench.send(len(b"refused"), b"refused")
    await bench.send(ofdmtx.command(b"sent", rate=54), b"sent")
    await RisingEdge(dut.error)
    await scoreboard.finish()
    assert (scoreboard.refused, scoreboard.passed) == (1, 1)


def main() -> int:
    build = Path(sys.argv[1] if len(sys.argv) > 1 else "build/cocotb").resolve()
    build.mkdir(parents=True, exist_ok=True)
    if len(sys.argv) > 2:
        source = Path(sys.argv[2])
    else:
        source = build / f"{CORE.top}.v"
        source.write_text(CORE.verilog())
    runner = get_runner("icarus")
    runner.build(
        sources=[source],
        hdl_toplevel=CORE.top,
        build_dir=build,
        always=True,
        timescale=("1ns", "1ps"),
    )
    results = runner.test(Path(__file__).stem, CORE.top, seed=1)
    tests, failures = get_results(results)
    return int(tests == 0 or failures > 0)


if __name__ == "__main__":
    sys.exit(main())

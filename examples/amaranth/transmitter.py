"""The 802.11a core as an Amaranth component, and a design that sends a frame with it.

Needs Icarus Verilog, `ofdmtx` and `emit-verilog` on PATH:

    pip install "amaranth[builtin-yosys]"
    python transmitter.py [BUILD_DIR]
"""

# mypy: allow-untyped-calls, allow-subclassing-any, disable-error-code="import-untyped"

import subprocess
import sys
from pathlib import Path
from typing import Any

from amaranth import Array, ClockSignal, Instance, Module, ResetSignal, Signal, signed
from amaranth.back import verilog
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

CORE = "ofdmtx_80211a"
RATES = [6, 9, 12, 18, 24, 36, 48, 54]

COMMAND = data.StructLayout({"length": 16, "rate": 8, "seed": 7, "reserved": 1})
SAMPLE = data.StructLayout({"i": signed(16), "q": signed(16), "last": 1})


class Transmitter(wiring.Component):
    """The core in the domain `sync`. Its streams follow Amaranth's rules."""

    def __init__(self) -> None:
        super().__init__(
            {
                "commands": In(stream.Signature(COMMAND)),
                "octets": In(stream.Signature(8)),
                "samples": Out(stream.Signature(SAMPLE)),
                "busy": Out(1),
                "error": Out(1),
            }
        )

    def elaborate(self, platform: Any) -> Instance:
        if platform is not None:
            text = subprocess.check_output(["emit-verilog", "-o", "-"], text=True)
            platform.add_file(f"{CORE}.v", text)
        return Instance(
            CORE,
            i_clk=ClockSignal(),
            i_rst=ResetSignal(),
            i_s_axis_cmd_tvalid=self.commands.valid,
            o_s_axis_cmd_tready=self.commands.ready,
            i_s_axis_cmd_tdata=self.commands.payload,
            i_s_axis_psdu_tvalid=self.octets.valid,
            o_s_axis_psdu_tready=self.octets.ready,
            i_s_axis_psdu_tdata=self.octets.payload,
            o_m_axis_iq_tvalid=self.samples.valid,
            i_m_axis_iq_tready=self.samples.ready,
            o_m_axis_iq_tdata=self.samples.payload.as_value()[:32],
            o_m_axis_iq_tlast=self.samples.payload.last,
            o_busy=self.busy,
            o_error=self.error,
        )


class OneFrame(wiring.Component):
    """Sends one frame after each reset."""

    def __init__(self, psdu: bytes, rate: int, seed: int) -> None:
        super().__init__({"samples": Out(stream.Signature(SAMPLE))})
        self.psdu = psdu
        fields = {"length": len(psdu), "rate": RATES.index(rate), "seed": seed}
        self.command = COMMAND.const(fields)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.transmitter = transmitter = Transmitter()
        wiring.connect(m, transmitter.samples, wiring.flipped(self.samples))

        commanded, position = Signal(), Signal(range(len(self.psdu) + 1))
        m.d.comb += [
            transmitter.commands.valid.eq(~commanded),
            transmitter.commands.payload.eq(self.command),
            transmitter.octets.valid.eq(position < len(self.psdu)),
            transmitter.octets.payload.eq(Array(self.psdu)[position]),
        ]
        with m.If(transmitter.commands.ready):
            m.d.sync += commanded.eq(1)
        with m.If(transmitter.octets.valid & transmitter.octets.ready):
            m.d.sync += position.eq(position + 1)
        return m


def main() -> None:
    """Simulate the design, and hold its samples to the model's."""
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "build/amaranth")
    psdu, rate, seed = b"Sent from Amaranth", 36, 93
    subprocess.check_call(["emit-verilog", "-o", folder])
    design = verilog.convert(OneFrame(psdu, rate, seed), name="one_frame")
    (folder / "one_frame.v").write_text(design)

    # Amaranth's own simulator cannot run an Instance, so Icarus does.
    bench = str(Path(__file__).resolve().with_name("bench.v"))
    sources = [bench, "one_frame.v", f"{CORE}.v"]
    subprocess.check_call(["iverilog", "-g2005", "-o", "bench", *sources], cwd=folder)
    subprocess.check_call(["vvp", "-n", "bench"], cwd=folder)
    frame = ["--rate", str(rate), "--seed", str(seed), "--hex", psdu.hex()]
    subprocess.check_call(["ofdmtx", "vectors", *frame, "-o", "golden"], cwd=folder)
    compare = ["compare", "--stage", "samples", "golden", "samples.mem"]
    subprocess.check_call(["ofdmtx", *compare], cwd=folder)


if __name__ == "__main__":
    main()

"""A LiteX SoC whose RISC-V CPU sends 802.11 beacons from C, simulated in Verilator.

Needs Verilator, riscv64-unknown-elf-gcc and `emit-verilog` on PATH:

    pip install litex pythondata-cpu-vexriscv
    python soc.py [BUILD_DIR]
    ofdmtx measure BUILD_DIR/beacons.ci16
"""

# mypy: allow-subclassing-any, disable-error-code="import-untyped"

import logging
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any

from litex.build.generic_platform import Pins
from litex.build.sim import SimPlatform
from litex.gen import LiteXModule
from litex.soc.integration import export
from litex.soc.integration.common import get_mem_data
from litex.soc.integration.soc import SoCRegion
from litex.soc.integration.soc_core import SoCCore
from litex.soc.interconnect import wishbone
from litex.soc.interconnect.csr_eventmanager import EventManager, EventSourceLevel
from migen import ClockDomain, ClockSignal, Instance, ResetSignal, Signal

HERE = Path(__file__).resolve().parent
CORE = "ofdmtx_80211a"
SYSTEM_CLOCK_HZ = 12_000_000


class Transmitter(LiteXModule):
    """The peripheral. Its bus is in the domain `sys`, and its samples in `sample`."""

    SIZE = 0x2000

    def __init__(self, platform: Any, folder: Path) -> None:
        self.bus = wishbone.Interface(data_width=32, addressing="word")
        self.ev = EventManager()
        self.ev.peripheral = EventSourceLevel()
        self.ev.finalize()
        self.trigger = Signal()
        self.request = Signal(reset=1)
        self.sample = Signal(32)
        self.active = Signal()

        subprocess.check_call(["emit-verilog", "--bus", "wishbone", "-o", folder])
        platform.add_sources(str(folder), f"{CORE}.v", f"{CORE}_wb.v")
        self.specials += Instance(
            f"{CORE}_wb",
            i_bus_clk=ClockSignal("sys"),
            i_bus_rst=ResetSignal("sys"),
            i_wb_cyc_i=self.bus.cyc,
            i_wb_stb_i=self.bus.stb,
            i_wb_we_i=self.bus.we,
            i_wb_adr_i=self.bus.adr[:11],
            i_wb_sel_i=self.bus.sel,
            i_wb_dat_i=self.bus.dat_w,
            o_wb_dat_o=self.bus.dat_r,
            o_wb_ack_o=self.bus.ack,
            o_irq=self.ev.peripheral.trigger,
            i_sample_clk=ClockSignal("sample"),
            i_sample_rst=ResetSignal("sample"),
            i_sample_request=self.request,
            o_sample_data=self.sample,
            o_sample_active=self.active,
            i_trigger=self.trigger,
        )


class BeaconSoC(SoCCore):
    """A VexRiscv with a ROM, a RAM and the transmitter, whose samples go to pins."""

    def __init__(self, platform: Any, folder: Path) -> None:
        super().__init__(
            platform,
            SYSTEM_CLOCK_HZ,
            cpu_type="vexriscv",
            cpu_variant="minimal",
            integrated_rom_size=0x1000,
            integrated_sram_size=0x1000,
            # On a shared bus, this CPU's idle loop would starve its last store.
            bus_interconnect="crossbar",
            with_uart=False,
            with_timer=False,
            with_ctrl=False,
        )
        self.cd_sys, self.cd_sample = ClockDomain("sys"), ClockDomain("sample")
        reset = platform.request("reset")
        for domain in (self.cd_sys, self.cd_sample):
            self.comb += domain.clk.eq(platform.request(f"{domain.name}_clock"))
            self.comb += domain.rst.eq(reset)

        self.ofdmtx = Transmitter(platform, folder)
        region = SoCRegion(size=Transmitter.SIZE, cached=False)
        self.bus.add_slave("ofdmtx", self.ofdmtx.bus, region)
        self.irq.add("ofdmtx")
        self.comb += platform.request("dac").eq(self.ofdmtx.sample)


def compile_firmware(soc: BeaconSoC) -> None:
    """Compile beacon.c for the SoC's memory map, and put it in the ROM."""
    Path("mem.h").write_text(export.get_mem_header(soc.bus.regions))
    flags = "-march=rv32i -mabi=ilp32 -Os -Wall -Wextra -Werror -ffreestanding"
    # The CPU starts at address 0, so `main` must not be moved before start.S.
    flags += " -fno-reorder-functions -nostdlib -I. -Wl,-Ttext=0 -o beacon.elf"
    compiler, objcopy = (f"riscv64-unknown-elf-{tool}" for tool in ("gcc", "objcopy"))
    subprocess.check_call(
        [compiler, *flags.split(), HERE / "start.S", HERE / "beacon.c"]
    )
    subprocess.check_call([objcopy, "-O", "binary", "beacon.elf", "beacon.bin"])
    soc.init_rom("rom", get_mem_data("beacon.bin", endianness="little"))


def simulate(soc: BeaconSoC) -> None:
    """Run the SoC for a little over two beacon intervals, into beacons.ci16."""
    soc.finalize()
    fragment = soc.get_fragment()
    soc.platform.finalize(fragment)
    soc.platform.get_verilog(fragment, name="soc").write("soc.v")
    sources = [source[0] for source in soc.platform.sources]
    flags = "--cc --exe --build --top-module soc -Wno-fatal -Wno-lint -Wno-style"
    flags += " -Wno-COMBDLY --timescale 1ns/1ps --no-timing -MAKEFLAGS OPT_FAST=-O1"
    subprocess.check_call(
        ["verilator", *flags.split(), "soc.v", *sources, HERE / "bench.cpp"],
        stdout=subprocess.DEVNULL,
    )
    subprocess.check_call(["obj_dir/Vsoc", "beacons.ci16"])


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "build/litex").resolve()
    folder.mkdir(parents=True, exist_ok=True)
    logging.disable(logging.INFO)
    widths = {"sys_clock": 1, "sample_clock": 1, "reset": 1, "dac": 32}
    pins = [(name, 0, Pins(width)) for name, width in widths.items()]
    with chdir(folder):
        soc = BeaconSoC(SimPlatform("SIM", pins), folder)
        compile_firmware(soc)
        simulate(soc)
    print(folder / "beacons.ci16")


if __name__ == "__main__":
    main()

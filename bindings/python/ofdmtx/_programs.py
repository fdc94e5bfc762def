"""The two programs, which pip installs as scripts."""

import signal
import sys

from . import _native


def _run(program: str) -> int:
    # The programs handle Ctrl-C themselves, so that they can remove unfinished files.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_program([program, *sys.argv[1:]])


def ofdmtx() -> int:
    return _run("ofdmtx")


def emit_verilog() -> int:
    return _run("emit-verilog")

"""The stubs match the module, and every example runs."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys

import pytest
from support import ROOT

import ofdmtx


def test_the_stubs_match_the_module(tmp_path):
    subprocess.check_call(["stubtest", "ofdmtx._native"], cwd=tmp_path)


def test_the_docstrings_examples():
    names = [
        f"ofdmtx.{module.name}" for module in pkgutil.iter_modules(ofdmtx.__path__)
    ]
    modules = [ofdmtx, *map(importlib.import_module, names)]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 40


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_examples(page, tmp_path):
    blocks = re.findall(
        r"^```python\n(.*?)^```$", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL
    )
    assert blocks
    subprocess.check_call([sys.executable, "-c", "".join(blocks)], cwd=tmp_path)


def test_the_beacon(tmp_path):
    line = [sys.executable, ROOT / "examples/beacon.py", tmp_path / "beacon.svg", "3"]
    assert "Beacon" in subprocess.check_output(line, text=True)
    assert "54 Mb/s" in (tmp_path / "beacon.svg").read_text()


def test_the_programs_that_pip_installs():
    def program(name, *words):
        script = f"import sys, ofdmtx._programs as p; sys.exit(p.{name}())"
        line = [sys.executable, "-c", script, *words]
        return subprocess.run(line, capture_output=True, text=True, check=False)

    assert program("emit_verilog", "-o-").stdout == ofdmtx.verilog()
    assert program("ofdmtx", "--version").stdout == f"ofdmtx {ofdmtx.__version__}\n"
    assert program("ofdmtx", "wave").returncode == 2

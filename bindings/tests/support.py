"""The command line, which the bindings are held to, and the cases that loop over the registry."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import ofdmtx

ROOT = Path(__file__).parents[2]
#: Where the libraries and the programs were built.
BIN = Path(os.environ["OFDMTX_BIN"])
PAYLOAD = np.random.default_rng(1).bytes(61)

every_standard = pytest.mark.parametrize("phy", ofdmtx.standards())


def flags(options):
    """Keywords as the command line's words."""
    names = {name: "--" + name.replace("_", "-") for name in options}
    return [names[n] if v is True else f"{names[n]}={v}" for n, v in options.items()]


def run(program, *words, **options):
    line = [BIN / program, *words, *flags(options)]
    return subprocess.run(line, capture_output=True, check=False)


def output(program, *words, **options):
    result = run(program, *words, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def cli_wave(*words, **options):
    options = {"format": "cf32", **options}
    return output(
        "ofdmtx", "wave", "-o", "-", "--hex", PAYLOAD.hex(), *words, **options
    )


def table(path):
    """The numbers of a CSV file that has headings."""
    return [list(map(int, row.split(","))) for row in path.read_text().split()[1:]]


def frame_options(phy):
    """The default, and each flag and small number that the standard takes for a frame."""
    core, found = ofdmtx.Core(phy=phy), [{}]
    for name in sorted(ofdmtx.standards()[phy].keys() - core.settings.keys()):
        for value in (True, 12, 8, 3, 1):
            try:
                core.frame(PAYLOAD, **{name: value})
            except ValueError:
                continue
            found.append({name: value})
            break
    assert len(found) > 2
    return found

"""The one option that is a table."""

import subprocess

import pytest
from support import PAYLOAD, ROOT, cli_wave, table

import ofdmtx

TABLE = ROOT / "tests/release/data/inputs/p_sub.csv"
OPTIONS = {"phy": "802.16", "subchannel": 4, "format": "ci16"}


def test_a_table_is_a_file_or_a_dict(c_example):
    expected = cli_wave(p_sub=TABLE, **OPTIONS)
    assert expected != cli_wave(**OPTIONS)
    carriers = {index: complex(re, im) for index, re, im in table(TABLE)}
    for p_sub in (TABLE, str(TABLE), carriers):
        assert ofdmtx.wave(PAYLOAD, p_sub=p_sub, **OPTIONS).tobytes() == expected
    line = [c_example, f"--phy 802.16 --p-sub '{TABLE}'", "--subchannel 4"]
    assert subprocess.check_output(line, input=PAYLOAD) == expected


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        ofdmtx.Core(phy="802.16", p_sub=tmp_path / "absent.csv")

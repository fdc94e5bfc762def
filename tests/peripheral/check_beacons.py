"""Holds a recording of the LiteX example to what its firmware asks for."""

import json
import struct
import subprocess
import sys

PERIOD_MICROSECONDS, SAMPLES_PER_MICROSECOND = 102_400, 20

report = subprocess.check_output(["ofdmtx", "measure", "--json", sys.argv[1]])
frames = json.loads(report)["frames"]
assert [frame["status"] for frame in frames] == ["decoded"] * 3, frames[:4]
for count, frame in enumerate(frames):
    psdu = bytes.fromhex(frame["psdu"])
    control, stamp = struct.unpack_from("<HQ", psdu, 22)
    if count == 0:
        first_start, first_stamp = frame["start"], stamp
    elapsed = count * PERIOD_MICROSECONDS
    print(f"beacon {control >> 4} at sample {frame['start']}, stamped {stamp} us")
    assert frame["fcs_valid"] and b"ofdmtx" in psdu
    assert frame["start"] - first_start == elapsed * SAMPLES_PER_MICROSECOND
    assert stamp - first_stamp == elapsed
    assert (control >> 4, frame["seed"]) == (count, count + 1)

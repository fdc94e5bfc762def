"""Times a frame of 1500 octets from Python and from Rust, and fails above twice the cost.

scripts/check-wheel runs it, with the program that frame.rs makes as its argument.
"""

import subprocess
import sys
import timeit
import warnings
from functools import partial

import ofdmtx

PAYLOAD = bytes(n % 256 for n in range(1500))
ROUND_SECONDS = 0.02
ROUNDS = 7
MOST = 2

# The fastest modes leave the least room for Python.
CASES: list[dict[str, object]] = [
    {"rate": 54},
    {"rate": 54, "format": "ci16"},
    {"phy": "802.11n", "mcs": 7},
    {"phy": "802.11n", "mcs": 7, "format": "ci16"},
]
CASES += [{"phy": phy} for phy in ofdmtx.standards() if not phy.endswith("-draft")]


def seconds(program: str, options: dict[str, object]) -> tuple[float, float]:
    """Return the best time of Python and of Rust, which take turns."""
    words = [f"{name}={value}" for name, value in options.items()]
    frame = partial(ofdmtx.wave, PAYLOAD, **options)
    python, rust = [], []
    for _ in range(ROUNDS):
        rust.append(float(subprocess.check_output([program, *words])))
        count = 1 + int(ROUND_SECONDS / rust[-1])
        python.append(min(timeit.repeat(frame, number=count, repeat=2)) / count)
    return min(python), min(rust)


def main() -> int:
    warnings.simplefilter("ignore", ofdmtx.UnconfirmedTableWarning)
    print("| Options | Python | Rust | Ratio |\n|---|---|---|---|")
    ratios = []
    for options in CASES:
        python, rust = seconds(sys.argv[1], options)
        ratios.append(python / rust)
        times = f"{python * 1e6:.1f} µs | {rust * 1e6:.1f} µs | {ratios[-1]:.2f}"
        print(f"| {options} | {times} |", flush=True)
    return int(max(ratios) > MOST)


if __name__ == "__main__":
    sys.exit(main())

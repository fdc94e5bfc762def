"""A long call lets other threads run, and stops on Ctrl-C."""

import signal
import threading

import numpy as np
import pytest
from support import PAYLOAD

import ofdmtx

RECORDING = np.tile(ofdmtx.wave(PAYLOAD), 4000)

CALLS = {
    "per": lambda _: ofdmtx.per(PAYLOAD, snr=10, frames=10**9, threads=2),
    "wave": lambda _: ofdmtx.wave(PAYLOAD, count=50_000, snr=10, fading=500),
    "channel": lambda _: ofdmtx.channel(RECORDING, 20e6, snr=10, taps=[1] * 40),
    "measure": lambda _: ofdmtx.measure(RECORDING),
    "vectors": lambda directory: ofdmtx.vectors(directory, [PAYLOAD] * 5000),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_long_call_heeds_signals_from_another_thread(name, tmp_path):
    """Python merges the signals that a call leaves waiting, so one that held the GIL,
    or never looked for signals, would get just the first of these."""
    heard, done = [], threading.Event()

    def stop_at_the_third(*_):
        heard.append(1)
        if len(heard) == 3:
            raise KeyboardInterrupt

    def keep_interrupting():
        while not done.wait(0.02):
            signal.raise_signal(signal.SIGINT)

    usual = signal.signal(signal.SIGINT, stop_at_the_third)
    thread = threading.Thread(target=keep_interrupting)
    thread.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            CALLS[name](tmp_path / "golden")
    finally:
        done.set()
        thread.join()
        signal.signal(signal.SIGINT, usual)
    assert list(tmp_path.iterdir()) == []

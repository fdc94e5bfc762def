"""Builds a beacon with scapy, sends it through a channel, and plots its error rate.

pip install . scapy
python examples/beacon.py [PLOT.svg [FRAMES]]
"""

import sys

from scapy.layers.dot11 import Dot11, Dot11Beacon, Dot11Elt

import ofdmtx

plot = sys.argv[1] if len(sys.argv) > 1 else "beacon.svg"
frames = int(sys.argv[2]) if len(sys.argv) > 2 else 200

station = "02:00:00:00:00:01"
header = Dot11(addr1="ff:ff:ff:ff:ff:ff", addr2=station, addr3=station)
beacon = header / Dot11Beacon(cap="ESS") / Dot11Elt(ID="SSID", info=b"ofdmtx")

sent = ofdmtx.wave(beacon, rate=6, fcs=True)
heard = ofdmtx.channel(sent, 20e6, snr=20, frequency_offset=50e3, taps=[1, 0, 0.3j])
received = ofdmtx.measure(heard, 20e6).frames[0]
assert received.psdu and received.fcs_valid
print(received, Dot11(received.psdu[:-4]).summary(), sep="\n")

curves = [
    ofdmtx.per(beacon, rate=rate, fcs=True, fading=50, snr="0:35:5", frames=frames)
    for rate in (6, 24, 54)
]
print(*curves, sep="\n")
ofdmtx.plot_curves(plot, curves, title="A beacon in Rayleigh fading of 50 ns")

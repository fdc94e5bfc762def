"""What Python users hold is taken, and what is wrong is refused with its cause."""

import array
import itertools
import warnings

import numpy as np
import pytest
from scapy.layers.dot11 import Dot11, RadioTap
from scapy.packet import Raw
from support import PAYLOAD, every_standard, run

import ofdmtx

NUMBERS = np.frombuffer(PAYLOAD, np.uint8)
SAMPLES = ofdmtx.wave(PAYLOAD)


@pytest.mark.parametrize(
    "payload",
    [
        bytearray(PAYLOAD),
        memoryview(PAYLOAD),
        list(PAYLOAD),
        tuple(PAYLOAD),
        list(NUMBERS),
        array.array("l", list(PAYLOAD)),
        memoryview(NUMBERS.astype(np.int64)),
        *(NUMBERS.astype(kind) for kind in ("u1", "i2", ">u4", "i8", "f2", "f8")),
        np.repeat(NUMBERS, 3)[::3],
        NUMBERS[::-1].copy()[::-1],
        Raw(PAYLOAD),
        [PAYLOAD],
    ],
    ids=lambda payload: type(payload).__name__,
)
def test_a_payload_in_any_form(payload):
    assert ofdmtx.wave(payload).tolist() == SAMPLES.tolist()


def test_a_payload_from_a_generator():
    assert ofdmtx.wave(iter(PAYLOAD)).tolist() == SAMPLES.tolist()
    assert ofdmtx.frame(iter(PAYLOAD)).psdu == PAYLOAD


@pytest.mark.parametrize(
    ("payload", "error", "cause"),
    [
        (5, TypeError, "not int"),
        (np.uint8(5), TypeError, "not uint8"),
        (None, TypeError, "not NoneType"),
        ("d400", TypeError, "bytes.fromhex"),
        ({1, 2}, TypeError, "set"),
        (np.ones(8, bool), TypeError, "packbits"),
        (np.ones(8, complex), TypeError, "complex"),
        ([1, 256], ValueError, "256 at index 1"),
        (np.array([1, -1], np.int8), ValueError, "-1 at index 1"),
        ([0.5], ValueError, "0.5 at index 0"),
        ([float("nan")], ValueError, "nan at index 0"),
        (np.ones((4, 1), np.uint8), ValueError, "one dimension"),
        (RadioTap() / Dot11(), ValueError, "packet.payload"),
        (b"", ValueError, "length 0 is not allowed: use 1 to 4095"),
        ([], ValueError, "length 0 is not allowed"),
        (bytes(4096), ValueError, "length 4096 is not allowed"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_payload(payload, error, cause):
    for function in (ofdmtx.wave, ofdmtx.stages):
        with pytest.raises(error, match=cause):
            function(payload)


@pytest.mark.parametrize(
    "samples",
    [
        SAMPLES.astype(complex),
        SAMPLES.astype(">c8"),
        SAMPLES.tolist(),
        SAMPLES[:, None],
        np.repeat(SAMPLES, 2)[::2],
        np.frombuffer(b"\0" + SAMPLES.tobytes(), np.complex64, offset=1),
        np.array([SAMPLES.real, SAMPLES.imag]).T,
        ofdmtx.wave(PAYLOAD, format="ci16"),
    ],
    ids=lambda samples: type(samples).__name__,
)
def test_samples_in_any_form(samples):
    assert ofdmtx.channel(samples, 20e6).tolist() == SAMPLES.tolist()


@pytest.mark.parametrize(
    "samples",
    [SAMPLES.view(np.float32), np.ones((9, 2), int), np.ones((9, 2), complex)],
)
def test_samples_that_could_be_read_in_two_ways(samples):
    with pytest.raises(TypeError, match="rows of I and Q"):
        ofdmtx.measure(samples)


def test_an_option_in_any_form():
    expected = ofdmtx.command(PAYLOAD, phy="802.11n", mcs=7, ldpc=True)
    for mcs in (7.0, "7", np.int8(7), np.float32(7), np.array(7)):
        options = {"mcs": mcs, "ldpc": np.True_, "short_gi": False, "seed": None}
        assert ofdmtx.command(PAYLOAD, phy="802.11N", **options) == expected
    assert ofdmtx.command(PAYLOAD, phy="802.11n", mcs=7, ldpc=1, fcs=0) == expected
    assert ofdmtx.wave(PAYLOAD, taps=[1, 0]).tolist() == SAMPLES.tolist()
    assert ofdmtx.measure(SAMPLES, swap_iq=0).frames[0].psdu == PAYLOAD


@pytest.mark.parametrize(
    "options",
    [
        {"rate": 7},
        {"seed": 0},
        {"bits": 17},
        {"oversample": 3},
        {"mcs": 3},
        {"phy": "802.11n", "mcs": 8},
        {"phy": "802.11n", "mcs": 1, "rate": 6},
        {"snr": "loud"},
        {"period": "1us"},
        {"sample_rate": "1M"},
    ],
    ids=str,
)
def test_a_bad_option_has_the_command_lines_message(options):
    result = run("ofdmtx", "wave", "-o-", "--format=cf32", hex=PAYLOAD.hex(), **options)
    with pytest.raises(ValueError) as error:
        ofdmtx.wave(PAYLOAD, **options)
    assert result.stderr.decode() == f"error: {error.value}\n"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ofdmtx.wave(PAYLOAD, short_gl=True), "did you mean short_gi"),
        (lambda: ofdmtx.wave(PAYLOAD, SNR=3), "did you mean snr"),
        (lambda: ofdmtx.channel(SAMPLES, 20e6, fadeing=1), "did you mean fading"),
        (lambda: ofdmtx.measure(SAMPLES, swapiq=True), "did you mean swap_iq"),
        (lambda: ofdmtx.per(snr=1, random=1, frams=1), "did you mean frames"),
        (lambda: ofdmtx.stage("ifft", sise=16), "did you mean size"),
        (lambda: ofdmtx.measure(SAMPLES, swap_iq="no"), "use True or False"),
        (lambda: ofdmtx.channel(SAMPLES, 20e6, taps=[[1, 0], [0, 1]]), "flat list"),
        (lambda: ofdmtx.channel(SAMPLES, 20e6, taps=np.ones((3, 2))), "flat list"),
        (lambda: ofdmtx.verilog(rate=6), "rate is not an option here"),
        (lambda: ofdmtx.stage("mixer"), "use one of scrambler"),
        (lambda: ofdmtx.stage("ifft")([2 + 0j] * 64), "within 1.0"),
        (lambda: ofdmtx.stage("ifft")([0j] * 65), "whole blocks of 64"),
        (lambda: ofdmtx.stage("encoder").run([(256, 0, 1)]), "8 bits"),
        (lambda: ofdmtx.wave(PAYLOAD, format="ci16", snr=9), "hardware's own integers"),
        (lambda: ofdmtx.wave(PAYLOAD, count=2, gap=2**32 - 1), "at most 268435456"),
        (lambda: ofdmtx.wave([ofdmtx.frame(b"1")], rate=9), "leave out rate"),
        (lambda: ofdmtx.wave([ofdmtx.frame(b"1", bits=n) for n in (8, 9)]), "one core"),
        (lambda: ofdmtx.per(PAYLOAD, snr=(0, 30, 2)), "must rise"),
        (lambda: ofdmtx.per(PAYLOAD, snr=0, random=5), "--random"),
        (lambda: ofdmtx.measure([complex("nan")]), "sample 0"),
        (lambda: ofdmtx.measure(SAMPLES).plot("plot.png"), "a plot is SVG"),
        (lambda: ofdmtx.Core().commanded(-1, b""), "not a word of 32 bits"),
    ],
)
def test_a_mistake_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_printed_report_says_what_is_wrong_with_the_recording():
    assert "give --swap-iq" in str(ofdmtx.measure(SAMPLES.conj()))
    assert str(ofdmtx.measure(SAMPLES)).endswith("Result: pass")


@every_standard
def test_no_option_gives_a_panic(phy):
    """A panic is no Exception, so it would fail this test."""
    values = [-1, 0, 2**40, 2**64, 1e300, float("nan"), True, "", "\0", [], 1j, b"1"]
    own = list(ofdmtx.standards()[phy])
    channel = sorted(ofdmtx._options.CHANNEL)
    calls = [
        (ofdmtx.wave, b"1", own + sorted(ofdmtx._options.OUTPUT)),
        (lambda x, phy, **one: ofdmtx.channel(x, 20e6, **one), SAMPLES[:50], channel),
        (ofdmtx.measure, SAMPLES[:50], sorted(ofdmtx._options.MEASURE - {"phy"})),
        (ofdmtx.stage, "ifft", ["size"]),
    ]
    for function, data, names in calls:
        refusals = 0
        for name, value in itertools.product(names, values):
            try:
                function(data, phy=phy, **{name: value})
            except (ValueError, TypeError, OSError):
                refusals += 1
        assert refusals > len(names) * len(values) // 2


@every_standard
def test_an_unconfirmed_table_gives_the_command_lines_warning(phy):
    result = run("ofdmtx", "wave", "-o-", "--format=cf32", hex=PAYLOAD.hex(), phy=phy)
    for function in (ofdmtx.wave, ofdmtx.stages, ofdmtx.command):
        with warnings.catch_warnings(record=True, action="always") as caught:
            function(PAYLOAD, phy=phy)
        lines = [f"warning: {warning.message}" for warning in caught]
        assert lines == result.stderr.decode().splitlines()
        assert all(warning.filename == __file__ for warning in caught)


def test_an_unconfirmed_table_has_its_own_kind_of_warning():
    with pytest.warns(ofdmtx.UnconfirmedTableWarning, match="RATE code"):
        ofdmtx.verilog(phy="802.11a-draft")


def test_saturation_and_too_little_range_are_warned_of():
    # This payload undoes the scrambling, so that the carriers add up.
    scrambled = ofdmtx.stages(bytes(200), rate=54)["scrambled"]
    peak = np.packbits(scrambled, bitorder="little")[2:202]
    for payloads in (peak, [peak, peak]):
        with pytest.warns(RuntimeWarning, match="the core saturated"):
            ofdmtx.wave(payloads, rate=54)
        with pytest.warns(RuntimeWarning, match="too little range"):
            ofdmtx.wave(payloads, rate=54, seed=1, bits=8, level=8)

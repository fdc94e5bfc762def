//! A receiver that is told the channel and the timing. It is the yardstick of the real one's sensitivity.

use num_complex::{Complex32, Complex64};

use super::decode::{PUBLISHED, Signal};
use super::format::{self, BASE_RATE, CARRIERS, FFT, LONG_START, PREFIX, Rate};
use crate::dsp::channel::{Channel, Equaliser};
use crate::dsp::grid::{Grid, band};
use crate::dsp::{lock::Lock, single, tape::Tape};

/// The PSDU of the 802.11a frame in `noisy`, unless its SIGNAL field is invalid.
///
/// `clean` is the same recording without its noise, and shows the channel exactly. Both are at 20 MS/s, begin with the
/// frame's first sample, and have no offset of frequency or clock, and no echo later than 12 samples. Nothing is
/// estimated from `noisy`, and the demapper and the decoder are the analyser's.
pub fn decode_told(noisy: &[Complex32], clean: &[Complex32]) -> Option<Vec<u8>> {
    const ADVANCE: i64 = PREFIX / 4;
    let grid = Grid::new(FFT, band(1, 26), 1);
    let [noisy, clean] = [noisy, clean].map(|samples| {
        let mut tape = Tape::default();
        tape.append(samples);
        tape
    });
    let carriers = |tape: &Tape, time: i64| grid.transform(tape, &Lock::default(), time - ADVANCE, ADVANCE as f64);
    let training = carriers(&clean, LONG_START);
    let gains = training.iter().zip(format::long_training()).map(|(got, sent)| got / sent);
    let equaliser = Equaliser::new(&Channel::single(gains.collect()), 0.0);

    let mut slots = format::slots(1, format::pilots(1));
    let mut demap = |rate: &Rate, symbols: usize| {
        let (mapper, mut points) = (rate.mapper(1), [Complex32::ZERO; CARRIERS]);
        let mut demapper = mapper.demapper(&equaliser.weights, symbols);
        for slot in slots.by_ref().take(symbols) {
            equaliser.separate(&single::narrowed(&carriers(&noisy, slot.time)), Complex64::ONE, &mut points);
            demapper.add(&points);
        }
        demapper.finish()
    };
    let signal = Signal::decode(&PUBLISHED, &demap(BASE_RATE, 1)).ok()?;
    let (bits, _) = signal.decode_data(&demap(signal.rate, signal.symbols()));
    Some(PUBLISHED.payload(&bits, signal.length).psdu)
}

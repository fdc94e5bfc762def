//! A receiver that is told the channel and the timing. It is the yardstick of the real one's sensitivity.

use num_complex::{Complex32, Complex64};

use super::decode::{PUBLISHED, Signal};
use super::format::{self, FFT, LONG_START, PREFIX};
use crate::dsp::grid::{Grid, Slot, band};
use crate::dsp::{equalise, lock::Lock, tape::Tape};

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
        tape.extend(samples.iter().map(|x| Complex64::new(x.re.into(), x.im.into())));
        tape
    });
    let carriers = |tape: &Tape, time: i64| grid.transform(tape, &Lock::default(), time - ADVANCE, ADVANCE as f64);
    let training = carriers(&clean, LONG_START);
    let channel: Vec<Complex64> = training.iter().zip(format::long_training()).map(|(got, sent)| got / sent).collect();
    let points = |slot: Slot| -> Vec<Complex64> {
        carriers(&noisy, slot.time).into_iter().zip(&channel).map(|(value, &gain)| equalise(value, gain)).collect()
    };

    let mut symbols = format::slots().map(points);
    let signal = Signal::decode(&PUBLISHED, &symbols.next()?, &channel).ok()?;
    let data: Vec<_> = symbols.take(signal.symbols()).collect();
    Some(PUBLISHED.payload(&signal.decode_data(&data, &channel), signal.length).psdu)
}

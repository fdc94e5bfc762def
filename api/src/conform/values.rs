//! A fixed-point engine's results as numbers, with samples on the scale where full scale is 1.

use num_complex::Complex64;
use ofdmtx_model::Sample;
use ofdmtx_model::phy::FieldTrace;
use ofdmtx_model::sample::to_float;
use ofdmtx_model::stage::mapper::{Point, Scale};
#[cfg(feature = "sim")]
use ofdmtx_sim::{Simulation, Transmitter};

/// What a whole core gives for one frame.
#[cfg(feature = "sim")]
pub fn core_samples(core: &Simulation, command: impl Into<u64>, psdu: &[u8]) -> anyhow::Result<Vec<Sample>> {
    let words = Transmitter::new(core)?.frame(command.into(), psdu)?;
    Ok(words.into_iter().map(|word| ofdmtx_model::sample::map_rails(word, fixed::types::I1F15::from_bits)).collect())
}

pub fn samples(samples: &[Sample]) -> Vec<Complex64> {
    samples.iter().copied().map(to_float).collect()
}

/// No annex prints the IFFT's output before it is rounded, so that is left out.
pub fn field(field: FieldTrace<Point, Sample>, scale: Scale) -> FieldTrace<Complex64, Complex64> {
    let values = |points: &Vec<Point>| points.iter().map(|&point| scale.value(point)).collect();
    FieldTrace {
        points: values(&field.points),
        spread: values(&field.spread),
        carriers: field.carriers.iter().map(values).collect(),
        transformed: Vec::new(),
        symbols: field.symbols.iter().map(|symbol| samples(symbol)).collect(),
        bits: field.bits,
        scrambled: field.scrambled,
        encoded: field.encoded,
        coded: field.coded,
        interleaved: field.interleaved,
    }
}

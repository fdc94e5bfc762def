//! The oversampled model against the HT spectral masks. `--nocapture` prints the margins.

use super::support::*;
use num_complex::Complex64;
use ofdmtx::model::dac::{self, Cascade, Interpolator, Level};
use ofdmtx::model::phy::dot11n::{Bandwidth, Transmitter};
use ofdmtx::model::sample::to_float;

/// The mask in dBr at so many MHz from the centre, with the stricter floor.
fn mask(bandwidth: Bandwidth, mhz: f64) -> f64 {
    let width = f64::from(bandwidth.mhz());
    let corners = [(width / 2.0 - 1.0, 0.0), (width / 2.0 + 1.0, -20.0), (width, -28.0), (1.5 * width, -45.0)];
    let segment = corners.windows(2).find(|pair| mhz < pair[1].0);
    segment.map_or(-45.0, |pair| {
        pair[0].1 + (pair[1].1 - pair[0].1) * (mhz - pair[0].0).max(0.0) / (pair[1].0 - pair[0].0)
    })
}

/// The least distance below the mask where that is at -20 dBr or lower, in bins of 78 kHz with a Hann window.
fn margin(bandwidth: Bandwidth, cascade: Cascade, short_gi: bool) -> f64 {
    let config = config(bandwidth, 12);
    let samples = Transmitter::new(config).samples(&frame(bandwidth, ldpc(7, short_gi), 12_000 * bandwidth.channels()));
    let samples = Interpolator::new(cascade, config.width, Level::FULL).frame(&samples);
    let size = 4 * bandwidth.size() * cascade.factor() as usize;
    let fft = rustfft::FftPlanner::new().plan_fft_forward(size);
    let window: Vec<f64> = (0..size).map(|n| (std::f64::consts::PI * n as f64 / size as f64).sin().powi(2)).collect();
    let mut power = vec![0.0; size];
    for segment in samples.windows(size).step_by(size / 2) {
        let mut bins: Vec<Complex64> =
            std::iter::zip(segment, &window).map(|(&x, weight)| to_float(x) * weight).collect();
        fft.process(&mut bins);
        std::iter::zip(&mut power, bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
    let peak = power.iter().copied().fold(0.0, f64::max);
    let limits = (0..size).map(|k| (k, mask(bandwidth, k.min(size - k) as f64 * 20.0 / 256.0)));
    limits
        .filter(|&(_, limit)| limit <= -20.0)
        .map(|(k, limit)| limit - 10.0 * (power[k] / peak).log10())
        .fold(f64::MAX, f64::min)
}

#[test]
fn oversampled_frames_are_inside_the_ht_masks() {
    for bandwidth in Bandwidth::ALL {
        for factor in [2, 4] {
            let margins =
                [false, true].map(|short_gi| margin(bandwidth, dac::dot11n::cascade(factor).unwrap(), short_gi));
            println!("{} MHz, x{factor}: {margins:.1?} dB with the long and the short guard", bandwidth.mhz());
            assert!(margins.iter().all(|&margin| margin >= 6.0));
        }
    }
}

#[test]
fn the_filters_of_802_11a_are_too_short() {
    assert!(margin(Bandwidth::Mhz40, dac::dot11a::cascade(2).unwrap(), true) < 0.0);
}

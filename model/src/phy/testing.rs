//! What the PHYs' tests share. They are kept quick, since they run for every mutant.

use crate::sample::{map_rails, to_float, to_word};
use crate::stage::bits::BitOrder::LsbFirst;
use crate::stage::ifft::{Ifft, Rotation};
use crate::stage::mapper::{Modulation, Point};
use crate::{Sample, Width};
use num_complex::Complex64;
use std::fmt::{Debug, Display};

/// Octets that look random, and follow from their number.
pub fn noise(length: usize) -> Vec<u8> {
    let step = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    std::iter::successors(Some(length as u32), step).skip(2).take(length).map(|state| (state >> 24) as u8).collect()
}

pub fn width(bits: u32) -> Width {
    Width::new(bits).unwrap()
}

/// Requires every rail of `actual` to be within `tolerance` of `expected`.
#[track_caller]
pub fn assert_close(actual: impl IntoIterator<Item = Complex64>, expected: &[Complex64], tolerance: f64) {
    let actual: Vec<Complex64> = actual.into_iter().collect();
    assert_eq!(actual.len(), expected.len());
    for (n, (x, y)) in std::iter::zip(actual, expected).enumerate() {
        assert!((x.re - y.re).abs() <= tolerance && (x.im - y.im).abs() <= tolerance, "index {n}: {x} for {y}");
    }
}

/// Requires a frame to be floating point's, but for one step of the DAC and the IFFT's own error.
#[track_caller]
pub fn assert_follows(fixed: &[Sample], exact: &[Complex64], width: Width) {
    let tolerance = 0.5_f64.powi(width.bits() as i32 - 1) + if width.bits() <= 12 { 1.5e-3 } else { 4e-4 };
    assert_close(fixed.iter().copied().map(to_float), exact, tolerance);
}

/// A regression pin: the length and a CRC of each waveform, as the model gave them when they were last blessed.
///
/// It shows that nothing changed, not that anything is right. After a change that is meant to move bits, rewrite the
/// files under `pins/` with `OFDMTX_BLESS=1 cargo test -p ofdmtx-model --lib regression_pin`.
#[derive(Default)]
pub struct Pin(String);

impl Pin {
    pub fn add(&mut self, name: impl Display, samples: &[Sample]) {
        const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
        let mut digest = CRC.digest();
        samples.iter().for_each(|&sample| digest.update(&to_word(sample).to_le_bytes()));
        self.0 += &format!("{:08x} {:6}  {name}\n", digest.finalize(), samples.len());
    }

    #[track_caller]
    pub fn check(self, file: &str) {
        let path = format!("{}/pins/{file}.txt", env!("CARGO_MANIFEST_DIR"));
        let actual = format!("# A regression pin: CRC-32, samples, frame. See src/phy/testing.rs.\n{}", self.0);
        if std::env::var_os("OFDMTX_BLESS").is_some() {
            std::fs::write(&path, &actual).unwrap();
        }
        let pinned = std::fs::read_to_string(&path).unwrap();
        std::iter::zip(actual.lines(), pinned.lines()).for_each(|(actual, pinned)| assert_eq!(actual, pinned));
        assert_eq!(actual.lines().count(), pinned.lines().count());
    }
}

/// The largest magnitude of each rail among all points of the `modulations`.
pub fn corner(modulations: impl IntoIterator<Item = Modulation>) -> Complex64 {
    let points = |modulation: Modulation| {
        let count = modulation.bits();
        modulation.map(&(0..1 << count).flat_map(|code| LsbFirst.bits(code, count)).collect::<Vec<bool>>())
    };
    let largest = |a: Complex64, b: Complex64| Complex64::new(a.re.max(b.re.abs()), a.im.max(b.im.abs()));
    modulations.into_iter().flat_map(points).fold(Complex64::ZERO, largest)
}

/// `ifft` with other widths.
pub fn resized(ifft: &Ifft, input_bits: u32, bits: impl Fn(usize, u32) -> u32) -> Ifft {
    let rotation = |(level, rotation): (usize, &Rotation)| Rotation { bits: bits(level, rotation.bits), ..*rotation };
    let rotations: Vec<Rotation> = ifft.rotations().iter().enumerate().map(rotation).collect();
    Ifft::new(ifft.size(), input_bits, &rotations).unwrap()
}

/// Whether these very bins make a value wrap: the result then differs from that of the widest transform.
pub fn wraps(ifft: &Ifft, bins: &[Point]) -> bool {
    ifft.transform(bins) != resized(ifft, 24, |_, _| 24).transform(bins)
}

/// Requires that no symbol within `peaks` can overflow `ifft`. `--nocapture` prints the margin.
#[track_caller]
pub fn assert_headroom(ifft: &Ifft, peaks: &[Point], case: impl Debug) {
    let headroom = ifft.headroom(peaks);
    println!("headroom {headroom:.3}: {case:?}");
    assert!(headroom > 1.0, "{case:?}: headroom {headroom}");
}

/// Shows that [`assert_headroom`] fails when it should. The input and each rotation in turn lose bits until a symbol
/// really wraps, and the bound must then be exceeded.
#[track_caller]
pub fn assert_narrower_overflows(ifft: &Ifft, peaks: &[Point]) {
    let aligned: Vec<Point> = peaks.iter().map(|&peak| map_rails(peak, i32::abs)).collect();
    assert!(!wraps(ifft, &aligned));
    for place in (0..ifft.rotations().len()).map(Some).chain([None]) {
        let narrower = |lost: u32| {
            let less = |at: Option<usize>, bits: u32| if at == place { bits - lost } else { bits };
            resized(ifft, less(None, ifft.input_bits()), |level, bits| less(Some(level), bits))
        };
        let narrower = (1..8).map(narrower).find(|narrower| wraps(narrower, &aligned)).expect("no symbol wraps");
        assert!(narrower.headroom(peaks) <= 1.0, "rotation {place:?} wraps within the bound");
    }
}

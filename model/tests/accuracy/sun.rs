//! 802.15.4g.

use crate::{db, noise};
use ofdmtx_model::phy::sun::*;
use ofdmtx_model::{Width, sample::to_float, stage::bits::BitOrder::LsbFirst};

#[test]
fn error_and_level_are_within_limits_in_every_mode() {
    let octets = noise(0, MAX_LENGTH, LsbFirst);
    for (bits, limit) in [(8, -36.0), (10, -47.5), (12, -55.0), (14, -64.0), (16, -65.0)] {
        let worst = PhyOption::ALL.map(|option| {
            let config = Config { width: Width::new(bits).unwrap(), option, ..Config::default() };
            let error = |mode: Mode| {
                let frame = Frame::new(mode, Scrambler::default(), &octets[..6 * mode.data_bits()]).unwrap();
                // The preamble is a rounded table, and would flatter the figure.
                let start = 6 * option.symbol_length();
                let fixed = Transmitter::new(config).samples(&frame);
                assert_eq!(fixed.len(), frame.sample_count());
                let fixed: Vec<_> = fixed[start..].iter().copied().map(to_float).collect();
                let (i, q) = fixed.iter().fold((0.0, 0.0), |(i, q), x| (i + x.re * x.re, q + x.im * x.im));
                for level in [i, q].map(|energy| db(energy / fixed.len() as f64)) {
                    assert!((-18.0..=-15.0).contains(&level), "{mode:?}: {level:.1} dBFS");
                }
                let exact = &FloatTransmitter::new(config).samples(&frame)[start..];
                db(std::iter::zip(&fixed, exact).map(|(x, y)| (x - y).norm_sqr()).sum::<f64>() / (i + q))
            };
            Mode::all(option).map(error).fold(f64::MIN, f64::max)
        });
        println!("{bits:2} bits: {worst:.1?} dB");
        assert!(worst.iter().all(|&error| error <= limit));
    }
}

#[test]
fn peaks_clip_to_full_scale_and_never_wrap() {
    for (option, bits) in PhyOption::ALL.into_iter().flat_map(|option| [(option, 12), (option, 16)]) {
        let config = Config { width: Width::new(bits).unwrap(), option, ..Config::default() };
        let psdu = fields::peak_psdu(config.dialect, Scrambler::default(), 200);
        let frame = Frame::new(Mode::new(option, 5, false).unwrap(), Scrambler::default(), psdu).unwrap();
        let exact = FloatTransmitter::new(config).samples(&frame);
        // Twelve data tones cannot reach full scale in this way.
        assert_eq!(exact.iter().any(|x| x.re < -1.0), option != PhyOption::Four);
        for (fixed, exact) in std::iter::zip(Transmitter::new(config).samples(&frame), exact) {
            let error = to_float(fixed) - to_float(config.width.quantise(exact));
            assert!(error.norm() < 0.003, "{config:?}: {fixed:?} for {exact}");
        }
    }
}

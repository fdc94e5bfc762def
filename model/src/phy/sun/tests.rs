//! The whole transmitter.

use super::*;
use crate::dac::Level;
use crate::phy::testing::*;
use crate::sample::to_float;
use crate::stage::carriers::bin;
use num_complex::Complex64;

fn config(option: PhyOption, bits: u32) -> Config {
    Config { width: width(bits), option, ..Config::default() }
}

fn frame(mode: Mode, length: usize) -> Frame {
    Frame::new(mode, Scrambler::ALL[length % 4], noise(length)).unwrap()
}

#[test]
fn annex_k_is_reproduced() {
    let (annex, config) = (annex::ANNEX_K, Config { dialect: Dialect::Draft, ..Config::default() });
    let Trace { header, data, .. } = FloatTransmitter::new(config).trace(&annex::frame(annex, true).unwrap());
    assert_eq!([header.bits, header.coded, header.interleaved], ["k02", "k03", "k04"].map(|t| annex.bits(t).unwrap()));
    let stages = ["k07-data-scrambled", "k08-data-coded", "k09-data-interleaved"];
    for (table, bits) in std::iter::zip(stages, [data.scrambled, data.coded, data.interleaved]) {
        let [first, last] = ["first", "last"].map(|end| annex.bits(&format!("{table}-{end}")).unwrap());
        assert!(bits.starts_with(&first) && bits.ends_with(&last), "{table}");
    }
    assert_close(header.points, &annex.rows("k05").unwrap().complex().unwrap(), 1e-9);
    assert_close(header.spread, &annex.rows("k06").unwrap().complex().unwrap(), 1e-9);
    let (rows, symbols) = (annex.rows("k11").unwrap(), [header.carriers, data.carriers].concat());
    let places = std::iter::zip(rows.numbers::<usize>("symbol").unwrap(), rows.numbers("index").unwrap());
    assert_close(places.map(|(symbol, k)| symbols[symbol - 1][bin(k, 64)]), &rows.complex().unwrap(), 0.000_501);
}

#[test]
fn fixed_point_follows_floating_point() {
    for (option, bits) in std::iter::zip(PhyOption::ALL, [12, 16, 8, 13]) {
        let (config, frame) = (config(option, bits), frame(Mode::new(option, 6, false).unwrap(), 20));
        let transmitter = Transmitter::new(config);
        let samples = transmitter.samples(&frame);
        assert_eq!((transmitter.config(), samples.len()), (config, frame.sample_count()));
        let preamble = preamble::Preamble::fixed(option, config.width).samples();
        assert_eq!(preamble, samples[..preamble::SYMBOLS * option.symbol_length()]);
        assert_follows(&samples, &FloatTransmitter::new(config).samples(&frame), config.width);
    }
}

#[test]
fn oversampling_follows_floating_point() {
    let config = config(PhyOption::Four, 12);
    let samples = &preamble::Preamble::fixed(config.option, config.width).long;
    let exact: Vec<Complex64> = samples.iter().copied().map(to_float).collect();
    for oversampling in [2, 3, 6].map(|factor| Oversampling::new(factor).unwrap()) {
        let (fixed, clipped) = oversampling.fixed(config.width, Level::ALL[1], samples);
        assert_follows(&fixed, &oversampling.float(Level::ALL[1], &exact), config.width);
        assert_eq!(clipped, 0);
    }
}

#[test]
fn the_built_in_frame_ends_in_its_fcs() {
    let frame = crate::link::sun::built_in(Config::default());
    assert!(Fcs::Crc32.ends(Dialect::Standard, frame.psdu()));
    let sent = crate::link::Transmission::from(&frame);
    assert_eq!((&sent.command[..], &sent.psdu[..]), (&[19, 0, 3, 0][..], frame.psdu()));
}

/// The preamble, with its boost, is a table that does not pass through the IFFT. Spreading turns a point by quarters,
/// which may exchange its rails.
#[test]
fn no_payload_can_overflow_the_ifft() {
    for option in PhyOption::ALL {
        let (corner, layouts) = (corner(Mode::all(option).map(Mode::modulation)), symbol::layouts(option));
        let corner = Complex64::new(1.0, 1.0) * corner.re.max(corner.im);
        for bits in 8..=16 {
            let (config, ifft) = (config(option, bits), config(option, bits).ifft());
            let [corner, pilot] = [corner, Complex64::ONE].map(|value| config.scale().quantise(value));
            let peaks: Vec<_> = layouts.iter().map(|layout| layout.place(&[corner; 96], &[pilot; 8])).collect();
            peaks.iter().for_each(|peaks| assert_headroom(&ifft, peaks, config));
            if matches!(bits, 12 | 16) {
                assert_narrower_overflows(&ifft, &peaks[0]);
            }
        }
        let preamble = preamble::Preamble::float(option).samples();
        assert!(preamble.iter().all(|x| x.re.abs().max(x.im.abs()) < 0.5), "{option:?}: the table clips");
    }
}

#[test]
fn regression_pin() {
    let mut pin = Pin::default();
    for option in PhyOption::ALL {
        let (number, transmitter) = (option.number(), Transmitter::new(config(option, 12)));
        for mode in Mode::all(option) {
            let name = format!("Option {number}, MCS {}, interleaving {}", mode.mcs(), u8::from(mode.interleaving()));
            pin.add(name, &transmitter.samples(&frame(mode, 1 + mode.data_bits() / 8)));
        }
        let mode = Mode::new(option, 5, false).unwrap();
        let draft = Transmitter::new(Config { dialect: Dialect::Draft, ..config(option, 16) });
        let samples = draft.samples(&frame(mode, 10 * mode.data_bits() / 8));
        pin.add(format!("Option {number}, 16 bits, draft, a cycle of pilots"), &samples);
        let oversampled = Oversampling::to_4_msps(option).fixed(width(16), Level::FULL, &samples[samples.len() - 40..]);
        pin.add(format!("Option {number}, its end at 4 MS/s"), &oversampled.0);
    }
    pin.check("sun");
}

#[test]
fn the_fast_twin_equals_the_plain_transmitter() {
    // The first frame outlasts the 511 values of the pilots.
    let draft = Config { dialect: Dialect::Draft, ..config(PhyOption::Three, 16) };
    for (config, modes) in [(config(PhyOption::One, 12), [(0, 101), (6, 50)]), (draft, [(2, 7), (4, 22)])] {
        let (plain, mut fast) = (Transmitter::new(config), fast::FastTransmitter::new(config));
        for frame in modes.map(|(mcs, length)| frame(Mode::new(config.option, mcs, true).unwrap(), length)) {
            let mut samples = vec![crate::Sample::default(); frame.sample_count()];
            fast.write(&frame, &mut samples);
            assert!(samples == plain.samples(&frame), "{:?}", frame.mode());
        }
    }
}

//! 802.15.4g, against the transmitter's model.

use num_complex::Complex64;
use ofdmtx_measure::{Frame, Phy, Status, Summary, Sun, SunOption, Verdict};
use ofdmtx_model::dac::Level;
use ofdmtx_model::phy::sun::{self as model, Config, Dialect, Fcs, Mode, Oversampling, PhyOption, Scrambler};
use ofdmtx_model::sample::to_float;

use crate::bench::*;

fn configs() -> impl Iterator<Item = Config> {
    (1..=4).map(|number| Config { option: PhyOption::new(number).unwrap(), ..Config::default() })
}

fn phy(config: Config, interleaving: Option<bool>) -> Phy {
    let options = [SunOption::One, SunOption::Two, SunOption::Three, SunOption::Four];
    let setup = Sun { option: options[config.option.number() as usize - 1], interleaving };
    if config.dialect == Dialect::Draft { Phy::SunDraft(setup) } else { Phy::Sun(setup) }
}

/// `length` octets and an FCS, with the scrambler and the FCS chosen by `seed`.
fn frame(config: Config, mode: Mode, length: usize, seed: u64) -> model::Frame {
    let mut psdu = psdu(length, seed);
    [Fcs::Crc16, Fcs::Crc32][seed as usize / 4 % 2].append(config.dialect, &mut psdu);
    model::Frame::new(mode, Scrambler::ALL[seed as usize % 4], psdu).unwrap()
}

fn send(config: Config, frames: &[model::Frame]) -> Signal {
    let transmitter = model::FloatTransmitter::new(config);
    frames.iter().flat_map(|frame| transmitter.samples(frame)).collect()
}

fn analyse(config: Config, ratio: f64, signal: &[Complex64]) -> (Vec<Frame>, Summary) {
    analyse_as(phy(config, None), ratio * config.option.sample_rate(), 5000, signal)
}

#[test]
fn every_mode_scrambler_and_fcs_of_both_dialects_back_to_back() {
    for config in configs().flat_map(|config| [config, Config { dialect: Dialect::Draft, ..config }]) {
        let cases = Mode::all(config.option).flat_map(|mode| (0..8).map(move |seed| (mode, seed)));
        let sent: Vec<_> = cases.map(|(mode, seed)| frame(config, mode, 1 + 3 * seed as usize, seed)).collect();
        let (found, summary) = analyse(config, 1.0, &send(config, &sent));
        assert_psdus(&found, sent.iter().map(model::Frame::psdu), config);
        let mut start = 0;
        for (found, sent) in found.iter().zip(&sent) {
            let (header, payload, quality) =
                (found.header.as_ref().unwrap(), found.payload.as_ref().unwrap(), found.quality.unwrap());
            assert_eq!((found.start, payload.seed, payload.fcs_valid), (start, sent.scrambler().id(), true), "{found}");
            assert_eq!(header.mode.ends_with("IL"), sent.mode().interleaving());
            assert_near(header.rate_mbps, sent.mode().kbps() as f64 / 1e3, 1e-9);
            assert!(quality.evm_db < -120.0 && quality.evm_preamble_db < -120.0, "{config:?} {found}");
            start += sent.sample_count() as u64;
        }
        assert_eq!(summary.verdict, Verdict::Pass);
    }
}

#[test]
fn every_mode_of_the_bit_exact_transmitter_at_4_msps() {
    for config in configs() {
        let (transmitter, oversampling) = (model::Transmitter::new(config), Oversampling::to_4_msps(config.option));
        let sent: Vec<_> =
            Mode::all(config.option).zip(0..).map(|(mode, seed)| frame(config, mode, 20, seed)).collect();
        let samples =
            sent.iter().flat_map(|frame| oversampling.fixed(config.width, Level::FULL, &transmitter.samples(frame)).0);
        let (found, summary) = analyse_as(phy(config, None), 4e6, 5000, &samples.map(to_float).collect::<Signal>());
        assert_psdus(&found, sent.iter().map(model::Frame::psdu), config);
        println!("{:?} at 4 MS/s: EVM {:.1} dB", config.option, summary.evm_db.unwrap());
        assert!(summary.evm_db.unwrap() < -25.0 && summary.verdict == Verdict::Pass, "{summary}");
    }
}

/// The noise is 4 dB under the most that the standard allows a transmitter, and the offset up to 28 kHz.
#[test]
fn every_mode_survives_a_radio_and_its_noise_reads_true() {
    for config in configs() {
        for (mode, seed) in Mode::all(config.option).zip(0..) {
            let noise_db = [-14.0, -14.0, -14.0, -14.0, -17.0, -20.0, -23.0][mode.mcs() as usize];
            let sent = [frame(config, mode, 150, seed)];
            let (signal, hertz, size) = (send(config, &sent), 4e3 * (seed as f64 - 7.0), config.option.size());
            let carriers = config.option.used_carriers().count() as f64 / size as f64;
            let rms = amplitude(noise_db) * (power(&signal[5 * size..]) / carriers).sqrt();
            let echoed = filter(&[silence(333), signal].concat(), &[1.0, 0.1].map(Complex64::from));
            let dc = if hertz.abs() < 10e3 { 0.05 } else { 0.0 };
            let signal = offset(&turn(&echoed, hertz / config.option.sample_rate()), dc.into());
            let (found, summary) = analyse(config, 1.0, &add_noise_of(&signal, rms, seed));
            assert_psdus(&found, [sent[0].psdu()], mode);
            assert!((value(&summary, "evm") - noise_db).abs() < 0.6, "{mode:?} at {hertz} Hz: {summary}");
            assert_near(value(&summary, "frequency_offset"), hertz / 1e3, 0.1);
        }
    }
}

#[test]
fn the_longest_frames_at_any_timing_clock_and_rate() {
    for config in configs() {
        let mode = Mode::new(config.option, 3, false).unwrap();
        for (length, ratio, delay) in [(2043, 1.0, 0.5), (20, 1.0, 0.5), (20, 1.5, 0.3), (20, 7.5, 0.0)] {
            let sent = [frame(config, mode, length, 4)];
            let signal = [silence(100), send(config, &sent), silence(100)].concat();
            let (found, summary) = analyse(config, ratio, &resample(&signal, (1.0 + 40e-6) / ratio, delay));
            assert_psdus(&found, [sent[0].psdu()], (config, ratio));
            assert!(length < 100 || (value(&summary, "clock_offset") - 40.0).abs() < 2.0, "{summary}");
        }
    }
}

#[test]
fn only_what_is_unconfirmed_is_warned_of() {
    for (option, mcs, scrambler, count) in
        [(2, 3, 0, 0), (2, 0, 3, 0), (2, 3, 1, 1), (2, 2, 0, 1), (2, 4, 2, 2), (4, 3, 0, 1)]
    {
        let config = configs().nth(option - 1).unwrap();
        let sent = frame(config, Mode::new(config.option, mcs, false).unwrap(), 5, scrambler);
        assert_eq!(analyse(config, 1.0, &send(config, &[sent])).1.warnings.len(), count);
    }
}

#[test]
fn another_dialect_or_interleaving_is_malformed_and_noise_is_nothing() {
    for config in configs() {
        let signal = send(config, &[frame(config, Mode::new(config.option, 3, true).unwrap(), 50, 1)]);
        for phy in [phy(config, Some(false)), phy(Config { dialect: Dialect::Draft, ..config }, Some(true))] {
            let (found, _) = analyse_as(phy, config.option.sample_rate(), 5000, &signal);
            assert!(matches!(found[0].status, Status::Malformed(why) if why.contains("HCS")), "{}", found[0]);
        }
        let size = config.option.size();
        for end in (8 * size..signal.len() - size / 4).step_by(size + 1) {
            assert_eq!(analyse(config, 1.0, &signal[..end]).1.counts.cut, 1, "{end}");
        }
        assert_eq!(analyse(config, 1.0, &add_noise_of(&silence(200_000), 0.1, 1)).0, []);
        assert_survives_damage(&phy(config, None), &signal, 15);
    }
}

#[test]
fn the_most_robust_mode_survives_fading_and_any_echo_within_the_prefix_is_harmless() {
    for config in configs() {
        let mode = Mode::new(config.option, *config.option.mcs_range().start(), false).unwrap();
        let (sent, prefix) = ([frame(config, mode, 20, 4)], config.option.prefix());
        let (phy, clean) = (phy(config, None), send(config, &sent));
        assert!(decoded_in_fading(&phy, prefix, &clean, sent[0].psdu()).iter().all(|&count| count >= 98));
        assert_echoes_are_harmless(&phy, (1..=prefix).rev().step_by(prefix.div_ceil(8)), &clean, sent[0].psdu());
    }
}

/// A sample of Option 4 lasts 6 µs.
#[test]
fn a_frames_time_is_right_to_a_microsecond() {
    for config in configs() {
        let sent = [frame(config, Mode::new(config.option, 3, false).unwrap(), 20, 4)];
        let signal = [silence(100), send(config, &sent), silence(100)].concat();
        for (ratio, delay) in [(1.0, 0.5), (2.4, 0.3), (6.0, 0.75)] {
            let (found, _) = analyse(config, ratio, &resample(&signal, 1.0 / ratio, delay));
            assert_near(found[0].time_s, (100.0 - delay) / config.option.sample_rate(), 0.2e-6);
        }
    }
}

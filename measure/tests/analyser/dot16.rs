//! 802.16, against the transmitter's model.

#[allow(dead_code, reason = "the other standards use the rest")]
mod bench;
mod dot16_channels;

use num_complex::Complex64;
use ofdmtx_measure::{Analyser, Dot16, Error, Frame, Phy, Seeding, Status, Summary, Verdict};
use ofdmtx_model::phy::dot16::{self as model, Burst, Config, Link, Midamble, Prefix, Rate, Seed, Subchannel};

use crate::bench::*;

const LIMITS: [f64; 7] = [-13.0, -16.0, -18.5, -21.5, -25.0, -28.5, -31.0];

/// A table that stands in for P_SUB.
fn table() -> Vec<Complex64> {
    let sign = |octet: u8, bit: u8| f64::from(octet >> bit & 1) * 2.0 - 1.0;
    let mut table: Vec<_> =
        psdu(201, 7).into_iter().map(|octet| Complex64::new(sign(octet, 0), sign(octet, 1))).collect();
    table[100] = Complex64::ZERO;
    table
}

fn setup(rate_id: u8, subchannel: u8, prefix: u8) -> Dot16 {
    Dot16 { rate_id, subchannel, prefix, ..Dot16::default() }
}

/// Every rate with every number of subchannels, and those with and without a preamble. The rest varies.
fn setups() -> impl Iterator<Item = (Dot16, u64)> {
    let shapes =
        [1, 2, 4, 8].into_iter().flat_map(|count| [(count, false), (count, true)]).chain([(16, false), (16, true)]);
    shapes.flat_map(|shape| (0..7).map(move |rate_id| (shape, rate_id))).zip(0_u8..).map(
        |(((count, other), rate_id), n)| {
            let setup = Dot16 {
                downlink: other && count == 16,
                subchannel_preamble: (other && count < 16).then(table),
                seeding: Seeding::Published { bsid: n.into(), iuc: n % 16, frame_number: u32::from(n) * 7 },
                ..setup(rate_id, count + 2 * count * (n % (16 / count)), 4 << (n % 4))
            };
            (setup, n.into())
        },
    )
}

fn burst(setup: &Dot16) -> Burst {
    let seed = match setup.seeding {
        Seeding::Published { bsid, iuc, frame_number } => Seed::published(bsid, iuc.into(), frame_number),
        Seeding::Draft { iuc, symbol_number } => Seed::draft(iuc.into(), symbol_number),
    };
    Burst {
        rate: Rate::new(setup.rate_id.into()).unwrap(),
        subchannel: Subchannel::new(setup.subchannel.into()).unwrap(),
        prefix: Prefix::new(setup.prefix.into()).unwrap(),
        link: if setup.downlink { Link::Downlink } else { Link::Uplink },
        midamble: setup.midamble.map_or(Midamble::NONE, |interval| Midamble::every(interval as u32).unwrap()),
        seed: seed.unwrap(),
    }
}

/// A payload that fills about `symbols` symbols.
fn payload(setup: &Dot16, symbols: usize, seed: u64) -> Vec<u8> {
    let mut psdu = psdu(burst(setup).capacity(symbols).max(1), seed);
    if psdu.len() < 4 {
        *psdu.last_mut().unwrap() &= 0x7f;
    }
    psdu
}

fn send(setup: &Dot16, psdus: &[Vec<u8>], gap: usize) -> Signal {
    let table = |table: &Vec<Complex64>| model::SubchannelPreamble::new((-100..).zip(table.iter().copied())).unwrap();
    let config = Config { subchannel_preamble: setup.subchannel_preamble.as_ref().map(table), ..Config::default() };
    let transmitter = model::FloatTransmitter::new(config);
    let frames = psdus.iter().map(|psdu| model::Frame::with_symbols(burst(setup), setup.symbols, &**psdu).unwrap());
    frames.map(|frame| transmitter.samples(&frame)).collect::<Vec<_>>().join(&silence(gap)[..])
}

fn analyse(setup: &Dot16, ratio: f64, signal: &[Complex64]) -> (Vec<Frame>, Summary) {
    analyse_as(Phy::Dot16(setup.clone()), ratio * 8e6, 5000, signal)
}

#[track_caller]
fn assert_received(setup: &Dot16, found: &[Frame], sent: &[Vec<u8>]) {
    let case = (burst(setup), setup.subchannel_preamble.is_some(), setup.symbols);
    assert_psdus(found, sent.iter().map(Vec::as_slice), case);
}

#[track_caller]
fn assert_perfect(setup: &Dot16, symbols: &[usize], gap: usize) {
    let sent: Vec<_> = symbols.iter().zip(0..).map(|(&symbols, seed)| payload(setup, symbols, seed)).collect();
    let (found, summary) = analyse(setup, 1.0, &send(setup, &sent, gap));
    assert_received(setup, &found, &sent);
    for quality in found.iter().map(|frame| frame.quality.unwrap()) {
        assert!(quality.evm_db < -100.0 && quality.evm_preamble_db < -100.0, "{:?} {quality:?}", burst(setup));
    }
    assert_eq!((found[0].start, summary.verdict), (0, Verdict::Pass));
}

#[test]
fn every_rate_and_subchannel_count_from_the_first_sample_to_the_last() {
    for (setup, n) in setups() {
        assert_perfect(
            &setup,
            &[1, 20, 2],
            if setup.subchannel == 16 { n as usize * 50 % 350 } else { 320 + n as usize },
        );
    }
}

#[test]
fn every_subchannel_index_and_prefix_and_the_drafts_seed() {
    for index in 1..32 {
        let seeding = Seeding::Draft { iuc: 7, symbol_number: 60 * u32::from(index) };
        assert_perfect(&Dot16 { seeding, ..setup(2, index, 4 << (index % 4)) }, &[3], 0);
    }
    for (rate_id, prefix) in (0..7).flat_map(|rate_id| [4, 8, 16, 32].map(|prefix| (rate_id, prefix))) {
        assert_perfect(&setup(rate_id, 16, prefix), &[2, 1], 0);
    }
}

#[test]
fn midambles_are_told_from_the_next_burst() {
    for (subchannel, subchannel_preamble, gap) in
        [(16, None, 0), (16, None, 100), (2, None, 320), (4, Some(table()), 320)]
    {
        for (interval, prefix) in [(4, 4), (8, 32)] {
            let base = Dot16 { midamble: Some(interval), ..setup(3, subchannel, prefix) };
            let setup = Dot16 { subchannel_preamble: subchannel_preamble.clone(), ..base };
            assert_perfect(&setup, &[2, 3, 4, 5, 8, 9, 13, 16, 1], gap);
        }
    }
}

#[test]
fn a_known_length_needs_no_gap_and_its_fill_is_counted() {
    for subchannel in [1, 8, 16] {
        let setup = Dot16 { symbols: Some(10), ..setup(2, subchannel, 8) };
        assert_perfect(&setup, &[4, 10, 1], 0);
        let found = analyse(&setup, 1.0, &send(&setup, &[vec![1, 2, 0xff]], 0)).0.remove(0).payload.unwrap();
        assert_eq!((found.psdu, found.fill), (vec![1, 2], Some(burst(&setup).capacity(10) - 2)));
    }
    let ends_like_fill = (0..).map(|seed| psdu(20, seed)).find(|psdu| psdu[19] == 0xff).unwrap();
    let (setup, sent) = (Dot16::default(), [ends_like_fill]);
    assert_received(&setup, &analyse(&setup, 1.0, &send(&setup, &sent, 0)).0, &sent);
}

/// The noise is 2 dB under the most that the standard allows a transmitter, and fills the whole band.
#[test]
fn every_rate_and_subchannel_count_survives_a_radio_and_its_noise_reads_true() {
    for (setup, seed) in setups() {
        let (noise_db, sent) = (LIMITS[usize::from(setup.rate_id)] - 2.0, [payload(&setup, 40, seed)]);
        // A carrier has an amplitude of 1/64 of full scale.
        let rms = amplitude(noise_db) * 16.0 / 64.0;
        let spacings = (seed % 7) as f64 / 3.0 - 1.0;
        let (spacings, echo) = if setup.subchannel == 16 { (2.5 * spacings, 0.1) } else { (0.1 * spacings, 0.0) };
        let signal = [silence(500 + seed as usize), send(&setup, &sent, 0), silence(500)].concat();
        let signal = turn(&filter(&signal, &[1.0, 0.0, echo].map(Complex64::from)), spacings / 256.0);
        let (found, summary) = analyse(&setup, 1.0, &add_noise_of(&signal, rms, seed));
        assert_received(&setup, &found, &sent);
        assert_near(value(&summary, "evm"), noise_db, 0.7);
        assert_near(value(&summary, "frequency_offset"), spacings * 31.25, 0.1);
    }
}

#[test]
fn any_timing_clock_and_rate() {
    for (subchannel, prefix) in [(1, 4), (6, 32), (16, 16)] {
        let setup = setup(6, subchannel, prefix);
        for (symbols, ratio, delay) in [(60, 1.0, 0.5), (2, 1.0, 0.3), (3, 2.0, 0.25), (3, 2.5, 0.0)] {
            let sent = [payload(&setup, symbols, 1), payload(&setup, 1, 2)];
            let signal = [silence(100), send(&setup, &sent, 320), silence(100)].concat();
            let (found, summary) = analyse(&setup, ratio, &resample(&signal, (1.0 + 20e-6) / ratio, delay));
            assert_received(&setup, &found, &sent);
            assert!(
                symbols < 60 || (found[0].quality.unwrap().clock_offset_ppm.unwrap() - 20.0).abs() < 2.0,
                "{summary}"
            );
        }
    }
}

#[test]
fn wrong_parameters_fail_and_a_cut_burst_does_not() {
    for subchannel in [1, 16] {
        let right = setup(2, subchannel, 4);
        let signal = [send(&right, &[payload(&right, 12, 1)], 0), silence(400)].concat();
        let longer = Dot16 { symbols: Some(13), ..right.clone() };
        for wrong in [setup(1, subchannel, 4), setup(4, subchannel, 4), setup(2, subchannel, 8), longer] {
            assert_eq!(analyse(&wrong, 1.0, &signal).1.verdict, Verdict::Fail, "{wrong:?}");
        }
        for end in [1100, 2100, 3100] {
            assert_eq!(analyse(&right, 1.0, &signal[..end]).0[0].status, Status::Cut);
        }
        assert_eq!(analyse(&right, 1.0, &add_noise_of(&silence(200_000), 0.1, 1)).0, []);
        assert_survives_damage(&Phy::Dot16(right), &signal, 25);
    }
    let uplink = [silence(500), send(&Dot16::default(), &[vec![1]], 0)].concat();
    assert_eq!(analyse(&Dot16 { downlink: true, ..Dot16::default() }, 1.0, &uplink).1.counts.malformed, 1);
}

#[test]
fn a_signal_that_never_ends_is_given_up() {
    let tone = turn(&vec![Complex64::ONE; 4200 * 264], 2.0 / 256.0);
    let (found, _) = analyse(&setup(2, 1, 32), 1.0, &tone);
    assert_eq!(found[0].status, Status::Malformed("it has more than 4095 data symbols"));
}

#[test]
fn sample_rates_follow_the_bandwidth_and_impossible_bursts_are_refused() {
    let width = |bandwidth_hz| Dot16 { bandwidth_hz, ..Dot16::default() };
    let rates = [3_500_000, 10_000_000, 20_000_000, 3_000_000].map(|hertz| Phy::Dot16(width(hertz)).sample_rate());
    assert_eq!(rates, [4e6, 11.52e6, 23.04e6, 3.44e6]);
    for wrong in [
        width(0),
        setup(7, 16, 4),
        setup(0, 0, 4),
        setup(0, 32, 4),
        setup(0, 16, 0),
        Dot16 { downlink: true, ..setup(0, 1, 4) },
        Dot16 { midamble: Some(0), ..Dot16::default() },
        Dot16 { symbols: Some(4096), ..Dot16::default() },
        Dot16 { subchannel_preamble: Some(silence(201)), ..setup(0, 1, 4) },
        Dot16 { subchannel_preamble: Some(Vec::new()), ..setup(0, 1, 4) },
    ] {
        assert!(matches!(Analyser::new(Phy::Dot16(wrong), 8e6), Err(Error::Parameter { .. })));
    }
}

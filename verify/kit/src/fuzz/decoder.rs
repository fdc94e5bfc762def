//! The analyser. Noise never gets past a preamble, so the input is a recipe: a standard, a frame for the model to send,
//! and a list of things to do to its samples.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use num_complex::{Complex32, Complex64};
use ofdmtx::cli::measure::receiver;
use ofdmtx::cli::options::{BurstArgs, CoreArgs, FrameArgs, Phy};
use ofdmtx::files::capture::dot11::Sent;
use ofdmtx::measure::{self, Analyser, Frame, Status, Summary};
use ofdmtx::model::dac::Level;
use ofdmtx::model::phy::dot16::{Midamble, SubchannelPreamble};
use ofdmtx::phy::{Config, FloatTransmitter};

use super::pick;

/// The longest recording, at the standard's rate, and the most steps of damage. They keep a run to milliseconds.
const MOST_SAMPLES: usize = 12_000;
const MOST_STEPS: usize = 12;

const PHYS: [Phy; 6] = [Phy::Dot11a, Phy::Dot11n, Phy::Sun, Phy::Dot16, Phy::Dot11aDraft, Phy::SunDraft];

/// The oversampling, and the share of that rate at which it is recorded.
const RATES: [(u32, f64); 6] = [(1, 1.0), (1, 1.0), (2, 1.0), (1, 1.0001), (4, 0.3125), (4, 0.625)];

/// The mode in three octets, the length and the first octet of the PSDU.
type Recipe = [u8; 5];

/// The kind of damage, where it starts and how far it goes (both in 65536ths), and its amount.
type Step = [u8; 6];

pub fn seeds() -> Vec<Vec<u8>> {
    // The standard and its variant, and the mode.
    let modes: [[u8; 5]; 16] = [
        [0, 0, 7, 0, 0],
        [4, 0, 0, 0, 0],
        [1, 0, 3, 0, 0],
        [1, 1, 7, 3, 0],
        [1, 1, 2, 4, 0],
        [2, 0, 6, 1, 0],
        [2, 1, 0, 0, 1],
        [2, 2, 4, 0, 2],
        [2, 3, 2, 1, 3],
        [5, 1, 5, 1, 0],
        [3, 0, 0, 0, 15],
        [3, 0, 6, 0x21, 15],
        [3, 0, 1, 0x04, 15],
        [3, 0, 2, 0x40, 7],
        [3, 1, 2, 0x06, 3],
        [3, 0, 3, 0x00, 0],
    ];
    let mut seeds = Vec::new();
    for (n, [phy, variant, a, b, c]) in (0..).zip(modes) {
        seeds.push(vec![phy, variant, 0, 0, a, b, c, 9, 1]);
        // Damage at the very end, which the frame survives.
        let (rate, checks) = (if phy == 3 { n % 3 } else { n }, n % 4);
        seeds.push(vec![phy, variant, rate, checks, a, b, c, 30, 2, n, 0xff, 0xff, 0, 0, 1]);
    }
    seeds
}

pub fn run(data: &[u8]) -> bool {
    let Some((&[phy, variant, rate, checks, ref recipe @ ..], rest)) = data.split_first_chunk::<9>() else {
        return false;
    };
    let (config, steps) = (config(pick(&PHYS, phy), variant), rest.as_chunks().0);
    let Ok((options, psdu, mut signal)) = send(config, *recipe) else { return false };
    steps.iter().take(MOST_STEPS).for_each(|step| damage(config, &mut signal, *step));

    let (factor, share) = pick(&RATES, rate);
    let signal = config.filters(factor).unwrap().float(Level::FULL, &signal);
    let narrow = |rail: f64| (rail as f32).clamp(f32::MIN, f32::MAX);
    let recorded = (0..).map_while(|n| signal.get((f64::from(n) / share.min(1.0)) as usize));
    let samples: Vec<Complex32> = recorded.map(|x| Complex32::new(narrow(x.re), narrow(x.im))).collect();

    let phy = receiver(config, None, &options.burst).unwrap();
    let sample_rate = phy.sample_rate() * f64::from(factor) * share;
    let (frames, summary) = analyse(&phy, sample_rate, &samples, 1000);
    check(&frames, &summary);
    if checks & 1 == 1 {
        let (other_frames, other_summary) = analyse(&phy, sample_rate, &samples, 1 + usize::from(checks).pow(2));
        assert!((&frames, &summary) == (&other_frames, &other_summary), "the size of the blocks matters");
    }
    if checks & 2 == 2 {
        assert_eq!(measure::plot(&summary).is_ok(), summary.counts.decoded > 0);
    }
    if steps.is_empty() && share == 1.0 {
        let psdus: Vec<_> = frames.iter().map(|frame| frame.payload.as_ref().map(|payload| &payload.psdu)).collect();
        assert_eq!(psdus, [Some(&psdu)], "{config:?} {options:?} {frames:?}");
    }
    !frames.is_empty()
}

fn config(phy: Phy, variant: u8) -> Config {
    let bandwidth = (phy == Phy::Dot11n).then(|| pick(&[20.0, 40.0], variant));
    let option = matches!(phy, Phy::Sun | Phy::SunDraft).then_some(1 + variant % 4);
    let mut config = CoreArgs { phy, bandwidth, option, ..CoreArgs::default() }.config().unwrap();
    if let (Config::Dot16(core), 1) = (&mut config, variant % 2) {
        let sign = |k: i32| if k.pow(2) % 211 % 2 == 0 { 1.0 } else { -1.0 };
        let rows = (-100..=100).filter(|&k| k != 0).map(|k| (k, Complex64::new(sign(k + 101), sign(k + 350))));
        core.subchannel_preamble = Some(SubchannelPreamble::new(rows).unwrap());
    }
    config
}

/// A frame's options, its PSDU and its samples. Not every recipe makes one.
fn send(config: Config, [a, b, c, length, first]: Recipe) -> Result<(FrameArgs, Vec<u8>, Vec<Complex64>)> {
    let has = |bit: u8| b >> bit & 1 == 1;
    let dot11 = FrameArgs { seed: Some(1 + c % 127), ..FrameArgs::default() };
    let options = match config {
        Config::Dot11n(_) if !has(2) => {
            FrameArgs { mcs: Some((a % 8).into()), ldpc: has(0), short_gi: has(1), ..dot11 }
        }
        Config::Dot11a(_) | Config::Dot11n(_) => {
            FrameArgs { rate: Some(pick(&[6, 9, 12, 18, 24, 36, 48, 54], a)), ..dot11 }
        }
        Config::Sun(_) => {
            let (mcs, scrambler_id) = (Some((a % 7).into()), Some((c % 4).into()));
            FrameArgs { mcs, interleaving: Some(b % 2), scrambler_id, ..FrameArgs::default() }
        }
        Config::Dot16(_) => {
            let burst = BurstArgs {
                rate_id: Some((a % 7).into()),
                subchannel: Some((1 + c % 31).into()),
                cp: Some(4 << (b % 4)),
                midamble: Some(pick(&Midamble::ALL, b >> 2 & 7)),
                downlink: has(5),
                symbols: has(6).then_some(usize::from(a / 7) + 8),
                ..BurstArgs::default()
            };
            FrameArgs { burst, ..FrameArgs::default() }
        }
    };
    // 802.16 would take a last octet of 0xff for fill.
    let psdu: Vec<u8> = (0..=length).map(|n| first.wrapping_mul(n | 1).min(0xfe)).collect();
    let frame = options.frame(config, psdu.clone(), Sent::Unknown)?;
    ensure!(config.sample_count(&frame) <= MOST_SAMPLES);
    Ok((options, psdu, FloatTransmitter::new(config).samples(&frame)))
}

fn damage(config: Config, signal: &mut Vec<Complex64>, [kind, s1, s0, l1, l0, amount]: Step) {
    let share = |octets: [u8; 2], whole: usize| usize::from(u16::from_be_bytes(octets)) * whole / 0xffff;
    let start = share([s1, s0], signal.len());
    let end = start + share([l1, l0], signal.len() - start);
    let (signed, size) = (f64::from(amount as i8), 0.5_f64.powi((kind >> 4).into()));
    let mut noise = u32::from(amount);
    let mut random = || {
        noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        f64::from(noise as i32) / f64::from(i32::MAX)
    };
    let mut each = |change: &mut dyn FnMut(f64, Complex64) -> Complex64| {
        (0..).zip(&mut signal[start..end]).for_each(|(n, x)| *x = change(f64::from(n), *x));
    };
    match kind % 16 {
        0 => each(&mut |_, x| x * signed.exp2()),
        1 => each(&mut |_, _| Complex64::ZERO),
        2 => each(&mut |_, x| x + Complex64::new(random(), random()) * size),
        3 => each(&mut |n, x| x + Complex64::cis(TAU * n * signed / 256.0) * size),
        4 => each(&mut |n, x| x * Complex64::cis(TAU * n * signed / 256.0 * size)),
        5 => each(&mut |_, x| x * Complex64::cis(TAU * signed / 256.0)),
        6 => each(&mut |_, x| x.conj()),
        7 => each(&mut |_, x| Complex64::new((x.re / size).round(), (x.im / size).round()) * size),
        8 => each(&mut |_, _| Complex64::new(signed.exp2(), 0.0)),
        9 => {
            // An echo.
            let delay = 1 + usize::from(amount);
            for n in (start + delay..end).rev() {
                signal[n] = signal[n] - signal[n - delay] * size;
            }
        }
        10 => drop(signal.drain(start..end)),
        11 => drop(signal.splice(end..end, signal[start..end].to_vec())),
        12 => drop(signal.splice(start..start, vec![Complex64::ZERO; 16 * usize::from(amount)])),
        13 => signal.truncate(start),
        // Another frame, after this one or in place of its end.
        14 => signal.extend(send(config, [s1, s0, l1, l0, amount]).map_or(Vec::new(), |sent| sent.2)),
        _ => {
            let other = send(config, [kind >> 4, l1, l0, amount, 1]).map_or(Vec::new(), |sent| sent.2);
            signal.splice(start.., other.into_iter().skip(start));
        }
    }
    signal.truncate(MOST_SAMPLES);
}

fn analyse(phy: &measure::Phy, sample_rate: f64, samples: &[Complex32], block: usize) -> (Vec<Frame>, Summary) {
    let mut analyser = Analyser::new(phy.clone(), sample_rate).unwrap();
    let mut frames: Vec<Frame> = samples.chunks(block).flat_map(|block| analyser.push(block).unwrap()).collect();
    let (last, summary) = analyser.finish();
    frames.extend(last);
    (frames, summary)
}

/// The report agrees with itself, and has only finite numbers.
fn check(frames: &[Frame], summary: &Summary) {
    let decoded = frames.iter().filter(|frame| frame.status == Status::Decoded).count();
    assert_eq!((summary.counts.found, summary.counts.decoded), (frames.len() as u64, decoded as u64));
    for frame in frames {
        assert!(frame.start <= summary.samples);
        assert_eq!(frame.payload.is_some(), frame.status == Status::Decoded);
        if let (Some(header), Some(payload)) = (&frame.header, &frame.payload) {
            assert_eq!(header.length, payload.psdu.len());
        }
        let text = format!("{frame} {:?}", frame.quality);
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    }
    let carriers = summary.evm_by_carrier.iter().chain(&summary.flatness_by_carrier).map(|value| value.db);
    let checks = summary.checks.iter().filter_map(|check| check.value);
    let text = summary.to_string();
    assert!(carriers.chain(checks).chain(summary.evm_by_symbol.iter().copied()).all(f64::is_finite), "{text}");
}

//! Oversampling: the hardware against the model, and the model against floating point.

use super::{config, frame, mode};
use num_complex::Complex64;
use ofdmtx::model::dac::Level;
use ofdmtx::model::phy::sun::{Config, FloatTransmitter, Oversampling, PhyOption, Transmitter};
use ofdmtx::model::sample::{from_word, to_float, to_word};
use ofdmtx::model::stage::carriers::bin;
use ofdmtx::model::{Sample, Width};
use ofdmtx::rtl::phy::sun::{CLOCKS_PER_SAMPLE, Interpolator, interpolator};
use ofdmtx::sim::{Backend, Options, Scenario, Simulation, Stall, Trace, compare, lint};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::on_slow_backends;
use ofdmtx_kit::rig::random;
use rand::RngCore;

fn block(config: Config, oversampling: Oversampling, options: impl Into<Options>) -> Simulation {
    let make = move || Interpolator::new(oversampling, config.width);
    ok(Simulation::with_design(make, &interpolator(config, oversampling), options))
}

/// Frames of full-scale noise, which saturates often.
fn noise(width: Width) -> Vec<Vec<Sample>> {
    let mut random = random(width.bits().into());
    let mut sample = || width.saturate(width.code(from_word(random.next_u32())));
    [60, 1, 17].into_iter().map(|length| (0..length).map(|_| sample()).collect()).collect()
}

fn lasts(frames: &[Vec<Sample>]) -> Vec<u64> {
    frames.iter().flat_map(|frame| (1..=frame.len()).map(|n| u64::from(n == frame.len()))).collect()
}

fn words(frames: &[Vec<Sample>]) -> Vec<u64> {
    frames.iter().flatten().map(|&sample| to_word(sample).into()).collect()
}

/// Runs noise through the block after a reset in mid-frame, and holds it to the model.
fn run_exact(simulation: &Simulation, width: Width, oversampling: Oversampling, level: Level, base: Scenario) -> Trace {
    let input = noise(width);
    let (output, clips): (Vec<_>, Vec<_>) = input.iter().map(|frame| oversampling.fixed(width, level, frame)).unzip();
    let scenario = base.constant("attenuation", level.attenuation()).expect("m_axis_iq", words(&output).len());
    let scenario = scenario.feed("s_axis_iq", "data", words(&input)).feed("s_axis_iq", "last", lasts(&input));
    let trace = ok(simulation.run_all([&scenario.clone().cycles(150), &scenario])).remove(1);
    ok(compare(&format!("{oversampling:?}"), 48, &words(&output), &trace.stream("m_axis_iq").field("data")));
    assert_eq!(trace.stream("m_axis_iq").field("last"), lasts(&output));
    assert_eq!(trace.changes("clip_count").last().unwrap().value, clips.iter().sum::<u64>());
    trace
}

on_slow_backends!(every_factor_under_stalls, a_dac_at_4_msps_never_waits_within_a_frame);

fn every_factor_under_stalls(backend: Backend) {
    let cases = [(3, 12, Stall::Heavy), (3, 8, Stall::Long), (3, 16, Stall::AfterValid), (6, 14, Stall::Light)];
    let cases = cases.into_iter().chain([(12, 10, Stall::Light), (24, 12, Stall::Light), (2, 12, Stall::Heavy)]);
    for ((factor, bits, stall), level) in cases.zip(Level::ALL) {
        let (config, oversampling) = (config(PhyOption::Two, bits), ok(Oversampling::new(factor)));
        let options = if backend == Backend::Icarus { backend.no_init() } else { backend.into() };
        run_exact(
            &block(config, oversampling, options),
            config.width,
            oversampling,
            level,
            Scenario::new().stall_all(stall),
        );
    }
}

fn a_dac_at_4_msps_never_waits_within_a_frame(backend: Backend) {
    for (option, bits) in PhyOption::ALL.into_iter().zip([16, 12, 12, 10]) {
        let (config, oversampling) = (config(option, bits), Oversampling::to_4_msps(option));
        let pace = Stall::OnceIn(CLOCKS_PER_SAMPLE as u32 / 3);
        let base = Scenario::new().stall("m_axis_iq", pace);
        let trace = run_exact(&block(config, oversampling, backend), config.width, oversampling, Level::FULL, base);
        let (cycles, lasts) = (trace.stream("m_axis_iq").cycles(), trace.stream("m_axis_iq").field("last"));
        assert!(cycles.windows(2).zip(lasts).all(|(pair, last)| last == 1 || pair[1] - pair[0] == 6), "{option:?}");
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_factor_lints_clean() {
    for (factor, bits) in [(1, 12), (3, 8), (3, 16), (4, 12), (6, 10), (12, 14), (24, 12)] {
        ok(lint::verilator(&interpolator(config(PhyOption::Two, bits), ok(Oversampling::new(factor)))));
    }
}

/// A receiver starts its transform half-way through the prefix, and equalises each tone. `--nocapture`
/// prints the figures.
#[test]
fn the_signal_at_4_msps_is_far_inside_the_evm_limit() {
    for (option, limit) in PhyOption::ALL.into_iter().zip([-54.0, -54.0, -44.0, -29.0]) {
        let (config, oversampling, size) = (config(option, 12), Oversampling::to_4_msps(option), option.size());
        let frame = frame(mode(option, 6, false), 10 * option.data_carriers());
        let samples = Transmitter::new(config).samples(&frame);
        let (fixed, clipped) = oversampling.fixed(config.width, Level::FULL, &samples);
        let fixed: Vec<_> = fixed.into_iter().map(to_float).collect();
        let exact = FloatTransmitter::new(config).trace(&frame);
        let float = oversampling.float(Level::FULL, &exact.samples);
        let noise: f64 = std::iter::zip(&fixed, &float).map(|(x, y)| (x - y).norm_sqr()).sum();
        let rounding = 10.0 * (noise / float.iter().map(Complex64::norm_sqr).sum::<f64>()).log10();
        assert!(fixed.len() == float.len() && clipped == 0 && rounding < -53.0, "{option:?}: {rounding:.1} dB");

        let factor = oversampling.factor() as usize;
        let transform = rustfft::FftPlanner::new().plan_fft_forward(factor * size);
        let start = |n: usize| (6 + frame.header_symbols() + n) * option.symbol_length() + option.prefix() / 2;
        let spectra: Vec<Vec<Complex64>> = (0..frame.symbols())
            .map(|n| {
                let mut bins = fixed[oversampling.delay() + factor * start(n)..][..factor * size].to_vec();
                transform.process(&mut bins);
                bins
            })
            .collect();
        let (mut error, mut power) = (0.0, 0.0);
        for k in option.used_carriers() {
            let pairs =
                || std::iter::zip(&spectra, &exact.data.carriers).map(|(y, x)| (y[bin(k, y.len())], x[bin(k, size)]));
            let energy: f64 = pairs().map(|(_, x)| x.norm_sqr()).sum();
            let gain = pairs().map(|(y, x)| y * x.conj()).sum::<Complex64>() / energy;
            error += pairs().map(|(y, x)| (y / gain - x).norm_sqr()).sum::<f64>();
            power += energy;
        }
        let evm = 10.0 * (error / power).log10();
        println!("{option:?}: {rounding:.1} dB from floating point, EVM {evm:.1} dB");
        assert!(evm < limit);
    }
}

//! Samples from the library: the models, the filters, many frames at once, the analyser and the worked examples.

use std::num::NonZeroUsize;

use anyhow::Result;
use num_complex::Complex32;
use ofdmtx::conform::{self, Check, SUITES, Suite};
use ofdmtx::generate::{Batch, Render, generate};
use ofdmtx::measure::{Analyser, Phy, Status};
use ofdmtx::model::dac::Level;
use ofdmtx::model::phy::{dot11a, sun};
use ofdmtx::model::{Sample, Width, annex::Annex, sample::to_word};
use ofdmtx::phy::{Config, Filters, FloatTransmitter, Frame, Transmitter};

use crate::pins::{digest, lines};

const _: fn(conform::Engine, Annex) -> Result<Vec<Check>> = conform::sun::published;
const _: fn(conform::Engine) -> Result<Vec<Check>> = conform::sun::draft;

pub fn frame() -> dot11a::Frame {
    dot11a::Frame::new(dot11a::Rate::from_mbps(24).unwrap(), dot11a::Seed::default(), [0xd4, 0, 0, 0]).unwrap()
}

/// Requires the samples that the release's `wave` wrote with `options`.
#[track_caller]
fn assert_released(samples: &[Sample], options: &str) {
    let bytes: Vec<u8> = samples.iter().flat_map(|&sample| to_word(sample).to_le_bytes()).collect();
    assert!(lines("waveforms.txt").contains(&format!("{} {options} --format ci16", digest(&bytes))), "{options}");
}

#[test]
fn the_models_and_filters_give_the_released_samples() -> Result<()> {
    let typed =
        dot11a::Config { width: Width::new(12)?, window: dot11a::Window::Annex, dialect: dot11a::Dialect::Standard };
    let (config, any) = (Config::Dot11a(typed), Frame::Dot11a(frame()));
    let samples = Transmitter::new(config).samples(&any);
    assert_released(&samples, "--rate 24 --hex d4000000");
    assert_eq!(dot11a::Transmitter::new(typed).samples(&frame()), samples);
    assert_eq!((config.sample_count(&any), any.symbols(), any.psdu().len()), (481, 1, 4));
    assert_eq!((config.max_length(), config.usual_gap(), config.warnings(Some(&any)).len()), (4095, 320, 0));

    let filters: Filters = config.filters(2)?;
    let (oversampled, clipped) = filters.fixed(config.width(), Level::new(2)?, &samples);
    assert_released(&oversampled, "--rate 24 --hex d4000000 --oversample 2 --level 2");
    assert_eq!((filters.factor(), filters.sample_count(481), clipped), (2, oversampled.len(), 0));

    let typed = sun::Config { width: Width::new(12)?, option: sun::PhyOption::Four, dialect: sun::Dialect::Standard };
    let frame = sun::Frame::new(sun::Mode::new(typed.option, 4, true)?, sun::Scrambler::new(2)?, [0xd4, 0, 0, 0])?;
    let samples = Transmitter::new(Config::Sun(typed)).samples(&Frame::Sun(frame));
    assert_released(&samples, "--phy 802.15.4g --option 4 --mcs 4 --interleaving 1 --scrambler-id 2 --hex d4000000");
    Ok(())
}

#[test]
fn the_analyser_decodes_the_float_model() -> Result<()> {
    let samples = FloatTransmitter::new(Config::default()).samples(&Frame::Dot11a(frame()));
    let samples: Vec<Complex32> = samples.iter().map(|x| Complex32::new(x.re as f32, x.im as f32)).collect();
    let mut analyser = Analyser::new(Phy::Dot11a, 20e6)?;
    let mut frames = analyser.push(&samples)?;
    let (last, summary) = analyser.finish();
    frames.extend(last);
    assert_eq!((summary.counts.decoded, frames[0].status), (1, Status::Decoded));
    assert_eq!(frames[0].payload.as_ref().unwrap().psdu, frame().psdu());
    Ok(())
}

/// A user's own transmitter, whose frame is a number of silent samples.
#[derive(Clone)]
struct Silence;

impl Render for Silence {
    type Frame = usize;

    fn sample_count(&self, frame: &usize) -> usize {
        *frame
    }

    fn write(&mut self, _: &usize, output: &mut [Sample]) {
        output.fill(Sample::default());
    }
}

#[test]
fn generate_takes_our_transmitter_and_the_users() -> Result<()> {
    let (frames, mut samples) = (std::iter::once(Ok(Frame::Dot11a(frame()))), Vec::new());
    generate(frames, &Transmitter::new(Config::default()), None, |batch: Batch<'_, Frame>| {
        samples.extend_from_slice(batch.samples());
        anyhow::Ok(())
    })?;
    assert_released(&samples, "--rate 24 --hex d4000000");

    let mut lengths = Vec::new();
    generate([3, 5].into_iter().map(Ok), &Silence, NonZeroUsize::new(2), |batch| {
        lengths.extend(batch.frames().map(|(_, samples)| samples.len()));
        anyhow::Ok(())
    })?;
    assert_eq!(lengths, [3, 5]);
    Ok(())
}

#[test]
fn the_worked_examples_are_listed_by_standard() -> Result<()> {
    let &(_, suite): &(&str, Suite) = SUITES.iter().find(|(name, _)| *name == "802.11a").unwrap();
    let checks = suite(conform::Engine::Model)?;
    assert!(checks.len() > 10);
    for Check { annex, table, outcome } in checks {
        assert!(outcome.is_ok(), "{annex} {table}: {outcome:?}");
    }
    Ok(())
}

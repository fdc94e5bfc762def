//! Holds a dump from someone's own RTL to one stage of a vector set.

mod causes;
mod dump;
mod golden;
mod outline;

use std::fmt;
use std::path::Path;

use anyhow::{Result, ensure};
use num_complex::Complex64;

pub use dump::DumpFormat;

use super::{Kind, Place, Stage};
use crate::message::usage;
use dump::Dump;
use golden::Golden;
use outline::Outline;

/// A dump's surplus values are counted this far.
const MOST_SURPLUS: u64 = 100_000;

/// A part of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Field {
    /// The training symbols before the data
    Preamble,
    /// The header: SIGNAL, L-SIG and HT-SIG, or the PHR
    Signal,
    /// The symbols from 1
    Data,
}

impl Field {
    fn of(place: Place, manifest: &Outline) -> Self {
        match manifest.frames.get(place.frame).and_then(|frame| frame.header) {
            _ if place.symbol > 0 => Self::Data,
            Some([first, last]) if (first..=last).contains(&place.symbol) => Self::Signal,
            _ => Self::Preamble,
        }
    }
}

/// How to read a dump, and how close it must be. The default is exact, over the whole stage.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    /// The largest difference allowed on I or Q, in the whole numbers of the stage's files [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    /// Multiply the dump's values by this first
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true)]
    pub gain: Option<f64>,
    /// Pass over this many values at the start of the dump
    #[arg(long, value_name = "N", default_value_t, hide_default_value = true,
        value_parser = clap::value_parser!(u32).range(..=1 << 24))]
    pub skip: u32,
    /// The dump has only this frame, counted from 0
    #[arg(long, value_name = "N")]
    pub frame: Option<usize>,
    /// The dump has only this part of each frame
    #[arg(long)]
    pub field: Option<Field>,
    /// What the dump is [default: by its extension]
    #[arg(long, value_name = "KIND")]
    pub format: Option<DumpFormat>,
    /// The width of the dump's hex words: so many bits, the first in bit 0, or Q above I [default: the stage's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64))]
    pub word_bits: Option<u32>,
}

/// A value that is not as expected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    /// Its number among the values compared, from 0.
    pub index: u64,
    /// Where it is.
    pub place: Place,
    /// The golden value.
    pub expected: Complex64,
    /// The dump's, or `None` if that has ended.
    pub found: Option<Complex64>,
}

/// The outcome of a comparison. It prints as a few lines.
#[derive(Clone, Debug)]
pub struct Report {
    stage: String,
    kind: Kind,
    /// The number of golden values.
    pub expected: u64,
    /// The number of the dump's values, counted no further than 100,000 past the golden ones.
    pub found: u64,
    /// The number of values that are in both, and differ by more than the tolerance.
    pub differing: u64,
    /// The largest difference on a rail.
    pub largest_error: f64,
    /// The first value that differs or is missing.
    pub first: Option<Difference>,
    /// The usual mistake that would explain the differences, if there is one.
    pub cause: Option<String>,
}

impl Report {
    /// Whether the dump has the expected values, and no others.
    pub fn passed(&self) -> bool {
        self.differing == 0 && self.found == self.expected
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { stage, kind, expected, found, differing, .. } = self;
        let (unit, noun) = match kind {
            Kind::Bits => ("bit", "bits"),
            Kind::Carriers => ("carrier", "points"),
            Kind::Samples => ("sample", "samples"),
        };
        let short = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
        let show = |value: Complex64| match kind {
            Kind::Bits => value.re.to_string(),
            _ => format!("I {}, Q {}", short(value.re), short(value.im)),
        };
        if self.passed() {
            writeln!(f, "PASS: {stage}: all {expected} {noun} match")?;
        } else if *differing > 0 {
            writeln!(f, "FAIL: {stage}: {differing} of {} {noun} differ", expected.min(found))?;
        } else {
            writeln!(f, "FAIL: {stage}: the dump is too {}", if found < expected { "short" } else { "long" })?;
        }
        if found != expected {
            let at_least = if *found == expected + MOST_SURPLUS { "at least " } else { "" };
            writeln!(f, "length: expected {expected} {noun}, found {at_least}{found}")?;
        }
        if let Some(Difference { index, place: Place { frame, symbol, position }, expected, found }) = self.first {
            writeln!(
                f,
                "first difference: frame {frame}, symbol {symbol}, {unit} {position} (value {index} of the dump)"
            )?;
            writeln!(f, "  expected {}", show(expected))?;
            writeln!(f, "  found    {}", found.map_or("the end of the dump".to_owned(), show))?;
        }
        if *kind != Kind::Bits && self.largest_error > 0.0 {
            writeln!(f, "largest error: {}", short(self.largest_error))?;
        }
        self.cause.iter().try_for_each(|cause| writeln!(f, "likely cause: {cause}"))
    }
}

fn distance(a: Complex64, b: Complex64) -> f64 {
    (a.re - b.re).abs().max((a.im - b.im).abs())
}

/// Compares the file `dump` with a stage of the set in `directory`, in bounded memory.
pub fn compare(directory: &Path, stage: &str, dump: &Path, options: &Options) -> Result<Report> {
    let manifest = Outline::read(directory)?;
    let stage = Stage::named(&manifest.stages, stage)?;
    let (tolerance, gain) = options.check(&manifest, stage.kind)?;
    let mut golden = Golden::open(directory, stage)?;
    let mut dump = Dump::open(dump, stage, options)?;
    let mut next_found = || anyhow::Ok(dump.next_value()?.map(|value| value * gain));
    for _ in 0..options.skip {
        if next_found()?.is_none() {
            break;
        }
    }

    let mut report = Report {
        stage: stage.name.clone(),
        kind: stage.kind,
        expected: 0,
        found: 0,
        differing: 0,
        largest_error: 0.0,
        first: None,
        cause: None,
    };
    let mut window = causes::Window::new(stage.kind, tolerance);
    while let Some((place, expected)) = golden.next_value()? {
        if options.frame.is_some_and(|n| n != place.frame)
            || options.field.is_some_and(|f| f != Field::of(place, &manifest))
        {
            continue;
        }
        let found = next_found()?;
        if report.first.is_none() {
            window.move_to(place);
        }
        window.push(Some((place, expected)), found);
        let error = found.map(|found| distance(found, expected));
        if error.is_none_or(|error| error > tolerance) {
            report.first.get_or_insert(Difference { index: report.expected, place, expected, found });
            report.differing += u64::from(found.is_some());
        }
        report.largest_error = report.largest_error.max(error.unwrap_or(0.0));
        report.expected += 1;
        report.found += u64::from(found.is_some());
    }
    ensure!(report.expected > 0, usage(format!("the stage {} has nothing in that --field", stage.name)));
    while report.found < report.expected + MOST_SURPLUS
        && let Some(found) = next_found()?
    {
        report.found += 1;
        window.push(None, Some(found));
    }
    report.cause = causes::explain(&window, &report, options);
    Ok(report)
}

impl Options {
    /// The tolerance and the gain.
    fn check(&self, manifest: &Outline, kind: Kind) -> Result<(f64, f64)> {
        let (tolerance, gain) = (self.tolerance.unwrap_or(0.0), self.gain.unwrap_or(1.0));
        let frames = manifest.frames.len();
        let problem = match self.frame {
            Some(frame) if frame >= frames => format!("--frame {frame}: the set has {frames} frames, counted from 0"),
            _ if !(tolerance.is_finite() && tolerance >= 0.0) => format!("--tolerance {tolerance}: use 0 or more"),
            _ if !gain.is_normal() => format!("--gain {gain}: use a finite number other than 0"),
            _ if kind == Kind::Bits && (tolerance, gain) != (0.0, 1.0) => {
                "this stage is bits, so --tolerance and --gain do not apply".to_owned()
            }
            _ => return Ok((tolerance, gain)),
        };
        Err(usage(problem))
    }
}

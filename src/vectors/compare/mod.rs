//! Holds a dump from someone's own RTL to one stage of a vector set.

mod causes;
mod dump;
mod frame;
mod golden;
mod modes;
mod options;
mod outline;
mod report;

use std::path::Path;

use anyhow::{Result, ensure};
use num_complex::Complex64;

pub use options::{DumpFormat, Field, Options};
pub use report::{Difference, Report};

use super::Stage;
use crate::message::usage;
use causes::{Window, distance};
use dump::Dump;
use golden::{Golden, Set};
use modes::Verdicts;
use outline::Outline;
use report::MOST_SURPLUS;

/// Compares the file `dump` with a stage of the set in `directory`, in bounded memory.
pub fn compare(directory: &Path, stage: &str, dump: &Path, options: &Options) -> Result<Report> {
    let outline = Outline::read(directory)?;
    let stage = Stage::named(&outline.stages, stage)?;
    let (tolerance, gain) = options.check(outline.frames.len(), stage.kind)?;
    let mut golden = Golden::open(directory, stage)?;
    let mut dump = Dump::open(dump, stage, options)?;
    let mut next_found = || anyhow::Ok(dump.next_value()?.map(|value| value * gain));
    for _ in 0..options.skip {
        if next_found()?.is_none() {
            break;
        }
    }

    let mut report = Report::new(stage);
    let mut window = Window::new(stage.kind, tolerance);
    let mut verdicts = Verdicts::new(&outline.frames);
    while let Some((place, expected)) = golden.next_value()? {
        if !outline.is_dumped(place, options) {
            continue;
        }
        let found = next_found()?;
        if report.first.is_none() {
            window.move_to(place, report.expected as usize);
        }
        window.push(Some((place, expected)), found);
        let error = found.map(|found| distance(found, expected));
        if error.is_none_or(|error| error > tolerance) {
            report.first.get_or_insert(Difference { index: report.expected, place, expected, found });
            report.differing += u64::from(found.is_some());
        }
        if let Some(error) = error {
            verdicts.note(place.frame, error > tolerance);
            report.largest_error = report.largest_error.max(error);
            report.found += 1;
        }
        report.expected += 1;
    }
    ensure!(report.expected > 0, usage(format!("the stage {} has nothing in that --field", stage.name)));
    while report.found < report.expected + MOST_SURPLUS
        && let Some(found) = next_found()?
    {
        report.found += 1;
        report.surplus_is_zero &= found == Complex64::ZERO;
        window.push(None, Some(found));
    }

    report.modes = verdicts.by_mode();
    report.frame = report.first.and_then(|first| outline.frames.get(first.place.frame)).map(ToString::to_string);
    report.cause = causes::explain(&Set { directory, outline: &outline }, stage, &window, &report, options);
    Ok(report)
}

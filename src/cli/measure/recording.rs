//! Reads one recording through, and hands on each frame as it passes.

use std::io::{IsTerminal, stdout};
use std::path::Path;

use anyhow::{Context, Result};
use num_complex::Complex32;

use super::{Args, capture::Capture, printer::Printer, watchdog::Watchdog};
use crate::api::analysis::{Outcome, Request};
use crate::files::{self, SampleReader};
use crate::message::note;

pub(super) fn analyse(
    args: &Args,
    request: &Request,
    path: &Path,
    name: &str,
    printer: &mut Printer,
    mut capture: Option<&mut Capture>,
) -> Result<Outcome> {
    let mut reader = SampleReader::open_channels(path, args.format, args.channels)?;
    let channels = reader.channels() as u64;
    if let Some((given, stated)) = args.sample_rate.zip(reader.sample_rate()).filter(|rates| rates.0 != rates.1) {
        note(format_args!("warning: {name} states {stated} Hz; using --sample-rate {given}"));
    }
    let started = request.start_channels(reader.sample_rate(), reader.description(), reader.channels());
    // What a file says of itself can be to blame for any error.
    let has_spoken = reader.sample_rate().is_some() || reader.description().is_some();
    let mut analysis = if has_spoken { started.context(name.to_owned()) } else { started }?;

    let is_pipe = (files::is_standard_stream(path) || !path.is_file()) && reader.sample_count().is_none();
    let may_be_endless = is_pipe && args.samples.is_none();
    let is_listening = (args.decode_only || args.pcap.is_some()) && args.max_idle.is_none();
    let mut watchdog = (may_be_endless && !is_listening).then(|| Watchdog::new(args.max_idle));
    let (mut taken, limit) = (0, args.samples.unwrap_or(u64::MAX));
    let progress = files::progress(reader.sample_count().map(|count| count.min(limit)), "samples");
    let (mut block, mut has_more) = (Vec::new(), true);
    while has_more && taken < limit {
        // What comes down a pipe is passed on at once.
        let (least, left) =
            (if is_pipe { 1 } else { analysis.best_block() as u64 }, (limit - taken).saturating_mul(channels));
        let read = gather(&mut reader, least.min(left), &mut block);
        let block = &block[..(block.len() as u64).min(left) as usize];
        taken += block.len() as u64 / channels;
        let frames = analysis.push(block).context(name.to_owned())?;
        if let (Some(capture), Some(receiver)) = (&mut capture, analysis.receiver()) {
            capture.add(receiver, &frames, is_pipe)?;
        }
        if !frames.is_empty() {
            // A file is read on for its verdict though nobody listens any more. A pipe might never give one.
            let mut print = || printer.frames(&frames, may_be_endless);
            if stdout().is_terminal() { progress.suspend(print) } else { print() }?;
        }
        // The frames before a fault in the file have been reported.
        has_more = read?;
        if let Some(watchdog) = watchdog.as_mut().filter(|_| has_more) {
            watchdog.watch(name, block, &frames)?;
        }
        progress.set_position(taken);
    }
    drop(progress);

    let outcome = analysis.finish();
    if let Some(capture) = capture {
        capture.add(&outcome.receiver, &outcome.frames, false)?;
        capture.pass(outcome.summary.samples as f64 / outcome.summary.sample_rate_hz);
    }
    printer.frames(&outcome.frames, false)?;
    Ok(outcome)
}

/// Sets `block` to at `least` so many of the next samples. If there are fewer, it returns false.
fn gather(reader: &mut SampleReader, least: u64, block: &mut Vec<Complex32>) -> Result<bool> {
    block.clear();
    block.reserve(least as usize);
    while (block.len() as u64) < least {
        let Some(samples) = reader.read_block()? else { return Ok(false) };
        block.extend_from_slice(samples);
    }
    Ok(true)
}

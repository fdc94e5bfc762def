//! Prints the results as they come, so that none is kept.

use anyhow::Result;
use ofdmtx_measure::Frame;
use serde_json::json;

use super::Args;
use crate::api::analysis::Outcome;
use crate::files;

/// The layout of `--json`. It changes only when a field is removed or changes its meaning.
const JSON_VERSION: u32 = 1;

pub(super) struct Printer {
    json: bool,
    detail: bool,
    /// Whether there are several recordings. Each report then has its name, and in JSON they make an array.
    are_several: bool,
    /// Whether standard output is in other use.
    is_quiet: bool,
    reports: u64,
    /// What opens the present report, until that is printed.
    opening: Option<String>,
}

impl Printer {
    pub fn new(args: &Args, recordings: usize, is_quiet: bool) -> Self {
        Self { json: args.json, detail: args.detail, are_several: recordings > 1, is_quiet, reports: 0, opening: None }
    }

    /// Starts the report on the recording `name`.
    pub fn begin(&mut self, name: &str) {
        let is_first = self.reports == 0;
        self.reports += 1;
        self.opening = Some(match (self.json, self.are_several) {
            (true, true) => {
                let before = if is_first { "[" } else { "," };
                format!("{before}{{\n\"version\": {JSON_VERSION},\n\"file\": {},\n\"frames\": [", json!(name))
            }
            (true, false) => format!("{{\n\"version\": {JSON_VERSION},\n\"frames\": ["),
            (false, true) => format!("{}==> {} <==\n", if is_first { "" } else { "\n" }, name.escape_debug()),
            (false, false) => String::new(),
        });
    }

    /// Prints the next frames. A closed pipe is an error only if a listener `is_needed`.
    pub fn frames(&mut self, frames: &[Frame], is_needed: bool) -> Result<()> {
        let mut text = String::new();
        for frame in frames {
            text += &match (self.json, self.opening.take()) {
                (true, opening) => {
                    format!("{}\n  {}", opening.as_deref().unwrap_or(","), serde_json::to_string(frame)?)
                }
                (false, Some(opening)) => format!("{opening}{}\n{frame}\n", Frame::HEADING),
                (false, None) => format!("{frame}\n"),
            };
        }
        if is_needed && !self.is_quiet { files::write_file("-", text) } else { self.print(text) }
    }

    /// Ends the report. The tables leave out one that has no frame.
    pub fn summarise(&mut self, outcome: &Outcome) -> Result<()> {
        let (opening, summary) = (self.opening.take(), &outcome.summary);
        match opening {
            _ if self.json => {
                let receiver = json!(outcome.is_recognised.then(|| outcome.receiver.to_string()));
                let (opening, summary) = (opening.unwrap_or_default(), serde_json::to_string_pretty(summary)?);
                self.print(format!("{opening}\n],\n\"receiver\": {receiver},\n\"summary\": {summary}\n}}\n"))
            }
            Some(opening) => self.print(opening),
            None if self.detail => self.print(format!("\n{summary:#}\n")),
            None => self.print(format!("\n{summary}\n")),
        }
    }

    /// Ends a report in JSON with the error in place of a summary, unless it is the only one and has not begun.
    pub fn abandon(&mut self, error: &anyhow::Error) {
        let opening = self.opening.take();
        if self.json && (self.are_several || opening.is_none()) {
            let (opening, error) = (opening.unwrap_or_default(), json!(format!("{error:#}")));
            // If this fails too, the first error is the one to report.
            let _ = self.print(format!("{opening}\n],\n\"error\": {error}\n}}\n"));
        }
    }

    /// Ends the last report.
    pub fn close(&self) -> Result<()> {
        if self.json && self.are_several { self.print("]\n".to_owned()) } else { Ok(()) }
    }

    fn print(&self, text: String) -> Result<()> {
        if self.is_quiet || text.is_empty() { Ok(()) } else { files::print(text) }
    }
}

//! Lays frames out in a sample file.

use anyhow::Result;
use indicatif::ProgressBar;
use num_complex::Complex64;

use crate::api::Frame;
use crate::files::{self, Annotation, OutputFile, SampleWriter};
use crate::model::Sample;

/// The output: frames, with silence between them.
pub(super) struct Waveform {
    writer: SampleWriter,
    gap: usize,
    frames: u64,
    total: Option<u64>,
    progress: ProgressBar,
}

impl Waveform {
    /// Starts a waveform of `total` frames, if that is known.
    pub fn new(writer: SampleWriter, gap: usize, total: Option<u64>) -> Self {
        Self { writer, gap, frames: 0, total, progress: ProgressBar::hidden() }
    }

    /// Shows a bar from now on, unless the samples themselves go to the terminal.
    pub fn show_progress(&mut self) {
        if !self.writer.is_terminal() {
            self.progress = files::progress(self.total, "frames");
        }
    }

    /// The numbers of frames and of samples so far.
    pub fn size(&self) -> (u64, u64) {
        (self.frames, self.writer.position())
    }

    /// Ends the waveform, and hands over its files to be committed.
    pub fn finish(self) -> Result<Vec<OutputFile>> {
        self.writer.finish()
    }

    /// Appends frames with their samples.
    pub fn extend<'a>(&mut self, frames: impl IntoIterator<Item = (&'a Frame, &'a [Sample])>) -> Result<()> {
        let mut position = self.writer.position();
        let mut parts = Vec::new();
        for (frame, samples) in frames {
            let gap = self.announce(frame, position, samples.len())?;
            position += (gap + samples.len()) as u64;
            parts.push((gap, samples));
        }
        self.writer
            .write_parts(parts.into_iter().flat_map(|(gap, samples)| SampleWriter::silence(gap).chain([samples])))?;
        self.progress.set_position(self.frames);
        Ok(())
    }

    pub fn push_float(&mut self, frame: &Frame, samples: &[Complex64]) -> Result<()> {
        let gap = self.announce(frame, self.writer.position(), samples.len())?;
        self.writer.write_silence(gap)?;
        self.progress.set_position(self.frames);
        self.writer.write_float(samples)
    }

    /// Counts and labels the frame that comes next after `position`, and returns the silence before it.
    fn announce(&mut self, frame: &Frame, position: u64, length: usize) -> Result<usize> {
        let gap = if self.frames == 0 { 0 } else { self.gap };
        self.frames += 1;
        self.writer.annotate_with(position + gap as u64, length as u64, || Annotation::of(frame))?;
        Ok(gap)
    }
}

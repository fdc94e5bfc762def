//! The sample file, and a count of the samples that are too large for it.

use anyhow::Result;
use num_complex::Complex64;

use crate::files::{SampleFormat, SampleWriter};
use crate::model::dac::Level;

pub(super) struct Output {
    pub writer: SampleWriter,
    /// Whether the format has whole numbers, and so ends at full scale.
    clips: bool,
    pub clipped: u64,
    /// The largest rail that was clipped.
    peak: f64,
}

impl Output {
    pub fn new(writer: SampleWriter, format: SampleFormat) -> Self {
        let clips = !matches!(format, SampleFormat::Cf32 | SampleFormat::Npy | SampleFormat::Csv);
        Self { writer, clips, clipped: 0, peak: 0.0 }
    }

    /// Appends samples whose full scale is 1.
    pub fn write_float(&mut self, samples: &[Complex64]) -> Result<()> {
        if self.clips {
            let largest_rails = samples.iter().map(|sample| sample.re.abs().max(sample.im.abs()));
            for rail in largest_rails.filter(|&rail| rail > 1.0) {
                (self.clipped, self.peak) = (self.clipped + 1, self.peak.max(rail));
            }
        }
        self.writer.write_float(samples)
    }

    /// Appends zeros up to the sample `end`.
    pub fn pad_to(&mut self, end: u64) -> Result<()> {
        self.writer.write_silence((end - self.writer.position()) as usize)
    }

    /// A line on the clipping, if there was any at this power `level`.
    pub fn warning(&self, level: Level) -> Option<String> {
        (self.clipped > 0).then(|| {
            // Two levels halve the amplitude.
            let needed = level.attenuation() as usize + 1 + (2.0 * self.peak.log2()).ceil() as usize;
            let lower = (needed <= Level::ALL.len()).then(|| format!(", and --level {needed} leaves room"));
            let (clipped, all) = (self.clipped, self.writer.position());
            format!("{clipped} of {all} samples were clipped; --format cf32 holds any{}", lower.unwrap_or_default())
        })
    }
}

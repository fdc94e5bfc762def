//! The formats of sample files, and how one is chosen.

use std::fmt;
use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;

use crate::files::{extension, is_standard_stream};
use crate::message::usage;

/// A format of sample file. Its name is also its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum SampleFormat {
    /// 16-bit little-endian I then Q, left-justified
    #[value(aliases = ["cs16", "sc16"])]
    Ci16,
    /// 32-bit floating-point I then Q, full scale 1.0 (GNU Radio)
    #[value(aliases = ["fc32", "cfile"])]
    Cf32,
    /// Signed 8-bit I then Q (HackRF)
    #[value(aliases = ["ci8", "sc8"])]
    Cs8,
    /// Unsigned 8-bit I then Q, with zero at 127.5 (RTL-SDR)
    Cu8,
    /// 16-bit little-endian I then Q, from -2048 to 2047 (bladeRF)
    Sc16q11,
    /// Text, with columns i and q, full scale 1.0
    #[value(alias = "tsv")]
    Csv,
    /// Text for $readmemh: one 32-bit word a sample, Q in the upper half
    Mem,
    /// A NumPy array
    Npy,
    /// WAV, with I as the left channel and Q as the right
    Wav,
    /// NAME.sigmf-data and NAME.sigmf-meta; an archive NAME.sigmf is also read
    #[value(name = "sigmf-data", aliases = ["sigmf", "sigmf-meta"])]
    Sigmf,
}

impl SampleFormat {
    /// The format that was asked for, or else the one that the path's extension names.
    pub fn choose(asked: Option<Self>, path: &Path) -> Result<Self> {
        asked.or_else(|| Self::from_str(&extension(path), true).ok()).ok_or_else(|| unknown::<Self>(path))
    }

    /// Whether a file of this format shows how many channels it has. A raw one does not.
    pub(crate) fn states_channels(self) -> bool {
        matches!(self, Self::Csv | Self::Mem | Self::Npy | Self::Wav | Self::Sigmf)
    }
}

/// The formats that a program can match on in full. [`SampleFormat`] has them all, and gains any new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// 16-bit little-endian I then Q, left-justified
    #[value(aliases = ["cs16", "sc16"])]
    Ci16,
    /// 32-bit floating-point I then Q, full scale 1.0 (GNU Radio)
    #[value(aliases = ["fc32", "cfile"])]
    Cf32,
    /// Signed 8-bit I then Q (HackRF)
    #[value(aliases = ["ci8", "sc8"])]
    Cs8,
    /// 16-bit little-endian I then Q, from -2048 to 2047 (bladeRF)
    Sc16q11,
    /// Text, with columns i and q, full scale 1.0
    #[value(alias = "tsv")]
    Csv,
    /// Text for $readmemh: one 32-bit word a sample, Q in the upper half
    Mem,
    /// NAME.sigmf-data and NAME.sigmf-meta
    #[value(name = "sigmf-data", aliases = ["sigmf", "sigmf-meta"])]
    Sigmf,
}

impl Format {
    /// The format that was asked for, or else the one that the path's extension names.
    pub fn choose(asked: Option<Self>, path: &Path) -> Result<Self> {
        // NAME.sigmf is a tar archive, not a pair of files.
        let extension = Some(extension(path)).filter(|extension| extension != "sigmf");
        let named = extension.and_then(|extension| Self::from_str(&extension, true).ok());
        asked.or(named).ok_or_else(|| unknown::<Self>(path))
    }
}

impl From<Format> for SampleFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Ci16 => Self::Ci16,
            Format::Cf32 => Self::Cf32,
            Format::Cs8 => Self::Cs8,
            Format::Sc16q11 => Self::Sc16q11,
            Format::Csv => Self::Csv,
            Format::Mem => Self::Mem,
            Format::Sigmf => Self::Sigmf,
        }
    }
}

/// The error for a path that names none of the formats `F`.
fn unknown<F: ValueEnum + fmt::Display>(path: &Path) -> anyhow::Error {
    let names = F::value_variants().iter().map(F::to_string).collect::<Vec<String>>().join(", ");
    usage(match is_standard_stream(path) {
        true => format!("`-` needs --format: one of {names}"),
        false => {
            let text = if extension(path) == "txt" { " (csv is for any columns of numbers)" } else { "" };
            let path = path.display();
            format!("cannot tell the format of {path} from its extension; use one of {names}, or give --format{text}")
        }
    })
}

impl fmt::Display for SampleFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_possible_value().expect("no format is hidden");
        f.write_str(value.get_name())
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        SampleFormat::from(*self).fmt(f)
    }
}

//! What the user says of a dump.

use anyhow::Result;
use clap::ValueEnum;

use crate::message::usage;
use crate::vectors::Kind;

/// A part of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Field {
    /// The training symbols before the data
    Preamble,
    /// The header: SIGNAL, L-SIG and HT-SIG, or the PHR
    Signal,
    /// The symbols from 1
    Data,
}

/// What a dump is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DumpFormat {
    /// Hex words, as $writememh or $fdisplay("%h") gives them (.mem, .hex)
    Hex,
    /// Columns I and Q, or a column `bit`, with commas or spaces (.csv; other names for complex stages)
    Table,
    /// The characters 0 and 1 (other names for stages of bits)
    Bits,
    /// Binary: eight bits an octet from bit 0, or 16-bit little-endian I then Q (.bin)
    Raw,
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

impl Options {
    /// The tolerance and the gain, for a set of so many frames.
    pub(super) fn check(&self, frames: usize, kind: Kind) -> Result<(f64, f64)> {
        let (tolerance, gain) = (self.tolerance.unwrap_or(0.0), self.gain.unwrap_or(1.0));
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

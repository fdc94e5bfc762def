//! What the analyser refuses.

use num_complex::Complex32;

/// Why a recording cannot be analysed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate is below the standard's own, or far above it.
    #[error("a sample rate of {given} Hz is out of range: {phy} is measured at {} to {} MS/s", (min / 1e6) as f32, (max / 1e6) as f32)]
    SampleRate {
        /// The standard's name.
        phy: &'static str,
        /// The rate asked for, in hertz.
        given: f64,
        /// The lowest rate allowed.
        min: f64,
        /// The highest rate allowed.
        max: f64,
    },
    /// A parameter of the standard is out of range.
    #[error("{name} {given} is not allowed: use {allowed}")]
    Parameter {
        /// What it is.
        name: &'static str,
        /// Its value.
        given: usize,
        /// The values allowed.
        allowed: &'static str,
    },
    /// A sample is NaN or infinite.
    #[error("sample {index} is {value}: samples must be finite numbers")]
    NotFinite {
        /// The sample's place in the recording, from 0.
        index: u64,
        /// Its value.
        value: Complex32,
    },
    /// The signal is said to lie outside the recording.
    #[error("cannot tune to {given} Hz: a recording at this rate reaches {reach} Hz from its centre")]
    Tuning {
        /// The frequency asked for, in hertz.
        given: f64,
        /// Half the sample rate.
        reach: f64,
    },
}

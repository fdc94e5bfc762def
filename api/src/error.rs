//! Tells a mistake in the options from any other failure.

use std::fmt::Display;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct UsageError(String);

/// An error for a mistake in the options. The programs exit with status 2 on one.
pub fn usage(message: impl Display) -> anyhow::Error {
    UsageError(message.to_string()).into()
}

/// Whether [`usage`] made this error.
pub fn is_usage(error: &anyhow::Error) -> bool {
    error.is::<UsageError>()
}

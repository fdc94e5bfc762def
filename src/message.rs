//! Messages for the user.

use std::io::Write;

/// An error for a mistake on the command line: the program exits with status 2.
pub fn usage(message: impl std::fmt::Display) -> anyhow::Error {
    ofdmtx_api::usage(message)
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// A number with its noun, such as "1 frame" or "2 frames".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

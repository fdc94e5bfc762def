//! The bodies of the fuzz targets.
//!
//! Each has `seeds`, which makes valid inputs, and `run`, which says whether an input was accepted. It panics if the
//! product does, or if a property is broken.

mod capture;
pub mod decoder;
pub mod link;
pub mod manifest;
pub mod samples;
pub mod text;

use anyhow::Result;

/// The value, or `None` after checking that the error names the file.
fn accepted<T>(result: Result<T>, name: &str) -> Option<T> {
    result.inspect_err(|error| assert!(format!("{error:#}").contains(name), "{error:#} does not name {name}")).ok()
}

/// A seed: some octets that make a choice, and the contents.
fn seed(choice: &[u8], contents: impl AsRef<[u8]>) -> Vec<u8> {
    [choice, contents.as_ref()].concat()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
}

/// The one of `all` that an octet chooses.
fn pick<T: Copy>(all: &[T], octet: u8) -> T {
    all[usize::from(octet) % all.len()]
}

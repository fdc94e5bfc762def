//! Reads the third-party data that `OFDMTX_OUTSIDE_DATA` names.

use std::path::PathBuf;

pub fn path(name: &str) -> PathBuf {
    let root = std::env::var_os("OFDMTX_OUTSIDE_DATA").expect("OFDMTX_OUTSIDE_DATA must name the outside data");
    PathBuf::from(root).join(name)
}

/// A file's lines, without its comments.
pub fn lines(name: &str) -> Vec<String> {
    let text = std::fs::read_to_string(path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"));
    text.lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect()
}

/// The cells of a CSV file, without its header.
pub fn rows(name: &str) -> Vec<Vec<String>> {
    lines(name)[1..].iter().map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

pub fn octets(hex: &str) -> Vec<u8> {
    let digits: Vec<u8> = hex.chars().filter_map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect()
}

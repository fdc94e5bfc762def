//! The fuzz targets, on their seeds. `scripts/fuzz` runs the same code under libFuzzer.

use ofdmtx_kit::fuzz::{decoder, link, manifest, samples, text};

/// A seed that is refused would leave the fuzzer at the reader's first check.
fn accepts_its_seeds(seeds: fn() -> Vec<Vec<u8>>, run: fn(&[u8]) -> bool) {
    let seeds = seeds();
    assert!(!seeds.is_empty());
    for (number, seed) in seeds.iter().enumerate() {
        assert!(run(seed), "seed {number}: {}", seed.escape_ascii());
        run(&seed[..seed.len() / 2]);
    }
}

#[test]
fn text() {
    accepts_its_seeds(text::seeds, text::run);
}

#[test]
fn samples() {
    accepts_its_seeds(samples::seeds, samples::run);
}

#[test]
fn manifest() {
    accepts_its_seeds(manifest::seeds, manifest::run);
}

#[test]
fn link() {
    accepts_its_seeds(link::seeds, link::run);
}

#[test]
fn decoder() {
    accepts_its_seeds(decoder::seeds, decoder::run);
}

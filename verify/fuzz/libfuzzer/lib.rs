//! What the entry points share.

pub use ofdmtx_kit::fuzz::*;

/// Writes a target's seeds into the folder that `OFDMTX_FUZZ_CORPUS` names, before libFuzzer reads that.
pub fn sow(seeds: fn() -> Vec<Vec<u8>>) {
    // Making them also builds what a target keeps between runs, which must not count against an input's time.
    let seeds = seeds();
    if let Some(corpus) = std::env::var_os("OFDMTX_FUZZ_CORPUS") {
        for (number, seed) in seeds.into_iter().enumerate() {
            std::fs::write(std::path::Path::new(&corpus).join(format!("seed-{number}")), seed).unwrap();
        }
    }
}

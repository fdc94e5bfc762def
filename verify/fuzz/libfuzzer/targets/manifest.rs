#![no_main]

use ofdmtx_libfuzzer::{manifest, sow};

libfuzzer_sys::fuzz_target!(init: sow(manifest::seeds), |data: &[u8]| {
    manifest::run(data);
});

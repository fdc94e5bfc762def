#![no_main]

use ofdmtx_libfuzzer::{samples, sow};

libfuzzer_sys::fuzz_target!(init: sow(samples::seeds), |data: &[u8]| {
    samples::run(data);
});

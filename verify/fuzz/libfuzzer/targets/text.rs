#![no_main]

use ofdmtx_libfuzzer::{sow, text};

libfuzzer_sys::fuzz_target!(init: sow(text::seeds), |data: &[u8]| {
    text::run(data);
});

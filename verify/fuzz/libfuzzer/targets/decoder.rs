#![no_main]

use ofdmtx_libfuzzer::{decoder, sow};

libfuzzer_sys::fuzz_target!(init: sow(decoder::seeds), |data: &[u8]| {
    decoder::run(data);
});

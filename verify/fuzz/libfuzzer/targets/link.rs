#![no_main]

use ofdmtx_libfuzzer::{link, sow};

libfuzzer_sys::fuzz_target!(init: sow(link::seeds), |data: &[u8]| {
    link::run(data);
});

//! The emitted sizer against the model, at every length. That is 200 million clocks, so it has a bench of its own.

use ofdmtx::model::phy::dot11n::*;
use ofdmtx::rtl::{phy::dot11n::Sizer, verilog::emit};
use ofdmtx::sim::tools::Tool;
use ofdmtx_kit::common::ok;
use std::{fs, process::Command};

/// A format, STBC and a length. STBC is for the encoder alone, which takes any length, and has no guard interval.
fn jobs(bandwidth: Bandwidth) -> impl Iterator<Item = (Format, bool, usize)> {
    let formats = Format::all().filter(|format| format.ht().is_none() || format.ldpc() || format.short_gi());
    formats.flat_map(move |format| {
        let most = if format.ldpc() { MAX_LENGTH } else { format.max_length(bandwidth) };
        (1..=most).map(move |length| (format, format.ldpc() && !format.short_gi(), length))
    })
}

fn sweep(bandwidth: Bandwidth) {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, contents: &[u8]| fs::write(folder.path().join(name), contents).unwrap();
    let words = jobs(bandwidth).flat_map(|(format, stbc, length)| {
        let mode = match format {
            Format::Legacy(rate) => rate.index(),
            Format::Ht(ht) => 8 + ht.mcs.index(),
        };
        [length, mode, format.ldpc().into(), format.short_gi().into(), stbc.into()]
    });
    write("jobs.bin", &words.flat_map(|word| (word as u16).to_ne_bytes()).collect::<Vec<_>>());
    write("sizer.v", ok(emit(&Sizer::new(bandwidth), "sizer")).text.as_bytes());
    write("sweep.cpp", include_bytes!("sweep.cpp"));
    let options = "--cc --exe --build -O3 -MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O0 sizer.v sweep.cpp";
    ok(ok(Tool::Verilator.find()).run(folder.path(), options.split(' ')));
    assert!(Command::new(folder.path().join("obj_dir/Vsizer")).current_dir(folder.path()).status().unwrap().success());

    let results = fs::read(folder.path().join("sizes.bin")).unwrap();
    assert_eq!(results.len(), 16 * jobs(bandwidth).count());
    for ((format, stbc, length), words) in jobs(bandwidth).zip(results.chunks(16)) {
        let actual: [usize; 8] = std::array::from_fn(|n| u16::from_ne_bytes([words[2 * n], words[2 * n + 1]]).into());
        let mut symbols = (8 * length + 22).div_ceil(format.data_bits(bandwidth));
        if let Some(ht) = format.ht().filter(|ht| ht.ldpc) {
            let s = LdpcSizes::new(bandwidth, ht.mcs, length, stbc);
            let (n, shortened) = (s.codewords, s.shortened / s.codewords);
            let expected = [
                s.code.index(),
                s.code.information_bits() - shortened,
                s.shortened % n,
                s.code.length() - shortened - s.punctured / n + s.repeated / n,
                (s.punctured + s.repeated) % n,
                (s.punctured > 0).into(),
            ];
            assert_eq!(actual[2..], expected, "{format}, {length} octets: {s:?}");
            // The proof of the summer's RAM rests on this. An uneven codeword may send one bit fewer.
            assert!(actual[5] > actual[3] + 1, "{format}, {length} octets: a codeword sends no parity");
            symbols = s.symbols;
        }
        assert_eq!(actual[0], symbols, "{format}, {length} octets");
        if !stbc && length <= format.max_length(bandwidth) {
            assert_eq!(actual[1], signal::duration(symbols, format.short_gi()), "{format}, {length} octets");
        }
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_length_at_20_mhz() {
    sweep(Bandwidth::Mhz20);
}

#[test]
#[ignore = "needs Verilator"]
fn every_length_at_40_mhz() {
    sweep(Bandwidth::Mhz40);
}

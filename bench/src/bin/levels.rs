//! Times the models of 802.11a on one thread, by instruction set, width and length. An item is one symbol, SIGNAL
//! included.
//!
//! It is a program like the other benchmarks, so that one build serves them all.

use divan::{Bencher, Divan, black_box, counter::ItemsCount};
use ofdmtx_bench::frames;
use ofdmtx_model::fast::Level;
use ofdmtx_model::phy::dot11a::{Config, Frame, Transmitter, fast::FastTransmitter};
use ofdmtx_model::{Sample, Width};

fn main() {
    Divan::default().min_time(std::time::Duration::from_millis(300)).run_benches();
}

fn symbols(frames: &[Frame]) -> ItemsCount {
    ItemsCount::new(frames.iter().map(|frame| 1 + frame.symbols()).sum::<usize>())
}

fn fast(bencher: Bencher, mut transmitter: FastTransmitter, frames: &[Frame]) {
    let window = transmitter.config().window;
    let buffer = |frame: &Frame| vec![Sample::default(); frame.sample_count(window)];
    let mut buffers: Vec<_> = frames.iter().map(buffer).collect();
    bencher.counter(symbols(frames)).bench_local(|| {
        for (frame, buffer) in frames.iter().zip(&mut buffers) {
            transmitter.write(black_box(frame), black_box(buffer));
        }
    });
}

#[divan::bench(args = [6, 54], sample_count = 10)]
fn plain_model(bencher: Bencher, mbps: u32) {
    let (transmitter, frames) = (Transmitter::new(Config::default()), frames(mbps, [1500]));
    bencher.counter(symbols(&frames)).bench_local(|| transmitter.samples(black_box(&frames[0])));
}

#[divan::bench(args = Level::available(), consts = [6, 54])]
fn level<const MBPS: u32>(bencher: Bencher, level: Level) {
    fast(bencher, FastTransmitter::with_level(Config::default(), level), &frames(MBPS, [1500]));
}

#[divan::bench(args = [6, 54])]
fn sixteen_bits(bencher: Bencher, mbps: u32) {
    let config = Config { width: Width::new(16).expect("a valid width"), ..Config::default() };
    fast(bencher, FastTransmitter::new(config), &frames(mbps, [1500]));
}

/// Two lengths take turns, so that no frame can reuse the SIGNAL symbol of the one before.
#[divan::bench(args = [14, 100, 1500], consts = [6, 54])]
fn changing_length<const MBPS: u32>(bencher: Bencher, length: usize) {
    fast(bencher, FastTransmitter::new(Config::default()), &frames(MBPS, [length, length + 1]));
}

//! Prints the seconds that one frame of 1500 octets takes from Rust. frame.py holds Python to that.
//!
//! The arguments are options, such as `phy=802.11n mcs=7 format=ci16`. Unlike Python's, this loop has them checked already.

use std::hint::black_box;
use std::time::{Duration, Instant};

use ofdmtx::api::{Options, Registry, to_floats};

const ROUND: Duration = Duration::from_millis(20);

fn main() -> anyhow::Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let mut options: Options = arguments.iter().skip(1).filter_map(|argument| argument.split_once('=')).collect();
    let gives_integers = options.remove("format") == Some("ci16".into());
    let (core, frame) = Registry::default().split(&options);
    let mode = Registry::default().core(&core)?.mode(&frame)?;
    let payload: Vec<u8> = (0..=u8::MAX).cycle().take(1500).collect();
    let round = || {
        let (start, mut frames) = (Instant::now(), 0);
        while frames == 0 || start.elapsed() < ROUND {
            frames += 1;
            let samples = black_box(mode.frame(black_box(&payload[..]))?.samples());
            if !gives_integers {
                black_box(to_floats(&samples));
            }
        }
        anyhow::Ok(start.elapsed() / frames)
    };
    // The first round builds the model's tables.
    println!("{}", round()?.min(round()?).as_secs_f64());
    Ok(())
}

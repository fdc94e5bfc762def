//! Known answers from another encoder, and a commercial access point's packets. Neither is part of the project.

use num_complex::Complex64;
use ofdmtx::model::phy::dot11n::{preamble::Preamble, *};
use ofdmtx::model::sample::to_float;
use ofdmtx::sim::stages::dot11n::{Job, encode, encoder};
use ofdmtx::sim::{Backend, Scenario, Stall};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::data::{octets, path, rows};
use std::f64::consts::TAU;

fn bits(digits: &str) -> Vec<bool> {
    digits.chars().map(|digit| digit == '1').collect()
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA and Icarus Verilog"]
fn outside_data_ldpc_answers_are_the_models_and_the_emitted_encoders() {
    let rows = rows("vectors/outside/802.11n-ldpc/cases.csv");
    assert_eq!(rows.len(), 22);
    for bandwidth in Bandwidth::ALL {
        let (mut jobs, mut answers) = (Vec::new(), Vec::new());
        for row in rows.iter().filter(|row| row[0] == bandwidth.mhz().to_string()) {
            let number = |n: usize| row[n].parse::<u32>().unwrap();
            let job = Job {
                mcs: ok(Mcs::new(number(1))),
                stbc: false,
                seed: ok(Seed::new(number(2))),
                psdu: octets(&row[10]),
            };
            let s = job.sizes(bandwidth);
            let sizes = [s.codewords, s.code.length(), s.shortened, s.punctured, s.repeated, s.symbols];
            assert_eq!(sizes, [3, 4, 5, 6, 7, 8].map(|n| number(n) as usize));
            assert!(super::ldpc::model(bandwidth, &job) == bits(&row[11]), "{:?}", &row[..10]);
            jobs.push(job);
            answers.push(bits(&row[11]));
        }
        let encoder = ok(encoder(bandwidth, Backend::Icarus));
        assert!(ok(encode(&encoder, &jobs, Scenario::new().stall_all(Stall::Light))) == answers);
    }
}

/// The 64 bins of the samples from `start` on.
fn spectrum(samples: &[Complex64], start: usize) -> Vec<Complex64> {
    let term = |k: usize, n: usize| samples[start + n] * Complex64::cis(-TAU * (k * n) as f64 / 64.0);
    (0..64).map(|k| (0..64).map(|n| term(k, n)).sum()).collect()
}

/// Equalises each recorded symbol by the ratio of the recorded to our own training symbol, and requires every
/// subcarrier to be nearer to ours than half the constellation's step.
#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_recordings_have_our_point_on_every_subcarrier() {
    let rows: Vec<_> =
        rows("vectors/outside/802.11-recordings/packets.csv").into_iter().filter(|row| row[1].is_empty()).collect();
    assert_eq!(rows.len(), 9);
    for row in rows {
        let (config, number) = (Config::default(), |n: usize| row[n].parse::<u32>().unwrap());
        let ht = Ht { short_gi: number(3) == 1, ..Ht::new(ok(Mcs::new(number(2)))) };
        let frame = ok(Frame::new(config.bandwidth, ht, ok(Seed::new(number(4))), octets(&row[7])));
        let trace = Transmitter::new(config).trace(&frame);
        assert_eq!([&trace.signal.bits, &trace.ht_signal.bits], [&bits(&row[5]), &bits(&row[6])], "{}", row[0]);
        let ours: Vec<_> = trace.samples.iter().copied().map(to_float).collect();

        let rail = |pair: &[u8]| f64::from(i16::from_le_bytes([pair[0], pair[1]]));
        let file = ok(std::fs::read(path("vectors/outside/802.11-recordings").join(&row[0])));
        let theirs: Vec<_> = file.chunks(4).map(|word| Complex64::new(rail(word), rail(&word[2..]))).collect();
        let drift = (180..250).map(|n| theirs[n + 64] * theirs[n].conj()).sum::<Complex64>().arg() / 64.0;
        let theirs: Vec<_> = theirs.iter().enumerate().map(|(n, x)| x * Complex64::cis(-drift * n as f64)).collect();

        let unit = spectrum(&Preamble::float(config.bandwidth).long, 0)[1].norm();
        let data = (0..frame.symbols()).map(|n| frame.data_start() + (n + 1) * frame.symbol_length() - 64);
        let step = ht.mcs.modulation().normalisation() * symbol::Kind::Ht.tone_scale(config.bandwidth);
        let headers = [(336, 192, 1.0), (416, 192, 1.0), (496, 192, 1.0), (576, 656, 1.0)];
        let symbols = headers.into_iter().chain(data.map(|start| (start, 656, step)));
        for (start, training, half_step) in symbols {
            // Three samples early is inside every prefix.
            let [x, y, our_training, their_training] =
                [(&ours, start), (&theirs, start), (&ours, training), (&theirs, training)]
                    .map(|(s, n)| spectrum(s, n - 3));
            let used = || (0..64).filter(|&k| our_training[k].norm() > unit / 2.0);
            let equalised = |k: usize| y[k] * our_training[k] / their_training[k];
            let phase = Complex64::cis(used().map(|k| x[k] * equalised(k).conj()).sum::<Complex64>().arg());
            let worst = used().map(|k| (equalised(k) * phase - x[k]).norm() / unit).fold(0.0, f64::max);
            assert!(worst < half_step, "{}, sample {start}: {worst:.3} against {half_step:.3}", row[0]);
        }
    }
}

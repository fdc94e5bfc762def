//! The LDPC stage, and the encoder that is emitted alone.

use super::support::*;
use ofdmtx::model::phy::dot11n::{Bandwidth, MAX_LENGTH, Mcs, fields};
use ofdmtx::model::stage::ldpc::Code;
use ofdmtx::sim::stages::dot11n::{Job, codewords, encode, encoder, stage};
use ofdmtx::sim::{Backend, Scenario, Simulation, Stall, compare};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::on_slow_backends;
use ofdmtx_kit::rig::random;
use rand::Rng;

fn job(mcs: usize, length: usize, stbc: bool) -> Job {
    let (seed, psdu) = payload(length);
    Job { mcs: Mcs::ALL[mcs], stbc, seed, psdu }
}

pub fn model(bandwidth: Bandwidth, job: &Job) -> Vec<bool> {
    let sizes = job.sizes(bandwidth);
    sizes.select(&sizes.encode(&fields::SCRAMBLER.scramble(job.seed.value(), &fields::payload_bits(&job.psdu))))
}

#[track_caller]
fn run_exact(encoder: &Simulation, bandwidth: Bandwidth, jobs: &[Job], scenario: Scenario) {
    let frames = ok(encode(encoder, jobs, scenario));
    for (job, frame) in std::iter::zip(jobs, &frames) {
        let name = format!("{:?}, {} octets, {:?}", job.mcs, job.psdu.len(), job.sizes(bandwidth));
        ok(compare(&name, 27, &model(bandwidth, job), frame));
    }
    assert_eq!(frames.len(), jobs.len());
}

on_slow_backends!(random_codewords_of_all_12_codes_satisfy_their_checks);

fn random_codewords_of_all_12_codes_satisfy_their_checks(backend: Backend) {
    let stage = ok(stage(backend));
    for code in Code::all() {
        let information: Vec<_> = random(code.index() as u64).random_iter().take(2 * code.information_bits()).collect();
        let bits = ok(codewords(&stage, code, &information, Scenario::new().stall_all(Stall::Light)));
        assert_eq!(bits.len(), 2 * code.length());
        for (codeword, data) in std::iter::zip(bits.chunks(code.length()), information.chunks(code.information_bits()))
        {
            assert!(codeword.starts_with(data) && code.is_codeword(codeword), "{code:?}");
        }
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_way_of_sending_codewords_is_exact_under_stalls() {
    for bandwidth in Bandwidth::ALL {
        let encoder = ok(encoder(bandwidth, Backend::Verilator.no_init()));
        for (stbc, stall) in [(false, Stall::Light), (true, Stall::Light), (true, Stall::None)] {
            let jobs: Vec<_> = ldpc_cases(bandwidth, stbc).into_iter().map(|(mcs, n)| job(mcs, n, stbc)).collect();
            run_exact(&encoder, bandwidth, &jobs, Scenario::new().stall_all(stall));
        }
        run_exact(&encoder, bandwidth, &[job(3, MAX_LENGTH, true), job(7, 1, false)], Scenario::new());
    }
}

#[test]
fn the_cases_include_every_code_tie_and_wrap() {
    for (bandwidth, ties, wraps) in [(Bandwidth::Mhz20, 6, false), (Bandwidth::Mhz40, 0, true)] {
        let sizes: Vec<_> =
            ldpc_cases(bandwidth, false).iter().map(|&(mcs, n)| job(mcs, n, false).sizes(bandwidth)).collect();
        assert!(Code::all().all(|code| sizes.iter().any(|sizes| sizes.code == code)));
        assert_eq!(sizes.iter().filter(|sizes| sizes.tie).count(), ties);
        assert_eq!(sizes.iter().any(|sizes| sizes.repeated > sizes.available / 2), wraps);
    }
}

#[test]
fn bad_commands_are_refused_and_their_octets_dropped() {
    let bandwidth = Bandwidth::Mhz20;
    let bad = [0x5d00_0000_u32, 0x0000_0002, 0x5d08_0001];
    let scenario = Scenario::new().feed("s_axis_cmd", "data", bad).feed("s_axis_psdu", "data", [1, 2, 3]);
    let encoder = ok(encoder(bandwidth, Backend::RustHdl));
    assert_eq!(ok(encoder.run(&scenario)).pulses("error").len(), bad.len());
    run_exact(&encoder, bandwidth, &[job(7, 20, false)], scenario);
}

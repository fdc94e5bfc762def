//! Every core's Verilog against the model: at every length, with a stall or a reset at every cycle, from random
//! contents, and as netlists.
//!
//! Each test runs a seeded sample. With `OFDMTX_SWEEP=full`, which `scripts/sweep` sets, all is run, in many tests of
//! similar size.

mod netlists;

use libtest_mimic::{Arguments, Trial};
use ofdmtx::sim::Backend;
use ofdmtx_kit::cores::{self, Core};
use ofdmtx_kit::rig::Rig;
use ofdmtx_kit::sweeps::{Share, Sweep};
use std::process::ExitCode;

/// A test that needs Verilator, or yosys and Icarus.
fn trial(name: String, test: impl FnOnce() -> Rig + Send + 'static) -> Trial {
    let run = {
        let name = name.clone();
        move || {
            let rig = test();
            assert!(rig.frames.get() > 0, "nothing was run");
            println!("swept {name}: {} frames, {} cycles", rig.frames.get(), rig.cycles.get());
            Ok(())
        }
    };
    Trial::test(name, run).with_ignored_flag(true)
}

fn sweep(core: Core, sweep: Sweep, share: Share) -> Trial {
    trial(format!("{}::{sweep}::{share}", core.name), move || {
        let rig = Rig::new(core.config, Backend::Verilator);
        sweep.run(&core, &rig, share);
        rig
    })
}

fn main() -> ExitCode {
    let full = match std::env::var("OFDMTX_SWEEP").unwrap_or_default().as_str() {
        "" => false,
        "full" => true,
        other => {
            eprintln!("error: OFDMTX_SWEEP is `{other}`; set it to `full`, or leave it unset for a sample");
            return ExitCode::FAILURE;
        }
    };
    // The netlists come first, since they take longest.
    let mut trials = Vec::new();
    for case in netlists::table().into_iter().filter(|case| full || case.in_sample) {
        trials.push(trial(case.name(), move || case.run()));
    }
    for core in cores::all() {
        for (kind, parts) in Sweep::of(&core) {
            match full {
                true => trials.extend((0..parts).map(|part| sweep(core, kind, Share::Part(part, parts)))),
                false => trials.push(sweep(core, kind, Share::Sample)),
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

//! The tests that each mutant meets.

use ofdmtx::api::{self, Core};
use ofdmtx::model::engine::{Build, Frame, Mode};
use ofdmtx::model::phy::dot11a::Seed;
use ofdmtx::rtl::phy::{dot11ac, dot11ax};
use ofdmtx::sim::Stall;
use ofdmtx_kit::rig::{COMMANDS, Rig, SAMPLES};
use ofdmtx_kit::standards::describe;
use ofdmtx_kit::sweeps::{Share, Sweep};
use ofdmtx_kit::{checks, with_every_dot11a_check};

pub type Test = (String, Box<dyn Fn(&Rig)>);

/// More clocks than the sizer takes for any command.
const VERDICT_CLOCKS: u64 = 450;

pub fn is_dot11a(core: &Core) -> bool {
    core.name() == "802.11a"
}

macro_rules! named {
    ($($check:ident),+) => {
        vec![$((stringify!($check).to_owned(), Box::new($check) as Box<dyn Fn(&Rig)>)),+]
    };
}

/// For 802.11a, the tests that CI runs on the whole core in Verilator. Any other core meets bad commands and the samples
/// of its sweeps, and 802.11ac and 802.11ax also short forms of their tests in `sim/tests/engine/cores.rs`.
pub fn tests(core: &Core) -> Vec<Test> {
    let mut tests: Vec<Test> = if is_dot11a(core) {
        use checks::dot11a::*;
        with_every_dot11a_check!(named)
    } else {
        named!(bad_commands_are_refused)
    };
    for (sweep, _) in Sweep::of(core) {
        tests.push((sweep.to_string(), Box::new(move |rig| sweep.run(rig, Share::Sample))));
    }
    if matches!(core.name(), "802.11ac" | "802.11ax") {
        tests.extend(named!(neighbours_of_every_mode_are_refused, long_frames_are_refused, frames_begin_on_time));
    }
    tests
}

/// Two short frames, and between them every bad command that is one bit away from one of `frames`.
fn refuse_neighbours(rig: &Rig, frames: &[api::Frame], stall: Stall) {
    let options = rig.contract().length_bits as u32..rig.core.command_bits();
    let changed = options.flat_map(|bit| frames.iter().map(move |frame| (frame.command() ^ 1 << bit, frame.psdu())));
    let bad: Vec<u64> =
        changed.filter(|&(word, psdu)| rig.core.commanded(word, psdu).is_err()).map(|(word, _)| word).collect();
    rig.refuses(&short_frames(rig), &bad, stall);
}

fn short_frames(rig: &Rig) -> [api::Frame; 2] {
    (describe(&rig.core).short_frames)(&rig.core, 0)
}

fn modes(rig: &Rig) -> Vec<Mode> {
    rig.core.config::<Build>().expect("the core has the symbol engine").modes()
}

fn bad_commands_are_refused(rig: &Rig) {
    refuse_neighbours(rig, &short_frames(rig), Stall::Heavy);
}

fn neighbours_of_every_mode_are_refused(rig: &Rig) {
    let frame = |mode| rig.core.adopt(Frame::new(mode, Seed::default(), vec![0]).unwrap()).unwrap();
    refuse_neighbours(rig, &modes(rig).into_iter().map(frame).collect::<Vec<_>>(), Stall::None);
}

/// The verdict needs no octets, so none is sent.
fn long_frames_are_refused(rig: &Rig) {
    let mut modes = modes(rig);
    modes.retain(|mode| (mode.max_length() + 1) >> rig.contract().length_bits == 0);
    for mode in modes.iter().step_by(modes.len().div_ceil(100)) {
        let command = mode.command(Seed::default(), mode.max_length() + 1);
        let [trace] = rig.play([&rig.base.clone().feed(COMMANDS, "data", [command]).cycles(VERDICT_CLOCKS)]);
        assert_eq!(trace.pulses("error").len(), 1, "{mode}");
    }
}

fn frames_begin_on_time(rig: &Rig) {
    let latency = if rig.core.name() == "802.11ax" { dot11ax::latency } else { dot11ac::latency };
    for frame in short_frames(rig) {
        let expected = latency(frame.inner::<Frame>().unwrap().mode()) as u64;
        let trace = rig.run_at_full_speed(&[frame], 0);
        assert_eq!(trace.stream(SAMPLES).cycles()[0] - trace.stream(COMMANDS).cycles()[0], expected);
    }
}

//! Runs mutants beside the unmutated core, and compares every output on every cycle. The model plays no part.

use crate::checks::is_dot11a;
use crate::mutants::{PROBES, SELECT};
use ofdmtx::model::phy::dot11a::{Dialect, Frame, MAX_LENGTH, Rate, Seed, fields::peak_psdu};
use ofdmtx::sim::{Scenario, Stall, Trace};
use ofdmtx_kit::rig::{COMMANDS, OCTETS, Rig, SAMPLES, random};
use ofdmtx_kit::{modes::Mode, standards::describe};
use rand::{Rng, seq::IndexedRandom};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How long a mutant is watched.
pub const CYCLES: u64 = 50_000_000;
/// The resets after each power-on.
const RESETS: usize = 16;

fn up_to_one_of(random: &mut impl Rng, limits: &[usize]) -> usize {
    let limit = *limits.choose(random).unwrap();
    random.random_range(1..=limit)
}

/// Random octets, or a short pattern as the encoder sees it. A pattern puts many carriers on few points, so that the
/// IFFT's sums come near their limits and the output saturates.
fn psdu(random: &mut impl Rng, seed: Seed, length: usize) -> Vec<u8> {
    let mut pattern = vec![0; *[1, 1, 2, 3, 6, 9, length, length, length].choose(random).unwrap()];
    match random.random_range(0..6) {
        0 => {}
        1 => pattern.fill(0xff),
        _ => random.fill_bytes(&mut pattern),
    }
    let octets = std::iter::zip(peak_psdu(Dialect::Standard, seed, length), pattern.iter().cycle());
    octets.map(|(sequence, octet)| sequence ^ octet).collect()
}

/// A command, its octets, and about how many cycles they take.
type Request = (u64, Vec<u8>, u64);

/// Any 802.11a frame, or one whose command has one bit wrong or a field of zero.
fn dot11a_request(random: &mut impl Rng) -> Request {
    let (rate, seed) = (*Rate::ALL.choose(random).unwrap(), Seed::new(random.random_range(1..=127)).unwrap());
    let length = up_to_one_of(random, &[4, 40, 40, 400, 400, MAX_LENGTH]);
    let frame = Frame::new(rate, seed, psdu(random, seed, length)).unwrap();
    let command = match random.random_range(0..20) {
        0..3 => frame.command() ^ 1 << random.random_range(0..32),
        3 => frame.command() & [0xffff_0000, 0x80ff_ffff].choose(random).unwrap(),
        _ => frame.command(),
    };
    let mut octets = frame.psdu().to_vec();
    octets.resize(command as usize & 0xffff, random.random());
    (command.into(), octets, 40 * frame.symbols() as u64 + 200)
}

/// Any frame of another core's sweep, or one whose command has one bit wrong above its length.
fn swept_request(rig: &Rig, modes: &[Mode], random: &mut impl Rng) -> Request {
    let mode = modes.choose(random).unwrap();
    let frame = mode.frame(*mode.lengths.choose(random).unwrap(), random.random());
    let options = rig.contract().length_bits as u32..rig.core.command_bits();
    let wrong = u64::from(random.random_ratio(1, 5)) << random.random_range(options);
    (frame.command() ^ wrong, frame.psdu().to_vec(), frame.sample_count() as u64 / 2)
}

/// Such requests under any stalls, until a reset.
fn scenario(rig: &Rig, modes: &[Mode], random: &mut impl Rng) -> Scenario {
    let cycles = up_to_one_of(random, &[30, 1000, 1000, 5000, 20_000, 100_000]) as u64;
    let (mut scenario, mut needed) = (Scenario::new().cycles(cycles).seed(random.random()), 0);
    while needed < cycles && !random.random_ratio(1, 50) {
        let (command, octets, cost) =
            if is_dot11a(&rig.core) { dot11a_request(random) } else { swept_request(rig, modes, random) };
        scenario = rig.send(scenario, command, &octets);
        needed += cost;
    }
    for stream in [COMMANDS, OCTETS, SAMPLES] {
        let stall = match random.random_range(0..8) {
            0..3 => Stall::None,
            3 => Stall::OnceIn(random.random_range(2..8)),
            4 => Stall::At { cycle: random.random_range(0..cycles), length: random.random_range(1..2000) },
            _ => *Stall::ASSORTED.choose(random).unwrap(),
        };
        scenario = scenario.stall(stream, stall);
    }
    scenario
}

/// The worst way in which two traces differ.
fn difference(core: &Trace, mutant: &Trace) -> Option<String> {
    let mut words = std::iter::zip(core.stream(SAMPLES).field("data"), mutant.stream(SAMPLES).field("data"));
    let ports = ["busy", "error"].into_iter().chain(PROBES.map(|(name, ..)| name));
    let ports: Vec<_> = ports.filter(|port| core.changes(port) != mutant.changes(port)).collect();
    match (core == mutant, words.all(|(ours, theirs)| ours == theirs)) {
        (true, _) => None,
        (false, true) => Some(format!("the samples agree, but not {ports:?}")),
        (false, false) => Some("a sample differs".to_owned()),
    }
}

/// Watches each mutant for its number of cycles, and says how those that differ first did so.
pub fn search(rig: &Rig, mutants: &[(usize, u64)]) -> BTreeMap<usize, String> {
    let (mut differences, mut random, mut cycles) = (BTreeMap::new(), random(0), 0);
    let modes = (describe(&rig.core).modes)(&rig.core);
    loop {
        let mut open = mutants.to_vec();
        open.retain(|(number, effort)| cycles < *effort && !differences.contains_key(number));
        if open.is_empty() {
            return differences;
        }
        let scenarios: [Scenario; RESETS] = std::array::from_fn(|_| scenario(rig, &modes, &mut random));
        let play = |number: usize| rig.play(scenarios.clone().map(|s| s.constant(SELECT, number)).each_ref());
        let core = play(0);
        cycles += core.iter().map(Trace::cycles).sum::<u64>();
        for (number, _) in open {
            let found = match catch_unwind(AssertUnwindSafe(|| play(number))) {
                Ok(mutant) if mutant == core => None,
                Ok(mutant) => std::iter::zip(&core, &mutant).find_map(|(core, mutant)| difference(core, mutant)),
                Err(_) => Some("it breaks a stream rule".to_owned()),
            };
            differences.extend(found.map(|how| (number, format!("{how}, within {cycles} cycles"))));
        }
    }
}

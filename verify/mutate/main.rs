//! Plants faults in a core with yosys's `mutate`, and counts those that the tests catch.
//!
//! Whether a survivor changes behaviour is settled apart from the tests: by a proof of equivalence, and by a far longer
//! run beside the unmutated core. `scripts/mutate-rtl` runs this. Its arguments are the name of a core with one chain, as
//! the sweep has it, and the numbers of the mutants to try. The defaults are the 802.11a core, and all mutants.

mod checks;
mod differ;
mod mutants;

use anyhow::{Context, Result, bail, ensure};
use checks::{Test, tests};
use mutants::{COUNT, Mutants};
use ofdmtx::api::{Core, Registry};
use ofdmtx::sim::{Backend, Scenario, Simulation};
use ofdmtx_kit::{cores, rig::Rig};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The mutants in one Verilator build. Each slows the simulation, so the many meet only the quickest tests, and those
/// that pass are built again in smaller batches.
const FIRST_BATCH: usize = 134;
const QUICK_TESTS: usize = 3;
const SECOND_BATCH: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    /// It differs from the core, and no test noticed.
    Missed,
    Equivalent,
    /// Neither a difference nor a proof was found.
    Undecided,
}

/// Builds a batch, and returns it with the mutants that pass every one of `tests`.
fn survivors(core: &Core, mutants: &Mutants, batch: &[usize], tests: &[Test]) -> Result<(Rig, Vec<usize>)> {
    let design = mutants.design(batch)?;
    let mut rig = Rig::around(core.clone(), Simulation::of_verilog(&design, Backend::Verilator.no_init())?);
    let failing = |rig: &Rig| tests.iter().find(|(_, test)| catch_unwind(AssertUnwindSafe(|| test(rig))).is_err());
    if let Some((name, _)) = failing(&rig) {
        bail!("{name} fails with no mutant selected");
    }
    println!("with no mutant selected, {} tests pass in {} cycles", tests.len(), rig.cycles.get());
    let mut survivors = Vec::new();
    for &number in batch {
        rig.base = Scenario::new().constant(mutants::SELECT, number);
        match failing(&rig) {
            Some((name, _)) => println!("{}: caught by {name}", mutants.describe(number)),
            None => survivors.push(number),
        }
    }
    Ok((rig, survivors))
}

/// The verdict on each mutant of the batch that no test catches.
fn judge(core: &Core, mutants: &Mutants, batch: &[usize]) -> Result<Vec<Verdict>> {
    let (rig, survivors) = survivors(core, mutants, batch, &tests(core))?;
    let survivors = survivors.into_iter().map(|number| Ok((number, mutants.is_equivalent(number)?)));
    let (survivors, mut verdicts) = (survivors.collect::<Result<Vec<_>>>()?, Vec::new());
    // A proof is only cross-checked.
    let efforts = survivors.iter().map(|&(number, proven)| (number, differ::CYCLES / if proven { 10 } else { 1 }));
    let differences = differ::search(&rig, &efforts.collect::<Vec<_>>());
    for (number, proven) in survivors {
        let (verdict, words) = match (differences.get(&number), proven) {
            (Some(difference), _) => (Verdict::Missed, format!("MISSED: {difference}")),
            (None, true) => (Verdict::Equivalent, "proven equivalent".to_owned()),
            (None, false) => (Verdict::Undecided, format!("UNDECIDED: the same for {} cycles", differ::CYCLES)),
        };
        println!("{}: {words}", mutants.describe(number));
        verdicts.push(verdict);
    }
    Ok(verdicts)
}

fn main() -> Result<()> {
    let number = |argument: String| {
        let number = argument.parse().ok().filter(|number| (1..=COUNT).contains(number));
        number.with_context(|| format!("`{argument}` is not a mutant's number, from 1 to {COUNT}"))
    };
    let mut arguments = std::env::args().skip(1).peekable();
    let name = arguments.next_if(|argument| argument.contains('.')).unwrap_or("802.11a".to_owned());
    // The probes and the samples of two chains would not fit the harness's ports.
    let mut cores = cores::with_own_hardware(&Registry::default());
    cores.retain(|(_, core)| core.chains() == 1);
    let names = cores.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ");
    let (_, core) =
        cores.iter().find(|(own, _)| *own == name).with_context(|| format!("`{name}` is not one of {names}"))?;
    let chosen: Vec<usize> = arguments.map(number).collect::<Result<_>>()?;
    let numbers = if chosen.is_empty() { (1..=COUNT).collect() } else { chosen.clone() };
    // A test catches a mutant by panicking.
    std::panic::set_hook(Box::new(|_| {}));

    let mutants = Mutants::draw(core.verilog())?;
    let (mut left, mut verdicts) = (Vec::new(), Vec::new());
    for batch in numbers.chunks(FIRST_BATCH) {
        left.extend(survivors(core, &mutants, batch, &tests(core)[..QUICK_TESTS])?.1);
    }
    println!("these go on to all the tests: {left:?}");
    for batch in left.chunks(SECOND_BATCH) {
        verdicts.extend(judge(core, &mutants, batch)?);
    }
    let caught = numbers.len() - verdicts.len();
    let [missed, equivalent, undecided] = [Verdict::Missed, Verdict::Equivalent, Verdict::Undecided]
        .map(|kind| verdicts.iter().filter(|&&verdict| verdict == kind).count());
    println!("{caught} caught, {missed} missed, {equivalent} proven equivalent, {undecided} undecided");
    if chosen.is_empty() {
        let changed = caught + missed;
        println!("{:.1}% of the {changed} that change behaviour are caught", 100.0 * caught as f64 / changed as f64);
        ensure!(changed >= 300 && 100 * caught >= 95 * changed, "the mark is 95% of 300 or more");
    }
    Ok(())
}

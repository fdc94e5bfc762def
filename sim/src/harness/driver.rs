//! Plays scenarios on a running back end.

use std::collections::VecDeque;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::monitor::Monitor;
use super::scenario::{Scenario, Traffic};
use super::stall::{Pacer, Stall};
use super::trace::Trace;
use crate::backend::{Batch, Bench, MAX_BATCH, Rows};
use crate::layout::{Layout, Pin, Slot, Stream, position};
use crate::{Error, Fault};

const LINGER: u64 = 256;
const PATIENCE: u64 = 2000;

/// One scenario's stimulus, bound to the ports.
struct Stimulus {
    /// For each input stream, the rows of the words not yet taken.
    queues: Vec<VecDeque<u64>>,
    sources: Vec<Pacer>,
    sinks: Vec<Pacer>,
    /// The plain inputs now, and their changes to come, the next one last.
    levels: Vec<u64>,
    changes: Vec<(u64, Slot, u64)>,
    /// The plain inputs that count cycles, and the modulus of each.
    counters: Vec<(Slot, u64)>,
    junk: Xoshiro256PlusPlus,
    /// How long nothing may move.
    patience: u64,
}

impl Stimulus {
    /// Everything of `scenario` but its words.
    fn new(layout: &Layout, scenario: &Scenario) -> Result<Self, Error> {
        let mut seeds = Xoshiro256PlusPlus::seed_from_u64(scenario.seed);
        let mut pacer = |stream: &Stream, can_stall: bool| {
            let traffic = scenario.streams.get(&stream.name);
            let stall = match traffic.and_then(|traffic| traffic.stall) {
                None if can_stall => scenario.stall,
                Some(stall) if can_stall => stall,
                None | Some(Stall::None) => Stall::None,
                Some(_) => {
                    let name = &stream.name;
                    return Err(Error::Usage(format!("`{name}` has no ready to stall")));
                }
            };
            let bursts = traffic.and_then(|traffic| traffic.bursts);
            Ok(Pacer::new(stall, bursts, seeds.next_u64()))
        };
        let (inputs, outputs) = (&layout.inputs, &layout.outputs);
        let sources = inputs.streams.iter().map(|stream| pacer(stream, true));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let sinks = outputs.streams.iter();
        let sinks = sinks.map(|stream| pacer(stream, stream.can_pause()));
        let sinks = sinks.collect::<Result<Vec<_>, _>>()?;

        let plain = |port: &str| {
            let names = inputs.plain.iter().map(|pin| &pin.name);
            position("plain input", port, names).map(|at| &inputs.plain[at])
        };
        let mut counters = Vec::new();
        for (port, &modulus) in &scenario.counters {
            let pin = plain(port)?;
            bits(pin, (modulus - 1).into())?;
            counters.push((pin.slot, modulus));
        }
        let mut changes = Vec::new();
        for (port, values) in &scenario.levels {
            let pin = plain(port)?;
            for &(cycle, value) in values {
                changes.push((cycle, pin.slot, bits(pin, value)?));
            }
        }
        changes.sort_by_key(|&(cycle, ..)| cycle);
        let last_change = changes.last().map_or(0, |&(cycle, ..)| cycle);
        changes.reverse();

        let pauses = sources.iter().chain(&sinks).map(Pacer::longest_pause);
        let patience = pauses.chain([last_change, scenario.patience.unwrap_or(PATIENCE)]);
        let mut stimulus = Self {
            queues: vec![VecDeque::new(); sources.len()],
            patience: patience.fold(0, u64::saturating_add),
            sources,
            sinks,
            levels: vec![0; inputs.words],
            changes,
            counters,
            junk: Xoshiro256PlusPlus::seed_from_u64(seeds.next_u64()),
        };
        Slot::ONE.set(&mut stimulus.levels, 1);
        stimulus.update_levels(0);
        Ok(stimulus)
    }

    #[inline]
    fn update_levels(&mut self, cycle: u64) {
        while let Some((_, slot, value)) = self.changes.pop_if(|change| change.0 <= cycle) {
            slot.set(&mut self.levels, value);
        }
    }

    /// Fills `row` with the plan for `cycle`.
    #[inline]
    fn plan(&mut self, layout: &Layout, cycle: u64, row: &mut [u64]) {
        self.update_levels(cycle);
        row.copy_from_slice(&self.levels);
        for &(slot, modulus) in &self.counters {
            slot.set(row, cycle % modulus);
        }
        for (stream, pacer) in layout.inputs.streams.iter().zip(&mut self.sources) {
            for (word, mask) in row.iter_mut().zip(&stream.mask) {
                *word |= self.junk.next_u64() & mask;
            }
            stream.valid.set(row, pacer.goes(cycle).into());
        }
        for (stream, pacer) in layout.outputs.streams.iter().zip(&mut self.sinks) {
            if pacer.stall == Stall::AfterValid {
                stream.reply.set(row, 1);
            } else {
                stream.ready.set(row, pacer.goes(cycle).into());
            }
        }
    }
}

/// `value` as the bits of `pin`, which it must fit either signed or unsigned.
fn bits(pin: &Pin, value: i128) -> Result<u64, Error> {
    let width = pin.slot.width;
    if (-1 << (width - 1)..1 << width).contains(&value) {
        Ok(value as u64 & pin.slot.mask())
    } else {
        let name = &pin.name;
        Err(Error::Usage(format!("{value} does not fit the {width} bits of `{name}`")))
    }
}

/// The rows of the words that `traffic` feeds to `stream`.
fn words(stream: &Stream, traffic: &Traffic) -> Result<Vec<u64>, Error> {
    let name = &stream.name;
    for field in traffic.fields.keys() {
        let names = stream.fields.iter().map(|field| &field.name);
        position(&format!("field of `{name}`"), field, names)?;
    }
    let count = traffic.fields.values().map(Vec::len).max().unwrap_or(0);
    let mut rows = vec![0; count * stream.mask.len()];
    for row in rows.chunks_exact_mut(stream.mask.len()) {
        stream.valid.set(row, 1);
    }
    for field in &stream.fields {
        let values = traffic.fields.get(&field.name).map_or(&[][..], Vec::as_slice);
        if values.len() != count {
            return Err(Error::Usage(format!(
                "`{name}` has {count} words, but {} values of `{}`",
                values.len(),
                field.name
            )));
        }
        for (row, &value) in rows.chunks_exact_mut(stream.mask.len()).zip(values) {
            field.pin.slot.set(row, bits(&field.pin, value)?);
        }
    }
    Ok(rows)
}

/// A block that has been powered up.
pub(crate) struct Driver<'a> {
    /// The top module and the back end, for errors.
    name: String,
    layout: &'a Layout,
    allows_idle_unknowns: bool,
    bench: Box<dyn Bench + 'a>,
    stimulus: Stimulus,
    monitor: Monitor<'a>,
    resets: usize,
    batch: Batch,
    rows: Rows,
}

impl<'a> Driver<'a> {
    pub fn new(
        name: String,
        layout: &'a Layout,
        bench: Box<dyn Bench + 'a>,
        allows_idle_unknowns: bool,
    ) -> Result<Self, Error> {
        Ok(Self {
            name,
            layout,
            allows_idle_unknowns,
            bench,
            stimulus: Stimulus::new(layout, &Scenario::new())?,
            monitor: Monitor::new(layout, allows_idle_unknowns),
            resets: 0,
            batch: Batch::default(),
            rows: Rows::default(),
        })
    }

    /// Resets the block for one cycle, and makes `scenario` the stimulus.
    pub fn reset(&mut self, scenario: &Scenario) -> Result<(), Error> {
        let layout = self.layout;
        let next = Stimulus::new(layout, scenario)?;
        // The streams go on as they were, so that the reset has to win against them.
        self.prepare(1);
        for Pin { slot, .. } in &layout.inputs.plain {
            if self.stimulus.counters.iter().all(|counter| counter.0 != *slot) {
                slot.set(&mut self.batch.plan, slot.get(&next.levels));
            }
        }
        if let Some(reset) = layout.reset {
            reset.set(&mut self.batch.plan, 1);
        }
        self.bench.run(&self.batch, &mut self.rows)?;
        self.resets += 1;
        self.stimulus = next;
        self.monitor = Monitor::new(layout, self.allows_idle_unknowns);
        self.load(scenario)
    }

    /// Queues the words of `scenario`, and expects those that it expects.
    pub fn load(&mut self, scenario: &Scenario) -> Result<(), Error> {
        let Layout { inputs, outputs, .. } = self.layout;
        for (name, traffic) in &scenario.streams {
            let sources = inputs.streams.iter().map(|stream| &stream.name);
            let sinks = outputs.streams.iter().map(|stream| &stream.name);
            position("stream", name, sources.clone().chain(sinks.clone()))?;
            if !traffic.fields.is_empty() || traffic.bursts.is_some() {
                let at = position("input stream", name, sources)?;
                let rows = words(&inputs.streams[at], traffic)?;
                let due = self.monitor.sources[at].due.get_or_insert(0);
                *due += (rows.len() / inputs.words) as u64;
                self.stimulus.queues[at].extend(rows);
            }
            if let Some(count) = traffic.expected {
                let at = position("output stream", name, sinks)?;
                *self.monitor.sinks[at].due.get_or_insert(0) += count;
            }
        }
        Ok(())
    }

    /// Resets the block and plays `scenario` to its end.
    pub fn play(&mut self, scenario: &Scenario) -> Result<Trace, Error> {
        self.reset(scenario)?;
        let linger = scenario.linger.unwrap_or(LINGER);
        loop {
            // Never more cycles than are sure to be needed, so that the end is exact.
            let Monitor { cycle, quiet, .. } = self.monitor;
            let streams = self.monitor.sources.iter().chain(&self.monitor.sinks);
            let outstanding = streams.map(|stream| stream.outstanding()).max();
            let last_change = self.stimulus.changes.first().map(|change| change.0);
            let cycles = match (scenario.cycles, outstanding, last_change) {
                (Some(cycles), ..) => cycles - cycle,
                (None, Some(words @ 1..), _) => {
                    self.check_progress()?;
                    words.saturating_add(linger)
                }
                (None, _, Some(last_change)) => last_change + 1 - cycle + linger,
                (None, _, None) => linger.saturating_sub(quiet),
            };
            if cycles == 0 {
                return Ok(self.take_trace());
            }
            self.advance(cycles)?;
        }
    }

    /// Fails if nothing has moved for too long.
    pub fn check_progress(&self) -> Result<(), Error> {
        if self.monitor.stuck <= self.stimulus.patience {
            return Ok(());
        }
        Err(self.fault(Fault::Hang { cycles: self.monitor.stuck, state: self.monitor.state() }))
    }

    /// Runs `cycles` cycles, or a batch of them if that is fewer.
    pub fn advance(&mut self, cycles: u64) -> Result<(), Error> {
        let layout = self.layout;
        let (inputs, outputs) = (layout.inputs.words, layout.outputs.words);
        let cycles = cycles.min(MAX_BATCH as u64) as usize;
        self.prepare(cycles);
        self.bench.run(&self.batch, &mut self.rows)?;

        let before: Vec<u64> = self.monitor.sources.iter().map(|s| s.moved).collect();
        let mut unknown = self.rows.unknown.chunks_exact(outputs);
        for row in self.rows.ports.chunks_exact(inputs + outputs) {
            let (inputs, outputs) = row.split_at(inputs);
            if let Err(fault) = self.monitor.observe(inputs, outputs, unknown.next()) {
                return Err(self.fault(fault));
            }
        }
        if self.rows.unsettled {
            return Err(self.fault(Fault::Unsettled));
        }
        for (at, queue) in self.stimulus.queues.iter_mut().enumerate() {
            let taken = self.monitor.sources[at].moved - before[at];
            queue.drain(..taken as usize * inputs);
        }
        Ok(())
    }

    /// Makes the batch for the next `cycles` cycles.
    fn prepare(&mut self, cycles: usize) {
        let layout = self.layout;
        let width = layout.inputs.words;
        let Batch { plan, queues } = &mut self.batch;
        plan.resize(cycles * width, 0);
        for (cycle, row) in (self.monitor.cycle..).zip(plan.chunks_exact_mut(width)) {
            self.stimulus.plan(layout, cycle, row);
        }
        // A back end remembers no offer from one batch to the next.
        for (stream, source) in layout.inputs.streams.iter().zip(&self.monitor.sources) {
            if source.waiting {
                stream.valid.set(plan, 1);
            }
        }
        for (stream, sink) in layout.outputs.streams.iter().zip(&self.monitor.sinks) {
            if sink.waiting && stream.reply.is_set(plan) {
                stream.ready.set(plan, 1);
            }
        }
        queues.resize(self.stimulus.queues.len(), Vec::new());
        for (head, queue) in queues.iter_mut().zip(&mut self.stimulus.queues) {
            let queue = queue.make_contiguous();
            head.clear();
            head.extend_from_slice(&queue[..queue.len().min(cycles * width)]);
        }
    }

    /// What has happened since this was last called.
    pub fn take_trace(&mut self) -> Trace {
        let empty = Trace::new(self.layout);
        std::mem::replace(&mut self.monitor.trace, empty)
    }

    /// `fault`, at the present cycle.
    pub fn fault(&self, fault: Fault) -> Error {
        Error::Fault { simulation: self.name.clone(), reset: self.resets - 1, cycle: self.monitor.cycle, fault }
    }

    /// Ends the simulation, and completes its VCD.
    pub fn finish(self) -> Result<(), Error> {
        self.bench.finish()
    }
}

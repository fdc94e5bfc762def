//! Watches the ports on every cycle: records the transfers and checks the stream rules.

use super::trace::{Change, Trace};
use crate::Fault;
use crate::layout::{Layout, Slot, Stream};

/// An output stream whose length no one stated is cut off after this many words with no input.
const RUNAWAY: u64 = 1 << 20;

/// How far one stream has come.
#[derive(Clone, Default)]
pub(super) struct Progress {
    pub moved: u64,
    /// How many words must move, where that is known.
    pub due: Option<u64>,
    /// A word was on offer in the last cycle and was not taken.
    pub waiting: bool,
}

impl Progress {
    pub fn outstanding(&self) -> u64 {
        self.due.map_or(0, |due| due - self.moved)
    }
}

pub(super) struct Monitor<'a> {
    layout: &'a Layout,
    /// Whether a field may be X while its stream's `valid` is low.
    idle_unknowns: bool,
    pub sources: Vec<Progress>,
    pub sinks: Vec<Progress>,
    /// The outputs in the last cycle.
    previous: Vec<u64>,
    /// The cycle that comes next.
    pub cycle: u64,
    /// Cycles since a word moved or was waiting on a stream of unstated length.
    pub quiet: u64,
    /// Cycles since a word moved that was due.
    pub stuck: u64,
    /// Words of unstated number since a word moved that was due.
    unasked: u64,
    pub trace: Trace,
}

impl<'a> Monitor<'a> {
    pub fn new(layout: &'a Layout, idle_unknowns: bool) -> Self {
        Self {
            layout,
            idle_unknowns,
            sources: vec![Progress::default(); layout.inputs.streams.len()],
            sinks: vec![Progress::default(); layout.outputs.streams.len()],
            previous: vec![0; layout.outputs.words],
            cycle: 0,
            quiet: 0,
            stuck: 0,
            unasked: 0,
            trace: Trace::new(layout),
        }
    }

    /// Takes in one cycle. `unknown` has a one for each output bit that is X or Z.
    #[inline]
    pub fn observe(&mut self, inputs: &[u64], outputs: &[u64], unknown: Option<&[u64]>) -> Result<(), Fault> {
        let layout = self.layout;
        if let Some(unknown) = unknown {
            self.check_known(outputs, unknown)?;
        }
        self.quiet += 1;
        self.stuck += 1;

        for (at, stream) in layout.inputs.streams.iter().enumerate() {
            let (valid, ready) = (stream.valid.is_set(inputs), stream.ready.is_set(outputs));
            self.sources[at].waiting = valid && !ready;
            if valid && ready {
                self.sources[at].moved += 1;
                self.trace.inputs[at].record(self.cycle, inputs);
                (self.quiet, self.stuck, self.unasked) = (0, 0, 0);
            }
        }

        for (at, stream) in layout.outputs.streams.iter().enumerate() {
            let (valid, ready) = (stream.valid.is_set(outputs), stream.ready.is_set(inputs));
            let sink = &mut self.sinks[at];
            if sink.waiting {
                check_offer_stands(stream, sink.moved, &self.previous, outputs)?;
            }
            sink.waiting = valid && !ready;
            if !valid {
                continue;
            }
            if sink.due == Some(sink.moved) || sink.due.is_none() && self.unasked == RUNAWAY {
                return Err(Fault::Surplus { stream: stream.name.clone(), expected: sink.moved });
            }
            self.quiet = 0;
            if ready {
                sink.moved += 1;
                self.trace.outputs[at].record(self.cycle, outputs);
                self.stuck = 0;
                self.unasked = if sink.due.is_some() { 0 } else { self.unasked + 1 };
            }
        }

        for (pin, (_, changes)) in layout.outputs.plain.iter().zip(&mut self.trace.plain) {
            let (cycle, value) = (self.cycle, pin.slot.get(outputs));
            if cycle == 0 || value != pin.slot.get(&self.previous) {
                changes.push(Change { cycle, value });
            }
        }
        self.previous.copy_from_slice(outputs);
        self.cycle += 1;
        self.trace.cycles = self.cycle;
        Ok(())
    }

    fn check_known(&self, outputs: &[u64], unknown: &[u64]) -> Result<(), Fault> {
        let side = &self.layout.outputs;
        let is_idle_field = |slot: Slot| {
            side.streams
                .iter()
                .any(|stream| !stream.valid.is_set(outputs) && stream.fields.iter().any(|field| field.pin.slot == slot))
        };
        for pin in &side.pins {
            let bits = pin.slot.get(unknown);
            if bits != 0 && !(self.idle_unknowns && is_idle_field(pin.slot)) {
                let port = pin.name.clone();
                return Err(Fault::Unknown { port, bits });
            }
        }
        Ok(())
    }

    /// How far each stream has come, in words.
    pub fn state(&self) -> String {
        let sources = self.layout.inputs.streams.iter().zip(&self.sources);
        let sinks = self.layout.outputs.streams.iter().zip(&self.sinks);
        let describe = |(stream, progress): (&Stream, &Progress)| match progress.due {
            Some(due) => format!("`{}` moved {} of {due}", stream.name, progress.moved),
            None => format!("`{}` moved {}", stream.name, progress.moved),
        };
        let parts: Vec<String> = sources.chain(sinks).map(describe).collect();
        parts.join(", ")
    }
}

#[inline]
fn check_offer_stands(stream: &Stream, word: u64, before: &[u64], now: &[u64]) -> Result<(), Fault> {
    if !stream.valid.is_set(now) {
        let stream = stream.name.clone();
        return Err(Fault::DroppedValid { stream, word });
    }
    for field in &stream.fields {
        let (from, to) = (field.pin.slot.get(before), field.pin.slot.get(now));
        if from != to {
            let port = field.pin.name.clone();
            return Err(Fault::ChangedData { port, word, from, to });
        }
    }
    Ok(())
}

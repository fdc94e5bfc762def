//! What a block did in a scenario.

use crate::layout::{Field, Layout, Slot, Stream, position};

/// Every transfer and every change of a plain output, from one reset to the next.
/// Every back end gives an equal trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub(super) inputs: Vec<StreamTrace>,
    pub(super) outputs: Vec<StreamTrace>,
    pub(super) plain: Vec<(String, Vec<Change>)>,
    pub(super) cycles: u64,
}

/// A plain output's new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// The first cycle in which it has the value.
    pub cycle: u64,
    /// Its bits.
    pub value: u64,
}

/// The transfers on one stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StreamTrace {
    name: String,
    fields: Vec<Field>,
    mask: Vec<u64>,
    cycles: Vec<u64>,
    rows: Vec<u64>,
}

impl Trace {
    pub(super) fn new(layout: &Layout) -> Self {
        let plain = layout.outputs.plain.iter();
        Self {
            inputs: layout.inputs.streams.iter().map(StreamTrace::new).collect(),
            outputs: layout.outputs.streams.iter().map(StreamTrace::new).collect(),
            plain: plain.map(|pin| (pin.name.clone(), Vec::new())).collect(),
            cycles: 0,
        }
    }

    /// The transfers on an input or output stream.
    ///
    /// # Panics
    /// If the block has no such stream.
    #[track_caller]
    pub fn stream(&self, name: &str) -> &StreamTrace {
        let streams: Vec<&StreamTrace> = self.inputs.iter().chain(&self.outputs).collect();
        streams[position("stream", name, streams.iter().map(|stream| &stream.name)).unwrap()]
    }

    /// A plain output's value in cycle 0, and each change after that.
    ///
    /// # Panics
    /// If the block has no such port.
    #[track_caller]
    pub fn changes(&self, port: &str) -> &[Change] {
        let names = self.plain.iter().map(|(name, _)| name);
        &self.plain[position("plain output", port, names).unwrap()].1
    }

    /// The runs of cycles in which a plain output is not zero.
    ///
    /// # Panics
    /// If the block has no such port.
    #[track_caller]
    pub fn pulses(&self, port: &str) -> Vec<std::ops::Range<u64>> {
        let mut pulses = Vec::new();
        let mut start = None;
        for change in self.changes(port) {
            if change.value != 0 {
                start.get_or_insert(change.cycle);
            } else if let Some(start) = start.take() {
                pulses.push(start..change.cycle);
            }
        }
        pulses.extend(start.map(|start| start..self.cycles));
        pulses
    }

    /// How many cycles the scenario ran for.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }
}

impl StreamTrace {
    fn new(stream: &Stream) -> Self {
        Self {
            name: stream.name.clone(),
            fields: stream.fields.clone(),
            mask: stream.mask.clone(),
            cycles: Vec::new(),
            rows: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn record(&mut self, cycle: u64, row: &[u64]) {
        self.cycles.push(cycle);
        for (word, mask) in row.iter().zip(&self.mask) {
            self.rows.push(word & mask);
        }
    }

    /// How many words moved.
    pub fn len(&self) -> usize {
        self.cycles.len()
    }

    /// Whether none moved.
    pub fn is_empty(&self) -> bool {
        self.cycles.is_empty()
    }

    /// The cycle in which each word moved.
    pub fn cycles(&self) -> &[u64] {
        &self.cycles
    }

    /// The words, by number from 0, that did not move exactly `period` cycles after the word before.
    pub fn off_beat(&self, period: u64) -> Vec<usize> {
        (1..self.len()).filter(|&n| self.cycles[n] - self.cycles[n - 1] != period).collect()
    }

    /// The words, by number from 0, in which a field is not zero.
    ///
    /// # Panics
    /// If the stream has no such field.
    #[track_caller]
    pub fn marked(&self, field: &str) -> Vec<usize> {
        self.field(field).into_iter().enumerate().filter(|&(_, value)| value != 0).map(|(n, _)| n).collect()
    }

    #[track_caller]
    fn slot(&self, field: &str) -> Slot {
        let names = self.fields.iter().map(|field| &field.name);
        let kind = format!("field of `{}`", self.name);
        self.fields[position(&kind, field, names).unwrap()].pin.slot
    }

    /// One field of each word, as raw bits.
    ///
    /// # Panics
    /// If the stream has no such field.
    #[track_caller]
    pub fn field(&self, field: &str) -> Vec<u64> {
        let slot = self.slot(field);
        let rows = self.rows.chunks_exact(self.mask.len());
        rows.map(|row| slot.get(row)).collect()
    }

    /// One field of each word, read as two's complement.
    ///
    /// # Panics
    /// If the stream has no such field.
    #[track_caller]
    pub fn signed(&self, field: &str) -> Vec<i64> {
        let spare = 64 - self.slot(field).width;
        let values = self.field(field).into_iter();
        values.map(|bits| (bits << spare) as i64 >> spare).collect()
    }
}

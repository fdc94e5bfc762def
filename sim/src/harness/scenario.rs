//! What a test does to a block between one reset and the next.

use std::collections::BTreeMap;

use super::stall::{Bursts, Stall};

/// The stimulus from one reset to the next. Cycle 0 is the first cycle after the reset.
///
/// A stream `p` is the port `p_valid`, the port `p_ready` if there is one, and as its fields the
/// other `p_*` ports that go the way of `p_valid`. AXI's `p_tvalid`, `p_tready`, `p_tdata` and
/// `p_tlast` make a stream `p` with the fields `data` and `last`. All other ports are plain.
///
/// A scenario ends when all its words have gone in, all that it expects have come out, and then
/// nothing has moved for a while; or else where [`Scenario::cycles`] cuts it off.
#[derive(Clone, Debug, Default)]
pub struct Scenario {
    pub(super) streams: BTreeMap<String, Traffic>,
    pub(super) levels: BTreeMap<String, Vec<(u64, i128)>>,
    pub(super) counters: BTreeMap<String, u64>,
    pub(super) stall: Stall,
    pub(crate) seed: u64,
    pub(super) cycles: Option<u64>,
    pub(super) linger: Option<u64>,
    pub(super) patience: Option<u64>,
}

/// What a scenario says of one stream.
#[derive(Clone, Debug, Default)]
pub(super) struct Traffic {
    pub fields: BTreeMap<String, Vec<i128>>,
    pub expected: Option<u64>,
    pub stall: Option<Stall>,
    pub bursts: Option<Bursts>,
}

/// A value too wide for this is too wide for any port, and is refused with the rest.
fn widen(value: impl TryInto<i128>) -> i128 {
    value.try_into().unwrap_or(i128::MAX)
}

impl Scenario {
    /// No words, no stalls, and every plain input at zero.
    pub fn new() -> Self {
        Self::default()
    }

    fn traffic(&mut self, stream: &str) -> &mut Traffic {
        self.streams.entry(stream.to_owned()).or_default()
    }

    /// Appends `values` to one field of an input stream: integers, signed or not, or `bool`s.
    /// Every field of the stream must get as many. Between words, the fields carry junk.
    pub fn feed(mut self, stream: &str, field: &str, values: impl IntoIterator<Item = impl TryInto<i128>>) -> Self {
        let column = self.traffic(stream).fields.entry(field.to_owned());
        column.or_default().extend(values.into_iter().map(widen));
        self
    }

    /// Requires exactly `count` words of an output stream: fewer is a hang and more a surplus.
    /// Without this, its words are collected until they stop.
    pub fn expect(mut self, stream: &str, count: usize) -> Self {
        self.traffic(stream).expected = Some(count as u64);
        self
    }

    /// Holds a plain input at `value`, from the reset on.
    pub fn constant(self, port: &str, value: impl TryInto<i128>) -> Self {
        self.drive(port, 0, value)
    }

    /// Sets a plain input to `value` from `cycle` on.
    pub fn drive(mut self, port: &str, cycle: u64, value: impl TryInto<i128>) -> Self {
        let changes = self.levels.entry(port.to_owned()).or_default();
        changes.push((cycle, widen(value)));
        self
    }

    /// Drives a plain input with the cycle's number, modulo `modulus`.
    pub fn counter(mut self, port: &str, modulus: usize) -> Self {
        self.counters.insert(port.to_owned(), modulus.max(1) as u64);
        self
    }

    /// Sets the pauses of one stream.
    pub fn stall(mut self, stream: &str, stall: Stall) -> Self {
        self.traffic(stream).stall = Some(stall);
        self
    }

    /// Sets the pauses of every stream that has none of its own, but for outputs with no `ready`.
    pub fn stall_all(mut self, stall: Stall) -> Self {
        self.stall = stall;
        self
    }

    /// Sends an input stream's words in unbroken bursts of `length`, which start only on cycles
    /// `k * length + offset`. A stall then skips whole bursts.
    pub fn bursts(mut self, stream: &str, length: usize, offset: usize) -> Self {
        self.traffic(stream).bursts = Some(Bursts { length: length.max(1) as u64, offset: offset as u64 });
        self
    }

    /// Seeds the stalls and the junk. The first scenario's seed also picks Verilator's power-on
    /// state.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Runs exactly `cycles` cycles, finished or not. If a scenario follows, its reset comes in the
    /// next cycle, with the streams still going.
    pub fn cycles(mut self, cycles: u64) -> Self {
        self.cycles = Some(cycles);
        self
    }

    /// Sets how long to watch for surplus words at the end; by default, 256 cycles.
    pub fn linger(mut self, cycles: u64) -> Self {
        self.linger = Some(cycles);
        self
    }

    /// Sets how long nothing may move, beyond the longest stall, before that is a hang; by default,
    /// 2000 cycles.
    pub fn patience(mut self, cycles: u64) -> Self {
        self.patience = Some(cycles);
        self
    }
}

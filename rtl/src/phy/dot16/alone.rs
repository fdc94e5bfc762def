//! The [stages alone](crate::stage::alone).

use super::interleaver::{self, Interleaver};
use super::{stages::LANES, top};
use crate::hdl::*;
use crate::stage::alone::carriers::{CarrierQueue, Cutter};
use crate::stage::alone::gate::{self, Gate, User};
use crate::stage::alone::{Alone, Timing, by_mode, queue};
use ofdmtx_model::alone::{Chain, Kind, Mode};
use ofdmtx_model::phy::dot16::symbol::{COLUMNS, SIZE};
use ofdmtx_model::phy::dot16::{Config, alone::chain};

/// The places in a column, over which its carriers are spread evenly.
const PLACES: usize = 16;

/// The largest symbol has 1,152 bits, and is all in before its first carrier is read.
const TIMING: Timing = Timing {
    latency: gate::LATENCY + 1 + 1152 / LANES + interleaver::LATENCY + queue::LATENCY,
    throughput: "A symbol of n carriers in n + 1 clocks.",
};

/// The stage `kind` of the core with these options, if it is offered alone.
pub fn stage(config: Config, kind: Kind) -> Option<Alone> {
    let chain = chain(config);
    match kind {
        Kind::Interleaver => Some(Alone::wrapping((top(config), &chain, kind), TIMING, InterleaverAlone::new)),
        _ => Alone::shared(top(config), &chain, kind),
    }
}

/// The subchannels of a mode, which is also the number of carriers in a column.
fn subchannels(mode: &Mode) -> usize {
    mode.interleaver.map_or(1, |interleaver| interleaver.block() / mode.modulation.bits() / COLUMNS)
}

/// Reads each symbol column by column, which is the order of its carriers.
#[derive(LogicBlock)]
struct InterleaverAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    gate: Gate,
    orders: Table,
    modulations: Table,
    strides: Table,
    modulation: Reg,
    stride: Reg,
    cutter: Cutter,
    interleaver: Interleaver,
    step: Signal<Local, Bit>,
    /// The carrier to read: its column above its place in the column.
    place: Reg,
    next_place: Bus<Local>,
    /// A symbol ended a clock ago, and the interleaver is turning to its next buffer.
    turning: DFF<Bit>,
    /// Bit n: a carrier was read n + 1 clocks ago.
    valid: Reg,
    carriers: CarrierQueue,
    /// The interleaver turns to its next buffer only when a slot ends. Held at this phase, it ends one on every clock.
    ending_phase: Constant<Int>,
    end_place: Constant<Int>,
    oldest: Constant<Int>,
}

pins!(InterleaverAlone: rst, s_axis, m_axis);

impl InterleaverAlone {
    fn new(chain: &Chain) -> Self {
        let (s_axis, m_axis) = User::passed(chain.mode_bits()).ports();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis,
            m_axis,
            gate: Gate::of_interleaver(chain),
            orders: by_mode(chain, |mode| clog2(subchannels(mode))),
            modulations: by_mode(chain, |mode| mode.modulation as usize),
            strides: by_mode(chain, |mode| PLACES / subchannels(mode)),
            modulation: Reg::unsigned(2),
            stride: Reg::unsigned(clog2(PLACES) + 1),
            cutter: Cutter::new(LANES),
            interleaver: Interleaver::new(0),
            step: Signal::default(),
            place: Reg::unsigned(clog2(COLUMNS * PLACES)),
            next_place: Bus::unsigned(clog2(COLUMNS * PLACES)),
            turning: DFF::default(),
            valid: Reg::unsigned(interleaver::LATENCY),
            carriers: CarrierQueue::new(interleaver::LATENCY),
            ending_phase: constant(SIZE - 2),
            end_place: constant(COLUMNS * PLACES),
            oldest: constant(interleaver::LATENCY - 1),
        }
    }
}

impl Logic for InterleaverAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gate > cutter > interleaver > carriers > gate");
        clock!(self, clock, gate, cutter, interleaver, carriers);
        dff_setup!(self, clock, modulation, stride, place, turning, valid);
        self.gate.rst.next = self.rst.val();
        Packets::join(&mut self.s_axis, &mut self.gate.s_axis);
        Packets::join(&mut self.gate.m_axis, &mut self.m_axis);
        self.orders.address.next = self.gate.user.val();
        self.modulations.address.next = self.gate.user.val();
        self.strides.address.next = self.gate.user.val();
        self.modulation.d.next = self.modulations.data.val();
        self.stride.d.next = self.strides.data.val();

        self.cutter.rst.next = self.gate.flush.val();
        Words::join(&mut self.gate, &mut self.cutter);
        self.interleaver.rst.next = self.gate.flush.val();
        self.interleaver.phase.next = self.ending_phase.val();
        self.interleaver.order.next = self.orders.data.val();
        self.interleaver.modulation.next = self.modulation.q.val();
        Words::join(&mut self.cutter, &mut self.interleaver);

        self.step.next = self.interleaver.waiting.val() && !self.turning.q.val() && self.carriers.room.val();
        self.next_place.next = self.place.q.val() + self.stride.q.val();
        self.interleaver.place.next = self.place.q.val();
        self.interleaver.used.next = self.step.val() && self.next_place.val() == self.end_place.val();
        self.turning.d.next = self.interleaver.used.val();
        self.valid.d.next = (self.valid.q.val() << 1) | self.step.val();
        if self.turning.q.val() || self.gate.flush.val() {
            self.place.d.next = 0.into();
        } else if self.step.val() {
            self.place.d.next = self.next_place.val();
        }
        if self.gate.flush.val() {
            self.valid.d.next = 0.into();
        }

        self.carriers.rst.next = self.gate.flush.val();
        self.carriers.modulation.next = self.modulation.q.val();
        self.carriers.input_valid.next = self.valid.q.val().get_bit(self.oldest.val().index());
        self.carriers.input_bits.next = self.interleaver.bits.val();
        Words::join(&mut self.carriers, &mut self.gate);
        self.gate.input_last.next = false;
    }
}

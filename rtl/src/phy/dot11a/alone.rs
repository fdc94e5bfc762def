//! The [stages alone](crate::stage::alone).

use super::top;
use crate::hdl::*;
use crate::stage::alone::carriers::CarrierQueue;
use crate::stage::alone::gate::{self, Gate, User};
use crate::stage::alone::{Alone, Timing, by_mode, queue};
use crate::stage::interleaver::{Interleaver, READ_LATENCY, Shape};
use ofdmtx_model::alone::{Chain, Kind};
use ofdmtx_model::phy::dot11a::symbol::{COLUMNS, DATA_CARRIERS, SIZE};
use ofdmtx_model::phy::dot11a::{Config, alone::chain};

/// The phase while there is no packet. A slot ends 39 clocks later, just after the 36 octets of a 64-QAM symbol are in.
const IDLE_PHASE: usize = SIZE - READ_LATENCY - 39;

const TIMING: Timing = Timing {
    latency: gate::LATENCY + SIZE - IDLE_PHASE + queue::LATENCY,
    throughput: "A symbol of 48 carriers in 64 clocks.",
};

/// The stage `kind` of the core with these options, if it is offered alone.
pub fn stage(config: Config, kind: Kind) -> Option<Alone> {
    let chain = chain(config);
    match kind {
        Kind::Interleaver => Some(Alone::wrapping((top(config), &chain, kind), TIMING, InterleaverAlone::new)),
        _ => Alone::shared(top(config), &chain, kind),
    }
}

/// The shared interleaver, set to give the data carriers in their own order at the start of each slot.
#[derive(LogicBlock)]
struct InterleaverAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    gate: Gate,
    modulations: Table,
    modulation: Reg,
    phase: Reg,
    interleaver: Interleaver,
    carriers: CarrierQueue,
    idle_phase: Constant<Int>,
    data_carriers: Constant<Int>,
}

pins!(InterleaverAlone: rst, s_axis, m_axis);

impl InterleaverAlone {
    fn new(chain: &Chain) -> Self {
        let (s_axis, m_axis) = User::passed(chain.mode_bits()).ports();
        let order: Vec<Option<usize>> = (0..SIZE).map(|n| (n < DATA_CARRIERS).then_some(n)).collect();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis,
            m_axis,
            gate: Gate::of_interleaver(chain),
            modulations: by_mode(chain, |mode| mode.modulation as usize),
            modulation: Reg::unsigned(2),
            phase: Reg::unsigned(clog2(SIZE)),
            interleaver: Interleaver::new(Shape { lanes: 8, columns: COLUMNS, carriers: DATA_CARRIERS }, &order, 0),
            carriers: CarrierQueue::new(READ_LATENCY + DATA_CARRIERS),
            idle_phase: constant(IDLE_PHASE),
            data_carriers: constant(DATA_CARRIERS),
        }
    }
}

impl Logic for InterleaverAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gate > interleaver > carriers > gate");
        clock!(self, clock, gate, interleaver, carriers);
        dff_setup!(self, clock, modulation, phase);
        self.gate.rst.next = self.rst.val();
        Packets::join(&mut self.s_axis, &mut self.gate.s_axis);
        Packets::join(&mut self.gate.m_axis, &mut self.m_axis);
        self.modulations.address.next = self.gate.user.val();
        self.modulation.d.next = self.modulations.data.val();
        self.phase.d.next = self.phase.q.val() + 1;
        if self.gate.flush.val() {
            self.phase.d.next = self.idle_phase.val();
        }

        self.interleaver.rst.next = self.gate.flush.val();
        self.interleaver.phase.next = self.phase.q.val();
        Words::join(&mut self.gate, &mut self.interleaver);
        self.interleaver.input_modulation.next = self.modulation.q.val();
        self.interleaver.input_last.next = false;
        self.interleaver.room.next = self.carriers.room.val();

        self.carriers.rst.next = self.gate.flush.val();
        self.carriers.modulation.next = self.modulation.q.val();
        self.carriers.input_valid.next =
            self.interleaver.output_valid.val() && self.phase.q.val() < self.data_carriers.val();
        self.carriers.input_bits.next = self.interleaver.output_bits.val();
        Words::join(&mut self.carriers, &mut self.gate);
        self.gate.input_last.next = false;
    }
}

//! The [stages alone](crate::stage::alone).
//!
//! The core scrambles, encodes and maps one bit at a time, inside blocks that do more. Alone, those three are the shared
//! stages with this standard's parameters. The interleaver is the core's.

use super::interleaver::{Interleaver, address_bits};
use super::top;
use crate::hdl::*;
use crate::stage::alone::carriers::Cutter;
use crate::stage::alone::gate::{self, Gate, User};
use crate::stage::alone::queue::{self, Queue};
use crate::stage::alone::{Alone, Timing, by_mode};
use ofdmtx_model::alone::{Chain, Kind, Mode};
use ofdmtx_model::phy::sun::{Config, alone::chain};

/// The stage `kind` of the core with these options, if it is offered alone.
pub fn stage(config: Config, kind: Kind) -> Option<Alone> {
    let chain = chain(config);
    if kind != Kind::Interleaver {
        return Alone::shared(top(config), &chain, kind);
    }
    // A block goes in at a bit in two clocks. Then the four bits of a 16-QAM carrier are read.
    let latency = gate::LATENCY + 2 * chain.modes.iter().map(block).fold(0, usize::max) + 4 + queue::LATENCY;
    let timing = Timing { latency, throughput: "A block of n bits in 3 n + 1 clocks or fewer." };
    Some(Alone::wrapping((top(config), &chain, kind), timing, move |chain| InterleaverAlone::new(config, chain)))
}

/// The bits in a block.
fn block(mode: &Mode) -> usize {
    mode.interleaver.map_or(0, |interleaver| interleaver.block())
}

/// Reads each full block from its first bit to its last, and gathers the bits of each carrier.
#[derive(LogicBlock)]
struct InterleaverAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    gate: Gate,
    cutter: Cutter,
    interleaver: Interleaver,
    last_addresses: Table,
    /// For each mode, the number of a carrier's last bit. A carrier has 1, 2 or 4, so it is also a mask.
    last_places: Table,
    step: Signal<Local, Bit>,
    address: Reg,
    /// A bit was read a clock ago, and its place in its carrier.
    fetched: DFF<Bit>,
    place: Reg,
    /// The carrier's earlier bits, and the same with the one that was read.
    earlier: Reg,
    gathered: Bus<Local>,
    queue: Queue,
}

pins!(InterleaverAlone: rst, s_axis, m_axis);

impl InterleaverAlone {
    fn new(config: Config, chain: &Chain) -> Self {
        let (s_axis, m_axis) = User::passed(chain.mode_bits()).ports();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis,
            m_axis,
            gate: Gate::of_interleaver(chain),
            cutter: Cutter::new(1),
            interleaver: Interleaver::new(config),
            last_addresses: by_mode(chain, |mode| block(mode) - 1),
            last_places: by_mode(chain, |mode| mode.modulation.bits() - 1),
            step: Signal::default(),
            address: Reg::unsigned(address_bits(config)),
            fetched: DFF::default(),
            place: Reg::unsigned(2),
            earlier: Reg::unsigned(3),
            gathered: Bus::unsigned(4),
            queue: Queue::new(4, 1),
        }
    }
}

impl Logic for InterleaverAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gate > cutter > interleaver > queue > gate");
        clock!(self, clock, gate, cutter, interleaver, queue);
        dff_setup!(self, clock, address, fetched, place, earlier);
        self.gate.rst.next = self.rst.val();
        Packets::join(&mut self.s_axis, &mut self.gate.s_axis);
        Packets::join(&mut self.gate.m_axis, &mut self.m_axis);
        self.last_addresses.address.next = self.gate.user.val();
        self.last_places.address.next = self.gate.user.val();

        self.cutter.rst.next = self.gate.flush.val();
        Words::join(&mut self.gate, &mut self.cutter);
        self.cutter.output_ready.next = self.interleaver.input_ready.val();
        self.interleaver.rst.next = self.gate.flush.val();
        self.interleaver.input_valid.next = self.cutter.output_valid.val();
        self.interleaver.input_data.next = self.cutter.output_data.val().any();
        self.interleaver.input_mode.next = self.gate.user.val();
        self.interleaver.input_last.next = false;

        self.step.next = self.interleaver.block_full.val() && self.queue.room.val();
        self.interleaver.read_address.next = self.address.q.val();
        self.interleaver.block_done.next = self.step.val() && self.address.q.val() == self.last_addresses.data.val();
        self.address.d.next = self.address.q.val() + self.step.val();
        if !self.interleaver.block_full.val() {
            self.address.d.next = 0.into();
        }
        self.fetched.d.next = self.step.val();
        self.place.d.next = self.address.q.val() & self.last_places.data.val();

        self.gathered.next = self.interleaver.read_data.val().into();
        if self.place.q.val().any() {
            self.gathered.next =
                (self.interleaver.read_data.val().to_bits() << self.place.q.val()) | self.earlier.q.val();
        }
        if self.fetched.q.val() {
            self.earlier.d.next = self.gathered.val();
        }
        self.queue.rst.next = self.gate.flush.val();
        self.queue.input_valid.next = self.fetched.q.val() && self.place.q.val() == self.last_places.data.val();
        self.queue.input_data.next = self.gathered.val();
        Words::join(&mut self.queue, &mut self.gate);
        self.gate.input_last.next = false;
    }
}

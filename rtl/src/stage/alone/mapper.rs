//! The mapper alone.

use super::queue::{self, Queue};
use super::{Timing, by_mode};
use crate::hdl::*;
use crate::stage::mapper::{self, Mapper};
use ofdmtx_model::alone::Chain;

pub const TIMING: Timing = Timing { latency: mapper::LATENCY + queue::LATENCY, throughput: "A point a clock." };

/// Maps each word in its own mode. It keeps nothing from word to word, so it needs no gate.
#[derive(LogicBlock)]
pub struct MapperAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    modulations: Table,
    /// The carrier's bits, inverted if the standard's constellations are.
    carrier: Bus<Local>,
    mapper: Mapper,
    /// The mode, beside each of the mapper's two stages.
    mode: [Reg; mapper::LATENCY],
    /// From bit 0, a word has I, Q, `tlast` and the mode.
    queue: Queue,
    /// The rails, as unsigned bits.
    entering: [Bus<Local>; 2],
    leaving: [Bus<Local>; 2],
    rail_bits: Constant<Int>,
    last_offset: Constant<Int>,
    point_shift: Constant<Int>,
    is_inverted: Constant<Bit>,
}

pins!(MapperAlone: rst, s_axis, m_axis);

impl MapperAlone {
    pub fn new(chain: &Chain) -> Self {
        let (mode_bits, rail_bits) = (chain.mode_bits(), chain.scale.bits() as usize);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis: PacketAxis::new(8, mode_bits),
            m_axis: PacketAxis::new(32, mode_bits),
            modulations: by_mode(chain, |mode| mode.modulation as usize),
            carrier: Bus::unsigned(6),
            mapper: Mapper::new(chain.scale),
            mode: std::array::from_fn(|_| Reg::unsigned(mode_bits)),
            queue: Queue::new(2 * rail_bits + 1 + mode_bits, mapper::LATENCY),
            entering: std::array::from_fn(|_| Bus::unsigned(rail_bits)),
            leaving: std::array::from_fn(|_| Bus::signed(rail_bits)),
            rail_bits: constant(rail_bits),
            last_offset: constant(2 * rail_bits),
            point_shift: constant(chain.point_shift()),
            is_inverted: Constant::new(chain.is_inverted),
        }
    }
}

impl Logic for MapperAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("mapper > queue");
        clock!(self, clock, mapper, queue);
        self.s_axis.tready.next = self.queue.room.val();
        self.modulations.address.next = self.s_axis.tuser.val();
        self.mapper.rst.next = self.rst.val();
        self.mapper.input_valid.next = self.s_axis.tvalid.val() && self.queue.room.val();
        self.mapper.input_modulation.next = self.modulations.data.val();
        self.mapper.input_null.next = false;
        self.mapper.input_last.next = self.s_axis.tlast.val();
        if self.is_inverted.val() {
            self.carrier.next = !self.s_axis.tdata.val();
        } else {
            self.carrier.next = self.s_axis.tdata.val();
        }
        // The mapper wants Q from bit 3. Here it follows I at once.
        match self.modulations.data.val().index() {
            1 => self.mapper.input_bits.next = ((self.carrier.val() >> 1) << 3) | (self.carrier.val() & 7),
            2 => self.mapper.input_bits.next = ((self.carrier.val() >> 2) << 3) | (self.carrier.val() & 7),
            _ => self.mapper.input_bits.next = self.carrier.val(),
        }
        self.mode[0].clock.next = self.clock.val();
        self.mode[0].d.next = self.s_axis.tuser.val();
        self.mode[1].clock.next = self.clock.val();
        self.mode[1].d.next = self.mode[0].q.val();

        self.entering[0].next = self.mapper.output_re.val();
        self.entering[1].next = self.mapper.output_im.val();
        self.queue.rst.next = self.rst.val();
        self.queue.input_valid.next = self.mapper.output_valid.val();
        self.queue.input_data.next = (((self.mode[1].q.val() << 1) | self.mapper.output_last.val())
            << self.last_offset.val())
            | (self.entering[1].val() << self.rail_bits.val())
            | self.entering[0].val();

        self.leaving[0].next = self.queue.output_data.val();
        self.leaving[1].next = self.queue.output_data.val() >> self.rail_bits.val();
        self.queue.output_ready.next = self.m_axis.tready.val();
        self.m_axis.tvalid.next = self.queue.output_valid.val();
        self.m_axis.tdata.next = ((self.leaving[1].val() << self.point_shift.val()) << 16)
            | (self.leaving[0].val() << self.point_shift.val()).get_bits::<16>(0);
        self.m_axis.tlast.next = self.queue.output_data.val().get_bit(self.last_offset.val().index());
        self.m_axis.tuser.next = self.queue.output_data.val() >> (self.last_offset.val() + 1);
    }
}

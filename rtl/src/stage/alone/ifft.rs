//! The IFFT alone.
//!
//! The pipeline wants its bins in bit-reversed order, in [slots](crate::stage#slots), and never pauses. So blocks wait
//! in a RAM of four banks, from which a slot reads one whole. A slot is used only if the queue has room for all that the
//! pipeline then holds. With blocks A, B and C offered without a pause:
//!
//! ```text
//! slot           0        1        2        3        4
//! s_axis     │   A    │   B    │   C    │        │        │
//! banks out  │        │   A    │   B    │   C    │        │
//! m_axis     │        │        │ │   A    │   B    │   C    │
//! ```

use super::Timing;
use super::queue::{self, Queue};
use crate::hdl::*;
use crate::stage::ifft::{self, Ifft};
use crate::stage::limiter::{self, Limiter};
use ofdmtx_model::alone as model;

/// The width of a bank's number. A block is written, waits for a slot and is read, so three are in use at full speed.
const BANK_BITS: usize = 2;

/// The phase at which the RAM gives a slot's first bin.
const OFFSET: usize = 1;

/// The clocks from the end of one slot to the queue being given the first sample of the next.
fn lead(model: &model::Ifft) -> usize {
    1 + OFFSET + ifft::latency(model.plan()) + limiter::LATENCY
}

/// A block takes N clocks to come in, and waits up to N - 1 more for a slot.
pub fn timing(model: &model::Ifft) -> Timing {
    let latency = 2 * model.plan().size() - 1 + lead(model) + queue::LATENCY;
    Timing { latency, throughput: "A sample a clock: s_axis_tready stays high for as long as m_axis_tready does." }
}

/// Transforms blocks of bins into blocks of samples, both in natural order.
#[derive(LogicBlock)]
pub struct IfftAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: Axis<In>,
    m_axis: FramedAxis<Out>,

    banks: Ram,
    /// The bins taken. Above the place in a block is the count of blocks, which has one bit more than a bank's number.
    written: Reg,
    blocks_written: Bus<Local>,
    blocks_read: Reg,
    /// What `blocks_read` will be when this slot ends.
    next_block: Bus<Local>,
    phase: Reg,
    reversed: BitMatrix,
    /// This slot reads a block; and the same a clock later, beside the RAM's word.
    reading: DFF<Bit>,
    valid: DFF<Bit>,
    ifft: Ifft,
    limiter: Limiter,
    /// From bit 0, a word has I, Q and `tlast`.
    queue: Queue,

    place_bits: Constant<Int>,
    bank_count: Constant<Int>,
    last_phase: Constant<Int>,
    /// The phase at which a block's last sample leaves the pipeline.
    last_sample: Constant<Int>,
    rail_bits: Constant<Int>,
    rail_mask: Constant<Int>,
    /// The unused bits below each rail of a port's word.
    spare_bits: Constant<Int>,
}

pins!(IfftAlone: rst, s_axis, m_axis);

impl IfftAlone {
    pub fn new(model: &model::Ifft) -> Self {
        let plan = model.plan();
        let (size, place_bits, rail_bits) = (plan.size(), clog2(plan.size()), plan.input_bits() as usize);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis: Axis::new(32),
            m_axis: FramedAxis::new(32),
            banks: Ram::new(BANK_BITS + place_bits, 2 * rail_bits, RamStyle::Block),
            written: Reg::unsigned(1 + BANK_BITS + place_bits),
            blocks_written: Bus::unsigned(1 + BANK_BITS),
            blocks_read: Reg::unsigned(1 + BANK_BITS),
            next_block: Bus::unsigned(1 + BANK_BITS),
            phase: Reg::unsigned(place_bits),
            reversed: BitMatrix::new(place_bits, (0..place_bits).rev().map(|bit| 1 << bit)),
            reading: DFF::default(),
            valid: DFF::default(),
            ifft: Ifft::new(plan, OFFSET),
            limiter: Limiter::new(model.limiter(), plan.output_bits() as usize),
            queue: Queue::new(2 * rail_bits + 1, lead(model) + size - 1),
            place_bits: constant(place_bits),
            bank_count: constant(1 << BANK_BITS),
            last_phase: constant(size - 1),
            last_sample: constant((OFFSET + ifft::latency(plan) + size - 1) % size),
            rail_bits: constant(rail_bits),
            rail_mask: constant((1 << rail_bits) - 1),
            spare_bits: constant(16 - rail_bits),
        }
    }
}

impl Logic for IfftAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("banks > ifft > limiter > queue");
        clock!(self, clock, banks, ifft, limiter, queue);
        dff_setup!(self, clock, written, blocks_read, phase, reading, valid);
        self.blocks_written.next = self.written.q.val() >> self.place_bits.val();
        self.s_axis.tready.next = (self.blocks_written.val() ^ self.blocks_read.q.val()) != self.bank_count.val();
        // A place is written on every ready clock. What a valid bin puts there comes last.
        self.banks.write_lanes.next = self.s_axis.tready.val().into();
        self.banks.write_address.next = self.written.q.val();
        self.banks.write_data.next = (((self.s_axis.tdata.val() >> 16) >> self.spare_bits.val())
            << self.rail_bits.val())
            | (self.s_axis.tdata.val().get_bits::<16>(0) >> self.spare_bits.val());
        if self.s_axis.tvalid.val() && self.s_axis.tready.val() {
            self.written.d.next = self.written.q.val() + 1;
        }

        self.phase.d.next = self.phase.q.val() + 1;
        self.next_block.next = self.blocks_read.q.val() + self.reading.q.val();
        if self.phase.q.val() == self.last_phase.val() {
            self.blocks_read.d.next = self.next_block.val();
            self.reading.d.next = self.next_block.val() != self.blocks_written.val() && self.queue.room.val();
        }
        self.reversed.operand.next = self.phase.q.val();
        self.banks.read_enable.next = true;
        self.banks.read_address.next =
            (self.blocks_read.q.val() << self.place_bits.val()) | self.reversed.product.val();
        self.valid.d.next = self.reading.q.val();

        self.ifft.rst.next = self.rst.val();
        self.ifft.phase.next = self.phase.q.val();
        self.ifft.input_valid.next = self.valid.q.val();
        self.ifft.input_re.next = self.banks.read_data.val();
        self.ifft.input_im.next = self.banks.read_data.val() >> self.rail_bits.val();
        self.ifft.input_last.next = false;
        self.limiter.rst.next = self.rst.val();
        Rails::join(&mut self.ifft, &mut self.limiter);
        self.limiter.input_last.next = self.phase.q.val() == self.last_sample.val();

        self.queue.rst.next = self.rst.val();
        self.queue.input_valid.next = self.limiter.output_valid.val();
        self.queue.input_data.next = (self.limiter.output_last.val().to_bits() << (self.rail_bits.val() * 2))
            | ((self.limiter.output_im.val() & self.rail_mask.val()) << self.rail_bits.val())
            | (self.limiter.output_re.val() & self.rail_mask.val());
        self.queue.output_ready.next = self.m_axis.tready.val();
        self.m_axis.tvalid.next = self.queue.output_valid.val();
        self.m_axis.tdata.next = (((self.queue.output_data.val() >> self.rail_bits.val()) << 16)
            | (self.queue.output_data.val() & self.rail_mask.val()))
            << self.spare_bits.val();
        self.m_axis.tlast.next = (self.queue.output_data.val() >> (self.rail_bits.val() * 2)).any();

        if self.rst.val() {
            self.written.d.next = 0.into();
            self.blocks_read.d.next = 0.into();
            // A block that follows the reset at once is then whole just as a slot ends.
            self.phase.d.next = self.last_phase.val();
            self.reading.d.next = false;
            self.valid.d.next = false;
        }
    }
}

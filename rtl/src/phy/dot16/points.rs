//! From each carrier's bits to its point, and the claim on the framer's room.

use crate::hdl::*;
use crate::stage::mapper::{self, Mapper};
use ofdmtx_model::phy::dot16::{Config, Training, symbol::SIZE};

/// The clocks from input to output.
pub const LATENCY: usize = mapper::LATENCY + 1;

/// The shared mapper, with the levels of the training symbols. It passes a slot on only if there is room for it.
///
/// That is decided here, on the last clock before the IFFT, and not when the slot begins. With the shortest prefix,
/// the framer's three other symbols last only just as long as the wait for a slot and the way through the IFFT.
#[derive(LogicBlock)]
pub struct Points {
    pub clock: Signal<In, Clock>,
    /// Empties the stage.
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    /// This slot offers a symbol.
    pub input_valid: Signal<In, Bit>,
    /// A carrier's bits: I from bit 0 and Q from bit 3.
    pub input_bits: Bus<In>,
    /// Their modulation.
    pub input_modulation: Bus<In>,
    /// The carrier has no data and no pilot.
    pub input_null: Signal<In, Bit>,
    /// For such a carrier, 0 or the [kind](super::sequencer::kind) of its training value.
    pub input_training: Bus<In>,
    /// Passed along.
    pub input_last: Signal<In, Bit>,
    /// There is room downstream for one more symbol.
    pub room: Signal<In, Bit>,
    /// High for one clock when that room is claimed.
    pub reserve: Signal<Out, Bit>,
    /// This slot holds a symbol.
    pub output_valid: Signal<Out, Bit>,
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    /// Passed along.
    pub output_last: Signal<Out, Bit>,

    mapper: Mapper,
    /// Each rail's index in `levels`, once for each of the mapper's stages.
    index: [Reg; 2],
    levels: [Table; 2],
    re: Reg,
    im: Reg,
    slot_begins: Schedule,
    valid: DFF<Bit>,
    last: DFF<Bit>,
    oldest: Constant<Int>,
}

pins!(Points: rst, phase, input_valid, input_bits, input_modulation, input_null, input_training, input_last, room,
    reserve, output_valid, output_re, output_im, output_last);
joins!(Points: gives Rails);

impl Points {
    /// A stage whose input slots begin at phase `offset`.
    pub fn new(config: Config, offset: usize) -> Self {
        let magnitudes = [0.0].into_iter().chain(Training::ALL.map(Training::level));
        let levels = magnitudes.flat_map(|level| [-level, level]).map(|level| config.scale().quantise(level.into()).re);
        let width = config.point_bits() as usize;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(clog2(SIZE)),
            input_valid: Signal::default(),
            input_bits: Bus::unsigned(6),
            input_modulation: Bus::unsigned(2),
            input_null: Signal::default(),
            input_training: Bus::unsigned(2),
            input_last: Signal::default(),
            room: Signal::default(),
            reserve: Signal::default(),
            output_valid: Signal::default(),
            output_re: Bus::signed(width),
            output_im: Bus::signed(width),
            output_last: Signal::default(),
            mapper: Mapper::new(config.scale()),
            index: std::array::from_fn(|_| Reg::unsigned(3 * mapper::LATENCY)),
            levels: std::array::from_fn(|_| Table::new(levels.clone().map(i64::from))),
            re: Reg::signed(width),
            im: Reg::signed(width),
            slot_begins: Schedule::before(SIZE, offset + LATENCY),
            valid: DFF::default(),
            last: DFF::default(),
            oldest: constant(3 * (mapper::LATENCY - 1)),
        }
    }
}

impl Logic for Points {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Points: maps data, pilots and training values, and passes a symbol on if the framer has room.");
        clock!(self, clock, mapper, slot_begins);
        dff_setup!(self, clock, re, im, valid, last);
        self.mapper.rst.next = self.rst.val();
        self.mapper.input_valid.next = self.input_valid.val();
        self.mapper.input_bits.next = self.input_bits.val();
        self.mapper.input_modulation.next = self.input_modulation.val();
        self.mapper.input_null.next = self.input_null.val();
        self.mapper.input_last.next = self.input_last.val();
        for n in 0..2 {
            self.index[n].clock.next = self.clock.val();
            self.index[n].d.next =
                (self.index[n].q.val() << 3) | (self.input_training.val() << 1) | self.input_bits.val().get_bit(3 * n);
            self.levels[n].address.next = self.index[n].q.val() >> self.oldest.val();
        }
        self.re.d.next = self.mapper.output_re.val() | self.levels[0].data.val();
        self.im.d.next = self.mapper.output_im.val() | self.levels[1].data.val();

        self.slot_begins.phase.next = self.phase.val();
        self.reserve.next = self.slot_begins.value.val().any() && self.mapper.output_valid.val() && self.room.val();
        self.valid.d.next =
            !self.rst.val() && (self.reserve.val() || (self.valid.q.val() && !self.slot_begins.value.val().any()));
        self.last.d.next = self.mapper.output_last.val();
        self.output_valid.next = self.valid.q.val();
        self.output_re.next = self.re.q.val();
        self.output_im.next = self.im.q.val();
        self.output_last.next = self.last.q.val();
    }
}

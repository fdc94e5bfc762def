//! From a carrier's bits to its point (802.11a, 17.3.5.7).

use crate::hdl::*;
use ofdmtx_model::stage::mapper::{Modulation, Scale};

/// The clocks from input to output.
pub const LATENCY: usize = 2;

/// The modulation and the bits of a rail's index, from 0 to 15. Bit 0 of an index is the first bit, the sign. Above it
/// is 0 for BPSK, and otherwise the rail's other bits under a leading one.
pub(crate) fn decode(index: usize) -> (Modulation, Vec<bool>) {
    let modulation = Modulation::ALL[(usize::BITS - (index >> 1).leading_zeros()) as usize];
    (modulation, (0..modulation.bits()).map(|n| index >> n & 1 == 1).collect())
}

/// A rail's level for each index. The sixteen levels need one 4-input LUT for each output bit.
fn levels(scale: Scale) -> impl Iterator<Item = i64> {
    (0..16).map(decode).map(move |(modulation, bits)| scale.quantise(modulation.map(&bits)[0]).re.into())
}

/// Maps one carrier on every clock.
#[derive(LogicBlock)]
pub struct Mapper {
    pub clock: Signal<In, Clock>,
    /// Empties the stage.
    pub rst: Signal<In, Bit>,
    pub input_valid: Signal<In, Bit>,
    /// Its bits: I from bit 0 and Q from bit 3.
    pub input_bits: Bus<In>,
    /// Their index in [`Modulation::ALL`].
    pub input_modulation: Bus<In>,
    /// The carrier is empty.
    pub input_null: Signal<In, Bit>,
    /// Passed along.
    pub input_last: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    /// Passed along.
    pub output_last: Signal<Out, Bit>,
    index: [Reg; 2],
    silent: [DFF<Bit>; 2],
    levels: [Table; 2],
    level: [Reg; 2],
    valid: Reg,
    last: Reg,
}

pins!(Mapper: rst, input_valid, input_bits, input_modulation, input_null, input_last, output_valid, output_re,
    output_im, output_last);
joins!(Mapper: gives Rails);

impl Mapper {
    /// A mapper whose points are in steps of `scale`.
    pub fn new(scale: Scale) -> Self {
        let width = scale.bits() as usize;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_bits: Bus::unsigned(6),
            input_modulation: Bus::unsigned(2),
            input_null: Signal::default(),
            input_last: Signal::default(),
            output_valid: Signal::default(),
            output_re: Bus::signed(width),
            output_im: Bus::signed(width),
            output_last: Signal::default(),
            index: [Reg::unsigned(4), Reg::unsigned(4)],
            silent: Default::default(),
            levels: [Table::new(levels(scale)), Table::new(levels(scale))],
            level: [Reg::signed(width), Reg::signed(width)],
            valid: Reg::unsigned(LATENCY),
            last: Reg::unsigned(LATENCY),
        }
    }
}

impl Logic for Mapper {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Mapper: BPSK, QPSK, 16-QAM and 64-QAM, through one table of sixteen levels for each rail.");
        dff_setup!(self, clock, valid, last);
        // Rail n has its bits from bit 3 n. A one above them tells the table how many there are; BPSK has none.
        for n in 0..2 {
            self.index[n].clock.next = self.clock.val();
            match self.input_modulation.val().index() {
                0 => self.index[n].d.next = self.input_bits.val().get_bits::<1>(3 * n),
                1 => self.index[n].d.next = self.input_bits.val().get_bits::<1>(3 * n) | 2,
                2 => self.index[n].d.next = self.input_bits.val().get_bits::<2>(3 * n) | 4,
                _ => self.index[n].d.next = self.input_bits.val().get_bits::<3>(3 * n) | 8,
            }
            self.silent[n].clock.next = self.clock.val();
            self.silent[n].d.next = self.input_null.val() || (n == 1 && self.input_modulation.val() == 0);

            self.levels[n].address.next = self.index[n].q.val();
            self.level[n].clock.next = self.clock.val();
            if self.silent[n].q.val() {
                self.level[n].d.next = 0.into();
            } else {
                self.level[n].d.next = self.levels[n].data.val();
            }
        }
        self.valid.d.next = (self.valid.q.val() << 1) | self.input_valid.val();
        self.last.d.next = (self.last.q.val() << 1) | self.input_last.val();
        if self.rst.val() {
            self.valid.d.next = 0.into();
        }
        self.output_valid.next = self.valid.q.val().get_bit(1);
        self.output_re.next = self.level[0].q.val();
        self.output_im.next = self.level[1].q.val();
        self.output_last.next = self.last.q.val().get_bit(1);
    }
}

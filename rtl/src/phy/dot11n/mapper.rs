//! From a carrier's bits to its point, with tone scaling and quarter turns.
//!
//! This is the [shared mapper](crate::stage::mapper) with a multiplexer before its tables, and tables four times as
//! long. The other cores need neither, so they keep the smaller one.

use crate::hdl::*;
use crate::stage::mapper::decode;
use ofdmtx_model::phy::dot11n::{Config, preamble, symbol::Kind};

/// The clocks from input to output.
pub const LATENCY: usize = 2;

/// A rail's level for each index: sixteen for legacy symbols, as many for HT ones, and then those of HT-STF.
fn levels(config: Config) -> impl Iterator<Item = i64> {
    (0..64_usize).map(move |index| {
        let kind = [Kind::Legacy, Kind::Ht, Kind::Short, Kind::Short][index / 16];
        let (modulation, bits) = decode(index % 16);
        let value = match kind {
            Kind::Short => preamble::short_values()[0] * if bits[0] { 1.0 } else { -1.0 },
            _ => modulation.map(&bits)[0] * kind.tone_scale(config.bandwidth),
        };
        config.quantise(kind, value).re.into()
    })
}

/// Maps one carrier on every clock.
#[derive(LogicBlock)]
pub struct Mapper {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub input_valid: Signal<In, Bit>,
    /// I from bit 0 and Q from bit 3.
    pub input_bits: Bus<In>,
    pub input_modulation: Bus<In>,
    pub input_null: Signal<In, Bit>,
    /// The point is multiplied by j so many times: 0, 1 or 2.
    pub input_turns: Bus<In>,
    /// 0 for a legacy symbol, 1 for an HT one, and 2 for HT-STF.
    pub input_levels: Bus<In>,
    pub input_last: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    pub output_last: Signal<Out, Bit>,
    rail: [Bus<Local>; 2],
    index: [Reg; 2],
    set: Reg,
    silent: [DFF<Bit>; 2],
    levels: [Table; 2],
    level: [Reg; 2],
    valid: Reg,
    last: Reg,
}

joins!(Mapper: gives Rails);

impl Mapper {
    pub fn new(config: Config) -> Self {
        let width = config.ifft().input_bits() as usize;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_bits: Bus::unsigned(6),
            input_modulation: Bus::unsigned(2),
            input_null: Signal::default(),
            input_turns: Bus::unsigned(2),
            input_levels: Bus::unsigned(2),
            input_last: Signal::default(),
            output_valid: Signal::default(),
            output_re: Bus::signed(width),
            output_im: Bus::signed(width),
            output_last: Signal::default(),
            rail: [Bus::unsigned(4), Bus::unsigned(4)],
            index: [Reg::unsigned(4), Reg::unsigned(4)],
            set: Reg::unsigned(2),
            silent: Default::default(),
            levels: [Table::new(levels(config)), Table::new(levels(config))],
            level: [Reg::signed(width), Reg::signed(width)],
            valid: Reg::unsigned(LATENCY),
            last: Reg::unsigned(LATENCY),
        }
    }
}

impl Logic for Mapper {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Mapper: a quarter turn exchanges the rails and flips a sign bit. Tables then give the levels.");
        dff_setup!(self, clock, set, valid, last);
        self.set.d.next = self.input_levels.val();
        for n in 0..2 {
            match self.input_modulation.val().index() {
                0 => self.rail[n].next = self.input_bits.val().get_bits::<1>(3 * n),
                1 => self.rail[n].next = self.input_bits.val().get_bits::<1>(3 * n) | 2,
                2 => self.rail[n].next = self.input_bits.val().get_bits::<2>(3 * n) | 4,
                _ => self.rail[n].next = self.input_bits.val().get_bits::<3>(3 * n) | 8,
            }
        }
        for n in 0..2 {
            self.index[n].clock.next = self.clock.val();
            if self.input_turns.val().get_bit(0) {
                self.index[n].d.next = self.rail[1 - n].val() ^ (n == 0);
            } else {
                self.index[n].d.next = self.rail[n].val() ^ self.input_turns.val().get_bit(1);
            }
            self.silent[n].clock.next = self.clock.val();
            self.silent[n].d.next = self.input_null.val()
                || (self.input_modulation.val() == 0 && self.input_turns.val().get_bit(0) == (n == 0));

            self.levels[n].address.next = (self.set.q.val() << 4) | self.index[n].q.val();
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

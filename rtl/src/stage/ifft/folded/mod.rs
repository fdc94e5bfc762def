//! The IFFT folded onto one pair of adders and one multiplier, for PHYs that have many clocks for each sample.
//!
//! A symbol goes back and forth between the two halves of a RAM, once for each pair of the model's butterfly stages.
//! Each word of a pass takes four clocks: four reads that are summed, and then the four real products of its rotation.
//! Every pass has the same addresses: words `k N/4 + m`, for k from 0 to 3, make words `4 m + q`.

mod rotator;

use crate::hdl::*;
use ofdmtx_model::stage::ifft::Ifft;
use rotator::Rotator;

/// Takes a symbol's bins, and after about 4 N clocks for each pass gives its samples, one in four clocks.
#[derive(LogicBlock)]
pub struct FoldedIfft {
    pub clock: Signal<In, Clock>,
    /// Drops the symbol under way.
    pub rst: Signal<In, Bit>,
    /// A bin is offered. Bins come in the order of their subcarriers, from -N/2.
    pub input_valid: Signal<In, Bit>,
    /// The bin is taken. Once high, this stays high for a whole symbol.
    pub input_ready: Signal<Out, Bit>,
    pub input_re: Bus<In>,
    pub input_im: Bus<In>,
    /// Read with the last bin, and passed along with the symbol.
    pub input_last: Signal<In, Bit>,
    /// There is room for a whole symbol. It is read before the first sample.
    pub room: Signal<In, Bit>,
    /// A sample leaves. Its index, `end` and `last` hold for two more clocks.
    pub output_valid: Signal<Out, Bit>,
    /// Its place in the symbol.
    pub output_index: Bus<Out>,
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    /// It is the last to leave of its symbol.
    pub output_end: Signal<Out, Bit>,
    /// Passed along with the symbol.
    pub output_last: Signal<Out, Bit>,

    /// 0 while bins come in, and then the number of the pass.
    pass: Reg,
    last_pass: Signal<Local, Bit>,
    /// The last pass of a size that is not a power of four has one butterfly stage.
    two_point: Signal<Local, Bit>,
    waiting: DFF<Bit>,
    reading: DFF<Bit>,
    /// Whether words were being read one, two and three words' time ago.
    draining: Reg,
    step: Reg,
    word: Reg,
    written: Reg,
    last: DFF<Bit>,
    ram: Ram,
    order: BitMatrix,

    /// From the step and the word's quarter to [`term`].
    terms: Table,
    term: Reg,
    carry: [DFF<Bit>; 2],
    stored: [Bus<Local>; 2],
    turned: [Bus<Local>; 2],
    sum: [Reg; 2],
    rotator: Rotator,

    passes: Constant<Int>,
    has_two_point: Constant<Bit>,
    index_bits: Constant<Int>,
    size: Constant<Int>,
    width: Constant<Int>,
    rail_mask: Constant<Int>,
}

pins!(FoldedIfft: rst, input_valid, input_ready, input_re, input_im, input_last, room, output_valid, output_index,
    output_re, output_im, output_end, output_last);

layout! {
    /// What to do with a word before it is summed.
    struct Term {
        /// One bit for each rail, after any exchange.
        negate: 2,
        exchange: 1,
        leave_out: 1,
    }
}

/// The word of step `k` is multiplied by j^(qk) in the sum for quarter `q`.
fn term(two_point: bool, q: i64, k: i64) -> i64 {
    let turns = (k * if two_point { q / 2 } else { q } % 4) as usize;
    let negate = [0b00, 0b01, 0b11, 0b10][turns];
    Term { negate, exchange: turns % 2, leave_out: usize::from(two_point && k % 2 == 1) }.pack()
}

/// The bit of the last pass's word number that is bit `n` of the sample's index: the base-4 digits are reversed.
fn index_source(index_bits: usize, n: usize) -> usize {
    match (index_bits % 2, n) {
        (0, _) => index_bits - 2 - n / 2 * 2 + n % 2,
        (_, 1) => 0,
        _ if n == index_bits - 1 => 1,
        _ => index_bits - 1 - n / 2 * 2 + n % 2,
    }
}

impl FoldedIfft {
    /// The transform of `plan`. It equals the model's wherever that does not [overflow](Ifft::headroom).
    ///
    /// # Panics
    /// If the plan has more than 256 points.
    pub fn new(plan: &Ifft) -> Self {
        let (size, index_bits, passes) = (plan.size(), clog2(plan.size()), plan.rotations().len() + 1);
        let widths: Vec<usize> = [plan.input_bits()]
            .into_iter()
            .chain(plan.rotations().iter().map(|r| r.bits))
            .map(|b| b as usize)
            .collect();
        let widest = |widths: &[usize]| widths.iter().copied().fold(0, usize::max);
        let width = widest(&widths);
        let rotator = Rotator::new(plan, widest(&widths[..passes - 1]) + 2, width);
        let sum_bits = (plan.output_bits() as usize).max(rotator.input_re.format().width());
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_re: Bus::signed(widths[0]),
            input_im: Bus::signed(widths[0]),
            input_last: Signal::default(),
            room: Signal::default(),
            output_valid: Signal::default(),
            output_index: Bus::unsigned(index_bits),
            output_re: Bus::signed(plan.output_bits() as usize),
            output_im: Bus::signed(plan.output_bits() as usize),
            output_end: Signal::default(),
            output_last: Signal::default(),
            pass: Reg::unsigned(clog2(passes + 1)),
            last_pass: Signal::default(),
            two_point: Signal::default(),
            waiting: DFF::default(),
            reading: DFF::default(),
            draining: Reg::unsigned(3),
            step: Reg::unsigned(2),
            word: Reg::unsigned(index_bits),
            written: Reg::unsigned(index_bits),
            last: DFF::default(),
            ram: Ram::with_lanes(index_bits + 1, &[width, width], RamStyle::Any),
            order: BitMatrix::new(index_bits, (0..index_bits).map(|n| 1 << index_source(index_bits, n))),
            terms: Table::new((0..32).map(|n| term(n >= 16, n / 4 % 4, n % 4))),
            term: Reg::unsigned(Term::BITS),
            carry: Default::default(),
            stored: [Bus::signed(width), Bus::signed(width)],
            turned: [Bus::signed(width), Bus::signed(width)],
            sum: [Reg::signed(sum_bits), Reg::signed(sum_bits)],
            rotator,
            passes: constant(passes),
            has_two_point: Constant::new(index_bits % 2 == 1),
            index_bits: constant(index_bits),
            size: constant(size),
            width: constant(width),
            rail_mask: constant((1_i64 << width) - 1),
        }
    }
}

impl Logic for FoldedIfft {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Folded IFFT: radix-4 passes between the halves of one RAM, at four clocks a word.");
        dff_setup!(self, clock, pass, waiting, reading, draining, step, word, written, last, term);
        clock!(self, clock, ram, rotator);
        self.input_ready.next = self.pass.q.val() == 0;
        self.last_pass.next = self.pass.q.val() == self.passes.val();
        self.two_point.next = self.has_two_point.val() && self.last_pass.val();

        self.step.d.next = self.step.q.val() + 1;
        if self.step.q.val() == 3 {
            self.draining.d.next = (self.draining.q.val() << 1) | self.reading.q.val();
            if self.last_pass.val() {
                self.draining.d.next = self.reading.q.val().into();
            }
            if self.reading.q.val() {
                self.word.d.next = self.word.q.val() + 1;
                self.reading.d.next = self.word.q.val() != self.size.val() - 1;
            } else if self.waiting.q.val() && (self.room.val() || !self.last_pass.val()) {
                self.reading.d.next = true;
                self.waiting.d.next = false;
            }
        }
        self.ram.read_enable.next = true;
        if self.two_point.val() {
            self.ram.read_address.next =
                ((((!self.pass.q.val() & 1) << 2) | (self.step.q.val() & 2) | (self.word.q.val() & 1))
                    << (self.index_bits.val() - 2))
                    | (self.word.q.val() >> 2);
        } else {
            self.ram.read_address.next = ((((!self.pass.q.val() & 1) << 2) | self.step.q.val())
                << (self.index_bits.val() - 2))
                | (self.word.q.val() >> 2);
        }

        self.terms.address.next =
            (self.two_point.val().to_bits() << 4) | ((self.word.q.val() & 3) << 2) | self.step.q.val();
        self.term.d.next = self.terms.data.val();
        if self.term.q.val().get_value_exchange().any() {
            self.stored[0].next = self.ram.read_data.val() >> self.width.val();
            self.stored[1].next = self.ram.read_data.val();
        } else {
            self.stored[0].next = self.ram.read_data.val();
            self.stored[1].next = self.ram.read_data.val() >> self.width.val();
        }
        for n in 0..2 {
            // A bin's negative is its complement plus one. A rotated word stands for itself plus a half, so there the
            // complement is exact, and every second term brings the carry that two halves make.
            self.carry[n].clock.next = self.clock.val();
            if self.pass.q.val() == 1 {
                self.carry[n].d.next = self.terms.data.val().get_value_negate().get_bit(n);
            } else {
                self.carry[n].d.next = self.step.q.val().get_bit(1);
            }
            if self.term.q.val().get_value_negate().get_bit(n) {
                self.turned[n].next = !self.stored[n].val();
            } else {
                self.turned[n].next = self.stored[n].val();
            }
            self.sum[n].clock.next = self.clock.val();
            if self.term.q.val().get_value_leave_out().any() {
                self.sum[n].d.next = self.sum[n].q.val();
            } else if self.step.q.val() == 1 {
                self.sum[n].d.next = self.turned[n].val();
            } else {
                self.sum[n].d.next = self.sum[n].q.val() + self.turned[n].val() + self.carry[n].q.val();
            }
        }

        self.rotator.rst.next = self.rst.val();
        self.rotator.step.next = self.step.q.val();
        self.rotator.pass.next = self.pass.q.val();
        self.rotator.word.next = self.word.q.val();
        self.rotator.input_re.next = self.sum[0].q.val();
        self.rotator.input_im.next = self.sum[1].q.val();
        if self.input_ready.val() {
            self.ram.write_lanes.next = (self.input_valid.val().to_bits() << 1) | self.input_valid.val();
            self.ram.write_address.next = self.written.q.val() ^ (self.size.val() >> 1);
            self.ram.write_data.next =
                (self.input_im.val() << self.width.val()) | (self.input_re.val() & self.rail_mask.val());
            if self.input_valid.val() {
                self.last.d.next = self.input_last.val();
            }
        } else {
            self.ram.write_lanes.next = ((self.draining.q.val().get_bit(2) && self.step.q.val() == 0).to_bits() << 1)
                | (self.draining.q.val().get_bit(1) && self.step.q.val() == 2);
            self.ram.write_address.next = ((self.pass.q.val() & 1) << self.index_bits.val()) | self.written.q.val();
            self.ram.write_data.next =
                (self.rotator.rail.val() << self.width.val()) | (self.rotator.rail.val() & self.rail_mask.val());
        }

        self.order.operand.next = self.written.q.val();
        self.output_valid.next = self.last_pass.val() && self.draining.q.val().get_bit(0) && self.step.q.val() == 1;
        self.output_index.next = self.order.product.val();
        self.output_re.next = self.sum[0].q.val();
        self.output_im.next = self.sum[1].q.val();
        self.output_end.next = self.written.q.val() == self.size.val() - 1;
        self.output_last.next = self.last.q.val();
        if (self.input_ready.val() && self.input_valid.val())
            || (self.draining.q.val().get_bit(2) && self.step.q.val() == 0)
            || (self.last_pass.val() && self.draining.q.val().get_bit(0) && self.step.q.val() == 3)
        {
            self.written.d.next = self.written.q.val() + 1;
            if self.output_end.val() {
                self.waiting.d.next = !self.last_pass.val();
                if self.last_pass.val() {
                    self.pass.d.next = 0.into();
                } else {
                    self.pass.d.next = self.pass.q.val() + 1;
                }
            }
        }

        if self.rst.val() {
            self.pass.d.next = 0.into();
            self.waiting.d.next = false;
            self.reading.d.next = false;
            self.draining.d.next = 0.into();
            self.step.d.next = 0.into();
            self.word.d.next = 0.into();
            self.written.d.next = 0.into();
        }
    }
}

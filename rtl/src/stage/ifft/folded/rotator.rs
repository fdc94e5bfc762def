//! The multiplication by twiddle factors, on one multiplier.

use crate::hdl::*;
use ofdmtx_model::stage::ifft::Ifft;

/// Multiplies a + jb by c + jd as ac + b(-d), and then ad + bc. All three factors are entries of one table of cosines.
///
/// It takes `word` in step 3, and that word's sum in the next step 1. I is on `rail` five clocks later, and Q seven.
#[derive(LogicBlock)]
pub struct Rotator {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub step: Bus<In>,
    pub pass: Bus<In>,
    pub word: Bus<In>,
    pub input_re: Bus<In>,
    pub input_im: Bus<In>,
    pub rail: Bus<Out>,
    /// For each pass, the bits of a word's number that give its position within its sub-transform.
    masks: Table,
    position: Bus<Local>,
    once: Bus<Local>,
    twice: Bus<Local>,
    /// In Nths of a turn.
    angle: Reg,
    /// For each step, the angle to add.
    quarters: Table,
    entry: Reg,
    cosines: Rom,
    factor: Reg,
    other: Reg,
    multiplier: Multiplier,
    total: Reg,
    size: Constant<Int>,
    index_bits: Constant<Int>,
    shift: Constant<Int>,
}

/// The first rotation's N cosines. Then, if there are more, those of the second at their angles, which are multiples
/// of four, and those of the third one place after theirs. All are scaled to the same `shift`.
fn cosines(plan: &Ifft, shift: u32) -> Vec<i64> {
    let size = plan.size();
    let mut table = vec![0; size * plan.rotations().len().min(2)];
    for (level, rotation) in plan.rotations().iter().enumerate() {
        let base = [0, size, size + 1][level];
        for (q, m) in (0..4).flat_map(|q| (0..size >> (2 * level + 2)).map(move |m| (q, m))) {
            let twiddle = plan.twiddle(level, q, m);
            for (quarter, value) in [(0, twiddle.re), (1, -twiddle.im), (3, twiddle.im)] {
                let angle = (((q * m) << (2 * level)) + quarter * size / 4) % size;
                table[base + angle] = i64::from(value) << (shift - rotation.shift);
            }
        }
    }
    table
}

impl Rotator {
    pub fn new(plan: &Ifft, input_bits: usize, output_bits: usize) -> Self {
        let (size, index_bits, levels) = (plan.size() as i64, clog2(plan.size()), plan.rotations().len());
        let shift = plan.rotations().iter().map(|rotation| rotation.shift).fold(0, u32::max);
        let cosines = Rom::new(cosines(plan, shift));
        let total_bits = shift as usize + output_bits;
        let mask = |pass: usize| (size / 4 - 1) & -1 << (2 * (pass.clamp(1, levels) - 1));
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            step: Bus::unsigned(2),
            pass: Bus::unsigned(2),
            word: Bus::unsigned(index_bits),
            input_re: Bus::signed(input_bits),
            input_im: Bus::signed(input_bits),
            rail: Bus::signed(output_bits),
            masks: Table::new((0..4).map(mask)),
            position: Bus::unsigned(index_bits - 2),
            once: Bus::unsigned(index_bits - 2),
            twice: Bus::unsigned(index_bits - 1),
            angle: Reg::unsigned(index_bits),
            quarters: Table::new([0, 1, 3, 0].map(|quarters| quarters * size / 4)),
            entry: Reg::new(cosines.address.format()),
            factor: Reg::signed(input_bits),
            other: Reg::signed(input_bits),
            multiplier: Multiplier::new(input_bits, cosines.data.format().width(), total_bits),
            cosines,
            total: Reg::signed(total_bits),
            size: constant(size),
            index_bits: constant(index_bits),
            shift: constant(shift),
        }
    }
}

impl Logic for Rotator {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Twiddle multiplier: the four real products of a rotation, in turn.");
        dff_setup!(self, clock, angle, entry, factor, other, total);
        clock!(self, clock, cosines, multiplier);
        self.masks.address.next = self.pass.val();
        self.position.next = (self.word.val() >> 2) & self.masks.data.val();
        self.once.next = 0.into();
        self.twice.next = 0.into();
        if self.word.val().get_bit(0) {
            self.once.next = self.position.val();
        }
        if self.word.val().get_bit(1) {
            self.twice.next = self.position.val() << 1;
        }
        if self.step.val() == 3 {
            self.angle.d.next = self.once.val() + self.twice.val();
        }
        self.quarters.address.next = self.step.val();
        self.entry.d.next = ((self.angle.q.val() + self.quarters.data.val()) & (self.size.val() - 1))
            | (self.pass.val() == 3)
            | ((self.pass.val() >> 1) << self.index_bits.val());
        self.cosines.enable.next = true;
        self.cosines.address.next = self.entry.q.val();

        if self.step.val() == 1 {
            self.factor.d.next = self.input_re.val();
            self.other.d.next = self.input_im.val();
        } else {
            self.factor.d.next = self.other.q.val();
            self.other.d.next = self.factor.q.val();
        }
        self.multiplier.enable.next = !self.rst.val();
        self.multiplier.a.next = self.factor.q.val();
        self.multiplier.b.next = self.cosines.data.val();
        if self.step.val().get_bit(0) {
            self.total.d.next = self.total.q.val() + self.multiplier.result.val();
        } else {
            self.total.d.next = self.multiplier.result.val();
        }
        self.rail.next = self.total.q.val() >> self.shift.val();
    }
}

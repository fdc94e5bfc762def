//! One phase of the filter: its tables and its accumulator.

use crate::hdl::*;

/// One of the three outputs. Its result is rounded, and ready on the clock after `accumulate` falls.
#[derive(LogicBlock)]
pub struct Phase {
    pub clock: Signal<In, Clock>,
    pub advance: Signal<In, Bit>,
    /// A plane was on `taps` two clocks ago.
    pub accumulate: Signal<In, Bit>,
    pub taps: Bus<In>,
    pub result: Bus<Out>,
    sums: Vec<Table>,
    pairs: Vec<Reg>,
    /// The sum of the first n + 1 pairs.
    partial: Vec<Bus<Local>>,
    weight: Reg,
    total: Reg,
    /// The bits below a weight's that `total` keeps, so that it drops only what rounding would.
    guard: Constant<Int>,
    rounding: Constant<Int>,
    surplus: Constant<Int>,
}

impl Phase {
    pub fn new(weights: &[i32], shift: u32, bits: usize) -> Self {
        let range = |weights: &[i32]| [i32::min, i32::max].map(|f| weights.iter().map(|&w| i64::from(f(w, 0))).sum());
        let sum = |four: &[i32], taps: usize| (0..4).map(|k| i64::from(four[k]) * (taps >> k & 1) as i64).sum();
        let (shift, [low, high]): (usize, [i64; 2]) = (shift as usize, range(weights));
        let guard = (bits - 1).saturating_sub(shift);
        let surplus = shift + guard - (bits - 1);
        let total = Format::holding([2 * low.min(-1), 2 * high + (1 << shift)].map(|value| value << guard));
        Self {
            clock: Signal::default(),
            advance: Signal::default(),
            accumulate: Signal::default(),
            taps: Bus::unsigned(weights.len()),
            result: Bus::signed(total.width() - surplus),
            sums: weights.chunks(4).map(|four| Table::new((0..16).map(|taps| sum(four, taps)))).collect(),
            pairs: weights.chunks(8).map(|eight| Reg::new(Format::holding(range(eight)))).collect(),
            partial: weights.chunks(8).map(|_| Bus::new(Format::holding([low, high]))).collect(),
            weight: Reg::new(Format::holding([low, high])),
            total: Reg::new(total),
            guard: constant(guard),
            rounding: constant(1 << (shift + guard)),
            surplus: constant(surplus),
        }
    }
}

impl Logic for Phase {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, weight, total);
        for n in 0..self.sums.len() {
            self.sums[n].address.next = self.taps.val() >> (4 * n);
        }
        self.partial[0].next = self.pairs[0].q.val();
        for n in 1..self.pairs.len() {
            self.partial[n].next = self.partial[n - 1].val() + self.pairs[n].q.val();
        }
        for n in 0..self.pairs.len() {
            self.pairs[n].clock.next = self.clock.val();
            self.pairs[n].d.next = self.pairs[n].q.val();
            if self.advance.val() {
                self.pairs[n].d.next = self.sums[2 * n].data.val() + self.sums[2 * n + 1].data.val();
                self.weight.d.next = self.partial[n].val();
            }
        }
        if self.advance.val() {
            if self.accumulate.val() {
                self.total.d.next = (self.total.q.val() >> 1) + (self.weight.q.val() << self.guard.val());
            } else {
                self.total.d.next = self.rounding.val();
            }
        }
        self.result.next = self.total.q.val() >> self.surplus.val();
    }
}

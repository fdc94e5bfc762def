//! A free-running delay line.

use super::*;

/// Delays a number by a power of two clocks: in registers below 4, and in a RAM from there on.
#[derive(LogicBlock)]
#[allow(missing_docs, reason = "the clock needs no words")]
pub struct Delay {
    pub clock: Signal<In, Clock>,
    /// A counter that goes up by one on every clock. It addresses the RAM.
    pub phase: Bus<In>,
    /// The value that enters.
    pub newest: Bus<In>,
    /// The value that entered so many clocks ago.
    pub oldest: Bus<Out>,
    taps: Vec<Reg>,
    ram: Vec<Ram>,
    previous_phase: Vec<Reg>,
    address_mask: Constant<Int>,
}

impl Delay {
    /// A line of `clocks` words, with a counter of `phase_bits`, which must count at least that far.
    pub fn new(clocks: usize, format: Format, phase_bits: usize) -> Self {
        let (taps, rams) = if clocks < 4 { (clocks, 0) } else { (0, 1) };
        // yosys would build a shallower memory from flip-flops on an iCE40. 16 words is one LUT RAM on an ECP5.
        let address_bits = clog2(clocks).max(4);
        Self {
            clock: Signal::default(),
            phase: Bus::unsigned(phase_bits),
            newest: Bus::new(format),
            oldest: Bus::new(format),
            taps: vec![Reg::new(format); taps],
            ram: (0..rams).map(|_| Ram::new(address_bits, format.width(), RamStyle::Any)).collect(),
            previous_phase: vec![Reg::unsigned(clog2(clocks).max(1)); rams],
            address_mask: constant(clocks - 1),
        }
    }
}

impl Logic for Delay {
    #[hdl_gen]
    fn update(&mut self) {
        self.oldest.next = self.newest.val();
        for n in 0..self.taps.len() {
            self.taps[n].clock.next = self.clock.val();
            if n == 0 {
                self.taps[n].d.next = self.newest.val();
            } else {
                self.taps[n].d.next = self.taps[n - 1].q.val();
            }
            self.oldest.next = self.taps[n].q.val();
        }
        for n in 0..self.ram.len() {
            self.previous_phase[n].clock.next = self.clock.val();
            self.previous_phase[n].d.next = self.phase.val();
            self.ram[n].clock.next = self.clock.val();
            self.ram[n].write_lanes.next = 1.into();
            self.ram[n].write_address.next = self.previous_phase[n].q.val();
            self.ram[n].write_data.next = self.newest.val();
            self.ram[n].read_enable.next = true;
            self.ram[n].read_address.next = self.phase.val() & self.address_mask.val();
            self.oldest.next = self.ram[n].read_data.val();
        }
    }
}

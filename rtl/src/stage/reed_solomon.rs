//! The Reed-Solomon encoder, an octet on each clock.
//!
//! Parity is sent before its data, so blocks pass through a RAM of two banks. In a bank the data begins at address 16,
//! and the parity is written just below it.

use crate::hdl::*;
use ofdmtx_model::stage::reed_solomon::{PARITY, generator, multiply};

/// The address bits of one bank.
const BANK_BITS: usize = 7;

/// The most data octets in a block.
pub const MAX_DATA: usize = (1 << BANK_BITS) - PARITY;

/// Codes whole blocks. An octet's most significant bit is sent first, so on these streams it is bit 0.
#[derive(LogicBlock)]
pub struct ReedSolomon {
    pub clock: Signal<In, Clock>,
    /// Empties the stage.
    pub rst: Signal<In, Bit>,
    /// The data octets in a block, 1 to [`MAX_DATA`]. It may change only under `rst`.
    pub data_octets: Bus<In>,
    /// The parity octets to send, 0 to 16. It too may change only under `rst`.
    pub parity_octets: Bus<In>,
    pub input_valid: Signal<In, Bit>,
    pub input_ready: Signal<Out, Bit>,
    pub input_data: Bus<In>,
    /// Passed along with the octet.
    pub input_last: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    /// A parity or data octet.
    pub output_data: Bus<Out>,
    /// It came in with `input_last`.
    pub output_last: Signal<Out, Bit>,

    /// Two banks, each with 16 places for parity and then the data. A word is an octet, with `last` above it.
    ram: Ram,
    /// Where the parity that is sent begins, and where the data ends.
    first_address: Reg,
    last_address: Reg,
    ready: DFF<Bit>,
    taken: Signal<Local, Bit>,
    /// Parity is on its way from `remainder` to the RAM.
    draining: DFF<Bit>,
    clearing: DFF<Bit>,
    /// Blocks written and blocks read, modulo 4.
    written: Reg,
    fetched: Reg,
    write_address: Reg,
    read_address: Reg,
    waiting: Signal<Local, Bit>,
    advance: Signal<Local, Bit>,
    valid: DFF<Bit>,

    feedback: Bus<Local>,
    /// The feedback times each of the generator's coefficients.
    times: Vec<BitMatrix>,
    /// From the highest power down.
    remainder: Vec<Reg>,
    data_address: Constant<Int>,
    bank_bits: Constant<Int>,
}

pins!(ReedSolomon: rst, data_octets, parity_octets, input_valid, input_ready, input_data, input_last, output_valid,
    output_ready, output_data, output_last);
joins!(ReedSolomon: takes Words, gives Words);

/// Multiplication by `factor`, of octets whose bits are reversed.
fn times(factor: u8) -> BitMatrix {
    let column = |n: usize| multiply(factor, 0x80 >> n).reverse_bits();
    BitMatrix::new(8, (0..8).map(|row| (0..8).map(|n| u64::from(column(n) >> row & 1) << n).sum()))
}

impl Default for ReedSolomon {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            data_octets: Bus::unsigned(BANK_BITS),
            parity_octets: Bus::unsigned(5),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(8),
            input_last: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(8),
            output_last: Signal::default(),
            ram: Ram::new(BANK_BITS + 1, 9, RamStyle::Block),
            first_address: Reg::unsigned(5),
            last_address: Reg::unsigned(BANK_BITS),
            ready: DFF::default(),
            taken: Signal::default(),
            draining: DFF::default(),
            clearing: DFF::default(),
            written: Reg::unsigned(2),
            fetched: Reg::unsigned(2),
            write_address: Reg::unsigned(BANK_BITS),
            read_address: Reg::unsigned(BANK_BITS),
            waiting: Signal::default(),
            advance: Signal::default(),
            valid: DFF::default(),
            feedback: Bus::unsigned(8),
            times: generator().map(times).into(),
            remainder: vec![Reg::unsigned(8); PARITY],
            data_address: constant(PARITY),
            bank_bits: constant(BANK_BITS),
        }
    }
}

impl Logic for ReedSolomon {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Reed-Solomon encoder: buffers a block, and sends its first parity octets and then its data.");
        clock!(self, clock, ram);
        dff_setup!(self, clock, first_address, last_address, ready, draining, clearing, written, fetched);
        dff_setup!(self, clock, write_address, read_address, valid);
        self.first_address.d.next = self.data_address.val() - self.parity_octets.val();
        self.last_address.d.next = self.data_octets.val() + (self.data_address.val() - 1);

        self.taken.next = self.input_valid.val() && self.ready.q.val();
        if self.draining.q.val() {
            self.feedback.next = 0.into();
            self.ram.write_data.next = self.remainder[0].q.val();
        } else {
            self.feedback.next = self.remainder[0].q.val() ^ self.input_data.val();
            self.ram.write_data.next = (self.input_last.val().to_bits() << 8) | self.input_data.val();
        }
        for n in 0..self.remainder.len() {
            self.times[n].operand.next = self.feedback.val();
            self.remainder[n].clock.next = self.clock.val();
            self.remainder[n].d.next = self.remainder[n].q.val();
            if self.clearing.q.val() {
                self.remainder[n].d.next = 0.into();
            } else if self.taken.val() || self.draining.q.val() {
                if self.data_address.val().index() == n + 1 {
                    self.remainder[n].d.next = self.times[n].product.val();
                } else {
                    self.remainder[n].d.next = self.times[n].product.val() ^ self.remainder[n + 1].q.val();
                }
            }
        }

        // A place is written on every ready clock. What a valid octet puts there comes last.
        self.ram.write_lanes.next = (self.ready.q.val() || self.draining.q.val()).into();
        self.ram.write_address.next = ((self.written.q.val() & 1) << self.bank_bits.val()) | self.write_address.q.val();
        self.ready.d.next = !self.draining.q.val() && (self.written.q.val() ^ self.fetched.q.val()) != 2;
        self.clearing.d.next = false;
        if self.taken.val() || self.draining.q.val() {
            self.write_address.d.next = self.write_address.q.val() + 1;
        }
        if self.taken.val() && self.write_address.q.val() == self.last_address.q.val() {
            self.ready.d.next = false;
            self.write_address.d.next = self.first_address.q.val();
            // The first address is 16 only if no parity is sent.
            if self.first_address.q.val().get_bit(4) {
                self.written.d.next = self.written.q.val() + 1;
            } else {
                self.draining.d.next = true;
            }
        }
        if self.draining.q.val() && (self.write_address.q.val() & 15) == 15 {
            self.draining.d.next = false;
            self.clearing.d.next = true;
            self.written.d.next = self.written.q.val() + 1;
        }

        self.waiting.next = self.written.q.val() != self.fetched.q.val();
        self.advance.next = !self.valid.q.val() || self.output_ready.val();
        self.ram.read_enable.next = self.advance.val();
        self.ram.read_address.next = ((self.fetched.q.val() & 1) << self.bank_bits.val()) | self.read_address.q.val();
        if self.advance.val() {
            self.valid.d.next = self.waiting.val();
            if !self.waiting.val() || self.read_address.q.val() == self.last_address.q.val() {
                self.read_address.d.next = self.first_address.q.val();
                self.fetched.d.next = self.fetched.q.val() + self.waiting.val();
            } else {
                self.read_address.d.next = self.read_address.q.val() + 1;
            }
        }

        if self.rst.val() {
            self.ready.d.next = false;
            self.draining.d.next = false;
            self.clearing.d.next = true;
            self.written.d.next = 0.into();
            self.fetched.d.next = 0.into();
            self.write_address.d.next = self.data_address.val();
            self.valid.d.next = false;
        }
        self.input_ready.next = self.ready.q.val();
        self.output_valid.next = self.valid.q.val();
        self.output_data.next = self.ram.read_data.val();
        self.output_last.next = self.ram.read_data.val().get_bit(8);
    }
}

//! The octets of L-SIG and HT-SIG.

use super::word::CommandFields;
use crate::hdl::*;
use ofdmtx_model::phy::dot11a::{self, Dialect};
use ofdmtx_model::phy::dot11n::{Bandwidth, Ht, Mcs, Rate, command, signal};

/// Where HT-SIG has its CRC, after all that the CRC covers.
const CRC_OFFSET: usize = signal::position::CRC;

/// HT-SIG for the low 23 bits of a command word.
fn ht_word(bandwidth: Bandwidth, word: usize) -> u64 {
    let flag = |position: usize| word >> position & 1 == 1;
    let ht = Ht {
        mcs: Mcs::ALL[(word >> command::MCS.start) % Mcs::ALL.len()],
        ldpc: flag(command::LDPC),
        short_gi: flag(command::SHORT_GI),
        aggregate: flag(command::AGGREGATE),
    };
    signal::ht_word(bandwidth, ht, word)
}

/// Gives any of the nine octets, two clocks after `command` and `duration` and at once after `index`.
#[derive(LogicBlock)]
pub struct Header {
    pub clock: Signal<In, Clock>,
    /// The command word up to its HT bit.
    pub command: Bus<In>,
    /// The data field's length in whole 4 µs.
    pub duration: Bus<In>,
    pub index: Bus<In>,
    pub octet: Bus<Out>,
    /// RATE for each legacy rate, and then for every MCS.
    rate_bits: Table,
    rate: Reg,
    length: Reg,
    parity: DFF<Bit>,
    legacy: Bus<Local>,
    /// HT-SIG, CRC and all, is a linear function of the command plus a constant.
    linear: BitMatrix,
    crc: Reg,
    ht: Bus<Local>,
    blank: Constant<Int>,
    length_offset: Constant<Int>,
    parity_offset: Constant<Int>,
    crc_offset: Constant<Int>,
}

impl Header {
    pub fn new(bandwidth: Bandwidth) -> Self {
        let rates = Rate::ALL.into_iter().chain([Rate::SIGNAL; 8]);
        let blank = ht_word(bandwidth, 0);
        let row = |bit: usize| (0..command::HT).map(|n| ((ht_word(bandwidth, 1 << n) ^ blank) >> bit & 1) << n).sum();
        Self {
            clock: Signal::default(),
            command: Bus::unsigned(command::HT + 1),
            duration: Bus::unsigned(11),
            index: Bus::unsigned(4),
            octet: Bus::unsigned(8),
            rate_bits: Table::new(rates.map(|rate| (dot11a::signal::word(Dialect::Standard, rate, 0) & 15).into())),
            rate: Reg::unsigned(4),
            length: Reg::unsigned(dot11a::signal::LENGTH_BITS),
            parity: DFF::default(),
            legacy: Bus::unsigned(dot11a::signal::BITS),
            linear: BitMatrix::new(command::HT, (0..CRC_OFFSET + 8).map(row)),
            crc: Reg::unsigned(8),
            ht: Bus::unsigned(signal::HT_BITS),
            blank: constant(blank),
            length_offset: constant(dot11a::signal::positions(Dialect::Standard).length),
            parity_offset: constant(dot11a::signal::PARITY),
            crc_offset: constant(CRC_OFFSET),
        }
    }
}

impl Logic for Header {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Header: L-SIG, whose length in an HT frame gives the duration, and HT-SIG with its CRC.");
        dff_setup!(self, clock, rate, length, parity, crc);
        self.rate_bits.address.next = (self.command.val().get_value_ht() << 3) | self.command.val().get_value_mcs();
        self.rate.d.next = self.rate_bits.data.val();
        if self.command.val().get_value_ht().any() {
            // 3 × (duration + 4) - 3: the octets that 6 Mb/s would send in the data field and the 16 µs before it.
            self.length.d.next = (self.duration.val() << 1) + self.duration.val() + 9;
        } else {
            self.length.d.next = self.command.val();
        }
        self.parity.d.next = self.rate.q.val().xor() != self.length.q.val().xor();
        self.legacy.next = (self.parity.q.val().to_bits() << self.parity_offset.val())
            | (self.length.q.val() << self.length_offset.val())
            | self.rate.q.val();

        self.linear.operand.next = self.command.val();
        self.crc.d.next = self.linear.product.val() >> self.crc_offset.val();
        self.ht.next = ((self.crc.q.val() << self.crc_offset.val())
            | self.linear.product.val().get_bits::<CRC_OFFSET>(0))
            ^ self.blank.val();
        match self.index.val().index() {
            0 => self.octet.next = self.legacy.val(),
            1 => self.octet.next = self.legacy.val() >> 8,
            2 => self.octet.next = self.legacy.val() >> 16,
            3 => self.octet.next = self.ht.val(),
            4 => self.octet.next = self.ht.val() >> 8,
            5 => self.octet.next = self.ht.val() >> 16,
            6 => self.octet.next = self.ht.val() >> 24,
            7 => self.octet.next = self.ht.val() >> 32,
            _ => self.octet.next = self.ht.val() >> 40,
        }
    }
}

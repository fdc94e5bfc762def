//! From a format and a length to the number of symbols, and to how LDPC cuts and sends its codewords.
//!
//! These are the equations of the LDPC encoding process (21.3.10.6.5 of the draft that the worked examples cite), as
//! `LdpcSizes` in the model has them. One divider serves each in turn. A unit is a symbol, or with STBC two.
//!
//! ```text
//! Symbols       units = ceil(N_pld / N_DBPS),  N_avbits = units × N_CBPS,  excess = N_avbits - N_pld
//!    │  └─ without LDPC ──────────────────────────────────────────────────────────────────────────┐
//! Length        L, from the row of N_avbits and whether the excess reaches that row's threshold   │
//! Codewords     N_CW = ceil(N_pld / K),  N_shrt = N_CW × K - N_pld,  excess -= N_CW × (L - K)     │
//! ExtraSymbol   if too much would be punctured:  units += 1,  excess += N_CBPS                    │
//! Shortening    N_shrt / N_CW, and its remainder                                                  │
//! Excess        |excess| / N_CW, and its remainder                                                │
//! Duration      with the short guard interval, ceil(9 N_SYM / 10)  ◄──────────────────────────────┘
//! ```
//!
//! The divider gives floor(a / b), and ceil(a / b) is floor((a - 1) / b) + 1. So it is given N_pld - 1.

use super::divider::{DIVIDEND_BITS, DIVISOR_BITS, Divider, MULTIPLE_BITS};
use super::{code_rate, modes};
use crate::hdl::*;
use crate::stage::ldpc::{CODEWORD_BITS, DATA_BITS, SENT_BITS};
use ofdmtx_model::phy::dot11n::fields::{SERVICE_BITS, TAIL_BITS};
use ofdmtx_model::phy::dot11n::{Bandwidth, Format, symbol::Kind};
use ofdmtx_model::stage::ldpc::{Code, RATIOS};

/// The width of a count of symbols: 65,535 octets at MCS 0.
pub const SYMBOL_BITS: usize = 15;

/// Each state is named for what it finds. One that divides is entered with the division under way.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Begin,
    Symbols,
    Threshold,
    Length,
    BeforeCodewords,
    Codewords,
    ExtraSymbol,
    BeforeShortening,
    Shortening,
    BeforeExcess,
    Excess,
    BeforeDuration,
    Duration,
    Done,
}

/// Works out the sizes after `rst` ends, and holds them until it comes again. The inputs must be steady from one
/// clock before it ends; `length` may change once `done` is high.
#[derive(LogicBlock)]
pub struct Sizer {
    pub clock: Signal<In, Clock>,
    /// Holds the block at its beginning.
    pub rst: Signal<In, Bit>,
    /// The PSDU's octets.
    pub length: Bus<In>,
    /// A legacy rate's index, or 8 plus the MCS.
    pub mode: Bus<In>,
    /// The code is LDPC.
    pub ldpc: Signal<In, Bit>,
    /// The guard interval is short.
    pub short_gi: Signal<In, Bit>,
    /// The number of symbols must be even.
    pub stbc: Signal<In, Bit>,
    /// The outputs are there.
    pub done: Signal<Out, Bit>,
    /// N_SYM.
    pub symbols: Bus<Out>,
    /// Their length in whole 4 µs, if L-SIG can express it.
    pub duration: Bus<Out>,
    /// With LDPC, the code's index. It and the five that follow are the inputs of [`Ldpc`](crate::stage::ldpc::Ldpc).
    pub code: Bus<Out>,
    /// The data bits in a codeword.
    pub data_bits: Bus<Out>,
    /// The codewords that have one fewer.
    pub shorter: Bus<Out>,
    /// The bits sent of a codeword.
    pub sent_bits: Bus<Out>,
    /// The codewords that repeat or puncture one more.
    pub uneven: Bus<Out>,
    /// Bits are punctured, not repeated.
    pub punctured: Signal<Out, Bit>,

    state: DFF<State>,
    divider: Divider,
    data_table: Table,
    coded_table: Table,
    rate_table: Table,
    rate: Reg,
    /// N_DBPS and N_CBPS, doubled with STBC; and the number of such units in the frame.
    unit_data: Reg,
    unit_coded: Reg,
    units: Reg,
    /// SERVICE and any tail, less one; and all the bits to encode, less one.
    overhead: Bus<Local>,
    last_bit: Reg,
    /// The row of the standard's table of codeword lengths, from 0.
    row: Reg,
    rows: Table,
    thresholds: Table,
    threshold: Reg,
    /// The index of the codeword length.
    size: Reg,
    /// The row is the one of two codewords, which are then sized as one of twice the length.
    pair: DFF<Bit>,
    information_table: Table,
    parity_table: Table,
    length_table: Table,
    information: Reg,
    codewords: Reg,
    shortened: Reg,
    /// N_avbits - N_pld, and then that less the parity bits: N_rep if positive, and -N_punc if negative.
    excess: Reg,
    /// One adder makes all changes to it. These choose its operand, a clock after the state.
    subtracting: DFF<Bit>,
    extending: DFF<Bit>,
    change: Bus<Local>,
    changed: Bus<Local>,
    /// All ones if bits are punctured, so that one adder can also subtract.
    sign: Bus<Local>,
    magnitude: Reg,

    /// The rule for the extra symbol is a pipeline, whose inputs stand still for as long as this takes to fill.
    settled: Reg,
    tenfold: Reg,
    thrice_parity: Reg,
    /// N_punc × R / (1 - R).
    weighted: Reg,
    weight: Bus<Local>,
    six_weighted: Reg,
    five_shortened: Reg,
    /// The share of the parity that would be punctured.
    over_one_tenth: DFF<Bit>,
    over_three_tenths: DFF<Bit>,
    little_shortening: DFF<Bit>,
    extra: DFF<Bit>,

    data: Reg,
    data_rest: Reg,
    sent: Reg,
    sent_rest: Reg,
    span: Reg,
    service_bits: Constant<Int>,
    tail_bits: Constant<Int>,
}

pins!(Sizer: rst, length, mode, ldpc, short_gi, stbc, done, symbols, duration, code, data_bits, shorter, sent_bits,
    uneven, punctured);

impl Sizer {
    /// A sizer for frames of this width.
    pub fn new(bandwidth: Bandwidth) -> Self {
        let by_mode = |entry: &dyn Fn(Format) -> usize| Table::new(modes().map(|format| entry(format) as i64));
        let by_code = |entry: fn(Code) -> usize| Table::new(Code::all().map(|code| entry(code) as i64));
        // N_avbits is a multiple of the data carriers, so its bits 11:5 are enough to tell the row.
        let row = |top: usize| {
            let available = (32 * top).next_multiple_of(Kind::Ht.data_carriers(bandwidth));
            [648, 1296, 1944, 2592].into_iter().filter(|&limit| available > limit).count() as i64
        };
        // Row 2 has one length, and row 4 is not looked up.
        let thresholds = [912, 1464, 0, 2916].into_iter().flat_map(|bits| RATIOS.map(|(_, coded)| bits / coded as i64));
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            length: Bus::unsigned(16),
            mode: Bus::unsigned(4),
            ldpc: Signal::default(),
            short_gi: Signal::default(),
            stbc: Signal::default(),
            done: Signal::default(),
            symbols: Bus::unsigned(SYMBOL_BITS),
            duration: Bus::unsigned(11),
            code: Bus::unsigned(4),
            data_bits: Bus::unsigned(DATA_BITS),
            shorter: Bus::unsigned(CODEWORD_BITS),
            sent_bits: Bus::unsigned(SENT_BITS),
            uneven: Bus::unsigned(CODEWORD_BITS),
            punctured: Signal::default(),
            state: DFF::default(),
            divider: Divider::new(),
            data_table: by_mode(&|format| format.data_bits(bandwidth)),
            coded_table: by_mode(&|format| format.coded_bits(bandwidth)),
            rate_table: by_mode(&code_rate),
            rate: Reg::unsigned(2),
            unit_data: Reg::unsigned(11),
            unit_coded: Reg::unsigned(11),
            units: Reg::unsigned(SYMBOL_BITS),
            overhead: Bus::unsigned(5),
            last_bit: Reg::unsigned(DIVIDEND_BITS),
            row: Reg::unsigned(3),
            rows: Table::new((0..128).map(row)),
            thresholds: Table::new(thresholds),
            threshold: Reg::unsigned(11),
            size: Reg::unsigned(2),
            pair: DFF::default(),
            information_table: by_code(Code::information_bits),
            parity_table: by_code(Code::parity_bits),
            length_table: by_code(Code::length),
            information: Reg::unsigned(DATA_BITS),
            codewords: Reg::unsigned(CODEWORD_BITS),
            shortened: Reg::unsigned(DIVISOR_BITS),
            excess: Reg::unsigned(12),
            subtracting: DFF::default(),
            extending: DFF::default(),
            change: Bus::unsigned(12),
            changed: Bus::unsigned(12),
            sign: Bus::signed(1),
            magnitude: Reg::unsigned(11),
            settled: Reg::unsigned(5),
            tenfold: Reg::unsigned(MULTIPLE_BITS),
            thrice_parity: Reg::unsigned(MULTIPLE_BITS + 2),
            weighted: Reg::unsigned(DIVISOR_BITS),
            weight: Bus::unsigned(DIVISOR_BITS),
            six_weighted: Reg::unsigned(DIVISOR_BITS + 3),
            five_shortened: Reg::unsigned(DIVISOR_BITS + 3),
            over_one_tenth: DFF::default(),
            over_three_tenths: DFF::default(),
            little_shortening: DFF::default(),
            extra: DFF::default(),
            data: Reg::unsigned(DATA_BITS),
            data_rest: Reg::unsigned(CODEWORD_BITS),
            sent: Reg::unsigned(SENT_BITS),
            sent_rest: Reg::unsigned(CODEWORD_BITS),
            span: Reg::unsigned(11),
            service_bits: constant(SERVICE_BITS),
            tail_bits: constant(TAIL_BITS),
        }
    }
}

impl Logic for Sizer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Sizer: N_SYM, the duration, and LDPC's code, shortening, puncturing and repetition, in integers.");
        clock!(self, clock, divider);
        dff_setup!(self, clock, state, rate, unit_data, unit_coded, units, last_bit, row, threshold, size, pair);
        dff_setup!(self, clock, information, codewords, shortened, excess, magnitude, settled, tenfold, thrice_parity);
        dff_setup!(
            self,
            clock,
            weighted,
            six_weighted,
            five_shortened,
            over_one_tenth,
            over_three_tenths,
            little_shortening,
            extra
        );
        dff_setup!(self, clock, data, data_rest, sent, sent_rest, span, subtracting, extending);
        self.data_table.address.next = self.mode.val();
        self.coded_table.address.next = self.mode.val();
        self.rate_table.address.next = self.mode.val();
        self.rate.d.next = self.rate_table.data.val();
        self.unit_data.d.next = self.data_table.data.val();
        self.unit_coded.d.next = self.coded_table.data.val();
        self.symbols.next = self.units.q.val();
        if self.stbc.val() {
            self.unit_data.d.next = self.data_table.data.val() << 1;
            self.unit_coded.d.next = self.coded_table.data.val() << 1;
            self.symbols.next = self.units.q.val() << 1;
        }
        // N_pld - 1 = 8 × length + overhead. Only the overhead's whole octets need the adder.
        if self.ldpc.val() {
            self.overhead.next = self.service_bits.val() - 1;
        } else {
            self.overhead.next = self.service_bits.val() + self.tail_bits.val() - 1;
        }
        self.last_bit.d.next = ((self.length.val() + (self.overhead.val() >> 3)) << 3) | (self.overhead.val() & 7);
        self.rows.address.next = self.divider.multiple.val() >> 5;
        self.thresholds.address.next = (self.row.q.val() << 2) | self.rate.q.val();
        self.threshold.d.next = self.thresholds.data.val();
        self.pair.d.next = self.row.q.val() == 3;
        self.code.next = (self.size.q.val() << 2) | self.rate.q.val();
        self.information_table.address.next = self.code.val();
        self.parity_table.address.next = self.code.val();
        self.length_table.address.next = self.code.val();
        self.information.d.next = self.information_table.data.val();

        // |x| is (x ^ sign) + 1 if x is negative, and a - b is a + !b + 1.
        self.punctured.next = self.excess.q.val().get_bit(11);
        self.sign.next = self.punctured.val().into();
        self.magnitude.d.next = (self.excess.q.val() ^ self.sign.val()) + self.punctured.val();
        self.subtracting.d.next = self.state.q.val() == State::Codewords;
        self.extending.d.next = self.state.q.val() == State::ExtraSymbol;
        if self.extending.q.val() {
            self.change.next = self.unit_coded.q.val();
        } else if self.subtracting.q.val() {
            self.change.next = !self.divider.multiple.val();
        } else {
            self.change.next = self.divider.multiple.val();
        }
        self.changed.next = self.excess.q.val() + self.change.val() + self.subtracting.q.val();

        // With P parity bits in all, a symbol is added if
        //     (N_punc > 0.1 P and N_shrt < 1.2 N_punc R / (1 - R)) or N_punc > 0.3 P.
        // In whole numbers, and with R / (1 - R) = 1, 2, 3 or 5 as the weight, that is
        //     (10 N_punc > P and 5 N_shrt < 6 weighted) or 10 N_punc > 3 P.
        // Each product is two shifts and a sum: 10 = 8 + 2, 3 = 2 + 1, 6 = 4 + 2 and 5 = 4 + 1.
        self.tenfold.d.next = (self.magnitude.q.val() << 3) + (self.magnitude.q.val() << 1);
        self.thrice_parity.d.next = (self.divider.multiple.val() << 1) + self.divider.multiple.val();
        match self.rate.q.val().index() {
            0 => self.weight.next = 0.into(),
            1 => self.weight.next = self.magnitude.q.val(),
            2 => self.weight.next = self.magnitude.q.val() << 1,
            _ => self.weight.next = self.magnitude.q.val() << 2,
        }
        self.weighted.d.next = self.magnitude.q.val() + self.weight.val();
        self.six_weighted.d.next = (self.weighted.q.val() << 2) + (self.weighted.q.val() << 1);
        self.five_shortened.d.next = (self.shortened.q.val() << 2) + self.shortened.q.val();
        self.over_one_tenth.d.next = self.tenfold.q.val() > self.divider.multiple.val();
        self.over_three_tenths.d.next = self.tenfold.q.val() > self.thrice_parity.q.val();
        self.little_shortening.d.next = self.five_shortened.q.val() < self.six_weighted.q.val();
        self.extra.d.next = self.punctured.val()
            && !self.divider.overflow.val()
            && ((self.over_one_tenth.q.val() && self.little_shortening.q.val()) || self.over_three_tenths.q.val());
        self.settled.d.next = (self.settled.q.val() << 1) | (self.state.q.val() == State::ExtraSymbol);

        // A narrow dividend has 12 bits, and is shifted to the top of the divider's 20.
        self.divider.load.next = false;
        self.divider.narrow.next = true;
        self.divider.dividend.next = self.last_bit.q.val();
        self.divider.divisor.next = self.codewords.q.val();
        self.divider.factor.next = self.unit_coded.q.val();
        match self.state.q.val() {
            State::Begin => {
                self.divider.load.next = true;
                self.divider.narrow.next = false;
                self.divider.divisor.next = self.unit_data.q.val();
                self.state.d.next = State::Symbols;
            }
            State::Symbols => {
                self.units.d.next = self.divider.quotient.val();
                self.row.d.next = self.rows.data.val();
                if self.divider.overflow.val() || (self.divider.multiple.val() >> 12).any() {
                    self.row.d.next = 4.into();
                }
                // -N_pld is !(N_pld - 1). N_avbits is added once the divider has it.
                self.excess.d.next = !self.last_bit.q.val();
                if self.divider.done.val() {
                    self.excess.d.next = self.changed.val();
                    self.state.d.next = State::Threshold;
                }
            }
            State::Threshold => {
                self.units.d.next = self.units.q.val() + 1;
                self.state.d.next = State::BeforeDuration;
                if self.ldpc.val() {
                    self.state.d.next = State::Length;
                }
            }
            State::Length => {
                // Rows 2 and 4 have 1944 bits. The others choose 648 or 1296 in row 0, and 1296 or 1944 in the odd rows.
                if self.row.q.val().get_bit(2) || self.row.q.val() == 2 {
                    self.size.d.next = 2.into();
                } else {
                    self.size.d.next = (self.row.q.val() & 1) + (self.excess.q.val() >= self.threshold.q.val());
                }
                self.state.d.next = State::BeforeCodewords;
            }
            State::BeforeCodewords => {
                self.divider.load.next = true;
                self.divider.narrow.next = false;
                self.divider.divisor.next = self.information_table.data.val();
                self.divider.factor.next = self.parity_table.data.val();
                if self.pair.q.val() {
                    self.divider.divisor.next = self.information_table.data.val() << 1;
                    self.divider.factor.next = self.parity_table.data.val() << 1;
                }
                self.state.d.next = State::Codewords;
            }
            State::Codewords => {
                self.codewords.d.next = self.divider.quotient.val() + 1;
                if self.pair.q.val() {
                    self.codewords.d.next = 2.into();
                }
                self.shortened.d.next = self.divider.shortfall.val();
                if self.divider.done.val() {
                    self.excess.d.next = self.changed.val();
                    self.state.d.next = State::ExtraSymbol;
                }
            }
            State::ExtraSymbol => {
                if self.settled.q.val().get_bit(4) {
                    self.state.d.next = State::BeforeShortening;
                }
            }
            State::BeforeShortening => {
                if self.extra.q.val() {
                    self.units.d.next = self.units.q.val() + 1;
                    self.excess.d.next = self.changed.val();
                }
                self.divider.load.next = true;
                self.divider.dividend.next = self.shortened.q.val() << 8;
                self.state.d.next = State::Shortening;
            }
            State::Shortening => {
                self.data.d.next = self.information.q.val() - self.divider.quotient.val();
                self.sent.d.next = self.length_table.data.val() - self.divider.quotient.val();
                self.data_rest.d.next = self.divider.remainder.val();
                if self.divider.done.val() {
                    self.state.d.next = State::BeforeExcess;
                }
            }
            State::BeforeExcess => {
                self.divider.load.next = true;
                self.divider.dividend.next = self.magnitude.q.val() << 8;
                self.state.d.next = State::Excess;
            }
            State::Excess => {
                self.sent_rest.d.next = self.divider.remainder.val();
                if self.divider.done.val() {
                    self.sent.d.next =
                        self.sent.q.val() + (self.divider.quotient.val() ^ self.sign.val()) + self.punctured.val();
                    self.state.d.next = State::BeforeDuration;
                }
            }
            // ceil(9 N / 10) is N - floor(N / 10).
            State::BeforeDuration => {
                self.divider.load.next = true;
                self.divider.dividend.next = self.units.q.val() << 8;
                self.divider.divisor.next = 10.into();
                self.span.d.next = self.units.q.val();
                self.state.d.next = State::Done;
                if self.short_gi.val() {
                    self.state.d.next = State::Duration;
                }
            }
            State::Duration => {
                self.span.d.next = self.units.q.val() - self.divider.quotient.val();
                if self.divider.done.val() {
                    self.state.d.next = State::Done;
                }
            }
            State::Done => {}
        }
        if self.rst.val() {
            self.state.d.next = State::Begin;
            self.settled.d.next = 0.into();
        }

        self.done.next = self.state.q.val() == State::Done;
        self.duration.next = self.span.q.val();
        self.data_bits.next = self.data.q.val();
        self.shorter.next = self.data_rest.q.val();
        self.sent_bits.next = self.sent.q.val();
        self.uneven.next = self.sent_rest.q.val();
    }
}

//! The interleaver: a RAM of one block, written in permuted order.
//!
//! There is time to move one bit at a time, so it needs none of the [shared one](crate::stage::interleaver)'s planes.
//!
//! ```text
//!            column 0   1   2  ...
//! row 0             0  12  24  ...   ──► read along the rows, at addresses 0, 1, 2 ...
//! row 1             1  13  25  ...       In 16-QAM, an odd row's bits change places in pairs.
//!  ...              │
//! row 11           11  23  35  ...       The numbers are the coded bits, in a block of 12 rows.
//!                   ▼ written down the columns, at address row × columns + column
//! ```

use super::by_mode;
use crate::hdl::*;
use ofdmtx_model::phy::sun::{Config, Mode};
use ofdmtx_model::stage::mapper::Modulation;

/// Takes a coded bit on every second clock at most. Once it has a block, it waits for that to be read.
#[derive(LogicBlock)]
pub struct Interleaver {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub input_valid: Signal<In, Bit>,
    pub input_ready: Signal<Out, Bit>,
    pub input_data: Signal<In, Bit>,
    /// The MCS, above phyOFDMInterleaving.
    pub input_mode: Bus<In>,
    /// If this bit ends a block, that is the frame's last.
    pub input_last: Signal<In, Bit>,
    /// The bit on offer ends a block.
    pub block_end: Signal<Out, Bit>,
    /// A whole block may be read.
    pub block_full: Signal<Out, Bit>,
    /// Its mode. Like `block_last`, it holds until the next block is full.
    pub block_mode: Bus<Out>,
    pub block_last: Signal<Out, Bit>,
    /// The block has been read.
    pub block_done: Signal<In, Bit>,
    pub read_address: Bus<In>,
    /// The bit that was addressed a clock ago.
    pub read_data: Signal<Out, Bit>,

    last_rows: Table,
    last_columns: Table,
    /// 1 for 16-QAM, whose odd rows have their pairs of bits exchanged.
    exchanges: Table,
    row: Reg,
    column: Reg,
    address: Reg,
    in_last_row: DFF<Bit>,
    in_last_column: DFF<Bit>,
    take: Signal<Local, Bit>,
    ready: DFF<Bit>,
    full: DFF<Bit>,
    mode: Reg,
    last: DFF<Bit>,
    ram: Ram,
}

/// The width of an address in the largest block, which has 16-QAM on every data tone.
pub fn address_bits(config: Config) -> usize {
    clog2(config.option.data_carriers() * Modulation::Qam16.bits())
}

impl Interleaver {
    pub fn new(config: Config) -> Self {
        let Config { option, dialect, .. } = config;
        let rows = |mode: Mode| mode.interleaver_rows(dialect);
        let last_rows = by_mode(option, 1, |mode, _| rows(mode) - 1);
        let last_columns = by_mode(option, 1, |mode, _| mode.interleaver(dialect).block() / rows(mode) - 1);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Signal::default(),
            input_mode: Bus::unsigned(4),
            input_last: Signal::default(),
            block_end: Signal::default(),
            block_full: Signal::default(),
            block_mode: Bus::unsigned(4),
            block_last: Signal::default(),
            block_done: Signal::default(),
            read_address: Bus::unsigned(address_bits(config)),
            read_data: Signal::default(),
            row: Reg::new(last_rows.data.format()),
            column: Reg::new(last_columns.data.format()),
            last_rows,
            last_columns,
            exchanges: by_mode(option, 1, |mode, _| mode.modulation().bits_per_rail() - 1),
            address: Reg::unsigned(address_bits(config)),
            in_last_row: DFF::default(),
            in_last_column: DFF::default(),
            take: Signal::default(),
            ready: DFF::default(),
            full: DFF::default(),
            mode: Reg::unsigned(4),
            last: DFF::default(),
            ram: Ram::new(address_bits(config), 1, RamStyle::Block),
        }
    }
}

impl Logic for Interleaver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Interleaver: consecutive bits go down a column of one block, which is then read along its rows.");
        dff_setup!(self, clock, row, column, address, in_last_row, in_last_column, ready, full, mode, last);
        clock!(self, clock, ram);
        self.last_rows.address.next = self.input_mode.val();
        self.last_columns.address.next = self.input_mode.val();
        self.exchanges.address.next = self.input_mode.val();
        self.in_last_row.d.next = self.row.q.val() == self.last_rows.data.val();
        self.in_last_column.d.next = self.column.q.val() == self.last_columns.data.val();
        self.block_end.next = self.in_last_row.q.val() && self.in_last_column.q.val();
        self.input_ready.next = self.ready.q.val();
        self.take.next = self.input_valid.val() && self.ready.q.val();
        self.ready.d.next = !self.take.val() && !self.full.q.val();

        if self.block_done.val() {
            self.full.d.next = false;
        }
        if self.take.val() {
            if self.in_last_row.q.val() {
                self.row.d.next = 0.into();
                self.column.d.next = self.column.q.val() + 1;
                self.address.d.next = self.column.q.val() + 1;
            } else {
                self.row.d.next = self.row.q.val() + 1;
                self.address.d.next = self.address.q.val() + self.last_columns.data.val() + 1;
            }
            if self.block_end.val() {
                self.full.d.next = true;
                self.mode.d.next = self.input_mode.val();
                self.last.d.next = self.input_last.val();
            }
        }
        if self.rst.val() || self.full.q.val() {
            self.row.d.next = 0.into();
            self.column.d.next = 0.into();
            self.address.d.next = 0.into();
        }
        if self.rst.val() {
            self.full.d.next = false;
        }

        self.ram.write_lanes.next = self.take.val().into();
        self.ram.write_address.next = self.address.q.val() ^ (self.row.q.val() & self.exchanges.data.val());
        self.ram.write_data.next = self.input_data.val().into();
        self.ram.read_enable.next = true;
        self.ram.read_address.next = self.read_address.val();
        self.read_data.next = self.ram.read_data.val().any();
        self.block_full.next = self.full.q.val();
        self.block_mode.next = self.mode.q.val();
        self.block_last.next = self.last.q.val();
    }
}

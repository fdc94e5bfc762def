//! The interleaver, for a number of carriers that changes from burst to burst.
//!
//! It has the six bit planes of the [shared one](crate::stage::interleaver). A column has one carrier, here called a
//! part, for each subchannel. Parts are spread evenly over 16 places, so that an address has the same layout for all.
//!
//! ```text
//! subchannels   places in use, in each of the 12 columns      RAM address
//!     16        0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15         bits 6:5  the buffer
//!      4        0       4       8         12                  bit  4    the half of the row: columns 0 to 5, or 6 to 11
//!      1        0                                             bits 3:0  the place
//! ```

use crate::hdl::*;
use crate::stage::interleaver::next_plane;
use ofdmtx_model::phy::dot16::symbol::{COLUMNS, SIZE};

/// The coded bits on each clock. 64-QAM has 1,152 in the 264 clocks of the shortest symbol.
pub const LANES: usize = COLUMNS / 2;

/// The clocks from `place` to `bits`.
pub const LATENCY: usize = 3;

/// Buffers up to three symbols, and reads the oldest in any order.
#[derive(LogicBlock)]
pub struct Interleaver {
    pub clock: Signal<In, Clock>,
    /// Drops all symbols.
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    /// The base-2 logarithm of the number of subchannels.
    pub order: Bus<In>,
    /// The modulation's index.
    pub modulation: Bus<In>,
    pub input_valid: Signal<In, Bit>,
    /// The word is taken. It is low for a clock after each symbol.
    pub input_ready: Signal<Out, Bit>,
    /// Half a row of coded bits.
    pub input_data: Bus<In>,
    /// A whole symbol is there, apart from any that was `used`.
    pub waiting: Signal<Out, Bit>,
    /// High for one clock to drop the symbol that is being read, at the end of this slot.
    pub used: Signal<In, Bit>,
    /// The carrier to read: its column above its part.
    pub place: Bus<In>,
    /// Its bits: I from bit 0 and Q from bit 3. Those that the modulation does not use are arbitrary.
    pub bits: Bus<Out>,

    ram: Ram,
    ready: DFF<Bit>,
    write_buffer: Reg,
    part: Reg,
    strides: Rom,
    next_part: Bus<Local>,
    plane: Reg,
    second_half: DFF<Bit>,
    next_plane: Table,
    plane_lanes: Table,
    /// The input word, once for each plane of a rail.
    copies: Bus<Local>,

    slot_ends: Schedule,
    next_buffer: Reg,
    read_buffer: Reg,
    halves: Table,
    lane: Rom,
    /// For a modulation above a column, how far its bits are rotated.
    turns: Rom,
    planes: [Bus<Local>; 6],
    column: [Reg; 2],
    turn: Reg,
    rotated: [Reg; 2],
    lane_count: Constant<Int>,
}

joins!(Interleaver: takes Words);

impl Interleaver {
    /// An interleaver that is given a slot's first `place` at phase `offset`.
    pub fn new(offset: usize) -> Self {
        let columns = || (0..COLUMNS.next_power_of_two()).map(|column| column as i64);
        let lanes = LANES as i64;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(clog2(SIZE)),
            order: Bus::unsigned(3),
            modulation: Bus::unsigned(2),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(LANES),
            waiting: Signal::default(),
            used: Signal::default(),
            place: Bus::unsigned(8),
            bits: Bus::unsigned(6),
            ram: Ram::with_lanes(2 + 1 + 4, &[LANES; 6], RamStyle::Block),
            ready: DFF::default(),
            write_buffer: Reg::unsigned(2),
            part: Reg::unsigned(4),
            strides: Rom::new((0..8).map(|order| 16 >> order)),
            next_part: Bus::unsigned(5),
            plane: Reg::unsigned(3),
            second_half: DFF::default(),
            next_plane: next_plane(),
            // A rail's first row also fills the planes above it, so that one rotation serves 16-QAM and 64-QAM.
            plane_lanes: Table::new([0b11_1111, 0b10, 0b100, 0b11_1000, 0b1_0000, 0b10_0000]),
            copies: Bus::unsigned(3 * LANES),
            slot_ends: Schedule::before(SIZE, offset),
            next_buffer: Reg::unsigned(2),
            read_buffer: Reg::unsigned(2),
            halves: Table::new(columns().map(|column| (column >= lanes).into())),
            lane: Rom::new(columns().map(|column| column % lanes)),
            turns: Rom::new([1, 1, 2, 3].into_iter().flat_map(|rail| columns().map(move |column| column % rail))),
            planes: std::array::from_fn(|_| Bus::unsigned(LANES)),
            column: [Reg::unsigned(3), Reg::unsigned(3)],
            turn: Reg::unsigned(2),
            rotated: [Reg::unsigned(3), Reg::unsigned(3)],
            lane_count: constant(LANES),
        }
    }
}

impl Logic for Interleaver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Interleaver: rows of coded bits go into six bit planes, and each carrier reads one column of them.");
        clock!(self, clock, ram, strides, slot_ends, lane, turns);
        dff_setup!(self, clock, ready, write_buffer, part, plane, second_half, next_buffer, read_buffer, turn);

        // A place is written on every ready clock. What a valid word puts there comes last.
        self.plane_lanes.address.next = self.plane.q.val();
        self.ram.write_lanes.next = 0.into();
        if self.ready.q.val() {
            self.ram.write_lanes.next = self.plane_lanes.data.val();
        }
        self.ram.write_address.next =
            (self.write_buffer.q.val() << 5) | (self.second_half.q.val().to_bits() << 4) | self.part.q.val();
        self.copies.next = (self.input_data.val() << (self.lane_count.val() * 2))
            | (self.input_data.val() << self.lane_count.val())
            | self.input_data.val();
        self.ram.write_data.next = (self.copies.val() << (self.lane_count.val() * 3)) | self.copies.val();

        self.strides.enable.next = true;
        self.strides.address.next = self.order.val();
        self.next_part.next = self.part.q.val() + self.strides.data.val();
        self.next_plane.address.next = (self.modulation.val() << 3) | self.plane.q.val();
        // The buffer before `next_buffer` may still be being read.
        self.ready.d.next = ((self.write_buffer.q.val() + 1) & 3) != self.next_buffer.q.val();
        if self.input_valid.val() && self.ready.q.val() {
            self.second_half.d.next = !self.second_half.q.val();
            if self.second_half.q.val() {
                self.plane.d.next = self.next_plane.data.val();
                if !self.next_plane.data.val().any() {
                    self.part.d.next = self.next_part.val();
                    // The place has passed 15, so the symbol is whole.
                    if self.next_part.val().get_bit(4) {
                        self.write_buffer.d.next = self.write_buffer.q.val() + 1;
                        self.ready.d.next = false;
                    }
                }
            }
        }

        self.slot_ends.phase.next = self.phase.val();
        self.next_buffer.d.next = self.next_buffer.q.val() + self.used.val();
        if self.slot_ends.value.val().any() {
            self.read_buffer.d.next = self.next_buffer.q.val();
        }
        self.halves.address.next = self.place.val() >> 4;
        self.ram.read_enable.next = true;
        self.ram.read_address.next =
            (self.read_buffer.q.val() << 5) | (self.halves.data.val() << 4) | (self.place.val() & 15);
        self.lane.enable.next = true;
        self.lane.address.next = self.place.val() >> 4;
        self.turns.enable.next = true;
        self.turns.address.next = (self.modulation.val() << 4) | (self.place.val() >> 4);

        self.turn.d.next = self.turns.data.val();
        for n in 0..6 {
            self.planes[n].next = self.ram.read_data.val() >> (self.lane_count.val().index() * n);
        }
        for n in 0..2 {
            self.column[n].clock.next = self.clock.val();
            self.column[n].d.next = (self.planes[3 * n + 2].val().get_bit(self.lane.data.val().index()).to_bits() << 2)
                | (self.planes[3 * n + 1].val().get_bit(self.lane.data.val().index()).to_bits() << 1)
                | self.planes[3 * n].val().get_bit(self.lane.data.val().index());
            self.rotated[n].clock.next = self.clock.val();
            if self.turn.q.val().get_bit(1) {
                self.rotated[n].d.next = (self.column[n].q.val() << 1) | (self.column[n].q.val() >> 2);
            } else if self.turn.q.val().get_bit(0) {
                self.rotated[n].d.next = (self.column[n].q.val() << 2) | (self.column[n].q.val() >> 1);
            } else {
                self.rotated[n].d.next = self.column[n].q.val();
            }
        }

        if self.rst.val() {
            self.ready.d.next = false;
            self.write_buffer.d.next = 0.into();
            self.part.d.next = 0.into();
            self.plane.d.next = 0.into();
            self.second_half.d.next = false;
            self.next_buffer.d.next = 0.into();
        }
        self.input_ready.next = self.ready.q.val();
        self.waiting.next = self.write_buffer.q.val() != self.next_buffer.q.val();
        self.bits.next = (self.rotated[1].q.val() << 3) | self.rotated[0].q.val();
    }
}

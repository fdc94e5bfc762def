//! The interleaver (802.11a, 17.3.5.6), which is also where the stream of coded bits becomes [slots](super#slots).
//!
//! Coded bits arrive in rows. Column c of every row goes to the carriers of c, and a row supplies one bit of each. So
//! the RAM has a plane for each of a point's six bits: a word of neighbouring columns is written to one plane, and one
//! column of all planes is read. The second permutation is a rotation of each rail's bits as they are read.
//!
//! A 16-QAM symbol of 802.11a has 192 bits, in 12 rows of 16 columns. Four rows make a part, and fill the four planes
//! that 16-QAM uses. Carrier 3 c + p is column c of part p:
//!
//! ```text
//!                   column  0    1    2   ...  15
//! part 0   plane 0 (I)      0    1    2   ...  15    ◄─ written a word at a time, row after row
//!          plane 1 (I)     16   17   18   ...  31
//!          plane 3 (Q)     32   33   34   ...  47
//!          plane 4 (Q)     48   49   50   ...  63
//! part 1   ...             64    │
//! part 2   ...            128    └─► read in one clock: carrier 3 is bits 17, 1, 49, 33, since odd columns are rotated
//! ```
//!
//! | Clock | Reading |
//! |---|---|
//! | 0 | `place` addresses the RAM |
//! | 1 | `in_word` keeps half of each plane's lanes, in `planes` |
//! | 2 | `lane` picks one bit of each plane, in `column` |
//! | 3 | `turn` rotates each rail, in `rotated` |
//!
//! With the output register of an ECP5's RAM, `place` comes a clock earlier.

use crate::hardware::Fabric;
use crate::hdl::*;
use ofdmtx_model::stage::mapper::Modulation;

/// The clocks from a slot's first read to its first output.
pub(crate) const READ_LATENCY: usize = 4;

/// The planes that a modulation's rows fill in turn: I is in planes 0 to 2 and Q in 3 to 5.
fn planes(modulation: Modulation) -> Vec<usize> {
    let per_rail = modulation.bits_per_rail();
    (0..modulation.bits()).map(|bit| bit / per_rail * 3 + bit % per_rail).collect()
}

/// For a modulation above a plane's three bits, the plane of the next row. A carrier's last row is followed by 0.
pub(crate) fn next_plane() -> Table {
    Table::new(Modulation::ALL.into_iter().flat_map(|modulation| {
        (0..8).map(move |plane| planes(modulation).into_iter().find(|&next| next > plane).unwrap_or(0) as i64)
    }))
}

/// The shape of a symbol.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The bits in an input word: a power of two, and at least 4.
    pub lanes: usize,
    /// The bits in a row: a multiple of `lanes`.
    pub columns: usize,
    /// The data carriers: a multiple of `columns`.
    pub carriers: usize,
}

/// Buffers up to four symbols, and sends each in one slot when there is room for it downstream.
#[derive(LogicBlock)]
pub struct Interleaver {
    pub clock: Signal<In, Clock>,
    /// Drops all symbols.
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    pub input_valid: Signal<In, Bit>,
    /// The word is taken. It is low for a clock after each symbol.
    pub input_ready: Signal<Out, Bit>,
    /// The coded bits.
    pub input_data: Bus<In>,
    /// The symbol's index in [`Modulation::ALL`].
    pub input_modulation: Bus<In>,
    /// On a symbol's last word: the symbol is the frame's last.
    pub input_last: Signal<In, Bit>,
    /// The frame's last symbol is in. No input is taken until it has been sent.
    pub closed: Signal<Out, Bit>,
    /// There is room downstream for one more symbol.
    pub room: Signal<In, Bit>,
    /// High for one clock when that room is claimed.
    pub reserve: Signal<Out, Bit>,
    /// This slot holds a symbol.
    pub output_valid: Signal<Out, Bit>,
    /// A carrier's bits: I from bit 0 and Q from bit 3. Those that the modulation does not use are arbitrary.
    pub output_bits: Bus<Out>,
    /// The symbol's modulation.
    pub output_modulation: Bus<Out>,
    /// The symbol is the frame's last.
    pub output_last: Signal<Out, Bit>,

    ram: Ram,
    ready: DFF<Bit>,
    finished: DFF<Bit>,
    write_buffer: Reg,
    /// Which of a column's carriers the row belongs to.
    part: Reg,
    plane: Reg,
    /// The word's place in its row.
    group: Reg,
    next_plane: Table,
    plane_lanes: Table,
    /// The input word, once for each plane of a rail.
    copies: Bus<Local>,
    row_ends: Signal<Local, Bit>,
    part_ends: Signal<Local, Bit>,
    /// The word ends a part. On an ECP5 that is found with the word before, which is in the same row.
    part_ending: Vec<DFF<Bit>>,
    symbol_ends: Signal<Local, Bit>,

    slot_ends: Schedule,
    place: Schedule,
    /// The column's place in its word, and the word's in its row, as the word leaves the RAM.
    in_word: Schedule,
    in_row: Vec<Reg>,
    lane: Reg,
    /// The column modulo 3.
    third: Rom,
    waiting: Signal<Local, Bit>,
    read_buffer: Reg,
    reading: DFF<Bit>,
    valid: Reg,
    last: Reg,
    /// The half of each plane's lanes that holds the column. One LUT is all that an ECP5's RAM leaves time for.
    planes: [Reg; 6],
    planes_modulation: Reg,
    column: [Reg; 2],
    column_modulation: Reg,
    turn: Reg,
    rotated: [Reg; 2],
    modulation: Reg,

    lane_count: Constant<Int>,
    lane_bits: Constant<Int>,
    last_group: Constant<Int>,
    last_part: Constant<Int>,
    group_bits: Constant<Int>,
    place_bits: Constant<Int>,
    last_stage: Constant<Int>,
}

pins!(Interleaver: rst, phase, input_valid, input_ready, input_data, input_modulation, input_last, closed, room,
    reserve, output_valid, output_bits, output_modulation, output_last);
joins!(Interleaver: takes Words);

impl Interleaver {
    /// An interleaver whose output at phase `offset + n` is data carrier `order[n]`, or arbitrary where that is `None`.
    pub fn new(shape: Shape, order: &[Option<usize>], offset: usize) -> Self {
        Self::on(Fabric::Any, shape, order, offset)
    }

    /// The same for `fabric`.
    pub fn on(fabric: Fabric, shape: Shape, order: &[Option<usize>], offset: usize) -> Self {
        let Shape { lanes, columns, carriers } = shape;
        let (size, groups, parts) = (order.len(), columns / lanes, carriers / columns);
        let (group_bits, part_bits) = (clog2(groups).max(1), clog2(parts).max(1));
        let ram = Ram::with_lanes(2 + part_bits + group_bits, &[[lanes; 6].as_slice(), &[2]].concat(), RamStyle::Block);
        let (ram, latency) =
            if fabric == Fabric::Ecp5 { (ram.on_ecp5(), READ_LATENCY + 1) } else { (ram, READ_LATENCY) };
        // `entry` takes a carrier's column and part.
        let schedule = |clocks_early: usize, entry: &dyn Fn(usize, usize) -> usize| {
            Schedule::new(size, offset + size - clocks_early, |n| {
                let carrier = order[n].unwrap_or(0);
                entry(carrier / parts, carrier % parts) as i64
            })
        };
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(clog2(size)),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(lanes),
            input_modulation: Bus::unsigned(2),
            input_last: Signal::default(),
            closed: Signal::default(),
            room: Signal::default(),
            reserve: Signal::default(),
            output_valid: Signal::default(),
            output_bits: Bus::unsigned(6),
            output_modulation: Bus::unsigned(2),
            output_last: Signal::default(),
            ram,
            ready: DFF::default(),
            finished: DFF::default(),
            write_buffer: Reg::unsigned(2),
            part: Reg::unsigned(part_bits),
            plane: Reg::unsigned(3),
            group: Reg::unsigned(group_bits),
            next_plane: next_plane(),
            // A rail's first row also fills the planes above it. 16-QAM then has b0 b1 b0, so that the rotation of
            // three bits serves it too. The seventh lane holds the modulation.
            plane_lanes: Table::new([0b111_1111, 0b10, 0b100, 0b11_1000, 0b1_0000, 0b10_0000]),
            copies: Bus::unsigned(3 * lanes),
            row_ends: Signal::default(),
            part_ends: Signal::default(),
            part_ending: (fabric == Fabric::Ecp5 && groups > 1).then(DFF::default).into_iter().collect(),
            symbol_ends: Signal::default(),
            slot_ends: Schedule::before(size, offset + size - latency),
            place: schedule(latency, &|column, part| part << group_bits | (column / lanes)),
            in_word: schedule(READ_LATENCY - 1, &|column, _| column % lanes),
            in_row: vec![Reg::unsigned(group_bits); 1 + latency - READ_LATENCY],
            lane: Reg::unsigned(clog2(lanes / 2)),
            third: Rom::new((0..lanes << group_bits).map(|column| column as i64 % 3)),
            waiting: Signal::default(),
            read_buffer: Reg::unsigned(2),
            reading: DFF::default(),
            valid: Reg::unsigned(latency),
            last: Reg::unsigned(latency),
            planes: std::array::from_fn(|_| Reg::unsigned(lanes / 2)),
            planes_modulation: Reg::unsigned(2),
            column: [Reg::unsigned(3), Reg::unsigned(3)],
            column_modulation: Reg::unsigned(2),
            turn: Reg::unsigned(2),
            rotated: [Reg::unsigned(3), Reg::unsigned(3)],
            modulation: Reg::unsigned(2),
            lane_count: constant(lanes),
            lane_bits: constant(clog2(lanes)),
            last_group: constant(groups - 1),
            last_part: constant(parts - 1),
            group_bits: constant(group_bits),
            place_bits: constant(group_bits + part_bits),
            last_stage: constant(latency - 1),
        }
    }
}

impl Logic for Interleaver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Interleaver: rows of coded bits go into six bit planes, and each carrier reads one column of them.");
        clock!(self, clock, ram, slot_ends, place, in_word, third);
        dff_setup!(self, clock, ready, finished, write_buffer, part, plane, group, lane);
        dff_setup!(
            self,
            clock,
            read_buffer,
            reading,
            valid,
            last,
            planes_modulation,
            column_modulation,
            turn,
            modulation
        );

        // A place is written on every ready clock. What a valid word puts there comes last.
        self.next_plane.address.next = (self.input_modulation.val() << 3) | self.plane.q.val();
        self.plane_lanes.address.next = self.plane.q.val();
        self.ram.write_lanes.next = 0.into();
        if self.ready.q.val() {
            self.ram.write_lanes.next = self.plane_lanes.data.val();
        }
        self.ram.write_address.next = (self.write_buffer.q.val() << self.place_bits.val())
            | (self.part.q.val() << self.group_bits.val())
            | self.group.q.val();
        self.copies.next = (self.input_data.val() << (self.lane_count.val() * 2))
            | (self.input_data.val() << self.lane_count.val())
            | self.input_data.val();
        self.ram.write_data.next = (self.input_modulation.val() << (self.lane_count.val() * 6))
            | (self.copies.val() << (self.lane_count.val() * 3))
            | self.copies.val();

        self.row_ends.next = self.group.q.val() == self.last_group.val();
        self.part_ends.next = self.row_ends.val() && !self.next_plane.data.val().any();
        for n in 0..self.part_ending.len() {
            self.part_ending[n].clock.next = self.clock.val();
            self.part_ending[n].d.next = self.part_ending[n].q.val();
            if self.input_valid.val() && self.ready.q.val() {
                self.part_ending[n].d.next =
                    self.group.q.val() == self.last_group.val() - 1 && !self.next_plane.data.val().any();
            }
            if self.rst.val() {
                self.part_ending[n].d.next = false;
            }
            self.part_ends.next = self.part_ending[n].q.val();
        }
        self.symbol_ends.next = self.part_ends.val() && self.part.q.val() == self.last_part.val();
        self.ready.d.next = !self.finished.q.val() && self.write_buffer.q.val() != self.read_buffer.q.val();
        if self.input_valid.val() && self.ready.q.val() {
            self.group.d.next = self.group.q.val() + 1;
            if self.row_ends.val() {
                self.group.d.next = 0.into();
                self.plane.d.next = self.next_plane.data.val();
            }
            if self.symbol_ends.val() {
                self.part.d.next = 0.into();
                self.write_buffer.d.next = self.write_buffer.q.val() + 1;
                self.finished.d.next = self.input_last.val();
                self.ready.d.next = false;
            } else if self.part_ends.val() {
                self.part.d.next = self.part.q.val() + 1;
            }
        }

        // `read_buffer` is the one being read, or else the last that was.
        self.slot_ends.phase.next = self.phase.val();
        self.waiting.next = ((self.read_buffer.q.val() + 1) & 3) != self.write_buffer.q.val();
        self.reserve.next = self.slot_ends.value.val().any() && self.waiting.val() && self.room.val();
        if self.reserve.val() {
            self.read_buffer.d.next = self.read_buffer.q.val() + 1;
        }
        if self.slot_ends.value.val().any() {
            self.reading.d.next = self.reserve.val();
            if self.finished.q.val() && !self.waiting.val() {
                self.finished.d.next = false;
            }
        }
        self.valid.d.next = (self.valid.q.val() << 1) | self.reading.q.val();
        self.last.d.next = (self.last.q.val() << 1) | (self.finished.q.val() && !self.waiting.val());

        self.place.phase.next = self.phase.val();
        self.ram.read_enable.next = true;
        self.ram.read_address.next = (self.read_buffer.q.val() << self.place_bits.val()) | self.place.value.val();

        self.in_word.phase.next = self.phase.val();
        for n in 0..self.in_row.len() {
            self.in_row[n].clock.next = self.clock.val();
            if n == 0 {
                self.in_row[n].d.next = self.place.value.val();
            } else {
                self.in_row[n].d.next = self.in_row[n - 1].q.val();
            }
            self.third.address.next = (self.in_row[n].q.val() << self.lane_bits.val()) | self.in_word.value.val();
        }
        self.third.enable.next = true;
        self.lane.d.next = self.in_word.value.val();
        for n in 0..6 {
            self.planes[n].clock.next = self.clock.val();
            self.planes[n].d.next = self.ram.read_data.val() >> (self.lane_count.val().index() * n);
            if (self.in_word.value.val() >> (self.lane_bits.val() - 1)).any() {
                self.planes[n].d.next =
                    (self.ram.read_data.val() >> (self.lane_count.val().index() * n)) >> (self.lane_count.val() >> 1);
            }
        }
        self.planes_modulation.d.next = self.ram.read_data.val() >> (self.lane_count.val() * 6);

        self.column_modulation.d.next = self.planes_modulation.q.val();
        // The rotation is the column modulo the bits of a rail: 3 in 64-QAM (modulation 3), and 2 in 16-QAM.
        match self.planes_modulation.q.val().index() {
            3 => self.turn.d.next = self.third.data.val(),
            2 => self.turn.d.next = self.lane.q.val() & 1,
            _ => self.turn.d.next = 0.into(),
        }
        for n in 0..2 {
            self.column[n].clock.next = self.clock.val();
            self.column[n].d.next = (self.planes[3 * n + 2].q.val().get_bit(self.lane.q.val().index()).to_bits() << 2)
                | (self.planes[3 * n + 1].q.val().get_bit(self.lane.q.val().index()).to_bits() << 1)
                | self.planes[3 * n].q.val().get_bit(self.lane.q.val().index());
            self.rotated[n].clock.next = self.clock.val();
            if self.turn.q.val().get_bit(1) {
                self.rotated[n].d.next = (self.column[n].q.val() << 1) | (self.column[n].q.val() >> 2);
            } else if self.turn.q.val().get_bit(0) {
                self.rotated[n].d.next = (self.column[n].q.val() << 2) | (self.column[n].q.val() >> 1);
            } else {
                self.rotated[n].d.next = self.column[n].q.val();
            }
        }
        self.modulation.d.next = self.column_modulation.q.val();

        if self.rst.val() {
            self.ready.d.next = false;
            self.finished.d.next = false;
            self.write_buffer.d.next = 1.into();
            self.part.d.next = 0.into();
            self.plane.d.next = 0.into();
            self.group.d.next = 0.into();
            self.read_buffer.d.next = 0.into();
            self.reading.d.next = false;
            self.valid.d.next = 0.into();
        }
        self.input_ready.next = self.ready.q.val();
        self.closed.next = self.finished.q.val();
        self.output_valid.next = self.valid.q.val().get_bit(self.last_stage.val().index());
        self.output_last.next = self.last.q.val().get_bit(self.last_stage.val().index());
        self.output_bits.next = (self.rotated[1].q.val() << 3) | self.rotated[0].q.val();
        self.output_modulation.next = self.modulation.q.val();
    }
}

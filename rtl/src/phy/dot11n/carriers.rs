//! The side of the symbol buffer that empties it, into [slots](crate::stage#slots) of carriers with their pilots.
//!
//! One table gives, for each role and each place in a slot, where the carrier's bits are or what it has instead. The
//! [shared stage](crate::stage::carriers) has one layout for all symbols.
//!
//! ```text
//! {role, phase} ─► plan ─► ram ─► held ─► column ─► rotated ─► the mapper
//!                  table   a word of      one bit of    the second permutation,
//!                          each plane     each plane    or a pilot's bit
//! ```

use super::role::{Role, lanes, place_bits};
use crate::hdl::*;
use ofdmtx_model::phy::dot11a::symbol::POLARITY_SEED;
use ofdmtx_model::phy::dot11n::symbol::{Kind, PILOT_SIGNS};
use ofdmtx_model::phy::dot11n::{Bandwidth, fields::SCRAMBLER, preamble};
use ofdmtx_model::stage::{carriers::Carrier, ifft::bit_reversed};

/// The clocks from a slot's first lookup to its first output.
pub const LATENCY: usize = 5;

layout! {
    /// An entry of the table.
    struct Entry {
        details: Details::BITS,
        /// Where the carrier's bits are in the buffer.
        place: 7,
    }
}

layout! {
    /// What the clocks after the RAM need to know of a carrier.
    struct Details {
        /// Its column's place in a word, or a pilot's number. Training symbols are all pilots, of numbers 6 and 7, which
        /// are always -1 and +1.
        lane: 3,
        /// How far a rail's bits are rotated in 64-QAM, and in 16-QAM.
        column_mod_3: 2,
        column_mod_2: 1,
        is_pilot: 1,
        is_null: 1,
        quarter_turns: 2,
    }
}

layout! {
    /// The [`Details`] beside each of the registers that follow the RAM.
    struct DetailsLine {
        beside_ram: Details::BITS,
        beside_held: Details::BITS,
        beside_column: Details::BITS,
        beside_output: Details::BITS,
    }
}

layout! {
    /// The symbol's role on each clock from the lookup on.
    struct RoleLine {
        role_at_lookup: 3,
        role_at_address: 3,
        role_at_ram: 3,
        role_at_held: 3,
        role_at_column: 3,
    }
}

/// The table's entries for one role, by phase.
fn entries(bandwidth: Bandwidth, role: Role, offset: usize) -> Vec<i64> {
    let (size, kind, lanes) = (bandwidth.size(), role.kind(), lanes(bandwidth));
    let layout = kind.layout(bandwidth);
    let parts = kind.data_carriers(bandwidth) / kind.columns(bandwidth);
    let training = if role == Role::Short { preamble::short_values() } else { preamble::long_values(bandwidth) };
    let entry = |phase: usize| {
        let (carrier, turns) = layout.bins()[bit_reversed((phase + size - offset) % size, size)];
        let blank = Details { quarter_turns: turns as usize, ..Details::default() };
        let pilot = |lane: usize| (Details { lane, is_pilot: 1, ..blank }, 0);
        let (details, place) = match carrier {
            Carrier::Null => (Details { is_null: 1, ..blank }, 0),
            Carrier::Pilot(n) => pilot(n),
            Carrier::Data(n) if role.is_training() => pilot(6 + usize::from(training[n].re > 0.0)),
            Carrier::Data(n) if role == Role::Ldpc => (blank, n),
            Carrier::Data(n) => {
                let (column, part) = (n / parts, n % parts);
                let details =
                    Details { lane: column % lanes, column_mod_3: column % 3, column_mod_2: column % 2, ..blank };
                (details, 4 * part + column / lanes)
            }
        };
        Entry { details: details.pack() as usize, place }.pack()
    };
    (0..size).map(entry).collect()
}

/// Sends each buffered symbol in one slot, when there is room for it downstream.
#[derive(LogicBlock)]
pub struct Carriers {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    /// Begins a frame. The three inputs that follow hold from the next clock on.
    pub start: Signal<In, Bit>,
    pub ht: Signal<In, Bit>,
    pub ldpc: Signal<In, Bit>,
    pub modulation: Bus<In>,
    /// These six are the interleaver's ports of the same names.
    pub finished: Signal<In, Bit>,
    pub read_buffer: Bus<Out>,
    pub write_buffer: Bus<In>,
    pub write_planes: Bus<In>,
    pub write_place: Bus<In>,
    pub write_data: Bus<In>,
    /// There is room downstream for one more symbol, and it is claimed.
    pub room: Signal<In, Bit>,
    pub reserve: Signal<Out, Bit>,
    /// These are the mapper's inputs.
    pub output_valid: Signal<Out, Bit>,
    pub output_bits: Bus<Out>,
    pub output_modulation: Bus<Out>,
    pub output_null: Signal<Out, Bit>,
    pub output_turns: Bus<Out>,
    pub output_levels: Bus<Out>,
    pub output_last: Signal<Out, Bit>,

    ram: Ram,
    copies: Bus<Local>,
    slot_ends: Schedule,
    waiting: Signal<Local, Bit>,
    buffer: Reg,
    addressed_buffer: Reg,
    reading: DFF<Bit>,
    upcoming: Reg,
    successors: Table,
    /// A [`RoleLine`].
    roles: Reg,
    /// Bit n of these two is n + 1 clocks after the lookup.
    valid: Reg,
    last: Reg,
    /// A [`DetailsLine`].
    details: Reg,
    plan: Rom,

    held: Reg,
    held_role: Bus<Local>,
    lane: Bus<Local>,
    planes: [Bus<Local>; 6],
    /// The symbol's modulation, which for HT-STF is QPSK.
    held_modulation: Reg,
    held_ldpc: DFF<Bit>,
    pilots_move: Schedule,
    noise: Reg,
    polarity: Signal<Local, Bit>,
    /// One bit for each pilot: it is positive before the polarity.
    pattern: Reg,

    column: [Reg; 2],
    column_modulation: Reg,
    turn: Reg,
    positive: DFF<Bit>,
    rotated: [Reg; 2],
    final_modulation: Reg,
    level_table: Table,
    levels: Reg,

    lane_count: Constant<Int>,
    place_bits: Constant<Int>,
    details_bits: Constant<Int>,
    taps: Constant<Int>,
    seed: Constant<Int>,
    first_pattern: Constant<Int>,
    last_pilot: Constant<Int>,
    short_role: Constant<Int>,
    long_role: Constant<Int>,
    legacy_role: Constant<Int>,
    ldpc_role: Constant<Int>,
}

impl Carriers {
    /// A stage whose first lookup of a slot is at phase `offset`.
    pub fn new(bandwidth: Bandwidth, offset: usize) -> Self {
        let (size, lanes, place_bits) = (bandwidth.size(), lanes(bandwidth), place_bits(bandwidth));
        let pilots = Kind::Ht.pilot_carriers(bandwidth).len();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(clog2(size)),
            start: Signal::default(),
            ht: Signal::default(),
            ldpc: Signal::default(),
            modulation: Bus::unsigned(2),
            finished: Signal::default(),
            read_buffer: Bus::unsigned(2),
            write_buffer: Bus::unsigned(2),
            write_planes: Bus::unsigned(6),
            write_place: Bus::unsigned(place_bits),
            write_data: Bus::unsigned(lanes),
            room: Signal::default(),
            reserve: Signal::default(),
            output_valid: Signal::default(),
            output_bits: Bus::unsigned(6),
            output_modulation: Bus::unsigned(2),
            output_null: Signal::default(),
            output_turns: Bus::unsigned(2),
            output_levels: Bus::unsigned(2),
            output_last: Signal::default(),
            ram: Ram::with_lanes(2 + place_bits, &[lanes; 6], RamStyle::Block),
            copies: Bus::unsigned(3 * lanes),
            slot_ends: Schedule::before(size, offset),
            waiting: Signal::default(),
            buffer: Reg::unsigned(2),
            addressed_buffer: Reg::unsigned(2),
            reading: DFF::default(),
            upcoming: Reg::unsigned(3),
            successors: Role::successors(),
            roles: Reg::unsigned(RoleLine::BITS),
            valid: Reg::unsigned(LATENCY),
            last: Reg::unsigned(LATENCY),
            details: Reg::unsigned(DetailsLine::BITS),
            plan: Rom::new(Role::ALL.into_iter().flat_map(|role| entries(bandwidth, role, offset))),
            held: Reg::unsigned(6 * lanes),
            held_role: Bus::unsigned(3),
            lane: Bus::unsigned(3),
            planes: std::array::from_fn(|_| Bus::unsigned(lanes)),
            held_modulation: Reg::unsigned(2),
            held_ldpc: DFF::default(),
            pilots_move: Schedule::before(size, offset + 3),
            noise: Reg::unsigned(SCRAMBLER.degree() as usize),
            polarity: Signal::default(),
            pattern: Reg::unsigned(pilots),
            column: [Reg::unsigned(3), Reg::unsigned(3)],
            column_modulation: Reg::unsigned(2),
            turn: Reg::unsigned(2),
            positive: DFF::default(),
            rotated: [Reg::unsigned(3), Reg::unsigned(3)],
            final_modulation: Reg::unsigned(2),
            level_table: Role::table(|role| if role == Role::Short { 2 } else { (!role.kind().is_legacy()).into() }),
            levels: Reg::unsigned(2),
            lane_count: constant(lanes),
            place_bits: constant(place_bits),
            details_bits: constant(Details::BITS),
            taps: constant(SCRAMBLER.taps()),
            seed: constant(POLARITY_SEED),
            first_pattern: constant((0..pilots).map(|n| i64::from(PILOT_SIGNS[n] > 0) << n).sum::<i64>()),
            last_pilot: constant(pilots - 1),
            short_role: constant(Role::Short as i64),
            long_role: constant(Role::Long as i64),
            legacy_role: constant(Role::Legacy as i64),
            ldpc_role: constant(Role::Ldpc as i64),
        }
    }
}

impl Logic for Carriers {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Carriers: reads each carrier's column of the bit planes, and puts in pilots and training values.");
        clock!(self, clock, ram, slot_ends, plan, pilots_move);
        dff_setup!(self, clock, buffer, addressed_buffer, reading, upcoming, roles, valid, last, details, held);
        dff_setup!(self, clock, held_modulation, held_ldpc, noise, pattern, column_modulation, turn, positive);
        dff_setup!(self, clock, final_modulation, levels);
        self.copies.next = (self.write_data.val() << (self.lane_count.val() * 2))
            | (self.write_data.val() << self.lane_count.val())
            | self.write_data.val();
        self.ram.write_lanes.next = self.write_planes.val();
        self.ram.write_address.next = (self.write_buffer.val() << self.place_bits.val()) | self.write_place.val();
        self.ram.write_data.next = (self.copies.val() << (self.lane_count.val() * 3)) | self.copies.val();

        self.slot_ends.phase.next = self.phase.val();
        self.waiting.next = ((self.buffer.q.val() + 1) & 3) != self.write_buffer.val();
        self.reserve.next = self.slot_ends.value.val().any() && self.waiting.val() && self.room.val();
        self.successors.address.next =
            (self.ht.val().to_bits() << 4) | (self.ldpc.val().to_bits() << 3) | self.upcoming.q.val();
        self.roles.d.next = (self.roles.q.val() << 3) | self.roles.q.val().get_value_role_at_lookup();
        if self.slot_ends.value.val().any() {
            self.reading.d.next = self.reserve.val();
            self.roles.d.next = (self.roles.q.val() << 3) | self.upcoming.q.val();
        }
        if self.reserve.val() {
            self.buffer.d.next = self.buffer.q.val() + 1;
            self.upcoming.d.next = self.successors.data.val();
        }
        self.valid.d.next = (self.valid.q.val() << 1) | self.reading.q.val();
        self.last.d.next = (self.last.q.val() << 1) | (self.finished.val() && !self.waiting.val());

        self.plan.enable.next = true;
        self.plan.address.next =
            (self.roles.q.val().get_value_role_at_lookup() << self.place_bits.val()) | self.phase.val();
        self.addressed_buffer.d.next = self.buffer.q.val();
        self.ram.read_enable.next = true;
        self.ram.read_address.next =
            (self.addressed_buffer.q.val() << self.place_bits.val()) | self.plan.data.val().get_value_place();
        self.details.d.next =
            (self.details.q.val() << self.details_bits.val()) | self.plan.data.val().get_value_details();

        self.held.d.next = self.ram.read_data.val();
        self.held_ldpc.d.next = self.roles.q.val().get_value_role_at_ram() == self.ldpc_role.val();
        self.held_modulation.d.next = (self.roles.q.val().get_value_role_at_ram() == self.short_role.val()).into();
        if self.roles.q.val().get_value_role_at_ram() >= self.legacy_role.val() {
            self.held_modulation.d.next = self.modulation.val();
        }

        self.held_role.next = self.roles.q.val().get_value_role_at_held();
        self.lane.next = self.details.q.val().get_value_beside_held().get_value_lane();
        for n in 0..6 {
            self.planes[n].next = self.held.q.val() >> (self.lane_count.val().index() * n);
        }
        for n in 0..2 {
            self.column[n].clock.next = self.clock.val();
            self.column[n].d.next = (self.planes[3 * n + 2].val().get_bit(self.lane.val().index()).to_bits() << 2)
                | (self.planes[3 * n + 1].val().get_bit(self.lane.val().index()).to_bits() << 1)
                | self.planes[3 * n].val().get_bit(self.lane.val().index());
        }
        if self.held_ldpc.q.val() {
            self.column[0].d.next = self.planes[0].val();
            self.column[1].d.next = self.planes[0].val() >> self.held_modulation.q.val();
        }
        match self.held_modulation.q.val().index() {
            3 => self.turn.d.next = self.details.q.val().get_value_beside_held().get_value_column_mod_3(),
            2 => self.turn.d.next = self.details.q.val().get_value_beside_held().get_value_column_mod_2(),
            _ => self.turn.d.next = 0.into(),
        }
        self.column_modulation.d.next = self.held_modulation.q.val();
        self.polarity.next = (self.noise.q.val() & self.taps.val()).xor();
        // Pilots 6 and 7 are the training values, which have no polarity.
        if self.lane.val() >> 1 == 3 {
            self.positive.d.next = self.lane.val().get_bit(0);
        } else {
            self.positive.d.next = self.pattern.q.val().get_bit(self.lane.val().index()) != self.polarity.val();
        }
        self.pilots_move.phase.next = self.phase.val();
        if self.pilots_move.value.val().any() && self.valid.q.val().get_bit(2) {
            if self.held_role.val() != self.short_role.val() && self.held_role.val() != self.long_role.val() {
                self.noise.d.next = (self.noise.q.val() << 1) | self.polarity.val();
            }
            if self.held_role.val() > self.legacy_role.val() {
                self.pattern.d.next = (self.pattern.q.val() << self.last_pilot.val()) | (self.pattern.q.val() >> 1);
            }
        }

        self.final_modulation.d.next = self.column_modulation.q.val();
        if self.details.q.val().get_value_beside_column().get_value_is_pilot().any()
            && self.roles.q.val().get_value_role_at_column() != self.short_role.val()
        {
            self.final_modulation.d.next = 0.into();
        }
        self.level_table.address.next = self.roles.q.val().get_value_role_at_column();
        self.levels.d.next = self.level_table.data.val();
        for n in 0..2 {
            self.rotated[n].clock.next = self.clock.val();
            if self.details.q.val().get_value_beside_column().get_value_is_pilot().any() {
                self.rotated[n].d.next = self.positive.q.val().into();
            } else if self.turn.q.val().get_bit(1) {
                self.rotated[n].d.next = (self.column[n].q.val() << 1) | (self.column[n].q.val() >> 2);
            } else if self.turn.q.val().get_bit(0) {
                self.rotated[n].d.next = (self.column[n].q.val() << 2) | (self.column[n].q.val() >> 1);
            } else {
                self.rotated[n].d.next = self.column[n].q.val();
            }
        }

        if self.start.val() {
            self.upcoming.d.next = 0.into();
            self.noise.d.next = self.seed.val();
            self.pattern.d.next = self.first_pattern.val();
        }
        if self.rst.val() {
            self.buffer.d.next = 0.into();
            self.reading.d.next = false;
            self.valid.d.next = 0.into();
        }
        self.read_buffer.next = self.buffer.q.val();
        self.output_valid.next = self.valid.q.val().get_bit(4);
        self.output_last.next = self.last.q.val().get_bit(4);
        self.output_bits.next = (self.rotated[1].q.val() << 3) | self.rotated[0].q.val();
        self.output_modulation.next = self.final_modulation.q.val();
        self.output_null.next = self.details.q.val().get_value_beside_output().get_value_is_null().any();
        self.output_turns.next = self.details.q.val().get_value_beside_output().get_value_quarter_turns();
        self.output_levels.next = self.levels.q.val();
    }
}

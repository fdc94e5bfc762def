//! The side of the symbol buffer that fills it.
//!
//! As in the [shared interleaver](crate::stage::interleaver), the buffer has a plane for each of a point's six bits,
//! and a word of neighbouring columns goes to one plane. Here the rows differ from symbol to symbol, so their words are
//! cut to length. LDPC is not interleaved: each of its carriers is one word of the first plane.
//!
//! ```text
//! a row at 20 MHz          word 0    word 1    word 2    word 3
//! legacy, 16 columns      │ 7 bits │ 7 bits │ 2 bits │
//! HT, 13 columns          │ 7 bits │ 6 bits │                        a word's place is 4 × part + word
//! LDPC, four carriers     │ N_BPSC │ N_BPSC │ N_BPSC │ N_BPSC │
//! ```

use super::role::{Role, lanes, place_bits};
use crate::hdl::*;
use crate::stage::{gearbox::Unpacker, interleaver::next_plane};
use ofdmtx_model::phy::dot11n::Bandwidth;
use ofdmtx_model::stage::mapper::Modulation;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Look,
    Wait,
    Fill,
    Close,
}

layout! {
    /// How a symbol is written.
    struct Shape {
        /// The bits in a word, and in a row's last word.
        word_bits: 3,
        last_word_bits: 3,
        /// The number of the word before a row's last.
        last_but_one: 2,
        /// The modulation whose planes the rows fill.
        planes: 2,
        /// There is nothing to write.
        is_empty: 1,
        last_part: 5,
    }
}

fn shape(bandwidth: Bandwidth, role: Role, modulation: Modulation) -> i64 {
    let (columns, carriers) = (role.kind().columns(bandwidth), role.kind().data_carriers(bandwidth));
    let lanes = lanes(bandwidth);
    let (word_bits, last_word_bits, words, planes, parts) = match role {
        Role::Short | Role::Long => return Shape { is_empty: 1, ..Shape::default() }.pack(),
        Role::Ldpc => (modulation.bits(), modulation.bits(), 4, Modulation::Bpsk, carriers / 4),
        _ => {
            let planes = if role < Role::Legacy { Modulation::Bpsk } else { modulation };
            (lanes, (columns - 1) % lanes + 1, columns.div_ceil(lanes), planes, carriers / columns)
        }
    };
    let (last_but_one, last_part) = (words - 2, parts - 1);
    Shape { word_bits, last_word_bits, last_but_one, planes: planes as usize, is_empty: 0, last_part }.pack()
}

/// Writes a frame's symbols into four buffers in turn. A training symbol takes a buffer too, and leaves it as it is.
#[derive(LogicBlock)]
pub struct Interleaver {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// Begins a frame of so many data symbols. The three inputs that follow hold from the next clock on.
    pub start: Signal<In, Bit>,
    pub symbols: Bus<In>,
    pub ht: Signal<In, Bit>,
    pub ldpc: Signal<In, Bit>,
    pub modulation: Bus<In>,
    pub input_valid: Signal<In, Bit>,
    pub input_ready: Signal<Out, Bit>,
    pub input_data: Bus<In>,
    /// High for one clock after the frame's last symbol; and from then until the next frame.
    pub stop: Signal<Out, Bit>,
    pub finished: Signal<Out, Bit>,
    /// The buffer that is being read, or else the last that was; and the one to be written next.
    pub read_buffer: Bus<In>,
    pub write_buffer: Bus<Out>,
    pub write_planes: Bus<Out>,
    pub write_place: Bus<Out>,
    pub write_data: Bus<Out>,

    state: DFF<State>,
    filling: DFF<Bit>,
    stopping: DFF<Bit>,
    role: Reg,
    successors: Table,
    remaining: Reg,
    is_last: DFF<Bit>,
    shapes: Rom,
    buffer: Reg,
    /// Which of a column's carriers the row belongs to.
    part: Reg,
    plane: Reg,
    /// The word's place in its row, and its bits.
    group: Reg,
    count: Reg,
    row_ends: DFF<Bit>,
    /// The word ends a header's row, and so an octet. It must not wait for the next, which LDPC gives only much later.
    in_hand: DFF<Bit>,
    next_plane: Table,
    /// A rail's first row also fills the planes above it, so that 16-QAM's two bits can be rotated as three.
    plane_lanes: Table,
    step: Signal<Local, Bit>,
    unpacker: Unpacker,
    planes: Reg,
    place: Reg,
    first_data: Constant<Int>,
}

joins!(Interleaver: takes Words);

impl Interleaver {
    pub fn new(bandwidth: Bandwidth) -> Self {
        let place_bits = place_bits(bandwidth);
        let shapes =
            Modulation::ALL.into_iter().flat_map(|modulation| Role::ALL.map(|role| shape(bandwidth, role, modulation)));
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            start: Signal::default(),
            symbols: Bus::unsigned(11),
            ht: Signal::default(),
            ldpc: Signal::default(),
            modulation: Bus::unsigned(2),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(8),
            stop: Signal::default(),
            finished: Signal::default(),
            read_buffer: Bus::unsigned(2),
            write_buffer: Bus::unsigned(2),
            write_planes: Bus::unsigned(6),
            write_place: Bus::unsigned(place_bits),
            write_data: Bus::unsigned(lanes(bandwidth)),
            state: DFF::default(),
            filling: DFF::default(),
            stopping: DFF::default(),
            role: Reg::unsigned(3),
            successors: Role::successors(),
            remaining: Reg::unsigned(11),
            is_last: DFF::default(),
            shapes: Rom::new(shapes),
            buffer: Reg::unsigned(2),
            part: Reg::unsigned(place_bits - 2),
            plane: Reg::unsigned(3),
            group: Reg::unsigned(2),
            count: Reg::unsigned(3),
            row_ends: DFF::default(),
            in_hand: DFF::default(),
            next_plane: next_plane(),
            plane_lanes: Table::new([0b11_1111, 0b10, 0b100, 0b11_1000, 0b1_0000, 0b10_0000]),
            step: Signal::default(),
            unpacker: Unpacker::new(),
            planes: Reg::unsigned(6),
            place: Reg::unsigned(place_bits),
            first_data: constant(Role::Legacy as i64),
        }
    }
}

impl Logic for Interleaver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Interleaver: cuts the coded bits into rows, and writes each row to one of six bit planes.");
        clock!(self, clock, shapes, unpacker);
        dff_setup!(self, clock, state, filling, stopping, role, remaining, is_last, buffer, part, plane, group, count);
        dff_setup!(self, clock, row_ends, in_hand, planes, place);
        self.successors.address.next =
            (self.ht.val().to_bits() << 4) | (self.ldpc.val().to_bits() << 3) | self.role.q.val();
        self.shapes.enable.next = true;
        self.shapes.address.next = (self.modulation.val() << 3) | self.role.q.val();
        self.next_plane.address.next = (self.shapes.data.val().get_value_planes() << 3) | self.plane.q.val();
        self.plane_lanes.address.next = self.plane.q.val();
        self.is_last.d.next = self.role.q.val() >= self.first_data.val() && self.remaining.q.val() == 1;

        self.step.next = self.filling.q.val() && (self.input_valid.val() || self.in_hand.q.val());
        self.unpacker.rst.next = self.start.val();
        self.unpacker.input_data.next = self.input_data.val();
        self.unpacker.step.next = self.step.val();
        self.unpacker.count.next = self.count.q.val();
        self.input_ready.next = self.unpacker.input_ready.val();
        self.place.d.next = (self.part.q.val() << 2) | self.group.q.val();
        self.planes.d.next = 0.into();
        if self.step.val() {
            self.planes.d.next = self.plane_lanes.data.val();
            self.group.d.next = self.group.q.val() + 1;
            self.row_ends.d.next = self.group.q.val() == self.shapes.data.val().get_value_last_but_one();
            self.in_hand.d.next = false;
            self.count.d.next = self.shapes.data.val().get_value_word_bits();
            if self.group.q.val() == self.shapes.data.val().get_value_last_but_one() {
                self.in_hand.d.next = self.role.q.val() < self.first_data.val();
                self.count.d.next = self.shapes.data.val().get_value_last_word_bits();
            }
            if self.row_ends.q.val() {
                self.group.d.next = 0.into();
                self.plane.d.next = self.next_plane.data.val();
                if !self.next_plane.data.val().any() {
                    self.part.d.next = self.part.q.val() + 1;
                    if self.part.q.val() == self.shapes.data.val().get_value_last_part() {
                        self.filling.d.next = false;
                    }
                }
            }
        }

        self.stopping.d.next = false;
        match self.state.q.val() {
            State::Idle => {
                self.role.d.next = 0.into();
                self.remaining.d.next = self.symbols.val();
                if self.start.val() {
                    self.state.d.next = State::Look;
                }
            }
            State::Look => self.state.d.next = State::Wait,
            State::Wait => {
                self.part.d.next = 0.into();
                self.plane.d.next = 0.into();
                self.group.d.next = 0.into();
                self.row_ends.d.next = false;
                self.in_hand.d.next = false;
                self.count.d.next = self.shapes.data.val().get_value_word_bits();
                if self.buffer.q.val() != self.read_buffer.val() {
                    self.filling.d.next = !self.shapes.data.val().get_value_is_empty().any();
                    self.state.d.next = State::Fill;
                }
            }
            State::Fill => {
                if !self.filling.q.val() {
                    self.state.d.next = State::Close;
                }
            }
            State::Close => {
                self.buffer.d.next = self.buffer.q.val() + 1;
                self.role.d.next = self.successors.data.val();
                if self.role.q.val() >= self.first_data.val() {
                    self.remaining.d.next = self.remaining.q.val() - 1;
                }
                self.stopping.d.next = self.is_last.q.val();
                self.state.d.next = State::Look;
                if self.is_last.q.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }
        if self.rst.val() {
            self.state.d.next = State::Idle;
            self.filling.d.next = false;
            self.stopping.d.next = false;
            self.buffer.d.next = 1.into();
        }

        self.stop.next = self.stopping.q.val();
        self.finished.next = self.state.q.val() == State::Idle;
        self.write_buffer.next = self.buffer.q.val();
        self.write_planes.next = self.planes.q.val();
        self.write_place.next = self.place.q.val();
        self.write_data.next = self.unpacker.word.val();
    }
}

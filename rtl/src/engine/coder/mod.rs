//! The bit path: from a command and its octets to the coded bits of each subcarrier.
//!
//! ```text
//! command ─► rules, sizer ─► header ───────────────────────────────────────────┐
//!                                                       ┌─► convolver ─┐       ▼
//! octets ─► intake ─► filler ─► scrambler ─► window ────┤              ├─► padder ─► coded bits
//!                                                       └─► LDPC ──────┘
//! ```
//!
//! The hardware knows no standard. A [`Plan`] gives it the rules, the sizer's program and the headers, and each
//! standard makes its own in `phy/<standard>/bit_path.rs`.

mod convolver;
mod filler;
mod header;
pub(crate) mod instruction;
mod intake;
pub(crate) mod key;
mod ldpc;
mod padder;
pub(crate) mod plan;
pub(crate) mod program;
pub(crate) mod script;
mod sizer;
pub(crate) mod sizes;
pub(crate) mod sum;
mod window;

pub use intake::QUEUE_OCTETS;
pub use plan::{Plan, QUICK_VERDICT};
pub use sizer::Sizer;

use super::description::Description;
use crate::hdl::*;
use crate::stage::{gearbox::Slice, scrambler::Scrambler};
use convolver::Convolver;
use filler::Filler;
use header::Header;
use instruction::UsageFields;
use intake::Intake;
use key::Rule;
use ldpc::Ldpc;
use ofdmtx_model::phy::dot11a::fields::SCRAMBLER;
use padder::Padder;
use plan::SettingsFields;
use window::Window;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Look,
    Check,
    Decide,
    Size,
    Offer,
    Send,
    Drop,
}

/// Gives a frame's coded bits, a subcarrier's in each word: first the headers', and then the data field's and padding
/// until `stop`. The bits above those of the subcarrier are arbitrary.
#[derive(LogicBlock)]
pub struct Coder {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub command: Stream<In>,
    pub psdu: Stream<In>,
    /// From the fourth clock after a command whose mode exists, until `stop` or `error`.
    pub busy: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    /// A frame may be started.
    pub accepting: Signal<In, Bit>,
    /// High for one clock as it is. The first word is then on offer, and `description` is the frame's.
    pub start: Signal<Out, Bit>,
    pub description: Bus<Out>,
    /// High for one clock when the frame's last word has been taken.
    pub stop: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Bus<Out>,

    state: DFF<State>,
    frame: Reg,
    rules: Vec<Rule>,
    is_forbidden: DFF<Bit>,
    /// A command is being judged or sent; its mode exists; and its frame is not too long either.
    is_active: DFF<Bit>,
    is_busy: DFF<Bit>,
    is_running: DFF<Bit>,
    rejecting: DFF<Bit>,
    starting: DFF<Bit>,
    sizer: Sizer,
    header: Header,
    /// These let the data field's blocks out of reset once SERVICE is known: all of them, and those that the frame uses.
    runs_data: DFF<Bit>,
    runs_convolver: DFF<Bit>,
    runs_ldpc: DFF<Bit>,
    runs_padder: DFF<Bit>,
    intake: Intake,
    filler: Filler,
    scrambler: Scrambler,
    scrambled: Slice,
    window: Window,
    convolver: Convolver,
    ldpc: Ldpc,
    /// The stream from the encoder that is in use.
    coded_valid: Signal<Local, Bit>,
    coded_ready: Signal<Local, Bit>,
    coded_data: Bus<Local>,
    padder: Vec<Padder>,
    outlet: Slice,

    seed_offset: Constant<Int>,
    symbols_offset: Constant<Int>,
    code_memory: Constant<Int>,
}

pins!(Coder: rst, command, psdu, busy, error, accepting, start, description, stop, output_valid, output_ready,
    output_data);
joins!(Coder: gives Words);

impl Coder {
    /// The coder of a plan, as wide as its fastest mode needs.
    pub fn new(plan: &Plan) -> Self {
        let (command_bits, port_bits) = (plan.command_bits(), plan.build.psdu_bits() as usize);
        let (width, point_bits) = (plan.data_rate.next_multiple_of(8).max(port_bits), plan.point_bits);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            command: Stream::new(command_bits),
            psdu: Stream::new(port_bits),
            busy: Signal::default(),
            error: Signal::default(),
            accepting: Signal::default(),
            start: Signal::default(),
            description: Bus::unsigned(Description::BITS),
            stop: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(point_bits),
            state: DFF::default(),
            frame: Reg::unsigned(command_bits),
            rules: plan.rules.iter().map(|(masks, forbidden)| Rule::new(command_bits, masks, forbidden)).collect(),
            is_forbidden: DFF::default(),
            is_active: DFF::default(),
            is_busy: DFF::default(),
            is_running: DFF::default(),
            rejecting: DFF::default(),
            starting: DFF::default(),
            sizer: Sizer::new(plan),
            header: Header::new(plan),
            runs_data: DFF::default(),
            runs_convolver: DFF::default(),
            runs_ldpc: DFF::default(),
            runs_padder: DFF::default(),
            intake: Intake::new(plan.fields.length.len(), port_bits, width),
            filler: Filler::new(width),
            scrambler: Scrambler::with_width(SCRAMBLER, width, 1),
            scrambled: Slice::new(width),
            window: Window::new(width),
            convolver: Convolver::new(&plan.shapes, point_bits),
            ldpc: Ldpc::new(point_bits, plan.codeword_clocks),
            coded_valid: Signal::default(),
            coded_ready: Signal::default(),
            coded_data: Bus::unsigned(point_bits),
            padder: plan.is_padded.then(|| Padder::new(point_bits)).into_iter().collect(),
            outlet: Slice::new(point_bits),
            seed_offset: constant(plan.fields.seed.start),
            symbols_offset: constant(Description::OFFSETS.symbols),
            code_memory: constant(plan.shapes.memory()),
        }
    }
}

impl Logic for Coder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("rules, sizer > header; intake > filler > scrambler > window > convolver or LDPC > padder");
        clock!(self, clock, sizer, header, intake, filler, scrambler, scrambled, window, convolver, ldpc, outlet);
        dff_setup!(self, clock, state, frame, is_forbidden, is_active, is_busy, is_running, rejecting, starting);
        dff_setup!(self, clock, runs_data, runs_convolver, runs_ldpc, runs_padder);
        self.is_forbidden.d.next = false;
        for n in 0..self.rules.len() {
            self.rules[n].clock.next = self.clock.val();
            self.rules[n].command.next = self.frame.q.val();
            if self.rules[n].is_broken.val() {
                self.is_forbidden.d.next = true;
            }
        }
        self.command.ready.next = self.state.q.val() == State::Idle;
        self.rejecting.d.next = false;
        self.starting.d.next = false;
        match self.state.q.val() {
            State::Idle => {
                self.frame.d.next = self.command.data.val();
                if self.command.valid.val() {
                    self.state.d.next = State::Look;
                }
            }
            State::Look => {
                self.is_active.d.next = true;
                self.state.d.next = State::Check;
            }
            State::Check => self.state.d.next = State::Decide,
            State::Decide => {
                self.is_busy.d.next = !self.is_forbidden.q.val();
                self.state.d.next = State::Size;
                if self.is_forbidden.q.val() {
                    self.rejecting.d.next = true;
                    self.is_active.d.next = false;
                    self.state.d.next = State::Drop;
                }
            }
            State::Size => {
                if self.sizer.done.val() && self.sizer.refused.val() {
                    self.rejecting.d.next = true;
                    self.is_busy.d.next = false;
                    self.is_active.d.next = false;
                    self.state.d.next = State::Drop;
                } else if self.sizer.done.val() {
                    self.is_running.d.next = true;
                    self.state.d.next = State::Offer;
                }
            }
            State::Offer => {
                if self.outlet.output_valid.val() && self.accepting.val() {
                    self.starting.d.next = true;
                    self.state.d.next = State::Send;
                }
            }
            State::Send => {}
            State::Drop => {
                if !self.intake.is_open.val() {
                    self.state.d.next = State::Idle;
                }
            }
        }
        // A frame has used all its octets by then. Passing through Drop makes that true whatever its sizes were.
        if self.stop.val() {
            self.state.d.next = State::Drop;
        }
        if self.rst.val() {
            self.state.d.next = State::Idle;
        }
        if self.rst.val() || self.stop.val() {
            self.is_active.d.next = false;
            self.is_busy.d.next = false;
            self.is_running.d.next = false;
            self.rejecting.d.next = false;
            self.starting.d.next = false;
        }
        self.busy.next = self.is_busy.q.val();
        self.error.next = self.rejecting.q.val();
        self.start.next = self.starting.q.val();
        self.description.next = (self.sizer.symbols.val() << self.symbols_offset.val()) | self.sizer.description.val();

        self.sizer.rst.next = !self.is_active.q.val();
        self.sizer.command.next = self.frame.q.val();
        self.header.rst.next = !self.is_running.q.val();
        self.header.first_line.next = self.sizer.settings.val().get_value_first_line();
        self.header.command.next = self.frame.q.val();
        self.header.size.next = self.sizer.size.val();
        self.header.notes.next = self.sizer.notes.val();
        self.header.output_ready.next = self.outlet.input_ready.val();
        self.runs_data.d.next = self.header.has_service.val();
        self.runs_convolver.d.next = self.header.has_service.val() && !self.sizer.settings.val().get_value_ldpc().any();
        self.runs_ldpc.d.next = self.header.has_service.val() && self.sizer.settings.val().get_value_ldpc().any();
        self.runs_padder.d.next =
            self.header.has_service.val() && self.sizer.settings.val().get_value_is_padded().any();

        self.intake.rst.next = self.rst.val();
        self.intake.begin.next = self.state.q.val() == State::Look;
        self.intake.length.next = self.frame.q.val();
        self.intake.flush.next = !self.is_active.q.val();
        Onward::join(&mut self.psdu, &mut self.intake.psdu);
        self.filler.rst.next = !self.runs_data.q.val();
        self.filler.service.next = self.header.service.val();
        self.filler.end.next = self.sizer.end.val();
        self.filler.tail_is_last.next = self.sizer.settings.val().get_value_tail_is_last().any();
        Words::join(&mut self.intake, &mut self.filler);
        self.scrambler.rst.next = !self.runs_data.q.val();
        self.scrambler.seed.next = self.frame.q.val() >> self.seed_offset.val();
        self.scrambler.input_mask.next = self.filler.output_mask.val();
        self.scrambler.input_tag.next = 0.into();
        Words::join(&mut self.filler, &mut self.scrambler);
        self.scrambled.rst.next = !self.runs_data.q.val();
        Words::join(&mut self.scrambler, &mut self.scrambled);
        self.window.rst.next = !self.runs_data.q.val();
        Words::join(&mut self.scrambled, &mut self.window);

        self.convolver.rst.next = !self.runs_convolver.q.val();
        self.convolver.first_step.next = self.sizer.settings.val().get_value_first_step();
        self.convolver.is_filled.next = self.window.is_filled.val();
        self.convolver.word.next = self.window.word.val();
        self.ldpc.rst.next = !self.runs_ldpc.q.val();
        self.ldpc.code.next = self.sizer.code.val().get_value_index();
        self.ldpc.punctured.next = self.sizer.code.val().get_value_is_punctured().any();
        self.ldpc.data_bits.next = self.sizer.data_bits.val();
        self.ldpc.shorter.next = self.sizer.shorter.val();
        self.ldpc.sent_bits.next = self.sizer.sent_bits.val();
        self.ldpc.uneven.next = self.sizer.uneven.val();
        self.ldpc.point_bits.next = self.sizer.settings.val().get_value_point_bits();
        self.ldpc.is_filled.next = self.window.is_filled.val();
        self.ldpc.word.next = self.window.word.val();
        if self.sizer.settings.val().get_value_ldpc().any() {
            self.window.lead.next = 0.into();
            self.window.step.next = self.ldpc.step.val();
            self.window.count.next = self.ldpc.count.val();
            self.coded_valid.next = self.ldpc.output_valid.val();
            self.coded_data.next = self.ldpc.output_data.val();
        } else {
            self.window.lead.next = self.code_memory.val();
            self.window.step.next = self.convolver.step.val();
            self.window.count.next = self.convolver.count.val();
            self.coded_valid.next = self.convolver.output_valid.val();
            self.coded_data.next = self.convolver.output_data.val();
        }

        self.outlet.rst.next = self.rst.val() || !self.is_running.q.val();
        self.outlet.input_valid.next = self.coded_valid.val();
        self.outlet.input_data.next = self.coded_data.val();
        self.coded_ready.next = self.outlet.input_ready.val() && self.header.is_finished.val();
        for n in 0..self.padder.len() {
            self.padder[n].clock.next = self.clock.val();
            self.padder[n].rst.next = !self.runs_padder.q.val();
            self.padder[n].seed.next = self.frame.q.val() >> self.seed_offset.val();
            self.padder[n].skip.next = self.sizer.skip.val();
            self.padder[n].point_bits.next = self.sizer.settings.val().get_value_point_bits();
            self.padder[n].symbols.next = self.sizer.symbol_shape.val();
            self.padder[n].whole_symbols.next = self.sizer.whole_symbols.val();
            self.padder[n].coded_points.next = self.sizer.coded_points.val();
            self.padder[n].input_valid.next = self.coded_valid.val();
            self.padder[n].input_data.next = self.coded_data.val();
            self.padder[n].output_ready.next = self.outlet.input_ready.val() && self.header.is_finished.val();
            self.coded_ready.next = self.padder[n].input_ready.val();
            self.outlet.input_valid.next = self.padder[n].output_valid.val();
            self.outlet.input_data.next = self.padder[n].output_data.val();
        }
        self.convolver.output_ready.next = self.coded_ready.val();
        self.ldpc.output_ready.next = self.coded_ready.val();
        if !self.header.is_finished.val() {
            self.outlet.input_valid.next = self.header.output_valid.val();
            self.outlet.input_data.next = self.header.output_data.val().into();
        }
        self.outlet.output_ready.next = self.output_ready.val();
        self.output_valid.next = self.outlet.output_valid.val();
        self.output_data.next = self.outlet.output_data.val();
    }
}

//! From a command and a PSDU to the octets of the headers and the data field.

use super::Purpose;
use super::header::Header;
use super::word::CommandFields;
use crate::hdl::*;
use ofdmtx_model::phy::dot11n::{Bandwidth, Format, Ht, Mcs, Rate, fields::TAIL_BITS};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Look,
    Check,
    Decide,
    Size,
    Header,
    Service0,
    Service1,
    Psdu,
    Tail,
    Pad,
}

/// Checks each command and waits for its sizes. Then sends the headers, SERVICE, the PSDU, the tail, and padding until
/// told to stop, at one octet a clock. A refused command's octets are sent too, but under `flush`.
#[derive(LogicBlock)]
pub struct Fields {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub command: Stream<In>,
    pub psdu: Stream<In>,
    /// The frame's command. Its length counts down once the headers have been sent.
    pub frame: Bus<Out>,
    /// A good command has been taken, and its frame has not been stopped.
    pub busy: Signal<Out, Bit>,
    /// The sizer has finished, and this is what it found.
    pub sized: Signal<In, Bit>,
    pub duration: Bus<In>,
    /// A frame may be started.
    pub accepting: Signal<In, Bit>,
    pub start: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    /// No frame is being sent: hold the next stages in reset.
    pub flush: Signal<Out, Bit>,
    /// There has been enough padding.
    pub stop: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Bus<Out>,
    /// The bits to scramble.
    pub output_mask: Bus<Out>,
    pub output_header: Signal<Out, Bit>,

    state: DFF<State>,
    /// The command above its length.
    options: Reg,
    remaining: Reg,
    is_final: DFF<Bit>,
    /// The longest PSDU, by the HT bit, the guard interval, the code and the MCS.
    limits: Rom,
    refused: DFF<Bit>,
    rejecting: DFF<Bit>,
    running: DFF<Bit>,
    starting: DFF<Bit>,
    flushing: DFF<Bit>,
    header: Vec<Header>,
    index: Reg,
    is_core: Constant<Bit>,
    after_tail: Constant<Int>,
}

joins!(Fields: gives Words);

impl Fields {
    pub fn new(bandwidth: Bandwidth, purpose: Purpose) -> Self {
        let is_core = purpose == Purpose::Core;
        let limit = |n: usize| {
            let ht = Ht { ldpc: n & 8 != 0, short_gi: n & 16 != 0, ..Ht::new(Mcs::ALL[n % 8]) };
            (if n & 32 != 0 { Format::Ht(ht) } else { Rate::SIGNAL.into() }).max_length(bandwidth) as i64
        };
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            command: Stream::new(32),
            psdu: Stream::new(8),
            frame: Bus::unsigned(32),
            busy: Signal::default(),
            sized: Signal::default(),
            duration: Bus::unsigned(11),
            accepting: Signal::default(),
            start: Signal::default(),
            error: Signal::default(),
            flush: Signal::default(),
            stop: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(8),
            output_mask: Bus::unsigned(8),
            output_header: Signal::default(),
            state: DFF::default(),
            options: Reg::unsigned(16),
            remaining: Reg::unsigned(16),
            is_final: DFF::default(),
            limits: Rom::new((0..64).map(limit)),
            refused: DFF::default(),
            rejecting: DFF::default(),
            running: DFF::default(),
            starting: DFF::default(),
            flushing: DFF::default(),
            header: is_core.then(|| Header::new(bandwidth)).into_iter().collect(),
            index: Reg::unsigned(4),
            is_core: Constant::new(is_core),
            after_tail: constant(0xff_u8 << TAIL_BITS),
        }
    }
}

impl Logic for Fields {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Fields: checks the command, and sends the headers, SERVICE, the PSDU, the tail and the pad.");
        clock!(self, clock, limits);
        dff_setup!(self, clock, state, options, remaining, is_final, refused, rejecting, running, starting, flushing);
        dff_setup!(self, clock, index);
        self.frame.next = (self.options.q.val() << 16) | self.remaining.q.val();
        self.limits.enable.next = true;
        self.limits.address.next = (self.frame.val().get_value_ht() << 5)
            | (self.frame.val().get_value_flags().get_bits::<2>(0) << 3)
            | self.frame.val().get_value_mcs();
        self.command.ready.next = self.state.q.val() == State::Idle;
        self.psdu.ready.next = self.state.q.val() == State::Psdu && self.output_ready.val();
        self.output_header.next = self.state.q.val() == State::Header;
        self.output_valid.next = self.state.q.val() != State::Psdu || self.psdu.valid.val();
        self.output_data.next = 0.into();
        self.output_mask.next = 0xff.into();
        for n in 0..self.header.len() {
            self.header[n].clock.next = self.clock.val();
            self.header[n].command.next = self.frame.val();
            self.header[n].duration.next = self.duration.val();
            self.header[n].index.next = self.index.q.val();
            if self.state.q.val() == State::Header {
                self.output_data.next = self.header[n].octet.val();
                self.output_mask.next = 0.into();
            }
        }

        self.starting.d.next = false;
        self.rejecting.d.next = false;
        match self.state.q.val() {
            State::Idle => {
                self.options.d.next = self.command.data.val() >> 16;
                self.remaining.d.next = self.command.data.val();
                if self.command.valid.val() {
                    self.state.d.next = State::Look;
                }
            }
            State::Look => {
                self.is_final.d.next = self.remaining.q.val() == 0;
                self.refused.d.next = self.frame.val().get_value_high_mcs().any()
                    || !self.frame.val().get_value_seed().any()
                    || (self.is_core.val()
                        && (self.frame.val().get_value_stbc().any()
                            || (!self.frame.val().get_value_ht().any() && self.frame.val().get_value_flags().any())));
                self.state.d.next = State::Check;
            }
            State::Check => {
                if self.is_final.q.val() || (self.is_core.val() && self.remaining.q.val() > self.limits.data.val()) {
                    self.refused.d.next = true;
                }
                self.state.d.next = State::Decide;
            }
            State::Decide => {
                self.rejecting.d.next = self.refused.q.val();
                self.running.d.next = !self.refused.q.val();
                if !self.refused.q.val() {
                    self.state.d.next = State::Size;
                } else if self.is_final.q.val() {
                    self.state.d.next = State::Idle;
                } else {
                    self.state.d.next = State::Service1;
                }
            }
            State::Size => {
                self.index.d.next = 0.into();
                if self.sized.val() && self.accepting.val() {
                    self.starting.d.next = true;
                    self.flushing.d.next = false;
                    self.state.d.next = State::Service0;
                    if self.is_core.val() {
                        self.state.d.next = State::Header;
                    }
                }
            }
            State::Header => {
                if self.output_ready.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    // L-SIG is octets 0 to 2, and HT-SIG 3 to 8.
                    if self.index.q.val().get_bit(3)
                        || (self.index.q.val() == 2 && !self.frame.val().get_value_ht().any())
                    {
                        self.state.d.next = State::Service0;
                    }
                }
            }
            State::Service0 => {
                if self.output_ready.val() {
                    self.state.d.next = State::Service1;
                }
            }
            State::Service1 => {
                if self.output_ready.val() {
                    self.remaining.d.next = self.remaining.q.val() - 1;
                    self.is_final.d.next = self.remaining.q.val() == 1;
                    self.state.d.next = State::Psdu;
                }
            }
            State::Psdu => {
                self.output_data.next = self.psdu.data.val();
                if self.output_ready.val() && self.psdu.valid.val() {
                    self.remaining.d.next = self.remaining.q.val() - 1;
                    self.is_final.d.next = self.remaining.q.val() == 1;
                    if self.is_final.q.val() {
                        self.state.d.next = State::Tail;
                    }
                }
            }
            State::Tail => {
                self.output_mask.next = self.after_tail.val();
                if self.refused.q.val() {
                    self.state.d.next = State::Idle;
                } else if self.output_ready.val() {
                    self.state.d.next = State::Pad;
                }
            }
            State::Pad => {}
        }
        if self.rst.val() || self.stop.val() {
            self.state.d.next = State::Idle;
            self.running.d.next = false;
            self.starting.d.next = false;
            self.rejecting.d.next = false;
            self.flushing.d.next = true;
        }
        self.busy.next = self.running.q.val();
        self.start.next = self.starting.q.val();
        self.error.next = self.rejecting.q.val();
        self.flush.next = self.flushing.q.val();
    }
}

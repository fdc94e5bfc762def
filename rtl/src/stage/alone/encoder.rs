//! The convolutional encoder alone.

use super::gate::{self, Gate, User};
use super::{Timing, by_mode};
use crate::hdl::*;
use crate::stage::encoder::{Encoder, Pace};
use ofdmtx_model::alone::{Chain, SPARE_BITS};
use ofdmtx_model::stage::encoder::Puncturing;

/// The coded bits in a word.
const LANES: usize = 8;

pub const TIMING: Timing = Timing { latency: gate::LATENCY + 2, throughput: "An octet of code a clock." };

/// Encodes each packet from the zero state, at the code rate of its mode.
///
/// The encoder would go on through the gate's zeros for ever. So this follows it: each word of code finishes with a
/// known number of data bits, and the one that finishes with the packet's last bit is the last.
#[derive(LogicBlock)]
pub struct EncoderAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    gate: Gate,
    puncturings: Table,
    puncturing: Reg,
    spare: Bus<Local>,
    encoder: Encoder,

    take: Table,
    next_step: Table,
    step: Reg,
    /// The packet's last octet has been offered. It is counted then, since the encoder reads an octet before taking it.
    closed: DFF<Bit>,
    /// The data bits that are counted on this clock.
    arriving: Bus<Local>,
    /// The data bits that have been counted, less those that the words sent have finished with.
    owed: Reg,
    mode_bits: Constant<Int>,
    step_bits: Constant<Int>,
    octet_mask: Constant<Int>,
}

pins!(EncoderAlone: rst, s_axis, m_axis);

impl EncoderAlone {
    pub fn new(chain: &Chain) -> Self {
        let mut rates: Vec<Puncturing> = chain.modes.iter().map(|mode| mode.puncturing).collect();
        rates.sort_by_key(|rate| rate.ratio());
        rates.dedup();
        let puncturings = by_mode(chain, |mode| rates.iter().take_while(|&&rate| rate != mode.puncturing).count());
        let Pace { take, next_step, step_bits } = Pace::new(&rates, LANES);
        let user = User { input_bits: chain.mode_bits() + SPARE_BITS, ..User::passed(chain.mode_bits()) };
        let (s_axis, m_axis) = user.ports();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis,
            m_axis,
            gate: Gate::new(user),
            puncturing: Reg::new(puncturings.data.format()),
            puncturings,
            spare: Bus::unsigned(SPARE_BITS),
            encoder: Encoder::new(chain.code, &rates, LANES, 1).without_header(),
            take,
            next_step,
            step: Reg::unsigned(step_bits),
            closed: DFF::default(),
            arriving: Bus::unsigned(4),
            owed: Reg::signed(6),
            mode_bits: constant(chain.mode_bits()),
            step_bits: constant(step_bits),
            octet_mask: constant(0xff),
        }
    }
}

impl Logic for EncoderAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gate > encoder > gate, and a count of data bits that finds the last word of code.");
        clock!(self, clock, gate, encoder);
        dff_setup!(self, clock, puncturing, step, closed, owed);
        self.gate.rst.next = self.rst.val();
        Packets::join(&mut self.s_axis, &mut self.gate.s_axis);
        Packets::join(&mut self.gate.m_axis, &mut self.m_axis);

        self.puncturings.address.next = self.gate.user.val();
        self.puncturing.d.next = self.puncturings.data.val();
        self.spare.next = self.gate.user.val() >> self.mode_bits.val();
        self.encoder.rst.next = self.gate.flush.val();
        Words::join(&mut self.gate, &mut self.encoder);
        if self.gate.output_last.val() {
            self.encoder.input_data.next = self.gate.output_data.val() & (self.octet_mask.val() >> self.spare.val());
        }
        self.encoder.input_puncturing.next = self.puncturing.q.val();
        self.encoder.input_tag.next = 0.into();
        self.encoder.input_last.next = false;
        Words::join(&mut self.encoder, &mut self.gate);

        self.arriving.next = 0.into();
        if self.gate.output_valid.val() && !self.closed.q.val() {
            if self.gate.output_last.val() {
                self.arriving.next = -self.spare.val() + 8;
                self.closed.d.next = true;
            } else if self.encoder.input_ready.val() {
                self.arriving.next = 8.into();
            }
        }
        self.take.address.next = (self.puncturing.q.val() << self.step_bits.val()) | self.step.q.val();
        self.next_step.address.next = self.take.address.val();
        self.gate.input_last.next = self.closed.q.val() && self.owed.q.val() <= self.take.data.val();
        if self.encoder.output_valid.val() && self.gate.input_ready.val() {
            self.owed.d.next = self.owed.q.val() + self.arriving.val() - self.take.data.val();
            self.step.d.next = self.next_step.data.val();
        } else {
            self.owed.d.next = self.owed.q.val() + self.arriving.val();
        }
        if self.gate.flush.val() {
            self.step.d.next = 0.into();
            self.closed.d.next = false;
            self.owed.d.next = 0.into();
        }
    }
}

//! The stages, wired together.

use super::{Fields, stages};
use crate::hardware::{Fabric, Hardware};
use crate::hdl::*;
use crate::stage::{carriers::Carriers, encoder::Encoder, framer::Framer, ifft::Ifft, interleaver::Interleaver};
use crate::stage::{limiter::Limiter, mapper::Mapper, scrambler::Scrambler};
use ofdmtx_model::phy::dot11a::{Config, Rate, command, symbol};

layout! {
    /// What the scrambler passes along with an octet.
    struct Tag {
        in_header: 1,
        /// The octet begins with the tail.
        is_last: 1,
    }
}

/// The whole transmitter: commands and octets in, one sample a clock out.
#[derive(LogicBlock)]
pub struct Core {
    pub clock: Signal<In, Clock>,
    /// Ends any frame under way. One clock is enough.
    pub rst: Signal<In, Bit>,
    /// One [command word](command) for each frame.
    pub s_axis_cmd: Axis<In>,
    /// Each command's octets.
    pub s_axis_psdu: Axis<In>,
    /// Samples: I in bits 15:0 and Q in bits 31:16, left-justified.
    pub m_axis_iq: FramedAxis<Out>,
    /// A frame is under way.
    pub busy: Signal<Out, Bit>,
    /// High for one clock when a command is refused.
    pub error: Signal<Out, Bit>,

    phase: Reg,
    /// For an ECP5, a counter that `phase` follows. Otherwise yosys would feed tables of `phase` from its adder.
    next_phase: Vec<Reg>,
    /// For an ECP5, a copy of `phase` for the tables before the IFFT. It is inverted, or yosys would merge the two.
    inverse_phase: Vec<Reg>,
    fields: Fields,
    scrambler: Scrambler,
    /// For each rate, the encoder's code rate above the modulation.
    modes: Table,
    mode: Bus<Local>,
    encoder: Encoder,
    interleaver: Interleaver,
    carriers: Carriers,
    mapper: Mapper,
    ifft: Ifft,
    limiter: Limiter,
    framer: Framer,
    seed_offset: Constant<Int>,
    spare_bits: Constant<Int>,
}

pins!(Core: rst, s_axis_cmd, s_axis_psdu, m_axis_iq, busy, error);

impl Core {
    /// The core with these options.
    pub fn new(config: Config) -> Self {
        Self::with_hardware(config, Hardware::default())
    }

    pub(super) fn with_hardware(config: Config, hardware: Hardware) -> Self {
        let mode = |rate: Rate| (stages::puncturing_index(rate) as i64) << 2 | rate.modulation() as i64;
        let for_ecp5 = || vec![Reg::unsigned(clog2(symbol::SIZE)); usize::from(hardware.fabric == Fabric::Ecp5)];
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis_cmd: Axis::new(32),
            s_axis_psdu: Axis::new(8),
            m_axis_iq: FramedAxis::new(32),
            busy: Signal::default(),
            error: Signal::default(),
            phase: Reg::unsigned(clog2(symbol::SIZE)),
            next_phase: for_ecp5(),
            inverse_phase: for_ecp5(),
            fields: Fields::new(config.dialect),
            scrambler: stages::scrambler(),
            modes: Table::new(Rate::ALL.map(mode)),
            mode: Bus::unsigned(4),
            encoder: stages::encoder(),
            interleaver: stages::interleaver_on(hardware.fabric, config),
            carriers: stages::carriers(config),
            mapper: stages::mapper(config),
            ifft: stages::ifft_with(hardware, config),
            limiter: stages::limiter(config),
            framer: stages::framer(config).on(hardware.fabric),
            seed_offset: constant(command::SEED.start),
            spare_bits: constant(16 - config.width.bits()),
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("fields > scrambler > encoder > interleaver > carriers > mapper > ifft > limiter > framer");
        clock!(self, clock, fields, scrambler, encoder, interleaver, carriers, mapper, ifft, limiter, framer);
        dff_setup!(self, clock, phase);
        if self.rst.val() {
            self.phase.d.next = 0.into();
        } else {
            self.phase.d.next = self.phase.q.val() + 1;
        }
        for n in 0..self.next_phase.len() {
            self.next_phase[n].clock.next = self.clock.val();
            if self.rst.val() {
                self.next_phase[n].d.next = 1.into();
            } else {
                self.next_phase[n].d.next = self.next_phase[n].q.val() + 1;
                self.phase.d.next = self.next_phase[n].q.val();
            }
        }

        self.fields.rst.next = self.rst.val();
        self.fields.accepting.next = self.framer.accepting.val();
        Inlet::join(&mut self.s_axis_cmd, &mut self.fields.command);
        Inlet::join(&mut self.s_axis_psdu, &mut self.fields.psdu);
        self.fields.stop.next = self.interleaver.closed.val();
        self.error.next = self.fields.error.val();

        self.scrambler.rst.next = self.fields.flush.val();
        self.scrambler.seed.next = self.s_axis_cmd.tdata.val() >> self.seed_offset.val();
        Words::join(&mut self.fields, &mut self.scrambler);
        self.scrambler.input_mask.next = self.fields.output_mask.val();
        self.scrambler.input_tag.next =
            (self.fields.output_last.val().to_bits() << 1) | self.fields.output_header.val();

        // A mode is the code rate's index above the modulation's two bits. SIGNAL is BPSK at rate 1/2, which is mode 0.
        self.modes.address.next = self.fields.rate.val();
        if self.scrambler.output_tag.val().get_value_in_header().any() {
            self.mode.next = 0.into();
        } else {
            self.mode.next = self.modes.data.val();
        }
        self.encoder.rst.next = self.fields.flush.val();
        Words::join(&mut self.scrambler, &mut self.encoder);
        self.encoder.input_puncturing.next = self.mode.val() >> 2;
        self.encoder.input_tag.next = self.mode.val();
        self.encoder.input_last.next = self.scrambler.output_tag.val().get_value_is_last().any();

        self.interleaver.rst.next = self.rst.val();
        self.interleaver.phase.next = self.phase.q.val();
        Words::join(&mut self.encoder, &mut self.interleaver);
        self.interleaver.input_modulation.next = self.encoder.output_tag.val();
        self.interleaver.input_last.next = self.encoder.output_last.val();
        self.interleaver.room.next = self.framer.room.val();

        self.carriers.rst.next = self.rst.val();
        self.carriers.phase.next = self.phase.q.val();
        self.carriers.input_valid.next = self.interleaver.output_valid.val();
        self.carriers.input_bits.next = self.interleaver.output_bits.val();
        self.carriers.input_modulation.next = self.interleaver.output_modulation.val();
        self.carriers.input_last.next = self.interleaver.output_last.val();

        for n in 0..self.inverse_phase.len() {
            self.inverse_phase[n].clock.next = self.clock.val();
            self.inverse_phase[n].d.next = !self.next_phase[n].q.val();
            if self.rst.val() {
                self.inverse_phase[n].d.next = 63.into();
            }
            self.interleaver.phase.next = !self.inverse_phase[n].q.val();
            self.carriers.phase.next = !self.inverse_phase[n].q.val();
        }

        self.mapper.rst.next = self.rst.val();
        self.mapper.input_valid.next = self.carriers.output_valid.val();
        self.mapper.input_bits.next = self.carriers.output_bits.val();
        self.mapper.input_modulation.next = self.carriers.output_modulation.val();
        self.mapper.input_null.next = self.carriers.output_null.val();
        self.mapper.input_last.next = self.carriers.output_last.val();

        self.ifft.rst.next = self.rst.val();
        self.ifft.phase.next = self.phase.q.val();
        Rails::join(&mut self.mapper, &mut self.ifft);

        self.limiter.rst.next = self.rst.val();
        Rails::join(&mut self.ifft, &mut self.limiter);

        self.framer.rst.next = self.rst.val();
        self.framer.phase.next = self.phase.q.val();
        self.framer.start.next = self.fields.start.val();
        self.framer.reserve.next = self.interleaver.reserve.val();
        Rails::join(&mut self.limiter, &mut self.framer);
        self.framer.input_prefix.next = 0.into();
        self.framer.output_ready.next = self.m_axis_iq.tready.val();
        self.m_axis_iq.tvalid.next = self.framer.output_valid.val();
        self.m_axis_iq.tdata.next = ((self.framer.output_im.val() << self.spare_bits.val()) << 16)
            | (self.framer.output_re.val() << self.spare_bits.val()).get_bits::<16>(0);
        self.m_axis_iq.tlast.next = self.framer.output_last.val();
        self.busy.next = self.fields.start.val() || self.framer.busy.val();
    }
}

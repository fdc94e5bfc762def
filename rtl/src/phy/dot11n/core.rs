//! The stages, wired together.

use super::{Purpose, carriers::Carriers, coder::Coder, interleaver::Interleaver, mapper::Mapper, stages};
use crate::hdl::*;
use crate::stage::{framer::Framer, ifft::Ifft, limiter::Limiter};
use ofdmtx_model::phy::dot11n::Config;

/// The whole transmitter: commands and octets in, one sample a clock out.
#[derive(LogicBlock)]
pub struct Core {
    pub clock: Signal<In, Clock>,
    /// Ends any frame under way. One clock is enough.
    pub rst: Signal<In, Bit>,
    /// One [command word](ofdmtx_model::phy::dot11n::command) for each frame.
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
    coder: Coder,
    /// The format of the frame that is being sent. The coder may already have the next one's.
    ht: DFF<Bit>,
    ldpc: DFF<Bit>,
    short_gi: DFF<Bit>,
    modulation: Reg,
    interleaver: Interleaver,
    carriers: Carriers,
    mapper: Mapper,
    ifft: Ifft,
    limiter: Limiter,
    slot_ends: Schedule,
    /// A one for each of the five symbols that have reached the framer before an HT frame's data.
    headers: Reg,
    framer: Framer,
    spare_bits: Constant<Int>,
}

pins!(Core: rst, s_axis_cmd, s_axis_psdu, m_axis_iq, busy, error);

impl Core {
    /// The core with these options.
    pub fn new(config: Config) -> Self {
        let (bandwidth, size) = (config.bandwidth, config.bandwidth.size());
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis_cmd: Axis::new(32),
            s_axis_psdu: Axis::new(8),
            m_axis_iq: FramedAxis::new(32),
            busy: Signal::default(),
            error: Signal::default(),
            phase: Reg::unsigned(clog2(size)),
            coder: Coder::new(bandwidth, Purpose::Core),
            ht: DFF::default(),
            ldpc: DFF::default(),
            short_gi: DFF::default(),
            modulation: Reg::unsigned(2),
            interleaver: Interleaver::new(bandwidth),
            carriers: stages::carriers(config),
            mapper: Mapper::new(config),
            ifft: stages::ifft(config),
            limiter: stages::limiter(config),
            slot_ends: Schedule::before(size, 0),
            headers: Reg::unsigned(5),
            framer: stages::framer(config),
            spare_bits: constant(16 - config.width.bits()),
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("coder > interleaver > carriers > mapper > ifft > limiter > framer");
        clock!(self, clock, coder, interleaver, carriers, mapper, ifft, limiter, slot_ends, framer);
        dff_setup!(self, clock, phase, ht, ldpc, short_gi, modulation, headers);
        if self.rst.val() {
            self.phase.d.next = 0.into();
        } else {
            self.phase.d.next = self.phase.q.val() + 1;
        }

        self.coder.rst.next = self.rst.val();
        Inlet::join(&mut self.s_axis_cmd, &mut self.coder.command);
        Inlet::join(&mut self.s_axis_psdu, &mut self.coder.psdu);
        self.error.next = self.coder.error.val();
        self.coder.accepting.next = self.framer.accepting.val();
        self.coder.stop.next = self.interleaver.stop.val();
        self.slot_ends.phase.next = self.phase.q.val();
        if self.coder.start.val() {
            self.ht.d.next = self.coder.ht.val();
            self.ldpc.d.next = self.coder.ldpc.val();
            self.short_gi.d.next = self.coder.short_gi.val();
            self.modulation.d.next = self.coder.modulation.val();
            self.headers.d.next = 0.into();
        } else if self.slot_ends.value.val().any() && self.limiter.output_valid.val() {
            self.headers.d.next = (self.headers.q.val() << 1) | 1;
        }

        self.interleaver.rst.next = self.rst.val();
        self.interleaver.start.next = self.coder.start.val();
        self.interleaver.symbols.next = self.coder.symbols.val();
        self.interleaver.ht.next = self.ht.q.val();
        self.interleaver.ldpc.next = self.ldpc.q.val();
        self.interleaver.modulation.next = self.modulation.q.val();
        Words::join(&mut self.coder, &mut self.interleaver);
        self.interleaver.read_buffer.next = self.carriers.read_buffer.val();

        self.carriers.rst.next = self.rst.val();
        self.carriers.phase.next = self.phase.q.val();
        self.carriers.start.next = self.coder.start.val();
        self.carriers.ht.next = self.ht.q.val();
        self.carriers.ldpc.next = self.ldpc.q.val();
        self.carriers.modulation.next = self.modulation.q.val();
        self.carriers.finished.next = self.interleaver.finished.val();
        self.carriers.write_buffer.next = self.interleaver.write_buffer.val();
        self.carriers.write_planes.next = self.interleaver.write_planes.val();
        self.carriers.write_place.next = self.interleaver.write_place.val();
        self.carriers.write_data.next = self.interleaver.write_data.val();
        self.carriers.room.next = self.framer.room.val();

        self.mapper.rst.next = self.rst.val();
        self.mapper.input_valid.next = self.carriers.output_valid.val();
        self.mapper.input_bits.next = self.carriers.output_bits.val();
        self.mapper.input_modulation.next = self.carriers.output_modulation.val();
        self.mapper.input_null.next = self.carriers.output_null.val();
        self.mapper.input_turns.next = self.carriers.output_turns.val();
        self.mapper.input_levels.next = self.carriers.output_levels.val();
        self.mapper.input_last.next = self.carriers.output_last.val();

        self.ifft.rst.next = self.rst.val();
        self.ifft.phase.next = self.phase.q.val();
        Rails::join(&mut self.mapper, &mut self.ifft);

        self.limiter.rst.next = self.rst.val();
        Rails::join(&mut self.ifft, &mut self.limiter);

        self.framer.rst.next = self.rst.val();
        self.framer.phase.next = self.phase.q.val();
        self.framer.start.next = self.coder.start.val();
        self.framer.reserve.next = self.carriers.reserve.val();
        Rails::join(&mut self.limiter, &mut self.framer);
        self.framer.input_prefix.next = (self.short_gi.q.val() && self.headers.q.val().get_bit(4)).into();
        self.framer.output_ready.next = self.m_axis_iq.tready.val();
        self.m_axis_iq.tvalid.next = self.framer.output_valid.val();
        self.m_axis_iq.tdata.next = ((self.framer.output_im.val() << self.spare_bits.val()) << 16)
            | (self.framer.output_re.val() << self.spare_bits.val()).get_bits::<16>(0);
        self.m_axis_iq.tlast.next = self.framer.output_last.val();
        self.busy.next = self.coder.busy.val() || self.framer.busy.val();
    }
}

//! The stages, wired together.

use super::{Symbols, framer::Framer, stages};
use crate::hdl::*;
use crate::stage::{ifft::FoldedIfft, limiter::Limiter};
use ofdmtx_model::phy::sun::Config;

/// The whole transmitter: commands and octets in, samples out.
#[derive(LogicBlock)]
pub struct Core {
    pub clock: Signal<In, Clock>,
    /// Ends any frame under way. One clock is enough.
    pub rst: Signal<In, Bit>,
    /// One [command word](ofdmtx_model::phy::sun::command) for each frame.
    pub s_axis_cmd: Axis<In>,
    /// Each command's octets.
    pub s_axis_psdu: Axis<In>,
    /// Samples: I in bits 15:0 and Q in bits 31:16, left-justified.
    pub m_axis_iq: FramedAxis<Out>,
    /// A frame is under way.
    pub busy: Signal<Out, Bit>,
    /// High for one clock when a command is refused.
    pub error: Signal<Out, Bit>,

    symbols: Symbols,
    ifft: FoldedIfft,
    limiter: Limiter,
    framer: Framer,
    spare_bits: Constant<Int>,
}

pins!(Core: rst, s_axis_cmd, s_axis_psdu, m_axis_iq, busy, error);

impl Core {
    /// The core with these options.
    pub fn new(config: Config) -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis_cmd: Axis::new(32),
            s_axis_psdu: Axis::new(8),
            m_axis_iq: FramedAxis::new(32),
            busy: Signal::default(),
            error: Signal::default(),
            symbols: stages::symbols(config),
            ifft: stages::ifft(config),
            limiter: stages::limiter(config),
            framer: Framer::new(config),
            spare_bits: constant(16 - config.width.bits()),
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("symbols > ifft > limiter > framer");
        clock!(self, clock, symbols, ifft, limiter, framer);
        self.symbols.rst.next = self.rst.val();
        self.symbols.accepting.next = !self.framer.busy.val();
        Inlet::join(&mut self.s_axis_cmd, &mut self.symbols.command);
        Inlet::join(&mut self.s_axis_psdu, &mut self.symbols.psdu);
        self.symbols.room.next = self.ifft.input_ready.val();
        self.error.next = self.symbols.error.val();

        self.ifft.rst.next = self.rst.val();
        self.ifft.input_valid.next = self.symbols.output_valid.val();
        self.ifft.input_re.next = self.symbols.output_re.val();
        self.ifft.input_im.next = self.symbols.output_im.val();
        self.ifft.input_last.next = self.symbols.output_last.val();
        self.ifft.room.next = self.framer.room.val();

        self.limiter.rst.next = self.rst.val();
        self.limiter.input_valid.next = self.ifft.output_valid.val();
        self.limiter.input_re.next = self.ifft.output_re.val();
        self.limiter.input_im.next = self.ifft.output_im.val();
        self.limiter.input_last.next = self.ifft.output_end.val();

        self.framer.rst.next = self.rst.val();
        self.framer.start.next = self.symbols.start.val();
        self.framer.input_valid.next = self.limiter.output_valid.val();
        self.framer.input_index.next = self.ifft.output_index.val();
        self.framer.input_re.next = self.limiter.output_re.val();
        self.framer.input_im.next = self.limiter.output_im.val();
        self.framer.input_end.next = self.limiter.output_last.val();
        self.framer.input_last.next = self.ifft.output_last.val();
        self.framer.output_ready.next = self.m_axis_iq.tready.val();
        self.m_axis_iq.tvalid.next = self.framer.output_valid.val();
        self.m_axis_iq.tdata.next =
            ((self.framer.output_im.val() << 16) | self.framer.output_re.val()) << self.spare_bits.val();
        self.m_axis_iq.tlast.next = self.framer.output_last.val();
        self.busy.next = self.symbols.start.val() || self.framer.busy.val();
    }
}

//! The filters and the power level that follow the core.
//!
//! This only puts a tripler, where the factor needs one, before the [`dac::Interpolator`] that all cores share.

use super::{CLOCKS_PER_SAMPLE, top};
use crate::dac;
use crate::hdl::*;
use crate::stage::tripler::Tripler;
use crate::verilog::{Design, LICENCE, emit};
use ofdmtx_model::Width;
use ofdmtx_model::phy::sun::{Config, Oversampling};

/// The interpolator that follows the core, as a file of its own.
pub fn interpolator(config: Config, oversampling: Oversampling) -> Design {
    let (core, factor, bits) = (top(config), oversampling.factor(), config.width.bits());
    let (version, extra) = (env!("CARGO_PKG_VERSION"), oversampling.sample_count(0));
    let header = format!(
        "Oversampling by {factor} for {core}, at {bits} bits. Written by ofdmtx {version}.
{LICENCE}

Join s_axis_iq to the core's m_axis_iq. Clock both at the output sample rate or faster, and at least
{CLOCKS_PER_SAMPLE} times as fast as the core's samples.
A frame of n samples becomes {factor} n + {extra}. rst is synchronous and active high.
attenuation: 0 to 7, in steps of 3 dB; it is read between frames.
clip_count:  output samples that the last stage saturated since rst."
    );
    let design = emit(&Interpolator::new(oversampling, config.width), &format!("{core}_interpolator"));
    design.expect("every interpolator is tested").with_header(&header)
}

/// [`Oversampling::fixed`] in hardware, with the ports of [`dac::Interpolator`].
#[derive(LogicBlock)]
pub struct Interpolator {
    pub clock: Signal<In, Clock>,
    /// Drops any frame under way, and clears `clip_count`.
    pub rst: Signal<In, Bit>,
    /// The power level's [attenuation](ofdmtx_model::dac::Level::attenuation). It is read between frames.
    pub attenuation: Bus<In>,
    /// Samples: I in bits 15:0 and Q in bits 31:16, left-justified.
    pub s_axis_iq: FramedAxis<In>,
    /// Samples: I in bits 15:0 and Q in bits 31:16, left-justified.
    pub m_axis_iq: FramedAxis<Out>,
    /// The output samples that had a rail saturated. It wraps.
    pub clip_count: Bus<Out>,
    tripler: Vec<Tripler>,
    path: dac::Interpolator,
}

pins!(Interpolator: rst, attenuation, s_axis_iq, m_axis_iq, clip_count);

impl Interpolator {
    /// A path that takes and gives samples of `width`.
    pub fn new(oversampling: Oversampling, width: Width) -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            attenuation: Bus::unsigned(3),
            s_axis_iq: FramedAxis::new(32),
            m_axis_iq: FramedAxis::new(32),
            clip_count: Bus::unsigned(32),
            tripler: oversampling.tripler().map(|filter| Tripler::new(filter, width)).into_iter().collect(),
            path: dac::Interpolator::new(oversampling.cascade(), width),
        }
    }
}

impl Logic for Interpolator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, path);
        self.path.rst.next = self.rst.val();
        self.path.attenuation.next = self.attenuation.val();
        self.path.s_axis_iq.tvalid.next = self.s_axis_iq.tvalid.val();
        self.path.s_axis_iq.tdata.next = self.s_axis_iq.tdata.val();
        self.path.s_axis_iq.tlast.next = self.s_axis_iq.tlast.val();
        self.s_axis_iq.tready.next = self.path.s_axis_iq.tready.val();
        for n in 0..self.tripler.len() {
            self.tripler[n].clock.next = self.clock.val();
            self.tripler[n].rst.next = self.rst.val();
            self.tripler[n].input_valid.next = self.s_axis_iq.tvalid.val();
            self.tripler[n].input_data.next = self.s_axis_iq.tdata.val();
            self.tripler[n].input_last.next = self.s_axis_iq.tlast.val();
            self.s_axis_iq.tready.next = self.tripler[n].input_ready.val();
            self.tripler[n].output_ready.next = self.path.s_axis_iq.tready.val();
            self.path.s_axis_iq.tvalid.next = self.tripler[n].output_valid.val();
            self.path.s_axis_iq.tdata.next = self.tripler[n].output_data.val();
            self.path.s_axis_iq.tlast.next = self.tripler[n].output_last.val();
        }
        self.path.m_axis_iq.tready.next = self.m_axis_iq.tready.val();
        self.m_axis_iq.tvalid.next = self.path.m_axis_iq.tvalid.val();
        self.m_axis_iq.tdata.next = self.path.m_axis_iq.tdata.val();
        self.m_axis_iq.tlast.next = self.path.m_axis_iq.tlast.val();
        self.clip_count.next = self.path.clip_count.val();
    }
}

//! The core, as a board needs to know it.

use super::{CLOCKS_PER_SAMPLE, Core, datasheet, top};
use crate::board;
use crate::hdl::*;
use crate::stage::tripler::Tripler;
use crate::verilog::emit;
use ofdmtx_model::Error;
use ofdmtx_model::link::sun as link;
use ofdmtx_model::phy::sun::{Config, Oversampling, PhyOption};

/// The name by which a board reports its core. It tells the host the option.
pub fn board_top(config: Config) -> String {
    format!("{}_option{}", top(config), config.option.number())
}

/// The core with these options, oversampled by 3, 6, 12 or 24. [`Oversampling::to_4_msps`] suits every board.
///
/// Only then is the sample rate a whole number. The tripler shares the core's file, under the module [`board_top`].
pub fn board(config: Config, oversample: u32) -> Result<board::Core, Error> {
    let oversampling = Oversampling::new(oversample).unwrap_or_default();
    let filter =
        oversampling.tripler().ok_or_else(|| Error::new("oversampling", oversample, "3, 6, 12 or 24 on a board"))?;
    let block = Tripled::new(Core::new(config), Tripler::new(filter, config.width));
    let name = board_top(config);
    let design = emit(&block, &name).expect("every configuration of the core is tested");
    let note = format!("{name}: the core that is described below, followed by a filter that triples its sample rate.");
    Ok(board::Core {
        design: design.with_header(&format!("{note}\n\n{}", datasheet::core(config))),
        width: config.width,
        sample_rate: oversampling.sample_rate(config.option) as u32 / oversampling.cascade().factor(),
        // Narrower options would do with less, but the serial port would not.
        slowest_clock: (PhyOption::One.sample_rate() * CLOCKS_PER_SAMPLE as f64).round() as u32,
        cascade: oversampling.cascade(),
        limits: link::LIMITS,
        built_in: (&link::built_in(config)).into(),
        built_in_per_second: 50,
    })
}

/// A core and its tripler, with the ports of a core.
#[derive(LogicBlock)]
struct Tripled {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis_cmd: Axis<In>,
    s_axis_psdu: Axis<In>,
    m_axis_iq: FramedAxis<Out>,
    busy: Signal<Out, Bit>,
    error: Signal<Out, Bit>,
    phy: Core,
    tripler: Tripler,
}

impl Tripled {
    fn new(phy: Core, tripler: Tripler) -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis_cmd: Axis::new(32),
            s_axis_psdu: Axis::new(8),
            m_axis_iq: FramedAxis::new(32),
            busy: Signal::default(),
            error: Signal::default(),
            phy,
            tripler,
        }
    }
}

impl Logic for Tripled {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, phy, tripler);
        self.phy.rst.next = self.rst.val();
        self.phy.s_axis_cmd.tvalid.next = self.s_axis_cmd.tvalid.val();
        self.phy.s_axis_cmd.tdata.next = self.s_axis_cmd.tdata.val();
        self.s_axis_cmd.tready.next = self.phy.s_axis_cmd.tready.val();
        self.phy.s_axis_psdu.tvalid.next = self.s_axis_psdu.tvalid.val();
        self.phy.s_axis_psdu.tdata.next = self.s_axis_psdu.tdata.val();
        self.s_axis_psdu.tready.next = self.phy.s_axis_psdu.tready.val();
        self.phy.m_axis_iq.tready.next = self.tripler.input_ready.val();
        self.busy.next = self.phy.busy.val();
        self.error.next = self.phy.error.val();

        self.tripler.rst.next = self.rst.val();
        self.tripler.input_valid.next = self.phy.m_axis_iq.tvalid.val();
        self.tripler.input_data.next = self.phy.m_axis_iq.tdata.val();
        self.tripler.input_last.next = self.phy.m_axis_iq.tlast.val();
        self.tripler.output_ready.next = self.m_axis_iq.tready.val();
        self.m_axis_iq.tvalid.next = self.tripler.output_valid.val();
        self.m_axis_iq.tdata.next = self.tripler.output_data.val();
        self.m_axis_iq.tlast.next = self.tripler.output_last.val();
    }
}

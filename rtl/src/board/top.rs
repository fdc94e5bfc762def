//! The top level of every board.

use super::clocking::{Clocking, Reset};
use super::lamps::Lamps;
use super::primitive::{CoreInstance, Pads, Timing};
use super::{Board, Core, Plan};
use crate::dac::{DacMode, Driver, Interpolator};
use crate::hdl::*;
use crate::link::Link;
use crate::verilog::kept;

/// UART → link → core → interpolator → driver → pins, all on one clock.
#[derive(LogicBlock)]
pub struct Top {
    oscillator: Signal<In, Clock>,
    uart_rx: Signal<In, Bit>,
    uart_tx: Signal<Out, Bit>,
    led: Bus<Out>,
    dac_port1: Bus<Out>,
    dac_port2: Bus<Out>,
    dac_wrt1: Bus<Out>,
    dac_clk1: Bus<Out>,
    dac_clk2: Bus<Out>,
    dac_wrt2: Bus<Out>,

    system_clock: Signal<Local, Clock>,
    clocks: Clocking,
    reset: Reset,
    link: Link,
    phy: CoreInstance,
    interpolator: Interpolator,
    driver: Driver,
    lamps: Lamps,
    port1: Pads,
    port2: Pads,
    wrt1: Pads,
    clk1: Pads,
    clk2: Pads,
    wrt2: Pads,
}

impl Top {
    /// The net of the design's clock, and that of the PLL's output if the clock is divided from it. Both are [`kept`].
    pub const CLOCK_NETS: [&str; 2] = ["system_clock", "clocks.pll_out"];

    pub fn new(board: &Board, core: &Core, plan: &Plan) -> Self {
        let pads = |timing, width| Pads::new(board.chip, timing, width);
        let second_strobes = if plan.mode == DacMode::Dual { Timing::Strobe } else { Timing::Late };
        Self {
            oscillator: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            led: Bus::unsigned(board.leds.len()),
            dac_port1: Bus::unsigned(board.dac_bits()),
            dac_port2: Bus::unsigned(board.dac_bits()),
            dac_wrt1: Bus::unsigned(1),
            dac_clk1: Bus::unsigned(1),
            dac_clk2: Bus::unsigned(1),
            dac_wrt2: Bus::unsigned(1),
            system_clock: kept(),
            clocks: Clocking::new(board, plan.pll),
            reset: Reset::new(plan.clock),
            link: Link::new(&plan.link),
            phy: CoreInstance::new(&core.design, 8 * core.limits.command_octets),
            interpolator: Interpolator::new(core.cascade, core.width),
            driver: Driver::new(plan.mode, plan.dac_width, plan.clocks_per_word),
            lamps: Lamps::new(board, plan.clock),
            port1: pads(Timing::Data, board.dac_bits()),
            port2: pads(Timing::Data, board.dac_bits()),
            wrt1: pads(Timing::Strobe, 1),
            clk1: pads(Timing::Strobe, 1),
            clk2: pads(second_strobes, 1),
            wrt2: pads(second_strobes, 1),
        }
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        self.clocks.oscillator.next = self.oscillator.val();
        self.system_clock.next = self.clocks.out.val();
        clock!(self, system_clock, reset, link, phy, interpolator, driver, lamps);
        clock!(self, system_clock, port1, port2, wrt1, clk1, clk2, wrt2);
        self.reset.locked.next = self.clocks.locked.val();

        self.link.rst.next = self.reset.rst.val();
        self.link.rx.next = self.uart_rx.val();
        self.link.command.ready.next = self.phy.s_axis_cmd.tready.val();
        self.link.psdu.ready.next = self.phy.s_axis_psdu.tready.val();
        self.link.core_error.next = self.phy.error.val();
        self.link.frame_ended.next = self.driver.frame_ended.val();
        self.link.underrun.next = self.driver.underrun.val();
        self.link.clip_count.next = self.interpolator.clip_count.val();
        self.uart_tx.next = self.link.tx.val();

        self.phy.rst.next = self.reset.rst.val();
        self.phy.s_axis_cmd.tvalid.next = self.link.command.valid.val();
        self.phy.s_axis_cmd.tdata.next = self.link.command.data.val();
        self.phy.s_axis_psdu.tvalid.next = self.link.psdu.valid.val();
        self.phy.s_axis_psdu.tdata.next = self.link.psdu.data.val();
        self.phy.m_axis_iq.tready.next = self.interpolator.s_axis_iq.tready.val();

        self.interpolator.rst.next = self.reset.rst.val();
        self.interpolator.attenuation.next = self.link.attenuation.val();
        self.interpolator.s_axis_iq.tvalid.next = self.phy.m_axis_iq.tvalid.val();
        self.interpolator.s_axis_iq.tdata.next = self.phy.m_axis_iq.tdata.val();
        self.interpolator.s_axis_iq.tlast.next = self.phy.m_axis_iq.tlast.val();
        self.interpolator.m_axis_iq.tready.next = self.driver.input_ready.val();

        self.driver.rst.next = self.reset.rst.val();
        self.driver.clear.next = self.link.clear.val();
        self.driver.input_valid.next = self.interpolator.m_axis_iq.tvalid.val();
        self.driver.input_data.next = self.interpolator.m_axis_iq.tdata.val();
        self.driver.input_last.next = self.interpolator.m_axis_iq.tlast.val();

        self.port1.value.next = self.driver.port1.val();
        self.port2.value.next = self.driver.port2.val();
        self.wrt1.value.next = self.driver.strobe.val().into();
        self.clk1.value.next = self.driver.strobe.val().into();
        self.clk2.value.next = self.driver.clk2.val().into();
        self.wrt2.value.next = self.driver.wrt2.val().into();
        self.dac_port1.next = self.port1.pins.val();
        self.dac_port2.next = self.port2.pins.val();
        self.dac_wrt1.next = self.wrt1.pins.val();
        self.dac_clk1.next = self.clk1.pins.val();
        self.dac_clk2.next = self.clk2.pins.val();
        self.dac_wrt2.next = self.wrt2.pins.val();

        self.lamps.rst.next = self.reset.rst.val();
        self.lamps.playing.next = self.link.playing.val();
        self.lamps.fault.next = self.link.fault.val();
        self.led.next = self.lamps.levels.val();
    }
}

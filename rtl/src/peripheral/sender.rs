//! The core, its interpolator, and the command that it is given.

use super::Peripheral;
use super::map::send;
use crate::board::CoreInstance;
use crate::hdl::*;
use crate::verilog::Design;

/// An interpolator, by the name of its top module.
#[derive(LogicBlock)]
struct InterpolatorInstance {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    attenuation: Bus<In>,
    s_axis_iq: FramedAxis<In>,
    m_axis_iq: FramedAxis<Out>,
    clip_count: Bus<Out>,
    _body: String,
}

impl InterpolatorInstance {
    fn new(design: &Design, sample_bits: usize) -> Self {
        let ports: Vec<String> = design.ports.iter().map(|port| format!("    .{0}({0})", port.name)).collect();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            attenuation: Bus::unsigned(send::ATTENUATION.width()),
            s_axis_iq: FramedAxis::new(sample_bits),
            m_axis_iq: FramedAxis::new(sample_bits),
            clip_count: Bus::unsigned(32),
            _body: format!("{} filters (\n{}\n);", design.top, ports.join(",\n")),
        }
    }
}

impl Logic for InterpolatorInstance {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Verilog::Custom(self._body.clone())
    }
}

/// Gives the core a command, with a seed of its own if that is asked for, and passes its samples through the
/// interpolator if there is one.
#[derive(LogicBlock)]
pub struct Sender {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// The frame's `SEND` word and its command. Both hold from `start` until `sent`.
    pub options: Bus<In>,
    pub command: Bus<In>,
    pub start: Signal<In, Bit>,
    pub sent: Signal<In, Bit>,
    pub psdu: Stream<In>,
    pub samples: FramedAxis<Out>,
    /// The attenuation that is still to be applied to `samples`. An interpolator applies it, before it saturates.
    pub attenuation: Bus<Out>,
    pub error: Signal<Out, Bit>,

    offering: DFF<Bit>,
    /// Empty if the standard's seed does not step.
    seed: Vec<Reg>,
    phy: CoreInstance,
    interpolator: Vec<InterpolatorInstance>,
    attenuation_at: Constant<Int>,
    step_at: Constant<Int>,
    seed_at: Constant<Int>,
    lowest_seed: Constant<Int>,
    highest_seed: Constant<Int>,
}

impl Sender {
    pub fn new(peripheral: &Peripheral) -> Self {
        let description = &peripheral.description;
        let (command_bits, sample_bits) = (description.command_bits(), description.sample_bits());
        let (seed_bits, lowest_seed) = description.seed.clone().map_or((0..0, 0), |seed| (seed.bits, seed.lowest));
        let mut phy = CoreInstance::new(&description.core, command_bits);
        phy.m_axis_iq = FramedAxis::new(sample_bits);
        let interpolator = peripheral.interpolator.iter().map(|design| InterpolatorInstance::new(design, sample_bits));
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            options: Bus::unsigned(32),
            command: Bus::unsigned(command_bits),
            start: Signal::default(),
            sent: Signal::default(),
            psdu: Stream::new(8),
            samples: FramedAxis::new(sample_bits),
            attenuation: Bus::unsigned(send::ATTENUATION.width()),
            error: Signal::default(),
            offering: DFF::default(),
            seed: description.seed.iter().map(|seed| Reg::unsigned(seed.bits.len())).collect(),
            phy,
            interpolator: interpolator.collect(),
            attenuation_at: send::ATTENUATION.position(),
            step_at: send::STEP_SEED.position(),
            seed_at: constant(seed_bits.start),
            lowest_seed: constant(lowest_seed),
            highest_seed: constant((1_i64 << seed_bits.len()) - 1),
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("The core and its command.");
        dff_setup!(self, clock, offering);
        clock!(self, clock, phy);
        self.offering.d.next =
            !self.rst.val() && (self.start.val() || (self.offering.q.val() && !self.phy.s_axis_cmd.tready.val()));
        self.phy.rst.next = self.rst.val();
        self.phy.s_axis_cmd.tvalid.next = self.offering.q.val();
        self.phy.s_axis_cmd.tdata.next = self.command.val();
        for n in 0..self.seed.len() {
            self.seed[n].clock.next = self.clock.val();
            self.seed[n].d.next = self.seed[n].q.val();
            if self.options.val().get_bit(self.step_at.val().index()) {
                self.phy.s_axis_cmd.tdata.next = (self.command.val()
                    & !(self.highest_seed.val() << self.seed_at.val()))
                    | (self.seed[n].q.val() << self.seed_at.val());
                if self.sent.val() {
                    self.seed[n].d.next = self.seed[n].q.val() + 1;
                    if self.seed[n].q.val() == self.highest_seed.val() {
                        self.seed[n].d.next = self.lowest_seed.val();
                    }
                }
            }
            if self.rst.val() {
                self.seed[n].d.next = self.lowest_seed.val();
            }
        }
        self.phy.s_axis_psdu.tvalid.next = self.psdu.valid.val();
        self.phy.s_axis_psdu.tdata.next = self.psdu.data.val();
        self.psdu.ready.next = self.phy.s_axis_psdu.tready.val();
        self.error.next = self.phy.error.val();

        self.samples.tvalid.next = self.phy.m_axis_iq.tvalid.val();
        self.samples.tdata.next = self.phy.m_axis_iq.tdata.val();
        self.samples.tlast.next = self.phy.m_axis_iq.tlast.val();
        self.phy.m_axis_iq.tready.next = self.samples.tready.val();
        self.attenuation.next = self.options.val() >> self.attenuation_at.val();
        for n in 0..self.interpolator.len() {
            self.interpolator[n].clock.next = self.clock.val();
            self.interpolator[n].rst.next = self.rst.val();
            self.interpolator[n].attenuation.next = self.options.val() >> self.attenuation_at.val();
            self.interpolator[n].s_axis_iq.tvalid.next = self.phy.m_axis_iq.tvalid.val();
            self.interpolator[n].s_axis_iq.tdata.next = self.phy.m_axis_iq.tdata.val();
            self.interpolator[n].s_axis_iq.tlast.next = self.phy.m_axis_iq.tlast.val();
            self.interpolator[n].m_axis_iq.tready.next = self.samples.tready.val();
            self.phy.m_axis_iq.tready.next = self.interpolator[n].s_axis_iq.tready.val();
            self.samples.tvalid.next = self.interpolator[n].m_axis_iq.tvalid.val();
            self.samples.tdata.next = self.interpolator[n].m_axis_iq.tdata.val();
            self.samples.tlast.next = self.interpolator[n].m_axis_iq.tlast.val();
            self.attenuation.next = 0.into();
        }
    }
}

//! The least that a standard must say. In this one, each octet is a sample, on I or on Q.

use std::sync::Arc;

use anyhow::{Result, ensure};
use ofdmtx::api::{Filters, FloatModel, Model, Options, Parameter, Settings, Stage, Standard, Suite, Takes, Trace};
use ofdmtx::model::sample::{from_word, to_float};
use ofdmtx::model::{Sample, Width, dac::Cascade, stage::bits::BitOrder};
use ofdmtx::rtl::hdl::Pins;
use ofdmtx::rtl::verilog::{Design, emit};

use crate::hardware::{LENGTH_BITS, QUADRATURE, ToyCore};

const MAX_LENGTH: usize = (1 << LENGTH_BITS) - 1;

pub struct Toy;

pub struct Frame {
    quadrature: bool,
    psdu: Vec<u8>,
}

impl Frame {
    fn samples(&self) -> Vec<Sample> {
        let shift = if self.quadrature { 24 } else { 8 };
        self.psdu.iter().map(|&octet| from_word(u32::from(octet) << shift)).collect()
    }
}

impl Standard for Toy {
    type Config = Width;
    /// Whether the frame goes on Q.
    type Mode = bool;
    type Frame = Frame;

    fn name(&self) -> &'static str {
        "toy"
    }

    fn title(&self) -> &'static str {
        "A sample for each octet"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::frame("quadrature", Takes::Flag, "send on Q in place of I")]
    }

    fn config(&self, width: Width, _: &Options) -> Result<Width> {
        Ok(width)
    }

    fn mode(&self, _: &Width, options: &Options) -> Result<bool> {
        Ok(options.has("quadrature"))
    }

    fn frame(&self, _: &Width, &quadrature: &bool, psdu: Vec<u8>) -> Result<Frame> {
        ensure!((1..=MAX_LENGTH).contains(&psdu.len()), "a frame has 1 to {MAX_LENGTH} octets");
        Ok(Frame { quadrature, psdu })
    }

    fn settings(&self, _: &Width) -> Settings {
        Vec::new()
    }

    fn sample_rate(&self, _: &Width) -> f64 {
        1e6
    }

    fn max_length(&self, _: &Width) -> usize {
        MAX_LENGTH
    }

    fn command_bits(&self, _: &Width) -> u32 {
        32
    }

    fn usual_gap(&self, _: &Width) -> usize {
        2
    }

    fn warnings(&self, _: &Width, _: Option<&Frame>) -> Vec<String> {
        Vec::new()
    }

    fn filters(&self, _: &Width, factor: u32) -> Option<Arc<dyn Filters>> {
        if factor == 1 { Some(Arc::new(Cascade::default())) } else { None }
    }

    fn psdu<'a>(&self, frame: &'a Frame) -> &'a [u8] {
        &frame.psdu
    }

    fn command(&self, frame: &Frame) -> u64 {
        frame.psdu.len() as u64 | u64::from(frame.quadrature) << QUADRATURE
    }

    fn symbols(&self, frame: &Frame) -> usize {
        frame.psdu.len()
    }

    fn sample_count(&self, _: &Width, frame: &Frame) -> usize {
        frame.psdu.len()
    }

    fn frame_settings(&self, frame: &Frame) -> Settings {
        vec![("quadrature", frame.quadrature.into())]
    }

    fn header(&self, _: &Frame) -> Option<[i32; 2]> {
        None
    }

    fn model(&self, _: &Width) -> Model<Frame> {
        Box::new(|frame, output| output.copy_from_slice(&frame.samples()))
    }

    fn float_model(&self, _: &Width) -> FloatModel<Frame> {
        Box::new(|frame| frame.samples().into_iter().map(to_float).collect())
    }

    fn stages(&self, &width: &Width) -> Vec<Stage> {
        vec![Stage::bits("data", "The payload"), Stage::samples("samples", "The core's output", width)]
    }

    fn trace(&self, _: &Width, frame: &Frame) -> Trace {
        let mut trace = Trace::default();
        trace.bits("data", 1, frame.psdu.len(), &BitOrder::LsbFirst.octets(&frame.psdu).collect::<Vec<bool>>());
        trace.output(frame.samples(), 0, [1, 1]);
        trace
    }

    fn suite(&self, _: &Width, suite: &mut Suite<Frame>) -> Result<()> {
        for (purpose, quadrature, length) in [("shortest frame", false, 1), ("longest frame", true, MAX_LENGTH)] {
            let psdu = suite.octets(length);
            suite.push(purpose, Frame { quadrature, psdu });
        }
        Ok(())
    }

    fn top(&self, _: &Width) -> &'static str {
        "ofdmtx_toy"
    }

    fn verilog(&self, width: &Width) -> Design {
        emit(&ToyCore::new(), self.top(width)).expect("the core is tested")
    }

    fn block(&self, _: &Width) -> Box<dyn Pins> {
        Box::new(ToyCore::new())
    }
}

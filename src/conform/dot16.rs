//! The 1:8 and 1:16 uplink examples of the 802.16d draft.

use super::{Check, Checks, Engine, values};
use crate::model::phy::dot16::annex::{EXAMPLES, Example, UPLINK};
use crate::model::phy::dot16::{Config, FloatTransmitter, Frame, Trace, Transmitter, preamble::float_ifft};
use crate::model::stage::framer::{Field, Window, join_float};
use crate::rtl::phy::dot16::{Core, verilog};
use crate::sim::{Scenario, Simulation, stages::dot16::Stages};
use anyhow::Result;
use num_complex::Complex64;

/// A QPSK point is within 0.0001 of its value. At 12 bits, 0.001 of full scale is two steps.
const TOLERANCE: f64 = 0.001;

pub fn uplink(engine: Engine) -> Result<Vec<Check>> {
    let (config, mut checks) = (Config::default(), Checks::new(UPLINK.name));
    let hardware = match engine {
        Engine::Hardware(backend) => Some((
            Stages::new(config, backend)?,
            Simulation::with_design(move || Core::new(config), &verilog(config), backend)?,
        )),
        Engine::Model | Engine::Float => None,
    };
    for example in EXAMPLES {
        let frame = example.frame()?;
        let value = |point| config.scale().value(point);
        if let Some((stages, core)) = &hardware {
            let samples = values::samples(&values::core_samples(core, frame.command(), frame.psdu())?);
            check(&mut checks, example, &frame, &stages.trace(&frame, &Scenario::new())?, value, samples)?;
        } else if engine == Engine::Model {
            let trace = Transmitter::new(config).trace(&frame);
            check(&mut checks, example, &frame, &trace, value, values::samples(&trace.samples))?;
        } else {
            let trace = FloatTransmitter::new(config).trace(&frame);
            check(&mut checks, example, &frame, &trace, |point| point, trace.samples.clone())?;
        }
    }
    Ok(checks.list)
}

fn check<P: Copy, S>(
    checks: &mut Checks,
    example: Example,
    frame: &Frame,
    trace: &Trace<P, S>,
    value: impl Fn(P) -> Complex64,
    samples: Vec<Complex64>,
) -> Result<()> {
    let title = |subject: &str| format!("1:{} {subject}", example.share);
    checks.exact(&title("input data"), &example.bits("input")?, &trace.bits[..8 * frame.psdu().len()]);
    checks.exact(&title("randomized data"), &example.randomized()?, &trace.scrambled);
    checks.exact(&title("convolutionally encoded data"), &example.bits("coded")?, &trace.coded);
    checks.exact(&title("interleaved data"), &example.bits("interleaved")?, &trace.interleaved);
    let (printed, actual) = (example.carriers()?, trace.data_carriers().flatten().map(|&point| value(point)));
    checks.close(&title("carrier mapping"), &printed.concat(), &actual.collect::<Vec<_>>(), TOLERANCE);

    // No samples are printed. These follow from the printed carriers, and hold the whole core to them.
    let (ifft, prefix) = (float_ifft(), frame.burst().prefix.samples());
    let periods: Vec<Vec<Complex64>> = printed.iter().map(|bins| ifft.transform(bins)).collect();
    let derived = join_float(periods.iter().map(|period| Field::symbol(period, prefix)), Window::None);
    checks.close(&title("samples (from the carriers)"), &derived, &samples, TOLERANCE);
    Ok(())
}

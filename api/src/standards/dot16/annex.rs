//! The 1:8 and 1:16 uplink examples of the 802.16d draft.

use crate::conform::{Check, Checks, Engine, values};
use anyhow::Result;
use num_complex::Complex64;
use ofdmtx_model::phy::dot16::annex::{EXAMPLES, Example, UPLINK};
use ofdmtx_model::phy::dot16::{Config, FloatTransmitter, Frame, Trace, Transmitter, preamble::float_ifft};
use ofdmtx_model::stage::framer::{Field, Window, join_float};
#[cfg(feature = "sim")]
use ofdmtx_rtl::phy::dot16::{Core, verilog};
#[cfg(feature = "sim")]
use ofdmtx_sim::{Scenario, Simulation, stages::dot16::Stages};

/// A QPSK point is within 0.0001 of its value. At 12 bits, 0.001 of full scale is two steps.
const TOLERANCE: f64 = 0.001;

pub fn uplink(engine: Engine) -> Result<Vec<Check>> {
    let (config, mut checks) = (Config::default(), Checks::new(UPLINK.name));
    let value = |point| config.scale().value(point);
    for example in EXAMPLES {
        let frame = example.frame()?;
        match engine {
            Engine::Model => {
                let trace = Transmitter::new(config).trace(&frame);
                check(&mut checks, example, &frame, &trace, value, values::samples(&trace.samples))?;
            }
            Engine::Float => {
                let trace = FloatTransmitter::new(config).trace(&frame);
                check(&mut checks, example, &frame, &trace, |point| point, trace.samples.clone())?;
            }
            #[cfg(feature = "sim")]
            Engine::Hardware(backend) => {
                let core = Simulation::with_design(move || Core::new(config), &verilog(config), backend)?;
                let samples = values::samples(&values::core_samples(&core, frame.command(), frame.psdu())?);
                let trace = Stages::new(config, backend)?.trace(&frame, &Scenario::new())?;
                check(&mut checks, example, &frame, &trace, value, samples)?;
            }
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

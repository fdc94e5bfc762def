//! Annex K of the 802.15.4g draft, and Annexes L and M of the standard. All three show the same stages.

use crate::conform::{Check, Engine, tables::Tables, values};
use anyhow::Result;
use num_complex::Complex64;
use ofdmtx_model::annex::Annex;
use ofdmtx_model::phy::sun::{Config, Dialect, FULL_SCALE, Fcs, FloatTransmitter, Frame, Trace};
use ofdmtx_model::phy::sun::{Transmitter, annex};
use ofdmtx_model::stage::carriers::bin;
#[cfg(feature = "sim")]
use ofdmtx_rtl::phy::sun::{Core, verilog};
#[cfg(feature = "sim")]
use ofdmtx_sim::{Scenario, Simulation, stages::sun::Stages};

/// Points are printed to three decimals.
const POINT_TOLERANCE: f64 = 0.000_501;
/// The bits that are printed from each end of the data field.
const EXCERPT: usize = 48;

type Values = Trace<Complex64, Complex64>;

/// Tables K.1 to K.11.
pub fn draft(engine: Engine) -> Result<Vec<Check>> {
    let mut tables = Tables::new(annex::ANNEX_K, 'k');
    let trace = trace(engine, Dialect::Draft, &annex::frame(tables.annex, true)?)?;
    psdu(&mut tables, Dialect::Draft, &trace)?;
    stages(&mut tables, 2, &trace)?;
    Ok(tables.checks.list)
}

/// Tables L.1 to L.14 and M.1 to M.11. They are not built in: `printed` has them, in the formats of Annex K.
pub fn published(engine: Engine, printed: Annex) -> Result<Vec<Check>> {
    // Samples are printed to four decimals. The fixed-point engines may be off by two steps of 12 bits.
    let tolerance = if engine == Engine::Float { 0.000_051 } else { FULL_SCALE / 1024.0 };
    let mut tables = Tables::new(printed, 'l');
    let first = trace(engine, Dialect::Standard, &annex::frame(printed, false)?)?;
    psdu(&mut tables, Dialect::Standard, &first)?;
    stages(&mut tables, 2, &first)?;
    tables.close(12, "STF period", &in_annex_units(&first.samples[..16]), tolerance)?;
    tables.close(13, "LTF symbol", &in_annex_units(&first.samples[352..416]), tolerance)?;
    tables.close(14, "the whole packet", &in_annex_units(&first.samples), tolerance)?;
    tables.letter = 'm';
    let second = trace(engine, Dialect::Standard, &annex::frame(printed, true)?)?;
    stages(&mut tables, 1, &second)?;
    tables.close(11, "the whole packet", &in_annex_units(&second.samples), tolerance)?;
    Ok(tables.checks.list)
}

/// An engine's results as numbers, with samples on the scale where full scale is 1.
fn trace(engine: Engine, dialect: Dialect, frame: &Frame) -> Result<Values> {
    let config = Config { dialect, ..Config::default() };
    let fixed = match engine {
        Engine::Float => return Ok(FloatTransmitter::new(config).trace(frame)),
        Engine::Model => Transmitter::new(config).trace(frame),
        #[cfg(feature = "sim")]
        Engine::Hardware(backend) => {
            let core = Simulation::with_design(move || Core::new(config), &verilog(config), backend)?;
            let samples = values::core_samples(&core, frame.command(), frame.psdu())?;
            Trace { samples, ..Stages::new(config, backend)?.trace(frame, &Scenario::new())? }
        }
    };
    let [header, data] = [fixed.header, fixed.data].map(|field| values::field(field, config.scale()));
    Ok(Trace { header, data, samples: values::samples(&fixed.samples) })
}

fn in_annex_units(samples: &[Complex64]) -> Vec<Complex64> {
    samples.iter().map(|sample| sample * FULL_SCALE).collect()
}

/// Table 1: the engine's text, with an FCS that is computed afresh.
fn psdu(tables: &mut Tables, dialect: Dialect, trace: &Values) -> Result<()> {
    let printed = tables.annex.octets(&tables.file(1))?;
    let text = trace.data.bits.chunks(8).take(printed.len().saturating_sub(Fcs::Crc32.octets()));
    let mut psdu: Vec<u8> = text.map(|octet| dialect.bit_order().number(octet) as u8).collect();
    Fcs::Crc32.append(dialect, &mut psdu);
    tables.exact(1, "PSDU and its FCS", &printed, &psdu);
    Ok(())
}

/// The ten tables from the header's bits, which is table `first`, to the carriers.
fn stages(tables: &mut Tables, first: u32, trace: &Values) -> Result<()> {
    let Trace { header, data, .. } = trace;
    let bits = [("header", &header.bits), ("header coded", &header.coded), ("header interleaved", &header.interleaved)];
    for (number, (subject, actual)) in (first..).zip(bits) {
        tables.bits(number, subject, actual)?;
    }
    tables.close(first + 3, "header mapped", &header.points, POINT_TOLERANCE)?;
    tables.close(first + 4, "header spread", &header.spread, POINT_TOLERANCE)?;

    let bits = [("scrambled", &data.scrambled), ("coded", &data.coded), ("interleaved", &data.interleaved)];
    for (number, (stage, actual)) in (first + 5..).zip(bits) {
        let end = |end: &str| tables.annex.bits(&format!("{}-data-{stage}-{end}", tables.file(number)));
        let printed = [end("first")?, end("last")?].concat();
        let ends = [&actual[..EXCERPT.min(actual.len())], &actual[actual.len().saturating_sub(EXCERPT)..]].concat();
        tables.exact(number, &format!("data {stage}, both ends"), &printed, &ends);
    }
    let vectors: Vec<usize> = tables.rows(first + 8)?.numbers("vector")?;
    let points: Vec<_> = vectors.iter().filter_map(|n| data.points.get(n.checked_sub(1)?).copied()).collect();
    tables.close(first + 8, "data mapped", &points, POINT_TOLERANCE)?;

    let rows = tables.rows(first + 9)?;
    let symbols: Vec<&Vec<Complex64>> = header.carriers.iter().chain(&data.carriers).collect();
    let tone = |(symbol, k): (usize, i32)| symbols.get(symbol.checked_sub(1)?).map(|bins| bins[bin(k, bins.len())]);
    let tones: Vec<_> = std::iter::zip(rows.numbers("symbol")?, rows.numbers("index")?).filter_map(tone).collect();
    tables.close(first + 9, "carriers", &tones, POINT_TOLERANCE)
}

//! Annex G of 802.11a, its corrections, and Annex E of the draft. The two annexes number their 24 tables alike.

use crate::conform::{Check, Checks, Engine, MODEL_ONLY, tables::Tables, values};
use anyhow::Result;
use num_complex::Complex64;
use ofdmtx_model::phy::dot11a::symbol::{self, PILOT_CARRIERS, PREFIX, SIZE};
use ofdmtx_model::phy::dot11a::{Config, Dialect, FULL_SCALE, FloatTransmitter, Frame, Trace};
use ofdmtx_model::phy::dot11a::{Transmitter, Window, annex, fields, preamble};
use ofdmtx_model::stage::carriers::bin;
use ofdmtx_model::stage::framer::{Field, join_float};
use ofdmtx_model::stage::{bits::BitOrder, interleaver::Interleaver};
#[cfg(feature = "sim")]
use ofdmtx_rtl::phy::dot11a::{Core, verilog};
#[cfg(feature = "sim")]
use ofdmtx_sim::{Scenario, Simulation, stages::dot11a::Stages};

/// Values are printed to three decimals. Exact arithmetic is within half the last; 12 bits may use the other half.
fn tolerance(engine: Engine) -> f64 {
    if engine == Engine::Float { 0.000_501 } else { 0.001 }
}

type Values = Trace<Complex64, Complex64>;

pub fn standard(engine: Engine) -> Result<Vec<Check>> {
    let mut list = example(engine, Dialect::Standard, 'g')?;
    let corrected = annex::CORRECTED;
    let data = trace(engine, Config::default(), &annex::frame(corrected)?)?.data;
    let octets = |table: &str| corrected.octets(table).map(|o| BitOrder::LsbFirst.octets(&o).collect::<Vec<bool>>());
    let mut checks = Checks::new(corrected.name);
    checks.exact("G.1 BCC message", &octets("g01")?, &data.bits[fields::SERVICE_BITS..][..800]);
    checks.exact("G.13 BCC DATA bits", &octets("g13")?, &data.bits);
    checks.exact("G.16 BCC scrambled bits", &corrected.bits("g16")?, &data.scrambled);
    list.extend(checks.list);
    Ok(list)
}

pub fn draft(engine: Engine) -> Result<Vec<Check>> {
    example(engine, Dialect::Draft, 'e')
}

/// An engine's results as numbers, with samples on the scale where full scale is 1.
fn trace(engine: Engine, config: Config, frame: &Frame) -> Result<Values> {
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
    let [signal, data] = [fixed.signal, fixed.data].map(|field| values::field(field, config.scale()));
    Ok(Trace { signal, data, samples: values::samples(&fixed.samples) })
}

fn example(engine: Engine, dialect: Dialect, letter: char) -> Result<Vec<Check>> {
    let annex = annex::of(dialect);
    let frame = annex::frame(annex)?;
    let trace = trace(engine, Config { dialect, ..Config::default() }, &frame)?;
    let (mut tables, tolerance) = (Tables::new(annex, letter), tolerance(engine));
    let Trace { signal, data, samples } = &trace;

    let message = data.bits[fields::SERVICE_BITS..].chunks(8).take(frame.psdu().len());
    let message: Vec<u8> = message.map(|octet| dialect.bit_order().number(octet) as u8).collect();
    tables.exact(1, "message", frame.psdu(), &message);

    // The packet holds each training symbol whole, away from the window's overlaps.
    let (short, long) = (&samples[SIZE..][..SIZE], &samples[preamble::FIELD_LENGTH + preamble::LONG_PREFIX..][..SIZE]);
    let periods = preamble::Preamble { short: short.to_vec(), long: long.to_vec() };
    let [short_field, long_field] = periods.fields();
    tables.close(
        2,
        &format!("short training carriers {MODEL_ONLY}"),
        &ascending(&preamble::short_bins(dialect)),
        tolerance,
    )?;
    tables.close(3, "short training period", &in_annex_units(short), tolerance)?;
    tables.close(4, "short training field", &in_annex_units(&join_float([short_field], Window::Annex)), tolerance)?;
    tables.close(5, &format!("long training carriers {MODEL_ONLY}"), &ascending(&preamble::long_bins()), tolerance)?;
    tables.close(6, "long training field", &in_annex_units(&join_float([long_field], Window::Annex)), tolerance)?;

    tables.bits(7, "SIGNAL bits", &signal.bits)?;
    tables.bits(8, "SIGNAL coded", &signal.coded)?;
    tables.bits(9, "SIGNAL interleaved", &signal.interleaved)?;
    tables.close(
        10,
        "SIGNAL points",
        &ascending(&symbol::layout().place(&signal.points, &[Complex64::ZERO; 4])),
        tolerance,
    )?;
    tables.close(11, "SIGNAL with pilots", &ascending(&signal.carriers[0]), tolerance)?;
    tables.close(
        12,
        "SIGNAL samples",
        &in_annex_units(&join_float([Field::symbol(&signal.symbols[0], PREFIX)], Window::Annex)),
        tolerance,
    )?;

    let (per_symbol, coded) = (frame.rate().data_bits(), frame.rate().coded_bits());
    let last = data.bits.len() - per_symbol;
    tables.bits(13, "first DATA bits", &data.bits[..per_symbol])?;
    tables.bits(14, "last DATA bits", &data.bits[last..])?;
    let sequence: Vec<bool> = std::iter::zip(&data.bits, &data.scrambled).take(127).map(|(a, b)| a ^ b).collect();
    tables.bits(15, "scrambling sequence", &sequence)?;
    tables.bits(16, "first scrambled bits", &data.scrambled[..per_symbol])?;
    tables.bits(17, "last scrambled bits", &data.scrambled[last..])?;
    tables.bits(18, "first symbol coded", &data.coded[..coded])?;
    // The hardware never takes these two steps apart. Table 21 holds it to their result.
    let interleaver = frame.rate().interleaver();
    let [first, second]: [Vec<usize>; 2] =
        [Interleaver::spread, Interleaver::rotate].map(|step| (0..coded).map(|k| step(interleaver, k)).collect());
    tables.exact(19, &format!("first permutation {MODEL_ONLY}"), &tables.rows(19)?.numbers("i")?, &first);
    tables.exact(20, &format!("second permutation {MODEL_ONLY}"), &tables.rows(20)?.numbers("j")?, &second);
    tables.bits(21, "first symbol interleaved", &data.interleaved[..coded])?;
    tables.close(22, "first symbol's carriers", &ascending(&data.carriers[0]), tolerance)?;
    pilots(&mut tables, 23, &trace, tolerance)?;
    tables.close(24, "the whole packet", &in_annex_units(samples), tolerance)?;
    Ok(tables.checks.list)
}

fn in_annex_units(samples: &[Complex64]) -> Vec<Complex64> {
    samples.iter().map(|sample| sample * FULL_SCALE).collect()
}

/// Bins as the tables have them, from subcarrier -32.
fn ascending(bins: &[Complex64]) -> Vec<Complex64> {
    (-32..32).map(|k| bins[bin(k, SIZE)]).collect()
}

fn pilots(tables: &mut Tables, number: u32, trace: &Values, tolerance: f64) -> Result<()> {
    let rows = tables.rows(number)?;
    let (mut printed, mut actual) = (Vec::<Complex64>::new(), Vec::new());
    for k in PILOT_CARRIERS {
        printed.extend(rows.numbers::<Complex64>(&format!("pilot_{k}"))?);
        actual.extend(trace.signal.carriers.iter().chain(&trace.data.carriers).map(|bins| bins[bin(k, SIZE)]));
    }
    tables.checks.close(&tables.title(number, "pilots"), &printed, &actual, tolerance);
    Ok(())
}

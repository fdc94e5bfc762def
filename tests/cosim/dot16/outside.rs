//! The published standard's examples and other people's vectors, by the model and by emitted Verilog.

use num_complex::Complex64;
use ofdmtx::model::phy::dot16::*;
use ofdmtx::model::sample::to_float;
use ofdmtx::model::stage::{bits::BitOrder::MsbFirst, carriers::bin};
use ofdmtx::phy::Config::Dot16;
use ofdmtx::sim::{Backend, Scenario, Stall, stages::dot16::Stages};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::data::{lines, octets, rows};
use ofdmtx_kit::rig::Rig;

fn bits(hex: &str) -> Vec<bool> {
    MsbFirst.octets(&octets(hex)).collect()
}

fn complex(row: &[String]) -> Complex64 {
    Complex64::new(ok(row[2].parse()), ok(row[3].parse()))
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA and Icarus Verilog"]
fn outside_data_published_examples_at_every_stage() {
    let config = Config::default();
    let (stages, whole) = (ok(Stages::new(config, Backend::Icarus)), Rig::new(Dot16(config), Backend::Icarus));
    for (example, index) in [("full", 16), ("one-subchannel/sub16", 1)] {
        let name = |table: &str| format!("vectors/outside/802.16/{example}-{table}");
        let hex = |table: &str| lines(&name(&format!("{table}.hex"))).concat();
        let burst = Burst { rate: Rate::EXAMPLE, subchannel: ok(Subchannel::new(index)), ..Burst::default() };
        let frames = [ok(Frame::new(burst, octets(&hex("input"))))];
        let mut printed = vec![vec![Default::default(); symbol::SIZE]; frames[0].symbols()];
        for row in rows(&name("carriers.csv")) {
            let point = config.scale().quantise(complex(&row) / complex(&row).norm());
            printed[ok(row[0].parse::<usize>()) - 1][bin(ok(row[1].parse()), symbol::SIZE)] = point;
        }
        for trace in [Transmitter::new(config).trace(&frames[0]), ok(stages.trace(&frames[0], &Scenario::new()))] {
            assert_eq!(trace.scrambled[..8 * frames[0].psdu().len()], bits(&hex("randomized")));
            if index == 16 {
                assert_eq!(trace.blocks, bits(&hex("rs")));
            }
            assert_eq!(trace.coded, bits(&hex("coded")));
            assert_eq!(trace.interleaved, bits(&hex("interleaved")));
            assert_eq!(trace.data_carriers().collect::<Vec<_>>(), printed);
        }
        whole.run(&frames, Stall::None);
    }
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_every_rate_equals_another_coder() {
    let rows = rows("vectors/outside/802.16/rates-interleaved.csv");
    assert_eq!(rows.len(), 14);
    for row in rows {
        let burst = Burst { rate: ok(Rate::new(ok(row[0].parse()))), ..Burst::default() };
        let trace = Transmitter::new(Config::default()).trace(&ok(Frame::new(burst, octets(&row[1]))));
        assert_eq!(trace.interleaved, bits(&row[2]), "{}", burst.rate);
    }
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_long_preamble_equals_another_transmitter() {
    let frame = ok(Frame::new(Burst { link: Link::Downlink, prefix: ok(Prefix::new(8)), ..Burst::default() }, [0]));
    let config = Config::default();
    let (exact, fixed) = (FloatTransmitter::new(config).samples(&frame), Transmitter::new(config).samples(&frame));
    let rows = rows("vectors/outside/802.16/long-preamble-time.csv");
    assert_eq!(rows.len(), 576);
    for (n, row) in rows.iter().enumerate() {
        let theirs = complex(row) / 32768.0 / FULL_SCALE;
        assert!((exact[n] - theirs).norm() < 1e-4 && (to_float(fixed[n]) - theirs).norm() < 2e-3, "sample {n}");
    }
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_all_31_allocations_equal_the_reference_list() {
    let rows = rows("specs/802.16-subchannels.csv");
    assert_eq!(rows.len(), 31);
    for (subchannel, row) in Subchannel::all().zip(rows) {
        let numbers = |cell: &str| cell.split_whitespace().map(|k| ok(k.parse())).collect::<Vec<i32>>();
        assert_eq!((subchannel.pilot_carriers(), subchannel.data_carriers()), (numbers(&row[4]), numbers(&row[5])));
        assert_eq!(subchannel.is_confirmed(), row[3] == "example");
    }
}

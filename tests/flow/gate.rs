//! Holds the default core's area and Fmax to `expected.json`, in both directions.
//!
//! After a change that is meant to move them, rewrite the file:
//! `OFDMTX_BLESS=1 cargo test --test flow gate -- --ignored`

use std::collections::BTreeMap;
use std::fs;
use std::sync::Mutex;

use ofdmtx::flow::{Area, Device};
use serde::{Deserialize, Serialize};

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/flow/expected.json");

/// A change as small as a new name moves the results of yosys and, more so, of nextpnr.
const AREA_TOLERANCE: f64 = 0.02;
const FMAX_TOLERANCE: f64 = 0.07;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Figures {
    #[serde(flatten)]
    area: Area,
    fmax_mhz: f64,
}

/// The figures that are out of tolerance. Memories and multipliers have none.
fn drift(expected: Figures, measured: Figures) -> Vec<String> {
    let list = |Figures { area, fmax_mhz }| {
        [
            ("logic", area.logic.into(), AREA_TOLERANCE),
            ("flip_flops", area.flip_flops.into(), AREA_TOLERANCE),
            ("block_ram", area.block_ram.into(), 0.0),
            ("multipliers", area.multipliers.into(), 0.0),
            ("fmax_mhz", fmax_mhz, FMAX_TOLERANCE),
        ]
    };
    let pairs = list(expected).into_iter().zip(list(measured));
    pairs
        .filter(|((_, expected, tolerance), (_, measured, _))| (measured - expected).abs() > tolerance * expected)
        .map(|((name, expected, _), (_, measured, _))| format!("{name} is {measured}, not {expected}"))
        .collect()
}

fn holds_its_figures(device: Device, name: &str) -> Area {
    let output = crate::ofdmtx().args(["synth", "--json", "--device", name]).assert().success();
    let report: serde_json::Value = serde_json::from_slice(&output.get_output().stdout).unwrap();
    let measured = Figures {
        area: serde_json::from_value(report["area"].clone()).unwrap(),
        fmax_mhz: report["timing"]["fmax_mhz"].as_f64().unwrap(),
    };
    assert_eq!(report["warnings"], serde_json::json!([]));
    let blocks = report["dsp_blocks"].as_array().unwrap();
    assert_eq!(blocks.len() as u32, if device == Device::Up5k { measured.area.multipliers } else { 0 });
    for block in blocks {
        assert_eq!(block["unregistered"], serde_json::json!([]), "{block}");
    }
    for path in report["timing"]["seeds"].as_array().unwrap() {
        assert_ne!(path["stages"], serde_json::json!(["(ports)"]), "the wrapper is the critical path");
    }

    static EDITING: Mutex<()> = Mutex::new(());
    let editing = EDITING.lock().unwrap();
    let mut expected: BTreeMap<Device, Figures> = serde_json::from_slice(&fs::read(FILE).unwrap()).unwrap();
    if std::env::var_os("OFDMTX_BLESS").is_some() {
        expected.insert(device, measured);
        fs::write(FILE, serde_json::to_string_pretty(&expected).unwrap() + "\n").unwrap();
    }
    drop(editing);
    let expected = *expected.get(&device).unwrap_or_else(|| panic!("{FILE} lacks {name}: {measured:?}"));
    let drift = drift(expected, measured);
    assert!(drift.is_empty(), "on {name}, {}. If that is meant, see the head of {}", drift.join("; "), file!());
    measured.area
}

#[test]
#[ignore = "needs the pinned yosys and nextpnr"]
fn up5k() {
    let core = holds_its_figures(Device::Up5k, "up5k");
    crate::peripheral::holds_its_marks(core);
}

#[test]
#[ignore = "needs the pinned yosys and nextpnr"]
fn hx8k() {
    holds_its_figures(Device::Hx8k, "hx8k");
}

#[test]
#[ignore = "needs the pinned yosys and nextpnr"]
fn ecp5() {
    holds_its_figures(Device::Ecp5, "ecp5-25k");
}

#[test]
fn only_a_change_beyond_the_tolerance_is_drift() {
    let figures = |logic, block_ram, fmax_mhz| Figures {
        area: Area { logic, flip_flops: 500, block_ram, multipliers: 0 },
        fmax_mhz,
    };
    let expected = figures(1000, 8, 100.0);
    assert!(drift(expected, figures(1019, 8, 94.0)).is_empty());
    assert_eq!(
        drift(expected, figures(1021, 9, 92.0)),
        ["logic is 1021, not 1000", "block_ram is 9, not 8", "fmax_mhz is 92, not 100"]
    );
    assert_eq!(drift(expected, figures(970, 8, 100.0)), ["logic is 970, not 1000"]);
}

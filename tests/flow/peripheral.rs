//! What the default core's peripheral may cost on a UP5K.

use ofdmtx::flow::Area;

const MOST_ADDED_CELLS: u32 = 900;
const LEAST_MHZ: f64 = 40.0;

/// `core` is the bare core's area. AXI4-Lite is the larger of the two buses.
pub fn holds_its_marks(core: Area) {
    let arguments = ["synth", "--json", "--device", "up5k", "--seeds", "1", "--bus", "axi-lite"];
    let output = crate::ofdmtx().args(arguments).assert().success();
    let report: serde_json::Value = serde_json::from_slice(&output.get_output().stdout).unwrap();
    let area: Area = serde_json::from_value(report["area"].clone()).unwrap();
    let (added, mhz) = (area.logic - core.logic, report["timing"]["fmax_mhz"].as_f64().unwrap());
    println!("the peripheral adds {added} cells to {}, and routes at {mhz} MHz", core.logic);
    assert!(added <= MOST_ADDED_CELLS, "the peripheral adds {added} cells");
    assert!(mhz >= LEAST_MHZ, "the peripheral's slowest path is {}", report["timing"]["seeds"]);
    assert_eq!((area.block_ram - core.block_ram, area.multipliers), (12, core.multipliers));
    assert_eq!(report["warnings"], serde_json::json!([]));
}

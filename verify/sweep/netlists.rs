//! Each core as yosys synthesises it, in Icarus.

use ofdmtx::api::Core;
use ofdmtx::sim::{Backend, Fabric, Stall, netlist};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::description::Netlist;
use ofdmtx_kit::rig::Rig;
use ofdmtx_kit::standards::describe;

pub fn run(core: Core, Netlist { fabric, multipliers: expected, .. }: Netlist) -> Rig {
    let netlist::Netlist { cells, warnings, .. } = ok(netlist::synthesize(&core.verilog(), fabric));
    assert_eq!(warnings, [""; 0]);
    let kinds = if fabric == Fabric::Ecp5 { ["DP16KD", "MULT18X18D"] } else { ["SB_RAM40_4K", "SB_MAC16"] };
    let [rams, multipliers] = kinds.map(|kind| cells.get(kind).copied().unwrap_or(0));
    println!("{core:?} for {fabric:?}: {rams} block RAMs, {multipliers} multipliers");
    assert!(expected.is_none_or(|expected| rams > 0 && multipliers == expected), "{cells:?}");

    let frames = (describe(&core).short_frames)(&core, 0);
    let rig = Rig::new(core, Backend::Netlist(fabric));
    rig.run_with(&frames, |scenario| scenario.stall_all(Stall::Light).linger(16));
    rig
}

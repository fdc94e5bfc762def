//! Each core as yosys synthesises it, in Icarus.

use ofdmtx::sim::{Backend, Fabric, Stall, netlist};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::cores::{self, Core};
use ofdmtx_kit::rig::Rig;

pub struct Case {
    core: Core,
    fabric: Fabric,
    /// yosys can drop a multiplier and report success, so the number is exact.
    multipliers: usize,
    pub in_sample: bool,
}

pub fn table() -> Vec<Case> {
    use Fabric::{Ecp5, Ice40, Ice40Dsp};
    let rows: [(&str, &[Fabric], usize, bool); 7] = [
        // The product with an 18-bit factor takes two of an iCE40's blocks.
        ("dot11n_40", &[Ice40Dsp], 10, false),
        ("dot11n_40", &[Ecp5], 9, false),
        ("dot16_p_sub", &[Ice40Dsp, Ecp5], 7, true),
        ("dot11n_20", &[Ice40Dsp, Ecp5], 6, true),
        ("sun_2", &[Ice40Dsp, Ecp5], 1, true),
        ("dot11a", &[Ice40Dsp, Ecp5], 6, true),
        ("dot11a", &[Ice40], 0, true),
    ];
    let cases = rows.into_iter().flat_map(|(name, fabrics, multipliers, in_sample)| {
        let core = cores::all().into_iter().find(|core| core.name == name).unwrap();
        fabrics.iter().map(move |&fabric| Case { core, fabric, multipliers, in_sample })
    });
    cases.collect()
}

impl Case {
    pub fn name(&self) -> String {
        format!("{}::netlist::{:?}", self.core.name, self.fabric).to_lowercase()
    }

    pub fn run(&self) -> Rig {
        let netlist::Netlist { cells, warnings, .. } =
            ok(netlist::synthesize(&self.core.config.verilog(), self.fabric));
        assert_eq!(warnings, [""; 0]);
        let kinds = if self.fabric == Fabric::Ecp5 { ["DP16KD", "MULT18X18D"] } else { ["SB_RAM40_4K", "SB_MAC16"] };
        let [rams, multipliers] = kinds.map(|kind| cells.get(kind).copied().unwrap_or(0));
        println!("{}: {rams} block RAMs, {multipliers} multipliers", self.name());
        assert!(rams > 0 && multipliers == self.multipliers, "{cells:?}");

        let rig = Rig::new(self.core.config, Backend::Netlist(self.fabric));
        rig.run_with(&self.core.short_frames(0), |scenario| scenario.stall_all(Stall::Light).linger(16));
        rig
    }
}

//! Hardware from the library: the Verilog, and the report that `synth --json` prints.

use anyhow::Result;
use ofdmtx::Hardware;
use ofdmtx::files::{OutputDir, ScratchDir};
use ofdmtx::flow::{Area, Built, Chip, ClockTiming, CriticalPath, Device, DspBlock, Project, Report, Settings};
use ofdmtx::flow::{StageArea, Timing};
use ofdmtx::phy::Config;

use super::exhaustive;
use crate::json::assert_has_keys;

exhaustive!(Settings: Settings { seeds: _, depth: _ });
exhaustive!(Chip: Chip { device: _, package: _, size: _ });
exhaustive!(Project: Project { top: _, chip: _, sources: _, constraints: _, clocks: _, loader: _ });
exhaustive!(Built: Built { seed: _, area: _, clocks: _, warnings: _ });
exhaustive!(ClockTiming: ClockTiming { name: _, mhz: _, fmax_mhz: _ });

#[test]
fn hardware_writes_its_files() -> Result<()> {
    let (config, folder) = (Config::default(), ScratchDir::new()?);
    let hardware = Hardware { config, filters: config.filters(2)? };
    let names = hardware.write(&mut OutputDir::create(folder.path())?)?;
    assert_eq!(names, ["ofdmtx_80211a.v", "ofdmtx_80211a_interpolator.v", "ofdmtx_80211a.core"]);
    assert_eq!((hardware.top(), &*config.board_name()), ("ofdmtx_80211a", "ofdmtx_80211a"));
    assert_eq!((&*hardware.interpolator()?.top, hardware.sample_rate()), ("ofdmtx_80211a_interpolator", 40e6));
    Ok(())
}

#[test]
fn the_report_of_synth_keeps_its_keys() -> Result<()> {
    let (area, name) = (Area { logic: 1, flip_flops: 2, block_ram: 3, multipliers: 4 }, || "name".to_owned());
    let path = CriticalPath {
        seed: 1,
        fmax_mhz: 50.0,
        from: name(),
        to: name(),
        stages: vec![name()],
        cells: 3,
        logic_ns: 8.0,
        routing_ns: 12.0,
    };
    let report = Report {
        top: name(),
        device: Device::Up5k,
        tools: [("yosys".into(), name())].into(),
        area,
        capacity: Device::Up5k.capacity(),
        stages: vec![StageArea { stage: name(), area }],
        timing: Some(Timing { fmax_mhz: 50.0, seeds: vec![path] }),
        dsp_blocks: vec![DspBlock { signal: name(), unregistered: vec!["A"] }],
        warnings: vec![name()],
    };
    assert_has_keys("synth", &serde_json::to_value(report)?);
    Ok(())
}

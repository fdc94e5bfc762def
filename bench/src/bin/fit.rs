//! Measures cores, stages and boards, prints their figures, and holds each to its marks.
//!
//! `bench/marks/` lists the rows, in a file for each standard. They take too long for every run of the tests:
//! `scripts/bench hardware` runs them, with the pinned yosys and nextpnr.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Marks {
    fits: Vec<Fit>,
    counts: Vec<Count>,
    builds: Vec<Build>,
}

/// A bare core is placed and routed. It may take at most so much logic and so many RAMs and multipliers, and must reach
/// this Fmax. A figure that has no mark is only printed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fit {
    /// The options that choose the core.
    core: String,
    device: String,
    /// 1 if it is left out.
    seeds: Option<u32>,
    logic: Option<u32>,
    block_ram: Option<u32>,
    multipliers: Option<u32>,
    mhz: Option<f64>,
}

/// A core that is too large for a device is only counted.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Count {
    core: String,
    device: String,
    /// Its block RAMs are listed by this many levels of instances.
    depth: Option<u32>,
}

/// A core must meet timing on a board.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Build {
    core: String,
    board: String,
}

/// What is read of `synth --json`.
#[derive(Deserialize)]
struct Report {
    area: Area,
    stages: Vec<Stage>,
    timing: Option<Timing>,
    dsp_blocks: Vec<DspBlock>,
    warnings: Vec<String>,
}

#[derive(Deserialize)]
struct Area {
    logic: u32,
    block_ram: u32,
    multipliers: u32,
}

#[derive(Deserialize)]
struct Stage {
    stage: String,
    block_ram: u32,
}

#[derive(Deserialize)]
struct Timing {
    fmax_mhz: f64,
}

#[derive(Deserialize)]
struct DspBlock {
    unregistered: Vec<IgnoredAny>,
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} cells, {} block RAMs and {} multipliers", self.logic, self.block_ram, self.multipliers)
    }
}

/// One run of `ofdmtx`.
trait Row {
    fn arguments(&self) -> String;

    /// Prints the figures in what that run `printed`, and fails if one misses its mark.
    fn check(&self, printed: &str) -> Result<()>;
}

impl Row for Fit {
    fn arguments(&self) -> String {
        format!("synth {} --device {} --seeds {} --json", self.core, self.device, self.seeds.unwrap_or(1))
    }

    fn check(&self, printed: &str) -> Result<()> {
        let Report { area, timing, dsp_blocks, warnings, .. } = serde_json::from_str(printed)?;
        let fmax = timing.context("there is no Fmax")?.fmax_mhz;
        println!("  {area}, {fmax:.1} MHz");
        for (figure, used, mark) in [
            ("logic", area.logic, self.logic),
            ("block RAMs", area.block_ram, self.block_ram),
            ("multipliers", area.multipliers, self.multipliers),
        ] {
            let most = mark.unwrap_or(u32::MAX);
            ensure!(used <= most, "the mark for {figure} is {most}");
        }
        let least = self.mhz.unwrap_or_default();
        ensure!(fmax >= least, "the mark for Fmax is {least} MHz");
        ensure!(warnings.is_empty(), "there are warnings: {warnings:?}");
        ensure!(dsp_blocks.iter().all(|block| block.unregistered.is_empty()), "a DSP block lacks a register");
        Ok(())
    }
}

impl Row for Count {
    fn arguments(&self) -> String {
        format!("synth {} --device {} --area-only --depth {} --json", self.core, self.device, self.depth.unwrap_or(1))
    }

    fn check(&self, printed: &str) -> Result<()> {
        let Report { area, stages, .. } = serde_json::from_str(printed)?;
        println!("  {area}");
        for Stage { stage, block_ram } in stages.iter().filter(|stage| self.depth.is_some() && stage.block_ram > 0) {
            println!("  {block_ram:4} block RAMs in {stage}");
        }
        Ok(())
    }
}

impl Row for Build {
    fn arguments(&self) -> String {
        format!("build {} --board {}", self.core, self.board)
    }

    fn check(&self, printed: &str) -> Result<()> {
        // The other lines say how to load the bitstream.
        let figures = [" block RAMs and ", "Timing is met", " its logic allows "];
        for line in printed.lines().filter(|line| figures.iter().any(|figure| line.contains(figure))) {
            println!("  {line}");
        }
        ensure!(printed.contains("Timing is met"), "timing is not met");
        Ok(())
    }
}

/// The rows of every file in `folder`.
fn rows(folder: &Path) -> Result<Vec<Box<dyn Row>>> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
    files.sort();
    let mut rows: Vec<Box<dyn Row>> = Vec::new();
    for file in files {
        let text = std::fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))?;
        let marks: Marks = serde_json::from_str(&text).with_context(|| file.display().to_string())?;
        rows.extend(marks.fits.into_iter().map(|row| Box::new(row) as _));
        rows.extend(marks.counts.into_iter().map(|row| Box::new(row) as _));
        rows.extend(marks.builds.into_iter().map(|row| Box::new(row) as _));
    }
    Ok(rows)
}

/// Runs `ofdmtx` in an empty folder, and returns what it prints.
fn run(ofdmtx: &Path, arguments: &str) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let output = Command::new(ofdmtx).args(arguments.split(' ')).current_dir(folder.path()).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [ofdmtx, folder, words @ ..] = &arguments[..] else { bail!("usage: fit OFDMTX FOLDER [WORD...]") };
    let ofdmtx = std::path::absolute(ofdmtx)?;
    let has_words = |row: &dyn Row| words.iter().all(|word| row.arguments().split(' ').any(|own| own == word));
    let (chosen, others): (Vec<_>, Vec<_>) = rows(Path::new(folder))?.into_iter().partition(|row| has_words(&**row));
    if chosen.is_empty() {
        let list: Vec<String> = others.iter().map(|row| row.arguments()).collect();
        bail!("no row has all of the words '{}'. The rows are:\n{}", words.join(" "), list.join("\n"));
    }
    let mut missed = 0;
    for row in &chosen {
        println!("ofdmtx {}", row.arguments());
        if let Err(error) = run(&ofdmtx, &row.arguments()).and_then(|printed| row.check(&printed)) {
            println!("  MISSED: {error:#}");
            missed += 1;
        }
    }
    ensure!(missed == 0, "{missed} of the {} rows missed a mark", chosen.len());
    Ok(())
}

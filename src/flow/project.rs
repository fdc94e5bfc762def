//! All that yosys and nextpnr need to make a bitstream: sources, constraints and a Makefile.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use ofdmtx_sim::Fabric;
use ofdmtx_sim::tools::Tool;
use ofdmtx_sim::yosys::DRIVER_CONFLICT;

use super::Chip;
use crate::files::OutputDir;

/// The first line of a Makefile of ours. No other is ever replaced.
const MAKEFILE_MARK: &str = "# Written by ofdmtx.";

/// A design for one board.
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    /// The top module, after which the products are named.
    pub top: String,
    /// The FPGA.
    pub chip: Chip,
    /// The name and the text of each Verilog file.
    pub sources: Vec<(String, String)>,
    /// The name and the text of the `.pcf` or `.lpf`, which gives the pins and the clocks.
    pub constraints: (String, String),
    /// For each clock, a part of its net's name and its frequency in MHz.
    pub clocks: Vec<(String, f64)>,
    /// openFPGALoader's name for the board.
    pub loader: String,
}

/// The commands are here once, for the Makefile and for [`build`](super::build()) alike.
impl Project {
    /// The bitstream's file.
    pub fn bitstream(&self) -> String {
        format!("{}.{}", self.top, if self.is_ecp5() { "bit" } else { "bin" })
    }

    /// The command that loads `bitstream` into the board.
    pub fn load_command(&self, bitstream: &str) -> String {
        format!("openFPGALoader -b {} {bitstream}", self.loader)
    }

    fn is_ecp5(&self) -> bool {
        self.chip.device.fabric() == Fabric::Ecp5
    }

    fn source_names(&self) -> String {
        self.sources.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ")
    }

    fn routed(&self) -> String {
        format!("{}.{}", self.top, if self.is_ecp5() { "config" } else { "asc" })
    }

    pub(super) fn yosys_script(&self) -> String {
        let (top, synth) = (&self.top, self.chip.device.fabric().synth_command());
        format!("read_verilog {}; {synth} -top {top} -json {top}.json", self.source_names())
    }

    pub(super) fn nextpnr_options(&self, seed: &str) -> String {
        let (constraints, output) = if self.is_ecp5() { ("--lpf", "--textcfg") } else { ("--pcf", "--asc") };
        format!(
            "{} --json {}.json {constraints} {} {output} {} --seed {seed} --quiet --log nextpnr.log",
            self.chip.part(),
            self.top,
            self.constraints.0,
            self.routed(),
        )
    }

    pub(super) fn packer(&self) -> (Tool, String) {
        let files = format!("{} {}", self.routed(), self.bitstream());
        if self.is_ecp5() { (Tool::Ecppack, format!("--compress {files}")) } else { (Tool::Icepack, files) }
    }

    fn makefile(&self, seed: u32) -> String {
        let (top, bitstream, routed) = (&self.top, self.bitstream(), self.routed());
        let (packer, packer_options) = self.packer();
        format!(
            r#"{MAKEFILE_MARK} `make` builds {bitstream} for the {chip}, and `make load` loads it.
# It fails on missed timing, where another SEED may do better, and on a driver conflict.

SEED ?= {seed}

# The tools that `ofdmtx build --install-tools` installs come first, and then those on PATH.
unix_caches = $(if $(filter Darwin,$(shell uname)),$(HOME)/Library/Caches,$(or $(XDG_CACHE_HOME),$(HOME)/.cache))
caches = $(if $(filter Windows_NT,$(OS)),$(LOCALAPPDATA),$(unix_caches))
venv = $(subst \,/,$(or $(OFDMTX_CACHE),$(caches)/ofdmtx))/venv
pinned = command -v "$(venv)/bin/yowasp-$1" || command -v "$(venv)/Scripts/yowasp-$1.exe"
find = $(shell $(pinned) || command -v $1 || command -v yowasp-$1)
tool = "$(or $(find),$(error $1 was not found; run `ofdmtx build --install-tools`))"
YOSYS ?= $(call tool,yosys)
NEXTPNR ?= $(call tool,{nextpnr})
PACK ?= $(call tool,{packer})

all: {bitstream}

{bitstream}: {routed}
	$(PACK) {packer_options}

{routed}: {top}.json {constraints}
	$(NEXTPNR) {nextpnr_options}

{top}.json: {sources} Makefile
	$(YOSYS) -q -l yosys.log -e '{DRIVER_CONFLICT}' -p '{script}'

load: {bitstream}
	{load}

clean:
	rm -f {top}.json {routed} {bitstream} yosys.log nextpnr.log

.PHONY: all load clean
.DELETE_ON_ERROR:
"#,
            chip = self.chip,
            nextpnr = self.chip.device.nextpnr().name(),
            packer = packer.name(),
            constraints = self.constraints.0,
            nextpnr_options = self.nextpnr_options("$(SEED)"),
            sources = self.source_names(),
            script = self.yosys_script(),
            load = self.load_command(&bitstream),
        )
    }

    /// The sources and the constraints.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &(String, String)> {
        self.sources.iter().chain([&self.constraints])
    }

    /// The files that [`Project::write`] makes.
    pub fn file_names(&self) -> Vec<&str> {
        self.inputs().map(|(name, _)| name.as_str()).chain(["Makefile"]).collect()
    }

    /// Starts the project's folder: the sources, the constraints, and a Makefile that places with
    /// `seed`. They appear when the result is committed.
    pub fn write(&self, folder: &Path, seed: u32) -> Result<OutputDir> {
        refuse_foreign_makefile(folder)?;
        let mut directory = OutputDir::create(folder)?;
        for (name, text) in self.inputs() {
            directory.write(name, text)?;
        }
        directory.write("Makefile", self.makefile(seed))?;
        Ok(directory)
    }
}

fn refuse_foreign_makefile(folder: &Path) -> Result<()> {
    let file = folder.join("Makefile");
    let is_ours = || file.is_file() && fs::read(&file).is_ok_and(|text| text.starts_with(MAKEFILE_MARK.as_bytes()));
    ensure!(!file.exists() || is_ours(), "{} was not written by ofdmtx; choose another directory", file.display());
    Ok(())
}

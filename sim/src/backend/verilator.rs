//! Verilator.

use std::fs;
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

use ofdmtx_rtl::verilog::Design;
use tempfile::TempDir;

use super::process::Process;
use super::{Batch, Bench, Compiled, Rows, rows_module};
use crate::cache::Entry;
use crate::layout::Layout;
use crate::tools::{Program, Tool, work_dir, write_input};
use crate::{Error, Options};

const BENCH: &str = include_str!("bench.cpp");
const PROGRAM: &str = "Vrows";
/// Verilator's makefile refuses a `CURDIR` with a space in it, though it uses only relative paths here.
const MAKE: [&str; 5] = ["-f", "Vrows.mk", "CURDIR=.", "OPT_FAST=-O2", "VM_PARALLEL_BUILDS=0"];

pub(crate) struct Verilator {
    work: TempDir,
}

impl Verilator {
    /// Builds the program, unless it is in the cache.
    pub fn compile(design: &Design, layout: &Layout, options: &Options) -> Result<Self, Error> {
        let verilator = Tool::Verilator.find()?;
        let rows = rows_module(design, layout);
        let mut arguments = vec!["--cc", "--exe", "-O3", "--x-assign", "unique"];
        arguments.extend(["-Wno-fatal", "-Wno-lint", "-Wno-style", "--Mdir", "."]);
        arguments.extend(["--top-module", "ofdmtx_rows", "--prefix", PROGRAM]);
        arguments.extend(options.vcd.as_ref().map(|_| "--trace"));
        // Verilator's own library is the same for every design, and takes longest to compile.
        let library = [verilator.identity(), arguments.join(" "), MAKE.join(" ")].join("\n");
        arguments.extend(options.no_init.then_some("-DOFDMTX_NO_INIT"));
        arguments.extend(["rows.v", "design.v", "bench.cpp"]);

        let work = work_dir()?;
        let folder = work.path();
        let entry = Entry::lock(&[&library, &arguments.join(" "), BENCH, &rows, &design.text]);
        if !entry.restore(folder) {
            write_input(folder, "bench.cpp", BENCH)?;
            write_input(folder, "rows.v", rows)?;
            write_input(folder, "design.v", &design.text)?;
            verilator.run(folder, arguments)?;
            make(&Tool::Make.find()?, folder, &library)?;
            entry.store(&[folder.join(PROGRAM)]);
        }
        Ok(Self { work })
    }
}

/// Compiles Verilator's output in `folder`, with the objects of its `library` from the cache.
fn make(make: &Program, folder: &Path, library: &str) -> Result<(), Error> {
    let entry = Entry::lock(&[library]);
    if entry.restore(folder) {
        drop(entry);
        make.run(folder, MAKE)?;
        return Ok(());
    }
    make.run(folder, MAKE)?;
    let files = fs::read_dir(folder)?.filter_map(|file| file.ok()?.file_name().into_string().ok());
    let objects: Vec<PathBuf> = files
        .filter(|name| name.starts_with("verilated") && name.ends_with(".o"))
        .map(|name| folder.join(name))
        .collect();
    entry.store(&objects);
    Ok(())
}

impl Compiled for Verilator {
    fn start<'a>(&'a self, layout: &'a Layout, seed: u64, vcd: Option<&Path>) -> Result<Box<dyn Bench + 'a>, Error> {
        let mut command = Command::new(self.work.path().join(PROGRAM));
        // Verilator takes 0 to mean a new seed each time.
        command.arg((1 + seed % (i32::MAX as u64 - 1)).to_string());
        command.args([&layout.inputs, &layout.outputs].map(|side| side.streams.len().to_string()));
        Ok(Box::new(Running {
            process: Process::spawn("verilator's simulation", self.work.path(), command, encode, layout, vcd)?,
            row_bytes: 8 * (layout.inputs.words + layout.outputs.words),
            reply: Vec::new(),
        }))
    }
}

fn encode(words: &[u64], message: &mut Vec<u8>) {
    message.extend(words.iter().flat_map(|word| word.to_ne_bytes()));
}

struct Running {
    process: Process,
    row_bytes: usize,
    reply: Vec<u8>,
}

impl Bench for Running {
    fn run(&mut self, batch: &Batch, rows: &mut Rows) -> Result<(), Error> {
        let cycles = self.process.send(batch)?;
        let mut printed = String::new();
        while !printed.ends_with("\nrows\n") {
            if self.process.replies.read_line(&mut printed)? == 0 {
                return Err(self.process.failure(&printed));
            }
        }
        self.reply.resize(cycles * self.row_bytes, 0);
        if self.process.replies.read_exact(&mut self.reply).is_err() {
            return Err(self.process.failure(""));
        }
        let (words, _) = self.reply.as_chunks();
        rows.ports.clear();
        rows.ports.extend(words.iter().map(|&bytes| u64::from_ne_bytes(bytes)));
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        self.process.finish()
    }
}

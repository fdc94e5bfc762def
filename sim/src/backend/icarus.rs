//! Icarus Verilog.

use std::io::{BufRead, Write};
use std::path::Path;

use ofdmtx_rtl::verilog::Design;
use tempfile::TempDir;

use super::process::Process;
use super::{Batch, Bench, Compiled, MAX_BATCH, Rows, rows_module};
use crate::layout::Layout;
use crate::tools::{Program, Tool, work_dir, write_input};
use crate::{Backend, Error, Options};

pub(crate) struct Icarus {
    vvp: Program,
    work: TempDir,
}

impl Icarus {
    pub fn compile(design: &Design, layout: &Layout, options: &Options) -> Result<Self, Error> {
        let (iverilog, vvp) = (Tool::Iverilog.find()?, Tool::Vvp.find()?);
        let work = work_dir()?;
        write_input(work.path(), "bench.v", include_str!("bench.v"))?;
        write_input(work.path(), "rows.v", rows_module(design, layout))?;
        write_input(work.path(), "design.v", &design.text)?;

        let parameters = [
            ("IN", layout.inputs.words),
            ("OUT", layout.outputs.words),
            ("SOURCES", layout.inputs.streams.len()),
            ("SINKS", layout.outputs.streams.len()),
            ("BATCH", MAX_BATCH),
        ];
        let mut arguments = parameters.map(|(name, value)| format!("-Pbench.{name}={value}")).to_vec();
        // yosys's cell models are SystemVerilog.
        let is_netlist = matches!(options.backend, Backend::Netlist(_));
        arguments.push(if is_netlist { "-g2012" } else { "-g2005" }.to_owned());
        arguments.extend(options.no_init.then(|| "-DOFDMTX_NO_INIT".to_owned()));
        let vcd = options.vcd.as_ref();
        arguments.extend(vcd.map(|_| format!("-DDUMPED=rows.{}", design.top)));
        let files = ["-sbench", "-obench.vvp", "bench.v", "rows.v", "design.v"];
        arguments.extend(files.map(str::to_owned));
        iverilog.run(work.path(), arguments)?;
        Ok(Self { vvp, work })
    }
}

impl Compiled for Icarus {
    fn start<'a>(&'a self, layout: &'a Layout, _seed: u64, vcd: Option<&Path>) -> Result<Box<dyn Bench + 'a>, Error> {
        let mut command = self.vvp.command(self.work.path());
        command.arg("-n").arg(self.work.path().join("bench.vvp"));
        let process = Process::spawn("vvp", self.work.path(), command, encode, layout, vcd)?;
        Ok(Box::new(Running(process)))
    }
}

fn encode(words: &[u64], message: &mut Vec<u8>) {
    for word in words {
        writeln!(message, "{word:x}").expect("writing to memory cannot fail");
    }
}

struct Running(Process);

impl Bench for Running {
    fn run(&mut self, batch: &Batch, rows: &mut Rows) -> Result<(), Error> {
        let mut cycles = self.0.send(batch)?;
        rows.ports.clear();
        rows.unknown.clear();
        let (mut line, mut printed) = (String::new(), String::new());
        while cycles > 0 {
            line.clear();
            if self.0.replies.read_line(&mut line)? == 0 {
                return Err(self.0.failure(&printed));
            }
            let row = line.trim_end().strip_prefix("row ");
            let Some((inputs, outputs)) = row.and_then(|row| row.split_once(' ')) else {
                printed += &line;
                continue;
            };
            let is_one = |digit| digit == b'1';
            rows.ports.extend(pack(inputs, is_one));
            rows.ports.extend(pack(outputs, is_one));
            let is_unknown = |digit| !matches!(digit, b'0' | b'1');
            rows.unknown.extend(pack(outputs, is_unknown));
            cycles -= 1;
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        self.0.finish()
    }
}

/// A row with a one for each of the binary `digits` that passes `test`.
fn pack(digits: &str, test: impl Fn(u8) -> bool) -> impl Iterator<Item = u64> {
    digits.as_bytes().rchunks(64).map(move |digits| {
        let bits = digits.iter().map(|&digit| u64::from(test(digit)));
        bits.fold(0, |word, bit| word << 1 | bit)
    })
}

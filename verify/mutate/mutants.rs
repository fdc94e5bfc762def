//! All that yosys does: it draws the mutants, puts many in one netlist, and proves some equal to the core.

use anyhow::{Result, ensure};
use ofdmtx::rtl::verilog::{Design, Direction, NO_INIT, Port};
use ofdmtx::sim::tools::{Tool, work_dir};
use ofdmtx::sim::yosys;
use std::fs;
use std::process::Stdio;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// The mutants are numbered from 1 to this.
pub const COUNT: usize = 400;
const SEED: u32 = 1;
const PROOF_TIME: Duration = Duration::from_secs(60);

/// The input that takes a mutant's number, or 0 for none.
pub const SELECT: &str = "mutant";
const SELECT_BITS: usize = 16;

/// Plain outputs, each with its width and value, that show what a trace of the transfers would leave out.
pub const PROBES: [(&str, usize, &str); 2] = [
    ("handshakes", 3, "{s_axis_cmd_tready, s_axis_psdu_tready, m_axis_iq_tvalid}"),
    ("idle_data", 33, "m_axis_iq_tvalid ? 33'd0 : {m_axis_iq_tlast, m_axis_iq_tdata}"),
];

pub struct Mutants {
    core: Design,
    work: TempDir,
    /// The yosys command that makes each.
    commands: Vec<String>,
}

impl Mutants {
    /// A mutant inverts one bit at a port of one word-wide cell, ties it to 0 or 1, or inverts it when another bit is 0
    /// or 1. Memories are left alone, since most of their ports must be constant; the cells around them are not.
    pub fn draw(core: Design) -> Result<Self> {
        let work = work_dir()?;
        fs::write(work.path().join("design.v"), &core.text)?;
        let script = format!(
            "read_verilog -D{NO_INIT} design.v\nprep -flatten -top {}\nopt -mux_undef\nwreduce\n\
             setundef -zero\nopt -purge\nwrite_rtlil core.il\n\
             mutate -list {COUNT} -seed {SEED} -o list.txt t:$mem_v2 t:$scopeinfo %u %n\n",
            core.top
        );
        yosys::run(work.path(), "draw", &script)?;
        let commands: Vec<_> = fs::read_to_string(work.path().join("list.txt"))?.lines().map(String::from).collect();
        ensure!(commands.len() == COUNT, "yosys drew {} mutants", commands.len());
        Ok(Self { core, work, commands })
    }

    /// Its number, its kind, and its place in the Verilog as line.column.
    pub fn describe(&self, number: usize) -> String {
        let words: Vec<&str> = self.commands[number - 1].split(' ').collect();
        let pairs = words[1..].chunks(2).filter(|pair| !["-module", "-cell"].contains(&pair[0]));
        format!(
            "mutant {number} ({})",
            pairs.map(|pair| pair.join(" ").replace("design.v:", "")).collect::<Vec<_>>().join(" ")
        )
    }

    /// The core with these mutants behind [`SELECT`], and with the [`PROBES`].
    pub fn design(&self, numbers: &[usize]) -> Result<Design> {
        let mut script = String::from("read_rtlil core.il\n");
        for number in numbers {
            script += &format!("{} -ctrl {SELECT} {SELECT_BITS} {number}\n", self.commands[number - 1]);
        }
        // A wire with two drivers would look like a loop to Verilator, and run at half the speed.
        script += "rename -hide w:*\nsplitnets -driver\nopt_clean -purge\nwrite_verilog -noattr mutants.v\n";
        yosys::run(self.work.path(), "plant", &script)?;

        let port = |name: &str, direction, width| Port { name: name.to_owned(), direction, width };
        let connections: Vec<_> = self.core.ports.iter().map(|port| format!(".{0}({0})", port.name)).collect();
        let mut ports = [&self.core.ports[..], &[port(SELECT, Direction::In, SELECT_BITS)]].concat();
        ports.extend(PROBES.map(|(name, width, _)| port(name, Direction::Out, width)));
        let declare = |port: &Port| {
            let keyword = if port.direction == Direction::In { "input" } else { "output" };
            format!("{keyword} wire [{}:0] {}", port.width - 1, port.name)
        };
        // The number is read once, at power-on: Verilator evaluates all that an input reaches twice more a cycle.
        let text = format!(
            "{}module probed ({});\nreg [{SELECT_BITS} - 1:0] chosen;\ninitial chosen = {SELECT};\n\
             {} core (.{SELECT}(chosen), {});\n{}endmodule\n",
            fs::read_to_string(self.work.path().join("mutants.v"))?,
            ports.iter().map(declare).collect::<Vec<_>>().join(", "),
            self.core.top,
            connections.join(", "),
            PROBES.map(|(name, _, value)| format!("assign {name} = {value};\n")).concat(),
        );
        Ok(Design { top: "probed".to_owned(), text, ports })
    }

    /// Whether yosys proves in time, by induction, that every output, register and RAM port stays equal to the core's.
    pub fn is_equivalent(&self, number: usize) -> Result<bool> {
        let prepare = |name: &str, mutation: &str| {
            format!(
                "read_rtlil core.il\nrename -hide w:* t:$*dff* %co:+[Q] %d\n{mutation}\n\
                 memory_map -rom-only\nexpose -evert t:$mem_v2\ndffunmap\nrename {} {name}\n",
                self.core.top
            )
        };
        let script = format!(
            "{}design -stash gold\n{}design -copy-from gold gold\n\
             equiv_make gold gate both\nhierarchy -top both\nopt_merge -share_all\nopt_clean\n\
             equiv_simple -short\nequiv_induct -seq 4\nequiv_status -assert\n",
            prepare("gold", ""),
            prepare("gate", &self.commands[number - 1]),
        );
        fs::write(self.work.path().join("prove.ys"), script)?;
        let mut command = Tool::Yosys.find()?.command(self.work.path());
        let mut child = command.args(["-q", "-l", "prove.log", "prove.ys"]).stderr(Stdio::null()).spawn()?;
        let start = Instant::now();
        while start.elapsed() < PROOF_TIME {
            if let Some(status) = child.try_wait()? {
                let log = fs::read_to_string(self.work.path().join("prove.log"))?;
                ensure!(status.success() || log.contains("unproven $equiv cells in"), "yosys failed:\n{log}");
                return Ok(status.success());
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        child.kill()?;
        child.wait()?;
        Ok(false)
    }
}

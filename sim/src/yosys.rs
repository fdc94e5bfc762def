//! Runs yosys, and refuses the results that it only warns of.

use std::fmt;
use std::path::Path;

use crate::Error;
use crate::tools::{Tool, ToolError, write_input};

/// A kind of FPGA, as far as synthesis can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fabric {
    /// An iCE40 with no DSP blocks, such as the HX8K.
    Ice40,
    /// An iCE40 UltraPlus, with its DSP blocks.
    Ice40Dsp,
    /// An ECP5.
    Ecp5,
}

impl Fabric {
    /// The yosys command that synthesises for it.
    pub fn synth_command(self) -> &'static str {
        match self {
            Self::Ice40 => "synth_ice40",
            Self::Ice40Dsp => "synth_ice40 -dsp",
            Self::Ecp5 => "synth_ecp5 -nowidelut",
        }
    }
}

impl fmt::Display for Fabric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ice40 => "iCE40",
            Self::Ice40Dsp => "iCE40 UltraPlus",
            Self::Ecp5 => "ECP5",
        })
    }
}

/// The name and the text of the file that [`synth_gowin`]'s commands read.
pub const GOWIN_RAM: (&str, &str) = ("gowin_ram.txt", include_str!("gowin_ram.txt"));

/// The yosys commands for a Gowin GW2A, which is no [`Fabric`] because that enum cannot gain a variant. `options` are
/// added to `synth_gowin`'s own.
///
/// They use only what nextpnr times rightly: products are made of logic, and the block RAM has one mode.
pub fn synth_gowin(options: &str) -> String {
    let synth = format!("synth_gowin -family gw2a -nowidelut -nodsp -nobram {options}");
    let memories = format!("memory_libmap -lib +/gowin/lutrams.txt -lib {}", GOWIN_RAM.0);
    // yosys's own map of a narrow RAM warns of the data bits that such a RAM does not use.
    let quiet = "logger -nowarn out.of.bounds.on.signal..*PORT_W_WR_DATA";
    format!("{quiet}; {synth} -run :map_ram; {memories}; {synth} -run map_ram:")
}

/// Matches yosys's warnings of a wire with two drivers; for its `-e` option, which makes them
/// errors. Left alone, it settles such a conflict by deleting logic, and reports success.
pub const DRIVER_CONFLICT: &str = "[Dd]river-driver conflict|conflicting drivers";

/// How much of its log is shown if yosys crashes.
const LOG_LINES: usize = 15;

/// Runs `script` in `folder`, leaves `<name>.ys` and `<name>.log` there, and returns the warnings.
/// A driver conflict is an error.
pub fn run(folder: &Path, name: &str, script: &str) -> Result<Vec<String>, Error> {
    let yosys = Tool::Yosys.find()?;
    let (script_file, log_file) = (format!("{name}.ys"), format!("{name}.log"));
    write_input(folder, &script_file, script)?;
    let arguments = ["-q", "-e", DRIVER_CONFLICT, "-l", &log_file, &script_file];
    match yosys.run(folder, arguments) {
        Ok(printed) => Ok(printed.lines().filter(|line| line.contains("Warning:")).map(str::to_owned).collect()),
        Err(ToolError::Failed { program, mut log }) if log.contains("conflict") => {
            log.push_str(
                "\nA driver conflict is an error, because yosys would settle it by deleting \
                 logic. Under `synth_ice40 -dsp`, a product followed by two plain registers \
                 causes one; an enable on the second register avoids it.",
            );
            Err(ToolError::Failed { program, log }.into())
        }
        // A crash prints no error, but the log has the pass that was running.
        Err(ToolError::Failed { program, log }) if !log.contains("ERROR") => {
            let written = std::fs::read(folder.join(&log_file)).unwrap_or_default();
            let written = String::from_utf8_lossy(&written);
            let lines: Vec<&str> = written.lines().filter(|line| !line.trim().is_empty()).collect();
            let end = lines[lines.len().saturating_sub(LOG_LINES)..].join("\n");
            let log = format!("{log}\nIt printed no error, so it may have crashed. The end of {log_file} is:\n{end}");
            Err(ToolError::Failed { program, log }.into())
        }
        Err(error) => Err(error.into()),
    }
}

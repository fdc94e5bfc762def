//! The cores, their properties, and commands that reach their cover statements.

use ofdmtx_formal::Properties;
use ofdmtx_model::phy::{dot11a, dot11n, sun};
use ofdmtx_model::stage::{framer::Window, ldpc::Code};
use ofdmtx_rtl::{phy, verilog::Design};

pub struct Core {
    pub design: Design,
    pub properties: Properties,
    /// Short frames of every mode, and one word that is refused.
    pub commands: Vec<u64>,
    /// How long to search.
    pub clocks: usize,
}

/// Every sum of one word from each list, and a word of length 0.
fn commands(modes: impl Iterator<Item = u64>, sizes: &[u64]) -> Vec<u64> {
    modes.flat_map(|mode| sizes.iter().map(move |size| mode | size)).chain([0]).collect()
}

fn define(name: &'static str, value: impl ToString) -> (&'static str, String) {
    (name, value.to_string())
}

/// A hex digit for each block that the LDPC summer adds up, the first lowest: the rows that its code has yet to end.
fn rows_left() -> String {
    let mut digits = String::new();
    for code in Code::all() {
        let rows = code.rows();
        for (n, row) in rows.iter().enumerate() {
            let blocks = row[..code.information_bits() / code.block()].iter().flatten().count();
            digits.insert_str(0, &format!("{:x}", rows.len() - n).repeat(blocks));
        }
    }
    format!("4096'h{digits}")
}

pub fn dot11a(is_windowed: bool) -> Core {
    let window = if is_windowed { Window::Annex } else { Window::None };
    Core {
        design: phy::dot11a::verilog(dot11a::Config { window, ..Default::default() }),
        properties: Properties {
            files: &["dot11a.svh", "framer.svh", "pace.svh"],
            macros: vec![define("SIZE_BITS", 6), define("WINDOW", u8::from(is_windowed))],
        },
        commands: commands((0..8).map(|rate| 0x5d00_0000 | rate << 16), &[1, 30, 200]),
        clocks: 2000,
    }
}

pub fn dot11n(is_wide: bool) -> Core {
    let bandwidth = if is_wide { dot11n::Bandwidth::Mhz40 } else { dot11n::Bandwidth::Mhz20 };
    let modes = [0x00, 0x06, 0x82, 0x85, 0xa7, 0x90, 0x94, 0x97, 0xb7];
    Core {
        design: phy::dot11n::verilog(dot11n::Config { bandwidth, ..Default::default() }),
        properties: Properties {
            files: &["dot11n.svh", "ldpc.svh", "framer.svh"],
            macros: vec![
                define("SIZE_BITS", 6 + u8::from(is_wide)),
                define("WINDOW", 1),
                define("ROWS_LEFT", rows_left()),
            ],
        },
        commands: commands(modes.into_iter().map(|mode| 0x5d00_0000 | mode << 16), &[1, 30, 250]),
        clocks: 6000,
    }
}

pub fn sun(option: usize) -> Core {
    Core {
        design: phy::sun::verilog(sun::Config { option: sun::PhyOption::ALL[option - 1], ..Default::default() }),
        properties: Properties { files: &["sun.svh"], macros: vec![define("OPTION", option)] },
        commands: commands((0..7).map(|mcs| mcs << 16), &[1, 3, 0x0700_0001]),
        clocks: 48_000 >> option,
    }
}

pub fn dot16() -> Core {
    let modes = (0..7).flat_map(|rate| [1, 16].map(|subchannel| 0x5d00 << 48 | subchannel << 35 | rate << 32));
    Core {
        design: phy::dot16::verilog(Default::default()),
        properties: Properties {
            files: &["dot16.svh", "framer.svh"],
            macros: vec![define("SIZE_BITS", 8), define("WINDOW", 0)],
        },
        commands: commands(modes, &[1 << 20 | 2, 4 << 20 | 1, 8 << 20 | 3]),
        clocks: 4000,
    }
}

//! Whole boards: a core, the host link and the DAC path, with a clock, a reset and pins.
//!
//! A [`Board`] describes a board and a [`Core`] a core. Any of one goes with any of the other, if the clocks allow.
//!
//! ```
//! use ofdmtx_model::phy::dot11a::Config;
//! use ofdmtx_rtl::board::{BOARDS, Options};
//! use ofdmtx_rtl::phy::dot11a;
//!
//! let project = BOARDS[0].project(&dot11a::board(Config::default(), 4)?, Options::default())?;
//! assert_eq!((project.top.as_str(), project.sample_rate), ("ofdmtx_ulx3s", 80_000_000));
//! # Ok::<(), ofdmtx_model::Error>(())
//! ```

mod boards;
mod clocking;
mod constraints;
mod description;
mod lamps;
mod pll;
mod primitive;
mod top;

pub use boards::BOARDS;
pub use description::{Board, Chip, Shows};
pub(crate) use primitive::CoreInstance;

use crate::dac::DacMode;
use crate::link::{LinkConfig, SHORTEST_BIT};
use crate::verilog::{Design, LICENCE, emit};
use ofdmtx_model::dac::Cascade;
use ofdmtx_model::link::{CoreLimits, DEFAULT_BAUD, Identity, Transmission};
use ofdmtx_model::{Error, Width};
use top::Top;

/// A core with the ports that all cores share, and what a board must know of it.
#[derive(Clone, Debug)]
pub struct Core {
    /// Its Verilog.
    pub design: Design,
    /// Its samples' width.
    pub width: Width,
    /// Its samples a second, before `cascade`.
    pub sample_rate: u32,
    /// The slowest clock at which it keeps up, in Hz.
    pub slowest_clock: u32,
    /// The filters that follow it.
    pub cascade: Cascade,
    /// Its command word, and the longest PSDU that the board should store.
    pub limits: CoreLimits,
    /// The frame to repeat when there is no host.
    pub built_in: Transmission,
    /// How often.
    pub built_in_per_second: u32,
}

/// What may differ between two builds for one board and core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// How the DAC takes I and Q.
    pub dac: DacMode,
    /// The serial port's speed.
    pub baud: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { dac: DacMode::default(), baud: DEFAULT_BAUD }
    }
}

/// A text file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Its name, with no folder.
    pub name: String,
    /// Its contents.
    pub text: String,
}

/// A clock that the design makes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clock {
    /// Its net.
    pub net: String,
    /// Its frequency.
    pub hz: u32,
}

/// All that yosys and nextpnr need for one board.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Project {
    /// The top module's name.
    pub top: String,
    /// The board's file, and the core's own.
    pub verilog: Vec<File>,
    /// Pins and clock frequencies.
    pub constraints: File,
    /// The DAC's samples a second.
    pub sample_rate: u32,
    /// The design's clock, and then any that it is divided from.
    pub clocks: Vec<Clock>,
}

/// The numbers that follow from a board, a core and the options.
struct Plan {
    mode: DacMode,
    dac_width: Width,
    clock: u32,
    clocks_per_word: u32,
    pll: pll::Settings,
    link: LinkConfig,
}

impl Board {
    /// The design for `core` on this board. It is refused if the board lacks the pins, the RAM or the clock.
    pub fn project(&self, core: &Core, options: Options) -> Result<Project, Error> {
        let plan = self.plan(core, options)?;
        let (top, sample_rate) = (format!("ofdmtx_{}", self.name.replace('-', "_")), plan.link.identity.sample_rate);
        let design = emit(&Top::new(self, core, &plan), &top).expect("every board is tested");
        let design = design.with_header(&format!(
            "{top}: {} on the {}. Written by emit-verilog of ofdmtx {}.\n\
             {LICENCE}\n\
             \n\
             Clock   {} MHz\n\
             DAC     {} MS/s, {} bits, offset binary, {}\n\
             Link    {} baud, 8N1",
            core.design.top,
            self.title,
            env!("CARGO_PKG_VERSION"),
            millions(plan.clock),
            millions(sample_rate),
            core.width.bits(),
            if options.dac == DacMode::Dual { "dual port" } else { "interleaved" },
            options.baud,
        ));
        let [system, pll] = Top::CLOCK_NETS;
        let mut clocks = vec![Clock { net: system.into(), hz: plan.clock }];
        clocks.extend(plan.pll.by_three().then(|| Clock { net: pll.into(), hz: 3 * plan.clock }));
        let file = |design: &Design| File { name: format!("{}.v", design.top), text: design.text.clone() };
        let constraints = constraints::file(self, &top, &clocks);
        Ok(Project { top, verilog: vec![file(&design), file(&core.design)], constraints, sample_rate, clocks })
    }

    fn plan(&self, core: &Core, options: Options) -> Result<Plan, Error> {
        let (title, dac_width) = (self.title, Width::new(self.dac_bits() as u32)?);
        if core.width > dac_width {
            let allowed = format!("at most {} bits: the {title} has pins for no more", dac_width.bits());
            return Err(Error::new("sample width", core.width.bits(), allowed));
        }

        let longest = core.limits.longest;
        if longest.next_power_of_two() >= self.chip.ram_octets() {
            let allowed = format!("a board with more block RAM: a frame of {longest} octets fills the {title}'s");
            return Err(Error::new("core", &core.design.top, allowed));
        }

        let (factor, words) = (core.cascade.factor(), options.dac.words());
        let (clock, pll) = self.clock(core, factor * words).ok_or_else(|| {
            let mut factors = (0..factor.ilog2()).rev().map(|stages| 1 << stages);
            let mode = if words == 1 { "" } else { " with an interleaved DAC" };
            let reason =
                format!("the {title} has no exact clock for more{mode} within {} MHz", millions(self.fastest_clock));
            match factors.find(|factor| self.clock(core, factor * words).is_some()) {
                Some(lower) => Error::new("oversampling", factor, format!("at most {lower}: {reason}")),
                None => {
                    Error::new("sample rate", core.sample_rate, format!("one that the {title}'s PLL makes exactly"))
                }
            }
        })?;
        let sample_rate = core.sample_rate * factor;

        // Half a bit in ten is 5%, of which the other end and the sampling need their share.
        let divisor = (f64::from(clock) / f64::from(options.baud.max(1))).round();
        if divisor < f64::from(SHORTEST_BIT)
            || (divisor * f64::from(options.baud) / f64::from(clock) - 1.0).abs() > 0.03
        {
            let allowed =
                format!("one within 3% of {} MHz over a whole number, {SHORTEST_BIT} or more", millions(clock));
            return Err(Error::new("baud rate", options.baud, allowed));
        }

        let identity = Identity {
            clock,
            sample_rate,
            capacity: core.limits.longest as u32,
            bits: core.width.bits() as u8,
            core: core.design.top.clone(),
            board: self.name.into(),
        };
        let link = LinkConfig {
            divisor: divisor as u32,
            limits: core.limits.clone(),
            identity,
            built_in: core.built_in.clone(),
            built_in_interval: clock / core.built_in_per_second,
        };
        Ok(Plan { mode: options.dac, dac_width, clock, clocks_per_word: clock / (sample_rate * words), pll, link })
    }

    /// The slowest exact clock that serves the core, and the DAC at `words` for each of the core's samples.
    fn clock(&self, core: &Core, words: u32) -> Option<(u32, pll::Settings)> {
        let word_rate = core.sample_rate.checked_mul(words)?;
        let clocks = (1..=self.fastest_clock / word_rate).map(|multiple| multiple * word_rate);
        clocks.filter(|&hz| hz >= core.slowest_clock).find_map(|hz| Some((hz, pll::Settings::find(self, hz)?)))
    }
}

fn millions(hz: u32) -> f64 {
    f64::from(hz) / 1e6
}

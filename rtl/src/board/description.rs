//! What must be said of a board. Everything else is derived from it.

/// The kind of FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Chip {
    /// iCE40UP5K.
    Up5k,
    /// iCE40HX8K.
    Hx8k,
    /// An ECP5 of any size.
    Ecp5,
}

impl Chip {
    /// The octets that its block RAM holds. For an ECP5 it is the smallest size's.
    pub fn ram_octets(self) -> usize {
        match self {
            Self::Up5k => 30 * 512,
            Self::Hx8k => 32 * 512,
            Self::Ecp5 => 32 * 2048,
        }
    }
}

/// What an LED shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shows {
    /// The PLL is locked and reset is over.
    Lock,
    /// It flashes while frames go out.
    Activity,
    /// An underrun, a refused command word or a damaged message.
    Error,
    /// Lit on lock, and flashing dark with activity: for a board that is short of LEDs.
    LockAndActivity,
}

/// One board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    /// Its name on the command line.
    pub name: &'static str,
    /// Its maker's name for it.
    pub title: &'static str,
    /// Its name for `openFPGALoader -b`.
    pub loader: &'static str,
    /// Its FPGA.
    pub chip: Chip,
    /// The FPGA's package, as nextpnr spells it.
    pub package: &'static str,
    /// The default width of a sample.
    pub bits: u8,
    /// The default oversampling.
    pub oversample: u8,
    /// The fastest clock that the design is known to meet on it, in Hz.
    pub fastest_clock: u32,
    /// The oscillator's ball and its frequency in Hz.
    pub oscillator: (&'static str, u32),
    /// Whether that ball is an iCE40 PLL's own pad.
    pub oscillator_on_pll_pad: bool,
    /// The balls of the serial port: into the FPGA, and out of it.
    pub uart: [&'static str; 2],
    /// Each LED's ball, its label on the board, and what it shows.
    pub leds: &'static [(&'static str, &'static str, Shows)],
    /// Whether a low level lights them.
    pub leds_active_low: bool,
    /// Each DAC signal's ball and its place on a connector, in the order of the AN9767's pins: port 1 from its top bit
    /// down, WRT1, CLK1, CLK2, WRT2, and port 2 from its top bit down.
    pub dac: &'static [(&'static str, &'static str)],
}

impl Board {
    /// The bits of each DAC port that have pins.
    pub fn dac_bits(&self) -> usize {
        (self.dac.len() - 4) / 2
    }

    /// The top level's port for each entry of [`dac`](Self::dac).
    pub fn dac_ports(&self) -> impl Iterator<Item = String> + use<> {
        let bits = self.dac_bits();
        let bus = move |port: u8| (0..bits).rev().map(move |bit| format!("dac_port{port}[{bit}]"));
        bus(1).chain(["dac_wrt1", "dac_clk1", "dac_clk2", "dac_wrt2"].map(String::from)).chain(bus(2))
    }
}

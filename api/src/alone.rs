//! One stage of a core behind its own AXI4-Stream ports: its Verilog, and its model on any words.
//!
//! ```
//! use ofdmtx_api::alone::Word;
//! use ofdmtx_api::{Options, Registry};
//!
//! let core = Registry::default().core(&Options::new())?;
//! let encoder = core.stage_alone("encoder")?;
//! let user = encoder.user(&core.mode(&Options::new().with("rate", 12))?)?;
//! let coded = encoder.run(&[Word::new(0x01, user, true)])?;
//! assert_eq!(coded, [Word::new(0xfb, 2, false), Word::new(0x34, 2, true)]);
//! assert!(encoder.verilog().text.contains("module ofdmtx_80211a_stage_encoder ("));
//! # anyhow::Ok(())
//! ```

use std::fmt;

use anyhow::{Result, ensure};
use ofdmtx_model::Width;
use ofdmtx_model::alone::{Chain, Ifft, Kind};
pub use ofdmtx_model::alone::{Data, Ports, Word};
use ofdmtx_rtl::stage::alone::Alone;
pub use ofdmtx_rtl::stage::alone::Timing;
use ofdmtx_rtl::{board::File, hdl::Pins, verilog::Design};

use crate::{Core, Frame, Mode, fusesoc, usage};

/// The name of the stage that every core offers.
pub const IFFT: &str = "ifft";

/// The size of the IFFT of a standard that offers no stages of its own.
const USUAL_SIZE: usize = 64;

/// A frame of this many octets has the longest LDPC code of its rate.
const LONG_FRAME: usize = 512;

impl Core {
    /// The names of the stages that it offers alone, in the pipeline's order.
    pub fn stages_alone(&self) -> Vec<&'static str> {
        let kinds = self.0.inner.chain().map_or(Vec::new(), |chain| chain.kinds);
        kinds.into_iter().map(Kind::name).chain([IFFT]).collect()
    }

    /// The stage of this name, alone. The IFFT has the core's size and width; [`StageAlone::ifft`] makes any other.
    pub fn stage_alone(&self, name: &str) -> Result<StageAlone> {
        let (chain, wanted) = (self.0.inner.chain(), name.to_ascii_lowercase().replace('-', "_"));
        if wanted == IFFT {
            return StageAlone::ifft(chain.map_or(USUAL_SIZE, |chain| chain.ifft_size), self.width());
        }
        let find = |chain: Chain| {
            let kind = *chain.kinds.iter().find(|kind| kind.name() == wanted)?;
            let (hardware, ports) = (self.0.inner.alone(kind)?, chain.ports(kind));
            Some(StageAlone { model: Model::Link { core: self.clone(), chain, kind }, hardware, ports })
        };
        chain.and_then(find).ok_or_else(|| {
            let (name, names) = (name.escape_debug(), self.stages_alone().join(", "));
            usage(format!("--stage '{name}' is not allowed for {}: use one of {names}", self.name()))
        })
    }

    /// The same, where the IFFT may have another `size` than the core's.
    pub fn stage_of_size(&self, name: &str, size: Option<usize>) -> Result<StageAlone> {
        let stage = self.stage_alone(name)?;
        let Some(size) = size else { return Ok(stage) };
        ensure!(stage.name() == IFFT, usage(format!("--size is only for --stage {IFFT}")));
        StageAlone::ifft(size, self.width())
    }
}

#[derive(Clone)]
enum Model {
    /// One link of a standard's chain.
    Link {
        core: Core,
        chain: Chain,
        kind: Kind,
    },
    Ifft(Ifft),
}

/// A stage alone. Its ports are `clk`, `rst`, and the streams `s_axis` and `m_axis`.
#[derive(Clone)]
pub struct StageAlone {
    model: Model,
    hardware: Alone,
    ports: [Ports; 2],
}

impl StageAlone {
    /// The IFFT of 16 to 1024 points, between rails of `width`.
    pub fn ifft(size: usize, width: Width) -> Result<Self> {
        let ifft = Ifft::new(size, width).map_err(usage)?;
        Ok(Self { hardware: Alone::ifft(&ifft), ports: ifft.ports(), model: Model::Ifft(ifft) })
    }

    /// Its name, as `--stage` takes it.
    pub fn name(&self) -> &'static str {
        match &self.model {
            Model::Link { kind, .. } => kind.name(),
            Model::Ifft(_) => IFFT,
        }
    }

    /// The name of its top module.
    pub fn top(&self) -> &str {
        self.hardware.top()
    }

    /// The ports of `s_axis`.
    pub fn input(&self) -> &Ports {
        &self.ports[0]
    }

    /// The ports of `m_axis`.
    pub fn output(&self) -> &Ports {
        &self.ports[1]
    }

    /// The words in a block, if the input has no `tlast` to end one. That is the IFFT's size.
    pub fn size(&self) -> Option<usize> {
        match &self.model {
            Model::Link { .. } => None,
            Model::Ifft(ifft) => Some(ifft.plan().size()),
        }
    }

    /// The bits of one carrier in the mode `user`, if the stage takes or gives carriers.
    pub fn carrier_bits(&self, user: u32) -> Option<usize> {
        Some(self.carrier_mode(user)?.modulation.bits())
    }

    /// The data carriers in one block of that mode's interleaver.
    pub(crate) fn carriers(&self, user: u32) -> Option<usize> {
        Some(self.carrier_mode(user)?.interleaver?.block() / self.carrier_bits(user)?)
    }

    fn carrier_mode(&self, user: u32) -> Option<&ofdmtx_model::alone::Mode> {
        let Model::Link { chain, kind: Kind::Interleaver | Kind::Mapper, .. } = &self.model else { return None };
        chain.modes.get(user as usize)
    }

    /// Its latency and throughput, as its header states them.
    pub fn timing(&self) -> Timing {
        self.hardware.timing()
    }

    /// Its Verilog.
    pub fn verilog(&self) -> Design {
        self.hardware.verilog()
    }

    /// The stage, for rust-hdl's simulator.
    pub fn block(&self) -> Box<dyn Pins> {
        self.hardware.block()
    }

    /// Its Verilog file, and a FuseSoC core file.
    pub fn files(&self) -> Vec<File> {
        let description = format!("The {} stage of an OFDM transmitter, with AXI4-Stream ports", self.name());
        fusesoc::files(self.top(), &description, vec![self.verilog()])
    }

    /// The `s_axis_tuser` that sends whole octets of data in `mode`, with every bit scrambled. For LDPC it chooses the
    /// longest code of the mode's rate.
    pub fn user(&self, mode: &Mode) -> Result<u32> {
        let Model::Link { core, chain, kind } = &self.model else { return Ok(0) };
        ensure!(mode.core() == core, usage(format!("the mode is not one of the core of {}", self.top())));
        let frame = mode.frame(vec![0; mode.max_length().min(LONG_FRAME)])?;
        let data = frame.fields().pop().and_then(|field| chain.stimulus(*kind, &field).first().copied());
        let word =
            data.ok_or_else(|| usage(format!("the data of this mode does not pass the {} stage", self.name())))?;
        let of_the_mode = self.input().user.iter().filter(|(name, _)| ["seed", "mode"].contains(name));
        Ok(of_the_mode.map(|(_, bits)| word.user & ((1 << bits.end) - (1 << bits.start))).sum())
    }

    /// The words that reach the stage when `frame` is sent: a packet for each header and for the data, if they pass it.
    pub fn stimulus(&self, frame: &Frame) -> Result<Vec<Word>> {
        let Model::Link { core, chain, kind } = &self.model else {
            return Err(usage("the IFFT alone takes bins, and not frames"));
        };
        ensure!(frame.core() == core, usage(format!("the frame is not one of the core of {}", self.top())));
        Ok(frame.fields().iter().flat_map(|field| chain.stimulus(*kind, field)).collect())
    }

    /// The words on which such a stage goes wrong: those of the core's [suite](Core::suite), in every mode, or the IFFT's
    /// own blocks.
    pub fn suite(&self) -> Result<Vec<Word>> {
        match &self.model {
            Model::Link { core, chain, kind } => {
                let frames = core.suite()?.into_iter().map(|case| self.stimulus(&case.frame));
                let words: Vec<Vec<Word>> = frames.chain([Ok(chain.further_stimulus(*kind))]).collect::<Result<_>>()?;
                Ok(words.concat())
            }
            Model::Ifft(ifft) => Ok(ifft.stimulus()),
        }
    }

    /// The words that the hardware gives for `input`, bit for bit. That must be whole packets or blocks, of words that
    /// fit the ports. The mapper takes any number of words, and the IFFT ignores `last`.
    pub fn run(&self, input: &[Word]) -> Result<Vec<Word>> {
        for (number, word) in input.iter().enumerate() {
            let ports =
                [("tdata", word.data, self.input().data.bits()), ("tuser", word.user, self.input().user_bits())];
            if let Some((port, value, bits)) = ports.into_iter().find(|&(_, value, bits)| u64::from(value) >> bits != 0)
            {
                return Err(usage(format!("word {number} has the {port} {value:#x}, but that port has {bits} bits")));
            }
        }
        match &self.model {
            Model::Link { chain, kind, .. } => {
                let is_whole = *kind == Kind::Mapper || input.last().is_none_or(|word| word.last);
                ensure!(is_whole, usage("the last word has no tlast, so its packet is not whole"));
                Ok(chain.run(*kind, input))
            }
            Model::Ifft(ifft) => {
                let (count, size) = (input.len(), ifft.plan().size());
                ensure!(count % size == 0, usage(format!("{count} bins are not whole blocks of {size}")));
                Ok(ifft.run(input))
            }
        }
    }
}

impl fmt::Debug for StageAlone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "StageAlone({})", self.top())
    }
}

//! What each standard adds: a receiver and a set of limits.

mod dot11a;
mod dot11ac;
mod dot11ax;
mod dot11n;
mod dot11p;
mod dot16;
mod search;
mod sun;
mod wifi;

/// All that the analyser takes from the transmitter's model: tables that no printed example confirms. A second copy
/// would come from the same source and add no evidence. Nothing that the model computes from them is used.
mod shared {
    pub use ofdmtx_model::phy::dot16::Link;
    pub use ofdmtx_model::phy::dot16::preamble::P_ALL;
    pub use ofdmtx_model::phy::dot16::subchannel::{PAIR_PILOTS, ROWS};
    pub use ofdmtx_model::phy::dot16::symbol::{PILOT_CARRIERS, pilot_signs};
    pub use ofdmtx_model::phy::sun::tables::{OPTIONS as SUN_OPTIONS, SEEDS, SPREAD_1, SPREAD_2, SPREAD_4};
    pub use ofdmtx_model::stage::ldpc::Code as LdpcMatrix;
}

use std::fmt;
use std::ops::{Range, RangeInclusive};

#[doc(hidden)]
pub use self::dot11a::told::decode_told;
pub use self::dot11ac::Dot11acWidth;
pub use self::dot11n::Bandwidth;
pub use self::dot11p::Dot11pWidth;
pub use self::dot16::{Dot16, Seeding};
use self::search::Search;
pub use self::sun::{Sun, SunOption};
use self::wifi::{Amendment, Mixed};
use crate::Error;
use crate::dsp::demodulate::{Demodulator, Received};
use crate::dsp::{
    accuracy::Accuracy, power, response::fine_delay, single::widened, slot::Slot, spectrum::Mask, tape::Tape,
};
use crate::frame::{Header, Payload, Status};

/// A standard that can be measured, with whatever its frames do not say of themselves.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Phy {
    /// IEEE 802.11a-1999, which is also the non-HT OFDM of 802.11g and later.
    Dot11a,
    /// The early draft of 802.11a, with another SIGNAL layout and bit order. It is held to the standard's limits.
    Dot11aDraft,
    /// IEEE 802.11n: HT-mixed frames of one or two streams, and legacy frames, which fill both halves of 40 MHz.
    Dot11n(Bandwidth),
    /// The SUN OFDM of IEEE 802.15.4g-2012.
    Sun(Sun),
    /// The dialect of its draft Annex K, with another bit order and interleaver.
    SunDraft(Sun),
    /// The 256-point OFDM of IEEE 802.16, with its Reed-Solomon and convolutional codes.
    Dot16(Dot16),
    /// IEEE 802.11p, which is 802.11a at a half or a quarter of its clock.
    Dot11p(Dot11pWidth),
    /// IEEE 802.11ac: VHT frames for one user with one or two streams, and the frames of [`Dot11n`](Self::Dot11n).
    Dot11ac(Dot11acWidth),
    /// IEEE 802.11ax at 20 MHz: HE SU and HE ER SU frames, and those of [`Dot11ac`](Self::Dot11ac).
    Dot11ax,
}

impl Phy {
    /// Its name, such as `802.11a`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Dot11a => "802.11a",
            Self::Dot11aDraft => "802.11a-draft",
            Self::Dot11n(_) => "802.11n",
            Self::Sun(_) => "802.15.4g",
            Self::SunDraft(_) => "802.15.4g-draft",
            Self::Dot16(_) => "802.16",
            Self::Dot11p(_) => "802.11p",
            Self::Dot11ac(_) => "802.11ac",
            Self::Dot11ax => "802.11ax",
        }
    }

    /// The standard's own sample rate in hertz, which is the lowest that can be measured.
    pub fn sample_rate(&self) -> f64 {
        self.standard().sample_rate
    }

    /// Refuses parameters that no frame can have, as [`Analyser::new`](crate::Analyser::new) does.
    pub fn validate(&self) -> Result<(), Error> {
        if let Self::Dot16(setup) = self { setup.validate() } else { Ok(()) }
    }

    pub(crate) fn standard(&self) -> Standard {
        match self {
            Self::Dot11a | Self::Dot11aDraft => dot11a::standard(),
            Self::Dot11n(bandwidth) => bandwidth.standard(),
            Self::Sun(setup) | Self::SunDraft(setup) => setup.standard(),
            Self::Dot16(setup) => setup.standard(),
            Self::Dot11p(width) => width.standard(),
            Self::Dot11ac(width) => width.standard(),
            Self::Dot11ax => dot11ax::standard(),
        }
    }

    /// `factor` is the rate of [`Recording::fine`] over the standard's.
    pub(crate) fn receiver(&self, factor: usize) -> Box<dyn Receiver> {
        match self {
            Self::Dot11a => Box::new(Search::new(dot11a::Legacy::shared(&dot11a::PUBLISHED, 1, factor))),
            Self::Dot11aDraft => Box::new(Search::new(dot11a::Legacy::shared(&dot11a::DRAFT, 1, factor))),
            Self::Dot11n(bandwidth) => Box::new(Search::new(Mixed::shared(Amendment::N, bandwidth.scale(), factor))),
            Self::Sun(setup) => Box::new(Search::new(sun::SunFormat::shared(*setup, false, factor))),
            Self::SunDraft(setup) => Box::new(Search::new(sun::SunFormat::shared(*setup, true, factor))),
            Self::Dot16(setup) => Box::new(dot16::Dot16Receiver::new(setup.clone(), factor)),
            Self::Dot11p(width) => Box::new(Search::new(dot11a::Legacy::shared(width.dialect(), 1, factor))),
            Self::Dot11ac(width) => Box::new(Search::new(Mixed::shared(Amendment::Ac, width.scale(), factor))),
            Self::Dot11ax => Box::new(Search::new(Mixed::shared(Amendment::Ax, 1, factor))),
        }
    }
}

impl fmt::Display for Phy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The layout and the transmit limits of a standard. A limit that is `None` is not set, or not known.
pub(crate) struct Standard {
    pub sample_rate: f64,
    /// Samples in a symbol, without its prefix.
    pub fft_size: usize,
    /// The carriers that any frame may use, pilots included, in rising order.
    pub carriers: Vec<i32>,
    /// Whether symbols are transformed above the standard's rate when they can be. That is needed where carriers come
    /// so near the band's edge, or a prefix is so short, that the filter down to the standard's rate would add error.
    pub wideband: bool,
    /// The mask, and how many hertz from the centre a recording must reach to pass it.
    pub mask: Option<(Mask, f64)>,
    /// Stricter masks that only some transmitters must meet: the id and the name of each one's check, and the mask.
    pub optional_masks: Vec<(&'static str, &'static str, Mask)>,
    /// The spectrum's resolution bandwidth, in hertz.
    pub resolution: f64,
    /// Flatness is relative to the mean of the carriers up to this far from the centre.
    pub reference_carriers: i32,
    /// The last inner carrier, and the deviations in dB allowed to the inner carriers and to the others.
    pub flatness: Option<(i32, [RangeInclusive<f64>; 2])>,
    /// The most that may leak at the centre frequency, in dB relative to the whole.
    pub leakage_db: Option<f64>,
    /// The EVM test asks for this many frames, of at least this many symbols.
    pub test_size: Option<(u64, usize)>,
    /// What the results rest on that no good source confirms.
    pub warnings: Vec<&'static str>,
}

/// The recording as a receiver sees it: a tape for each channel, all of one length.
#[derive(Clone, Copy)]
pub(crate) struct Recording<'a> {
    /// At the standard's own rate, for finding frames.
    pub base: &'a [Tape],
    /// At a whole multiple of that, for transforming their symbols. It reaches at least as far as `base`.
    pub fine: &'a [Tape],
}

impl Recording<'_> {
    /// The samples so far, at the standard's rate.
    fn end(self) -> i64 {
        self.base[0].end()
    }

    /// Tracks a frame's `slots` and demodulates those after its `header` symbols, unless the last was not recorded or not
    /// sent.
    fn demodulate<'s>(
        self,
        frame: &mut Demodulator<'_>,
        slots: &'s [Slot],
        header: usize,
        noise: f64,
    ) -> Result<Received<'s>, Status> {
        /// A last symbol with less than this share of the training's power was not sent. The weakest real one has 0.12.
        const SILENT: f64 = 0.04;
        frame.track(slots, noise);
        if slots.last().is_some_and(|last| frame.reach(last.time) > self.end()) {
            return Err(Status::Cut);
        }
        let symbols = frame.demodulate(&slots[header..]);
        let expected = power(&frame.channel.gains) * frame.channel.streams.space_time() as f64;
        if symbols.values.iter().next_back().is_some_and(|last| power(&widened(last)) < SILENT * expected) {
            return Err(Status::Malformed("it falls silent before its end"));
        }
        Ok(symbols)
    }
}

/// The option that decodes frames of the kind that [`Status::OtherPhy`] calls `name`, if there is one.
pub(crate) fn option_for(name: &str) -> Option<&'static str> {
    let [narrow, wide, widest, _] = dot11ac::OTHER_WIDTHS;
    match name {
        dot11a::HT_MIXED => Some("--phy 802.11n decodes them"),
        dot11a::VHT => Some("--phy 802.11ac decodes them"),
        dot11a::HE => Some("--phy 802.11ax decodes those of 20 MHz for one user"),
        dot11n::TWO_STREAMS | dot11ac::TWO_STREAMS | dot11ax::TWO_STREAMS => Some(
            "it takes two channels that differ to part the streams; give --channels 2 for a raw file that has both, or \
                  name two files with {chain}",
        ),
        _ if name == dot11n::NARROW || name == narrow => {
            Some("--bandwidth 20 decodes them, with --tune at their centre")
        }
        _ if name == wide => Some("--bandwidth 40 decodes them, if the recording holds all of their channel"),
        _ if name == widest => Some("--bandwidth 80 decodes them, if the recording holds all of their channel"),
        dot11n::WIDE => Some("--bandwidth 40 decodes them, if the recording holds both halves of the channel"),
        _ => None,
    }
}

/// What is left to do for a frame that has been found. It may be done on any thread, while the recording is unchanged.
pub(crate) type Job = Box<dyn FnOnce(Recording<'_>) -> Burst + Send>;

/// Finds frames.
pub(crate) trait Receiver: Send {
    /// The next frame, or `None` until `recording` has more. It reaches at least half a segment of the spectrum beyond
    /// a frame that is returned, unless it is closed.
    fn next(&mut self, recording: Recording<'_>) -> Option<Job>;

    /// The first sample that this receiver, or a frame that it has yet to return, may need.
    fn oldest(&self) -> i64;
}

/// A frame as a receiver found it.
pub(crate) struct Burst {
    /// Its samples, at the standard's rate.
    pub span: Range<i64>,
    pub header: Option<Header>,
    /// What it holds, or why that is unknown.
    pub outcome: Result<Reception, Status>,
}

/// A decoded frame, not yet averaged or judged.
pub(crate) struct Reception {
    pub payload: Payload,
    /// Samples in one of its data symbols, without the prefix. That is the standard's, or a quarter of it.
    pub fft_size: usize,
    /// The carriers that it uses, in the order of `accuracy`.
    pub carriers: Vec<i32>,
    pub accuracy: Accuracy,
    /// The mean squared error with the channel from the preamble alone, and phases from the pilots alone.
    pub preamble_error: f64,
    /// Its first sample, and how many samples after that it really begins, which is between -1 and 1.
    pub start: i64,
    pub delay: f64,
    /// The carrier's offset, in radians a sample.
    pub frequency: f64,
    /// Samples of delay for each sample of time.
    pub drift: f64,
    /// Power at the centre frequency over the whole power.
    pub leakage: f64,
    /// What is doubtful in this frame, or in how it was read.
    pub warnings: Vec<&'static str>,
}

impl Reception {
    fn new(frame: &Demodulator<'_>, payload: Payload, accuracy: Accuracy, preamble_error: f64, leakage: f64) -> Self {
        Self {
            payload,
            carriers: frame.grid.carriers.clone(),
            fft_size: frame.grid.size,
            start: frame.lock.start,
            delay: fine_delay(frame.grid, accuracy.main_link()),
            frequency: frame.lock.frequency,
            drift: frame.drift + accuracy.drift,
            accuracy,
            preamble_error,
            leakage,
            warnings: Vec::new(),
        }
    }

    /// Keeps the EVM right in a frame that is so noisy that the decoder may have failed.
    pub fn allow_for_wrong_decisions(&mut self, header: &Header) {
        // Every code holds out to well beyond twice its mode's limit.
        if !self.payload.fcs_valid && self.accuracy.noise() > 2.0 * header.evm_limit() {
            self.accuracy.trust_known_points();
        }
    }

    /// Whether its `last` symbols are the frame's own: within its mode's limit, or no worse than those before them.
    fn ends_whole(&self, header: &Header, last: usize) -> bool {
        let noise = &self.accuracy.noise_by_symbol;
        let (before, last) = noise.split_at(noise.len().saturating_sub(last));
        let usual = before.iter().sum::<f64>() / before.len().max(1) as f64;
        last.iter().all(|&noise| noise < 2.0 * usual.max(header.evm_limit()))
    }
}

//! What is swept: each core, its modes, and the lengths of each.

use crate::rig::{payload, random, with_p_sub};
use ofdmtx::model::phy::{dot11a, dot11n, dot16, sun};
use ofdmtx::phy::{Config, Frame};
use rand::{Rng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use std::collections::BTreeSet;

/// Every length up to this is sent in every mode.
const SHORT: usize = 300;
/// Every step in the number of symbols is met up to this number.
const SYMBOLS: usize = 64;

/// One Verilog file.
#[derive(Clone, Copy)]
pub struct Core {
    pub name: &'static str,
    pub config: Config,
    /// The tests into which its lengths are cut, so that each takes half a minute or so.
    pub length_parts: usize,
    /// The same for each stream's stalls, and for resets. One core of each standard has them.
    pub cycle_parts: Option<usize>,
}

pub fn all() -> [Core; 9] {
    let core = |name, config, length_parts, cycle_parts| Core { name, config, length_parts, cycle_parts };
    let dot11n = |bandwidth| Config::Dot11n(dot11n::Config { bandwidth, ..Default::default() });
    let sun = |option| Config::Sun(sun::Config { option, ..Default::default() });
    [
        core("dot11a", Config::default(), 8, Some(1)),
        core("dot11n_20", dot11n(dot11n::Bandwidth::Mhz20), 8, Some(1)),
        core("dot11n_40", dot11n(dot11n::Bandwidth::Mhz40), 28, None),
        core("sun_1", sun(sun::PhyOption::One), 4, None),
        core("sun_2", sun(sun::PhyOption::Two), 4, None),
        core("sun_3", sun(sun::PhyOption::Three), 2, None),
        core("sun_4", sun(sun::PhyOption::Four), 1, Some(1)),
        core("dot16_p_sub", Config::Dot16(with_p_sub()), 16, Some(1)),
        core("dot16_plain", Config::Dot16(dot16::Config::default()), 4, None),
    ]
}

type Maker = dyn Fn(Vec<u8>, &mut Random) -> Frame;

/// The parameters that stay fixed while the length is swept. The others are drawn for each frame.
pub struct Mode {
    pub lengths: Vec<usize>,
    make: Box<Maker>,
}

impl Mode {
    fn new(lengths: impl IntoIterator<Item = usize>, make: impl Fn(Vec<u8>, &mut Random) -> Frame + 'static) -> Self {
        Self { lengths: lengths.into_iter().collect(), make: Box::new(make) }
    }

    pub fn frame(&self, length: usize, seed: u64) -> Frame {
        (self.make)(payload(seed, length), &mut random(seed))
    }
}

/// The lengths up to `longest` at which something changes, given each one's number of symbols and its blocks: all that
/// are short, the longest, and those on both sides of
///
/// - every change in the blocks;
/// - every step in the symbols up to [`SYMBOLS`], every step onto, off or over a power of two, and the last step.
fn boundaries<B: PartialEq>(longest: usize, sizes: impl Fn(usize) -> (usize, B)) -> BTreeSet<usize> {
    let mut lengths: BTreeSet<usize> = (1..=SHORT).chain([longest]).collect();
    let (mut before, most) = (sizes(1), sizes(longest).0);
    for length in 2..=longest {
        let now = sizes(length);
        let (from, to) = (before.0, now.0);
        if before.1 != now.1 || from != to && (from <= SYMBOLS || from.next_power_of_two() <= to || to == most) {
            lengths.extend([length - 1, length]);
        }
        before = now;
    }
    lengths
}

fn wifi_seed(random: &mut Random) -> dot11a::Seed {
    dot11a::Seed::new(random.random_range(1..=127)).unwrap()
}

/// A mode is a rate, and has every length.
fn dot11a_mode(rate: dot11a::Rate) -> Mode {
    Mode::new(1..=dot11a::MAX_LENGTH, move |psdu, random| {
        Frame::Dot11a(dot11a::Frame::new(rate, wifi_seed(random), psdu).unwrap())
    })
}

fn dot11n_frame(bandwidth: dot11n::Bandwidth, format: dot11n::Format, psdu: Vec<u8>, random: &mut Random) -> Frame {
    let format = format.ht().map_or(format, |ht| dot11n::Ht { aggregate: random.random(), ..ht }.into());
    Frame::Dot11n(dot11n::Frame::new(bandwidth, format, wifi_seed(random), psdu).unwrap())
}

/// A mode is a legacy rate, or an MCS with a code and a guard interval. Its blocks are LDPC's codewords: their size,
/// their number, and whether they get an extra symbol.
fn dot11n_mode(bandwidth: dot11n::Bandwidth, format: dot11n::Format) -> Mode {
    use dot11a::fields::{SERVICE_BITS, TAIL_BITS};
    let (ldpc, data_bits) = (format.ht().filter(|ht| ht.ldpc), format.data_bits(bandwidth));
    let sizes = |length: usize| match ldpc.map(|ht| dot11n::LdpcSizes::new(bandwidth, ht.mcs, length, false)) {
        Some(sizes) => (sizes.symbols, Some((sizes.code, sizes.codewords, sizes.extra_symbol))),
        None => ((SERVICE_BITS + 8 * length + TAIL_BITS).div_ceil(data_bits), None),
    };
    let lengths = boundaries(format.max_length(bandwidth), sizes);
    Mode::new(lengths, move |psdu, random| dot11n_frame(bandwidth, format, psdu, random))
}

fn sun_frame(mode: sun::Mode, psdu: Vec<u8>, random: &mut Random) -> Frame {
    Frame::Sun(sun::Frame::new(mode, *sun::Scrambler::ALL.choose(random).unwrap(), psdu).unwrap())
}

/// A mode is an MCS, with or without interleaving. The symbols step by whole interleaver blocks.
fn sun_mode(mode: sun::Mode) -> Mode {
    let lengths = boundaries(sun::MAX_LENGTH, |length| (mode.symbols(8 * length + sun::fields::TAIL_BITS), ()));
    Mode::new(lengths, move |psdu, random| sun_frame(mode, psdu, random))
}

fn dot16_frame(burst: dot16::Burst, fill: usize, psdu: Vec<u8>, random: &mut Random) -> Frame {
    let burst = dot16::Burst { seed: dot16::Seed::new(random.random_range(1..0x8000)).unwrap(), ..burst };
    Frame::Dot16(dot16::Frame::with_symbols(burst, Some(burst.fewest_symbols(psdu.len()) + fill), psdu).unwrap())
}

/// A mode is a rate on the downlink, or on 1, 2, 4, 8 or 16 subchannels of the uplink. The index, the prefix and the
/// midambles are drawn. A Reed-Solomon block is a symbol.
///
/// With `thorough`, each mode has all its boundaries, and every number of symbols up to [`SYMBOLS`] with each interval of
/// midambles. Without, it has its short lengths. Last, every burst that a command can name is sent once, with fill.
fn dot16_modes(thorough: bool) -> Vec<Mode> {
    use dot16::{Burst, Link, Midamble, Prefix, Rate, Subchannel};
    let mut modes = Vec::new();
    let allocations = [1, 2, 4, 8, 16].map(|count| (Link::Uplink, count)).into_iter().chain([(Link::Downlink, 16)]);
    for (rate, (link, count)) in allocations.flat_map(|allocation| Rate::ALL.map(|rate| (rate, allocation))) {
        let indices: Vec<_> = Subchannel::all().filter(|index| index.count() == count).collect();
        let burst = Burst { rate, link, subchannel: indices[0], ..Burst::default() };
        let midambles: &[Midamble] = if link == Link::Uplink { &Midamble::ALL } else { &[Midamble::NONE] };
        let mut add = |lengths: BTreeSet<usize>, midambles: &'static [Midamble]| {
            let indices = indices.clone();
            modes.push(Mode::new(lengths, move |psdu, random| {
                let (subchannel, prefix) = (*indices.choose(random).unwrap(), *Prefix::ALL.choose(random).unwrap());
                let midamble = *midambles.choose(random).unwrap();
                dot16_frame(Burst { subchannel, prefix, midamble, ..burst }, 0, psdu, random)
            }));
        };
        if thorough {
            add(boundaries(burst.capacity(dot16::MAX_SYMBOLS), |n| (burst.fewest_symbols(n), ())), midambles);
            for interval in midambles[1..].chunks(1) {
                add((1..=SYMBOLS).map(|symbols| burst.capacity(symbols).max(1)).collect(), interval);
            }
        } else {
            add((1..=SHORT).collect(), midambles);
        }
        for (&subchannel, prefix) in indices.iter().flat_map(|index| Prefix::ALL.map(|prefix| (index, prefix))) {
            for &midamble in midambles {
                let burst = Burst { subchannel, prefix, midamble, ..burst };
                let length = 1 + modes.len() % burst.capacity(8);
                modes.push(Mode::new([length], move |psdu, random| {
                    dot16_frame(burst, random.random_range(1..=3), psdu, random)
                }));
            }
        }
    }
    modes
}

impl Core {
    pub fn modes(&self) -> Vec<Mode> {
        match self.config {
            Config::Dot11a(_) => dot11a::Rate::ALL.map(dot11a_mode).into(),
            Config::Dot11n(config) => dot11n::Format::all().map(|f| dot11n_mode(config.bandwidth, f)).collect(),
            Config::Sun(config) => sun::Mode::all(config.option).map(sun_mode).collect(),
            Config::Dot16(config) => dot16_modes(config.subchannel_preamble.is_some()),
        }
    }

    /// Two short frames that between them use every block of the core. The
    /// seed changes their bits and not their timing.
    pub fn short_frames(&self, seed: u64) -> [Frame; 2] {
        let (psdu, random) = (|length| payload(seed, length), &mut random(seed));
        match self.config {
            Config::Dot11a(_) => [(7, 250), (1, 5)].map(|(rate, n)| {
                Frame::Dot11a(dot11a::Frame::new(dot11a::Rate::ALL[rate], wifi_seed(random), psdu(n)).unwrap())
            }),
            // Two codewords.
            Config::Dot11n(config) => [(7, true, 210), (2, false, 10)].map(|(mcs, ldpc, n)| {
                let ht = dot11n::Ht { ldpc, short_gi: ldpc, ..dot11n::Ht::new(dot11n::Mcs::ALL[mcs]) };
                dot11n_frame(config.bandwidth, ht.into(), psdu(n), random)
            }),
            Config::Sun(config) => [(6, false, 9), (2, true, 1)].map(|(mcs, interleaving, n)| {
                sun_frame(sun::Mode::new(config.option, mcs, interleaving).unwrap(), psdu(n), random)
            }),
            Config::Dot16(_) => {
                use dot16::{Burst, Link, Midamble, Prefix, Rate, Subchannel};
                let whole = Burst { rate: Rate::ALL[5], link: Link::Downlink, ..Burst::default() };
                let (subchannel, midamble) = (Subchannel::new(6).unwrap(), Midamble::ALL[1]);
                let part =
                    Burst { rate: Rate::ALL[2], subchannel, midamble, prefix: Prefix::ALL[3], ..Burst::default() };
                [(whole, 200), (part, 11)].map(|(burst, n)| dot16_frame(burst, 0, psdu(n), random))
            }
        }
    }
}

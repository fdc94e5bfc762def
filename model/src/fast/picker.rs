//! From the encoder's input to subcarriers' values, for the puncturings, interleavers and spreadings of 802.15.4g and 802.16.
//!
//! The encoder's outputs are spread out to a byte each. An interleaver takes a point's bits from one column, so they
//! lie at the same few distances from the earliest of them, whichever the point. One pass of vectors therefore gathers
//! into each byte the outputs at those distances, and a tone is then one byte and one look-up in a table.

use super::abreast::{Bins, Packed, pack};
use super::level::Loops;
use super::{ENCODER_STEP, Level, encode};
use crate::stage::carriers::{Carrier, Layout};
use crate::stage::mapper::{Modulation, Point};
use crate::stage::{encoder::Puncturing, interleaver::Interleaver};
use fearless_simd::{prelude::*, u8x16, u16x8};
use std::collections::{BTreeSet, HashMap};

/// More outputs of the encoder than an interleaver block has. It is so large that no origin can point outside it.
const WINDOW: usize = 1 << u16::BITS;

/// The encoder's outputs for one octet.
const OUTPUTS: usize = 16;

/// The vectors that share each pass over the distances.
const RUN: usize = 4;

/// A field's bits, before and after the convolutional encoder.
#[derive(Clone, Debug, Default)]
pub struct Encoded {
    octets: Vec<u8>,
    words: Vec<u16>,
    /// For each of the outputs A0 B0 A1 B1 ..., those at a picker's distances from it, with the nearest as the highest
    /// bit. A window's worth of anything follows.
    patterns: Vec<u8>,
}

impl Encoded {
    /// Encodes the octets that `fill` appends to its argument, from the zero state, for this `picker`. Bit 0 of each
    /// is the first.
    pub fn encode<const A: u8, const B: u8>(&mut self, level: Level, picker: &Picker, fill: impl FnOnce(&mut Vec<u8>)) {
        self.octets.clear();
        self.octets.push(0);
        fill(&mut self.octets);
        let count = (self.octets.len() - 1).next_multiple_of(ENCODER_STEP);
        self.octets.resize(1 + count, 0);
        self.words.resize(count, 0);
        encode::<A, B>(level, &self.octets, &mut self.words);
        self.patterns.resize(self.patterns.len().max(OUTPUTS * count + WINDOW), 0);
        level.run_loops(Gather { words: &self.words, distances: &picker.distances, patterns: &mut self.patterns });
    }
}

/// From the encoder's words to the patterns.
struct Gather<'a> {
    words: &'a [u16],
    distances: &'a [u16],
    patterns: &'a mut [u8],
}

impl Loops for Gather<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { words, distances, patterns } = self;
        // Lane n keeps bit n of both halves of a word, which are the outputs An and Bn.
        let own_bits = u16x8::from_fn(simd, |n| 0x0101 << n);
        for (outputs, &word) in patterns.chunks_exact_mut(OUTPUTS).zip(words) {
            (own_bits & word).bitcast::<u8x16<S>>().min(1).store_slice(outputs);
        }
        let [_, .., farthest] = *distances else { return };
        let (count, lanes) = (OUTPUTS * words.len(), S::u8s::LEN);
        patterns[count..][..farthest.into()].fill(0);
        // No pattern needs an output before its own, so they can take the outputs' places.
        for start in (0..count).step_by(RUN * lanes) {
            let mut sums = [S::u8s::splat(simd, 0); RUN];
            for &distance in distances {
                let outputs = &patterns[start + usize::from(distance)..][..RUN * lanes];
                for (sum, outputs) in sums.iter_mut().zip(outputs.chunks_exact(lanes)) {
                    *sum = *sum + *sum + S::u8s::from_slice(simd, outputs);
                }
            }
            for (sum, place) in sums.iter().zip(patterns[start..][..RUN * lanes].chunks_exact_mut(lanes)) {
                sum.store_slice(place);
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Tone {
    /// Where the earliest of its bits lies among the outputs for its block.
    origin: u16,
    /// Where its table begins among the values.
    table: u16,
}

/// The plan for the symbols of one mode.
#[derive(Clone, Debug)]
pub struct Picker {
    /// How far any point's bits lie from its origin, in rising order from 0.
    distances: Vec<u16>,
    /// The encoder's outputs for one block.
    block_outputs: usize,
    /// The data tones of each symbol in a block.
    symbols: Vec<Vec<Tone>>,
    /// The value for each pattern, in a table for each order of a point's bits and each number of quarter turns.
    values: Vec<Packed>,
}

impl Picker {
    /// An interleaver block fills `symbols` symbols. `tones` has each data tone's point in its symbol, and its quarter
    /// turns. `value` gives the value for a point's bits after so many turns.
    ///
    /// # Panics
    /// If a block is not a whole number of puncturing periods or has 32,768 data bits or more, or if the points' bits
    /// lie at more than eight distances.
    pub fn new(
        (puncturing, interleaver, modulation): (Puncturing, Interleaver, Modulation),
        symbols: usize,
        tones: &[(usize, usize)],
        value: impl Fn(&[bool], u32) -> Point,
    ) -> Self {
        let (block, (taken, sent)) = (interleaver.block(), puncturing.ratio());
        let block_outputs = 2 * block / sent * taken;
        assert!(block.is_multiple_of(sent) && block_outputs < WINDOW, "unsuitable block");
        let mut places = vec![0; block];
        let outputs = (0..block_outputs as u16).zip(puncturing.pattern().iter().cycle()).filter(|&(_, &sent)| sent);
        for (k, (output, _)) in outputs.enumerate() {
            places[interleaver.destination(k)] = output;
        }
        // Each point's origin, and the distance of each of its bits.
        let point = |places: &[u16]| {
            let origin = places.iter().copied().fold(u16::MAX, u16::min);
            (origin, places.iter().map(|place| place - origin).collect())
        };
        let points: Vec<(u16, Vec<u16>)> = places.chunks(modulation.bits()).map(point).collect();
        let distances = Vec::from_iter(BTreeSet::from_iter(points.iter().flat_map(|(_, own)| own).copied()));
        assert!(distances.len() <= u8::BITS as usize, "unsuitable interleaver");

        let (mut values, mut tables) = (Vec::new(), HashMap::new());
        let mut table = |own: &Vec<u16>, turns: usize| {
            *tables.entry((own.clone(), turns)).or_insert_with(|| {
                let start = u16::try_from(values.len()).expect("a point's bits have few orders");
                let shift = |own: &u16| distances.iter().filter(|&other| other > own).count();
                let bits = |pattern: usize| Vec::from_iter(own.iter().map(|own| pattern >> shift(own) & 1 == 1));
                values.extend((0..1 << distances.len()).map(|pattern| pack(value(&bits(pattern), turns as u32))));
                start
            })
        };
        let symbol = |points: &[(u16, Vec<u16>)]| {
            let tone = |&(point, turns): &(usize, usize)| {
                let (origin, own) = &points[point];
                Tone { origin: *origin, table: table(own, turns) }
            };
            tones.iter().map(tone).collect()
        };
        let symbols = points.chunks(points.len() / symbols).map(symbol).collect();
        Self { distances, block_outputs, symbols, values }
    }

    /// Sets the data tones of the symbol of this `number` in a field that was encoded for it. They lie on the bins
    /// `places`.
    #[inline]
    pub fn pick(&self, field: &Encoded, number: usize, places: &[u8], bins: &mut Bins<'_>) {
        let (block, tones) = (number / self.symbols.len(), &self.symbols[number % self.symbols.len()]);
        let window = field.patterns[block * self.block_outputs..].first_chunk::<WINDOW>();
        let (window, values) = (window.expect("the field has this symbol"), &self.values[..]);
        for (tone, &bin) in tones.iter().zip(places) {
            bins.set(bin, values[usize::from(tone.table) + usize::from(window[usize::from(tone.origin)])]);
        }
    }
}

/// The bins of a [`Layout`].
#[derive(Clone, Debug)]
pub struct Places {
    /// That of each data tone, in order.
    pub data: Vec<u8>,
    /// Each pilot's number and bin.
    pub pilots: Vec<(usize, u8)>,
}

impl Places {
    pub fn new(layout: &Layout) -> Self {
        let (mut data, mut pilots) = (Vec::new(), Vec::new());
        for (carrier, bin) in layout.bins().iter().zip(0..=u8::MAX) {
            match *carrier {
                Carrier::Null => {}
                Carrier::Data(number) => data.push((number, bin)),
                Carrier::Pilot(number) => pilots.push((number, bin)),
            }
        }
        data.sort_unstable();
        Self { data: data.into_iter().map(|(_, bin)| bin).collect(), pilots }
    }
}

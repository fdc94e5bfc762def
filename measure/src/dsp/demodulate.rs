//! From a frame's samples to its carriers' values.

use num_complex::{Complex32, Complex64};

use super::accuracy::{self, Accuracy, Symbols};
use super::channel::{Channel, Equaliser, Streams};
use super::grid::{Grid, Transformer};
use super::qam::{Modulation, Soft};
use super::single::{self, narrow, narrowed, widen, widened};
use super::track::{Course, Drift, Offset, OffsetSums, Phase, smooth_turns};
use super::training::{Known, Training};
use super::{distance, lock::Lock, mapper::Mapper, power, response::Window, rows::Rows, slot::Slot, tape::Tape};

/// Symbols as they came.
pub struct Received<'a> {
    pub slots: &'a [Slot],
    /// Their carriers, with no equalisation.
    pub values: Rows,
    /// What turns each one's phase back.
    turns: Vec<Complex64>,
}

impl Received<'_> {
    /// Turns the points of `symbol` by a quarter, so that those on the Q axis come to the I axis.
    pub fn turn_q_to_i(&mut self, symbol: usize) {
        self.turns[symbol] *= -Complex64::I;
    }
}

/// A view of one frame. Times are samples from its start, at the standard's rate.
pub struct Demodulator<'a> {
    /// One for each antenna.
    tapes: &'a [Tape],
    pub grid: &'a Grid,
    pub lock: Lock,
    /// The [unit](Grid::unit) of the carriers' values, and so of the channel and the noise.
    pub unit: f64,
    training: Training,
    /// The training as it came.
    trained: Rows,
    /// The moment of the channel estimate.
    trained_at: i64,
    /// Samples of delay for each sample of time.
    pub drift: f64,
    /// With as much of the training's noise taken out as can be.
    pub channel: Channel,
    /// The power of the noise on a carrier, or 0 if nothing shows it.
    pub noise: f64,
    /// Where pilots are too few, the constellation whose nearest points stand in for them.
    pub decisions: Option<Modulation>,
}

impl<'a> Demodulator<'a> {
    /// Estimates the noise and the channel from `training`, which is not empty.
    pub fn new(tapes: &'a [Tape], grid: &'a Grid, lock: Lock, training: Training) -> Self {
        let this = Self::rough(tapes, grid, lock, training);
        let noise = this.training_noise();
        this.smoothed(noise)
    }

    /// With the channel just as `training` shows it.
    pub fn rough(tapes: &'a [Tape], grid: &'a Grid, lock: Lock, training: Training) -> Self {
        let untrained = Self::untrained(tapes, grid, lock, training.moment(grid.size));
        let mut this = Self { training, ..untrained };
        this.read_training();
        this
    }

    /// A [`rough`](Self::rough) one with its channel smoothed, for this power of `noise` on a carrier.
    pub fn smoothed(mut self, noise: f64) -> Self {
        self.noise = noise;
        self.training.smooth(&mut self.channel, self.grid, self.lock.window.centre, noise);
        self
    }

    /// For a frame with no training. The caller finds the channel, as it is at `time`.
    pub fn untrained(tapes: &'a [Tape], grid: &'a Grid, lock: Lock, time: i64) -> Self {
        let (carriers, antennas) = (grid.carriers.len(), tapes.len());
        Self {
            tapes,
            grid,
            lock,
            unit: grid.unit(tapes, &lock, time - lock.window.advance),
            training: Training::default(),
            trained: Rows::new(antennas * carriers, 0),
            trained_at: time,
            drift: 0.0,
            channel: Channel { streams: Streams::One, carriers, antennas, gains: Vec::new() },
            noise: 0.0,
            decisions: None,
        }
    }

    /// The gains of each link in a [`rough`](Self::rough) channel, without the transmitter's cyclic shift.
    pub fn links(&self) -> Rows<Complex64> {
        self.training.links(&self.channel, self.grid)
    }

    /// The best window for symbols with this `prefix`, by a [`rough`](Self::rough) channel.
    pub fn best_window(&self, prefix: i64) -> Window {
        self.grid.paths.as_ref().map_or(Window::usual(prefix), |paths| paths.window(&self.links(), prefix))
    }

    fn read_training(&mut self) {
        self.trained =
            self.transform_all(self.training.symbols.iter().map(|symbol| symbol.0), self.training.repeats, 0);
        self.channel = self.training.gains(&self.trained, self.tapes.len());
    }

    /// The noise on a carrier: from the difference between two training symbols that were sent alike, or else from
    /// the carriers that the only one leaves empty.
    fn training_noise(&self) -> f64 {
        if self.trained.len() > 1 {
            return distance(&widened(&self.trained[0]), &widened(&self.trained[1])) / 2.0;
        }
        let carriers = self.trained[0].iter().zip(self.training.symbols[0].1.iter().cycle());
        let empty = carriers.filter(|(_, sent)| **sent == Complex64::ZERO);
        let empty: Vec<Complex64> = empty.map(|(value, _)| widen(*value)).collect();
        if empty.is_empty() { 0.0 } else { power(&empty) }
    }

    /// Where the window for `time` begins, and by how much that is early.
    fn window(&self, time: i64) -> (i64, f64) {
        let delay = self.drift * (time - self.trained_at) as f64;
        let (advance, whole) = (self.lock.window.advance, (delay + 0.5_f64.copysign(delay)) as i64);
        (time - advance + whole, (advance - whole) as f64 + delay)
    }

    /// The sample of the recording after the last that is read of the symbol due at `time`.
    pub fn reach(&self, time: i64) -> i64 {
        self.lock.start + self.window(time).0 + self.grid.size as i64
    }

    /// The carriers of the symbols that are due at `times`, with room for `spare` more.
    fn transform_all(&self, times: impl ExactSizeIterator<Item = i64>, repeats: usize, spare: usize) -> Rows {
        let mut rows = Rows::new(self.tapes.len() * self.grid.carriers.len(), times.len() + spare);
        let mut transformer = Transformer::new(self.grid, &self.lock, self.unit);
        for (offset, early) in times.map(|time| self.window(time)) {
            transformer.run(self.tapes, offset, early, repeats, rows.add());
        }
        rows
    }

    /// The carriers of the symbols in `slots`.
    pub fn transform(&self, slots: &[Slot]) -> Rows {
        self.transform_all(slots.iter().map(|slot| slot.time), 1, accuracy::USUAL_KNOWN)
    }

    /// What a symbol's pilots show of its offset through `channel`. Once inlined, it works out only the sums in use.
    #[inline(always)]
    fn pilot_sums(&self, channel: &Channel, slot: &Slot, values: &[Complex32]) -> OffsetSums {
        let mut sums = OffsetSums::default();
        for antenna in 0..channel.antennas {
            let (values, gains) = (&values[antenna * channel.carriers..], channel.link(0, antenna));
            for (number, at) in slot.pilots.places().enumerate() {
                let mut expected = gains[at] * slot.pilots.value(0, number);
                if channel.streams != Streams::One {
                    expected += channel.link(1, antenna)[at] * slot.pilots.value(1, number);
                }
                sums.add_carrier(self.grid.frequencies[at], widen(values[at]), expected);
            }
        }
        sums
    }

    /// The same from its nearest points in `modulation`, given the `course` of the phase up to the symbol before.
    fn decided_sums(
        &self,
        modulation: Modulation,
        channel: &Channel,
        slot: &Slot,
        values: &[Complex32],
        course: Course,
    ) -> OffsetSums {
        let (equaliser, mut points) = (Equaliser::new(channel, 0.0), vec![Complex32::ZERO; channel.carriers]);
        let mut decide = |turn: Complex64| -> OffsetSums {
            equaliser.separate(values, turn.conj(), &mut points);
            let sent = slot.pilots.nearest(modulation, &points).into_iter().enumerate();
            sent.map(|(at, sent)| (self.grid.frequencies[at], widen(values[at]), channel.gains[at] * widen(sent)))
                .collect()
        };
        // The two symbols' time that is added keeps the first phases, which are mostly noise, from counting.
        let rate = course.phase / (course.time - self.trained_at + 2 * self.grid.size as i64) as f64;
        let first = decide(Complex64::cis(course.phase + rate * (slot.time - course.time) as f64));
        decide(Phase::from(first).turn)
    }

    /// Follows `slots`, and corrects the frequency and the clock by what they show. `noise` is the power on a carrier.
    pub fn track(&mut self, slots: &[Slot], noise: f64) {
        /// The windows follow a new estimate of the clock once it would move them by this many samples.
        const WORTH_MOVING: f64 = 0.01;
        let (mut line, mut course) = (Drift::default(), Course::new(self.trained_at));
        let mut transformer = Transformer::new(self.grid, &self.lock, self.unit);
        let mut values = vec![Complex32::ZERO; self.tapes.len() * self.grid.carriers.len()];
        for (symbol, slot) in slots.iter().enumerate() {
            let (first, early) = self.window(slot.time);
            transformer.run(self.tapes, first, early, 1, &mut values);
            let offset = Offset::from(match self.decisions {
                Some(modulation) => self.decided_sums(modulation, &self.channel, slot, &values, course),
                None => self.pilot_sums(&self.channel, slot, &values),
            });
            if symbol == 0 {
                line.add(0.0, 0.0, self.training.symbols.len() as f64 * offset.weight);
            }
            let time = (slot.time - self.trained_at) as f64;
            line.add(time, self.drift * time + offset.delay, offset.weight);
            let slope = line.slope(noise);
            if (slope - self.drift).abs() * time > WORTH_MOVING {
                self.drift = slope;
            }
            course = course.then(slot.time, offset.turn);
        }
        self.drift = line.slope(noise);
        // Over less than two symbols, the preamble's estimate is the better one.
        let (elapsed, size) = (course.time - self.trained_at, self.grid.size as i64);
        let correction = if elapsed >= 2 * size { course.phase / elapsed as f64 } else { 0.0 };
        self.lock.frequency += correction;
        if self.training.symbols.is_empty() {
            let turn = Complex64::cis(-correction * (self.trained_at - self.lock.window.advance + size / 2) as f64);
            self.channel.gains.iter_mut().for_each(|gain| *gain *= turn);
        } else {
            self.read_training();
            self.training.smooth(&mut self.channel, self.grid, self.lock.window.centre, self.noise);
        }
    }

    /// The symbols in `slots`.
    pub fn demodulate<'s>(&self, slots: &'s [Slot]) -> Received<'s> {
        let values = self.transform(slots);
        Received { turns: self.turns(&self.channel, slots, &values, self.noise), slots, values }
    }

    fn turns(&self, channel: &Channel, slots: &[Slot], values: &Rows, noise: f64) -> Vec<Complex64> {
        let mut course = Course::new(self.trained_at);
        let phases = slots.iter().zip(values.iter()).map(|(slot, values)| {
            let Some(modulation) = self.decisions else { return self.pilot_sums(channel, slot, values).into() };
            let phase = Phase::from(self.decided_sums(modulation, channel, slot, values, course));
            course = course.then(slot.time, phase.turn);
            phase
        });
        smooth_turns(&phases.collect::<Vec<_>>(), noise)
    }

    /// The points of `symbols`, and the [weights](Equaliser::weights) of each one's.
    pub fn points(&self, symbols: &Received<'_>) -> (Rows, Vec<f64>) {
        let equaliser = Equaliser::new(&self.channel, self.noise);
        let mut rows = Rows::new(equaliser.weights.len(), symbols.slots.len());
        equaliser.for_each(&symbols.values, &|symbol| symbols.turns[symbol], &mut |_, points| rows.push(points));
        (rows, equaliser.weights)
    }

    /// The soft bits of `symbols`. Those of a `mapper` of one stream are taken to be sent on all the chains alike.
    pub fn demap(&self, mapper: &Mapper, symbols: &Received<'_>) -> Vec<Soft> {
        let equaliser = match mapper.streams {
            Streams::One => Equaliser::new(&self.channel.summed(), 0.0),
            _ => Equaliser::new(&self.channel, self.noise),
        };
        let mut demapper = mapper.demapper(&equaliser.weights, symbols.slots.len());
        equaliser.for_each(&symbols.values, &|symbol| symbols.turns[symbol], &mut |_, points| demapper.add(points));
        demapper.finish()
    }

    /// Hands `visit` each of `symbols` as a conformance test has it: each gain from the training alone, and each phase
    /// from its own pilots.
    pub fn by_the_letter(&self, symbols: &Received<'_>, visit: &mut dyn FnMut(&Slot, &[Complex32])) {
        let channel = self.training.unsmoothed(&self.trained, &self.channel);
        let turns = self.turns(&channel, symbols.slots, &symbols.values, 0.0);
        let mut visit = |symbol: usize, points: &[Complex32]| visit(&symbols.slots[symbol], points);
        Equaliser::new(&channel, 0.0).for_each(&symbols.values, &|symbol| turns[symbol], &mut visit);
    }

    /// The mean squared distance of `symbols` from the nearest ideal points, [by the letter](Self::by_the_letter).
    /// Their pilots keep their places, and count too, but for those beside STBC, which are not coded with it.
    pub fn nearest_point_error(&self, modulation: Modulation, symbols: &Received<'_>) -> f64 {
        let Channel { streams, carriers, .. } = self.channel;
        let (scale, top) = (modulation.scale() as f32, narrow(modulation.top()));
        let mut weights = vec![scale.powi(-2); 2 * carriers];
        symbols.slots[0].pilots.places().for_each(|at| weights[2 * at..][..2].fill(0.0));
        let skipped = if streams == Streams::Coded { symbols.slots[0].pilots.places().count() } else { 0 };
        let mut sum = 0.0;
        self.by_the_letter(symbols, &mut |slot, points| {
            for stream in 0..streams.spatial() {
                let points = &points[stream * carriers..][..carriers];
                sum += single::lattice_error(points, &weights, scale, top);
                let pilots = slot.pilots.places().enumerate().skip(skipped);
                sum += pilots
                    .map(|(pilot, at)| (widen(points[at]) - slot.pilots.value(stream, pilot)).norm_sqr())
                    .sum::<f64>();
            }
        });
        sum / (symbols.slots.len() * streams.spatial() * (carriers - skipped)) as f64
    }

    /// Measures `symbols` against what was `sent` in them. The training helps the fit, and so do the `other` known
    /// symbols, which are as long as its own.
    pub fn measure(&self, other: &[Known], symbols: Received<'_>, mut sent: Rows) -> Accuracy {
        let Received { slots, values: mut received, .. } = symbols;
        received.push(self.trained.flat());
        if !other.is_empty() {
            received.push(self.transform_all(other.iter().map(|symbol| symbol.0), self.training.repeats, 0).flat());
        }
        let known = self.training.symbols.iter().chain(other);
        known.clone().for_each(|(_, values)| sent.push(&narrowed(values)));
        let times = slots.iter().map(|slot| slot.time).chain(known.map(|symbol| symbol.0));
        let times = times.map(|time| (time - self.trained_at) as f64).collect();
        accuracy::measure(self.grid, self.channel.clone(), Symbols { slots, times, received, sent }).in_unit(self.unit)
    }
}

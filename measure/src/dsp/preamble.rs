//! Finds preambles of a short, periodic field and two long symbols, and takes timing, frequency and DC from them.

use std::f64::consts::TAU;
use std::ops::Range;
use std::slice;

use num_complex::Complex64;

use super::tape::{MAX_CHANNELS, Tape};
use super::{correlate, mean, power, repetition, vector, waveform};
use super::{demodulate::Demodulator, grid::Grid, lock::Lock, matched, response::Window, screen, training::Training};

/// The least repetition taken for a training field. A signal as strong as the noise gives 0.5, noise alone about 0.1.
const MIN_REPETITION: f64 = 0.35;
/// A channel that leaves less than this share of the long symbols unexplained proves a preamble, however many paths it
/// has. Chance leaves over half.
pub const WELL_EXPLAINED: f64 = 0.1;

/// A preamble's layout, and how it is searched for. Times are samples from the frame's start.
pub struct Shape {
    /// Samples in a long symbol.
    pub size: usize,
    /// The period of the short field. A look and a step are whole numbers of periods.
    pub period: usize,
    /// The search looks at this many samples at a time. One look must always fall within the short field.
    pub look: usize,
    /// The distance between looks.
    pub step: i64,
    /// The frame may begin this far before the best look.
    pub before: i64,
    /// Or this far after it.
    pub after: i64,
    /// The part of the short field that is used: before it a radio's gain is still settling.
    pub short_used: Range<i64>,
    /// Where the first long symbol begins, after its guard interval.
    pub long_start: i64,
    /// The least share of a long symbol's power that its strongest path must hold, unless the channel is
    /// [`WELL_EXPLAINED`]. Data gives about 1 / `size`.
    pub min_match: f64,
    /// The fractions of a sample by which the long symbol is tried early or late.
    pub delays: &'static [f64],
    /// The short field shows the frequency only to within a turn in each period. So many turns are tried each way.
    pub aliases: i32,
    /// Whether the long symbol can be told from its mirror image.
    pub has_mirror: bool,
}

impl Shape {
    /// Samples in the prefix of a data symbol. The long symbols' guard interval has twice as many.
    fn prefix(&self) -> i64 {
        self.size as i64 / 4
    }

    /// Where the long symbols are read, which is clear of any path up to a prefix before or after the strongest.
    fn long_used(&self) -> i64 {
        self.long_start - self.prefix()
    }
}

/// Looks for a preamble.
pub struct Detector {
    pub shape: Shape,
    /// At the standard's own rate.
    grid: Grid,
    long: Vec<Complex64>,
    /// The long symbol as it is read, at unit power, for each of the shape's delays.
    templates: Vec<Vec<Complex64>>,
}

/// A place and a frequency at which a frame may be.
struct Candidate {
    lock: Lock,
    /// The share of the long symbols' power that their strongest path holds.
    strongest: f64,
}

impl Candidate {
    fn merit(&self) -> f64 {
        self.strongest - self.lock.window.unexplained
    }

    /// Whether no path stands out of the `signal`'s share of the power, so that the match alone proves little.
    fn is_weak(&self, signal: f64) -> bool {
        self.strongest < 0.35 * signal
    }

    /// Whether it is a preamble, given the `signal`'s share of the power.
    fn is_convincing(&self, min_match: f64, signal: f64) -> bool {
        let unexplained = self.lock.window.unexplained;
        // A preamble whose carriers are in the wrong places matches a little too, but mostly no channel explains it.
        let is_chance = self.is_weak(signal) && unexplained > 3.0 * WELL_EXPLAINED;
        unexplained < WELL_EXPLAINED || (self.strongest > min_match && !is_chance)
    }
}

impl Detector {
    /// `long` is the long symbol's value on each carrier of `grid`, which is at the standard's rate and has paths.
    pub fn new(shape: Shape, grid: Grid, long: Vec<Complex64>) -> Self {
        let sent: Vec<Complex64> = grid.turns.iter().zip(&long).map(|(turn, value)| value * turn).collect();
        let template = |delay: &f64| waveform(shape.size, &grid.carriers, &sent, delay + shape.prefix() as f64);
        Self { templates: shape.delays.iter().map(template).collect(), shape, grid, long }
    }

    /// The two long symbols.
    pub fn training(&self) -> Training {
        Training::new([0, self.shape.size as i64].map(|at| (self.shape.long_start + at, self.long.clone())).into())
    }

    /// The best window for the frame's symbols that have this `prefix`.
    pub fn window(&self, tapes: &[Tape], lock: Lock, prefix: i64) -> Window {
        let window = Window { advance: self.shape.prefix(), ..lock.window };
        Demodulator::rough(tapes, &self.grid, Lock { window, ..lock }, self.training()).best_window(prefix)
    }

    /// Moves `cursor` past looks before `limit` at which [`step`](Self::step) would find nothing.
    pub fn pass_over(&self, tapes: &[Tape], cursor: &mut i64, limit: i64) {
        /// So few are wasted on the first tape if the second stops the search at once.
        const MOST_LOOKS: i64 = 32;
        let Shape { period, look, step, .. } = self.shape;
        let room = limit.min(tapes[0].end() - look as i64) - *cursor;
        let mut looks = (room + step - 1).div_euclid(step).clamp(0, MOST_LOOKS);
        for tape in tapes {
            if looks > 0 {
                let samples = tape.read(*cursor, look + ((looks - 1) * step) as usize);
                looks =
                    screen::plain_looks(&samples, period, look / period, step as usize / period, MIN_REPETITION) as i64;
            }
        }
        *cursor += looks * step;
    }

    /// Looks at `cursor` in each of `tapes` until one shows a frame, and moves it on.
    pub fn step(&self, tapes: &[Tape], cursor: &mut i64) -> Option<Lock> {
        // The first is preferred, as a second chain's preamble is cyclically shifted.
        let level = |tape: &Tape| power(&tape.read(*cursor, self.shape.look));
        let first = usize::from(matches!(tapes, [first, second] if level(second) > 2.0 * level(first)));
        let mut next = i64::MAX;
        for tape in tapes[first..].iter().chain(&tapes[..first]) {
            let mut own = *cursor;
            if let Some(mut lock) = self.step_on(tape, &mut own) {
                *cursor = own;
                for other in tapes.iter().filter(|other| other.channel != tape.channel) {
                    lock.dc[other.channel] = self.fit_dc(other, &lock).0;
                }
                return Some(Lock { window: self.window(tapes, lock, self.shape.prefix()), ..lock });
            }
            next = next.min(own);
        }
        *cursor = next;
        None
    }

    fn step_on(&self, tape: &Tape, cursor: &mut i64) -> Option<Lock> {
        let Shape { size, look, step, .. } = self.shape;
        if self.short_field(tape, *cursor).is_none() {
            *cursor += step;
            return None;
        }
        let looks = (*cursor..*cursor + look as i64).step_by(step as usize);
        let looks = looks.filter_map(|at| Some((at, self.short_field(tape, at)?)));
        let (at, turn) = looks.max_by(|a, b| a.1.norm_sqr().total_cmp(&b.1.norm_sqr()))?;
        *cursor = at + 2 * step;

        let best = self.best_candidate(tape, at, turn)?;
        let in_reach = best.lock.start <= at + self.shape.after && best.lock.start + self.shape.short_used.start >= 0;
        if !in_reach || !best.is_convincing(self.shape.min_match, turn.norm()) {
            return None;
        }
        let long_turn = |lock: &Lock| repetition(&lock.read(tape, self.shape.long_used(), 2 * size), size);
        let mut lock = Lock { mirrored: false, ..best.lock };
        // Each of the two estimates is disturbed by an error in the other.
        for _ in 0..3 {
            lock.frequency += long_turn(&lock).arg() / size as f64;
            lock.dc[tape.channel] = self.fit_dc(tape, &lock).0;
        }
        lock.mirrored = best.lock.mirrored;
        let repeated = long_turn(&lock).norm();
        // A header is valid by chance too often to prove a mirror image that matches only weakly.
        let is_doubtful = best.is_weak(repeated) && (lock.mirrored || self.is_off_centre(tape, &lock));
        (repeated > MIN_REPETITION && !is_doubtful).then_some(lock)
    }

    /// Whether the long symbols reach beyond the band, or leave one half of it empty. The halves of 802.11's are so alike
    /// that a channel can explain one in the other's place, when the signal is about half its width off centre.
    fn is_off_centre(&self, tape: &Tape, lock: &Lock) -> bool {
        /// Shares of the power.
        const MOST_OUTSIDE: f64 = 0.08;
        const LEAST_IN_A_HALF: f64 = 0.03;
        let size = self.shape.size;
        let times = [0, size as i64].map(|offset| self.shape.long_used() + offset);
        let [first, second] = times.map(|time| lock.read(tape, time, size));
        // Only what repeats is counted, which leaves out noise and the neighbouring channels.
        let whole = correlate(&first, &second) - mean(&first) * mean(&second).conj() * size as f64;
        let [first, second] = times.map(|time| self.grid.transform(tape, lock, time, 0.0));
        let middle = first.len() / 2;
        let share = |half: Range<usize>| correlate(&first[half.clone()], &second[half]).re / size as f64 / whole.re;
        let (lower, upper) = (share(0..middle), share(middle..first.len()));
        lower + upper < 1.0 - MOST_OUTSIDE || lower.min(upper) < LEAST_IN_A_HALF
    }

    /// Tries each frequency and mirror image for a short field at `at`, whose repetition is `turn`.
    fn best_candidate(&self, tape: &Tape, at: i64, turn: Complex64) -> Option<Candidate> {
        let dc = [mean(&tape.read(at, self.shape.look)); MAX_CHANNELS];
        let aliases = (0..=self.shape.aliases).flat_map(|alias| [alias, -alias]).skip(1);
        let mirrors = [false, true].into_iter().filter(|&mirrored| self.shape.has_mirror || !mirrored);
        let mut candidates = Vec::new();
        for (mirrored, alias) in mirrors.flat_map(|mirrored| aliases.clone().map(move |alias| (mirrored, alias))) {
            let frequency = (turn.arg() + TAU * f64::from(alias)) / self.shape.period as f64;
            let rough = Lock { start: at, mirrored, frequency, dc, window: Window::default() };
            candidates.extend(self.templates.iter().map(|template| self.timing(tape, rough, template)));
            // One path that holds nearly all of the signal leaves nothing for the others to win with.
            if candidates.iter().any(|candidate| candidate.strongest > 0.8 * turn.norm()) {
                break;
            }
        }
        // A lone candidate with a strong path convinces, whatever its channel explains.
        if !matches!(&candidates[..], [only] if only.strongest > self.shape.min_match && !only.is_weak(turn.norm())) {
            for Candidate { lock, .. } in &mut candidates {
                lock.window = self.window(slice::from_ref(tape), *lock, self.shape.prefix());
            }
        }
        candidates.into_iter().max_by(|a, b| a.merit().total_cmp(&b.merit()))
    }

    /// The frame near `rough`, by where both long symbols match `template`. It has no window yet.
    fn timing(&self, tape: &Tape, rough: Lock, template: &[Complex64]) -> Candidate {
        let (Shape { size, before, after, .. }, prefix) = (&self.shape, self.shape.prefix());
        // The guard interval and the first symbol match a little too. Searching a symbol further exposes that.
        let samples = rough.read(tape, self.shape.long_used() - before, (before + after) as usize + 3 * size);
        let found = matched::find_pair(&samples, template, prefix as usize);
        let lock = Lock { start: rough.start + found.at as i64 - before, ..rough };
        Candidate { lock, strongest: found.strongest }
    }

    /// The repetition at `at`, if it is that of a short field.
    fn short_field(&self, tape: &Tape, at: i64) -> Option<Complex64> {
        let (samples, period) = (tape.read(at, self.shape.look), self.shape.period);
        let turn = repetition(&samples, period);
        // A lone tone repeats as well, but at every lag. An echo can make a short field repeat at one of these.
        let differs = |lag: usize| repetition(&samples, lag).norm() < 0.8 * turn.norm();
        (turn.norm_sqr() > MIN_REPETITION.powi(2) && [period / 4, period / 2, 1].into_iter().any(differs))
            .then_some(turn)
    }

    /// The recorder's DC offset, and whether it can be told from the transmitter's leakage.
    ///
    /// A whole period of training sums to zero. What is left in each is the leakage, which turns with the carrier, and
    /// the recorder's offset, which does not. This is the least-squares fit of the two.
    fn fit_dc(&self, tape: &Tape, lock: &Lock) -> (Complex64, bool) {
        let (size, period, long_used) = (self.shape.size, self.shape.period, self.shape.long_used());
        let short = self.shape.short_used.clone().step_by(period).map(|offset| (offset, period));
        let periods = short.chain([(long_used, size), (long_used + size as i64, size)]);
        let first = self.shape.short_used.start;
        let span = (long_used - first) as usize + 2 * size;
        let (samples, units) = (tape.read(lock.start + first, span), lock.derotation(first, span));
        let mut turned = vec![Complex64::ZERO; span];
        vector::mix(&mut turned, &samples, Complex64::ZERO, &units);
        let (mut count, mut unit_energy) = (0.0, 0.0);
        let [mut sum, mut unit_sum, mut product] = [Complex64::ZERO; 3];
        for (offset, length) in periods {
            let weight = length as f64;
            let [seen, unit] = [&turned, &units].map(|values| mean(&values[(offset - first) as usize..][..length]));
            count += weight;
            sum += seen * weight;
            unit_sum += unit * weight;
            unit_energy += unit.norm_sqr() * weight;
            product += seen * unit.conj() * weight;
        }
        // Far enough off centre, the offset sums to zero as a training carrier does, and a fit would be mostly noise.
        if unit_energy < 20.0 {
            return (Complex64::ZERO, false);
        }
        let spread = unit_energy - unit_sum.norm_sqr() / count;
        // With no frequency offset the two are one. The small term then calls it all leakage, which harms no carrier.
        let dc = (product - sum * unit_sum.conj() / count) / (spread + 1e-5 * count);
        (dc, spread > 0.05 * count)
    }

    /// The power at the centre frequency over the whole power, in the long symbols. Within about a thirtieth of a
    /// carrier spacing of the recorder's own centre, its DC offset is counted in.
    pub fn leakage(&self, tapes: &[Tape], lock: &Lock) -> f64 {
        let (mut leaked, mut whole) = (0.0, f64::MIN_POSITIVE);
        for tape in tapes {
            let (dc, distinct) = self.fit_dc(tape, lock);
            let lock = Lock { dc: [if distinct { dc } else { Complex64::ZERO }; MAX_CHANNELS], ..*lock };
            let samples = lock.read(tape, self.shape.long_used(), 2 * self.shape.size);
            (leaked, whole) = (leaked + mean(&samples).norm_sqr(), whole + power(&samples));
        }
        leaked / whole
    }
}

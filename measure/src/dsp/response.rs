//! A channel's gains as a sum of paths, each a whole number of samples late.
//!
//! A channel whose echoes lie within the cyclic prefix is the sum of `prefix + 1` neighbouring paths. Sliding that many
//! paths along the delays shows where the transform's window belongs. Fitting no more paths than the channel needs
//! takes most of the noise out of its gains. Those that the training left out are then interpolated.

use num_complex::Complex64;

use super::{correlate, interpolate::interpolate, power};

/// Paths beyond the prefix that may be fitted on each side, for the ringing of a filter.
const MARGIN: i64 = 2;

/// Where a frame's symbols are read.
#[derive(Clone, Copy, Default)]
pub struct Window {
    /// How far into the cyclic prefix every window is moved.
    pub advance: i64,
    /// The delay of the middle of the channel's response, in samples.
    pub centre: i64,
    /// The share of the gains' power that no paths within one prefix explain. It is noise, or later echoes.
    pub unexplained: f64,
}

impl Window {
    /// That of a channel with no echo. It is a little late, as a transmitter may blend a symbol into the next one.
    pub fn usual(prefix: i64) -> Self {
        Self { advance: prefix / 2 - prefix / 16, ..Self::default() }
    }
}

/// Fits paths to the gains of one set of carriers.
pub struct Paths {
    frequencies: Vec<f64>,
    /// The places of the carriers that the training shows.
    trained: Vec<usize>,
    /// What each path adds to those before it, for the delays 0, 1, -1, 2, -2 and so on. They are orthogonal on the
    /// trained carriers, and have unit energy.
    terms: Vec<Vec<Complex64>>,
}

impl Paths {
    /// For carriers of `frequencies` radians a sample, whose training symbol is `training`.
    pub fn new(frequencies: &[f64], training: &[Complex64], prefix: i64) -> Self {
        let trained = (0..training.len()).filter(|&at| training[at] != Complex64::ZERO).collect();
        let mut this = Self { frequencies: frequencies.to_vec(), trained, terms: Vec::new() };
        for delay in (0..=prefix / 2 + MARGIN).flat_map(|delay| [delay, -delay]).skip(1) {
            let term = this.term(delay);
            this.terms.push(term);
        }
        this
    }

    /// Gram-Schmidt. Neighbouring paths are so alike within the band that one pass would leave rounding errors.
    fn term(&self, delay: i64) -> Vec<Complex64> {
        let mut path = self.centred(&vec![Complex64::ONE; self.frequencies.len()], -delay);
        for term in self.terms.iter().chain(&self.terms) {
            let share = correlate(&path, term);
            path.iter_mut().zip(term).for_each(|(gain, other)| *gain -= share * other);
        }
        let size = correlate(&path, &path).re.sqrt();
        path.into_iter().map(|gain| gain / size).collect()
    }

    /// The trained ones of `gains`, as they would be if all paths came `centre` samples sooner.
    fn centred(&self, gains: &[Complex64], centre: i64) -> Vec<Complex64> {
        self.trained.iter().map(|&at| gains[at] * Complex64::cis(self.frequencies[at] * centre as f64)).collect()
    }

    /// The window that takes in all of the channel, whose strongest path has no delay. Where several do, it lies in
    /// their middle. `prefix` is at most the one that the paths were made for.
    pub fn window(&self, gains: &[Complex64], prefix: i64) -> Window {
        let reach = prefix / 2 + MARGIN;
        let energy = power(&self.centred(gains, 0)) * self.trained.len() as f64;
        let left_over = |centre: i64| {
            let gains = self.centred(gains, centre);
            let terms = self.terms[..=prefix as usize].iter();
            let explained: f64 = terms.map(|term| correlate(&gains, term).norm_sqr()).sum();
            // The floor lies above the rounding errors.
            (1.0 - explained / energy.max(f64::MIN_POSITIVE)).max(1e-12)
        };
        let misfits: Vec<(i64, f64)> = (-reach..=reach).map(|centre| (centre, left_over(centre))).collect();
        let (best, unexplained) = misfits.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        // A path that does not double what is left over is weaker than the noise, and so harmless.
        let runs = misfits.split(|misfit| misfit.1 > 2.0 * unexplained);
        let mut runs = runs.filter_map(|run| Some((run.first()?.0, run.last()?.0)));
        let (earliest, latest) = runs.find(|run| run.1 >= best).unwrap_or_default();
        let [least, most] = [latest, earliest].map(|centre| (prefix / 2 - centre).clamp(0, prefix));
        Window { advance: least + (7 * (most - least) + 8) / 16, centre: (earliest + latest) / 2, unexplained }
    }

    /// The likeliest gains on all carriers, given the power of the `noise` in each trained one of `gains`.
    pub fn smooth(&self, gains: &[Complex64], centre: i64, noise: f64) -> Vec<Complex64> {
        let mut rest = self.centred(gains, centre);
        let shares: Vec<Complex64> = self.terms.iter().map(|term| correlate(&rest, term)).collect();
        let count = terms_worth_fitting(&shares, noise);
        let mut fit = vec![Complex64::ZERO; rest.len()];
        for (term, share) in self.terms.iter().zip(&shares).take(count) {
            fit.iter_mut().zip(term).for_each(|(gain, x)| *gain += share * x);
        }
        // What the paths leave is kept as far as it exceeds the noise, so a channel of any shape comes to no harm.
        rest.iter_mut().zip(&fit).for_each(|(rest, fit)| *rest -= fit);
        let left = power(&rest) * rest.len() as f64;
        let kept = (1.0 - noise * (rest.len() - count) as f64 / left.max(f64::MIN_POSITIVE)).max(0.0);
        fit.iter_mut().zip(rest).for_each(|(fit, rest)| *fit += rest * kept);

        if fit.len() < gains.len() {
            let known: Vec<f64> = self.trained.iter().map(|&at| self.frequencies[at]).collect();
            let (reach, noise) = (self.terms.len() as f64 / 2.0, noise * count as f64 / fit.len() as f64);
            fit = interpolate(&known, &fit, reach, noise, &self.frequencies);
        }
        fit.iter().zip(&self.frequencies).map(|(gain, at)| gain * Complex64::cis(-at * centre as f64)).collect()
    }
}

/// How many terms give the least expected error. Each one's share holds one part of noise, and it adds another.
fn terms_worth_fitting(shares: &[Complex64], noise: f64) -> usize {
    let (mut benefit, mut best) = (0.0, (f64::NEG_INFINITY, 1));
    for (count, share) in (1..).zip(shares) {
        benefit += share.norm_sqr() - 2.0 * noise;
        if benefit > best.0 {
            best = (benefit, count);
        }
    }
    best.1
}

/// The delay of the strongest path in `gains`, to a fraction of a sample, if it is under one sample.
pub fn fine_delay(frequencies: &[f64], gains: &[Complex64]) -> f64 {
    let strength = |delay: f64| {
        gains.iter().zip(frequencies).map(|(gain, at)| gain * Complex64::cis(at * delay)).sum::<Complex64>().norm_sqr()
    };
    let mut best = (0.0, strength(0.0));
    for step in (1..=7).map(|halvings| 0.5_f64.powi(halvings)) {
        for delay in [best.0 - step, best.0 + step] {
            let tried = strength(delay);
            if tried > best.1 {
                best = (delay, tried);
            }
        }
    }
    best.0
}

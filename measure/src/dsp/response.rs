//! A channel's gains as a sum of paths, each a whole number of samples late.
//!
//! A channel whose echoes lie within the cyclic prefix is the sum of `prefix + 1` neighbouring paths. Sliding that many
//! paths along the delays shows where the transform's window belongs. Fitting no more paths than the channel needs
//! takes most of the noise out of its gains. Those that the training left out are then interpolated.

use num_complex::Complex64;

use super::grid::{self, Grid};
use super::vector::{self, add_scaled, correlate, energy};
use super::{interpolate::Interpolator, projection::Projection, rows::Rows};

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
    size: usize,
    carriers: Vec<i32>,
    /// The places of the carriers that the training shows.
    trained: Vec<usize>,
    /// What each path adds to those before it, for the delays 0, 1, -1, 2, -2 and so on. They are orthogonal on the
    /// trained carriers, and have unit energy.
    terms: Rows<Complex64>,
    interpolator: Interpolator,
    projection: Projection,
}

impl Paths {
    /// For the `carriers` of symbols of `size`, whose training symbol is `training`.
    pub fn new(size: usize, carriers: &[i32], training: &[Complex64], prefix: i64) -> Self {
        let trained: Vec<usize> = (0..training.len()).filter(|&at| training[at] != Complex64::ZERO).collect();
        let known: Vec<i32> = trained.iter().map(|&at| carriers[at]).collect();
        let mut terms = Rows::new(known.len(), (prefix + 1 + 2 * MARGIN) as usize);
        for delay in (0..=prefix / 2 + MARGIN).flat_map(|delay| [delay, -delay]).skip(1) {
            let mut path = grid::ramp(size, &known, -delay as f64, 0.0);
            // Gram-Schmidt. Neighbouring paths are so alike within the band that one pass would leave rounding errors.
            for term in terms.iter().chain(terms.iter()) {
                let share = correlate(&path, term);
                add_scaled(&mut path, term, -share);
            }
            add_scaled(terms.add(), &path, energy(&path).sqrt().recip().into());
        }
        Self {
            size,
            carriers: carriers.to_vec(),
            trained,
            projection: Projection::new(size, &known, terms.len()),
            interpolator: Interpolator::new(size, carriers, &known, terms.len() as f64 / 2.0),
            terms,
        }
    }

    /// The trained ones of `gains`, each times the same in `ramp`.
    fn turned(&self, gains: &[Complex64], ramp: &[Complex64]) -> Vec<Complex64> {
        self.trained.iter().map(|&at| gains[at] * ramp[at]).collect()
    }

    /// What moves all paths `centre` samples sooner.
    fn centring(&self, centre: i64) -> Vec<Complex64> {
        grid::ramp(self.size, &self.carriers, centre as f64, 0.0)
    }

    /// For each centre within `reach`, the share of the energy of the `links` that the first `count` terms leave there.
    fn misfits(&self, links: &Rows<Complex64>, count: usize, reach: i64) -> Vec<(i64, f64)> {
        let (mut whole, mut trained) = (0.0, Rows::new(self.trained.len(), links.len()));
        for link in links.iter() {
            let gains = trained.add();
            gains.iter_mut().zip(&self.trained).for_each(|(gain, &at)| *gain = link[at]);
            whole += energy(gains);
        }
        let explained = self.projection.explained(&self.terms, count, &trained, reach);
        // The floor lies above the rounding errors.
        (-reach..).zip(explained).map(|(at, sum)| (at, (1.0 - sum / whole.max(f64::MIN_POSITIVE)).max(1e-12))).collect()
    }

    /// The window that takes in all of the `links`, whose strongest path has no delay. Where several do, it lies in
    /// their middle. `prefix` is at most the one that the paths were made for.
    pub fn window(&self, links: &Rows<Complex64>, prefix: i64) -> Window {
        let misfits = self.misfits(links, prefix as usize + 1, prefix / 2 + MARGIN);
        let (best, unexplained) = misfits.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        // A path that does not double what is left over is weaker than the noise, and so harmless.
        let runs = misfits.split(|misfit| misfit.1 > 2.0 * unexplained);
        let mut runs = runs.filter_map(|run| Some((run.first()?.0, run.last()?.0)));
        let (earliest, latest) = runs.find(|run| run.1 >= best).unwrap_or_default();
        let [least, most] = [latest, earliest].map(|centre| (prefix / 2 - centre).clamp(0, prefix));
        Window { advance: least + (7 * (most - least) + 8) / 16, centre: (earliest + latest) / 2, unexplained }
    }

    /// Makes `gains` the likeliest on all carriers, given the power of the `noise` in each trained one.
    pub fn smooth(&self, gains: &mut [Complex64], centre: i64, noise: f64) {
        let mut ramp = self.centring(centre);
        let mut rest = self.turned(gains, &ramp);
        let shares: Vec<Complex64> = self.terms.iter().map(|term| correlate(&rest, term)).collect();
        let count = terms_worth_fitting(&shares, noise);
        // What no path explains would be made much of by interpolation, even where it is not known as noise.
        let unexplained =
            (energy(&rest) - energy(&shares)).max(0.0) / rest.len().saturating_sub(shares.len()).max(1) as f64;
        let mut fit = vec![Complex64::ZERO; rest.len()];
        self.terms.iter().zip(&shares).take(count).for_each(|(term, &share)| add_scaled(&mut fit, term, share));
        // What the paths leave is kept as far as it exceeds the noise, so a channel of any shape comes to no harm.
        add_scaled(&mut rest, &fit, -Complex64::ONE);
        let kept = (1.0 - noise * (rest.len() - count) as f64 / energy(&rest).max(f64::MIN_POSITIVE)).max(0.0);
        add_scaled(&mut fit, &rest, kept.into());

        self.trained.iter().zip(&fit).for_each(|(&at, &gain)| gains[at] = gain);
        self.interpolator.fill(&fit, noise * count as f64 / fit.len() as f64 + kept * kept * unexplained, gains);
        ramp.iter_mut().for_each(|turn| *turn = turn.conj());
        vector::multiply(gains, &ramp);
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

/// The power of the path in `gains` that is `delay` samples late, times the square of their number.
pub fn strength(grid: &Grid, gains: &[Complex64], delay: f64) -> f64 {
    correlate(gains, &grid.ramp(-delay)).norm_sqr()
}

/// The delay of the strongest path in `gains`, to a fraction of a sample, if it is under one sample.
pub fn fine_delay(grid: &Grid, gains: &[Complex64]) -> f64 {
    // The gains are kept moved by the best delay so far.
    let (mut gains, mut best, mut step) = (gains.to_vec(), (0.0, vector::sum(gains).norm_sqr()), 0.5);
    for [sooner, later] in grid.halvings() {
        let mut taken = None;
        for (delay, path, inverse) in [(best.0 - step, sooner, later), (best.0 + step, later, sooner)] {
            let tried = correlate(&gains, path).norm_sqr();
            if tried > best.1 {
                (best, taken) = ((delay, tried), Some(inverse));
            }
        }
        if let Some(inverse) = taken {
            vector::multiply(&mut gains, inverse);
        }
        step /= 2.0;
    }
    best.0
}

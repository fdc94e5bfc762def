//! The gains from a transmitter's chains to a recording's channels, and what undoes them.
//!
//! A symbol as it is sent has a list of carriers for each space-time stream, one after the other. As it is received it
//! has one for each antenna. Its points have one for each spatial stream.

use num_complex::{Complex32, Complex64};

use super::rows::Rows;
use super::single::{add_product, narrow, narrowed, plain_product, product};

/// How a frame uses the transmitter's chains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Streams {
    #[default]
    One,
    /// Each of two chains has its own data.
    Two,
    /// STBC: where the first chain sends a and then b, the second sends -conj(b) and then conj(a).
    Coded,
}

impl Streams {
    /// For one or two `spatial` streams. Only one can be sent with `stbc`.
    pub fn new(spatial: usize, stbc: bool) -> Self {
        match (spatial, stbc) {
            (_, true) => Self::Coded,
            (1, _) => Self::One,
            _ => Self::Two,
        }
    }

    pub fn spatial(self) -> usize {
        if self == Self::Two { 2 } else { 1 }
    }

    pub fn space_time(self) -> usize {
        if self == Self::One { 1 } else { 2 }
    }

    /// The symbols that are sent and equalised together.
    pub fn block(self) -> usize {
        if self == Self::Coded { 2 } else { 1 }
    }
}

/// It is estimated in double precision, and applied to symbols in [single](Channel::narrowed).
#[derive(Clone)]
pub struct Channel<T = Complex64> {
    pub streams: Streams,
    pub carriers: usize,
    pub antennas: usize,
    /// The gain on each carrier of each link: from the first space-time stream to each antenna, then from the second.
    pub gains: Vec<T>,
}

impl<T> Channel<T> {
    #[inline]
    pub fn link(&self, stream: usize, antenna: usize) -> &[T] {
        &self.gains[(stream * self.antennas + antenna) * self.carriers..][..self.carriers]
    }
}

impl Channel<Complex32> {
    /// Sets `out` to what `antenna` receives of `sent`.
    #[inline]
    pub fn expect(&self, sent: &[Complex32], antenna: usize, out: &mut [Complex32]) {
        plain_product(out, self.link(0, antenna), sent);
        if self.streams != Streams::One {
            add_product(out, self.link(1, antenna), &sent[self.carriers..], Complex32::ONE);
        }
    }
}

impl Channel {
    /// Of one stream and one antenna.
    pub fn single(gains: Vec<Complex64>) -> Self {
        Self { streams: Streams::One, carriers: gains.len(), antennas: 1, gains }
    }

    pub fn narrowed(&self) -> Channel<Complex32> {
        Channel {
            streams: self.streams,
            carriers: self.carriers,
            antennas: self.antennas,
            gains: narrowed(&self.gains),
        }
    }

    /// What one stream meets that is sent on all the chains alike.
    pub fn summed(&self) -> Self {
        let width = self.antennas * self.carriers;
        let gains = (0..width).map(|at| self.gains[at..].iter().step_by(width).sum()).collect();
        Self { streams: Streams::One, gains, ..*self }
    }

    /// The power of all links together, on each carrier.
    pub fn powers(&self) -> Vec<f64> {
        let mut powers = vec![0.0; self.carriers];
        for link in self.gains.chunks_exact(self.carriers) {
            powers.iter_mut().zip(link).for_each(|(power, gain)| *power += gain.norm_sqr());
        }
        powers
    }

    /// The power of all streams together at `antenna`, on each carrier.
    pub fn powers_at(&self, antenna: usize) -> Vec<f64> {
        let power =
            |at: usize| (0..self.streams.space_time()).map(|from| self.link(from, antenna)[at].norm_sqr()).sum();
        (0..self.carriers).map(power).collect()
    }
}

/// Gives the points that were sent, with no bias. They are 0 on a carrier that the channel has removed.
pub struct Equaliser {
    /// What each antenna is multiplied by for each space-time stream, in the order of a channel's gains.
    factors: Channel<Complex32>,
    /// For each point, the power of the noise on a carrier over that of the point's error.
    pub weights: Vec<f64>,
}

impl Equaliser {
    /// Two spatial streams are parted with the least squared error, for this power of `noise` on a carrier. With none,
    /// they are parted wholly.
    pub fn new(channel: &Channel, noise: f64) -> Self {
        let mut factors = channel.clone();
        if channel.streams == Streams::Two {
            let mut weights = vec![0.0; 2 * channel.carriers];
            (0..channel.carriers).for_each(|at| Self::part(channel, at, noise, &mut factors.gains, &mut weights));
            return Self { factors: factors.narrowed(), weights };
        }
        let weights = channel.powers();
        for link in factors.gains.chunks_exact_mut(channel.carriers) {
            link.iter_mut().zip(&weights).for_each(|(gain, &power)| *gain = gain.conj() * reciprocal(power));
        }
        Self { factors: factors.narrowed(), weights }
    }

    /// Sets the factors and the weights of two streams at the place `at`.
    fn part(channel: &Channel, at: usize, noise: f64, factors: &mut [Complex64], weights: &mut [f64]) {
        let Channel { carriers, antennas, .. } = *channel;
        let gain = |stream: usize, antenna: usize| channel.link(stream, antenna)[at];
        let inner = |a: usize, b: usize| (0..antennas).map(|to| gain(a, to).conj() * gain(b, to)).sum::<Complex64>();
        for (own, other) in [(0, 1), (1, 0)] {
            let (rival, shared) = (inner(other, other).re + noise, inner(own, other));
            let whole = rival * inner(own, own).re;
            // What the other stream leaves of this one. Less than this is rounding.
            let is_left = |&left: &f64| left > 1e-13 * whole && reciprocal(left) > 0.0;
            let left = Some(whole - shared.norm_sqr()).filter(is_left).unwrap_or(0.0);
            for to in 0..antennas {
                let factor = gain(own, to).conj() * rival - shared * gain(other, to).conj();
                factors[(own * antennas + to) * carriers + at] = factor * reciprocal(left);
            }
            weights[own * carriers + at] = left * reciprocal(rival);
        }
    }

    /// The places of the points that the channel has removed.
    pub fn removed(&self) -> Vec<usize> {
        (0..self.weights.len()).filter(|&at| reciprocal(self.weights[at]) == 0.0).collect()
    }

    /// Sets `out` to what belongs to each space-time stream in one symbol's `values` times `turn`.
    pub fn separate(&self, values: &[Complex32], turn: Complex64, out: &mut [Complex32]) {
        let (carriers, turn) = (self.factors.carriers, narrow(turn));
        for (stream, out) in out.chunks_exact_mut(carriers).enumerate() {
            product(out, self.factors.link(stream, 0), values, turn);
            for antenna in 1..self.factors.antennas {
                add_product(out, self.factors.link(stream, antenna), &values[antenna * carriers..], turn);
            }
        }
    }

    /// Hands `visit` the number and the points of each of `symbols`, once that is multiplied by its `turn`.
    pub fn for_each(
        &self,
        symbols: &Rows,
        turn: &dyn Fn(usize) -> Complex64,
        visit: &mut dyn FnMut(usize, &[Complex32]),
    ) {
        let Channel { streams, carriers, .. } = self.factors;
        let [mut first, mut second] = [(); 2].map(|()| vec![Complex32::ZERO; streams.space_time() * carriers]);
        for number in (0..symbols.len()).step_by(streams.block()) {
            self.separate(&symbols[number], turn(number), &mut first);
            if streams != Streams::Coded {
                visit(number, &first);
                continue;
            }
            self.separate(&symbols[number + 1], turn(number + 1), &mut second);
            let ((a, minus_b), (b, also_a)) = (first.split_at_mut(carriers), second.split_at_mut(carriers));
            a.iter_mut().zip(also_a).for_each(|(point, other)| *point += other.conj());
            b.iter_mut().zip(minus_b).for_each(|(point, other)| *point -= other.conj());
            visit(number, a);
            visit(number + 1, b);
        }
    }
}

/// 0 for a power that is nearly 0 beside a frame's level, which is near 1.
pub fn reciprocal(power: f64) -> f64 {
    if power > 1e-24 { power.recip() } else { 0.0 }
}

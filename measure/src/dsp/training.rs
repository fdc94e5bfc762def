//! The channel that known symbols show.

use num_complex::Complex64;

use super::channel::{Channel, Streams, reciprocal};
use super::{grid::Grid, rows::Rows, single::widened, vector};

/// When a symbol is due, and its every carrier on each space-time stream.
pub type Known = (i64, Vec<Complex64>);

/// The symbols that a channel is estimated from.
#[derive(Default)]
pub struct Training {
    pub symbols: Vec<Known>,
    /// How often one of them would fit into a data symbol: 1, or 2 or 4 if it leaves carriers out and is shortened.
    pub repeats: usize,
    streams: Streams,
    /// The samples by which the transmitter sends its second space-time stream cyclically early.
    shift: i64,
    /// The energy that one stream puts on each carrier.
    energies: Vec<f64>,
    /// The places where both streams send the same, so that only the sum of their gains shows.
    blended: Vec<usize>,
}

impl Training {
    /// Of one stream.
    pub fn new(symbols: Vec<Known>) -> Self {
        Self::of_streams(symbols, Streams::One, 0)
    }

    /// On each carrier, two streams send either the same or what is orthogonal.
    pub fn of_streams(symbols: Vec<Known>, streams: Streams, shift: i64) -> Self {
        let carriers = symbols[0].1.len() / streams.space_time();
        let mut energies = vec![0.0; carriers];
        for (_, sent) in &symbols {
            energies.iter_mut().zip(sent).for_each(|(energy, value)| *energy += value.norm_sqr());
        }
        let is_blended = |&at: &usize| energies[at] > 0.0 && symbols.iter().all(|(_, x)| x[at] == x[carriers + at]);
        let blended = if streams == Streams::One { Vec::new() } else { (0..carriers).filter(is_blended).collect() };
        Self { symbols, repeats: 1, streams, shift, energies, blended }
    }

    /// When a symbol of `size` would be due that has its middle in the middle of these.
    pub fn moment(&self, size: usize) -> i64 {
        let mean = self.symbols.iter().map(|symbol| symbol.0).sum::<i64>() / self.symbols.len() as i64;
        mean - (size - size / self.repeats) as i64 / 2
    }

    /// The gains in the symbols as `received`: 0 where they show none, and the sum on both streams where they blend.
    pub fn gains(&self, received: &Rows, antennas: usize) -> Channel {
        let (carriers, received) = (self.energies.len(), widened(received.flat()));
        let mut gains = vec![Complex64::ZERO; self.streams.space_time() * antennas * carriers];
        for (link, gains) in gains.chunks_exact_mut(carriers).enumerate() {
            let (stream, antenna) = (link / antennas, link % antennas);
            for (values, (_, sent)) in received.chunks_exact(antennas * carriers).zip(&self.symbols) {
                vector::add_correlation(gains, &values[antenna * carriers..], &sent[stream * carriers..]);
            }
            gains.iter_mut().zip(&self.energies).for_each(|(gain, &energy)| *gain *= reciprocal(energy));
        }
        Channel { streams: self.streams, carriers, antennas, gains }
    }

    /// The links of `channel` without the cyclic shift, and with 0 where they blend.
    pub fn links(&self, channel: &Channel, grid: &Grid) -> Rows<Complex64> {
        let mut links = Rows::new(channel.carriers, self.streams.space_time() * channel.antennas);
        links.push(&channel.gains);
        for (number, link) in links.iter_mut().enumerate() {
            self.blended.iter().for_each(|&at| link[at] = Complex64::ZERO);
            if number >= channel.antennas {
                vector::multiply(link, &grid.ramp(-self.shift as f64));
            }
        }
        links
    }

    /// Takes noise of this power on a carrier out of the [`gains`](Self::gains) in `channel`, and fills in those that
    /// are missing. Its paths lie around the delay `centre`.
    pub fn smooth(&self, channel: &mut Channel, grid: &Grid, centre: i64, noise: f64) {
        let Some(paths) = &grid.paths else { return };
        let Channel { carriers, antennas, .. } = *channel;
        let energy = self.energies.iter().copied().fold(0.0, f64::max);
        let places = (0..antennas).flat_map(|antenna| self.blended.iter().map(move |at| antenna * carriers + at));
        let sums: Vec<(usize, Complex64)> = places.map(|at| (at, channel.gains[at])).collect();
        for (link, gains) in channel.gains.chunks_exact_mut(carriers).enumerate() {
            paths.smooth(gains, if link < antennas { centre } else { centre - self.shift }, noise / energy);
        }
        // The sum was measured, and only the difference has to be interpolated.
        let (first, second) = channel.gains.split_at_mut(antennas * carriers);
        for (at, sum) in sums {
            let share = (sum - first[at] - second[at]) / 2.0;
            first[at] += share;
            second[at] += share;
        }
    }

    /// The gains in the symbols as `received`, and where they show none, those of the `smoothed` channel.
    pub fn unsmoothed(&self, received: &Rows, smoothed: &Channel) -> Channel {
        if self.symbols.is_empty() {
            return smoothed.clone();
        }
        let mut channel = self.gains(received, smoothed.antennas);
        let hidden = (0..channel.carriers).filter(|&at| self.energies[at] == 0.0).chain(self.blended.iter().copied());
        for at in hidden.flat_map(|at| (at..smoothed.gains.len()).step_by(smoothed.carriers)) {
            channel.gains[at] = smoothed.gains[at];
        }
        channel
    }
}

//! Changes the sample rate of a frame by any ratio, and starts it at any time between two samples.

use num_complex::Complex32;
use rubato::{Resampler as _, SincFixedOut, SincInterpolationParameters, SincInterpolationType, WindowFunction};

/// The filter's length, in samples of the lower rate. Under a Blackman window it is flat to 0.478 of that rate, which
/// covers the outermost carrier of every standard.
const LENGTH: f64 = 128.0;
/// Filters tabulated between two input samples. Linear interpolation between them leaves an error under -90 dB.
const PHASES: usize = 256;
/// Output samples in one call of the resampler.
const CHUNK: usize = 1024;
/// To rubato, I and Q are two channels.
const RAILS: usize = 2;

const VALID: &str = "the ratio and the sizes are within those that the resampler was made for";

/// A windowed-sinc resampler without delay.
pub(super) struct Resampler {
    inner: SincFixedOut<f32>,
    /// Output samples for each input sample.
    ratio: f64,
    /// How far the filter reaches to each side, in input samples.
    reach: f64,
}

impl Resampler {
    /// `ratio` is the output's rate over the input's, and is finite and positive.
    pub fn new(ratio: f64) -> Self {
        let length = ((LENGTH / ratio.min(1.0)) as usize).next_multiple_of(8);
        // With its cutoff at exactly half the rate, the filter passes through the original samples.
        let filter = SincInterpolationParameters {
            sinc_len: length,
            f_cutoff: 1.0,
            oversampling_factor: PHASES,
            interpolation: SincInterpolationType::Linear,
            window: WindowFunction::Blackman,
        };
        // The first step of `frame` is taken at another ratio, which differs by less than this factor.
        let adjustment = ratio.max(ratio.recip()) + 2.0;
        let inner = SincFixedOut::new(ratio, adjustment, filter, CHUNK, RAILS).expect(VALID);
        Self { inner, ratio, reach: length as f64 / 2.0 }
    }

    /// How long the filter rings before and after a frame, in output samples.
    pub fn ringing(&self) -> f64 {
        self.reach * self.ratio
    }

    /// Resamples a frame whose first sample falls at the time `start`, in output samples. Returns the output samples,
    /// with the ringing on both sides, and the index of the first.
    pub fn frame(&mut self, start: f64, input: &[Complex32]) -> (i64, Vec<Complex32>) {
        // rubato begins at this input time, and steps before each output. It cannot be given a phase, so the length of
        // the first step sets one: that step ends on the first output sample that is at least one input sample later.
        let origin = 1.0 / PHASES as f64 - self.reach;
        let first = (start + (origin + 1.0) * self.ratio).ceil();
        let first_step = (first - start) / self.ratio - origin;
        let end = start + input.len() as f64 * self.ratio + self.ringing();

        // Zeros stand before the frame, so that rubato begins at `origin`, and after it while the filter rings.
        let zeros = |count: usize| std::iter::repeat_n(&Complex32::ZERO, count);
        let padded = || zeros(self.reach as usize - 1).chain(input).chain(zeros(4 * self.reach as usize));
        let rails: [Vec<f32>; RAILS] = [padded().map(|x| x.re).collect(), padded().map(|x| x.im).collect()];
        let mut output = vec![Complex32::ZERO; (end - first) as usize];
        let (head, rest) = output.split_at_mut(1);
        self.inner.reset();
        self.inner.set_resample_ratio(first_step.recip(), false).expect(VALID);
        let mut taken = self.fill(head, &rails, 0);
        self.inner.set_resample_ratio(self.ratio, false).expect(VALID);
        for chunk in rest.chunks_mut(CHUNK) {
            taken += self.fill(chunk, &rails, taken);
        }
        (first as i64, output)
    }

    /// Fills `output` from the `rails`, of which `taken` samples are used up. Returns how many more it takes.
    fn fill(&mut self, output: &mut [Complex32], rails: &[Vec<f32>; RAILS], taken: usize) -> usize {
        self.inner.set_chunk_size(output.len()).expect(VALID);
        let (from, mut to) = (rails.each_ref().map(|rail| &rail[taken..]), [[0.0; CHUNK]; RAILS]);
        let (count, _) = self.inner.process_into_buffer(&from, &mut to, None).expect(VALID);
        for (sample, (&i, &q)) in output.iter_mut().zip(std::iter::zip(&to[0], &to[1])) {
            *sample = Complex32::new(i, q);
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use num_complex::Complex64;

    use super::*;

    /// The worst error in dB on a tone of `frequency` cycles an input sample, away from its ends.
    fn error_db(resampler: &mut Resampler, start: f64, frequency: f64) -> f64 {
        let tone = |time: f64| Complex64::cis(TAU * frequency * time);
        let narrow = |x: Complex64| Complex32::new(x.re as f32, x.im as f32);
        let (ratio, reach) = (resampler.ratio, resampler.reach);
        let input: Vec<_> = (0..2 * reach as u32 + 50).map(|n| narrow(tone(n.into()))).collect();
        let (first, output) = resampler.frame(start, &input);
        let timed = output.iter().zip(first..).map(|(y, n)| (y, (n as f64 - start) / ratio));
        let errors = timed.filter(|(_, time)| (reach..reach + 50.0).contains(time));
        let worst = errors.map(|(y, time)| (y - narrow(tone(time))).norm()).reduce(f32::max).unwrap();
        20.0 * f64::from(worst).log10()
    }

    #[test]
    fn a_tone_comes_out_at_the_right_times_at_any_ratio_and_start() {
        for ratio in [1.0 / 24.0, 0.384, 0.99998, 1.00002, 1.536, 2.0, 120.0] {
            let mut resampler = Resampler::new(ratio);
            for (start, frequency) in [(0.0, 0.0), (0.3, 0.2), (1e9 + 0.75, -0.41), (7.0, 0.477)] {
                let error = error_db(&mut resampler, start, frequency * ratio.min(1.0));
                assert!(error < -65.0, "ratio {ratio}, start {start}, frequency {frequency}: {error} dB");
            }
        }
    }
}

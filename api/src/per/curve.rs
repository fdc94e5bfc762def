//! A sweep's result.

/// The errors at one SNR.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The SNR.
    pub snr_db: f64,
    /// The frames that were sent, at least one.
    pub frames: u64,
    /// Those that were missed, or came back wrong.
    pub errors: u64,
}

impl Point {
    pub(super) fn new(snr_db: f64, frames: u64, errors: u64) -> Self {
        Self { snr_db, frames, errors }
    }

    /// The share of the frames that were errors.
    pub fn error_rate(&self) -> f64 {
        self.errors as f64 / self.frames as f64
    }

    /// The bounds of the true error rate at 95% confidence. This is Wilson's score interval, which stays sound with
    /// few errors or none.
    pub fn interval(&self) -> [f64; 2] {
        /// 95% of a Gaussian lies within this many deviations.
        const Z: f64 = 1.959_964;
        let frames = self.frames as f64;
        let lower_bound = |count: u64| {
            let count = count as f64;
            let spread = Z * (count * (frames - count) / frames + Z * Z / 4.0).sqrt();
            if count == 0.0 { 0.0 } else { (count + Z * Z / 2.0 - spread) / (frames + Z * Z) }
        };
        [lower_bound(self.errors), 1.0 - lower_bound(self.frames - self.errors)]
    }
}

/// The error rate of one mode against the SNR.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// A few words on the frames.
    pub label: String,
    /// At least one, in order of rising SNR.
    pub points: Vec<Point>,
    /// One line for each unconfirmed table that the frames use.
    pub warnings: Vec<String>,
}

impl Curve {
    /// The SNR at which the error rate falls to `error_rate` for good, if two of the points lie on either side of that.
    ///
    /// It is interpolated between their logarithms, or between the rates themselves if the second has no error.
    pub fn snr_at(&self, error_rate: f64) -> Option<f64> {
        let last_above = self.points.iter().rposition(|point| point.error_rate() > error_rate)?;
        let (above, below) = (self.points[last_above], self.points.get(last_above + 1)?);
        let scale = |rate: f64| if below.errors == 0 { rate } else { rate.ln() };
        let [high, wanted, low] = [above.error_rate(), error_rate, below.error_rate()].map(scale);
        Some(above.snr_db + (below.snr_db - above.snr_db) * (high - wanted) / (high - low))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_holds_the_true_rate_about_95_times_in_100() {
        const FRAMES: u64 = 200;
        for truth in [0.01_f64, 0.1, 0.5, 0.97] {
            // The binomial probability of each count of errors follows from the one before.
            let mut probability = (1.0 - truth).powi(FRAMES as i32);
            let mut coverage = 0.0;
            for errors in 0..=FRAMES {
                let [low, high] = Point::new(0.0, FRAMES, errors).interval();
                coverage += probability * f64::from((low..=high).contains(&truth));
                probability *= (FRAMES - errors) as f64 / (errors + 1) as f64 * truth / (1.0 - truth);
            }
            assert!((0.93..0.97).contains(&coverage), "{truth}: {coverage}");
        }
        assert_eq!([Point::new(0.0, 7, 0).interval()[0], Point::new(0.0, 7, 7).interval()[1]], [0.0, 1.0]);
    }

    #[test]
    fn a_crossing_is_given_only_between_two_points() {
        let crossing = |errors: &[u64]| {
            let points = errors.iter().zip(0..).map(|(&errors, n)| Point::new(2.0 * f64::from(n), 100, errors));
            let curve = Curve { label: String::new(), points: points.collect(), warnings: Vec::new() };
            curve.snr_at(0.1).map(|snr| (snr * 100.0).round() / 100.0)
        };
        assert_eq!([crossing(&[100, 100, 1]), crossing(&[50, 0]), crossing(&[50, 10])], [3.0, 1.6, 2.0].map(Some));
        assert_eq!([crossing(&[100, 11]), crossing(&[9, 0]), crossing(&[50, 5, 20])], [None; 3]);
    }
}

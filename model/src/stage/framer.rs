//! Cyclic prefixes, the window, and joining fields into a frame.

use crate::{Sample, Width, sample::map_rails};
use num_complex::Complex64;

/// How one field gives way to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Window {
    /// Annex G's: each field runs one sample longer, and overlaps the next there at half weight.
    #[default]
    Annex,
    /// Fields abut.
    None,
}

impl Window {
    /// The samples that the window adds to a frame.
    pub fn extra_samples(self) -> usize {
        usize::from(self == Self::Annex)
    }
}

/// A stretch of a periodic signal: a symbol with its prefix, or a training field.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a, T> {
    /// One period, as the IFFT gives it.
    pub period: &'a [T],
    /// The samples that come before the period's first.
    pub prefix: usize,
    /// The samples in all.
    pub length: usize,
}

impl<'a, T: Copy> Field<'a, T> {
    /// One period after a cyclic prefix.
    pub fn symbol(period: &'a [T], prefix: usize) -> Self {
        Self { period, prefix, length: prefix + period.len() }
    }

    /// Sample `n`. The signal goes on past the field's length.
    pub fn sample(&self, n: usize) -> T {
        let size = self.period.len();
        self.period[(n + size - self.prefix % size) % size]
    }
}

/// Joins floating-point fields.
pub fn join_float<'a>(fields: impl IntoIterator<Item = Field<'a, Complex64>>, window: Window) -> Vec<Complex64> {
    join(fields, window, |ending, beginning| (ending + beginning) / 2.0)
}

/// Joins fixed-point fields.
///
/// At an overlap, the half of the field that begins rounds down and the half of the one that ends rounds up. The sum
/// is unbiased, cannot overflow, and is exact where a signal simply goes on.
pub fn join_fixed<'a>(
    fields: impl IntoIterator<Item = Field<'a, Sample>>,
    window: Window,
    width: Width,
) -> Vec<Sample> {
    join(fields, window, |ending, beginning| {
        let up = map_rails(width.code(ending), |rail| (rail + 1) >> 1);
        let down = map_rails(width.code(beginning), |rail| rail >> 1);
        width.saturate(up + down)
    })
}

/// `overlap` mixes the extra sample of a field that ends with the first of one that begins.
fn join<'a, T: Copy + Default + 'a>(
    fields: impl IntoIterator<Item = Field<'a, T>>,
    window: Window,
    overlap: impl Fn(T, T) -> T,
) -> Vec<T> {
    let mut frame = Vec::new();
    let mut overhang = T::default();
    for field in fields.into_iter().filter(|field| field.length > 0) {
        let start = frame.len();
        frame.extend((0..field.length).map(|n| field.sample(n)));
        if window == Window::Annex {
            frame[start] = overlap(overhang, frame[start]);
            overhang = field.sample(field.length);
        }
    }
    if window == Window::Annex {
        frame.push(overlap(overhang, T::default()));
    }
    frame
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_complex::Complex;

    fn joined(window: Window, periods: [[i32; 2]; 2]) -> Vec<i32> {
        let width = Width::new(8).unwrap();
        let periods = periods.map(|period| period.map(|code| width.saturate(Complex::new(code, 0))));
        let frame = join_fixed(periods.iter().map(|period| Field::symbol(period, 1)), window, width);
        frame.into_iter().map(|sample| width.code(sample).re).collect()
    }

    #[test]
    fn the_prefix_repeats_the_end_of_the_period() {
        assert_eq!(joined(Window::None, [[1, 2], [3, 4]]), [2, 1, 2, 4, 3, 4]);
    }

    #[test]
    fn overlaps_round_down_then_up_and_never_overflow() {
        assert_eq!(joined(Window::Annex, [[11, 21], [-31, 41]]), [10, 11, 21, 26, -31, 41, -15]);
        assert_eq!(joined(Window::Annex, [[127; 2]; 2])[3], 127);
        assert_eq!(joined(Window::Annex, [[-128; 2]; 2])[3], -128);
    }

    #[test]
    fn a_prefix_may_be_longer_than_the_period_and_an_empty_field_adds_nothing() {
        let period = [1.0, 2.0, 4.0].map(Complex64::from);
        let (field, empty) = (Field::symbol(&period, 4), Field { period: &period, prefix: 0, length: 0 });
        let expected = [2.0, 1.0, 2.0, 4.0, 1.0, 2.0, 4.0, 0.5].map(Complex64::from);
        assert_eq!(join_float([empty, field, empty], Window::Annex), expected);
    }
}

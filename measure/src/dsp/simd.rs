//! Chooses an instruction set at run time. Every one gives the same results.

use std::sync::LazyLock;

#[cfg(target_arch = "x86_64")]
use fearless_simd::{Avx2, Avx512};
use fearless_simd::{Fallback, Simd, f32x8, f64x4, prelude::*};

/// An instruction set that this machine has.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    /// Only the Viterbi decoder gains by AVX-512. All else runs its AVX2 code.
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx2, Avx512),
}

impl Level {
    /// The machine's levels, from the slowest.
    fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let found = fearless_simd::Level::new();
        let levels = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            found.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            found.as_avx2().zip(found.as_avx512()).map(|(narrow, wide)| Self::Avx512(narrow, wide)),
        ];
        levels.into_iter().flatten()
    }

    /// The one in use, which is the fastest.
    #[inline]
    pub fn current() -> Self {
        static BEST: LazyLock<Level> = LazyLock::new(|| Level::available().last().unwrap_or(Level::Portable));
        #[cfg(test)]
        if let Some(level) = FORCED.get() {
            return level;
        }
        *BEST
    }
}

#[cfg(test)]
thread_local!(static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) });

/// What `work` gives, after checking that it gives the same at every level.
#[cfg(test)]
pub fn at_every_level<T: PartialEq + std::fmt::Debug>(work: impl Fn() -> T) -> T {
    let usual = work();
    for level in Level::available() {
        FORCED.set(Some(level));
        assert_eq!(work(), usual, "{level:?}");
    }
    FORCED.set(None);
    usual
}

/// Defines a function that is compiled once for each instruction set. Callers leave out its first argument.
///
/// All that it calls must be `#[inline(always)]`, closures too: only then do they take on the instruction set.
macro_rules! kernel {
    (
        $(#[$meta:meta])*
        $vis:vis fn $name:ident($simd:ident: S $(, $arg:ident: $kind:ty)* $(,)?) $(-> $result:ty)? $body:block
    ) => {
        $(#[$meta])*
        $vis fn $name($($arg: $kind),*) $(-> $result)? {
            use $crate::dsp::simd::{Lanes, Level};
            #[inline(always)]
            fn generic<S: Lanes>($simd: S $(, $arg: $kind)*) $(-> $result)? $body
            #[inline(never)]
            fn portable($($arg: $kind),*) $(-> $result)? {
                generic(fearless_simd::Fallback::new() $(, $arg)*)
            }
            #[cfg(target_arch = "x86_64")]
            fearless_simd::kernel!(
                fn avx2(simd: Avx2 $(, $arg: $kind)*) $(-> $result)? {
                    generic(simd $(, $arg)*)
                }
            );
            match Level::current() {
                Level::Portable => portable($($arg),*),
                #[cfg(target_arch = "x86_64")]
                Level::Avx2(simd) | Level::Avx512(simd, _) => avx2(simd $(, $arg)*),
            }
        }
    };
}
pub(crate) use kernel;

/// An instruction set, with the operations on complex numbers side by side: two in double precision, or four in single.
pub trait Lanes: Simd {
    /// Exchanges the real and the imaginary part of each.
    fn swap(self, pair: f64x4<Self>) -> f64x4<Self>;
    /// Their complex products.
    fn times(self, a: f64x4<Self>, b: f64x4<Self>) -> f64x4<Self>;
    fn swap_four(self, quad: f32x8<Self>) -> f32x8<Self>;
    fn times_four(self, a: f32x8<Self>, b: f32x8<Self>) -> f32x8<Self>;
}

impl Lanes for Fallback {
    #[inline(always)]
    fn swap(self, pair: f64x4<Self>) -> f64x4<Self> {
        let [a, b, c, d] = pair.to_array();
        [b, a, d, c].simd_into(self)
    }

    #[inline(always)]
    fn times(self, a: f64x4<Self>, b: f64x4<Self>) -> f64x4<Self> {
        let (a, b) = (a.to_array(), b.to_array());
        let first = [a[0] * b[0] - a[1] * b[1], a[1] * b[0] + a[0] * b[1]];
        [first[0], first[1], a[2] * b[2] - a[3] * b[3], a[3] * b[2] + a[2] * b[3]].simd_into(self)
    }

    #[inline(always)]
    fn swap_four(self, quad: f32x8<Self>) -> f32x8<Self> {
        f32x8::from_fn(self, |at| quad[at ^ 1])
    }

    #[inline(always)]
    fn times_four(self, a: f32x8<Self>, b: f32x8<Self>) -> f32x8<Self> {
        let sign = |at: usize| if at & 1 == 0 { -1.0 } else { 1.0 };
        a * f32x8::from_fn(self, |at| b[at & !1]) + self.swap_four(a) * f32x8::from_fn(self, |at| b[at | 1] * sign(at))
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::*;

    fearless_simd::kernel!(
        #[inline(always)]
        fn swap(simd: Avx2, pair: __m256d) -> __m256d {
            _mm256_permute_pd::<0b0101>(pair)
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        fn times(simd: Avx2, a: __m256d, b: __m256d) -> __m256d {
            let (real, imaginary) = (_mm256_movedup_pd(b), _mm256_permute_pd::<0b1111>(b));
            _mm256_addsub_pd(_mm256_mul_pd(a, real), _mm256_mul_pd(_mm256_permute_pd::<0b0101>(a), imaginary))
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        fn swap_four(simd: Avx2, quad: __m256) -> __m256 {
            _mm256_permute_ps::<0b10_11_00_01>(quad)
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        fn times_four(simd: Avx2, a: __m256, b: __m256) -> __m256 {
            let (real, imaginary) = (_mm256_moveldup_ps(b), _mm256_movehdup_ps(b));
            _mm256_addsub_ps(_mm256_mul_ps(a, real), _mm256_mul_ps(swap_four(simd, a), imaginary))
        }
    );

    impl Lanes for Avx2 {
        #[inline(always)]
        fn swap(self, pair: f64x4<Self>) -> f64x4<Self> {
            swap(self, pair.into()).simd_into(self)
        }

        #[inline(always)]
        fn times(self, a: f64x4<Self>, b: f64x4<Self>) -> f64x4<Self> {
            times(self, a.into(), b.into()).simd_into(self)
        }

        #[inline(always)]
        fn swap_four(self, quad: f32x8<Self>) -> f32x8<Self> {
            swap_four(self, quad.into()).simd_into(self)
        }

        #[inline(always)]
        fn times_four(self, a: f32x8<Self>, b: f32x8<Self>) -> f32x8<Self> {
            times_four(self, a.into(), b.into()).simd_into(self)
        }
    }
}

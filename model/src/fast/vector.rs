//! Vectors as one, two or four blocks of 128 bits, between which nothing moves.

use fearless_simd::{i16x8, i32x4, i64x2, prelude::*, u8x16};

/// The most blocks that a table or a [`Vector::join`] can tell apart. A vector of four has them twice.
pub const MAX_BLOCKS: usize = 2;

/// The bytes of one block.
pub type Block = [u8; 16];

/// A constant for each block of a vector.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Table(pub [Block; MAX_BLOCKS]);

impl Table {
    /// The same constant in every block.
    pub fn repeat(block: impl bytemuck::Pod) -> Self {
        Self([bytemuck::cast(block); MAX_BLOCKS])
    }
}

/// The index for which [`Vector::pick`] gives zero.
pub const NOTHING: u8 = 0x80;

/// A vector of 16-bit lanes, with the operations that stay inside each block.
pub trait Vector<S: Simd>:
    SimdIntWiden<S, Element = i16, Widened: SimdInt<S, Element = i32, ByteVector = Self::ByteVector>>
{
    /// The number of blocks.
    const BLOCKS: usize;

    /// The vector of the first `BLOCKS` blocks.
    fn join(simd: S, blocks: [&Block; MAX_BLOCKS]) -> Self;
    /// The vector whose block n is `block(n)`.
    #[inline(always)]
    fn gather<'a>(simd: S, block: impl Fn(usize) -> &'a Block) -> Self {
        Self::join(simd, [block(0), block(1 % Self::BLOCKS)])
    }
    /// Block `n`.
    fn block(self, n: usize) -> Block;
    /// Block `n` of each of four vectors.
    #[inline(always)]
    fn column([a, b, c, d]: [Self; 4], n: usize) -> [Block; 4] {
        [a.block(n), b.block(n), c.block(n), d.block(n)]
    }
    /// The bytes that `indices` name: each is below 16, or has the bit [`NOTHING`].
    fn pick(self, indices: Self) -> Self;
    /// Alternates pieces of `BITS` bits (8, 32 or 64) from `self` and `other`: their low halves, then their high ones.
    fn zip<const BITS: u32>(self, other: Self) -> [Self; 2];
    /// The high halves of the 32-bit lanes of `even` and `odd`, in the even and the odd lanes.
    fn high_halves(even: Self::Widened, odd: Self::Widened) -> Self;

    /// Reads a constant.
    #[inline(always)]
    fn load(simd: S, table: &Table) -> Self {
        Self::ByteVector::from_slice(simd, &table.0.as_flattened()[..16 * Self::BLOCKS]).bitcast()
    }
}

impl<S: Simd> Vector<S> for i16x8<S> {
    const BLOCKS: usize = 1;

    #[inline(always)]
    fn join(simd: S, blocks: [&Block; MAX_BLOCKS]) -> Self {
        u8x16::load_array_ref(simd, blocks[0]).bitcast()
    }

    #[inline(always)]
    fn block(self, _: usize) -> Block {
        self.to_bytes().to_array()
    }

    #[inline(always)]
    fn pick(self, indices: Self) -> Self {
        self.swizzle_dyn_precise(indices.to_bytes())
    }

    #[inline(always)]
    fn zip<const BITS: u32>(self, other: Self) -> [Self; 2] {
        #[inline(always)]
        fn zip_as<S: Simd, T: SimdBase<S, ByteVector = u8x16<S>>>(a: i16x8<S>, b: i16x8<S>) -> [i16x8<S>; 2] {
            let (low, high) = a.bitcast::<T>().interleave(b.bitcast::<T>());
            [low.bitcast(), high.bitcast()]
        }
        match BITS {
            8 => zip_as::<S, u8x16<S>>(self, other),
            32 => zip_as::<S, i32x4<S>>(self, other),
            _ => zip_as::<S, i64x2<S>>(self, other),
        }
    }

    #[inline(always)]
    fn high_halves(even: i32x4<S>, odd: i32x4<S>) -> Self {
        ((even.cast_unsigned() >> 16) | (odd.cast_unsigned() & 0xffff_0000)).bitcast()
    }
}

/// [`Vector::pick`] and [`Vector::zip`] from the instructions of x86 that stay inside each block. The portable zips of
/// wide vectors cross between the blocks, which costs twice as much.
#[cfg(target_arch = "x86_64")]
macro_rules! pick_and_zip {
    ($token:ident, $register:ident, $shuffle:ident, $($bits:literal: $low:ident $high:ident),+) => {
        #[inline(always)]
        fn pick(self, indices: Self) -> Self {
            kernel!(
                #[inline(always)]
                fn shuffle(_token: $token, bytes: $register, indices: $register) -> $register {
                    $shuffle(bytes, indices)
                }
            );
            shuffle(self.simd, self.into(), indices.into()).simd_into(self.simd)
        }

        #[inline(always)]
        fn zip<const BITS: u32>(self, other: Self) -> [Self; 2] {
            kernel!(
                #[inline(always)]
                fn unpack<const BITS: u32>(_token: $token, a: $register, b: $register) -> [$register; 2] {
                    match BITS {
                        $($bits => [$low(a, b), $high(a, b)],)+
                        _ => unreachable!("pieces have 8, 32 or 64 bits"),
                    }
                }
            );
            let [low, high] = unpack::<BITS>(self.simd, self.into(), other.into());
            [low.simd_into(self.simd), high.simd_into(self.simd)]
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{Block, MAX_BLOCKS, Vector};
    use fearless_simd::{Avx2, i16x16, i32x8, kernel, prelude::*, u8x16};
    use std::arch::x86_64::*;

    kernel!(
        #[inline(always)]
        fn blend_high_halves(_avx2: Avx2, even: __m256i, odd: __m256i) -> __m256i {
            _mm256_blend_epi16::<0xaa>(_mm256_srli_epi32::<16>(even), odd)
        }
    );

    impl Vector<Avx2> for i16x16<Avx2> {
        const BLOCKS: usize = 2;

        #[inline(always)]
        fn join(simd: Avx2, [low, high]: [&Block; MAX_BLOCKS]) -> Self {
            u8x16::load_array_ref(simd, low).combine(u8x16::load_array_ref(simd, high)).bitcast()
        }

        #[inline(always)]
        fn block(self, n: usize) -> Block {
            let (low, high) = self.to_bytes().split();
            if n == 0 { low.to_array() } else { high.to_array() }
        }

        pick_and_zip!(
            Avx2, __m256i, _mm256_shuffle_epi8,
            8: _mm256_unpacklo_epi8 _mm256_unpackhi_epi8,
            32: _mm256_unpacklo_epi32 _mm256_unpackhi_epi32,
            64: _mm256_unpacklo_epi64 _mm256_unpackhi_epi64
        );

        #[inline(always)]
        fn high_halves(even: i32x8<Avx2>, odd: i32x8<Avx2>) -> Self {
            blend_high_halves(even.simd, even.into(), odd.into()).simd_into(even.simd)
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use super::{Block, MAX_BLOCKS, Table, Vector};
    use fearless_simd::{Avx512, i16x32, i32x16, kernel, prelude::*, u8x16, u8x32};
    use std::arch::x86_64::*;

    kernel!(
        #[inline(always)]
        fn blend_high_halves(_avx512: Avx512, even: __m512i, odd: __m512i) -> __m512i {
            _mm512_mask_blend_epi16(0xaaaa_aaaa, _mm512_srli_epi32::<16>(even), odd)
        }
    );

    kernel!(
        #[inline(always)]
        fn column(_avx512: Avx512, rows: [__m512i; 4], n: usize) -> __m512i {
            // Two columns share their first two shuffles.
            let [a, b, c, d] = rows;
            let (ab, cd) = match n {
                0 | 1 => (_mm512_shuffle_i64x2::<0b01_00_01_00>(a, b), _mm512_shuffle_i64x2::<0b01_00_01_00>(c, d)),
                _ => (_mm512_shuffle_i64x2::<0b11_10_11_10>(a, b), _mm512_shuffle_i64x2::<0b11_10_11_10>(c, d)),
            };
            match n {
                0 | 2 => _mm512_shuffle_i64x2::<0b10_00_10_00>(ab, cd),
                _ => _mm512_shuffle_i64x2::<0b11_01_11_01>(ab, cd),
            }
        }
    );

    #[inline(always)]
    fn pair(simd: Avx512, low: &Block, high: &Block) -> u8x32<Avx512> {
        u8x16::load_array_ref(simd, low).combine(u8x16::load_array_ref(simd, high))
    }

    impl Vector<Avx512> for i16x32<Avx512> {
        const BLOCKS: usize = 4;

        #[inline(always)]
        fn join(simd: Avx512, [low, high]: [&Block; MAX_BLOCKS]) -> Self {
            pair(simd, low, high).combine(pair(simd, low, high)).bitcast()
        }

        #[inline(always)]
        fn gather<'a>(simd: Avx512, block: impl Fn(usize) -> &'a Block) -> Self {
            pair(simd, block(0), block(1)).combine(pair(simd, block(2), block(3))).bitcast()
        }

        #[inline(always)]
        fn block(self, n: usize) -> Block {
            let (low, high) = self.to_bytes().split();
            let (low, high) = if n < 2 { low.split() } else { high.split() };
            if n.is_multiple_of(2) { low.to_array() } else { high.to_array() }
        }

        #[inline(always)]
        fn column([a, b, c, d]: [Self; 4], n: usize) -> [Block; 4] {
            let blocks: Self = column(a.simd, [a.into(), b.into(), c.into(), d.into()], n).simd_into(a.simd);
            bytemuck::cast(blocks.to_bytes().to_array())
        }

        pick_and_zip!(
            Avx512, __m512i, _mm512_shuffle_epi8,
            8: _mm512_unpacklo_epi8 _mm512_unpackhi_epi8,
            32: _mm512_unpacklo_epi32 _mm512_unpackhi_epi32,
            64: _mm512_unpacklo_epi64 _mm512_unpackhi_epi64
        );

        #[inline(always)]
        fn high_halves(even: i32x16<Avx512>, odd: i32x16<Avx512>) -> Self {
            blend_high_halves(even.simd, even.into(), odd.into()).simd_into(even.simd)
        }

        #[inline(always)]
        fn load(simd: Avx512, table: &Table) -> Self {
            let half = u8x32::from_slice(simd, table.0.as_flattened());
            half.combine(half).bitcast()
        }
    }
}

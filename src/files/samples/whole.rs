//! Fixed-point samples in the other binary formats, without a way round through floating point.

use fearless_simd::{Level, dispatch};

use super::SampleFormat;

/// The most octets that a sample takes.
pub(super) const MOST_OCTETS: usize = 8;

/// Writes rails at the start of a buffer, and returns the number of octets.
pub(super) type Encoder = fn(&[i16], &mut [u8]) -> usize;

/// The encoder for a format, if it has one here.
pub(super) fn encoder(format: SampleFormat) -> Option<Encoder> {
    Some(match format {
        SampleFormat::Cs8 => |rails, out| write(rails, out, |rail| [narrow::<8>(rail) as u8]),
        SampleFormat::Sc16q11 => |rails, out| write(rails, out, |rail| narrow::<4>(rail).to_le_bytes()),
        // Zero is at 127.5, so half a step comes off first.
        SampleFormat::Cu8 => {
            |rails, out| write(rails, out, |rail| [narrow::<8>(rail.saturating_sub(128)) as u8 ^ 0x80])
        }
        SampleFormat::Cf32 | SampleFormat::Npy => {
            |rails, out| write(rails, out, |rail| (f32::from(rail) / 32768.0).to_le_bytes())
        }
        _ => return None,
    })
}

/// Drops `BITS` bits, rounding to nearest with ties to even, and saturating.
#[inline]
fn narrow<const BITS: u32>(rail: i16) -> i16 {
    rail.saturating_add((1 << (BITS - 1)) - 1 + (rail >> BITS & 1)) >> BITS
}

fn write<const N: usize>(rails: &[i16], out: &mut [u8], encode: impl Fn(i16) -> [u8; N]) -> usize {
    let places = &mut out.as_chunks_mut().0[..rails.len()];
    // The compiler turns the loop into the vectors of each instruction set.
    dispatch!(Level::new(), _ => {
        for (place, &rail) in places.iter_mut().zip(rails) {
            *place = encode(rail);
        }
    });
    N * rails.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::{Metadata, SampleWriter};
    use crate::model::sample::{from_word, to_float};

    #[test]
    fn every_value_is_written_as_floating_point_would_write_it() {
        let folder = tempfile::tempdir().unwrap();
        let samples: Vec<_> = (0..1 << 16).map(|rail: u32| from_word(rail << 16 | rail ^ 0x5555)).collect();
        for format in [SampleFormat::Cs8, SampleFormat::Cu8, SampleFormat::Sc16q11, SampleFormat::Cf32] {
            let [fixed, float] = [true, false].map(|is_fixed| {
                let path = folder.path().join("samples");
                let mut writer = SampleWriter::create_as(&path, Some(format), &Metadata::new(1e6, "")).unwrap();
                writer.write_float(&[to_float(samples[1])]).unwrap();
                match is_fixed {
                    true => writer.write_parts(samples.chunks(20_000)).unwrap(),
                    false => writer.write_float(&samples.iter().copied().map(to_float).collect::<Vec<_>>()).unwrap(),
                }
                writer.commit().unwrap();
                std::fs::read(path).unwrap()
            });
            assert!(encoder(format).is_some() && fixed == float, "{format}");
        }
    }
}

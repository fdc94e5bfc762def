//! The modulator in shapes that no standard has.

use num_complex::Complex64;
use ofdmtx_model::fast::{CODED_SLACK, ENCODER_STEP, Keystream, Level, Mapper, Modulator, Symbols, encode};
use ofdmtx_model::stage::bits::BitOrder::LsbFirst;
use ofdmtx_model::stage::carriers::{Carrier, Layout};
use ofdmtx_model::stage::encoder::{Code, Puncturing};
use ofdmtx_model::stage::framer::{Field, Window, join_fixed};
use ofdmtx_model::stage::mapper::{Modulation, Scale};
use ofdmtx_model::stage::{
    ifft::Ifft, ifft::Rotation, interleaver::Interleaver, limiter::Limiter, scrambler::Polynomial,
};
use ofdmtx_model::{Sample, Width};

const PATTERNS: [u8; 7] = [0, 2, 1, 1, 0, 2, 2];

/// Compares a made-up PHY with the plain stages. Its symbols begin at every even bit of an octet, its bins
/// have every number of quarter turns, and one point is sent twice.
fn check<const N: usize, const PREFIX: usize>(columns: usize, rows: usize, later: Rotation, narrow: bool) {
    let (carriers, scale) = (columns * rows, Scale::NARROW);
    let edge = carriers as i32 / 2 + 1;
    let layout = Layout::new(N, (-edge..=edge).filter(|&k| k != 0), &[-11, 7]);
    let mut bins: Vec<_> = layout.bins().iter().zip(0..).map(|(&carrier, n)| (carrier, n / 5 % 4)).collect();
    bins[N / 2].0 = Carrier::Data(3);
    let pilots = [vec![1, 1], vec![-1, 1], vec![1, -1]];
    let mut rotations = vec![later; (N.ilog2() as usize - 1) / 2];
    rotations[0] = Rotation { amplitude: 1300.0, shift: 10, bits: 13 };
    let ifft = Ifft::new(N, scale.bits(), &rotations).unwrap();
    let limiter = Limiter { shift: 2, width: Width::new(9).unwrap() };
    let data = [&[0], Keystream::new(Polynomial::trinomial(9, 5), 1024).octets(1, 32 * ENCODER_STEP)].concat();
    let encoded = Code([0o133, 0o171]).encode(&LsbFirst.octets(&data[1..]).collect::<Vec<_>>());

    for modulation in Modulation::ALL {
        for puncturing in [Puncturing::HALF, Puncturing::THREE_QUARTERS] {
            let interleaver = Interleaver::new(columns, carriers, modulation).unwrap();
            let points = modulation.map(&interleaver.interleave(&puncturing.puncture(&encoded)));
            let period = |(points, pattern): (&[_], u8)| -> Vec<Sample> {
                let pilots: Vec<_> = pilots[usize::from(pattern)].iter().map(|&x| f64::from(x).into()).collect();
                let mut values = layout.place(points, &pilots);
                values[N / 2] = points[3];
                let turn = |(x, &(_, turns)): (Complex64, _)| scale.quantise(x * Complex64::I.powu(turns));
                let values: Vec<_> = values.into_iter().zip(&bins).map(turn).collect();
                ifft.transform(&values).into_iter().map(|value| limiter.limit(value)).collect()
            };
            let periods: Vec<_> = points.chunks(carriers).zip(PATTERNS).map(period).collect();
            let fields = periods.iter().map(|period| Field::symbol(period, PREFIX));
            let expected = join_fixed(fields, Window::Annex, limiter.width);

            let destination = |k| interleaver.destination(k);
            let mapper = Mapper::turned(puncturing, destination, modulation, |x| scale.quantise(x), &bins, &pilots);
            for level in Level::available() {
                let mut coded = vec![0; data.len() - 1 + CODED_SLACK];
                encode::<0o133, 0o171>(level, &data, &mut coded[..data.len() - 1]);
                let modulator = Modulator::<N, PREFIX>::new(level, &ifft, limiter, Window::Annex);
                assert_eq!(modulator.lane_bits(), if narrow { 16 } else { 32 });
                let mut samples = vec![Sample::default(); expected.len()];
                let (overhang, output) = samples.split_last_mut().unwrap();
                modulator.modulate(Symbols { mapper: &mapper, coded: &coded, patterns: &PATTERNS }, overhang, output);
                assert!(samples == expected, "{level}, {N} points, {modulation:?}, {puncturing:?}");
            }
        }
    }
}

#[test]
fn other_sizes_and_interleavers_match_the_plain_stages() {
    for (amplitude, narrow) in [(512.0, true), (500.0, false)] {
        let later = Rotation { amplitude, shift: 11, bits: 13 };
        check::<64, 8>(13, 4, later, narrow);
        check::<128, 16>(18, 6, later, narrow);
        check::<256, 64>(12, 16, later, narrow);
    }
}

//! The [stages alone](crate::alone). The mode is the rate ID, plus 8 for each halving of the band: 0 to 6 have all 16
//! subchannels, and 32 to 38 have one.

use super::fields::{CODE, SCRAMBLER, data_bits};
use super::{Config, Frame, Rate, Subchannel, symbol::SIZE};
use crate::alone::{Chain, Field, Kind, Mode};

/// The values of the mode for each number of subchannels.
const RATE_IDS: usize = 8;

/// The subchannels of the whole band.
const SUBCHANNELS: usize = 16;

/// The stages of the core with these options.
pub fn chain(config: Config) -> Chain {
    let mode = |value: usize| {
        let (id, count) = (value % RATE_IDS, SUBCHANNELS >> (value / RATE_IDS));
        let rate = Rate::ALL[id.min(Rate::ALL.len() - 1)];
        let subchannel = Subchannel::all().find(|set| set.count() == count.max(1)).expect("it is a power of two");
        Mode {
            name: (rate.index() == id && count > 0).then(|| format!("{rate} on {count} of 16 subchannels")),
            reed_solomon: rate.reed_solomon(subchannel),
            puncturing: rate.puncturing(subchannel),
            interleaver: Some(rate.interleaver(subchannel)),
            modulation: rate.modulation().into(),
        }
    };
    let modes = (0..64).map(mode).collect();
    let kinds = vec![Kind::Scrambler, Kind::ReedSolomon, Kind::Encoder, Kind::Interleaver, Kind::Mapper];
    Chain { kinds, scrambler: SCRAMBLER, code: CODE, scale: config.scale(), is_inverted: true, ifft_size: SIZE, modes }
}

/// The burst's data, whose tail and padding are not randomized.
pub fn fields(frame: &Frame) -> Vec<Field> {
    let (burst, bits) = (frame.burst(), data_bits(frame));
    let halvings = (SUBCHANNELS / burst.subchannel.count()).ilog2() as usize;
    let plain = 8 * burst.capacity(frame.symbols())..bits.len();
    vec![Field::data(halvings * RATE_IDS + burst.rate.index(), burst.seed.value(), bits, plain)]
}

#[cfg(test)]
mod tests {
    use super::super::{Burst, Transmitter};
    use super::*;
    use crate::alone::testing::assert_chain_gives;

    #[test]
    fn the_stages_in_a_row_give_the_transmitters_points() {
        let config = Config::default();
        let transmitter = Transmitter::new(config);
        for (rate, index) in Rate::ALL.into_iter().flat_map(|rate| [1, 2, 4, 8, 16].map(|index| (rate, index))) {
            let burst = Burst { rate, subchannel: Subchannel::new(index).unwrap(), ..Burst::default() };
            let frame = Frame::new(burst, vec![0xc5; 26]).unwrap();
            assert_chain_gives(&chain(config), &fields(&frame), &[transmitter.trace(&frame).points]);
        }
    }

    #[test]
    fn the_modes_are_numbered_as_the_manual_says() {
        let modes = chain(Config::default()).modes;
        let named = (0..64).filter(|&value| modes[value].name.is_some());
        assert!(named.eq([0, 8, 16, 24, 32].into_iter().flat_map(|first| first..first + 7)));
        assert_eq!(modes[16 + 5].name.as_deref(), Some("64-QAM 2/3 on 4 of 16 subchannels"));
    }
}

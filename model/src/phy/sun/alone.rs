//! The [stages alone](crate::alone). The mode is twice the MCS, plus phyOFDMInterleaving.

use super::fields::{CODE, PN9, TAIL_BITS, data_bits, header_bits};
use super::{Config, Frame, Mode};
use crate::alone::{self, Chain, Field, Kind};
use crate::stage::reed_solomon::ReedSolomon;

/// The stages of the core with these options. The mapper's points are those before frequency spreading.
pub fn chain(config: Config) -> Chain {
    let (lowest, highest) = config.option.mcs_range().into_inner();
    let mode = |value: u32| {
        let (mcs, interleaving) = (value / 2, value % 2 == 1);
        let mode = Mode::new(config.option, mcs.clamp(lowest, highest), interleaving).expect("the MCS is in range");
        alone::Mode {
            name: (mode.mcs() == mcs).then(|| format!("MCS {mcs}, phyOFDMInterleaving {}", value % 2)),
            reed_solomon: ReedSolomon::NONE,
            puncturing: mode.puncturing(),
            interleaver: Some(mode.interleaver(config.dialect)),
            modulation: mode.modulation().into(),
        }
    };
    let modes = (0..16).map(mode).collect();
    let kinds = vec![Kind::Scrambler, Kind::Encoder, Kind::Interleaver, Kind::Mapper];
    Chain {
        kinds,
        scrambler: PN9,
        code: CODE,
        scale: config.scale(),
        is_inverted: false,
        ifft_size: config.option.size(),
        modes,
    }
}

/// The header and the data.
pub fn fields(config: Config, frame: &Frame) -> Vec<Field> {
    let value = |mode: Mode| 2 * mode.mcs() as usize + usize::from(mode.interleaving());
    let (bits, tail) = (data_bits(config.dialect, frame), 8 * frame.psdu().len());
    vec![
        Field::header(value(frame.mode().header()), header_bits(frame)),
        Field::data(value(frame.mode()), frame.scrambler().seed(), bits, tail..tail + TAIL_BITS),
    ]
}

#[cfg(test)]
mod tests {
    use super::super::{PhyOption, Scrambler, Transmitter};
    use super::*;
    use crate::alone::testing::assert_chain_gives;

    #[test]
    fn the_stages_in_a_row_give_the_transmitters_points() {
        for mode in PhyOption::ALL.into_iter().flat_map(Mode::all) {
            let config = Config { option: mode.option(), ..Config::default() };
            for length in [7, 20] {
                let frame = Frame::new(mode, Scrambler::ALL[1], vec![0xc5; length]).unwrap();
                let trace = Transmitter::new(config).trace(&frame);
                assert_chain_gives(&chain(config), &fields(config, &frame), &[trace.header.points, trace.data.points]);
            }
        }
    }

    #[test]
    fn the_modes_are_numbered_as_the_manual_says() {
        let modes = chain(Config { option: PhyOption::Four, ..Config::default() }).modes;
        assert!((0..16).filter(|&value| modes[value].name.is_some()).eq(4..14));
        assert_eq!(modes[7].name.as_deref(), Some("MCS 3, phyOFDMInterleaving 1"));
    }
}

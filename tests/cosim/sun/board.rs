//! The core on each board.

use super::config;
use ofdmtx::model::phy::sun::{Config, Oversampling, PhyOption};
use ofdmtx::rtl::board::{BOARDS, Board, Options, Project};
use ofdmtx::rtl::phy::sun;
use ofdmtx_kit::common::ok;

fn project(board: &Board, option: PhyOption) -> Project {
    let config = config(option, board.bits.into());
    let core = ok(sun::board(config, Oversampling::to_4_msps(option).factor()));
    ok(board.project(&core, Options::default()))
}

#[test]
fn every_option_has_a_project_for_every_board_but_only_with_the_tripler() {
    for (board, option) in BOARDS.iter().flat_map(|board| PhyOption::ALL.map(|option| (board, option))) {
        assert_eq!(project(board, option).sample_rate, 4_000_000);
    }
    let error = sun::board(Config::default(), 4).unwrap_err();
    assert_eq!(error.to_string(), "oversampling 4 is not allowed: use 3, 6, 12 or 24 on a board");
}

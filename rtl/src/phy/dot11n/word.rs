//! The [command word](command)'s fields, for the blocks that read it.

use crate::hdl::layout;
use ofdmtx_model::phy::dot11n::command;

layout! {
    /// A command word.
    pub struct Command {
        length: 16,
        /// The MCS, or a legacy rate's index.
        mcs: 3,
        /// The MCS is 8 or more, which is refused.
        high_mcs: 1,
        /// [`HtFlags`]. In a legacy frame they must be zero.
        flags: 3,
        ht: 1,
        seed: 7,
        /// Only the LDPC encoder alone has it. A core refuses it.
        stbc: 1,
    }
}

layout! {
    /// The options of an HT frame.
    pub struct HtFlags {
        ldpc: 1,
        short_gi: 1,
        aggregate: 1,
    }
}

const _: () = {
    let (word, flags) = (Command::OFFSETS, HtFlags::OFFSETS);
    assert!(word.mcs == command::MCS.start && word.ht == command::HT && word.seed == command::SEED.start);
    assert!(word.flags + flags.ldpc == command::LDPC && word.flags + flags.short_gi == command::SHORT_GI);
};

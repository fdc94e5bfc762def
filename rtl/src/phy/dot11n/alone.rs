//! The [stages alone](crate::stage::alone).

use super::top;
use crate::stage::alone::Alone;
use ofdmtx_model::alone::Kind;
use ofdmtx_model::phy::dot11n::{Config, alone::chain};

/// The stage `kind` of the core with these options, if it is offered alone.
pub fn stage(config: Config, kind: Kind) -> Option<Alone> {
    Alone::shared(top(config), &chain(config), kind)
}

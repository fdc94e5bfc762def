//! The option groups that commands share: CORE, FRAME and PAYLOAD.
//!
//! The commands take CORE and FRAME from the registry. The public structs here serve programs that build on the
//! options of the first four standards.

mod bus;
mod design;
mod engine;
mod given;
mod payload;
mod released;
mod run;
mod served;
mod stage;

pub use self::released::{Frames, PayloadArgs};
pub use crate::released::{BurstArgs, CoreArgs, FrameArgs, Phy, Window, warn_of_core};
pub(crate) use bus::BusOptions;
pub(crate) use design::one_design;
pub use engine::Engine;
pub(crate) use given::{CoreOptions, FrameOptions, ReceiverOptions, phy_parser};
pub use payload::InputFormat;
pub(crate) use payload::{PayloadOptions, Source};
pub(crate) use run::{Lists, RunOptions};
pub use served::serve;
pub(crate) use served::{part, registry, warn_of_tables};
pub(crate) use stage::StageOptions;

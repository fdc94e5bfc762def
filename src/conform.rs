//! The annex checks of the first four standards, as plain functions.
//!
//! This is a front for [`Entry::examples`](crate::api::Entry::examples), which serves every standard.

use anyhow::Result;

use crate::api::{Registry, conform};
use crate::phy::WITH_EXAMPLES;
use crate::sim::Backend;

/// What computes the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The bit-exact model.
    Model,
    /// The standards' formulas in floating point.
    Float,
    /// The hardware.
    Hardware(Backend),
}

impl From<Engine> for conform::Engine {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Model => Self::Model,
            Engine::Float => Self::Float,
            Engine::Hardware(backend) => Self::Hardware(backend),
        }
    }
}

/// The verdict on one table.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// The document's folder among the built-in annexes.
    pub annex: &'static str,
    /// The table's number and subject.
    pub table: String,
    /// How close the result is, or where it first differs.
    pub outcome: Result<String, String>,
}

fn converted(checks: Vec<conform::Check>) -> Vec<Check> {
    checks.into_iter().map(|conform::Check { annex, table, outcome, .. }| Check { annex, table, outcome }).collect()
}

/// Checks every table of one standard.
pub type Suite = fn(Engine) -> Result<Vec<Check>>;

/// The standards, by their `--phy` names.
pub const SUITES: &[(&str, Suite)] = &[suite::<0>(), suite::<1>(), suite::<2>(), suite::<3>(), suite::<4>()];

const fn suite<const N: usize>() -> (&'static str, Suite) {
    (WITH_EXAMPLES[N], |engine| examples(WITH_EXAMPLES[N], engine))
}

fn examples(standard: &str, engine: Engine) -> Result<Vec<Check>> {
    Registry::default().find(standard)?.examples(engine.into()).map(converted)
}

/// Annex K of the 802.15.4g draft, and Annexes L and M of the standard.
pub mod sun {
    use anyhow::Result;

    use super::{Check, Engine};
    use crate::api::standards::sun::published_examples;
    use crate::model::annex::Annex;

    /// Tables K.1 to K.11.
    pub fn draft(engine: Engine) -> Result<Vec<Check>> {
        super::examples("802.15.4g-draft", engine)
    }

    /// Tables L.1 to L.14 and M.1 to M.11. They are not built in: `printed` has them, in the formats of Annex K.
    pub fn published(engine: Engine, printed: Annex) -> Result<Vec<Check>> {
        published_examples(engine.into(), printed).map(super::converted)
    }
}

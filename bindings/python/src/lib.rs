//! The module `ofdmtx._native`. It takes exact types only; the Python package beside it converts what users hold.

mod alone;
mod convert;
mod core;
mod frame;
mod interrupts;
mod measure;
mod output;
mod radio;
mod registry;
mod scoreboard;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        alone::Stage,
        core::{Core, Mode},
        frame::{Frame, write_vectors},
        measure::Analysis,
        output::Output,
        radio::{Curve, channel, plot_curves},
        registry::{option_names, read_table, run_program, standards, version},
        scoreboard::{Scoreboard, StageScoreboard},
    };
}

//! The stages alone, and their scoreboards.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use ofdmtx::api::{alone, scoreboard};

use crate::boundary::{Status, array, create, fill, given, guard, text};
use crate::core::Core;
use crate::options::parse;

/// One stage behind its own AXI4-Stream ports, as `emit-verilog --stage` writes it.
pub struct Stage {
    core: ofdmtx::api::Core,
    inner: alone::StageAlone,
}

/// One transfer on a stage's stream. A port that the stream lacks is zero.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Word {
    /// Of bits to be sent, bit 0 is the first.
    pub tdata: u32,
    /// The mode, and the other fields that the stage's Verilog names in its header.
    pub tuser: u32,
    /// 1 for the last word of a packet, and otherwise 0.
    pub tlast: u32,
}

/// Makes a core's stage of this name, such as "encoder". `size` is the points of an "ifft", or 0 for the core's own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ofdmtx_stage_new(
    core: Option<&Core>,
    name: *const c_char,
    size: u32,
    stage: Option<&mut MaybeUninit<Option<Box<Stage>>>>,
) -> Status {
    create(stage, "stage", || {
        // SAFETY: the caller promises that the text ends.
        let (core, name) = (&given(core, "core")?.0, unsafe { text(name) }?);
        Ok(Stage { core: core.clone(), inner: core.stage_of_size(name, (size > 0).then_some(size as usize))? })
    })
}

/// Frees a stage, or does nothing with NULL. Its scoreboards stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_stage_free(stage: Option<Box<Stage>>) {
    drop(stage);
}

/// Gives the `s_axis_tuser` that sends whole octets of data with frame options such as "--rate 54".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ofdmtx_stage_tuser(
    stage: Option<&Stage>,
    options: *const c_char,
    tuser: Option<&mut MaybeUninit<u32>>,
) -> Status {
    guard(|| {
        // SAFETY: the caller promises that the text ends.
        let (stage, options) = (given(stage, "stage")?, parse(unsafe { text(options) }?)?);
        given(tuser, "tuser")?.write(stage.inner.user(&stage.core.mode(&options)?)?);
        Ok(())
    })
}

/// Gives the words that come out for the `length` words of `input`, which must be whole packets or blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ofdmtx_stage_run(
    stage: Option<&Stage>,
    input: *const Word,
    length: usize,
    buffer: *mut Word,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        // SAFETY: the caller promises the length.
        let input = unsafe { array(input, length, "input") }?;
        let input: Vec<_> =
            input.iter().map(|word| alone::Word::new(word.tdata, word.tuser, word.tlast != 0)).collect();
        let output = given(stage, "stage")?.inner.run(&input)?.into_iter();
        let output: Vec<_> =
            output.map(|word| Word { tdata: word.data, tuser: word.user, tlast: word.last.into() }).collect();
        // SAFETY: the caller promises the buffer's capacity.
        unsafe { fill(&output, buffer, capacity, count) }
    })
}

/// Predicts a stage's `m_axis` from its `s_axis`. It reports as an `ofdmtx_scoreboard` does, but by packet or block.
pub struct StageScoreboard(scoreboard::StageScoreboard);

fn tell(
    scoreboard: Option<&mut StageScoreboard>,
    event: impl FnOnce(&mut scoreboard::StageScoreboard) -> Result<(), scoreboard::Mismatch>,
) -> Status {
    guard(|| Ok(event(&mut given(scoreboard, "scoreboard")?.0)?))
}

/// Makes a scoreboard for a stage alone.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_stage_scoreboard_new(
    stage: Option<&Stage>,
    scoreboard: Option<&mut MaybeUninit<Option<Box<StageScoreboard>>>>,
) -> Status {
    create(scoreboard, "scoreboard", || {
        Ok(StageScoreboard(scoreboard::StageScoreboard::new(&given(stage, "stage")?.inner)))
    })
}

/// Frees it, or does nothing with NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_stage_scoreboard_free(scoreboard: Option<Box<StageScoreboard>>) {
    drop(scoreboard);
}

/// The stage has taken a word.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_stage_scoreboard_input(
    scoreboard: Option<&mut StageScoreboard>,
    tdata: u32,
    tuser: u32,
    tlast: bool,
) -> Status {
    tell(scoreboard, |board| board.input(alone::Word::new(tdata, tuser, tlast)))
}

/// The stage has given a word.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_stage_scoreboard_output(
    scoreboard: Option<&mut StageScoreboard>,
    tdata: u32,
    tuser: u32,
    tlast: bool,
) -> Status {
    tell(scoreboard, |board| board.output(alone::Word::new(tdata, tuser, tlast)))
}

/// The stage has been reset, which ends every packet that it had begun.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_stage_scoreboard_reset(scoreboard: Option<&mut StageScoreboard>) -> Status {
    tell(scoreboard, scoreboard::StageScoreboard::reset)
}

/// The simulation has ended. It is a mismatch if any output is still due, or if nothing went in.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_stage_scoreboard_finish(scoreboard: Option<&mut StageScoreboard>) -> Status {
    tell(scoreboard, scoreboard::StageScoreboard::finish)
}

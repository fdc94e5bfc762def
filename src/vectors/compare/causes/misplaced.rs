//! Dumps whose values are right, but are not those that were asked for.

use num_complex::Complex64;

use super::window::{WINDOW, Window};
use crate::vectors::compare::golden::Set;
use crate::vectors::compare::options::Options;
use crate::vectors::{Kind, Stage};

/// Zeros between one frame and the next.
pub fn idle_zeros(window: &Window) -> Option<String> {
    let own_zeros = window.expected.iter().take_while(|&&value| value == Complex64::ZERO).count();
    let idle = window.zeros.checked_sub(own_zeros).filter(|&idle| idle > 0 && window.follows_a_frame)?;
    // More zeros may follow this frame.
    let frame = window.places.first()?.frame;
    let length = window.places.iter().take_while(|place| place.frame == frame).count();
    let one_frame = window.expecting(window.expected.get(own_zeros..length)?.to_vec());
    one_frame.fits(&one_frame.expected, &window.after_zeros).then(|| {
        format!(
            "idle zeros between frames: the dump has {idle} before frame {frame}; \
             dump only when tvalid and tready are both high, or give `ofdmtx wave` --gap 0"
        )
    })
}

/// The values of another stage. Of several that fit, the nearest in the pipeline is named.
pub fn other_stage(set: &Set, stage: &Stage, window: &Window, options: &Options) -> Option<String> {
    /// No set has more stages than this.
    const MOST_STAGES: usize = 32;
    let stages = &set.outline.stages;
    let own = stages.iter().position(|other| other.name == stage.name)?;
    let is_alike = |other: &Stage| (other.kind == Kind::Bits) == (stage.kind == Kind::Bits);
    let mut others: Vec<usize> = (0..stages.len()).filter(|&n| n != own && is_alike(&stages[n])).collect();
    others.sort_by_key(|n| n.abs_diff(own));
    let fits = |other: &Stage| {
        let values = set.values(&other.name).filter(|&(place, _)| set.outline.is_dumped(place, options));
        let values: Vec<Complex64> = values.skip(window.before).take(WINDOW).map(|(_, value)| value).collect();
        // A dump of fractions has been multiplied by the scale of the wrong stage.
        let rescale = stage.scale.unwrap_or(1.0) / other.scale.unwrap_or(1.0);
        [1.0, rescale].into_iter().any(|scale| {
            let window = window.expecting(values.iter().map(|value| value * scale).collect());
            window.fits(&window.expected, &window.found)
        })
    };
    let other = others.into_iter().take(MOST_STAGES).find(|&n| fits(&stages[n]))?;
    let (name, or_else) = (&stages[other].name, if other < own { ", or a step after it is missing" } else { "" });
    Some(format!("the dump is of the stage {name}{or_else}; compare with --stage {name}"))
}

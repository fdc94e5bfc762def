//! Keeping apart the options of the designs that a command can write in place of the core.

use clap::Arg;

/// For `mut_args`: each of `designs` lists the options of one design, and none may be given with another's.
///
/// A group of just `--board`, `--bus` and `--stage` would not do. clap waives the need for an option that conflicts with
/// one that was given, so `--bus wishbone --size 8192` would pass without `--stage`, and the size would be ignored.
pub(crate) fn one_design(designs: &'static [&'static [&'static str]]) -> impl Fn(Arg) -> Arg {
    move |option| match designs.iter().position(|design| design.contains(&option.get_id().as_str())) {
        Some(own) => option.conflicts_with_all(designs[own + 1..].concat()),
        None => option,
    }
}

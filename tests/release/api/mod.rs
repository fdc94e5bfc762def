//! A user's program, written against the release. It must compile, and get the same results.
//!
//! No match here has a catch-all arm and no struct literal or pattern has `..`, so a new variant or field breaks it as
//! it would break the user's. Never add one to make this compile.

mod dot16;
mod files;
mod flow;
mod options;
mod types;
mod waveforms;

/// Matches a value of the type against the patterns, which must cover it.
macro_rules! exhaustive {
    ($type:ty: $($pattern:pat),+ $(,)?) => {
        const _: fn($type) = |value| match value {
            $($pattern => {})+
        };
    };
}
use exhaustive;

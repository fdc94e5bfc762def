//! Checks that both the tests and `scripts/mutate-rtl` run.

pub mod dot11a;

//! Files of complex samples.

mod binary;
mod format;
mod npy;
mod reader;
mod scale;
mod sigmf;
mod wav;
mod writer;

pub use format::{Format, SampleFormat};
pub use reader::SampleReader;
pub use sigmf::{Annotation, Metadata};
pub use writer::SampleWriter;

/// The most samples in a block that is read.
const BLOCK: usize = 16384;

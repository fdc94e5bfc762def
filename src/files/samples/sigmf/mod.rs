//! SigMF recordings: a pair of files, or an archive of them.

mod archive;
mod read;
mod write;

pub(super) use read::{Global, open};
pub(super) use write::MetaWriter;
pub use write::{Annotation, Metadata};

use std::path::{Path, PathBuf};

use crate::files::extension;
use crate::message::usage;

/// The two files of a recording.
pub(super) struct Pair {
    pub data: PathBuf,
    pub meta: PathBuf,
}

impl Pair {
    /// The pair that a path is one of, if it is named so.
    pub fn of(path: &Path) -> Option<Self> {
        let (mut data, mut meta) = (path.to_owned(), path.to_owned());
        match extension(path).as_str() {
            "sigmf-data" => meta.set_extension("sigmf-meta"),
            "sigmf-meta" => data.set_extension("sigmf-data"),
            _ => return None,
        };
        Some(Self { data, meta })
    }

    /// The error for asking for SigMF under another name.
    pub fn misnamed(path: &Path) -> anyhow::Error {
        usage(format!("SigMF is a pair of files, so it needs a name that ends in .sigmf-data, not {}", path.display()))
    }
}

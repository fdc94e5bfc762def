//! What an earlier set leaves in the directory of a new one.
//!
//! Its bench would read the new set's files, and fail a core that is right. Its core is still a core, and stays.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::{Manifest, Stage, Stimulus, bench};
use crate::files::{Input, OutputDir, hex, json};
use crate::message::note;

/// What is needed of the earlier set's manifest.
#[derive(Deserialize)]
struct Earlier {
    format: String,
    core: EarlierCore,
    stimulus: Vec<Stimulus>,
    stages: Vec<Stage>,
}

#[derive(Deserialize)]
struct EarlierCore {
    module: String,
}

impl Earlier {
    fn read(directory: &Path) -> Option<Self> {
        let path = Some(directory.join(Manifest::FILE)).filter(|path| path.is_file())?;
        let earlier: Self = json::read(Input::open(path).ok()?, "a manifest", Manifest::MOST_MIB).ok()?;
        (earlier.format == Manifest::FORMAT).then_some(earlier)
    }

    /// The SHA-256 with which each of its vectors and each file of its bench was written, by the file's name.
    fn checksums(&self) -> BTreeMap<String, String> {
        let stimulus = self.stimulus.iter().flat_map(|input| [&input.mem, &input.csv]);
        let vectors = stimulus.chain(self.stages.iter().flat_map(|stage| [&stage.mem, &stage.csv]));
        let bench = bench::files(&self.core.module, &self.stimulus, &self.stages).unwrap_or_default();
        let bench = bench.into_iter().map(|(name, text)| (name, hex::encode(&Sha256::digest(text))));
        vectors.map(|entry| (entry.file.clone(), entry.sha256.clone())).chain(bench).collect()
    }
}

/// The earlier set's files that the new one does not replace, each with whether it is still as it was written.
pub(super) struct Stale(Vec<(PathBuf, bool)>);

impl Stale {
    /// Those in a directory that has been given all of the new set, and is yet to be committed.
    pub fn find(directory: &OutputDir) -> Self {
        let checksums = Earlier::read(directory.root()).map(|earlier| earlier.checksums()).unwrap_or_default();
        let judge = |path: PathBuf| {
            let written = checksums.get(path.file_name()?.to_str()?)?;
            let is_unchanged = checksum(&path).is_ok_and(|found| found == *written);
            Some((path, is_unchanged))
        };
        Self(directory.others().into_iter().filter_map(judge).collect())
    }

    /// Removes them. One that has been changed may hold someone's work, so it is only renamed.
    pub fn clear(self) -> Result<()> {
        for (path, is_unchanged) in self.0 {
            let name = path.display();
            if is_unchanged {
                fs::remove_file(&path).with_context(|| format!("cannot remove {name}, which is of an earlier set"))?;
                continue;
            }
            let mut kept = path.with_added_extension("old");
            while kept.exists() {
                kept.add_extension("old");
            }
            fs::rename(&path, &kept).with_context(|| format!("cannot rename {name}, which is of an earlier set"))?;
            note(format_args!("{name} is of an earlier set and may have been edited, so it is now {}", kept.display()));
        }
        Ok(())
    }
}

fn checksum(path: &Path) -> io::Result<String> {
    let mut sum = Sha256::new();
    io::copy(&mut File::open(path)?, &mut sum)?;
    Ok(hex::encode(&sum.finalize()))
}

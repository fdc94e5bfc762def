//! A `.sigmf` archive, which is read where it lies.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;

use crate::files::extension;

/// The most octets of an archive's own headers and names, which is some 30,000 files.
const MOST_HEADERS: u64 = 16 << 20;

/// The largest metadata in an archive.
const MOST_MIB: u64 = 64;

/// A file in the archive.
struct Member {
    path: PathBuf,
    octets: Range<u64>,
}

/// The metadata of an archive's one recording, and where its data lies. `dataset` finds the name that the metadata
/// gives the data's file, if any.
pub(super) fn read<M: DeserializeOwned>(path: &Path, dataset: fn(&M) -> Option<&str>) -> Result<(M, Range<u64>)> {
    let mut file = File::open(path)?;
    let members = list(&mut file).context("it is not a whole, uncompressed tar archive")?;
    let metas: Vec<&Member> = members.iter().filter(|member| extension(&member.path) == "sigmf-meta").collect();
    let [member] = metas[..] else {
        bail!("it holds {} recordings; unpack it with tar, and name one", metas.len());
    };
    let size = member.octets.end - member.octets.start;
    ensure!(size <= MOST_MIB << 20, "its metadata is over {MOST_MIB} MiB; unpack it with tar");
    let mut text = String::new();
    file.seek(SeekFrom::Start(member.octets.start))?;
    file.take(size).read_to_string(&mut text)?;
    let meta: M = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;

    let names =
        [dataset(&meta).map(|name| member.path.with_file_name(name)), Some(member.path.with_extension("sigmf-data"))];
    let data = names.iter().flatten().find_map(|name| members.iter().find(|member| member.path == *name));
    let data = data.context("it holds metadata, but not its data")?;
    Ok((meta, data.octets.clone()))
}

fn list(file: &mut File) -> Result<Vec<Member>> {
    let size = file.metadata()?.len();
    let mut archive = tar::Archive::new(Rationed { file, left: MOST_HEADERS });
    let mut members = Vec::new();
    for entry in archive.entries_with_seek()? {
        let entry = entry?;
        let (path, start) = (entry.path()?.into_owned(), entry.raw_file_position());
        let end = start.saturating_add(entry.size());
        // macOS puts a file's attributes beside it, under its name with `._` before it.
        let is_attributes = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"));
        if entry.header().entry_type().is_file() && !is_attributes {
            ensure!(end <= size, "it is cut short");
            members.push(Member { path, octets: start..end });
        }
    }
    Ok(members)
}

/// A file of which only so much may be read. Seeking is free.
struct Rationed<'a> {
    file: &'a mut File,
    left: u64,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| io::Error::other("its list of files is over 16 MiB"))?;
        Ok(count)
    }
}

impl Seek for Rationed<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

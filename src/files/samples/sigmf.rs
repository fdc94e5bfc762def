//! SigMF metadata, streamed so that memory does not grow with the number of annotations.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::json;

use crate::files::{Input, OutputFile, extension, json};
use crate::message::usage;

const VERSION: &str = "1.2.5";

/// The largest metadata that is read: about nine million annotations.
const MOST_MIB: u64 = 1024;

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

/// A metadata file under way.
pub(super) struct MetaWriter {
    file: OutputFile,
    separator: &'static str,
}

impl MetaWriter {
    pub fn create(path: &Path, datatype: &str, rate: f64, description: &str) -> Result<Self> {
        let global = json!({
            "core:datatype": datatype,
            "core:description": description,
            "core:recorder": concat!("ofdmtx ", env!("CARGO_PKG_VERSION")),
            "core:sample_rate": rate,
            "core:version": VERSION,
        });
        let global = format!("{global:#}").replace('\n', "\n  ");
        let captures = json!([{ "core:sample_start": 0 }]);
        let mut file = OutputFile::create(path)?;
        write!(file, "{{\n  \"global\": {global},\n  \"captures\": {captures},\n  \"annotations\": [")?;
        Ok(Self { file, separator: "" })
    }

    pub fn annotate(&mut self, start: u64, count: u64, label: &str) -> Result<()> {
        let annotation = json!({
            "core:label": label,
            "core:sample_count": count,
            "core:sample_start": start,
        });
        let separator = std::mem::replace(&mut self.separator, ",");
        Ok(write!(self.file, "{separator}\n    {annotation}")?)
    }

    pub fn finish(mut self) -> Result<OutputFile> {
        self.file.write_all(b"\n  ]\n}\n")?;
        Ok(self.file)
    }
}

#[derive(Deserialize)]
struct Meta {
    global: Global,
    #[serde(default, rename = "captures")]
    _captures: Vec<Capture>,
}

/// What a reader needs to know of a recording.
#[derive(Deserialize)]
pub(super) struct Global {
    #[serde(rename = "core:datatype")]
    pub datatype: String,
    #[serde(rename = "core:sample_rate")]
    pub sample_rate: Option<f64>,
    #[serde(rename = "core:description")]
    pub description: Option<String>,
    #[serde(rename = "core:num_channels")]
    channels: Option<f64>,
    #[serde(default, rename = "core:trailing_bytes")]
    _trailing_bytes: Zero,
}

/// It has no size, so any number of them take no memory.
#[derive(Deserialize)]
struct Capture {
    #[serde(default, rename = "core:header_bytes")]
    _header_bytes: Zero,
}

/// A count of octets that are not samples, which must be 0.
#[derive(Default, Deserialize)]
#[serde(try_from = "Option<f64>")]
struct Zero;

impl TryFrom<Option<f64>> for Zero {
    type Error = &'static str;

    fn try_from(octets: Option<f64>) -> Result<Self, Self::Error> {
        let is_zero = octets.is_none_or(|octets| octets == 0.0);
        is_zero
            .then_some(Self)
            .ok_or("only bare samples can be read, but core:header_bytes or core:trailing_bytes is set")
    }
}

pub(super) fn read(path: &Path) -> Result<Global> {
    let name = path.display();
    let input = Input::open(path).context("a SigMF recording needs its metadata")?;
    let Meta { global, .. } = json::read(input, "SigMF metadata", MOST_MIB)?;
    let channels = global.channels.unwrap_or(1.0);
    ensure!(channels == 1.0, "{name}: core:num_channels is {channels}; only one channel can be read");
    if let Some(rate) = global.sample_rate {
        ensure!(rate > 0.0, "{name}: core:sample_rate {rate} is not positive");
    }
    Ok(global)
}

//! The file of `--pcap`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ofdmtx_measure::{Frame, Status};

use crate::api::analysis::Receiver;
use crate::files::{self, OutputFile, PcapEncoder};
use crate::message::{counted, note, usage};

pub(super) fn is_standard_output(path: &Path) -> bool {
    files::is_standard_stream(path) || path == Path::new("/dev/stdout")
}

pub(super) struct Capture {
    path: PathBuf,
    encoder: PcapEncoder,
    /// The seconds in the recordings before this one.
    origin: f64,
    is_file: bool,
    /// The output, until it is put in place.
    pending: Option<OutputFile>,
    /// The same from then on. Ctrl-C is how a live capture ends, so that must not wait for the end to appear.
    live: Option<File>,
}

impl Capture {
    pub fn create(path: &Path) -> Result<Self> {
        let output = OutputFile::create(path)?;
        ensure!(!output.is_terminal(), usage("--pcap would write to the terminal; name a file, or pipe it on"));
        let is_file = !is_standard_output(path) && (path.is_file() || !path.exists());
        let encoder = PcapEncoder::default();
        Ok(Self { path: path.to_owned(), encoder, origin: 0.0, is_file, pending: Some(output), live: None })
    }

    /// Writes those of `frames` that were decoded. If they are `live`, a reader sees them at once, and the header sooner.
    pub fn add(&mut self, receiver: &Receiver, frames: &[Frame], is_live: bool) -> Result<()> {
        if !is_live && frames.iter().all(|frame| frame.status != Status::Decoded) {
            return Ok(());
        }
        let octets = self.encoder.encode(receiver, self.origin, frames)?;
        let context = || format!("cannot write {}", self.path.display());
        if let Some(file) = &mut self.live {
            file.write_all(&octets).with_context(context)?;
        }
        if let Some(output) = &mut self.pending {
            output.write_all(&octets)?;
            output.flush()?;
        }
        if let Some(output) = self.pending.take_if(|_| is_live && self.is_file && self.encoder.packets() > 0) {
            output.commit()?;
            self.live = Some(File::options().append(true).open(&self.path).with_context(context)?);
        }
        Ok(())
    }

    /// Lets the next recording begin this many seconds after the last one did.
    pub fn pass(&mut self, seconds: f64) {
        self.origin += seconds;
    }

    /// Puts a file in place, if it has packets and every recording was read to its end.
    pub fn finish(self, is_whole: bool) -> Result<()> {
        let (name, packets) = (self.path.display(), self.encoder.packets());
        if self.is_file && self.pending.is_some() && !(is_whole && packets > 0) {
            let cause = if is_whole { "no frame was decoded" } else { "a recording could not be read" };
            note(format_args!("{name} is not written, as {cause}"));
            return Ok(());
        }
        self.pending.map_or(Ok(()), OutputFile::commit)?;
        if self.is_file {
            note(format_args!("{name}: {}", counted(packets, "packet")));
        }
        Ok(())
    }
}

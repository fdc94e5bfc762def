//! A simulator in another process, spoken to in 64-bit words on its standard input.
//!
//! First comes the layout: for each input stream its `valid`, `ready` and mask, and for each output
//! stream its `valid`, `ready` and `reply`. Then come batches: the number of cycles, the plan, and
//! for each input stream the number of words and the words. The simulator reads a whole batch
//! before it answers, so neither end can block the other. It stops at the end of its input.

use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::Batch;
use super::vcd::Dump;
use crate::Error;
use crate::layout::Layout;
use crate::tools::{ToolError, unless_full};

/// Appends words to a message, in the form that the simulator reads.
pub(super) type Encoder = fn(&[u64], &mut Vec<u8>);

pub(super) struct Process {
    name: &'static str,
    /// Where its program was built.
    folder: PathBuf,
    child: Child,
    pub replies: BufReader<ChildStdout>,
    errors: std::fs::File,
    encode: Encoder,
    message: Vec<u8>,
    row_length: usize,
    dump: Option<Dump>,
}

impl Process {
    pub fn spawn(
        name: &'static str,
        folder: &Path,
        mut command: Command,
        encode: Encoder,
        layout: &Layout,
        vcd: Option<&Path>,
    ) -> Result<Self, Error> {
        let dump = vcd.map(Dump::new).transpose()?;
        if let Some(dump) = &dump {
            command.current_dir(dump.folder());
        }
        let errors = tempfile::tempfile_in(folder)?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors.try_clone()?);
        let mut child =
            spawn(&mut command).map_err(|cause| ToolError::Start { program: command.get_program().into(), cause })?;
        let replies = child.stdout.take().expect("standard output is piped");

        let mut message = Vec::new();
        for stream in &layout.inputs.streams {
            let bits = [stream.valid, stream.ready].map(|slot| slot.bit as u64);
            encode(&bits, &mut message);
            encode(&stream.mask, &mut message);
        }
        for stream in &layout.outputs.streams {
            let bits = [stream.valid, stream.ready, stream.reply].map(|slot| slot.bit as u64);
            encode(&bits, &mut message);
        }
        Ok(Self {
            name,
            folder: folder.to_owned(),
            child,
            replies: BufReader::new(replies),
            errors,
            encode,
            message,
            row_length: layout.inputs.words,
            dump,
        })
    }

    /// Sends `batch`, and returns how many cycles it has.
    pub fn send(&mut self, batch: &Batch) -> Result<usize, Error> {
        for rows in [&batch.plan].into_iter().chain(&batch.queues) {
            (self.encode)(&[(rows.len() / self.row_length) as u64], &mut self.message);
            (self.encode)(rows, &mut self.message);
        }
        let input = self.child.stdin.as_mut();
        if input.is_none_or(|input| input.write_all(&self.message).is_err()) {
            return Err(self.failure(""));
        }
        self.message.clear();
        Ok(batch.plan.len() / self.row_length)
    }

    /// The error for a simulator that has stopped, with all that it said after `printed`.
    pub fn failure(&mut self, printed: &str) -> Error {
        let mut log = printed.as_bytes().to_vec();
        let status = self.wait(&mut log);
        let _ = self.errors.rewind();
        let _ = self.errors.read_to_end(&mut log);
        let status = status.map_or_else(|cause| cause.to_string(), |status| status.to_string());
        let log = format!("{}(stopped early: {status})", String::from_utf8_lossy(&log));
        unless_full(&self.folder, ToolError::failed(self.name, &log)).into()
    }

    fn wait(&mut self, printed: &mut Vec<u8>) -> io::Result<std::process::ExitStatus> {
        drop(self.child.stdin.take());
        self.replies.read_to_end(printed)?;
        self.child.wait()
    }

    pub fn finish(mut self) -> Result<(), Error> {
        if !self.wait(&mut Vec::new())?.success() {
            return Err(self.failure(""));
        }
        Ok(self.dump.take().map_or(Ok(()), Dump::keep)?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// A program just written cannot be run while another thread's child, between its fork and its
/// exec, still holds the file open. That passes in a moment.
fn spawn(command: &mut Command) -> io::Result<Child> {
    for _ in 0..200 {
        match command.spawn() {
            Err(cause) if cause.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(std::time::Duration::from_millis(10));
            }
            result => return result,
        }
    }
    command.spawn()
}

//! An input file or standard input, with a name for messages.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::is_standard_stream;

/// A buffered input whose first octets can be looked at before it is read.
pub struct Input {
    name: String,
    size: Option<u64>,
    is_device: bool,
    head: Vec<u8>,
    reader: BufReader<Box<dyn Read + Send>>,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if is_standard_stream(path) {
            if io::stdin().is_terminal() {
                crate::message::note("reading standard input; end it with Ctrl-D");
            }
            let mut input = Self::new("standard input", io::stdin())?;
            input.is_device =
                !io::stdin().is_terminal() && !input.head.is_empty() && is_device(Path::new("/dev/stdin"));
            return Ok(input);
        }
        let name = path.display().to_string();
        let context = || format!("cannot read {name}");
        let file = File::open(path).with_context(context)?;
        let metadata = file.metadata().with_context(context)?;
        ensure!(!metadata.is_dir(), "{name} is a directory; name a file");
        let mut input = Self::new(&name, file)?;
        input.size = metadata.is_file().then_some(metadata.len());
        input.is_device = is_device(path);
        Ok(input)
    }

    /// Wraps any reader.
    pub fn new(name: &str, mut reader: impl Read + Send + 'static) -> Result<Self> {
        let mut head = Vec::new();
        let read = reader.by_ref().take(4).read_to_end(&mut head);
        read.with_context(|| format!("cannot read {name}"))?;
        let whole = Box::new(Cursor::new(head.clone()).chain(reader));
        Ok(Self {
            name: name.to_owned(),
            size: None,
            is_device: false,
            head,
            reader: BufReader::with_capacity(64 * 1024, whole),
        })
    }

    /// What to call it in a message.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its length in octets, if it is an ordinary file.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// Whether it is a device such as `/dev/zero`, which may never end.
    pub fn is_device(&self) -> bool {
        self.is_device
    }

    /// Its first four octets, or all if there are fewer.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    /// The next `count` octets, or all that are left. They are still to be read afterwards.
    pub(crate) fn peek(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        self.read_up_to(count, &mut start)?;
        let rest = std::mem::replace(&mut self.reader, BufReader::new(Box::new(io::empty())));
        self.reader = BufReader::with_capacity(rest.capacity(), Box::new(Cursor::new(start.clone()).chain(rest)));
        Ok(start)
    }

    /// Replaces the contents of `buffer` with the next `count` octets, or all that are left.
    pub fn read_up_to(&mut self, count: usize, buffer: &mut Vec<u8>) -> Result<()> {
        buffer.clear();
        let read = self.reader.by_ref().take(count as u64).read_to_end(buffer);
        read.with_context(|| format!("cannot read {}", self.name))?;
        Ok(())
    }
}

#[cfg(unix)]
fn is_device(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    path.metadata().is_ok_and(|metadata| metadata.file_type().is_char_device())
}

#[cfg(not(unix))]
fn is_device(_: &Path) -> bool {
    false
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.reader.consume(amount);
    }
}

//! Output files and directories that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IoSlice, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;

use super::cleanup::{Kind, Registry, Unfinished};
use super::is_standard_stream;

/// Writes of this size or more bypass the buffer.
const BUFFER: usize = 16 * 1024;

/// A failed write, with the name of its file.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {name}: {cause}")]
struct WriteError {
    name: String,
    cause: io::Error,
}

fn named(name: &str, cause: io::Error) -> io::Error {
    let name = name.to_owned();
    io::Error::new(cause.kind(), WriteError { name, cause })
}

/// Whether an error only says that the reader of an [`OutputFile`] has gone, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>()?.get_ref())
        .filter_map(|inner| inner.downcast_ref::<WriteError>())
        .any(|write| write.cause.kind() == ErrorKind::BrokenPipe)
}

/// A temporary file, and the path that it will take.
struct Staged {
    temporary: Unfinished,
    target: PathBuf,
}

/// A buffered output that replaces its path only on [`commit`](Self::commit).
///
/// Until then the data is in a hidden file beside the target, which is removed on drop. A symbolic
/// link is followed, and a replaced file keeps its permissions. Standard output (`-`), pipes and
/// devices cannot be replaced, so they are written as the data comes.
pub struct OutputFile {
    name: String,
    writer: BufWriter<File>,
    staged: Option<Staged>,
}

impl OutputFile {
    /// Starts a file. Its directory must exist.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if is_standard_stream(path) {
            return Self::stdout();
        }
        ensure!(!path.as_os_str().is_empty(), "the output's name is empty");
        let name = path.display().to_string();
        let (file, staged) = open(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Self::new(name, file, staged))
    }

    /// Standard output, without the line buffering of [`io::stdout`].
    pub fn stdout() -> Result<Self> {
        let file = stdout_file().context("cannot write standard output")?;
        Ok(Self::new("standard output".to_owned(), file, None))
    }

    fn new(name: String, file: File, staged: Option<Staged>) -> Self {
        #[cfg(target_os = "linux")]
        widen_pipe(&file);
        let writer = BufWriter::with_capacity(BUFFER, file);
        Self { name, writer, staged }
    }

    /// Whether the data would land on a screen.
    pub fn is_terminal(&self) -> bool {
        self.writer.get_ref().is_terminal()
    }

    /// Writes all of several slices, without joining them if they are large. None may be empty.
    pub(super) fn write_slices(&mut self, mut slices: &mut [IoSlice<'_>]) -> io::Result<()> {
        while !slices.is_empty() {
            match self.writer.write_vectored(slices) {
                Ok(0) => return Err(named(&self.name, ErrorKind::WriteZero.into())),
                Ok(written) => IoSlice::advance_slices(&mut slices, written),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(named(&self.name, error)),
            }
        }
        Ok(())
    }

    /// Whether [`rewrite_start`](Self::rewrite_start) can work: it cannot on a pipe or a device.
    pub(super) fn can_rewrite(&self) -> bool {
        self.staged.is_some()
    }

    /// Replaces the first octets. Nothing may be written after this.
    pub(super) fn rewrite_start(&mut self, octets: &[u8]) -> io::Result<()> {
        self.writer.rewind().map_err(|cause| named(&self.name, cause))?;
        self.write_all(octets)
    }

    /// Finishes the file and puts it in place.
    pub fn commit(self) -> Result<()> {
        Self::commit_all([self])
    }

    /// Finishes several files. None is put in place until all are safely on disk. Two programs that write the same
    /// files take turns, so that one's files are not left beside the other's.
    pub fn commit_all(files: impl IntoIterator<Item = Self>) -> Result<()> {
        let mut staged = Vec::new();
        for mut file in files {
            file.flush()?;
            if file.staged.is_some() {
                // Some file systems report a full disk no sooner than this.
                let synced = file.writer.get_ref().sync_data();
                synced.map_err(|cause| named(&file.name, cause))?;
            }
            staged.extend(file.staged);
        }
        let _turn = if let [first, _, ..] = &staged[..] { take_turn(first.temporary.path()) } else { None };
        let mut registry = Registry::lock();
        for Staged { temporary, target } in &staged {
            fs::rename(temporary.path(), target).with_context(|| format!("cannot write {}", target.display()))?;
            registry.release(temporary);
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.writer.write(data).map_err(|e| named(&self.name, e))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|e| named(&self.name, e))
    }
}

/// Locks a file's directory until the result is dropped. A directory needs no lock file that might be left behind.
///
/// There is no lock where the system has none for directories, as on Windows, or while some other program keeps it.
fn take_turn(file: &Path) -> Option<File> {
    const PATIENCE: Duration = Duration::from_secs(5);
    let (directory, start) = (File::open(file.parent()?).ok()?, Instant::now());
    while matches!(directory.try_lock(), Err(fs::TryLockError::WouldBlock)) && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(1));
    }
    Some(directory)
}

/// With a pipe's usual 64 KiB, writer and reader spend much of their time waking each other.
#[cfg(target_os = "linux")]
fn widen_pipe(file: &File) {
    const CAPACITY: usize = 1 << 20;
    if rustix::pipe::fcntl_getpipe_size(file).is_ok_and(|capacity| capacity < CAPACITY) {
        // The system may refuse, which costs only speed.
        let _ = rustix::pipe::fcntl_setpipe_size(file, CAPACITY);
    }
}

fn stdout_file() -> io::Result<File> {
    #[cfg(unix)]
    let owned = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let owned = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    owned.map(File::from)
}

fn open(path: &Path) -> Result<(File, Option<Staged>)> {
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let spelled_as_directory = path.to_string_lossy().ends_with(std::path::is_separator);
    if spelled_as_directory || existing.as_ref().is_some_and(fs::Metadata::is_dir) {
        bail!("it is a directory; name a file");
    }
    if let Some(metadata) = &existing {
        // A rename would replace a write-protected file, so ask for leave to write it first.
        let file = File::options().write(true).open(path)?;
        if !metadata.is_file() {
            return Ok((file, None));
        }
        // `/dev/stdout`, redirected to a file that the shell has opened, perhaps to append.
        if Handle::stdout().ok() == Some(Handle::from_file(file)?) {
            return Ok((stdout_file()?, None));
        }
    }

    let target = follow_links(path);
    let directory = match target.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    };
    ensure!(directory.is_dir(), "there is no directory {}", directory.display());
    let (file, temporary) = {
        let mut registry = Registry::lock();
        let (file, path) = tempfile::Builder::new()
            .prefix(".ofdmtx-")
            .suffix(".part")
            .make_in(directory, |path| File::create_new(path))?
            .keep()?;
        (file, registry.add(path, Kind::File))
    };
    if let Some(metadata) = existing {
        // Not every file system has permissions.
        let _ = file.set_permissions(metadata.permissions());
    }
    Ok((file, Some(Staged { temporary, target })))
}

/// The end of a chain of symbolic links, which need not exist.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(link) = fs::read_link(&path) else {
            break;
        };
        path.pop();
        path.push(link);
    }
    path
}

/// Files in one directory that appear together on [`commit`](Self::commit).
///
/// Missing directories are made, and removed again on failure. Other files there are left alone.
pub struct OutputDir {
    root: PathBuf,
    files: Vec<OutputFile>,
    made: Vec<Unfinished>,
    inputs: Vec<PathBuf>,
}

impl OutputDir {
    /// Starts writing into a directory.
    pub fn create(root: impl AsRef<Path>) -> Result<Self> {
        let root = root.as_ref();
        ensure!(
            !is_standard_stream(root) && !root.as_os_str().is_empty(),
            "this output is several files, so it needs a directory's name, not {root:?}"
        );
        let mut directory = Self { root: root.to_owned(), files: Vec::new(), made: Vec::new(), inputs: Vec::new() };
        directory.make_directories(root)?;
        Ok(directory)
    }

    fn make_directories(&mut self, path: &Path) -> Result<()> {
        let mut prefix = PathBuf::new();
        for component in path.components() {
            prefix.push(component);
            if prefix.is_dir() {
                continue;
            }
            let name = prefix.display();
            ensure!(!prefix.exists(), "{name} is a file, not a directory");
            let mut registry = Registry::lock();
            match fs::create_dir(&prefix) {
                Ok(()) => self.made.push(registry.add(prefix.clone(), Kind::Directory)),
                // Another program has just made it, as under `make -j`.
                Err(_) if prefix.is_dir() => {}
                Err(error) => bail!("cannot make the directory {name}: {error}"),
            }
        }
        Ok(())
    }

    /// Has [`file`](Self::file) and [`write`](Self::write) refuse to replace an input.
    pub fn protect(&mut self, input: impl Into<PathBuf>) {
        self.inputs.push(input.into());
    }

    /// Starts a file to stream into. Hand it back with [`add`](Self::add).
    pub fn file(&mut self, name: impl AsRef<Path>) -> Result<OutputFile> {
        let path = self.root.join(name);
        self.inputs.iter().try_for_each(|input| refuse_same_file(input, &path))?;
        self.make_directories(path.parent().unwrap_or(Path::new("")))?;
        OutputFile::create(path)
    }

    /// Has a file appear together with the others.
    pub fn add(&mut self, file: OutputFile) {
        self.files.push(file);
    }

    /// Adds a whole file. `name` is relative, and may have directories in it.
    pub fn write(&mut self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
        let mut file = self.file(name)?;
        file.write_all(contents.as_ref())?;
        self.add(file);
        Ok(())
    }

    /// The directory's own path.
    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// The files that are there already and will stay, apart from any input.
    pub(crate) fn others(&self) -> Vec<PathBuf> {
        let is_replaced = |path: &Path| self.files.iter().any(|file| Path::new(&file.name) == path);
        let is_input = |path: &Path| self.inputs.iter().any(|input| refuse_same_file(input, path).is_err());
        let paths = fs::read_dir(&self.root).into_iter().flatten().filter_map(|entry| Some(entry.ok()?.path()));
        paths.filter(|path| path.is_file() && !is_replaced(path) && !is_input(path)).collect()
    }

    /// Puts every file in place.
    pub fn commit(mut self) -> Result<()> {
        OutputFile::commit_all(self.files.drain(..))?;
        let mut registry = Registry::lock();
        for directory in &self.made {
            registry.release(directory);
        }
        Ok(())
    }
}

impl Drop for OutputDir {
    fn drop(&mut self) {
        // Files first, then directories from the deepest up.
        self.files.clear();
        while self.made.pop().is_some() {}
    }
}

/// Writes a whole file through an [`OutputFile`].
pub fn write_file(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    file.write_all(contents.as_ref())?;
    file.commit()
}

/// Prints a result on standard output, adding no newline.
///
/// A closed pipe is no error, so that a command's exit status still gives its verdict.
pub fn print(text: impl std::fmt::Display) -> Result<()> {
    match write_file("-", text.to_string()) {
        Err(error) if is_closed_pipe(&error) => Ok(()),
        result => result,
    }
}

/// Whether two outputs would land in one place, so that one would be lost.
pub fn is_same_output(first: &Path, second: &Path) -> bool {
    let resolve = |path: &Path| {
        let target = std::path::absolute(follow_links(path)).ok()?;
        Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?))
    };
    first == second || resolve(first).is_some_and(|first| Some(first) == resolve(second))
}

/// Fails if writing `output` would replace `input`, under any of its names.
pub fn refuse_same_file(input: impl AsRef<Path>, output: impl AsRef<Path>) -> Result<()> {
    let (input, output) = (input.as_ref(), output.as_ref());
    let identify = |path: &Path, standard: fn() -> io::Result<Handle>| {
        let handle = match is_standard_stream(path) {
            true => standard(),
            // Merely opening a named pipe would block.
            false if !path.is_file() => return None,
            false => Handle::from_path(path),
        };
        handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|m| m.is_file()))
    };
    let source = identify(input, Handle::stdin);
    ensure!(
        source.is_none() || source != identify(output, Handle::stdout),
        "the output {} is the same file as the input {}; choose another name",
        output.display(),
        input.display()
    );
    Ok(())
}

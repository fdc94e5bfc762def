//! The folders in which tools are kept and run.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::error::ToolError;

/// The folder for installed tools and compiled simulations: `OFDMTX_CACHE`, or else `ofdmtx` in
/// the user's cache folder.
pub fn cache_dir() -> Option<PathBuf> {
    match std::env::var_os("OFDMTX_CACHE") {
        Some(folder) if !folder.is_empty() => std::path::absolute(folder).ok(),
        _ => Some(dirs::cache_dir()?.join("ofdmtx")),
    }
}

static WORK_ROOT: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Puts every later [`work_dir`] inside `folder` for as long as that exists, for a program that cleans it up on a signal.
pub fn work_in(folder: &Path) {
    *WORK_ROOT.lock().unwrap_or_else(PoisonError::into_inner) = Some(folder.to_owned());
}

/// A new temporary folder for a tool to work in.
pub fn work_dir() -> io::Result<tempfile::TempDir> {
    let root = WORK_ROOT.lock().unwrap_or_else(PoisonError::into_inner).clone().filter(|root| root.is_dir());
    let root = std::path::absolute(root.unwrap_or_else(std::env::temp_dir))?;
    tempfile::Builder::new().prefix("ofdmtx-").tempdir_in(&root).map_err(|cause| blame(&root, cause))
}

/// Writes a file for a tool into its work folder. If there is no room, the error says which folder is full.
pub fn write_input(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> io::Result<()> {
    std::fs::write(folder.join(name), contents).map_err(|cause| blame(folder, cause))
}

fn is_lack_of_room(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)
}

fn blame(folder: &Path, cause: io::Error) -> io::Error {
    match is_lack_of_room(&cause) {
        true => io::Error::new(cause.kind(), full(folder)),
        false => io::Error::new(cause.kind(), format!("cannot write in {}: {cause}", folder.display())),
    }
}

fn full(folder: &Path) -> ToolError {
    // A work folder is gone by the time that the message is read, so the one around it is named.
    let temporary = std::path::absolute(std::env::temp_dir()).ok().filter(|temporary| folder.starts_with(temporary));
    let (problem, advice) = match temporary {
        Some(temporary) => (
            format!("the temporary folder {} is full", temporary.display()),
            "Free some space there, or set TMPDIR (TMP on Windows) to a folder that has more.",
        ),
        None => (format!("the disk that holds {} is full", folder.display()), "Free some space there."),
    };
    ToolError::Missing { problem, advice: advice.to_owned() }
}

/// Puts the real cause in place of a tool's failure, if its `folder` is full.
///
/// Some tools say so, and free the room as they stop. Others leave a file cut short, and the next one fails on that.
pub(crate) fn unless_full(folder: &Path, error: ToolError) -> ToolError {
    /// With less room than this, no tool's output is likely to have been whole.
    const LEAST_ROOM: usize = 1 << 20;
    let ToolError::Failed { log, .. } = &error else { return error };
    let says_so = ["No space left on device", "Disk quota exceeded"].iter().any(|words| log.contains(words));
    let probe = || tempfile::tempfile_in(folder)?.write_all(&vec![1; LEAST_ROOM]);
    if says_so || probe().is_err_and(|cause| is_lack_of_room(&cause)) { full(folder) } else { error }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(target_os = "linux")]
    #[test]
    fn a_write_that_finds_no_room_names_the_temporary_folder() {
        let work = work_dir().unwrap();
        std::os::unix::fs::symlink("/dev/full", work.path().join("design.v")).unwrap();
        let message = write_input(work.path(), "design.v", "module").unwrap_err().to_string();
        assert!(message.starts_with("the temporary folder ") && message.contains("TMPDIR"), "{message}");
    }

    #[test]
    fn a_failure_is_blamed_on_the_folder_only_if_that_is_full() {
        let work = work_dir().unwrap();
        let message = |log| unless_full(work.path(), ToolError::failed("make", log)).to_string();
        assert!(message("cc1plus: error writing to a.s: No space left on device").contains(" is full"));
        assert_eq!(message("syntax error"), "make failed:\nsyntax error");
    }
}

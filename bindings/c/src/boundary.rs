//! What crosses the boundary: statuses and messages, text, and the caller's buffers.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{error, fmt};

use anyhow::{Context, Result, ensure};
use ofdmtx::api::scoreboard::Mismatch;

/// How a call ended.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It succeeded.
    Ok = 0,
    /// An option, a payload, a name or a pointer is not allowed.
    BadArgument = 1,
    /// The buffer is too small. `count` has the size that it needs.
    TooSmall = 2,
    /// A scoreboard has found that the hardware differs from the model.
    Mismatch = 3,
    /// A fault in ofdmtx itself.
    Internal = 4,
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Why this thread's last failed call failed. The text is the library's, and lasts until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn ofdmtx_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Runs a function's body. Its error becomes a status and a message, and so does a panic, which must not reach C.
pub fn guard(body: impl FnOnce() -> Result<()>) -> Status {
    let (status, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return Status::Ok,
        Ok(Err(error)) if error.is::<TooSmall>() => (Status::TooSmall, error.to_string()),
        Ok(Err(error)) if error.is::<Mismatch>() => (Status::Mismatch, error.to_string()),
        Ok(Err(error)) => (Status::BadArgument, format!("{error:#}")),
        Err(_) => (Status::Internal, "a fault in ofdmtx itself: standard error has the details".to_owned()),
    };
    // That fails only in a thread that is ending, which still gets the status.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
    status
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).expect("no zero is left")
}

/// A place for a result, which the caller need not have initialised.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// A pointer that must not be null.
pub fn given<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.with_context(|| format!("`{name}` is NULL"))
}

/// Gives the caller a new object, or null if there is an error.
pub fn create<T>(place: Out<Option<Box<T>>>, name: &str, make: impl FnOnce() -> Result<T>) -> Status {
    guard(|| {
        let place = given(place, name)?.write(None);
        *place = Some(Box::new(make()?));
        Ok(())
    })
}

/// The caller's text. Null is the same as none.
///
/// # Safety
/// `pointer` is null, or points to octets that end in a zero and outlast `'a`.
pub unsafe fn text<'a>(pointer: *const c_char) -> Result<&'a str> {
    if pointer.is_null() {
        return Ok("");
    }
    // SAFETY: it is not null, and the caller promises the rest.
    unsafe { CStr::from_ptr(pointer) }.to_str().context("text must be UTF-8")
}

/// The caller's array.
///
/// # Safety
/// `pointer` is null, or points to `length` items that outlast `'a`.
pub unsafe fn array<'a, T>(pointer: *const T, length: usize, name: &str) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    ensure!(!pointer.is_null(), "`{name}` is NULL");
    ensure!(length <= isize::MAX as usize / size_of::<T>(), "`{name}` cannot have {length} items");
    // SAFETY: it is not null and not impossibly long, and the caller promises the rest.
    Ok(unsafe { std::slice::from_raw_parts(pointer, length) })
}

#[derive(Debug)]
struct TooSmall {
    capacity: usize,
    needed: usize,
}

impl fmt::Display for TooSmall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the buffer has room for {} items, and {} are needed", self.capacity, self.needed)
    }
}

impl error::Error for TooSmall {}

/// Gives the caller `items` and their `count`.
///
/// # Safety
/// `buffer` is null, or is aligned and has room for `capacity` items.
pub unsafe fn fill<T: Copy>(items: &[T], buffer: *mut T, capacity: usize, count: Out<usize>) -> Result<()> {
    given(count, "count")?.write(items.len());
    if buffer.is_null() {
        return Ok(());
    }
    ensure!(items.len() <= capacity, TooSmall { capacity, needed: items.len() });
    // SAFETY: the buffer has room for them, and is the caller's, so it cannot overlap them.
    unsafe { buffer.copy_from_nonoverlapping(items.as_ptr(), items.len()) };
    Ok(())
}

/// The same for text, whose count includes its closing zero.
///
/// # Safety
/// As for [`fill`].
pub unsafe fn fill_text(text: &str, buffer: *mut c_char, capacity: usize, count: Out<usize>) -> Result<()> {
    // SAFETY: the caller promises it, and a `c_char` is one octet.
    unsafe { fill(c_string(text).as_bytes_with_nul(), buffer.cast(), capacity, count) }
}

/// One of `items`, for a caller that takes them one at a time. It is told whether that is the `last`.
pub fn item<T: Copy>(items: &[T], index: u32, last: Out<bool>) -> Result<T> {
    let item = items.get(index as usize).with_context(|| format!("index {index} is not below {}", items.len()))?;
    given(last, "last")?.write(index as usize + 1 == items.len());
    Ok(*item)
}

/// Text with one of `items` on each line.
pub fn lines(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| format!("{item}\n")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guard(|| panic!("planted")), Status::Internal);
        assert!(LAST_ERROR.with_borrow(|message| message.to_bytes().starts_with(b"a fault in ofdmtx itself")));
    }
}

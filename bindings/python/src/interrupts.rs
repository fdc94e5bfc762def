//! Long work: it runs without the GIL, and Ctrl-C stops it.
//!
//! Python's handler of a signal only sets a flag. The exception is raised when the main thread next asks for it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use pyo3::prelude::*;

/// Asking takes the GIL, which another thread may keep for some milliseconds, so it is done no oftener than this.
const INTERVAL: Duration = Duration::from_millis(50);

/// Lets work that has steps ask whether to go on.
pub struct Interrupts {
    thread: thread::ThreadId,
    asked: Mutex<Instant>,
}

impl Interrupts {
    /// Fails if a signal's handler raises an exception. On any thread but the one that Python called, it does nothing.
    pub fn check(&self) -> Result<()> {
        let mut asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        if thread::current().id() != self.thread || asked.elapsed() < INTERVAL {
            return Ok(());
        }
        *asked = Instant::now();
        drop(asked);
        Ok(Python::attach(|py| py.check_signals())?)
    }
}

/// Runs work that checks for interrupts between its steps.
pub fn in_steps<T: Send>(py: Python<'_>, work: impl FnOnce(&Interrupts) -> Result<T> + Send) -> Result<T> {
    py.detach(|| work(&Interrupts { thread: thread::current().id(), asked: Mutex::new(Instant::now()) }))
}

/// Runs a calculation that has no steps. After an interrupt its thread runs to the end, and the result is dropped.
pub fn at_a_stretch<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    in_steps(py, move |interrupts| {
        loop {
            match receiver.recv_timeout(INTERVAL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => interrupts.check()?,
                Err(RecvTimeoutError::Disconnected) => bail!("the calculation failed, which is a fault in ofdmtx"),
            }
        }
    })
}

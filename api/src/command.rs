//! From a command word back to its frame, as a scoreboard needs.

use std::ops::Range;

use anyhow::{Context, Result, ensure};

use crate::{Core, Frame};

/// What a command word asks of a core.
#[derive(Debug)]
#[non_exhaustive]
pub struct Command<M> {
    /// The octets that the core takes for it, even if it refuses it.
    pub length: usize,
    /// How the frame is to be sent, or why the core refuses it.
    pub mode: Result<M>,
}

impl<M> Command<M> {
    /// The meaning of `word`, whose bits `length` give the PSDU's length.
    ///
    /// The reader of `mode` may ignore reserved bits: a frame is refused unless it gives the same word again.
    pub fn new(word: u64, length: Range<usize>, mode: Result<M>) -> Self {
        Self { length: field(word, length) as usize, mode }
    }

    pub(crate) fn map<T>(self, change: impl FnOnce(M) -> T) -> Command<T> {
        Command { length: self.length, mode: self.mode.map(change) }
    }
}

/// The value in some bits of a word. No field has more than 32.
pub(crate) fn field(word: u64, bits: Range<usize>) -> u32 {
    (word >> bits.start & ((1 << bits.len()) - 1)) as u32
}

/// The one of `choices` that some bits of a word select.
pub(crate) fn chosen<T: Copy>(word: u64, bits: Range<usize>, choices: &[T], name: &str) -> Result<T> {
    let index = field(word, bits) as usize;
    choices
        .get(index)
        .copied()
        .with_context(|| format!("{name} {index} is not allowed: use 0 to {}", choices.len() - 1))
}

impl Core {
    /// The number of octets that the core takes for a command word, even one that it refuses.
    pub(crate) fn commanded_length(&self, word: u64) -> Result<usize> {
        Ok(self.0.inner.clone().read_command(word).with_context(|| self.cannot_read())?.length)
    }

    /// The frame that the core sends for a command word and its octets. It is an error if the core refuses the word.
    pub fn commanded(&self, word: u64, psdu: impl Into<Vec<u8>>) -> Result<Frame> {
        let Command { length, mode } = self.0.inner.clone().read_command(word).with_context(|| self.cannot_read())?;
        let psdu = psdu.into();
        ensure!(psdu.len() == length, "the command word {word:#x} is for {length} octets, not {}", psdu.len());
        let frame = mode.and_then(|mode| {
            let frame = self.bound(mode.frame(psdu)?);
            ensure!(frame.command() == word, "the bits {:#x} must be zero", frame.command() ^ word);
            Ok(frame)
        });
        frame.with_context(|| format!("the core refuses the command word {word:#x}"))
    }

    fn cannot_read(&self) -> String {
        format!("{} does not say how its command words are read", self.name())
    }
}

#[cfg(test)]
mod tests {
    use crate::{Options, Registry};

    #[test]
    fn every_frame_of_every_suite_comes_back_from_its_word() {
        for core in Registry::default().cores().unwrap() {
            for frame in core.suite().unwrap().into_iter().map(|case| case.frame) {
                let read = core.commanded(frame.command(), frame.psdu()).unwrap();
                assert_eq!((read.settings(), read.symbols()), (frame.settings(), frame.symbols()));
                assert_eq!(core.commanded_length(frame.command()).unwrap(), frame.psdu().len());
            }
        }
    }

    #[test]
    fn a_word_with_any_bit_changed_is_another_frame_or_refused() {
        for core in Registry::default().cores().unwrap() {
            let good = core.mode(&Options::new()).unwrap().frame([0; 3]).unwrap().command();
            let mut refused = 0;
            for word in (0..64).map(|bit| good ^ 1 << bit) {
                match core.commanded(word, vec![0; core.commanded_length(word).unwrap()]) {
                    Ok(frame) => assert_eq!(frame.command(), word),
                    Err(_) => refused += 1,
                }
            }
            assert!((1..64).contains(&refused), "{core:?} refuses {refused} words");
        }
    }

    #[test]
    fn a_refusal_names_its_cause() {
        let core = Registry::default().core(&Options::new()).unwrap();
        let cause = |word: u64, length: usize| format!("{:#}", core.commanded(word, vec![0; length]).unwrap_err());
        assert!(cause(0x5d08_0001, 1).ends_with("the rate's index 8 is not allowed: use 0 to 7"));
        assert!(cause(0xdd00_0001, 1).ends_with("the bits 0x80000000 must be zero"));
        assert!(cause(0x5d00_0001, 2).ends_with("is for 1 octets, not 2"));
    }
}

//! Finding the last word of a packet's result, for a stage that works in whole blocks.

use crate::hdl::*;

/// The width of the count of blocks under way. No stage, with its queue, holds more than 15.
const OWED_BITS: usize = 4;

/// The sizes of a block in one mode.
#[derive(Clone, Copy)]
pub struct Blocks {
    /// The bits that go in: at least 8, but not always whole octets.
    pub input_bits: usize,
    /// The words that come out.
    pub output_words: usize,
}

/// Counts the blocks in which an octet has begun, less those that have come out whole.
#[derive(LogicBlock)]
pub struct Tally {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub mode: Bus<In>,
    /// An octet goes in.
    pub taken: Signal<In, Bit>,
    /// A word comes out.
    pub given: Signal<In, Bit>,
    /// The next word to come out is the last that is owed.
    pub settles: Signal<Out, Bit>,

    /// For each mode, a block's bits less the 8 of the octet that begins it.
    refills: Table,
    last_words: Table,
    /// The bits that the newest block still lacks, less one. It is negative when the next octet begins a block.
    lacking: Reg,
    begins: Signal<Local, Bit>,
    /// The words of the oldest block that follow the next one.
    following: Reg,
    ends: Signal<Local, Bit>,
    owed: Reg,
}

impl Tally {
    pub fn new(blocks: &[Blocks]) -> Self {
        let refills = Table::new(blocks.iter().map(|block| block.input_bits as i64 - 8));
        let last_words = Table::new(blocks.iter().map(|block| block.output_words as i64 - 1));
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            mode: Bus::new(refills.address.format()),
            taken: Signal::default(),
            given: Signal::default(),
            settles: Signal::default(),
            lacking: Reg::signed(refills.data.format().width().max(3) + 1),
            begins: Signal::default(),
            following: Reg::new(last_words.data.format()),
            ends: Signal::default(),
            owed: Reg::unsigned(OWED_BITS),
            refills,
            last_words,
        }
    }
}

impl Logic for Tally {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Tally: counts the blocks that have been begun and have not yet come out.");
        dff_setup!(self, clock, lacking, following, owed);
        self.refills.address.next = self.mode.val();
        self.last_words.address.next = self.mode.val();
        self.begins.next = self.lacking.q.val() < 0;
        self.ends.next = !self.following.q.val().any();
        self.settles.next = self.ends.val() && self.owed.q.val() == 1;

        if self.taken.val() {
            if self.begins.val() {
                self.lacking.d.next = self.lacking.q.val() + self.refills.data.val();
            } else {
                self.lacking.d.next = self.lacking.q.val() - 8;
            }
        }
        if self.rst.val() || (self.given.val() && self.ends.val()) {
            self.following.d.next = self.last_words.data.val();
        } else if self.given.val() {
            self.following.d.next = self.following.q.val() - 1;
        }
        self.owed.d.next =
            self.owed.q.val() + (self.taken.val() && self.begins.val()) - (self.given.val() && self.ends.val());
        if self.rst.val() {
            self.lacking.d.next = (-1).into();
            self.owed.d.next = 0.into();
        }
    }
}

//! Spelling out a [`Reply`](ofdmtx_model::link::Reply).

use crate::hdl::*;
use ofdmtx_model::link::Identity;

/// The 32-bit words that come before the identity.
const WORDS: usize = 4;

/// Sends four words and then the identity. Each word is copied as its turn comes, so that no counter is torn.
#[derive(LogicBlock)]
pub struct Replier {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// Asks for a reply. Several before it begins get one between them.
    pub answer: Signal<In, Bit>,
    /// No reply begins while this is high.
    pub defer: Signal<In, Bit>,
    pub words: Vec<Bus<In>>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Bus<Out>,
    pub output_last: Signal<Out, Bit>,
    owed: DFF<Bit>,
    active: DFF<Bit>,
    valid: DFF<Bit>,
    position: Reg,
    word: Reg,
    /// `position` has stood for a clock, so `identity` and `turns` follow it.
    settled: DFF<Bit>,
    identity: Rom,
    /// Bit n is set at the first octet of word n, and the bit above those within the identity.
    turns: Rom,
    word_count: Constant<Int>,
    last_position: Constant<Int>,
}

impl Replier {
    pub fn new(identity: &Identity) -> Self {
        let octets = [vec![0; 4 * WORDS], identity.octets()].concat();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            answer: Signal::default(),
            defer: Signal::default(),
            words: (0..WORDS).map(|_| Bus::unsigned(32)).collect(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(8),
            output_last: Signal::default(),
            owed: DFF::default(),
            active: DFF::default(),
            valid: DFF::default(),
            position: Reg::unsigned(clog2(octets.len())),
            word: Reg::unsigned(32),
            settled: DFF::default(),
            identity: Rom::new(octets.iter().map(|&octet| octet.into())),
            turns: Rom::new((0..octets.len()).map(|n| i64::from(n % 4 == 0 || n >= 4 * WORDS) << WORDS.min(n / 4))),
            word_count: constant(WORDS),
            last_position: constant(octets.len() - 1),
        }
    }
}

impl Logic for Replier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Spells out a reply: the status, the counters and the identity.");
        dff_setup!(self, clock, owed, active, valid, position, word, settled);
        clock!(self, clock, identity, turns);
        self.identity.enable.next = true;
        self.turns.enable.next = true;
        self.turns.address.next = self.position.q.val();
        self.settled.d.next = self.active.q.val() && !self.valid.q.val();
        self.identity.address.next = self.position.q.val();
        self.output_valid.next = self.valid.q.val();
        self.output_data.next = self.word.q.val();
        self.output_last.next = self.position.q.val() == self.last_position.val();
        if !self.active.q.val() {
            self.position.d.next = 0.into();
            if self.owed.q.val() && !self.defer.val() {
                self.owed.d.next = false;
                self.active.d.next = true;
            }
        } else if !self.valid.q.val() {
            if self.settled.q.val() {
                self.valid.d.next = true;
                self.word.d.next = self.word.q.val() >> 8;
                for n in 0..self.words.len() {
                    if self.turns.data.val().get_bit(n) {
                        self.word.d.next = self.words[n].val();
                    }
                }
                if (self.turns.data.val() >> self.word_count.val()).any() {
                    // The upper octets shift as ever, which spares them a multiplexer input.
                    self.word.d.next = ((self.word.q.val() >> 16) << 8) | self.identity.data.val();
                }
            }
        } else if self.output_ready.val() {
            self.valid.d.next = false;
            self.position.d.next = self.position.q.val() + 1;
            self.active.d.next = !self.output_last.val();
        }
        if self.answer.val() {
            self.owed.d.next = true;
        }
        if self.rst.val() {
            self.owed.d.next = false;
            self.active.d.next = false;
            self.valid.d.next = false;
        }
    }
}

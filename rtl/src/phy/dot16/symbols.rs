//! From the stream of coded bits to [slots](crate::stage#slots) of carriers.

use super::carriers::{self, Carriers};
use super::interleaver::{self, Interleaver, LANES};
use super::sequencer::Sequencer;
use crate::hdl::*;
use ofdmtx_model::phy::dot16::{Config, command, symbol::SIZE};

/// Offers each of a burst's symbols, training symbols too, in one slot after another until it is `sent`.
#[derive(LogicBlock)]
pub struct Symbols {
    pub clock: Signal<In, Clock>,
    /// Returns to the start of a burst. Its parameters, the next six inputs, may change only under this.
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    /// The data symbols.
    pub count: Bus<In>,
    /// The subchannel index.
    pub subchannel: Bus<In>,
    /// The base-2 logarithm of the number of subchannels.
    pub order: Bus<In>,
    /// The modulation's index.
    pub modulation: Bus<In>,
    /// The midamble interval's index.
    pub midamble: Bus<In>,
    /// The burst is on the downlink.
    pub downlink: Signal<In, Bit>,
    /// A word is offered. Padding must follow the burst's last, until `done`.
    pub input_valid: Signal<In, Bit>,
    pub input_ready: Signal<Out, Bit>,
    /// The coded bits.
    pub input_data: Bus<In>,
    /// In the second half of a slot: its symbol is being sent on.
    pub sent: Signal<In, Bit>,
    /// High for one clock after the burst's last symbol has been.
    pub done: Signal<Out, Bit>,
    /// This slot offers a symbol.
    pub output_valid: Signal<Out, Bit>,
    /// A carrier's bits, I from bit 0 and Q from bit 3. They are inverted, as the shared mapper needs them.
    pub output_bits: Bus<Out>,
    /// Their modulation.
    pub output_modulation: Bus<Out>,
    /// The carrier has no data and no pilot.
    pub output_null: Signal<Out, Bit>,
    /// 0, or the [kind](super::sequencer::kind) of its training value. Bits 0 and 3 then say which rails are positive.
    pub output_training: Bus<Out>,
    /// The symbol is the burst's last.
    pub output_last: Signal<Out, Bit>,

    sequencer: Sequencer,
    carriers: Carriers,
    interleaver: Interleaver,
    valid: Reg,
    last: Reg,
    /// These wait for the interleaver's bits.
    is_data: Reg,
    is_pilot: Reg,
    training: Reg,
    signs: Reg,
    slot_delay: Constant<Int>,
    bin_delay: Constant<Int>,
}

pins!(Symbols: rst, phase, count, subchannel, order, modulation, midamble, downlink, input_valid, input_ready,
    input_data, sent, done, output_valid, output_bits, output_modulation, output_null, output_training, output_last);
joins!(Symbols: takes Words);

impl Symbols {
    /// A stage whose output slots begin at phase `offset`.
    pub fn new(config: Config, offset: usize) -> Self {
        let (bin_delay, slot_delay) = (interleaver::LATENCY, carriers::LATENCY + interleaver::LATENCY);
        let start = offset + SIZE - slot_delay;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(clog2(SIZE)),
            count: Bus::unsigned(command::SYMBOLS.len()),
            subchannel: Bus::unsigned(command::SUBCHANNEL.len()),
            order: Bus::unsigned(3),
            modulation: Bus::unsigned(2),
            midamble: Bus::unsigned(command::MIDAMBLE.len()),
            downlink: Signal::default(),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(LANES),
            sent: Signal::default(),
            done: Signal::default(),
            output_valid: Signal::default(),
            output_bits: Bus::unsigned(6),
            output_modulation: Bus::unsigned(2),
            output_null: Signal::default(),
            output_training: Bus::unsigned(2),
            output_last: Signal::default(),
            sequencer: Sequencer::new(config, start),
            carriers: Carriers::new(config, start),
            interleaver: Interleaver::new(start + carriers::LATENCY),
            valid: Reg::unsigned(slot_delay),
            last: Reg::unsigned(slot_delay),
            is_data: Reg::unsigned(bin_delay),
            is_pilot: Reg::unsigned(bin_delay),
            training: Reg::unsigned(2 * bin_delay),
            signs: Reg::unsigned(2 * bin_delay),
            slot_delay: constant(slot_delay - 1),
            bin_delay: constant(bin_delay - 1),
        }
    }
}

impl Logic for Symbols {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Symbols: the sequencer picks each slot's symbol, and its carriers read the interleaver.");
        clock!(self, clock, sequencer, carriers, interleaver);
        dff_setup!(self, clock, valid, last, is_data, is_pilot, training, signs);
        self.sequencer.rst.next = self.rst.val();
        self.sequencer.phase.next = self.phase.val();
        self.sequencer.symbols.next = self.count.val();
        self.sequencer.midamble.next = self.midamble.val();
        self.sequencer.downlink.next = self.downlink.val();
        self.sequencer.full.next = self.order.val().get_bit(2);
        self.sequencer.waiting.next = self.interleaver.waiting.val();
        self.sequencer.sent.next = self.sent.val();
        self.done.next = self.sequencer.done.val();

        self.carriers.phase.next = self.phase.val();
        self.carriers.subchannel.next = self.subchannel.val();
        self.carriers.order.next = self.order.val();
        self.carriers.downlink.next = self.downlink.val();
        self.carriers.kind.next = self.sequencer.output_kind.val();
        self.carriers.polarity.next = self.sequencer.output_polarity.val();

        self.interleaver.rst.next = self.rst.val();
        self.interleaver.phase.next = self.phase.val();
        self.interleaver.order.next = self.order.val();
        self.interleaver.modulation.next = self.modulation.val();
        self.interleaver.input_valid.next = self.input_valid.val();
        self.interleaver.input_data.next = self.input_data.val();
        self.input_ready.next = self.interleaver.input_ready.val();
        self.interleaver.used.next = self.sequencer.used.val();
        self.interleaver.place.next = self.carriers.place.val();

        self.valid.d.next = (self.valid.q.val() << 1) | self.sequencer.output_valid.val();
        if self.rst.val() {
            self.valid.d.next = 0.into();
        }
        self.last.d.next = (self.last.q.val() << 1) | self.sequencer.output_last.val();
        self.is_data.d.next = (self.is_data.q.val() << 1) | self.carriers.is_data.val();
        self.is_pilot.d.next = (self.is_pilot.q.val() << 1) | self.carriers.is_pilot.val();
        self.training.d.next = (self.training.q.val() << 2) | self.carriers.training.val();
        self.signs.d.next = (self.signs.q.val() << 2) | self.carriers.signs.val();

        self.output_valid.next = self.valid.q.val().get_bit(self.slot_delay.val().index());
        self.output_last.next = self.last.q.val().get_bit(self.slot_delay.val().index());
        self.output_training.next = self.training.q.val() >> (self.bin_delay.val() * 2);
        if self.is_data.q.val().get_bit(self.bin_delay.val().index()) {
            self.output_bits.next = !self.interleaver.bits.val();
            self.output_modulation.next = self.modulation.val();
            self.output_null.next = false;
        } else {
            self.output_bits.next = ((self.signs.q.val() >> (self.bin_delay.val() * 2 + 1)) << 3)
                | ((self.signs.q.val() >> (self.bin_delay.val() * 2)) & 1);
            self.output_modulation.next = 0.into();
            self.output_null.next = !self.is_pilot.q.val().get_bit(self.bin_delay.val().index());
        }
    }
}

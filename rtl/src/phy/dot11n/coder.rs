//! The bit path: from a command and a PSDU to octets of coded bits.

use super::fields::Fields;
use super::sizer::{SYMBOL_BITS, Sizer};
use super::word::{CommandFields, HtFlagsFields};
use super::{PUNCTURINGS, Purpose, modes};
use crate::hdl::*;
use crate::stage::gearbox::{Packer, Slice};
use crate::stage::{encoder::Encoder, ldpc::Ldpc, scrambler::Scrambler};
use ofdmtx_model::phy::dot11a;
use ofdmtx_model::phy::dot11n::{Bandwidth, fields, signal};

/// The bits of convolutional code on each clock. MCS 7 at 40 MHz has 648 in the 144 clocks of a short symbol.
const LANES: usize = 6;

layout! {
    /// A scrambled octet on its way to either encoder.
    struct Tagged {
        octet: 8,
        in_header: 1,
    }
}

/// Gives a frame's coded bits, headers first, and then padding until `stop`.
#[derive(LogicBlock)]
pub struct Coder {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub command: Stream<In>,
    pub psdu: Stream<In>,
    pub busy: Signal<Out, Bit>,
    pub error: Signal<Out, Bit>,
    /// A frame may be started.
    pub accepting: Signal<In, Bit>,
    /// High for one clock as it is. The five outputs that follow describe it until `stop`.
    pub start: Signal<Out, Bit>,
    pub ht: Signal<Out, Bit>,
    pub ldpc: Signal<Out, Bit>,
    pub short_gi: Signal<Out, Bit>,
    pub modulation: Bus<Out>,
    pub symbols: Bus<Out>,
    /// High for one clock when the frame's last bit has been taken.
    pub stop: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Bus<Out>,

    fields: Fields,
    sizer: Sizer,
    modulations: Table,
    scrambler: Scrambler,
    /// It holds [`Tagged`] octets.
    slice: Slice,
    to_ldpc: Signal<Local, Bit>,
    convolutional: Vec<Encoder>,
    block: Ldpc,
    /// The words of convolutional code so far, and whether LDPC has taken over after those of the headers.
    words: Reg,
    from_ldpc: DFF<Bit>,
    packer: Packer,
    is_core: Constant<Bit>,
    lanes: Constant<Int>,
    last_header_word: Constant<Int>,
}

joins!(Coder: gives Words);

impl Coder {
    pub fn new(bandwidth: Bandwidth, purpose: Purpose) -> Self {
        let is_core = purpose == Purpose::Core;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            command: Stream::new(32),
            psdu: Stream::new(8),
            busy: Signal::default(),
            error: Signal::default(),
            accepting: Signal::default(),
            start: Signal::default(),
            ht: Signal::default(),
            ldpc: Signal::default(),
            short_gi: Signal::default(),
            modulation: Bus::unsigned(2),
            symbols: Bus::unsigned(SYMBOL_BITS),
            stop: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(8),
            fields: Fields::new(bandwidth, purpose),
            sizer: Sizer::new(bandwidth),
            modulations: Table::new(modes().map(|format| format.modulation() as i64)),
            scrambler: Scrambler::new(fields::SCRAMBLER, 1),
            slice: Slice::new(Tagged::BITS),
            to_ldpc: Signal::default(),
            convolutional: is_core.then(|| Encoder::new(fields::CODE, &PUNCTURINGS, LANES, 1)).into_iter().collect(),
            block: Ldpc::new(),
            words: Reg::unsigned(5),
            from_ldpc: DFF::default(),
            packer: Packer::new(),
            is_core: Constant::new(is_core),
            lanes: constant(LANES),
            last_header_word: constant(2 * (dot11a::signal::BITS + signal::HT_BITS) / LANES - 1),
        }
    }
}

impl Logic for Coder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("fields > scrambler > convolutional code or LDPC > packer");
        clock!(self, clock, fields, sizer, scrambler, slice, block, packer);
        dff_setup!(self, clock, words, from_ldpc);
        self.fields.rst.next = self.rst.val();
        Onward::join(&mut self.command, &mut self.fields.command);
        Onward::join(&mut self.psdu, &mut self.fields.psdu);
        self.fields.sized.next = self.sizer.done.val();
        self.fields.duration.next = self.sizer.duration.val();
        self.fields.accepting.next = self.accepting.val();
        self.fields.stop.next = self.stop.val();
        self.busy.next = self.fields.busy.val();
        self.error.next = self.fields.error.val();
        self.start.next = self.fields.start.val();
        self.ht.next = !self.is_core.val() || self.fields.frame.val().get_value_ht().any();
        self.ldpc.next = !self.is_core.val() || self.fields.frame.val().get_value_flags().get_value_ldpc().any();
        self.short_gi.next = self.is_core.val() && self.fields.frame.val().get_value_flags().get_value_short_gi().any();

        self.sizer.rst.next = !self.fields.busy.val();
        self.sizer.length.next = self.fields.frame.val().get_value_length();
        self.sizer.mode.next = (self.ht.val().to_bits() << 3) | self.fields.frame.val().get_value_mcs();
        self.sizer.ldpc.next = self.ldpc.val();
        self.sizer.short_gi.next = self.short_gi.val();
        self.sizer.stbc.next = !self.is_core.val() && self.fields.frame.val().get_value_stbc().any();
        self.symbols.next = self.sizer.symbols.val();
        self.modulations.address.next = self.sizer.mode.val();
        self.modulation.next = self.modulations.data.val();

        self.scrambler.rst.next = self.fields.flush.val();
        self.scrambler.seed.next = self.fields.frame.val().get_value_seed();
        Words::join(&mut self.fields, &mut self.scrambler);
        self.scrambler.input_mask.next = self.fields.output_mask.val();
        self.scrambler.input_tag.next = self.fields.output_header.val().into();
        self.scrambler.output_ready.next = self.slice.input_ready.val();
        self.slice.rst.next = self.fields.flush.val();
        self.slice.input_valid.next = self.scrambler.output_valid.val();
        self.slice.input_data.next = (self.scrambler.output_tag.val() << 8) | self.scrambler.output_data.val();
        self.to_ldpc.next =
            !self.is_core.val() || (self.ldpc.val() && !self.slice.output_data.val().get_value_in_header().any());

        self.block.rst.next = self.fields.flush.val();
        self.block.code.next = self.sizer.code.val();
        self.block.data_bits.next = self.sizer.data_bits.val();
        self.block.shorter.next = self.sizer.shorter.val();
        self.block.sent_bits.next = self.sizer.sent_bits.val();
        self.block.uneven.next = self.sizer.uneven.val();
        self.block.punctured.next = self.sizer.punctured.val();
        self.block.input_valid.next = self.slice.output_valid.val() && self.to_ldpc.val();
        self.block.input_data.next = self.slice.output_data.val().get_value_octet();
        self.block.output_ready.next = self.packer.input_ready.val() && (!self.is_core.val() || self.from_ldpc.q.val());
        self.slice.output_ready.next = self.block.input_ready.val();
        self.packer.input_valid.next = self.block.output_valid.val();
        self.packer.input_data.next = self.block.output_data.val();
        self.packer.input_count.next = self.block.output_count.val();

        // The convolutional encoder also sees LDPC's octets. The first pushes HT-SIG's last bits through it.
        for n in 0..self.convolutional.len() {
            self.convolutional[n].clock.next = self.clock.val();
            self.convolutional[n].rst.next = self.fields.flush.val();
            self.convolutional[n].input_valid.next = self.slice.output_valid.val();
            self.convolutional[n].input_data.next = self.slice.output_data.val().get_value_octet();
            self.convolutional[n].input_puncturing.next = self.sizer.code.val();
            if self.slice.output_data.val().get_value_in_header().any() {
                self.convolutional[n].input_puncturing.next = 0.into();
            }
            self.convolutional[n].input_tag.next = 0.into();
            self.convolutional[n].input_last.next = false;
            self.convolutional[n].output_ready.next = self.packer.input_ready.val();
            if !self.to_ldpc.val() {
                self.slice.output_ready.next = self.convolutional[n].input_ready.val();
            }
            if !self.from_ldpc.q.val() {
                self.packer.input_valid.next = self.convolutional[n].output_valid.val();
                self.packer.input_data.next = self.convolutional[n].output_data.val();
                self.packer.input_count.next = self.lanes.val();
            }
            if self.convolutional[n].output_valid.val() && self.packer.input_ready.val() {
                self.words.d.next = self.words.q.val() + 1;
                if self.words.q.val() == self.last_header_word.val() {
                    self.from_ldpc.d.next = self.ldpc.val();
                }
            }
        }
        if self.fields.flush.val() {
            self.words.d.next = 0.into();
            self.from_ldpc.d.next = false;
        }

        self.packer.rst.next = self.fields.flush.val();
        self.packer.output_ready.next = self.output_ready.val();
        self.output_valid.next = self.packer.output_valid.val();
        self.output_data.next = self.packer.output_data.val();
    }
}

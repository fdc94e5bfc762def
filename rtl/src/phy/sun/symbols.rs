//! The stages before the IFFT, wired together.

use super::{encoder::Encoder, fields::Fields, interleaver::Interleaver, tones::Tones};
use crate::hdl::*;
use ofdmtx_model::phy::sun::Config;

/// From commands and octets to each symbol's tones. Two more outputs show a test bench the bits on their way.
#[derive(LogicBlock)]
pub struct Symbols {
    pub clock: Signal<In, Clock>,
    /// Ends the frame under way.
    pub rst: Signal<In, Bit>,
    /// A command may be taken. It must be low from a frame's start until its last tone has left.
    pub accepting: Signal<In, Bit>,
    /// The command words.
    pub command: Stream<In>,
    /// Each command's octets.
    pub psdu: Stream<In>,
    /// High for the clock after a good command.
    pub start: Signal<Out, Bit>,
    /// High for the clock after a refused one.
    pub error: Signal<Out, Bit>,
    /// There is room for a whole symbol.
    pub room: Signal<In, Bit>,
    /// A tone leaves. Tones go from -N/2 upwards.
    pub output_valid: Signal<Out, Bit>,
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    /// With a symbol's last tone: the frame ends here.
    pub output_last: Signal<Out, Bit>,
    /// A bit enters the encoder.
    pub field_valid: Signal<Out, Bit>,
    /// That bit.
    pub field_scrambled: Signal<Out, Bit>,
    /// That bit before scrambling.
    pub field_plain: Signal<Out, Bit>,
    /// A bit enters the interleaver.
    pub coded_valid: Signal<Out, Bit>,
    /// That bit.
    pub coded_data: Signal<Out, Bit>,
    fields: Fields,
    encoder: Encoder,
    interleaver: Interleaver,
    tones: Tones,
}

pins!(Symbols: rst, accepting, command, psdu, start, error, room, output_valid, output_re, output_im, output_last,
    field_valid, field_scrambled, field_plain, coded_valid, coded_data);

impl Symbols {
    /// The stages of the core with these options.
    pub fn new(config: Config) -> Self {
        let tones = Tones::new(config);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            accepting: Signal::default(),
            command: Stream::new(32),
            psdu: Stream::new(8),
            start: Signal::default(),
            error: Signal::default(),
            room: Signal::default(),
            output_valid: Signal::default(),
            output_re: Bus::new(tones.output_re.format()),
            output_im: Bus::new(tones.output_im.format()),
            output_last: Signal::default(),
            field_valid: Signal::default(),
            field_scrambled: Signal::default(),
            field_plain: Signal::default(),
            coded_valid: Signal::default(),
            coded_data: Signal::default(),
            fields: Fields::new(config),
            encoder: Encoder::new(config.option),
            interleaver: Interleaver::new(config),
            tones,
        }
    }
}

impl Logic for Symbols {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("fields > encoder > interleaver > tones");
        clock!(self, clock, fields, encoder, interleaver, tones);
        self.fields.rst.next = self.rst.val();
        self.fields.accepting.next = self.accepting.val();
        Onward::join(&mut self.command, &mut self.fields.command);
        Onward::join(&mut self.psdu, &mut self.fields.psdu);
        self.fields.output_ready.next = self.encoder.input_ready.val();
        self.fields.block_end.next = self.interleaver.block_end.val();
        self.start.next = self.fields.start.val();
        self.error.next = self.fields.error.val();

        self.encoder.clear.next = self.fields.start.val();
        self.encoder.mode.next = self.fields.output_mode.val();
        self.encoder.valid.next = self.fields.output_valid.val();
        self.encoder.input_data.next = self.fields.output_data.val();
        self.encoder.output_ready.next = self.interleaver.input_ready.val();

        self.interleaver.rst.next = self.rst.val();
        self.interleaver.input_valid.next = self.fields.output_valid.val();
        self.interleaver.input_data.next = self.encoder.output_data.val();
        self.interleaver.input_mode.next = self.fields.output_mode.val();
        self.interleaver.input_last.next = self.fields.output_closing.val() && !self.fields.output_header.val();
        self.interleaver.block_done.next = self.tones.block_done.val();
        self.interleaver.read_address.next = self.tones.read_address.val();

        self.tones.clear.next = self.rst.val() || self.fields.start.val();
        self.tones.block_full.next = self.interleaver.block_full.val();
        self.tones.block_mode.next = self.interleaver.block_mode.val();
        self.tones.block_last.next = self.interleaver.block_last.val();
        self.tones.read_data.next = self.interleaver.read_data.val();
        self.tones.room.next = self.room.val();
        self.output_valid.next = self.tones.output_valid.val();
        self.output_re.next = self.tones.output_re.val();
        self.output_im.next = self.tones.output_im.val();
        self.output_last.next = self.tones.output_last.val();

        self.field_valid.next = self.fields.output_valid.val() && self.encoder.input_ready.val();
        self.field_scrambled.next = self.fields.output_data.val();
        self.field_plain.next = self.fields.output_plain.val();
        self.coded_valid.next = self.fields.output_valid.val() && self.interleaver.input_ready.val();
        self.coded_data.next = self.encoder.output_data.val();
    }
}

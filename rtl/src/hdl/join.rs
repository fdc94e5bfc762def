//! Joining two streams in one line of an `#[hdl_gen]` function: `Words::join(&mut self.scrambler, &mut self.encoder)`.
//!
//! The first argument gives and the second takes. The type names the wires:
//!
//! | Type | From | To | Wires |
//! |---|---|---|---|
//! | [`Words`] | a block's `output_*` | a block's `input_*` | `valid`, `data`, and `ready` back |
//! | [`Rails`] | a block's `output_*` | a block's `input_*` | `valid`, `re`, `im`, `last` |
//! | [`Inlet`] | an [`Axis`] | a [`Stream`] | `valid`, `data`, and `ready` back |
//! | [`Onward`] | a [`Stream`] | a [`Stream`] | The same |
//! | [`Packets`] | a [`PacketAxis`] | a [`PacketAxis`] | All five |
//!
//! A block keeps its ports as separate fields, and says with [`joins!`] which of them make a stream. Any further field
//! of the stream, such as a tag, is wired by hand.

use super::{Axis, In, Int, Out, PacketAxis, Stream};
use rust_hdl::prelude::ast::{VerilogLink, VerilogLinkDetails};
use rust_hdl::prelude::logic::LogicJoin;

/// The side of a stream that offers a `W`. One that cannot pause ignores `ready`.
pub trait Gives<W> {
    fn offered(&self) -> W;
    fn set_ready(&mut self, _ready: bool) {}
}

/// The side of a stream that is offered a `W`. One that cannot pause is always ready.
pub trait Takes<W> {
    fn offer(&mut self, word: W);
    fn is_ready(&self) -> bool {
        true
    }
}

/// What a stream carries on one clock: `valid` and `data`.
pub struct Word(pub bool, pub Int);

/// The same with `last` and `user`.
pub struct PacketWord(Word, bool, Int);

/// `valid`, `re`, `im` and `last`.
pub struct Point(pub bool, pub Int, pub Int, pub bool);

/// Defines a type whose `join` is what rust-hdl's simulator runs, and whose `join_hdl` lists the same wires for Verilog.
/// A wire's name on each side is that side's prefix and then the field.
macro_rules! joint {
    ($name:ident carries $word:ty, $from:literal => $to:literal: $($field:ident),+ $(; back $back:ident)?) => {
        /// A way to [join](self) two streams.
        pub struct $name;

        impl $name {
            pub fn join(source: &mut impl Gives<$word>, sink: &mut impl Takes<$word>) {
                sink.offer(source.offered());
                source.set_ready(sink.is_ready());
            }

            pub fn join_hdl(_: &str, source: &str, sink: &str) -> Vec<VerilogLink> {
                let (source, sink) = (format!("{source}${}", $from), format!("{sink}${}", $to));
                vec![$(wire(&source, &sink, stringify!($field)),)+ $(wire(&sink, &source, stringify!($back)))?]
            }
        }
    };
}

joint!(Words carries Word, "output_" => "input_": valid, data; back ready);
joint!(Rails carries Point, "output_" => "input_": valid, re, im, last);
joint!(Inlet carries Word, "t" => "": valid, data; back ready);
joint!(Onward carries Word, "" => "": valid, data; back ready);
joint!(Packets carries PacketWord, "t" => "t": valid, data, last, user; back ready);

fn wire(from: &str, to: &str, field: &str) -> VerilogLink {
    let (owner_name, other_name) = (format!("{from}{field}"), format!("{to}{field}"));
    VerilogLink::Forward(VerilogLinkDetails { my_name: String::new(), owner_name, other_name })
}

/// Lets a block's ports be joined as streams: `joins!(Scrambler: takes Words, gives Words);`
macro_rules! joins {
    ($block:ty: $($side:ident $kind:ident),+) => {
        $($crate::hdl::joins!(@$side $kind $block);)+

        impl $crate::hdl::logic::LogicJoin for $block {
            fn join_connect(&mut self) {
                $($crate::hdl::joins!(@driven $side $kind self);)+
            }
        }
    };
    (@gives Words $block:ty) => {
        $crate::hdl::joins!(@gives $block: output_valid, output_data, output_ready);
    };
    (@takes Words $block:ty) => {
        $crate::hdl::joins!(@takes $block: input_valid, input_data, input_ready);
    };
    (@gives $block:ty: $valid:ident, $data:ident, $ready:ident) => {
        impl $crate::hdl::join::Gives<$crate::hdl::join::Word> for $block {
            fn offered(&self) -> $crate::hdl::join::Word {
                $crate::hdl::join::Word(self.$valid.val(), self.$data.val())
            }

            fn set_ready(&mut self, ready: bool) {
                self.$ready.next = ready;
            }
        }
    };
    (@takes $block:ty: $valid:ident, $data:ident, $ready:ident) => {
        impl $crate::hdl::join::Takes<$crate::hdl::join::Word> for $block {
            fn offer(&mut self, word: $crate::hdl::join::Word) {
                $crate::hdl::join::Word(self.$valid.next, self.$data.next) = word;
            }

            fn is_ready(&self) -> bool {
                self.$ready.val()
            }
        }
    };
    (@gives Rails $block:ty) => {
        impl $crate::hdl::join::Gives<$crate::hdl::join::Point> for $block {
            fn offered(&self) -> $crate::hdl::join::Point {
                let (valid, last) = (self.output_valid.val(), self.output_last.val());
                $crate::hdl::join::Point(valid, self.output_re.val(), self.output_im.val(), last)
            }
        }
    };
    (@takes Rails $block:ty) => {
        impl $crate::hdl::join::Takes<$crate::hdl::join::Point> for $block {
            fn offer(&mut self, point: $crate::hdl::join::Point) {
                let $crate::hdl::join::Point(valid, re, im, last) = point;
                (self.input_valid.next, self.input_last.next) = (valid, last);
                (self.input_re.next, self.input_im.next) = (re, im);
            }
        }
    };
    // The inputs that a join drives, for rust-hdl's check that every signal is driven.
    (@driven gives Words $this:ident) => { $crate::hdl::joins!(@connect $this: output_ready) };
    (@driven takes Words $this:ident) => { $crate::hdl::joins!(@connect $this: input_valid, input_data) };
    (@driven gives Rails $this:ident) => {};
    (@driven takes Rails $this:ident) => {
        $crate::hdl::joins!(@connect $this: input_valid, input_re, input_im, input_last)
    };
    (@connect $this:ident: $($port:ident),+) => {{ $($crate::hdl::Logic::connect(&mut $this.$port);)+ }};
}

pub(crate) use joins;

joins!(@gives Axis<In>: tvalid, tdata, tready);
joins!(@gives Stream<In>: valid, data, ready);
joins!(@takes Stream<In>: valid, data, ready);

impl LogicJoin for Axis<In> {
    fn join_connect(&mut self) {
        joins!(@connect self: tready);
    }
}

impl LogicJoin for Stream<In> {
    fn join_connect(&mut self) {
        joins!(@connect self: valid, data, ready);
    }
}

/// A block's own port gives to a child's port of the same direction if that is `In`, and takes from it if `Out`.
macro_rules! packet_sides {
    ($($direction:ty),+) => {$(
        impl Gives<PacketWord> for PacketAxis<$direction> {
            fn offered(&self) -> PacketWord {
                PacketWord(Word(self.tvalid.val(), self.tdata.val()), self.tlast.val(), self.tuser.val())
            }

            fn set_ready(&mut self, ready: bool) {
                self.tready.next = ready;
            }
        }

        impl Takes<PacketWord> for PacketAxis<$direction> {
            fn offer(&mut self, word: PacketWord) {
                PacketWord(Word(self.tvalid.next, self.tdata.next), self.tlast.next, self.tuser.next) = word;
            }

            fn is_ready(&self) -> bool {
                self.tready.val()
            }
        }

        impl LogicJoin for PacketAxis<$direction> {
            fn join_connect(&mut self) {
                joins!(@connect self: tvalid, tready, tdata, tlast, tuser);
            }
        }
    )+};
}

packet_sides!(In, Out);

//! The ports of a stream, as one field of a block.
//!
//! In Verilog and in a waveform a bundle is its ports: `s_axis_cmd.tvalid` is `s_axis_cmd_tvalid`.

use super::{Bit, Block, Bus, In, Logic, Out, Pin, PinGroup, Signal};
use rust_hdl::prelude::{Direction, Probe};

/// The way that a stream's words go: [`In`] or [`Out`].
pub trait Side: Direction {
    /// The way that its `ready` goes.
    type Back: Direction;
}

impl Side for In {
    type Back = Out;
}

impl Side for Out {
    type Back = In;
}

macro_rules! bundle {
    ($(#[$doc:meta])* $name:ident: $valid:ident, $ready:ident, $data:ident $(, $last:ident)?) => {
        $(#[$doc])*
        pub struct $name<D: Side> {
            /// A word is offered.
            pub $valid: Signal<D, Bit>,
            /// It is taken.
            pub $ready: Signal<D::Back, Bit>,
            /// The word.
            pub $data: Bus<D>,
            $(
                /// It is its frame's last.
                pub $last: Signal<D, Bit>,
            )?
        }

        impl<D: Side> $name<D> {
            /// A stream of unsigned words of `width` bits.
            pub fn new(width: usize) -> Self {
                let $data = Bus::unsigned(width);
                Self { $valid: Signal::default(), $ready: Signal::default(), $data, $($last: Signal::default())? }
            }
        }

        bundle!(@traits $name: $valid, $ready, $data $(, $last)?);
    };
    (@traits $name:ident: $($port:ident),+) => {
        impl<D: Side> Logic for $name<D> {
            fn update(&mut self) {}
        }

        impl<D: Side> Block for $name<D> {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {
                $(self.$port.update_all();)+
            }

            fn has_changed(&self) -> bool {
                $(self.$port.has_changed())||+
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                $(self.$port.accept(&format!("{name}_{}", stringify!($port)), probe);)+
            }
        }

        impl<D: Side> PinGroup for $name<D> {
            fn pin(&self, suffix: &str) -> Option<&dyn Pin> {
                match suffix.strip_prefix('_')? {
                    $(stringify!($port) => Some(&self.$port),)+
                    _ => None,
                }
            }

            fn pin_mut(&mut self, suffix: &str) -> Option<&mut dyn Pin> {
                match suffix.strip_prefix('_')? {
                    $(stringify!($port) => Some(&mut self.$port),)+
                    _ => None,
                }
            }
        }
    };
}

bundle! {
    /// A [stream](crate::stage#streams) within a design, whose words have no other fields.
    Stream: valid, ready, data
}

bundle! {
    /// An AXI4-Stream at the edge of a design.
    Axis: tvalid, tready, tdata
}

bundle! {
    /// An AXI4-Stream that marks the ends of frames.
    FramedAxis: tvalid, tready, tdata, tlast
}

/// An AXI4-Stream of packets, with a mode in `tuser`.
pub(crate) struct PacketAxis<D: Side> {
    pub tvalid: Signal<D, Bit>,
    pub tready: Signal<D::Back, Bit>,
    pub tdata: Bus<D>,
    pub tuser: Bus<D>,
    pub tlast: Signal<D, Bit>,
}

impl<D: Side> PacketAxis<D> {
    pub fn new(data_bits: usize, user_bits: usize) -> Self {
        let FramedAxis { tvalid, tready, tdata, tlast } = FramedAxis::new(data_bits);
        Self { tvalid, tready, tdata, tuser: Bus::unsigned(user_bits), tlast }
    }
}

bundle!(@traits PacketAxis: tvalid, tready, tdata, tuser, tlast);

//! Driving a block by the names of its Verilog ports.

use super::{Bit, Block, Bus, Clock, Int, Logic, Signal, Verilog};
use rust_hdl::prelude::{Direction, Probe};

/// A block whose ports a test bench can reach by name. Implement it with [`pins!`](crate::pins).
pub trait Pins: Block {
    /// Puts raw bits on an input. They take effect at the next `simulate`.
    ///
    /// # Panics
    /// If the block has no such port.
    fn set(&mut self, port: &str, value: u64);

    /// The raw bits on a port.
    ///
    /// # Panics
    /// If the block has no such port.
    fn get(&self, port: &str) -> u64;
}

/// One port's raw bits.
pub trait Pin {
    /// Drives the port.
    fn drive(&mut self, value: u64);
    /// Reads the port.
    fn sense(&self) -> u64;
}

impl<D: Direction> Pin for Signal<D, Bit> {
    fn drive(&mut self, value: u64) {
        self.next = value & 1 == 1;
    }

    fn sense(&self) -> u64 {
        self.next.into()
    }
}

impl<D: Direction> Pin for Signal<D, Clock> {
    fn drive(&mut self, value: u64) {
        self.next = (value & 1 == 1).into();
    }

    fn sense(&self) -> u64 {
        self.next.clk.into()
    }
}

impl<D: Direction> Pin for Bus<D> {
    fn drive(&mut self, value: u64) {
        self.next = Int(value as i64);
    }

    fn sense(&self) -> u64 {
        self.format().raw(self.next)
    }
}

/// A field of a block that holds ports: one [`Pin`], or a bundle of them.
pub trait PinGroup {
    /// The pin whose name is the field's and then `suffix`.
    fn pin(&self, suffix: &str) -> Option<&dyn Pin>;
    /// The same, to be driven.
    fn pin_mut(&mut self, suffix: &str) -> Option<&mut dyn Pin>;
}

impl<P: Pin> PinGroup for P {
    fn pin(&self, suffix: &str) -> Option<&dyn Pin> {
        suffix.is_empty().then_some(self)
    }

    fn pin_mut(&mut self, suffix: &str) -> Option<&mut dyn Pin> {
        suffix.is_empty().then_some(self)
    }
}

/// Implements [`Pins`] for a block, given its [`PinGroup`]s other than the clock: `pins!(Scrambler: rst, input_valid);`
#[macro_export]
macro_rules! pins {
    ($block:ty: $($field:ident),+ $(,)?) => {
        impl $crate::hdl::Pins for $block {
            fn set(&mut self, port: &str, value: u64) {
                use $crate::hdl::PinGroup;
                let pin = port.strip_prefix("clk").and_then(|suffix| self.clock.pin_mut(suffix))
                    $(.or_else(|| self.$field.pin_mut(port.strip_prefix(stringify!($field))?)))+;
                pin.unwrap_or_else(|| panic!("{} has no port {port}", stringify!($block))).drive(value);
            }

            fn get(&self, port: &str) -> u64 {
                use $crate::hdl::PinGroup;
                let pin = port.strip_prefix("clk").and_then(|suffix| self.clock.pin(suffix))
                    $(.or_else(|| self.$field.pin(port.strip_prefix(stringify!($field))?)))+;
                pin.unwrap_or_else(|| panic!("{} has no port {port}", stringify!($block))).sense()
            }
        }
    };
}

impl Logic for Box<dyn Pins> {
    fn update(&mut self) {
        self.as_mut().update();
    }

    fn hdl(&self) -> Verilog {
        self.as_ref().hdl()
    }
}

impl Block for Box<dyn Pins> {
    fn connect_all(&mut self) {
        self.as_mut().connect_all();
    }

    fn update_all(&mut self) {
        self.as_mut().update_all();
    }

    fn has_changed(&self) -> bool {
        self.as_ref().has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.as_ref().accept(name, probe);
    }
}

impl Pins for Box<dyn Pins> {
    fn set(&mut self, port: &str, value: u64) {
        self.as_mut().set(port, value);
    }

    fn get(&self, port: &str) -> u64 {
        self.as_ref().get(port)
    }
}

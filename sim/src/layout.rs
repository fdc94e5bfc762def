//! Finds the streams among a block's ports, and packs the ports into rows of 64-bit words.

use ofdmtx_rtl::verilog::{Direction, Port};

use crate::Error;

/// Where a port lies in a row. It never straddles two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    /// The place of its lowest bit.
    pub bit: usize,
    pub width: usize,
}

impl Slot {
    /// A bit of both rows that is always set. It stands in for a `ready` that the block lacks.
    pub const ONE: Self = Self { bit: 0, width: 1 };

    #[inline]
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    #[inline]
    pub fn get(self, row: &[u64]) -> u64 {
        row[self.bit / 64] >> (self.bit % 64) & self.mask()
    }

    #[inline]
    pub fn is_set(self, row: &[u64]) -> bool {
        row[self.bit / 64] >> (self.bit % 64) & 1 == 1
    }

    #[inline]
    pub fn set(self, row: &mut [u64], value: u64) {
        let (word, shift) = (&mut row[self.bit / 64], self.bit % 64);
        *word = *word & !(self.mask() << shift) | (value & self.mask()) << shift;
    }
}

/// A port other than the clock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pin {
    pub name: String,
    pub slot: Slot,
}

/// A port that a stream's words travel on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// The port's name without the stream's, and without AXI's `t`.
    pub name: String,
    pub pin: Pin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stream {
    pub name: String,
    pub valid: Slot,
    pub ready: Slot,
    /// For an output stream, a spare bit of the input row: be ready if a word has waited a cycle.
    pub reply: Slot,
    pub fields: Vec<Field>,
    /// The bits of `valid` and the fields.
    pub mask: Vec<u64>,
}

impl Stream {
    pub fn can_pause(&self) -> bool {
        self.ready != Slot::ONE
    }
}

/// The ports of one direction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Side {
    pub pins: Vec<Pin>,
    /// The streams whose words go this way.
    pub streams: Vec<Stream>,
    /// The pins that belong to no stream.
    pub plain: Vec<Pin>,
    /// The length of a row.
    pub words: usize,
    /// The highest bit in use.
    last_bit: usize,
}

impl Side {
    fn allot(&mut self, width: usize) -> Slot {
        let mut bit = self.last_bit + 1;
        if bit % 64 + width > 64 {
            bit = bit.next_multiple_of(64);
        }
        self.last_bit = bit + width - 1;
        self.words = self.last_bit / 64 + 1;
        Slot { bit, width }
    }

    /// Removes the plain pin called `name`.
    fn claim(&mut self, name: &str) -> Option<Slot> {
        let at = self.plain.iter().position(|pin| pin.name == name)?;
        Some(self.plain.remove(at).slot)
    }

    /// Gathers this side's streams, with their `ready` from the `other` side. Returns the prefix
    /// of each one's ports.
    fn find_streams(&mut self, other: &mut Side) -> Vec<String> {
        let mut prefixes = Vec::new();
        for pin in self.pins.clone() {
            let Some(prefix) = pin.name.strip_suffix("valid") else {
                continue;
            };
            let name = prefix.strip_suffix("_t").or(prefix.strip_suffix('_'));
            let (Some(name), 1) = (name, pin.slot.width) else {
                continue;
            };
            self.claim(&pin.name);
            self.streams.push(Stream {
                name: name.to_owned(),
                valid: pin.slot,
                ready: other.claim(&format!("{prefix}ready")).unwrap_or(Slot::ONE),
                reply: Slot::ONE,
                fields: Vec::new(),
                mask: Vec::new(),
            });
            prefixes.push(prefix.to_owned());
        }
        prefixes
    }

    /// Gives each pin to the stream with the longest prefix of its name.
    fn find_fields(&mut self, prefixes: &[String]) {
        for pin in std::mem::take(&mut self.plain) {
            let names = prefixes.iter().map(|prefix| pin.name.strip_prefix(prefix));
            let owner = names
                .zip(&mut self.streams)
                .filter_map(|(name, stream)| Some((name?.to_owned(), stream)))
                .min_by_key(|(name, _)| name.len());
            match owner {
                Some((name, stream)) => stream.fields.push(Field { name, pin }),
                None => self.plain.push(pin),
            }
        }
        for stream in &mut self.streams {
            stream.mask = vec![0; self.words];
            stream.valid.set(&mut stream.mask, 1);
            for field in &stream.fields {
                field.pin.slot.set(&mut stream.mask, u64::MAX);
            }
        }
    }
}

/// A block's ports, as a row of inputs and a row of outputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub inputs: Side,
    pub outputs: Side,
    pub reset: Option<Slot>,
}

impl Layout {
    pub fn new(ports: &[Port]) -> Result<Self, Error> {
        if !ports.iter().any(|port| port.name == "clk") {
            return Err(Error::Usage("the block has no port `clk`".to_owned()));
        }
        let mut inputs = Side { words: 1, ..Side::default() };
        let mut outputs = inputs.clone();
        for port in ports.iter().filter(|port| port.name != "clk") {
            if !(1..=64).contains(&port.width) {
                return Err(Error::Usage(format!(
                    "the port `{}` has {} bits; the harness takes 1 to 64",
                    port.name, port.width
                )));
            }
            let side = match port.direction {
                Direction::In => &mut inputs,
                Direction::Out => &mut outputs,
            };
            let pin = Pin { name: port.name.clone(), slot: side.allot(port.width) };
            side.pins.push(pin.clone());
            side.plain.push(pin);
        }
        let reset = inputs.claim("rst");
        let input_prefixes = inputs.find_streams(&mut outputs);
        let output_prefixes = outputs.find_streams(&mut inputs);
        for stream in &mut outputs.streams {
            stream.reply = inputs.allot(1);
        }
        inputs.find_fields(&input_prefixes);
        outputs.find_fields(&output_prefixes);
        Ok(Self { inputs, outputs, reset })
    }
}

/// The place of `name` among `names`, or a message that lists them. `kind` says what they name.
pub(crate) fn position<'a>(
    kind: &str,
    name: &str,
    names: impl IntoIterator<Item = &'a String>,
) -> Result<usize, Error> {
    let names: Vec<&String> = names.into_iter().collect();
    let found = names.iter().position(|known| *known == name);
    found.ok_or_else(|| Error::Usage(format!("no {kind} is called `{name}`; there are {names:?}")))
}

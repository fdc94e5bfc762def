//! Finds the fields of a radiotap header. They have no lengths, so each must be known in order to reach the next.

use crate::files::capture::{field, half_word, tagged_fields};

pub const FLAGS: usize = 1;
pub const RATE: usize = 2;
pub const CHANNEL: usize = 3;
pub const RX_FLAGS: usize = 14;
pub const EXTENDED_CHANNEL: usize = 18;
pub const MCS: usize = 19;
pub const AMPDU: usize = 20;
pub const VHT: usize = 21;
pub const HE: usize = 23;
pub const HE_MU: usize = 24;
pub const NO_PSDU: usize = 26;
pub const S1G: usize = 32;
pub const U_SIG: usize = 33;
pub const EHT: usize = 34;

/// The bits of a presence word that announce no field of their own.
const TLVS_FOLLOW: u32 = 1 << 28;
const NEXT_IS_RADIOTAP: u32 = 1 << 29;
const NEXT_IS_VENDOR: u32 = 1 << 30;
const HAS_NEXT: u32 = 1 << 31;

/// The alignment and size of each field, by its presence bit.
#[rustfmt::skip]
const SHAPES: [(usize, usize); 28] = [
    (8, 8), (1, 1), (1, 1), (2, 4), (2, 2), (1, 1), (1, 1), (2, 2), (2, 2), (2, 2),
    (1, 1), (1, 1), (1, 1), (1, 1), (2, 2), (2, 2), (1, 1), (1, 1), (4, 8), (1, 3),
    (4, 8), (2, 12), (8, 12), (2, 12), (2, 12), (2, 6), (1, 1), (2, 4),
];

/// The first value of each field. Drivers repeat some for each antenna.
pub struct Fields<'a> {
    header: &'a [u8],
    offset: usize,
    values: [Option<&'a [u8]>; EHT + 1],
}

impl<'a> Fields<'a> {
    /// `None` if the header is too short for a field up to the MCS. Damage after that only hides what follows it.
    pub fn new(header: &'a [u8]) -> Option<Self> {
        let mut words = vec![field(header, 4).map(u32::from_le_bytes)?];
        while words.last()? & HAS_NEXT != 0 {
            words.push(field(header, 4 + 4 * words.len()).map(u32::from_le_bytes)?);
        }
        let mut fields = Self { header, offset: 4 + 4 * words.len(), values: [None; EHT + 1] };
        fields.walk(&words);
        for bit in (0..SHAPES.len()).filter(|bit| words[0] >> bit & 1 == 1) {
            if bit <= MCS {
                fields.values[bit]?;
            }
            fields.values[bit].get_or_insert(&[]);
        }
        Some(fields)
    }

    /// Whether the fields end where the header does, but for padding.
    pub fn fill_header(&self) -> bool {
        (self.offset..=self.offset.next_multiple_of(4)).contains(&self.header.len())
    }

    pub fn has(&self, number: usize) -> bool {
        self.values[number].is_some()
    }

    /// The first `N` octets of a field. A TLV may leave out zeros at its end.
    pub fn get<const N: usize>(&self, number: usize) -> Option<[u8; N]> {
        self.values[number].map(|value| std::array::from_fn(|index| value.get(index).copied().unwrap_or(0)))
    }

    /// Stops at a field that is unknown or cut short.
    fn walk(&mut self, words: &[u32]) -> Option<()> {
        // A word numbers its bits from 0 only if it is the first of its namespace.
        let (mut is_vendor, mut is_first) = (false, true);
        for &word in words {
            let announced = word & !(NEXT_IS_RADIOTAP | NEXT_IS_VENDOR | HAS_NEXT);
            if !is_vendor && is_first {
                self.take_fields(announced)?;
            } else if !is_vendor && announced != 0 {
                return None;
            }
            if !is_vendor && word & TLVS_FOLLOW != 0 {
                return self.take_tlvs();
            }
            if word & NEXT_IS_VENDOR != 0 {
                // Three octets name the vendor, one its namespace, and two the length of its data.
                let length = half_word(self.take(2, 6)?, 4)?;
                self.take(1, length.into())?;
            }
            is_first = word & (NEXT_IS_RADIOTAP | NEXT_IS_VENDOR) != 0;
            is_vendor = if is_first { word & NEXT_IS_VENDOR != 0 } else { is_vendor };
        }
        Some(())
    }

    fn take(&mut self, alignment: usize, size: usize) -> Option<&'a [u8]> {
        let start = self.offset.next_multiple_of(alignment);
        self.offset = start + size;
        self.header.get(start..self.offset)
    }

    fn take_fields(&mut self, announced: u32) -> Option<()> {
        for (bit, (alignment, size)) in SHAPES.into_iter().enumerate().filter(|(bit, _)| announced >> bit & 1 == 1) {
            let value = self.take(alignment, size)?;
            self.values[bit].get_or_insert(value);
        }
        Some(())
    }

    fn take_tlvs(&mut self) -> Option<()> {
        for tlv in tagged_fields(self.header, self.offset.next_multiple_of(4), 4) {
            let (number, value) = tlv?;
            if let Some(slot) = self.values.get_mut(usize::from(number)) {
                slot.get_or_insert(value);
            }
        }
        Some(())
    }
}

//! The sizes of the fields that every frame has.

/// The zeros that return the encoder to its zero state.
pub const TAIL_BITS: usize = 6;
/// The bits of the header that its check sequence covers.
pub const CONTENT_BITS: usize = 22;
/// The width of the header's check sequence.
pub const HCS_BITS: usize = 8;
/// The bits in the header, before padding.
pub const HEADER_BITS: usize = CONTENT_BITS + HCS_BITS + TAIL_BITS;

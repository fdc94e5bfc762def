//! One frame's parameters, checked once.

use super::{Bandwidth, Format, LdpcSizes, Seed, Window, airtime};
use crate::Error;
use crate::phy::dot11a::fields::{SERVICE_BITS, TAIL_BITS};

/// The positions of the fields in a core's command word. A word for the 802.11a core asks for the same legacy frame.
pub mod command {
    pub use crate::phy::dot11a::command::{LENGTH, SEED};
    use std::ops::Range;

    /// The MCS, or a legacy rate's [index](crate::phy::dot11a::Rate::index).
    pub const MCS: Range<usize> = 16..20;
    /// The bit that chooses LDPC.
    pub const LDPC: usize = 20;
    /// The bit that chooses the short guard interval.
    pub const SHORT_GI: usize = 21;
    /// The bit that marks an A-MPDU.
    pub const AGGREGATE: usize = 22;
    /// The bit that chooses an HT frame. Without it, the three above must be zero.
    pub const HT: usize = 23;
}

/// A PSDU with its bandwidth, format and seed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    bandwidth: Bandwidth,
    format: Format,
    seed: Seed,
    psdu: Vec<u8>,
}

impl Frame {
    /// Checks that the PSDU has 1 to [`Format::max_length`] octets. It is sent as it is: the PHY adds no FCS.
    pub fn new(
        bandwidth: Bandwidth,
        format: impl Into<Format>,
        seed: Seed,
        psdu: impl Into<Vec<u8>>,
    ) -> Result<Self, Error> {
        let (format, psdu) = (format.into(), psdu.into());
        let most = format.max_length(bandwidth);
        if !(1..=most).contains(&psdu.len()) {
            let allowed = format!("1 to {most} octets at {format}, in {} MHz", bandwidth.mhz());
            return Err(Error::new("length", psdu.len(), allowed));
        }
        Ok(Self { bandwidth, format, seed, psdu })
    }

    /// The width of the channel, and of the core that can send the frame.
    pub fn bandwidth(&self) -> Bandwidth {
        self.bandwidth
    }

    /// The rate or MCS, the code and the guard interval.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The scrambler's first state.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// The payload.
    pub fn psdu(&self) -> &[u8] {
        &self.psdu
    }

    /// How the payload is cut into codewords, if the code is LDPC.
    pub fn ldpc(&self) -> Option<LdpcSizes> {
        let ht = self.format.ht().filter(|ht| ht.ldpc)?;
        Some(LdpcSizes::new(self.bandwidth, ht.mcs, self.psdu.len(), false))
    }

    /// The number of data symbols, N_SYM.
    pub fn symbols(&self) -> usize {
        match self.ldpc() {
            Some(sizes) => sizes.symbols,
            None => (SERVICE_BITS + 8 * self.psdu.len() + TAIL_BITS).div_ceil(self.format.data_bits(self.bandwidth)),
        }
    }

    /// The microseconds before the first data symbol.
    fn preamble_us(&self) -> usize {
        self.format.ht().map_or(20, |_| 36)
    }

    /// The number of samples before the first data symbol.
    pub fn data_start(&self) -> usize {
        self.preamble_us() * self.bandwidth.mhz() as usize
    }

    /// The samples in a data symbol, with its prefix.
    pub fn symbol_length(&self) -> usize {
        self.bandwidth.prefix(self.format.short_gi()) + self.bandwidth.size()
    }

    /// The number of samples in the frame.
    pub fn sample_count(&self, window: Window) -> usize {
        self.data_start() + self.symbols() * self.symbol_length() + window.extra_samples()
    }

    /// TXTIME in microseconds. With the short guard interval it is rounded up to whole 4 µs, as L-SIG gives it.
    pub fn txtime_us(&self) -> usize {
        self.preamble_us() + 4 * airtime::duration(self.symbols(), self.format.short_gi())
    }

    /// The word that asks a core for this frame.
    pub fn command(&self) -> u32 {
        let format = match self.format {
            Format::Legacy(rate) => (rate.index() as u32) << command::MCS.start,
            Format::Ht(ht) => {
                (ht.mcs.index() as u32) << command::MCS.start
                    | u32::from(ht.ldpc) << command::LDPC
                    | u32::from(ht.short_gi) << command::SHORT_GI
                    | u32::from(ht.aggregate) << command::AGGREGATE
                    | 1 << command::HT
            }
        };
        (self.psdu.len() as u32) << command::LENGTH.start | format | self.seed.value() << command::SEED.start
    }

    /// One line for each unconfirmed rule that this frame depends on.
    pub fn warnings(&self) -> Vec<&'static str> {
        let sizes = self.ldpc();
        let warnings = [
            (
                self.bandwidth == Bandwidth::Mhz40 && self.format.ht().is_none(),
                "unconfirmed: a legacy frame at 40 MHz is sent in both halves of the channel, as L-SIG is",
            ),
            (
                sizes.is_some_and(|sizes| sizes.extra_symbol),
                "unconfirmed: L-SIG's length counts the extra symbol of this LDPC frame",
            ),
            (
                sizes.is_some_and(|sizes| sizes.tie && sizes.code.ratio() == (5, 6)),
                "unconfirmed: this LDPC frame is on a tie of the extra-symbol rule, where some receivers may expect one",
            ),
        ];
        warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::dot11n::{Ht, Mcs, Rate};

    #[test]
    fn the_longest_frame_is_the_last_that_l_sig_can_express() {
        for bandwidth in Bandwidth::ALL {
            for format in Format::all().filter(|format| format.ht().is_some()) {
                let most = format.max_length(bandwidth);
                let txtime = |n| Frame { bandwidth, format, seed: Seed::default(), psdu: vec![0; n] }.txtime_us();
                assert!((most - 300..=most).all(|length| txtime(length) <= 5484), "{format}");
                assert!(
                    most == super::super::MAX_LENGTH || (most + 1..most + 300).all(|length| txtime(length) > 5484),
                    "{format}"
                );
            }
        }
    }

    #[test]
    fn lengths_out_of_range_are_refused() {
        let frame = |length| Frame::new(Bandwidth::Mhz20, Ht::new(Mcs::ALL[0]), Seed::default(), vec![0; length]);
        assert!(frame(0).is_err() && frame(4423).is_ok());
        assert_eq!(
            frame(4424).unwrap_err().to_string(),
            "length 4424 is not allowed: use 1 to 4423 octets at MCS 0, BCC, long guard, in 20 MHz"
        );
    }

    #[test]
    fn only_unconfirmed_frames_warn() {
        let count = |bandwidth, format: Format, length| {
            Frame::new(bandwidth, format, Seed::default(), vec![0; length]).unwrap().warnings().len()
        };
        let ldpc =
            |mcs: usize, length| count(Bandwidth::Mhz20, Ht { ldpc: true, ..Ht::new(Mcs::ALL[mcs]) }.into(), length);
        assert_eq!([ldpc(0, 14), ldpc(0, 58), ldpc(7, 610), ldpc(7, 1033), ldpc(7, 1500)], [1, 0, 1, 1, 0]);
        assert_eq!(Bandwidth::ALL.map(|bandwidth| count(bandwidth, Rate::ALL[0].into(), 1)), [0, 1]);
    }

    #[test]
    fn each_choice_has_its_place_in_the_command() {
        let command = |ht: Ht| Frame::new(Bandwidth::Mhz20, ht, Seed::default(), [0; 0x102]).unwrap().command();
        let plain = Ht::new(Mcs::ALL[5]);
        let choices =
            [plain, Ht { ldpc: true, ..plain }, Ht { short_gi: true, ..plain }, Ht { aggregate: true, ..plain }];
        assert_eq!(choices.map(command), [0x5d85_0102, 0x5d95_0102, 0x5da5_0102, 0x5dc5_0102]);
    }
}

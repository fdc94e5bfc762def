//! Frames from a user's payloads: the FCS, and A-MPDUs.

use std::sync::Arc;

use anyhow::{Result, ensure};
use num_complex::Complex32;
use ofdmtx_model::Sample;

use crate::run_option::{RunOption, whole};
use crate::{Aggregation, Core, Frame, Mode, Options, Value, usage};

const MPDUS: RunOption = RunOption::new("mpdus", "N", "Pack this many payloads into each A-MPDU");

/// The flag of a mode whose frames are A-MPDUs [on request](Aggregation::OnRequest).
pub(crate) const AGGREGATE: &str = "aggregate";

/// A [`Mode`], and what is done to payloads before the core takes them.
///
/// Where the mode's frames are always A-MPDUs, a payload is an MPDU, and is wrapped as an A-MPDU of one.
#[derive(Clone, Debug)]
pub struct Sender {
    mode: Mode,
    options: Arc<Options>,
    adds_fcs: bool,
    /// How payloads are packed, unless the core takes them as they are.
    packing: Option<Aggregation>,
    mpdus: usize,
}

impl Sender {
    /// The most MPDUs in an A-MPDU. No receiver acknowledges more.
    pub const MOST_MPDUS: usize = 1024;

    /// `options` are those of a frame, and these:
    ///
    /// - `fcs` appends the frame check sequence to each payload. As on the command line, `fcs-bits` implies it.
    /// - `mpdus` is the number of payloads for each A-MPDU.
    /// - `apep` says that a payload is an A-MPDU already.
    pub fn new(core: &Core, options: &Options) -> Result<Self> {
        let mpdus = MPDUS.read(options, |text| whole(text, 1..=Self::MOST_MPDUS as u64))?;
        let mut options = options.clone();
        options.remove(MPDUS.name);
        let adds_fcs = take_flag(&mut options, "fcs")? || options.has("fcs-bits");
        let is_packed = take_flag(&mut options, "apep")?;
        ensure!(!is_packed || mpdus.is_none(), usage("--apep cannot be used with --mpdus"));
        ensure!(!is_packed || !adds_fcs, usage("--apep cannot be used with --fcs: its MPDUs have their FCS already"));

        let mut mode = core.mode(&options)?;
        let asked = if is_packed { Some("apep") } else { mpdus.map(|_| MPDUS.name) };
        match (mode.aggregation(), asked) {
            (None, Some(name)) => {
                let problem = format!("--{name} is not for these frames of {}", core.name());
                return Err(usage(format!("{problem}: only HT, VHT and HE frames can be A-MPDUs")));
            }
            (Some(Aggregation::OnRequest), Some(_)) => {
                options.set(AGGREGATE, true);
                mode = core.mode(&options)?;
            }
            _ => {}
        }
        let packing = mode.aggregation().filter(|&when| !is_packed && (mpdus.is_some() || when == Aggregation::Always));
        Ok(Self { mode, options: Arc::new(options), adds_fcs, packing, mpdus: mpdus.unwrap_or(1) as usize })
    }

    /// How it sends.
    pub fn mode(&self) -> &Mode {
        &self.mode
    }

    /// The frame options that choose that mode.
    pub fn options(&self) -> &Arc<Options> {
        &self.options
    }

    /// How it packs payloads into A-MPDUs, unless the core takes them as they are.
    pub fn packing(&self) -> Option<Aggregation> {
        self.packing
    }

    /// The number of payloads that a frame is to carry.
    pub fn mpdus(&self) -> usize {
        self.mpdus
    }

    /// The longest payload that a frame can carry, if it carries no other.
    pub fn longest(&self) -> usize {
        let psdu = self.mode.max_length();
        let mpdu =
            |packing: Aggregation| psdu.saturating_sub(Aggregation::length_with(0, 0)).min(packing.longest_mpdu());
        self.packing.map_or(psdu, mpdu).saturating_sub(self.added_octets())
    }

    /// Completes the sentence "use ..." for a payload of the wrong length.
    pub fn allowed_lengths(&self) -> String {
        let within = if self.packing.is_some() { " in an MPDU" } else { "" };
        let lengths = match self.added_octets() {
            0 => format!("1 to {} octets{within}", self.longest()),
            added => format!("1 to {} octets{within}, since --fcs adds {added}", self.longest()),
        };
        // These are the formats whose L-SIG gives a duration, and not a length.
        let is_timed = self.mode.aggregation().is_some();
        let is_a_whole_mpdu =
            self.packing.is_some_and(|packing| self.longest() + self.added_octets() == packing.longest_mpdu());
        match is_timed && !is_a_whole_mpdu {
            true => lengths + "; L-SIG and the other headers can announce no longer frame in this mode",
            false => lengths,
        }
    }

    /// Fails unless a frame can carry a payload of this `length`.
    pub fn check_length(&self, length: usize) -> Result<()> {
        ensure!((1..=self.longest()).contains(&length), self.wrong_length(length));
        Ok(())
    }

    /// The frame that carries `payload`, unless that is empty or too long.
    pub fn frame(&self, payload: &[u8]) -> Result<Frame> {
        self.frame_of(&[payload])
    }

    /// The frame that carries these payloads as an A-MPDU. There may be several only if it is [packing](Self::packing).
    pub fn frame_of(&self, payloads: &[impl AsRef<[u8]>]) -> Result<Frame> {
        let count = payloads.len();
        let fits = count == 1 || (count > 1 && self.packing.is_some());
        ensure!(fits, usage(format!("this frame cannot carry {count} payloads")));
        let mpdus = payloads.iter().map(|payload| self.mpdu(payload.as_ref()));
        let psdu = match self.packing {
            Some(packing) => packing.pack(&mpdus.collect::<Result<Vec<_>>>()?)?,
            None => self.mpdu(payloads[0].as_ref())?,
        };
        // The mode has been checked, so only the length can be at fault.
        let length = psdu.len();
        self.mode.frame(psdu).map_err(|_| match payloads {
            [only] => self.wrong_length(only.as_ref().len()),
            _ => usage(format!(
                "{count} MPDUs make an A-MPDU of {length} octets, and this mode takes at most {}: use fewer --mpdus",
                self.mode.max_length()
            )),
        })
    }

    /// A payload with any FCS.
    fn mpdu(&self, payload: &[u8]) -> Result<Vec<u8>> {
        /// Room for any FCS, so that the payload is copied once.
        const SPARE: usize = 4;
        let longest = self.packing.map_or(self.mode.core().max_length(), Aggregation::longest_mpdu);
        ensure!((1..=longest).contains(&payload.len()), self.wrong_length(payload.len()));
        let mut mpdu = Vec::with_capacity(payload.len() + SPARE);
        mpdu.extend_from_slice(payload);
        if self.adds_fcs {
            self.mode.append_fcs(&mut mpdu);
        }
        ensure!(mpdu.len() <= longest, self.wrong_length(payload.len()));
        Ok(mpdu)
    }

    fn added_octets(&self) -> usize {
        if self.adds_fcs { self.mode.fcs_octets() } else { 0 }
    }

    fn wrong_length(&self, length: usize) -> anyhow::Error {
        usage(format!("length {length} is not allowed: use {}", self.allowed_lengths()))
    }
}

/// Takes a flag out of `options`, and says whether it was there.
fn take_flag(options: &mut Options, name: &str) -> Result<bool> {
    match options.remove(name) {
        None => Ok(false),
        Some(Value::Flag(_)) => Ok(true),
        Some(value) => Err(usage(format!("--{name} '{value}' is not allowed: use true or false"))),
    }
}

/// Bit-exact samples on the scale where full scale is 1, as a `cf32` file has them. Nothing is rounded.
pub fn to_floats(samples: &[Sample]) -> Vec<Complex32> {
    let rail = |bits: i16| f32::from(bits) / 32768.0;
    samples.iter().map(|sample| Complex32::new(rail(sample.re.to_bits()), rail(sample.im.to_bits()))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Registry;

    #[test]
    fn the_fcs_is_added_and_counts_towards_the_longest_frame() {
        let core = Registry::default().core(&Options::new()).unwrap();
        let sender = Sender::new(&core, &Options::new().with("fcs", true)).unwrap();
        assert_eq!(sender.frame(b"123456789").unwrap().psdu()[9..], 0xcbf4_3926_u32.to_le_bytes());
        assert!(sender.frame(&[0; 4091]).is_ok());
        for length in [0, 4092, 5000] {
            let message = format!("length {length} is not allowed: use 1 to 4091 octets, since --fcs adds 4");
            assert_eq!(sender.frame(&vec![0; length]).unwrap_err().to_string(), message);
        }
    }
}

//! Frames from payloads, for programs that take `--fcs` among the options of a frame.

use anyhow::Result;
use num_complex::Complex32;
use ofdmtx_model::Sample;

use crate::{Core, Frame, Mode, Options, Value, usage};

/// A [`Mode`], and whether each payload gets a frame check sequence.
#[derive(Clone, Debug)]
pub struct Sender {
    mode: Mode,
    adds_fcs: bool,
}

impl Sender {
    /// `options` are those of a frame, and the flag `fcs`. As on the command line, `fcs-bits` implies that flag.
    pub fn new(core: &Core, options: &Options) -> Result<Self> {
        let mut options = options.clone();
        let adds_fcs = match options.remove("fcs") {
            None => options.has("fcs-bits"),
            Some(Value::Flag(_)) => true,
            Some(value) => return Err(usage(format!("--fcs '{value}' is not allowed: use true or false"))),
        };
        Ok(Self { mode: core.mode(&options)?, adds_fcs })
    }

    /// How it sends.
    pub fn mode(&self) -> &Mode {
        &self.mode
    }

    /// The frame that carries `payload`, unless that is empty or too long.
    pub fn frame(&self, payload: &[u8]) -> Result<Frame> {
        if payload.is_empty() || payload.len() > self.mode.core().max_length() {
            return Err(self.wrong_length(payload.len()));
        }
        let mut psdu = payload.to_vec();
        if self.adds_fcs {
            self.mode.append_fcs(&mut psdu);
        }
        // The mode has been checked, so only the length can be at fault.
        self.mode.frame(psdu).map_err(|_| self.wrong_length(payload.len()))
    }

    fn wrong_length(&self, length: usize) -> anyhow::Error {
        let added = if self.adds_fcs { self.mode.fcs_octets() } else { 0 };
        let longest = self.mode.max_length().saturating_sub(added);
        let reason = if self.adds_fcs { format!(", since --fcs adds {added}") } else { String::new() };
        usage(format!("length {length} is not allowed: use 1 to {longest} octets{reason}"))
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

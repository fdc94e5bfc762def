//! Sends frames through a whole core.

use num_complex::Complex;

use crate::harness::Driver;
use crate::layout::position;
use crate::{Error, Fault, Scenario, Simulation};

const COMMANDS: &str = "s_axis_cmd";
const OCTETS: &str = "s_axis_psdu";
const SAMPLES: &str = "m_axis_iq";

/// A core that folds its IFFT may move no word for thousands of cycles.
const PATIENCE: u64 = 50_000;

/// A running core that turns frames into samples, one frame at a time. It holds one frame's
/// samples at most, and checks the stream rules throughout.
pub struct Transmitter<'a> {
    driver: Driver<'a>,
}

impl<'a> Transmitter<'a> {
    /// Powers up and resets `core`, which must have the ports that all cores share.
    pub fn new(core: &'a Simulation) -> Result<Self, Error> {
        let outputs = &core.layout().outputs;
        let streams = outputs.streams.iter().map(|stream| &stream.name);
        let fields = &outputs.streams[position("output stream", SAMPLES, streams)?].fields;
        for field in ["data", "last"] {
            position("field", field, fields.iter().map(|field| &field.name))?;
        }
        let plain = outputs.plain.iter().map(|pin| &pin.name);
        position("plain output", "error", plain)?;

        let mut driver = core.start(0)?;
        driver.reset(&Scenario::new().patience(PATIENCE))?;
        Ok(Self { driver })
    }

    /// Sends one command word with its octets, and returns the frame's samples as the core gives
    /// them: left-justified in 16 bits.
    pub fn frame(&mut self, command: u64, psdu: &[u8]) -> Result<Vec<Complex<i16>>, Error> {
        let words = Scenario::new().feed(COMMANDS, "data", [command]).feed(OCTETS, "data", psdu.iter().copied());
        self.driver.load(&words)?;
        let mut samples = Vec::new();
        loop {
            // The frame's length is not known, so the batches grow with it.
            self.driver.advance(128 + samples.len() as u64 / 4)?;
            let trace = self.driver.take_trace();
            if trace.changes("error").iter().any(|error| error.value != 0) {
                return Err(self.driver.fault(Fault::Refused { command }));
            }
            let stream = trace.stream(SAMPLES);
            let last = stream.field("last").iter().position(|&last| last == 1);
            let data = stream.field("data").into_iter();
            samples.extend(data.map(|word| Complex::new(word as i16, (word >> 16) as i16)));
            match last.map(|last| stream.len() - 1 - last) {
                None => self.driver.check_progress()?,
                Some(0) => return Ok(samples),
                Some(surplus) => {
                    return Err(self.driver.fault(Fault::Surplus {
                        stream: SAMPLES.to_owned(),
                        expected: (samples.len() - surplus) as u64,
                    }));
                }
            }
        }
    }

    /// Ends the simulation. Its VCD, if it has one, appears only now.
    pub fn finish(self) -> Result<(), Error> {
        self.driver.finish()
    }
}

//! The receiver of any standard whose frames begin with a preamble and a header.

use super::{Burst, Job, Receiver, Reception, Recording};
use crate::dsp::{lock::Lock, preamble::Detector, track::MAX_DRIFT};
use crate::frame::{Header, Status};

/// How one standard's frames are read. Times are samples from a frame's start.
pub trait Format: Sync + 'static {
    /// What a valid header says.
    type Fields: Send;

    fn detector(&self) -> &Detector;

    /// The sample after the last that [`Self::open`] may read.
    fn header_end(&self) -> i64;

    /// Reads the header.
    fn open(&self, recording: Recording<'_>, lock: Lock) -> Result<Self::Fields, Status>;

    /// Where a second short field ends, if the header shows that one follows. It must not be taken for a new frame's.
    fn second_short_field_end(&self, _opened: Result<&Self::Fields, Status>) -> Option<i64> {
        None
    }

    /// Samples in the whole frame.
    fn samples(&self, fields: &Self::Fields) -> i64;

    /// What is reported of a header.
    fn header(&self, fields: &Self::Fields) -> Header;

    /// Decodes the data and measures its error.
    fn receive(&self, recording: Recording<'_>, lock: Lock, fields: &Self::Fields) -> Result<Reception, Status>;
}

/// A frame whose beginning has been read.
struct Opened<F: Format> {
    lock: Lock,
    fields: Result<F::Fields, Status>,
    end: i64,
}

/// The search runs on through each frame, so that a frame that breaks off, or a wrong length, hides no other.
pub struct Search<F: Format> {
    format: &'static F,
    cursor: i64,
    current: Option<Opened<F>>,
}

impl<F: Format> Receiver for Search<F> {
    fn next(&mut self, recording: Recording<'_>) -> Option<Job> {
        let (tape, shape) = (&recording.base[0], &self.format.detector().shape);
        let symbol = 5 * shape.size as i64 / 4;
        // Enough for the header of any frame that is found from the cursor.
        let lookahead = shape.look as i64 + shape.after + self.format.header_end() + shape.size as i64;
        let limit = tape.end() - if tape.is_closed() { 0 } else { lookahead };
        while self.cursor < limit {
            if let Some(passed) = self.current.take_if(|current| self.cursor > current.end + symbol) {
                return Some(self.job(passed, None));
            }
            // The look that follows must lie within both bounds too.
            let last = self.current.as_ref().map_or(limit, |current| limit.min(current.end + symbol));
            self.format.detector().pass_over(recording.base, &mut self.cursor, last - shape.step);
            if let Some(lock) = self.format.detector().step(recording.base, &mut self.cursor)
                && let Some(fields) = self.open(recording, lock)
            {
                self.cursor = lock.start + shape.long_start + 2 * shape.size as i64;
                let end =
                    fields.as_ref().map_or(self.cursor + symbol, |fields| lock.start + self.format.samples(fields));
                if let Some(offset) = self.format.second_short_field_end(fields.as_ref().map_err(|status| *status)) {
                    self.cursor = lock.start + offset;
                }
                if let Some(previous) = self.current.replace(Opened { lock, fields, end }) {
                    return Some(self.job(previous, Some(lock.start)));
                }
            }
        }
        let last = self.current.take_if(|_| tape.is_closed())?;
        Some(self.job(last, None))
    }

    fn oldest(&self) -> i64 {
        self.current.as_ref().map_or(self.cursor - self.format.detector().shape.before, |current| current.lock.start)
    }
}

impl<F: Format> Search<F> {
    pub fn new(format: &'static F) -> Self {
        Self { format, cursor: 0, current: None }
    }

    /// Reads a header. A mirror image is reported only if its header proves it to be one.
    fn open(&self, recording: Recording<'_>, lock: Lock) -> Option<Result<F::Fields, Status>> {
        match self.format.open(recording, lock) {
            fields if !lock.mirrored => Some(fields),
            Ok(_) | Err(Status::OtherPhy(_)) => Some(Err(Status::MIRRORED)),
            Err(_) => None,
        }
    }

    fn job(&self, frame: Opened<F>, next: Option<i64>) -> Job {
        let format = self.format;
        Box::new(move |recording| Self::close(format, recording, frame, next))
    }

    /// Finishes a frame, given where the next one starts if that is known.
    fn close(format: &F, recording: Recording<'_>, frame: Opened<F>, next: Option<i64>) -> Burst {
        const OVERRUN: Status = Status::Malformed("another frame begins before its end");
        let (span, shape) = (frame.lock.start..frame.end, &format.detector().shape);
        // The frame may be a little shorter than it should be, by its clock or by the choice of path.
        let slack = shape.size as i64 / 4 + ((span.end - span.start) as f64 * MAX_DRIFT) as i64;
        let overlap = next.map_or(0, |next| span.end - next);
        let header = frame.fields.as_ref().ok().map(|fields| format.header(fields));
        let outcome = frame.fields.and_then(|fields| {
            if overlap > slack + shape.long_start {
                return Err(OVERRUN);
            }
            if recording.end() < span.end - slack {
                return Err(Status::Cut);
            }
            let received = format.receive(recording, frame.lock, &fields);
            if overlap <= slack {
                return received;
            }
            // The next frame may lack the beginning of its short field. Then this one's last symbols are still there.
            let shared = (overlap as usize).div_ceil(shape.size);
            received.ok().filter(|frame| frame.ends_whole(&format.header(&fields), shared)).ok_or(OVERRUN)
        });
        let end = if outcome.is_err() { span.end - overlap.max(0) } else { span.end };
        let moved = outcome.as_ref().map_or(0, |reception| reception.start - span.start);
        Burst { span: span.start + moved..end.max(span.start) + moved, header, outcome }
    }
}

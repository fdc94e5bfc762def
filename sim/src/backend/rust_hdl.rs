//! rust-hdl's simulator, stepped by hand.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use ofdmtx_rtl::hdl::Pins;
use rust_hdl::core::vcd_probe::VCDProbe;
use rust_hdl::prelude::{simulate, write_vcd_change, write_vcd_dump, write_vcd_header};

use super::vcd::Dump;
use super::{Batch, Bench, Compiled, Rows};
use crate::Error;
use crate::layout::{Layout, Slot};

/// Passes over the logic before it counts as oscillating.
const MAX_PASSES: usize = 1000;

/// A function that makes the block.
pub(crate) struct RustHdl<F>(pub F);

impl<B: Pins + 'static, F: Fn() -> B + Send + Sync> Compiled for RustHdl<F> {
    fn start<'a>(&'a self, layout: &'a Layout, _seed: u64, vcd: Option<&Path>) -> Result<Box<dyn Bench + 'a>, Error> {
        let mut block = self.0();
        block.connect_all();
        let recorder = vcd.map(|file| Recorder::new(file, &block)).transpose()?;
        Ok(Box::new(Stepper { block, layout, recorder }))
    }
}

struct Stepper<'a, B> {
    block: B,
    layout: &'a Layout,
    recorder: Option<Recorder>,
}

impl<B: Pins> Stepper<'_, B> {
    /// Sets the clock and lets the logic settle. False if it does not.
    fn half_cycle(&mut self, clock: u64) -> io::Result<bool> {
        self.block.set("clk", clock);
        let settled = simulate(&mut self.block, MAX_PASSES);
        if let Some(recorder) = &mut self.recorder {
            recorder.record(&self.block)?;
        }
        Ok(settled)
    }
}

impl<B: Pins> Bench for Stepper<'_, B> {
    fn run(&mut self, batch: &Batch, rows: &mut Rows) -> Result<(), Error> {
        let layout = self.layout;
        let width = layout.inputs.words;
        let mut queues: Vec<&[u64]> = batch.queues.iter().map(Vec::as_slice).collect();
        let (mut inputs, mut outputs) = (vec![0; width], vec![0; layout.outputs.words]);
        rows.ports.clear();
        for plan in batch.plan.chunks_exact(width) {
            let before = std::mem::replace(&mut inputs, plan.to_vec());
            for (stream, queue) in layout.inputs.streams.iter().zip(&mut queues) {
                let (offered, ready) = (stream.valid.is_set(&before), stream.ready.is_set(&outputs));
                if offered && ready {
                    *queue = &queue[width..];
                }
                if !queue.is_empty() && (offered && !ready || stream.valid.is_set(plan)) {
                    for (at, word) in inputs.iter_mut().enumerate() {
                        *word = *word & !stream.mask[at] | queue[at];
                    }
                } else {
                    stream.valid.set(&mut inputs, 0);
                }
            }
            for stream in &layout.outputs.streams {
                let refused = stream.valid.is_set(&outputs) && !stream.ready.is_set(&before);
                if refused && stream.reply.is_set(plan) {
                    stream.ready.set(&mut inputs, 1);
                }
            }

            for pin in &layout.inputs.pins {
                self.block.set(&pin.name, pin.slot.get(&inputs));
            }
            let settled = self.half_cycle(0)?;
            Slot::ONE.set(&mut outputs, 1);
            for pin in &layout.outputs.pins {
                pin.slot.set(&mut outputs, self.block.get(&pin.name));
            }
            rows.unsettled = !settled || !self.half_cycle(1)?;
            if rows.unsettled {
                break;
            }
            rows.ports.extend(inputs.iter().chain(&outputs));
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        if let Some(mut recorder) = self.recorder {
            recorder.flush()?;
            drop(recorder.file);
            recorder.dump.keep()?;
        }
        Ok(())
    }
}

/// rust-hdl panics when a write fails, so it writes to memory, and the recorder to the file.
#[derive(Clone, Default)]
struct Buffer(Rc<RefCell<Vec<u8>>>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Recorder {
    probe: Option<VCDProbe<Buffer>>,
    buffer: Buffer,
    file: File,
    dump: Dump,
    nanoseconds: u64,
}

impl Recorder {
    fn new(destination: &Path, block: &impl Pins) -> io::Result<Self> {
        let dump = Dump::new(destination)?;
        let buffer = Buffer::default();
        Ok(Self {
            probe: Some(write_vcd_header(buffer.clone(), block)),
            buffer,
            file: File::create(dump.folder().join(Dump::NAME))?,
            dump,
            nanoseconds: 0,
        })
    }

    /// Notes half a cycle.
    fn record(&mut self, block: &impl Pins) -> io::Result<()> {
        if let Some(mut probe) = self.probe.take() {
            // rust-hdl's dumps count in picoseconds.
            probe.timestamp(1000 * self.nanoseconds)?;
            self.probe = Some(match self.nanoseconds {
                0 => write_vcd_dump(probe, block),
                _ => write_vcd_change(probe, block),
            });
        }
        self.nanoseconds += 5;
        if self.buffer.0.borrow().len() > 1 << 16 {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.write_all(&self.buffer.0.take())
    }
}

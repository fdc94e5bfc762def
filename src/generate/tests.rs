use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ofdmtx_api::{Frame, Options, Registry};
use ofdmtx_model::sample::{from_word, to_word};

use super::*;

/// Frame n is a quarter of a batch of the word n. It cannot render `u32::MAX`.
#[derive(Clone)]
struct Numbers;

impl Render for Numbers {
    type Frame = u32;

    fn sample_count(&self, _: &u32) -> usize {
        BATCH_SAMPLES / 4
    }

    fn write(&mut self, &frame: &u32, output: &mut [Sample]) {
        assert_ne!(frame, u32::MAX);
        output[0] = from_word(frame);
    }
}

const THREADS: [Option<NonZeroUsize>; 4] = [NonZeroUsize::new(1), NonZeroUsize::new(3), NonZeroUsize::new(999), None];

/// The frames that reach the sink, which fails after the batch that holds `fatal`.
fn run(
    frames: impl Iterator<Item = Result<u32, &'static str>> + Send,
    threads: Option<NonZeroUsize>,
    fatal: Option<u32>,
) -> (Vec<u32>, Result<(), &'static str>) {
    let mut seen = Vec::new();
    let result = generate(frames, &Numbers, threads, |batch| {
        assert_ne!(batch.frames().len(), 0);
        seen.extend(batch.frames().map(|(_, samples)| to_word(samples[0])));
        if batch.frames().any(|(&frame, _)| Some(frame) == fatal) { Err("sink") } else { Ok(()) }
    });
    (seen, result)
}

#[test]
fn any_number_of_threads_gives_the_same_samples() {
    let core = Registry::default().core(&Options::new()).unwrap();
    let modes = [6, 9, 12, 18, 24, 36, 48, 54].map(|rate| core.mode(&Options::new().with("rate", rate)).unwrap());
    let frame = |n: usize| modes[n % 8].frame(vec![n as u8; 1 + n * 397 % 4095]);
    let expected: Vec<Sample> = (0..60).flat_map(|n| frame(n).unwrap().samples()).collect();
    assert!(expected.len() > 3 * BATCH_SAMPLES);
    for threads in THREADS {
        let mut samples = Vec::new();
        let sink = |batch: Batch<'_, Frame>| {
            samples.extend_from_slice(batch.samples());
            Ok(())
        };
        generate((0..60).map(frame), &OwnCore, threads, sink).unwrap();
        assert!(samples == expected, "{threads:?}");
    }
}

#[test]
fn frames_arrive_in_order_wherever_the_last_batch_ends() {
    for threads in THREADS {
        for count in [0, 1, 4, 5, 400] {
            assert_eq!(run((0..count).map(Ok), threads, None), ((0..count).collect(), Ok(())));
        }
    }
}

#[test]
fn the_first_error_in_frame_order_ends_the_run() {
    let failing_at = |bad| (0..).map(move |n| if n == bad { Err("source") } else { Ok(n) });
    for threads in THREADS {
        for bad in [0, 40, 42] {
            assert_eq!(run(failing_at(bad), threads, None), ((0..bad).collect(), Err("source")));
        }
        assert_eq!(run(failing_at(42), threads, Some(37)), ((0..40).collect(), Err("sink")));
    }
}

#[test]
fn an_endless_source_is_read_only_a_batch_ahead_for_each_thread() {
    let read = AtomicUsize::new(0);
    let frames = std::iter::repeat_with(|| Ok(read.fetch_add(1, Relaxed) as u32));
    let result = generate(frames, &Numbers, NonZeroUsize::new(999), |batch| {
        let first = *batch.frames().next().unwrap().0 as usize;
        assert!(read.load(Relaxed) <= first + 4 * MAX_THREADS);
        if first < 400 { Ok(()) } else { Err("enough") }
    });
    assert_eq!(result, Err("enough"));
}

#[test]
fn a_panic_on_one_thread_does_not_hang_the_others() {
    let frames = (0..).map(|n| Ok(if n == 21 { u32::MAX } else { n }));
    assert!(catch_unwind(AssertUnwindSafe(|| run(frames, NonZeroUsize::new(4), None))).is_err());
}

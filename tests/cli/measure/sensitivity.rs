//! The sweep behind `ofdmtx per`, against a receiver that has nothing to estimate. Run with `--nocapture` for the figures.

use ofdmtx::api::per::Sweep;
use ofdmtx::api::{Options, Registry};
use ofdmtx::measure::decode_told;

/// At each rate's SNR, the receiver that is told the channel and the timing still loses over a tenth of the frames. With
/// 1.5 dB more, the analyser loses at most a tenth of the same frames. So their 10% points are less than that apart.
#[test]
fn per_reaches_a_tenth_within_1_5_db_of_a_receiver_that_is_told_the_channel() {
    const FRAMES: u64 = 50;
    const NOISELESS_DB: f64 = 200.0;
    let core = Registry::default().core(&Options::new()).unwrap();
    let snrs = [(6, -1.0), (9, 1.6), (12, 2.0), (18, 4.6), (24, 7.6), (36, 10.8), (48, 14.9), (54, 16.4)];
    for (mbps, snr_db) in snrs {
        let options = Options::new().with("random", 1000).with("frames", FRAMES).with("snr", snr_db + 1.5);
        let sweep = Sweep::new(&core, &Options::new().with("rate", mbps), &options).unwrap();
        let is_lost_when_told = |&number: &u64| {
            let [noisy, clean] = [snr_db, NOISELESS_DB].map(|snr_db| sweep.trial(number, snr_db).unwrap());
            let start = noisy.arrival.start as usize;
            decode_told(&noisy.samples[start..], &clean.samples[start..]).as_deref() != Some(noisy.frame.psdu())
        };
        let lost_when_told = (0..FRAMES).filter(is_lost_when_told).count() as u64;
        let lost = sweep.run(None, || ()).unwrap().points[0].errors;
        println!(
            "{mbps} Mb/s: told, {lost_when_told} of {FRAMES} are lost at {snr_db} dB; else, {lost} at 1.5 dB more"
        );
        // A told receiver that lost every frame might simply be broken.
        assert!((FRAMES / 10 + 1..FRAMES * 3 / 4).contains(&lost_when_told) && lost <= FRAMES / 10, "{mbps} Mb/s");
    }
}

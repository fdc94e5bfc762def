//! What the plots show.

use ofdmtx_measure::{PlotError, Summary};

use crate::bench::*;

#[track_caller]
fn assert_shows(summary: &Summary, titles: &[&str]) {
    let svg = summary.plot().unwrap();
    for title in titles.iter().chain(&["Power against time", "Spectrum", "CCDF"]) {
        assert!(svg.contains(title), "{title}");
    }
    assert!(!svg.contains("NaN") && svg.len() < 1_000_000);
}

#[test]
fn any_frame_can_be_chosen() {
    let broken = &send(&frame(12, 300, 1))[..800];
    let signal = [broken, &silence(5000), &send(&frame(6, 50, 1)), &send(&frame(54, 300, 2))].concat();
    let choose = |number| analyse_set(20e6, &signal, |settings| settings.plotted_frame = number).1;
    assert_shows(&choose(None), &["frame 2 at 6 Mb/s", "Constellation at 6 Mb/s", "gain", "echoes"]);
    assert_shows(&choose(Some(3)), &["frame 3 at 54 Mb/s", "Constellation at 54 Mb/s"]);
    assert_shows(&choose(Some(1)), &["frame 1, not decoded"]);
    assert!(matches!(choose(Some(4)).plot(), Err(PlotError::NoSuchFrame { chosen: 4, found: 3 })));
}

#[test]
fn a_recording_with_no_frame_is_plotted_too() {
    for signal in [silence(1), silence(5000), add_noise(&silence(300_000), 0.0, 1)] {
        assert_shows(&analyse(&signal).1, &["no frame", "Spectrum of the whole recording"]);
    }
    assert!(matches!(analyse(&[]).1.plot(), Err(PlotError::NoSamples)));
}

#[test]
fn skipping_the_plots_changes_nothing_else() {
    let sent = frame(24, 300, 1);
    for (rate, signal) in [(20e6, send(&sent)), (40e6, sample(&sent, 0.5, |_| 1.0)), (20e6, silence(5000))] {
        let signal = add_noise(&[signal, silence(2000)].concat().repeat(3), -30.0, 1);
        let [full, brief] = [false, true].map(|skip| analyse_set(rate, &signal, |settings| settings.skip_plots = skip));
        assert_eq!((&full.0, &full.1.checks, &full.1.notes), (&brief.0, &brief.1.checks, &brief.1.notes));
        assert_eq!(format!("{:#}", full.1), format!("{:#}", brief.1));
        assert!(full.1.plot().is_ok() && matches!(brief.1.plot(), Err(PlotError::Skipped)));
    }
}

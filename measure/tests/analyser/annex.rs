//! The packets that the standard and its draft print, which owe nothing to our transmitter.

use ofdmtx_measure::{Frame, Phy, Verdict};
use ofdmtx_model::annex::Annex;
use ofdmtx_model::phy::dot11a::annex::{ANNEX_E, ANNEX_G};

use crate::bench::*;

/// Measures an annex's packet, which is its table 24 and carries the message in its table 1.
fn measure(phy: Phy, annex: Annex, letter: char) -> Frame {
    let packet = annex.rows(&format!("{letter}24")).unwrap().complex().unwrap();
    let (mut frames, summary) = analyse_as(phy, 20e6, 100, &packet);
    let (header, payload) = (frames[0].header.as_ref().unwrap(), frames[0].payload.as_ref().unwrap());
    assert_eq!(
        (frames.len(), frames[0].start, &*header.mode, header.symbols, payload.seed),
        (1, 0, "36 Mb/s", 6, 0x5d)
    );
    assert_eq!(payload.psdu, annex.octets(&format!("{letter}01")).unwrap());
    assert_eq!(summary.verdict, Verdict::Pass);
    // Three decimals leave a noise of 1e-6 / 12 on each rail; a carrier has 1/64 of the power that fills all 64.
    assert_near(value(&summary, "evm"), 10.0 * (2e-6 / 12.0 * 64.0_f64).log10(), 0.7);
    frames.remove(0)
}

#[test]
fn annex_g_decodes_and_passes_despite_its_fcs() {
    let frame = measure(Phy::Dot11a, ANNEX_G, 'g');
    assert!(!frame.payload.unwrap().fcs_valid);
}

#[test]
fn the_drafts_annex_e_decodes_with_a_valid_fcs() {
    let frame = measure(Phy::Dot11aDraft, ANNEX_E, 'e');
    assert!(frame.payload.unwrap().fcs_valid);
}

//! The proofs of the peripheral's buses and of its clock crossing, and planted faults that they must refuse.

use ofdmtx_proofs::{Circuit, proofs, prove, search};
use ofdmtx_rtl::peripheral::{Peripheral, Protocol};
use ofdmtx_rtl::phy::dot11a;

/// Either clock may stand still for any number of steps, so looking further back would not help.
const DEPTH: usize = 1;
const STEPS: usize = 20_000;

/// The peripheral after `change` has been made to its Verilog.
fn circuit(protocol: Protocol, change: impl Fn(&str) -> String) -> Circuit {
    let description = dot11a::peripheral(Default::default());
    let core = description.core.top.clone();
    let mut design = Peripheral::new(description).verilog(protocol);
    design.text = change(&design.text);
    let rules = if protocol == Protocol::AxiLite { "axi_lite.svh" } else { "wishbone.svh" };
    Circuit::of_peripheral(&design, &core, rules).unwrap_or_else(|error| panic!("{error:#}"))
}

fn holds(protocol: Protocol) {
    let circuit = circuit(protocol, str::to_owned);
    let findings = search(&circuit, &[0], STEPS);
    assert!(findings.broken.is_empty(), "these are broken from power-on, at these steps: {:?}", findings.broken);
    assert!(findings.covers.values().all(Option::is_some), "a cover was not reached: {:?}", findings.covers);
    prove(&circuit, DEPTH).unwrap().unwrap_or_else(|counterexample| panic!("{counterexample}"));
    println!("{protocol:?}: {} assertions, {} covers", circuit.assertions().count(), findings.covers.len());
}

/// Putting `wrong` for `right` must break the assertion `breaks` from power-on, and fail the proof.
fn refuses(protocol: Protocol, breaks: &str, right: &str, wrong: &str) {
    let circuit = circuit(protocol, |text| {
        assert_eq!(text.matches(right).count(), 1, "the places that have `{right}`");
        text.replace(right, wrong)
    });
    let broken = search(&circuit, &[0], STEPS).broken;
    assert!(broken.contains_key(breaks), "`{wrong}` breaks only {broken:?}");
    assert!(prove(&circuit, DEPTH).unwrap().is_err(), "`{wrong}` is proved right");
}

proofs! {
    axi_lite_holds: holds(Protocol::AxiLite);
    wishbone_holds: holds(Protocol::Wishbone);
    an_answer_that_does_not_wait_is_refused: refuses(Protocol::AxiLite, "an_answer_stays", "!s_axil_rready", "1'b0");
    an_acknowledge_with_no_strobe_is_refused:
        refuses(Protocol::Wishbone, "only_a_strobe_is_acknowledged", "selected & answering", "answering");
    a_push_into_a_full_queue_is_refused: refuses(Protocol::Wishbone, "no_overrun", "push & !full", "push");
    a_binary_pointer_is_refused:
        refuses(Protocol::Wishbone, "the_tail_moves_by_one_bit", "tail <= after_tail_data", "tail <= tail + 3'd1");
    a_report_that_does_not_wait_is_refused:
        refuses(Protocol::Wishbone, "no_report_is_torn", "is_free & !is_finishing", "!is_finishing");
}

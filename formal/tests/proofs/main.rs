//! Each core's proofs, and for each proof a planted fault that it must refuse.

mod cores;
mod faults;

use ofdmtx_formal::{Circuit, prove, search};

use cores::Core;
use faults::Fault;

/// The clocks that the induction looks back. With fewer, each flag that lags a counter would need a lemma.
const DEPTH: usize = 3;

fn circuit(core: &Core) -> Circuit {
    Circuit::of_core(&core.design, &core.properties).unwrap_or_else(|error| panic!("{error:#}"))
}

fn holds(core: Core) {
    let circuit = circuit(&core);
    let findings = search(&circuit, &core.commands, core.clocks);
    assert!(findings.broken.is_empty(), "these are broken from power-on, at these clocks: {:?}", findings.broken);
    let unreached: Vec<_> = findings.covers.iter().filter(|(_, clock)| clock.is_none()).map(|(name, _)| name).collect();
    assert!(unreached.is_empty(), "these covers were not reached: {unreached:?}");
    prove(&circuit, DEPTH).unwrap().unwrap_or_else(|counterexample| panic!("{counterexample}"));

    let lemmas = circuit.assertions().filter(|name| name.contains("lemma")).count();
    let properties = circuit.assertions().count() - lemmas;
    println!("{}: {properties} properties, {lemmas} lemmas, {} covers", core.design.top, findings.covers.len());
}

/// Each fault must break its own property from power-on, and the proof must fail.
fn refuses(mut core: Core, faults: &[Fault]) {
    faults::plant(&mut core.design, faults);
    let all = circuit(&core);
    for (n, fault) in faults.iter().enumerate() {
        let circuit =
            (0..faults.len()).fold(all.clone(), |circuit, m| circuit.tie(&faults::switch(m), m == n).unwrap());
        let broken = search(&circuit, &core.commands, core.clocks).broken;
        assert!(broken.contains_key(fault.breaks), "{fault:?} breaks only {broken:?}");
        assert!(prove(&circuit, DEPTH).unwrap().is_err(), "{fault:?} is proved right");
    }
}

macro_rules! tests {
    ($($name:ident: $body:expr;)+) => {$(
        #[test]
        #[ignore = "needs yosys and z3"]
        fn $name() {
            $body;
        }
    )+};
}

tests! {
    dot11a_holds: holds(cores::dot11a(true));
    dot11a_holds_with_no_window: holds(cores::dot11a(false));
    dot11a_refuses_faults: refuses(cores::dot11a(true), faults::DOT11A);
    dot11n_holds_at_20_mhz: holds(cores::dot11n(false));
    dot11n_holds_at_40_mhz: holds(cores::dot11n(true));
    dot11n_refuses_faults: refuses(cores::dot11n(false), faults::DOT11N);
    sun_holds_in_option_1: holds(cores::sun(1));
    sun_holds_in_option_2: holds(cores::sun(2));
    sun_holds_in_option_3: holds(cores::sun(3));
    sun_holds_in_option_4: holds(cores::sun(4));
    sun_refuses_faults: refuses(cores::sun(4), faults::SUN);
    dot16_holds: holds(cores::dot16());
    dot16_refuses_faults: refuses(cores::dot16(), faults::DOT16);
}

#[test]
#[ignore = "needs yosys and z3"]
fn a_fault_that_no_search_finds_fails_the_proof() {
    let mut core = cores::dot11a(true);
    faults::replace(
        &mut core.design,
        "fields",
        "| command_data[31]",
        "| command_data[31] | (command_data == 32'h2b060abc)",
    );
    let circuit = circuit(&core);
    assert!(search(&circuit, &core.commands, core.clocks).broken.is_empty());
    let counterexample = prove(&circuit, DEPTH).unwrap().unwrap_err();
    assert!(counterexample.broken.iter().any(|name| name == "ports.good_is_accepted"), "{counterexample}");
}

#[test]
#[ignore = "needs yosys"]
fn a_path_from_an_input_to_an_output_is_refused() {
    let mut core = cores::sun(4);
    faults::replace(&mut core.design, "framer", "output_valid = valid", "output_valid = valid & output_ready");
    let error = Circuit::of_core(&core.design, &core.properties).unwrap_err().to_string();
    assert!(error.contains("m_axis_iq_tvalid"), "{error}");
}

#[test]
fn a_signal_that_the_core_lacks_is_named() {
    let error = Circuit::of_core(&cores::sun(4).design, &cores::dot16().properties).unwrap_err();
    assert_eq!(error.to_string(), "ofdmtx_802154g has no dut.fields.flush");
}

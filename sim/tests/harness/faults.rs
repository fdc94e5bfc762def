//! Each planted fault is caught, and named.

use ofdmtx_sim::{Backend, Error, Fault, Stall, compare};

use crate::slice::*;

fn catches_every_fault(backend: Backend) {
    let simulation = slice(backend);
    let pause = Stall::At { cycle: 3, length: 2 };
    let run = |fault, stall| {
        let scenario = traffic(5).constant("fault", fault).stall("m", stall).patience(50);
        match simulation.run(&scenario) {
            Err(Error::Fault { cycle, fault, .. }) => (cycle, fault),
            other => panic!("no fault: {other:?}"),
        }
    };

    let lone_word = traffic(1).stall("m", Stall::AfterValid);
    let error = simulation.run(&lone_word.clone().constant("fault", DROPS_VALID)).unwrap_err();
    assert_eq!(
        error.to_string(),
        format!("slice in {backend}, cycle 2 after reset 0: `m` dropped valid before word 0 was taken")
    );

    let (port, from) = ("m_tdata".to_owned(), words(3)[2]);
    let changed = Fault::ChangedData { port, word: 2, from, to: !from };
    assert_eq!(run(CHANGES_DATA, pause), (4, changed));

    let surplus = Fault::Surplus { stream: "m".to_owned(), expected: 5 };
    assert_eq!(run(REPEATS, Stall::None), (6, surplus));

    let hang = |fault, stall| match run(fault, stall).1 {
        Fault::Hang { state, .. } => state,
        other => panic!("no hang: {other}"),
    };
    assert_eq!(hang(NEVER_READY, Stall::None), "`s` moved 0 of 5, `m` moved 0 of 5");
    assert_eq!(hang(WAITS_FOR_READY, Stall::AfterValid), "`s` moved 1 of 5, `m` moved 0 of 5");

    let error = simulation.run(&lone_word.constant("fault", READS_IDLE_DATA)).unwrap_err();
    assert!(matches!(error.fault(), Some(Fault::ChangedData { .. })), "{error}");

    let sound = simulation.run(&traffic(5).stall("m", pause)).unwrap();
    compare("slice", 1, &words(5), &sound.stream("m").field("data")).unwrap();
}

#[test]
fn rust_hdl_catches_every_fault() {
    catches_every_fault(Backend::RustHdl);
}

#[test]
#[ignore = "needs Icarus"]
fn icarus_catches_every_fault() {
    catches_every_fault(Backend::Icarus);
}

#[test]
#[ignore = "needs Verilator"]
fn verilator_catches_every_fault() {
    catches_every_fault(Backend::Verilator);
}

#[test]
fn a_missing_word_is_a_hang() {
    let error = slice(Backend::RustHdl).run(&traffic(3).expect("m", 4).patience(20)).unwrap_err();
    assert!(error.to_string().ends_with("`s` moved 3 of 3, `m` moved 3 of 4"), "{error}");
}

#[test]
fn a_long_stall_is_no_hang() {
    let stall = Stall::At { cycle: 2, length: 5000 };
    let trace = slice(Backend::RustHdl).run(&traffic(3).stall("m", stall)).unwrap();
    assert_eq!(trace.stream("m").cycles(), [1, 5002, 5003]);
}

#[test]
fn a_scenario_must_fit_the_block() {
    let simulation = slice(Backend::RustHdl);
    for (scenario, message) in [
        (traffic(1).expect("x", 1), r#"no stream is called `x`; there are ["s", "m"]"#),
        (traffic(1).feed("m", "data", [1]), "no input stream is called `m`"),
        (traffic(1).feed("s", "date", [1]), "no field of `s` is called `date`"),
        (traffic(1).constant("fault", 64), "64 does not fit the 6 bits of `fault`"),
        (traffic(1).constant("fault", -33), "-33 does not fit"),
        (traffic(1).counter("phase", 17), "16 does not fit"),
    ] {
        let error = simulation.run(&scenario).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

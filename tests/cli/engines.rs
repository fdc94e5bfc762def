//! The hardware engines of `wave`.

use crate::desk::{Desk, assert_says};

fn gives_the_models_bytes_and_a_vcd(engine: &str) {
    let desk = Desk::new();
    for options in ["--rate 54 --random 30 --count 2", "--rate 9 --hex 0102 --oversample 2 --level 2"] {
        let found = desk.wave(&format!("{options} --engine {engine} --vcd run.vcd"));
        assert!(found == desk.wave(options), "{options}");
        assert_says(&desk.text("run.vcd"), &["$enddefinitions", "m_axis_iq_tdata"]);
        assert_eq!(desk.names(), ["run.vcd"]);
    }
}

#[test]
fn rtl_gives_the_models_bytes_and_a_vcd() {
    gives_the_models_bytes_and_a_vcd("rtl");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_gives_the_models_bytes_and_a_vcd() {
    gives_the_models_bytes_and_a_vcd("icarus");
}

#[test]
#[ignore = "needs Verilator"]
fn verilator_gives_the_models_bytes_and_a_vcd() {
    gives_the_models_bytes_and_a_vcd("verilator");
}

#[test]
#[ignore = "needs Verilator"]
fn verilator_runs_in_paths_with_spaces_and_rebuilds_a_damaged_simulation() {
    let desk = Desk::new();
    let folder = desk.path("a folder");
    std::fs::create_dir(&folder).unwrap();
    let run = || {
        let mut command = desk.command("ofdmtx wave --hex 00 --engine verilator --gap 0 --format ci16 -o -");
        let output = command.current_dir(&folder).env("TMPDIR", &folder).env("OFDMTX_CACHE", &folder).output().unwrap();
        assert!(output.stdout == desk.wave("--hex 00"), "{}", String::from_utf8_lossy(&output.stderr));
    };
    run();
    let products = std::fs::read_dir(folder.join("products")).unwrap();
    let program = products.map(|place| place.unwrap().path().join("files/Vrows")).find(|file| file.exists()).unwrap();
    std::fs::write(&program, "damaged").unwrap();
    run();
    assert!(program.metadata().unwrap().len() > 1000);
}

#[test]
fn a_missing_simulator_is_named_with_how_to_install_it() {
    let desk = Desk::new();
    for (engine, package) in [("icarus", "iverilog"), ("verilator", "verilator")] {
        let mut command = desk.command(&format!("ofdmtx wave --hex 00 --engine {engine} -o a.ci16"));
        let output = command.env("PATH", desk.path("")).env("TMPDIR", desk.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_says(&String::from_utf8_lossy(&output.stderr), &[package, "install"]);
        assert!(desk.names().is_empty());
    }
}

#[test]
fn a_vcd_needs_hardware_and_a_name_of_its_own() {
    let desk = Desk::new();
    desk.write("in.bin", "x");
    desk.refuses("ofdmtx wave --hex 00 --vcd a.vcd -o a.ci16", 2, &["--engine rtl"]);
    desk.refuses("ofdmtx wave --hex 00 --engine rtl --vcd ./a.ci16 -o a.ci16", 2, &["two names"]);
    desk.refuses("ofdmtx wave --input in.bin --engine rtl --vcd in.bin -o a.ci16", 1, &["same file"]);
}

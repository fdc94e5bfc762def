//! The bench of a vector set passes the core, and fails a damaged copy.

use crate::desk::{Desk, assert_says};

/// Whether the bench succeeded, and what it printed.
fn run(desk: &Desk, arguments: &str) -> (bool, String) {
    let output = desk.command(&format!("make -s -f ofdmtx_80211a_tb.mk {arguments}")).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

#[track_caller]
fn fails(desk: &Desk, arguments: &str, fault: &str) {
    let (passed, log) = run(desk, arguments);
    assert!(!passed && !log.contains("PASS"), "{log}");
    assert_says(&log, &["FAIL", fault]);
}

/// Writes `wrong.v`: the core with one bit of one constant changed.
fn change_a_constant(desk: &Desk) {
    let core = desk.text("ofdmtx_80211a.v");
    let (before, after) = core.split_once("24'h").expect("the preamble is a table of 24-bit words");
    let word = u32::from_str_radix(&after[..6], 16).unwrap() ^ 1;
    desk.write("wrong.v", format!("{before}24'h{word:06x}{}", &after[6..]));
}

/// Writes `wrong.v`: the core in a shell that gives `port` the value of `expression`, in which `good` is the core's.
fn damage_a_port(desk: &Desk, port: &str, expression: &str) {
    let ports = ofdmtx::Hardware::default().core().ports;
    let declare = |port: &ofdmtx::rtl::verilog::Port| {
        let direction = if port.direction == ofdmtx::rtl::verilog::Direction::In { "input" } else { "output" };
        format!("{direction} [{}:0] {}", port.width - 1, port.name)
    };
    let connect = |name: &str| format!(".{name}({})", if name == port { "good" } else { name });
    let declarations: Vec<String> = ports.iter().map(declare).collect();
    let connections: Vec<String> = ports.iter().map(|port| connect(&port.name)).collect();
    let core = desk.text("ofdmtx_80211a.v").replace("ofdmtx_80211a", "inner");
    let shell = format!(
        "module ofdmtx_80211a({});\nwire good;\ninner core({});\nassign {port} = {expression};\nendmodule\n",
        declarations.join(", "),
        connections.join(", ")
    );
    desk.write("wrong.v", core + &shell);
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_passes_the_core_and_names_each_fault() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --rate 54 --random 30 --count 2 -o .");
    let (passed, log) = run(&desk, "icarus");
    assert!(passed, "{log}");
    assert_says(&log, &["PASS: 2 frames, 1122 samples, 2 passes"]);

    change_a_constant(&desk);
    fails(&desk, "icarus CORE=wrong.v", "the sample is wrong");
    let folder = desk.path("").canonicalize().unwrap();
    assert_says(&run(&desk, "-n CORE=mine.v").1, &["Testing mine.v", folder.to_str().unwrap()]);
    for (port, expression, fault) in [
        ("m_axis_iq_tlast", "1'b0", "frame 0, sample 560: tlast is wrong"),
        ("m_axis_iq_tvalid", "1'b0", "the core has stopped"),
        ("busy", "1'bx", "unknown"),
        ("busy", "1'b1", "busy is high"),
        ("error", "busy", "refused"),
        ("m_axis_iq_tlast", "good && m_axis_iq_tready || !m_axis_iq_tready", "pass 2"),
    ] {
        damage_a_port(&desk, port, expression);
        fails(&desk, "icarus CORE=wrong.v", fault);
    }
    for (lost, fault) in [("samples.mem", "the sample is wrong"), ("lengths.mem", "no vectors")] {
        std::fs::remove_file(desk.path(lost)).unwrap();
        fails(&desk, "icarus", fault);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn verilator_passes_the_suite_and_fails_one_changed_constant() {
    let desk = Desk::with_a_space_in_its_path();
    desk.ok("ofdmtx vectors --suite -o .");
    let (passed, log) = run(&desk, "verilator");
    assert!(passed && !log.contains("%Warning"), "{log}");
    assert_says(&log, &["PASS: 36 frames"]);
    change_a_constant(&desk);
    fails(&desk, "verilator CORE=wrong.v", "the sample is wrong");
}

//! `--stage`: a stage's files, and its bench, which passes the stage and fails a damaged copy.

use ofdmtx::api::alone::{StageAlone, Word};
use ofdmtx::api::{Options, Registry};
use ofdmtx::rtl::verilog::{Direction, Port};

use crate::desk::{Desk, assert_says};

fn stage(phy: &str, name: &str) -> StageAlone {
    Registry::default().core(&Options::new().with("phy", phy)).unwrap().stage_alone(name).unwrap()
}

/// Whether the bench of `stage` succeeded, and what it printed.
fn run(desk: &Desk, stage: &StageAlone, arguments: &str) -> (bool, String) {
    let output = desk.command(&format!("make -s -f {}_tb.mk {arguments}", stage.top())).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

/// Requires `fault` of the bench, on the stage in a shell that gives `port` the value of `expression`. There `good` is
/// the stage's own value, and `moved` counts the words that have left.
#[track_caller]
fn fails(desk: &Desk, stage: &StageAlone, (port, expression, fault): (&str, &str, &str)) {
    let design = stage.verilog();
    let declare = |port: &Port| {
        let direction = if port.direction == Direction::In { "input" } else { "output" };
        format!("{direction} [{}:0] {}", port.width - 1, port.name)
    };
    let connect = |Port { name, .. }: &Port| format!(".{name}({})", if name == port { "good" } else { name });
    let [declarations, connections] =
        [&declare as &dyn Fn(&Port) -> String, &connect].map(|text| design.ports.iter().map(text).collect::<Vec<_>>());
    let shell = format!(
        "module {}({});\nwire [{}:0] good;\ninteger moved = 0;\n\
         always @(posedge clk) if (!rst && m_axis_tvalid && m_axis_tready) moved <= moved + 1;\n\
         inner stage({});\nassign {port} = {expression};\nendmodule\n",
        design.top,
        declarations.join(", "),
        design.ports.iter().find(|other| other.name == port).unwrap().width - 1,
        connections.join(", ")
    );
    desk.write("wrong.v", design.text.replace(&design.top, "inner") + &shell);
    let (passed, log) = run(desk, stage, "icarus CORE=wrong.v");
    assert!(!passed && !log.contains("PASS"), "{log}");
    assert_says(&log, &["FAIL", fault]);
}

#[test]
fn a_stage_has_its_own_file_and_only_the_ports_of_its_streams() {
    let desk = Desk::new();
    for (options, top) in [
        ("--stage scrambler", "ofdmtx_80211a_stage_scrambler"),
        ("--phy 802.11n --stage LDPC", "ofdmtx_80211n_stage_ldpc"),
        ("--stage ifft", "ofdmtx_ifft_64"),
        ("--phy 802.11n --bandwidth 40 --stage ifft", "ofdmtx_ifft_128"),
        ("--stage ifft --size 1024 --bits 14", "ofdmtx_ifft_1024"),
    ] {
        let listed = String::from_utf8(desk.ok(&format!("emit-verilog {options}"))).unwrap();
        assert_eq!(listed.replace('\\', "/"), format!("build/{top}.v\nbuild/{top}.core\n"));
        assert_says(&desk.text(&format!("build/{top}.v")), &[&format!("module {top} ("), "Throughput", "Latency"]);
    }
    assert_says(&desk.text("build/ofdmtx_ifft_1024.v"), &["14-bit rails"]);

    for core in Registry::default().cores().unwrap() {
        for stage in core.stages_alone().into_iter().map(|name| core.stage_alone(name).unwrap()) {
            let mut expected = vec![("clk".to_owned(), 1), ("rst".to_owned(), 1)];
            for (side, ports) in [("s", stage.input()), ("m", stage.output())] {
                let last = usize::from(ports.has_last);
                let widths = [
                    ("valid", 1),
                    ("ready", 1),
                    ("data", ports.data.bits()),
                    ("user", ports.user_bits()),
                    ("last", last),
                ];
                let present = widths.into_iter().filter(|&(_, width)| width > 0);
                expected.extend(present.map(|(name, width)| (format!("{side}_axis_t{name}"), width)));
            }
            let found: Vec<_> = stage.verilog().ports.into_iter().map(|port| (port.name, port.width)).collect();
            assert_eq!(found, expected, "{stage:?}");
        }
    }
}

#[test]
fn a_mistake_is_named_and_leaves_no_file() {
    let desk = Desk::new();
    for (line, phrases) in [
        ("emit-verilog --stage ldpc", ["'ldpc'", "802.11a: use one of scrambler, encoder, interleaver, mapper, ifft"]),
        ("emit-verilog --stage ifft --size 48", ["48", "512 or 1024"]),
        ("emit-verilog --stage ifft --size 2048", ["2048", "512 or 1024"]),
        ("emit-verilog --stage mapper --size 64", ["--size", "--stage ifft"]),
        ("emit-verilog --size 64", ["--size", "--stage"]),
        ("emit-verilog --stage mapper --board ulx3s", ["--board", "--stage"]),
        ("emit-verilog --stage mapper --oversample 2", ["--oversample", "--stage"]),
        ("emit-verilog --size 64 --oversample 2", ["--oversample", "--size"]),
        ("emit-verilog --size 8192 --bus wishbone", ["--bus", "--size"]),
        ("emit-verilog --size 64 --board ulx3s", ["--board", "--size"]),
        ("emit-verilog --stage ifft --buffer 256", ["--buffer", "--stage"]),
        ("emit-verilog --stage ifft --dac dual", ["--dac", "--stage"]),
        ("ofdmtx synth --device up5k --stage ifft --buffer 256", ["--buffer", "--stage"]),
        ("ofdmtx vectors --stage ifft --random 9 -o out", ["bins", "leave out the payload"]),
        ("ofdmtx vectors --stage encoder --rate 54 -o out", ["give a payload", "--random"]),
        ("ofdmtx vectors --stage encoder --count 2 -o out", ["give a payload", "--random"]),
    ] {
        desk.refuses(line, 2, &phrases);
    }
    desk.refuses("ofdmtx vectors --phy 802.11n --stage ldpc --hex 00 -o out", 1, &["none of these frames", "ldpc"]);
}

/// Tables G.7 and G.8 of 802.11a: SIGNAL for 100 octets at 36 Mb/s, and its code.
#[test]
fn the_vectors_of_a_payload_begin_with_its_header() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --stage encoder --rate 36 --random 100 -o .");
    let file = |name: &str| desk.text(&format!("ofdmtx_80211a_stage_encoder_{name}"));
    assert!(file("input.mem").starts_with("8d 0 0\n0c 0 0\n00 0 1\n"), "{}", file("input.mem"));
    assert!(file("output.mem").starts_with("8b 0 0\n85 0 0\n40 0 0\n7c 0 0\n0e 0 0\n00 0 1\n"));
    assert!(file("output.csv").starts_with("tdata,tuser,tlast\n139,0,0\n"));
    assert_eq!(file("output.mem").lines().count(), (48 + 6 * 192) / 8);
}

#[test]
fn the_model_takes_its_mode_from_options_and_refuses_what_hardware_cannot_be_given() {
    let core = Registry::default().core(&Options::new().with("phy", "802.11n")).unwrap();
    let user = |name: &str, options: Options| core.stage_alone(name)?.user(&core.mode(&options)?);
    let mcs = |index: u32| Options::new().with("mcs", index);
    assert_eq!(user("scrambler", mcs(3).with("seed", 0x2b)).unwrap(), 11 << 15 | 0x2b);
    assert_eq!(user("encoder", Options::new().with("rate", 54)).unwrap(), 7);
    assert_eq!(user("ldpc", mcs(7).with("ldpc", true)).unwrap(), 11);
    assert_says(&user("ldpc", mcs(7)).unwrap_err().to_string(), &["does not pass"]);

    for (name, word, phrase) in [
        ("encoder", Word::new(0x100, 0, true), "tdata 0x100, but that port has 8 bits"),
        ("encoder", Word::new(0, 0x80, true), "tuser 0x80, but that port has 7 bits"),
        ("encoder", Word::new(0, 0, false), "no tlast"),
        ("ifft", Word::new(u32::MAX, 0, false), "whole blocks of 64"),
    ] {
        assert_says(&core.stage_alone(name).unwrap().run(&[word]).unwrap_err().to_string(), &[phrase]);
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn every_bench_passes_its_stage_and_fails_one_wrong_bit() {
    let desk = Desk::new();
    for entry in Registry::default().standards().iter().filter(|entry| !entry.name().ends_with("-draft")) {
        let core = Registry::default().core(&entry.builds()[0]).unwrap();
        for name in core.stages_alone() {
            let frames = match name {
                "ifft" => "",
                "ldpc" => "--ldpc --random 60 --count 2",
                _ => "--random 30 --count 2",
            };
            let chosen = entry.builds()[0].iter().map(|(name, value)| format!("--{name} {value} ")).collect::<String>();
            desk.ok(&format!("ofdmtx vectors {chosen} --stage {name} {frames} -o ."));
            let stage = core.stage_alone(name).unwrap();
            let (passed, log) = run(&desk, &stage, "icarus");
            assert!(passed, "{log}");
            assert_says(&log, &["PASS", "2 passes"]);
            fails(&desk, &stage, ("m_axis_tdata", "good ^ (moved == 40)", "tdata is wrong"));
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_bench_names_each_kind_of_fault() {
    let (desk, stage) = (Desk::new(), stage("802.11a", "encoder"));
    desk.ok("ofdmtx vectors --stage encoder --rate 54 --random 100 -o .");
    for fault in [
        ("m_axis_tlast", "1'b0", "packet 0, word 5: tlast is wrong"),
        ("m_axis_tuser", "3'd0", "packet 1, word 0: tuser is wrong"),
        ("m_axis_tdata", "8'bx", "tdata is wrong"),
        ("m_axis_tvalid", "1'b0", "the stage has stopped"),
        ("m_axis_tvalid", "good || moved == 150", "a word after the last packet"),
        ("s_axis_tready", "1'bx", "unknown"),
        ("m_axis_tdata", "m_axis_tready ? good : ~good", "pass 2"),
    ] {
        fails(&desk, &stage, fault);
    }
    std::fs::remove_file(desk.path("ofdmtx_80211a_stage_encoder_output.mem")).unwrap();
    assert_says(&run(&desk, &stage, "icarus").1, &["FAIL: no vectors"]);
}

#[test]
#[ignore = "needs Verilator"]
fn verilator_passes_a_suite_with_no_warning() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --stage interleaver -o .");
    let (passed, log) = run(&desk, &stage("802.11a", "interleaver"), "verilator");
    assert!(passed && !log.contains("%Warning"), "{log}");
    assert_says(&log, &["PASS: 72 packets"]);
}

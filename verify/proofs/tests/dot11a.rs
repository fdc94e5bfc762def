//! The proofs of the 802.11a core, and for each kind of monitor a planted fault that they must refuse.

use ofdmtx_model::phy::dot11a;
use ofdmtx_model::stage::framer::Window;
use ofdmtx_proofs::claims::{Core, DEPTH, circuit, commands, define, holds, refuses};
use ofdmtx_proofs::faults::{Fault, fault};
use ofdmtx_proofs::{Properties, faults, proofs, prove, search};
use ofdmtx_rtl::phy;

fn core(is_windowed: bool) -> Core {
    let window = if is_windowed { Window::Annex } else { Window::None };
    Core {
        design: phy::dot11a::verilog(dot11a::Config { window, ..Default::default() }),
        properties: Properties {
            files: &["dot11a.svh", "framer.svh", "pace.svh"],
            macros: vec![define("SIZE_BITS", 6), define("WINDOW", u8::from(is_windowed))],
        },
        commands: commands((0..8).map(|rate| 0x5d00_0000 | rate << 16), &[1, 30, 200]),
        clocks: 2000,
    }
}

const FAULTS: &[Fault] = &[
    fault(
        "streams_samples.stays_the_same",
        "framer_window",
        "!valid[3] | output_ready",
        "!valid[3] | output_ready | last[4]",
    ),
    fault("streams_encoder_output.stays_valid", "encoder", "!word_valid | output_ready", "1'b1"),
    fault("ports.no_octet_too_many", "fields", "(state == STATE_PSDU) & more", "state == STATE_PSDU"),
    fault("scrambler.equals_its_recurrence", "scrambler", "input_valid & (input_mask != 8'd0)", "input_valid"),
    fault("encoder.equals_its_recurrence", "encoder", "history_full[5:0]", "{1'b0, history_full[4:0]}"),
    fault("interleaver.no_overrun", "interleaver", "write_buffer != read_buffer", "1'b1"),
    fault("interleaver_words.none_stale", "interleaver", "part == 2'd2", "part == 2'd1"),
    fault("framer.no_overrun", "framer", "!has_room_full[2]", "has_room_full != 3'd5"),
    fault("pace_no_empty_clock", "framer", "!closed", "!closed & (has_room_full != 3'd3)"),
];

proofs! {
    dot11a_holds: holds(core(true));
    dot11a_holds_with_no_window: holds(core(false));
    dot11a_refuses_faults: refuses(core(true), FAULTS);
}

#[test]
#[ignore = "needs yosys and z3"]
fn a_fault_that_no_search_finds_fails_the_proof() {
    let mut core = core(true);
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

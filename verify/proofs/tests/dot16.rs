//! The proofs of the 802.16 core, and for each kind of monitor a planted fault that they must refuse.

use ofdmtx_proofs::claims::{Core, commands, define, holds, refuses};
use ofdmtx_proofs::faults::{Fault, fault};
use ofdmtx_proofs::{Circuit, Properties, proofs};
use ofdmtx_rtl::phy;

fn core() -> Core {
    let modes = (0..7).flat_map(|rate| [1, 16].map(|subchannel| 0x5d00 << 48 | subchannel << 35 | rate << 32));
    Core {
        design: phy::dot16::verilog(Default::default()),
        properties: Properties {
            files: &["dot16.svh", "framer.svh"],
            macros: vec![define("SIZE_BITS", 8), define("WINDOW", 0)],
        },
        // Bursts are so long that a run takes few commands. With only one refused word among them, it may take none.
        commands: [commands(modes, &[1 << 20 | 2, 4 << 20 | 1, 8 << 20 | 3]), vec![0; 10]].concat(),
        clocks: 4000,
    }
}

const FAULTS: &[Fault] = &[
    fault("streams_reed_solomon_output.stays_the_same", "reed_solomon", "!valid | output_ready", "1'b1"),
    fault("ports.no_octet_too_few", "fields", "remaining == 20'd1", "remaining <= 20'd2"),
    fault("scrambler.equals_its_recurrence", "scrambler", "leap_product[22:8]", "leap_product[21:7]"),
    fault("encoder.equals_its_recurrence", "encoder", "history_full[5:0]", "{history_full[5:1], 1'b0}"),
    fault("reed_solomon.no_overrun", "reed_solomon", "(written ^ fetched) != 2'd2", "1'b1"),
    fault("interleaver.no_overrun", "symbols_interleaver", "(write_buffer + 2'd1) != next_buffer", "1'b1"),
    fault("framer.no_overrun", "points", "mapper_output_valid & room", "mapper_output_valid"),
    fault("framer_words.none_stale", "framer", "{written[1:0], phase}", "{written[1:0], phase | 8'd1}"),
];

proofs! {
    dot16_holds: holds(core());
    dot16_refuses_faults: refuses(core(), FAULTS);
}

#[test]
fn a_signal_that_the_core_lacks_is_named() {
    let error = Circuit::of_core(&phy::sun::verilog(Default::default()), &core().properties).unwrap_err();
    assert_eq!(error.to_string(), "ofdmtx_802154g has no dut.fields.flush");
}

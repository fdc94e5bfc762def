//! The proofs of the 802.15.4g core, and for each kind of monitor a planted fault that they must refuse.

use ofdmtx_model::phy::sun;
use ofdmtx_proofs::claims::{Core, commands, define, holds, refuses};
use ofdmtx_proofs::faults::{Fault, fault};
use ofdmtx_proofs::{Circuit, Properties, faults, proofs};
use ofdmtx_rtl::phy;

fn core(option: usize) -> Core {
    Core {
        design: phy::sun::verilog(sun::Config { option: sun::PhyOption::ALL[option - 1], ..Default::default() }),
        properties: Properties { files: &["sun.svh"], macros: vec![define("OPTION", option)] },
        commands: commands((0..7).map(|mcs| mcs << 16), &[1, 3, 0x0700_0001]),
        clocks: 48_000 >> option,
    }
}

const FAULTS: &[Fault] = &[
    fault("streams_samples.stays_the_same", "framer", "(!valid | output_ready)", "1'b1"),
    fault("ports.no_octet_too_many", "symbols_fields", "(remaining != 16'd0)", "(remaining != 16'hffff)"),
    fault("scrambler_equals_its_recurrence", "symbols_fields", "6'o41", "6'o42"),
    fault("encoder_equals_its_recurrence", "symbols_encoder", "window[6:1]", "window[5:0]"),
    fault("interleaver.no_overrun", "symbols_interleaver", "!take & !full", "!take"),
    fault("streams_ifft_input_never_waits", "symbols_tones", "block_full & room", "block_full"),
    fault("ifft.no_underrun", "ifft", "word != 4'd15", "1'b1"),
    fault("framer.no_overrun", "ifft", "(room | !last_pass)", "1'b1"),
];

proofs! {
    sun_holds_in_option_1: holds(core(1));
    sun_holds_in_option_2: holds(core(2));
    sun_holds_in_option_3: holds(core(3));
    sun_holds_in_option_4: holds(core(4));
    sun_refuses_faults: refuses(core(4), FAULTS);
}

#[test]
#[ignore = "needs yosys"]
fn a_path_from_an_input_to_an_output_is_refused() {
    let mut core = core(4);
    faults::replace(&mut core.design, "framer", "output_valid = valid", "output_valid = valid & output_ready");
    let error = Circuit::of_core(&core.design, &core.properties).unwrap_err().to_string();
    assert!(error.contains("m_axis_iq_tvalid"), "{error}");
}

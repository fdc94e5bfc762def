//! Faults to plant in the emitted Verilog: at least one for each kind of monitor in each core.

use ofdmtx_rtl::verilog::Design;

#[derive(Debug)]
pub struct Fault {
    /// The assertion that must notice.
    pub breaks: &'static str,
    /// The module's name after the top's, an expression that it has once, and what that becomes.
    module: &'static str,
    right: &'static str,
    wrong: &'static str,
}

const fn fault(breaks: &'static str, module: &'static str, right: &'static str, wrong: &'static str) -> Fault {
    Fault { breaks, module, right, wrong }
}

pub const DOT11A: &[Fault] = &[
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

pub const DOT11N: &[Fault] = &[
    fault(
        "streams_samples.stays_the_same",
        "framer_window",
        "!valid[3] | output_ready",
        "output_ready | halve[1] | !valid[3]",
    ),
    fault(
        "ports.no_octet_too_many",
        "coder_fields",
        "(state == STATE_PSDU) & output_ready",
        "(state >= STATE_PSDU) & output_ready",
    ),
    fault("scrambler.equals_its_recurrence", "coder_scrambler", "leap_product[14:8]", "leap_product[13:7]"),
    fault("encoder.equals_its_recurrence", "coder_convolutional_0", "history_full[5:0]", "{history_full[5:1], 1'b0}"),
    fault("octet_slice.in_order", "coder_slice", "input_valid | !spare_free", "1'b1"),
    fault("code_slice.no_underrun", "coder_packer_slice", "input_valid | !spare_free", "input_valid"),
    fault("ldpc.no_overrun", "coder_block_loader", "(number[1:0] ^ sent) != 2'd2", "1'b1"),
    fault("summer.no_underrun", "coder_block_summer", "!code_ends", "1'b1"),
    fault("ldpc_parity_is_ready", "coder_block_sender", "summed != number", "1'b1"),
    fault("unpacker_no_underrun", "interleaver", "role < 3'd5", "1'b1"),
    fault("interleaver.no_overrun", "interleaver", "buffer != read_buffer", "1'b1"),
    fault(
        "framer.no_underrun",
        "framer",
        "running & ((played + 3'd1) != written)",
        "running & ((played + 3'd1) != reserved)",
    ),
    fault("framer_words.none_stale", "framer", "{2'd0, phase}", "{2'd0, phase | 1'b1}"),
];

pub const SUN: &[Fault] = &[
    fault("streams_samples.stays_the_same", "framer", "(!valid | output_ready)", "1'b1"),
    fault("ports.no_octet_too_many", "symbols_fields", "(remaining != 16'd0)", "(remaining != 16'hffff)"),
    fault("scrambler_equals_its_recurrence", "symbols_fields", "9'd264", "9'd272"),
    fault("encoder_equals_its_recurrence", "symbols_encoder", "window[6:1]", "window[5:0]"),
    fault("interleaver.no_overrun", "symbols_interleaver", "!take & !full", "!take"),
    fault("streams_ifft_input_never_waits", "symbols_tones", "block_full & room", "block_full"),
    fault("ifft.no_underrun", "ifft", "word != 4'd15", "1'b1"),
    fault("framer.no_overrun", "ifft", "(room | !last_pass)", "1'b1"),
];

pub const DOT16: &[Fault] = &[
    fault("streams_reed_solomon_output.stays_the_same", "reed_solomon", "!valid | output_ready", "1'b1"),
    fault("ports.no_octet_too_few", "fields", "remaining == 20'd1", "remaining <= 20'd2"),
    fault("scrambler.equals_its_recurrence", "scrambler", "leap_product[22:8]", "leap_product[21:7]"),
    fault("encoder.equals_its_recurrence", "encoder", "history_full[5:0]", "{history_full[5:1], 1'b0}"),
    fault("reed_solomon.no_overrun", "reed_solomon", "(written ^ fetched) != 2'd2", "1'b1"),
    fault("interleaver.no_overrun", "symbols_interleaver", "(write_buffer + 2'd1) != next_buffer", "1'b1"),
    fault("framer.no_overrun", "points", "mapper_output_valid & room", "mapper_output_valid"),
    fault("framer_words.none_stale", "framer", "{2'd0, phase}", "{2'd0, phase | 1'b1}"),
];

/// Replaces the one place where a module has `right`.
pub fn replace(design: &mut Design, module: &str, right: &str, wrong: &str) {
    let start = design.text.find(&format!("module {}_{module} (", design.top)).expect(module);
    let end = start + design.text[start..].find("endmodule").unwrap();
    let body = &design.text[start..end];
    assert_eq!(body.matches(right).count(), 1, "the places where {module} has `{right}`");
    design.text.replace_range(start..end, &body.replace(right, wrong));
}

/// The register that switches fault `n` on.
pub fn switch(n: usize) -> String {
    format!("planted_{n}")
}

/// Plants all the faults, each behind its [`switch`], so that yosys need run only once.
pub fn plant(design: &mut Design, faults: &[Fault]) {
    for (n, &Fault { module, right, wrong, .. }) in faults.iter().enumerate() {
        let switch = switch(n);
        replace(design, module, right, &format!("({switch} ? ({wrong}) : ({right}))"));
        replace(
            design,
            module,
            "\n);\n",
            &format!("\n);\n    reg {switch};\n    always @(posedge clk) {switch} <= {switch};\n"),
        );
    }
}

//! Faults to plant in the emitted Verilog: at least one for each kind of monitor in each core.

use ofdmtx_rtl::verilog::Design;

/// A change to one expression of a core.
#[derive(Debug)]
pub struct Fault {
    /// The assertion that must notice.
    pub breaks: &'static str,
    /// The module's name after the top's, an expression that it has once, and what that becomes.
    module: &'static str,
    right: &'static str,
    wrong: &'static str,
}

/// The fault that puts `wrong` for `right` in `module`, which the assertion `breaks` must notice.
pub const fn fault(breaks: &'static str, module: &'static str, right: &'static str, wrong: &'static str) -> Fault {
    Fault { breaks, module, right, wrong }
}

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

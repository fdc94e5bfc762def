//! Designs as files, with the FuseSoC core file that lists them.

use ofdmtx_rtl::{board::File, verilog::Design};

/// A file for each design, and a FuseSoC core named `top`, which is described as `description`.
pub(crate) fn files(top: &str, description: &str, designs: Vec<Design>) -> Vec<File> {
    let as_file = |design: Design| File { name: format!("{}.v", design.top), text: design.text };
    let mut files: Vec<File> = designs.into_iter().map(as_file).collect();
    let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
    let text = include_str!("fusesoc.core.in")
        .replace("@TOP@", top)
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace("@DESCRIPTION@", description)
        .replace("@FILES@", &names.join(", "));
    files.push(File { name: format!("{top}.core"), text });
    files
}

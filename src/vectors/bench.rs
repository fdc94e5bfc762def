//! The self-checking bench that goes with a set, and the files that run it.

use anyhow::Result;

use super::Manifest;
use crate::api::Core;
use crate::files::OutputDir;

/// Adds the core, its bench, a Makefile and a FuseSoC core file to a set.
pub(super) fn write(directory: &mut OutputDir, core: &Core, manifest: &Manifest) -> Result<()> {
    let module = core.top();
    core.files()?.into_iter().try_for_each(|file| directory.write(&file.name, file.text))?;
    let mut values = vec![
        ("@MODULE@".to_owned(), module.to_owned()),
        ("@VERSION@".to_owned(), env!("CARGO_PKG_VERSION").to_owned()),
        ("@SAMPLES_COUNT@".to_owned(), manifest.stage("samples")?.count.to_string()),
    ];
    for input in &manifest.stimulus {
        let name = input.name.to_uppercase();
        values.push((format!("@{name}_COUNT@"), input.count.to_string()));
        values.push((format!("@{name}_BITS@"), input.word_bits.to_string()));
    }
    let fill = |template: &str| values.iter().fold(template.to_owned(), |text, (key, value)| text.replace(key, value));
    directory.write(format!("{module}_tb.v"), fill(include_str!("bench/bench.v")))?;
    directory.write(format!("{module}_tb.core"), fill(include_str!("bench/bench.core.in")))?;
    directory.write(format!("{module}_tb.mk"), fill(include_str!("bench/bench.mk")))
}

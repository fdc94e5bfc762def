//! Options as one line of text, as a shell would be given them.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use ofdmtx::api::{Options, Registry, Takes};
use ofdmtx::files::read_carriers;

/// Parses a line such as `--phy 802.11n --mcs=7 --ldpc`. The registry checks the names and the values later.
pub fn parse(line: &str) -> Result<Options> {
    let mut words = shlex::split(line).context("the options have a quote that is not closed")?.into_iter().peekable();
    let mut options = Options::new();
    while let Some(word) = words.next() {
        let option =
            word.strip_prefix("--").with_context(|| format!("'{word}' is not an option: those begin with --"))?;
        let (name, value) = match option.split_once('=') {
            Some((name, value)) => (name.replace('_', "-"), Some(value.to_owned())),
            None => (option.replace('_', "-"), words.next_if(|next| !next.starts_with("--"))),
        };
        ensure!(!options.has(&name), "--{name} is given twice");
        match value {
            None => options.set(&name, true),
            Some(path) if is_table(&name) => {
                options.set(&name, read_carriers(Path::new(&path)).with_context(|| format!("--{name} {path}"))?);
            }
            Some(text) => options.set(&name, text),
        }
    }
    Ok(options)
}

fn is_table(name: &str) -> bool {
    let registry = Registry::default();
    registry
        .standards()
        .iter()
        .flat_map(|entry| entry.parameters())
        .any(|own| own.name == name && own.takes == Takes::Table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_read_as_a_shell_reads_it() {
        let expected = Options::new().with("phy", "802.11n").with("short-gi", true).with("mcs", 7).with("seed", -1);
        assert_eq!(parse("  --phy '802.11n'\t--short_gi --mcs=7\n--seed -1").unwrap(), expected);
        assert_eq!(parse("").unwrap(), Options::new());
    }

    #[test]
    fn a_line_that_is_unclear_is_refused() {
        for (line, cause) in
            [("rate 6", "begin with --"), ("--rate 6 9", "'9'"), ("--mcs 1 --mcs 2", "twice"), ("'", "quote")]
        {
            assert!(parse(line).unwrap_err().to_string().contains(cause), "{line}");
        }
    }
}

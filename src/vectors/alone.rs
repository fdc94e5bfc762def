//! The vectors of a stage alone, and its bench.
//!
//! Every file's name begins with the stage's top module, so that several stages and a whole set can share a directory.

use std::io::Write;

use anyhow::{Result, ensure};

use crate::api::alone::{StageAlone, Word};
use crate::files::OutputDir;

/// The connections of a stage that has packets and a mode, and what stands in for them in one that has not.
const PACKET_PORTS: [&str; 2] = [
    "\n      .s_axis_tuser(input_user),\n      .s_axis_tlast(input_last),\n      .m_axis_tuser(output_user),",
    "\n  assign output_user = 1'b0;",
];

/// Writes the stage, the words `input` and those that it must give for them, and a bench. Returns the latter words.
pub fn write_stage(mut directory: OutputDir, stage: &StageAlone, input: &[Word]) -> Result<Vec<Word>> {
    let (module, output) = (stage.top(), stage.run(input)?);
    ensure!(!output.is_empty(), "none of these frames passes the {} stage, so there are no vectors", stage.name());
    stage.files().into_iter().try_for_each(|file| directory.write(&file.name, file.text))?;

    let has_packets = stage.input().has_last;
    let mut values = vec![
        ("@MODULE@".to_owned(), module.to_owned()),
        ("@VERSION@".to_owned(), env!("CARGO_PKG_VERSION").to_owned()),
        ("@PACKET_PORTS@".to_owned(), if has_packets { PACKET_PORTS[0] } else { "" }.to_owned()),
        ("@NO_USER@".to_owned(), if has_packets { "" } else { PACKET_PORTS[1] }.to_owned()),
        ("@LATENCY@".to_owned(), stage.timing().latency.to_string()),
    ];
    for (side, ports, words) in [("input", stage.input(), input), ("output", stage.output(), &output)] {
        write_words(&mut directory, &format!("{module}_{side}"), words)?;
        let sizes = [("COUNT", words.len()), ("DATA_BITS", ports.data.bits()), ("USER_BITS", ports.user_bits().max(1))];
        values.extend(sizes.map(|(name, size)| (format!("@{}_{name}@", side.to_uppercase()), size.to_string())));
    }
    let fill = |template: &str| values.iter().fold(template.to_owned(), |text, (key, value)| text.replace(key, value));
    directory.write(format!("{module}_tb.v"), fill(include_str!("bench/stage.v")))?;
    directory.write(format!("{module}_tb.core"), fill(include_str!("bench/stage.core.in")))?;
    directory.write(format!("{module}_tb.mk"), fill(include_str!("bench/bench.mk")))?;
    directory.commit()?;
    Ok(output)
}

/// `NAME.mem` and `NAME.csv`, which have a line for each word.
fn write_words(directory: &mut OutputDir, name: &str, words: &[Word]) -> Result<()> {
    let (mut mem, mut csv) = (directory.file(format!("{name}.mem"))?, directory.file(format!("{name}.csv"))?);
    writeln!(csv, "tdata,tuser,tlast")?;
    for word in words {
        let (data, user, last) = (word.data, word.user, u8::from(word.last));
        writeln!(mem, "{data:02x} {user:x} {last}")?;
        writeln!(csv, "{data},{user},{last}")?;
    }
    directory.add(mem);
    directory.add(csv);
    Ok(())
}

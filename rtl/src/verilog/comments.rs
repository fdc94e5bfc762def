//! The doc comments of this crate's blocks, as Verilog comments.
//!
//! `build.rs` lists them. A `Probe` is not told a block's type, so a block is known by the names of its fields.

use super::scope::Scope;

struct Documented {
    doc: &'static str,
    members: &'static [Member],
}

struct Member {
    name: &'static str,
    /// Whether it is a vector, which may be empty.
    is_list: bool,
    doc: &'static str,
}

const BLOCKS: &[Documented] = include!(concat!(env!("OUT_DIR"), "/blocks.rs"));

/// A comment that begins with one of these words is an order to some tool.
const DIRECTIVES: [&str; 7] = ["verilator", "synthesis", "synopsys", "pragma", "altera", "exemplar", "cadence"];

/// Some tools read Verilog in the system's own encoding, so comments keep to ASCII.
const SPELLINGS: [(char, &str); 9] = [
    ('×', "x"),
    ('→', "->"),
    ('µ', "u"),
    ('±', "+/-"),
    ('²', "^2"),
    ('½', "1/2"),
    ('÷', "/"),
    ('≤', "<="),
    ('≥', ">="),
];

impl Documented {
    /// The member behind a name. A vector's element is `name$0`, and a bundle's port `name_valid`.
    fn member(&self, name: &str) -> Option<usize> {
        let name = name.split('$').next()?;
        let place = |name: &str| self.members.iter().position(|member| member.name == name);
        place(name).or_else(|| place(name.rsplit_once('_')?.0))
    }

    /// The member behind each name, if these are just the names that such a block has.
    fn members_of(&self, names: &[&str]) -> Option<Vec<usize>> {
        let found = names.iter().map(|name| self.member(name)).collect::<Option<Vec<usize>>>()?;
        let is_there = |(place, member): (usize, &Member)| member.is_list || found.contains(&place);
        self.members.iter().enumerate().all(is_there).then_some(found)
    }
}

/// Gives a block, its signals and its children their comments. A block from another crate gets none.
pub fn attach(scope: &mut Scope) {
    scope.children.iter_mut().filter(|child| !child.is_register).for_each(attach);
    let fields = scope.fields.iter().map(|field| field.name.as_str());
    let names: Vec<&str> = fields.chain(scope.children.iter().map(|child| child.name.as_str())).collect();
    let mut matches = BLOCKS.iter().filter_map(|block| Some((block, block.members_of(&names)?)));
    let (Some((block, members)), None) = (matches.next(), matches.next()) else { return };
    scope.doc = block.doc;

    // The first element of a vector, or port of a bundle, speaks for all.
    let mut docs: Vec<&str> = block.members.iter().map(|member| member.doc).collect();
    let fields = scope.fields.iter_mut().map(|field| &mut field.doc);
    for (doc, member) in fields.chain(scope.children.iter_mut().map(|child| &mut child.purpose)).zip(members) {
        *doc = std::mem::take(&mut docs[member]);
    }
}

/// A doc comment's lines, without its links and its examples in Rust.
pub fn lines(doc: &str) -> Vec<String> {
    let (mut lines, mut fence) = (Vec::new(), None);
    for line in doc.lines().map(|line| line.strip_prefix(' ').unwrap_or(line)) {
        let text = match (line.strip_prefix("```"), fence) {
            (Some(language), _) => {
                fence = fence.xor(Some(language));
                continue;
            }
            (None, None) => plain(line),
            (None, Some("text")) => line.to_owned(),
            (None, Some(_)) => continue,
        };
        let text = SPELLINGS.iter().fold(text, |text, (sign, spelling)| text.replace(*sign, spelling));
        let is_directive = DIRECTIVES.iter().any(|word| text.trim_start().to_lowercase().starts_with(word));
        lines.push(format!("// {}{text}", if is_directive { "- " } else { "" }).trim_end().to_owned());
    }
    while lines.pop_if(|line| line == "//").is_some() {}
    lines.retain(|line| line != "// The clock.");
    lines
}

/// A line of Markdown without its links' targets and its backticks.
fn plain(line: &str) -> String {
    let mut line = line.to_owned();
    while let Some(middle) = line.find("](")
        && let Some(start) = line[..middle].rfind('[')
        && let Some(length) = line[middle..].find(')')
    {
        line.replace_range(middle..=middle + length, "");
        line.remove(start);
    }
    line.replace("[`", "").replace("`]", "").replace('`', "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_and_pictures_stay_and_rust_goes() {
        let doc = " One [slot](super#slots) of [`Ram`], 2 × `a[3]`, for\n synthesis.\n\n ```text\n  `a` → b\n ```\n\n \
                   ```\n let a = 1;\n ```\n";
        assert_eq!(lines(doc), ["// One slot of Ram, 2 x a[3], for", "// - synthesis.", "//", "//  `a` -> b"]);
    }

    #[test]
    fn every_block_is_known_by_its_fields() {
        for block in BLOCKS {
            let names: Vec<&str> = block.members.iter().map(|member| member.name).collect();
            assert_eq!(BLOCKS.iter().filter(|other| other.members_of(&names).is_some()).count(), 1, "{names:?}");
        }
    }
}

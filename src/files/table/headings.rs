//! Finds the wanted columns by their headings.

use std::collections::HashMap;
use std::iter::zip;

use super::Column;

/// The most columns, and the longest heading, among which the names of signals are looked for.
const MOST_SIGNALS: usize = 2048;
const LONGEST_PATH: usize = 512;

/// The most words of a name that are kept.
const MOST_WORDS: usize = 16;

const VALID: [&str; 4] = ["tvalid", "valid", "vld", "dv"];
const READY: [&str; 3] = ["tready", "ready", "rdy"];

/// A heading such as `I (V)` or `top/dac_i[11:0]`.
struct Heading {
    /// In lower case, without a unit or a range of bits.
    path: String,
    width: Option<u32>,
    /// The words of the signal's name, which a capital may also begin, as in `validOut`.
    words: Vec<String>,
}

impl Heading {
    fn new(cell: &str) -> Self {
        // A path may hold brackets of its own, as in `lane[0]/i[15:0]`.
        let name_start = cell.rfind("]/").or(cell.rfind("].")).map_or(0, |end| end + 2);
        let (path, suffix) = cell.split_at(cell[name_start..].find(['(', '[']).map_or(cell.len(), |n| name_start + n));
        let name: Vec<char> = last_name(path).chars().collect();
        let is_one_word =
            |a: &char, b: &char| a.is_alphanumeric() && b.is_alphanumeric() && !(a.is_lowercase() && b.is_uppercase());
        let words = name.chunk_by(is_one_word).filter(|word| word[0].is_alphanumeric());
        let words = words.take(MOST_WORDS).map(|word| String::from_iter(word).to_lowercase()).collect();
        Self { path: path.trim().to_lowercase(), width: range_width(suffix), words }
    }

    /// The signal's name, without the modules above it.
    fn name(&self) -> &str {
        last_name(&self.path)
    }

    fn has_word(&self, word: &str) -> bool {
        self.name().split(|c: char| !c.is_alphanumeric()).any(|own| own == word)
    }

    /// If it names one of two columns, as `i1` or `ch1_real` does, the path that the other would have beside it.
    fn partner(&self, [first, second]: [Column; 2]) -> Option<String> {
        let mut names = zip(first, second).flat_map(|(&one, &other)| [(one, other), (other, one)]);
        let parts = || self.words.iter().flat_map(|word| word.split(char::is_numeric));
        let (own, other) = names.find(|&(own, _)| parts().any(|part| part == own))?;
        // The `i` that counts in `fifo_i1` is the one that no letter touches.
        let letters = |&at: &usize| {
            let neighbours = [self.path[..at].chars().next_back(), self.path[at + own.len()..].chars().next()];
            neighbours.into_iter().flatten().filter(|neighbour| neighbour.is_alphabetic()).count()
        };
        let at = self.path.rmatch_indices(own).map(|(at, _)| at).min_by_key(letters)?;
        Some([&self.path[..at], other, &self.path[at + own.len()..]].concat())
    }

    /// Whether two headings differ in their digits alone, as those of two channels do.
    fn is_twin(&self, other: &Self) -> bool {
        let is_alike = |(own, others): (u8, u8)| own == others || own.is_ascii_digit() && others.is_ascii_digit();
        let (own, others) = (&self.path, &other.path);
        own != others && own.len() == others.len() && zip(own.bytes(), others.bytes()).all(is_alike)
    }

    /// If one of `words` is in the name, the part of the path before it: `m_axis` of `m_axis_tvalid`.
    fn stream(&self, words: &[&str]) -> Option<&str> {
        let word = words.iter().find(|&word| self.has_word(word) || self.words.iter().any(|own| own == word))?;
        Some(self.path[..self.path.rfind(word)?].trim_end_matches(['_', ' ', '-']))
    }
}

fn last_name(path: &str) -> &str {
    path.rsplit(['/', '.', '|']).next().unwrap_or_default()
}

/// The number of bits in `[15:0]` or `[15..0]`.
fn range_width(suffix: &str) -> Option<u32> {
    let range = suffix.strip_prefix('[')?.split_once(']')?.0;
    let (high, low) = range.split_once(':').or(range.split_once(".."))?;
    let span = high.trim().parse::<u32>().ok()?.abs_diff(low.trim().parse().ok()?);
    (span < 64).then(|| span + 1)
}

/// A row of headings.
pub(super) struct Headings(Vec<Heading>);

impl Headings {
    pub fn new(cells: &[String]) -> Self {
        Self(cells.iter().map(|cell| Heading::new(cell)).collect())
    }

    /// The width that a heading gives its signal.
    pub fn width(&self, place: usize) -> Option<u32> {
        self.0[place].width
    }

    /// The headings at some places, for a message.
    pub fn list(&self, places: impl IntoIterator<Item = usize>) -> String {
        let paths = places.into_iter().take(8).map(|place| crate::files::text::quoted(&self.0[place].path));
        paths.collect::<Vec<String>>().join(", ")
    }

    fn places(&self, is_wanted: impl Fn(&Heading) -> bool) -> Vec<usize> {
        (0..self.0.len()).filter(|&place| is_wanted(&self.0[place])).collect()
    }

    /// The places of the columns, if each stands once under just one of its own names.
    pub fn exact(&self, columns: &[Column]) -> Option<Vec<usize>> {
        let place = |column: &Column| match self.places(|heading| column.contains(&heading.path.as_str()))[..] {
            [place] => Some(place),
            _ => None,
        };
        columns.iter().map(place).collect()
    }

    /// Every choice of places that the names of signals allow. A choice of one place is a word that holds all columns.
    pub fn signals(&self, columns: &[Column]) -> Vec<Vec<usize>> {
        if self.0.len() > MOST_SIGNALS || self.0.iter().any(|heading| heading.path.len() > LONGEST_PATH) {
            return Vec::new();
        }
        let mut choices = match columns {
            [only] => singly(self.places(|heading| only.iter().any(|name| heading.has_word(name)))),
            [first, second] => self.pairs(first, second),
            _ => return Vec::new(),
        };
        if choices.is_empty() {
            choices = singly(self.words(columns.len()));
        }
        // Some analysers list each bit of a bus after the bus itself.
        if choices.iter().any(|choice| self.width(choice[0]).is_some()) {
            choices.retain(|choice| self.width(choice[0]).is_some());
        }
        choices
    }

    /// The places of both channels' columns, if the `choices` are two pairs whose headings differ only as 0 and 1 do.
    pub fn channels(&self, choices: &[Vec<usize>]) -> Option<Vec<usize>> {
        let [one, other] = choices else { return None };
        let is_before = |first: &[usize], second: &[usize]| {
            let (first, second) = (&self.0[first[0]].path, &self.0[second[0]].path);
            let differences = first.chars().zip(second.chars()).filter(|(own, others)| own != others);
            first.len() == second.len() && differences.eq([('0', '1')])
        };
        let (first, second) =
            [(one, other), (other, one)].into_iter().find(|(first, second)| is_before(first, second))?;
        (first.len() == 2).then(|| [&first[..], &second[..]].concat())
    }

    /// If the headings are those of two channels but for a column, the place of one that is left alone, and the path
    /// that is missing. The `choices` then have the other channel, or nothing.
    pub fn missing(&self, columns: &[Column], choices: &[Vec<usize>]) -> Option<(usize, String)> {
        let (columns, headings) = (columns.try_into().ok()?, &self.0[..]);
        let mut rails = (0..headings.len()).filter_map(|place| Some((place, headings[place].partner(columns)?)));
        let is_twin = |one: usize, other: usize| headings[one].is_twin(&headings[other]);
        match choices {
            [] => rails.next().filter(|&(first, _)| rails.any(|(other, _)| is_twin(first, other))),
            [pair] if pair.len() == 2 => rails.find(|&(place, _)| pair.iter().any(|&own| is_twin(own, place))),
            _ => None,
        }
    }

    /// Whether a heading is that of the output of a core of two chains.
    pub fn is_two_chains(&self, place: usize) -> bool {
        self.0[place].name().ends_with("iq_tdata") && self.width(place) == Some(64)
    }

    /// The headings that differ only as the columns' names do: `dac_i` and `dac_q`, or `txReal` and `txImag`.
    fn pairs(&self, first: Column, second: Column) -> Vec<Vec<usize>> {
        let keys = self.0.iter().map(|heading| (heading.path.as_str(), heading.width));
        let places: HashMap<(&str, Option<u32>), usize> = keys.zip(0..).collect();
        let mut pairs = Vec::new();
        for (place, heading) in self.0.iter().enumerate() {
            let name_start = heading.path.len() - heading.name().len();
            for (at, own) in first.iter().flat_map(|own| heading.name().match_indices(own)) {
                for other in second {
                    let mut path = heading.path.clone();
                    path.replace_range(name_start + at..name_start + at + own.len(), other);
                    pairs.extend(places.get(&(path.as_str(), heading.width)).map(|&partner| vec![place, partner]));
                }
            }
        }
        pairs
    }

    /// The data words of streams, which hold `parts` values each. Any that is called IQ goes before the others.
    fn words(&self, parts: usize) -> Vec<usize> {
        let is_word = |heading: &Heading| {
            let is_data = ["data", "iq", "sample"].iter().any(|word| heading.name().contains(word));
            let fits = |width: u32| parts == 1 || width >= 16 && width.is_multiple_of(2);
            heading.width.map_or(heading.has_word("tdata"), |width| is_data && fits(width))
        };
        let named_iq = self.places(|heading| parts == 2 && is_word(heading) && heading.name().contains("iq"));
        if named_iq.is_empty() { self.places(is_word) } else { named_iq }
    }

    /// The columns that must all be 1 for a row to hold a value of `data`: its valid, and the ready that goes with
    /// that. The error holds the valid columns if there is no telling which is meant.
    pub fn handshake(&self, data: usize) -> Result<Vec<usize>, Vec<usize>> {
        let stream = |place: usize| self.0[place].stream(&VALID).unwrap_or_default();
        let mut valids = self.places(|heading| heading.stream(&VALID).is_some());
        // Within a stream, `valid` goes before `valid_d1`. Then `data_out` takes `valid_out`, and not `valid_in`.
        let nearness = |place: usize| {
            let words = &self.0[place].words;
            let shared = words.iter().filter(|word| self.0[data].words.contains(word));
            let is_plain = VALID.iter().any(|valid| self.0[place].path.ends_with(valid));
            self.0[data].path.starts_with(stream(place)).then(|| (stream(place).len(), is_plain, shared.count()))
        };
        if let Some(nearest) = valids.iter().filter_map(|&place| nearness(place)).max() {
            valids.retain(|&place| nearness(place) == Some(nearest));
        } else {
            valids.retain(|&place| !self.has_data(stream(place)));
        }
        match valids[..] {
            [] => Ok(valids),
            [valid] => Ok([valids, self.places(|heading| heading.stream(&READY) == Some(stream(valid)))].concat()),
            _ => Err(valids),
        }
    }

    /// Whether a signal is named as one that is active when low: `valid_n`, `nValid` or `ready_b`.
    pub fn seems_inverted(&self, place: usize) -> bool {
        let words = &self.0[place].words;
        words.iter().any(|word| word == "n" || word == "not")
            || words.last().is_some_and(|word| word == "b" || word == "l")
    }

    /// Whether a column other than a valid or a ready belongs to a stream.
    fn has_data(&self, stream: &str) -> bool {
        let is_data = |heading: &&Heading| heading.stream(&VALID).or(heading.stream(&READY)).is_none();
        self.0.iter().filter(is_data).any(|heading| heading.path.starts_with(stream) && !heading.path.ends_with("last"))
    }
}

fn singly(places: Vec<usize>) -> Vec<Vec<usize>> {
    places.into_iter().map(|place| vec![place]).collect()
}

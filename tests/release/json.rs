//! Every key of the JSON stays, with its type. New keys may join them.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::pins::{Desk, assert_kept, sections};

/// Adds a line such as `.frames[].psdu string` for each value within `value`.
fn describe(path: &str, value: &Value, keys: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(members) => {
            return members.iter().for_each(|(key, member)| describe(&format!("{path}.{key}"), member, keys));
        }
        Value::Array(items) => return items.iter().for_each(|item| describe(&format!("{path}[]"), item, keys)),
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "float",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
    };
    keys.insert(format!("{path} {kind}"));
}

pub fn keys(value: &Value) -> BTreeSet<String> {
    let mut keys = BTreeSet::new();
    describe("", value, &mut keys);
    keys
}

/// Requires `value` to have all the `pinned` keys.
pub fn has_keys(source: &str, value: &Value, pinned: impl IntoIterator<Item = String>) -> Result<(), String> {
    let found = keys(value);
    let lost: Vec<String> = pinned.into_iter().filter(|key| !found.contains(key)).collect();
    if lost.is_empty() { Ok(()) } else { Err(format!("{source} has lost {}", lost.join(", "))) }
}

/// Requires `value` to have the keys that stand under `heading` in json.txt.
#[track_caller]
pub fn assert_has_keys(heading: &str, value: &Value) {
    let (_, pinned) = sections("json.txt").into_iter().find(|section| section.0 == heading).unwrap();
    assert_kept([has_keys(heading, value, pinned)]);
}

#[test]
fn sigmf_metadata_keeps_its_keys() {
    let desk = Desk::new();
    desk.run("ofdmtx wave --random 20 --count 2 -o two.sigmf-data").unwrap();
    assert_has_keys("sigmf", &serde_json::from_slice(&std::fs::read(desk.path("two.sigmf-meta")).unwrap()).unwrap());
}

#[test]
fn measure_keeps_its_keys_in_every_standard() {
    let desk = Desk::new();
    assert_kept(sections("measure.txt").into_iter().map(|(core, pinned)| {
        desk.run(&format!("ofdmtx wave {core} --random 200 --fcs -o frame.sigmf-data"))?;
        let report = desk.run(&format!("ofdmtx measure {core} --json frame.sigmf-data"))?;
        has_keys(&format!("measure {core}"), &serde_json::from_slice(&report).unwrap(), pinned)
    }));
}

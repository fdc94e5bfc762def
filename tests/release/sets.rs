//! The vector sets that the release wrote still open, and today's sets agree with them.

use std::path::Path;

use ofdmtx::vectors::Manifest;
use serde_json::Value;

use crate::json::{has_keys, keys};
use crate::pins::{Desk, assert_kept, data, lines};

/// Each set's folder, and the options that it was written with.
fn sets() -> Vec<(String, String)> {
    let split = |line: &String| line.split_once(' ').map(|(name, options)| (name.into(), options.into())).unwrap();
    lines("sets.txt").iter().map(split).collect()
}

fn manifest<T: serde::de::DeserializeOwned>(set: &Path) -> T {
    serde_json::from_slice(&std::fs::read(set.join(Manifest::FILE)).unwrap()).unwrap()
}

/// The exit status of `compare`, in the set's folder.
fn compare(desk: &Desk, set: &Path, stage: &str, dump: &str) -> Option<i32> {
    desk.command(&format!("ofdmtx compare . --stage {stage} {dump}")).current_dir(set).output().unwrap().status.code()
}

#[test]
fn every_stage_of_an_old_set_is_compared() {
    let (desk, mut results) = (Desk::new(), Vec::new());
    for (name, _) in sets() {
        let set = data("sets").join(&name);
        for stage in manifest::<Manifest>(&set).stages {
            // Each stage passes on its own files, and fails on the payload.
            for (dump, expected) in [(&*stage.mem.file, 0), (&stage.csv.file, 0), ("psdu.mem", 1)] {
                let status = compare(&desk, &set, &stage.name, dump);
                let problem = format!("{name}: comparing {dump} with {} gives {status:?}, not {expected}", stage.name);
                results.push(if status == Some(expected) { Ok(()) } else { Err(problem) });
            }
        }
    }
    assert_kept(results);
}

#[test]
fn a_new_set_has_the_old_keys_and_values() {
    let (desk, mut results) = (Desk::new(), Vec::new());
    for (name, options) in sets() {
        desk.run(&format!("ofdmtx vectors {options} -o {name}")).unwrap();
        let (old, new) = (data("sets").join(&name), desk.path(&name));
        results.push(has_keys(&format!("{name}'s manifest"), &manifest(&new), keys(&manifest::<Value>(&old))));
        for file in std::fs::read_dir(&old).unwrap().map(|entry| entry.unwrap().file_name()) {
            let is_same = std::fs::read(old.join(&file)).ok() == std::fs::read(new.join(&file)).ok();
            let problem = format!("{name}: {} has changed", file.display());
            results.push(if is_same || file == Manifest::FILE { Ok(()) } else { Err(problem) });
        }
    }
    assert_kept(results);
}

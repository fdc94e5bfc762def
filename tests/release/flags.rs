//! Every command still takes each of its flags, with each of the values that it listed.

use crate::pins::{Desk, assert_kept, lines, sections};

#[test]
fn every_flag_and_value_is_taken() {
    let desk = Desk::new();
    let mut tries = Vec::new();
    for (command, flags) in sections("flags.txt") {
        for line in flags {
            match line.split_once(' ') {
                Some((flag, values)) => {
                    tries.extend(values.split(' ').map(|value| format!("{command} {flag} {value}")))
                }
                None => tries.push(format!("{command} {line}")),
            }
        }
    }
    // All that stands before --help is parsed, and then the command does nothing.
    assert_kept(tries.iter().map(|line| desk.run(&format!("{line} --help")).map(drop)));
}

#[test]
fn an_unknown_flag_is_refused_even_before_help() {
    assert!(Desk::new().run("ofdmtx wave --no-such-flag --help").is_err());
}

#[test]
fn every_outcome_has_its_exit_status() {
    let desk = Desk::new();
    assert_kept(lines("statuses.txt").iter().map(|line| {
        let (pinned, command) = line.split_once(' ').unwrap();
        let status = desk.command(command).output().unwrap().status;
        if status.code() == pinned.parse().ok() { Ok(()) } else { Err(format!("`{command}`: {status}, not {pinned}")) }
    }));
}

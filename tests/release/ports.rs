//! `emit-verilog` writes the same files, whose modules have the same ports.

use crate::pins::{Desk, assert_kept, sections};

/// The ports of a module, each as in `input [31:0] s_axis_cmd_tdata`.
fn ports(verilog: &str, module: &str) -> Vec<String> {
    let opening = format!("module {module} (");
    let header = verilog.lines().skip_while(|line| *line != opening).skip(1).take_while(|line| *line != ");");
    let port = |line: &str| {
        let declaration = line.split("//").next().unwrap().replace(',', "");
        declaration.split_whitespace().filter(|word| !["wire", "reg"].contains(word)).collect::<Vec<_>>().join(" ")
    };
    header.map(port).filter(|port| !port.is_empty()).collect()
}

/// `pin` is a file's name and, for Verilog, the ports of the module of that name.
fn check(desk: &Desk, pin: &str) -> Result<(), String> {
    let (name, pinned) = pin.split_once(": ").unwrap_or((pin, ""));
    let text = std::fs::read_to_string(desk.path("build").join(name)).map_err(|error| format!("{name}: {error}"))?;
    let Some(module) = name.strip_suffix(".v") else { return Ok(()) };
    let (found, pinned): (_, Vec<&str>) = (ports(&text, module), pinned.split(", ").collect());
    if let Some(lost) = pinned.iter().find(|&port| !found.iter().any(|found| found == port)) {
        return Err(format!("{module} has lost the port `{lost}`"));
    }
    // A user's design leaves a new output open, but a new input would float.
    match found.iter().find(|port| !port.starts_with("output") && !pinned.contains(&port.as_str())) {
        Some(new) => Err(format!("{module} has the new port `{new}`")),
        None => Ok(()),
    }
}

#[test]
fn every_module_keeps_its_file_and_its_ports() {
    assert_kept(sections("ports.txt").into_iter().map(|(command, files)| {
        let desk = Desk::new();
        desk.run(&command)?;
        files.iter().try_for_each(|file| check(&desk, file)).map_err(|problem| format!("`{command}`: {problem}"))
    }));
}

//! Traces a flattened netlist back to the instances of its source.
//!
//! Synthesis keeps the names of registers and of some other nets, and each of those has one driver
//! in the source. A cell whose output has no such name is counted with the logic that it feeds.

use std::collections::{BTreeMap, HashMap, VecDeque};

use super::netlist::{Cell, Net, Netlist};

/// The name given to what lies in the top module itself.
const TOP: &str = "(top)";

/// The name of the core's instance, where a wrapper is put around it.
pub(super) const INSTANCE: &str = "ofdmtx_core";

/// Where a net comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Origin {
    /// The path of its instance, such as `ifft.rotator`; empty for the top module.
    instance: String,
    /// Its name in the source, or that of a net that it feeds.
    pub signal: String,
}

impl Origin {
    /// The first `depth` levels of its instance's path.
    pub fn stage(&self, depth: usize) -> String {
        match self.instance.as_str() {
            "" => TOP.to_owned(),
            path => path.split('.').take(depth).collect::<Vec<_>>().join("."),
        }
    }
}

/// The origin of nets, by each of their names.
#[derive(Default)]
pub(super) struct Origins(HashMap<String, Origin>);

impl Origins {
    /// From a design that has been flattened and not optimised.
    pub fn of_source(source: &Netlist) -> Self {
        let mut drivers = HashMap::new();
        for (name, cell) in &source.cells {
            // As in `$flatten\ifft.\rotator.$add$core.v:120$77`.
            let path = name.strip_prefix("$flatten").and_then(|name| name.split_once(".$"));
            let instance = path.map_or(String::new(), |(path, _)| path.replace('\\', ""));
            drivers.extend(cell.outputs().map(|net| (net, instance.clone())));
        }
        let mut origins = Self::default();
        for (net, names) in aliases(source) {
            let Some(instance) = drivers.remove(&net) else { continue };
            let is_local = |name: &str| name.rsplit_once('.').map_or("", |(scope, _)| scope) == instance;
            let public = names.iter().filter(|name| !name.starts_with('$'));
            if let Some(signal) = public.min_by_key(|name| (!is_local(name), name.len())).cloned() {
                origins.insert(names, &Origin { instance, signal });
            }
        }
        origins
    }

    /// The same, for a design that has become the instance `name` of another.
    pub fn inside(self, name: &str) -> Self {
        Self(self.0.into_iter().map(|(net, origin)| (format!("{name}.{net}"), origin)).collect())
    }

    /// These and `others`.
    pub fn with(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
    }

    /// Declares that the net called `name` is a signal of the instance `instance`.
    pub fn declare(&mut self, name: String, instance: &str, signal: String) {
        self.0.insert(name, Origin { instance: instance.to_owned(), signal });
    }

    fn insert(&mut self, names: Vec<String>, origin: &Origin) {
        self.0.extend(names.into_iter().map(|name| (name, origin.clone())));
    }

    /// Carries the origins over to `netlist`, which a tool has made of the last one. Also returns
    /// the origin of each of its cells, by name.
    pub fn follow(&self, netlist: &Netlist) -> (Self, BTreeMap<String, Origin>) {
        let aliases = aliases(netlist);
        // nextpnr renames the net on a port, as in `busy$SB_IO_OUT`.
        let origin = |name: &String| self.0.get(name).or_else(|| self.0.get(name.rsplit_once('$')?.0));
        let named = |net: Net| aliases.get(&net)?.iter().find_map(origin);
        let cells: Vec<&Cell> = netlist.cells.values().collect();
        let mut origins: Vec<Option<Origin>> = netlist
            .cells
            .iter()
            .map(|(name, cell)| cell.outputs().find_map(named).cloned().or_else(|| memory(name)))
            .collect();

        let mut drivers = HashMap::new();
        for (at, cell) in cells.iter().enumerate() {
            drivers.extend(cell.outputs().map(|net| (net, at)));
        }
        let mut queue: VecDeque<usize> = (0..cells.len()).filter(|&at| origins[at].is_some()).collect();
        while let Some(reader) = queue.pop_front() {
            for &driver in cells[reader].inputs().filter_map(|net| drivers.get(&net)) {
                if origins[driver].is_none() {
                    origins[driver] = origins[reader].clone();
                    queue.push_back(driver);
                }
            }
        }

        let origins: Vec<Origin> = origins.into_iter().map(Option::unwrap_or_default).collect();
        let mut nets = Self::default();
        for (net, names) in &aliases {
            if let Some(origin) = named(*net).or(drivers.get(net).map(|&driver| &origins[driver])) {
                nets.insert(names.clone(), origin);
            }
        }
        (nets, netlist.cells.keys().cloned().zip(origins).collect())
    }
}

/// The origin of a piece of a memory, which yosys names `instance.memory.0.1`.
fn memory(cell: &str) -> Option<Origin> {
    let mut signal = cell;
    for _ in 0..2 {
        let (rest, index) = signal.rsplit_once('.')?;
        index.parse::<u32>().ok()?;
        signal = rest;
    }
    let signal = signal.strip_prefix(&format!("{}.", INSTANCE)).unwrap_or(signal);
    let instance = signal.rsplit_once('.').map_or("", |(instance, _)| instance);
    Some(Origin { instance: instance.to_owned(), signal: signal.to_owned() })
}

fn aliases(netlist: &Netlist) -> BTreeMap<Net, Vec<String>> {
    let mut aliases: BTreeMap<Net, Vec<String>> = BTreeMap::new();
    for (name, net) in netlist.names() {
        aliases.entry(net).or_default().push(name);
    }
    aliases
}

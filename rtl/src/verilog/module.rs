//! Laying out one Verilog module.

use super::expr::{Expr, Node};
use super::lower::{Lowering, Net, Role, Statement};
use super::print::Printer;
use super::scope::{Scope, Type, verilog_name};
use super::{KEEP, NO_INIT};
use rust_hdl::prelude::Verilog;
use std::collections::BTreeMap;

const INDENT: &str = "    ";

/// Everything after a module's name. `children` are the modules of its child blocks, in order.
pub fn body(scope: &Scope, children: &[String]) -> Result<String, String> {
    let mut lowering = Lowering::new(scope)?;
    let ports = lowering.nets.iter().filter_map(|net| match net.role {
        Role::Input => Some(format!("{INDENT}input  wire {}", declaration(net))),
        Role::Output => Some(format!("{INDENT}output wire {}", declaration(net))),
        _ => None,
    });
    let ports = ports.collect::<Vec<_>>().join(",\n");
    let sections: Vec<Vec<String>> = match &scope.code {
        Verilog::Custom(text) => vec![text.lines().map(str::to_owned).collect()],
        Verilog::Combinatorial(block) => {
            let statements = lowering.block(block)?;
            Module::new(&lowering, &statements)?.sections(scope, children)?
        }
        _ => return Err("it has neither an #[hdl_gen] function nor Verilog of its own".into()),
    };
    let indent = |line: &String| if line.starts_with('`') { format!("{line}\n") } else { format!("{INDENT}{line}\n") };
    let sections = sections.iter().filter(|lines| !lines.is_empty()).map(|lines| lines.iter().map(indent).collect());
    Ok(format!("(\n{ports}\n);\n{}endmodule\n", sections.collect::<Vec<String>>().join("\n")))
}

fn declaration(net: &Net) -> String {
    let signed = if net.carries == Type::Signed { "signed " } else { "" };
    let range = if net.width > 1 { format!("[{}:0] ", net.width - 1) } else { String::new() };
    format!("{signed}{range}{}", net.name)
}

struct Module<'a> {
    lowering: &'a Lowering,
    statements: &'a [Statement],
    printer: Printer,
    /// The value of each net that is not a register.
    values: BTreeMap<usize, Expr>,
    /// The nets that only pass another on to a child or a register, and so are left out.
    aliases: BTreeMap<usize, usize>,
}

impl<'a> Module<'a> {
    fn new(lowering: &'a Lowering, statements: &'a [Statement]) -> Result<Self, String> {
        let (mut values, mut aliases) = (BTreeMap::new(), BTreeMap::new());
        for (index, net) in lowering.nets.iter().enumerate() {
            if matches!(net.role, Role::Input | Role::ChildOutput | Role::Register) {
                continue;
            }
            let value = final_value(statements, index, None);
            let value = value.ok_or_else(|| format!("{} is not assigned on every path", net.name))?;
            match (net.role, &*value.node) {
                (Role::ChildInput | Role::RegisterClock, &Node::Net(source))
                    if lowering.nets[source].width == net.width && !lowering.is_read(index) =>
                {
                    aliases.insert(index, source);
                }
                _ => drop(values.insert(index, value)),
            }
        }
        Ok(Self { lowering, statements, printer: Printer::new(lowering.nets.clone()), values, aliases })
    }

    fn sections(mut self, scope: &Scope, children: &[String]) -> Result<Vec<Vec<String>>, String> {
        let comments = self.lowering.comments.iter().map(|comment| format!("// {comment}")).collect();
        let mut assignments = Vec::new();
        for (&net, value) in &self.values {
            let value = self.printer.value(net, value);
            assignments.push(format!("assign {} = {value};", self.printer.nets[net].name));
        }
        let clocked = self.clocked();
        let instances = self.instances(scope, children)?;
        let unused = self.unused();
        Ok(vec![comments, self.declarations(), self.initial_values(), assignments, clocked, instances, unused])
    }

    fn source(&self, net: usize) -> usize {
        self.aliases.get(&net).copied().unwrap_or(net)
    }

    fn registers(&self) -> impl Iterator<Item = usize> + use<'a> {
        let nets = &self.lowering.nets;
        (0..nets.len()).filter(move |&net| nets[net].role == Role::Register)
    }

    fn declarations(&self) -> Vec<String> {
        let states = self.lowering.states.iter();
        let mut lines: Vec<String> = states
            .map(|(name, width, code)| format!("localparam [{}:0] {name} = {width}'d{code};", width - 1))
            .collect();
        let nets = &self.printer.nets;
        lines.extend(self.registers().map(|net| format!("reg  {};", declaration(&nets[net]))));
        for (index, net) in nets.iter().enumerate() {
            let is_wire = matches!(net.role, Role::Wire | Role::ChildInput | Role::ChildOutput | Role::RegisterClock);
            if is_wire && !self.aliases.contains_key(&index) {
                let attribute = if net.is_kept { format!("(* {KEEP} *) ") } else { String::new() };
                lines.push(format!("{attribute}wire {};", declaration(net)));
            }
        }
        let temporaries = self.printer.temporaries.iter();
        lines.extend(temporaries.map(|(net, value)| format!("wire {} = {value};", declaration(&nets[*net]))));
        lines
    }

    fn initial_values(&self) -> Vec<String> {
        let zero = |net: usize| format!("{} = 0;", self.printer.nets[net].name);
        let zeros: Vec<String> = self.registers().map(zero).collect();
        if zeros.is_empty() {
            return zeros;
        }
        let mut lines = vec![format!("`ifndef {NO_INIT}"), "initial begin".into()];
        lines.extend(zeros.chunks(4).map(|line| format!("{INDENT}{}", line.join(" "))));
        lines.extend(["end".into(), "`endif".into()]);
        lines
    }

    /// One `always` block for each clock, with the statements that concern its registers.
    fn clocked(&mut self) -> Vec<String> {
        let mut domains: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for register in self.registers() {
            domains.entry(self.source(register - 1)).or_default().push(register);
        }
        let mut lines = Vec::new();
        for (clock, registers) in domains {
            // `dff_setup!` begins by making each register hold, which Verilog does unasked.
            let holds = |statement: &&Statement| match statement {
                Statement::Assign(net, value) => *value.node == Node::Net(*net) || !registers.contains(net),
                Statement::If(..) => false,
            };
            let statements: Vec<Statement> = self.statements.iter().skip_while(holds).cloned().collect();
            lines.push(format!("always @(posedge {}) begin", self.printer.whole(clock)));
            self.sequence(&concerning(&statements, &registers), INDENT, &mut lines);
            lines.push("end".into());
        }
        lines
    }

    fn sequence(&mut self, statements: &[Statement], indent: &str, lines: &mut Vec<String>) {
        let deeper = format!("{indent}{INDENT}");
        for mut statement in statements {
            if let Statement::Assign(net, value) = statement {
                let value = self.printer.value(*net, value);
                lines.push(format!("{indent}{} <= {value};", self.printer.nets[*net].name));
                continue;
            }
            let mut opening = "if";
            while let Statement::If(test, then, otherwise) = statement {
                lines.push(format!("{indent}{opening} ({}) begin", self.printer.condition(test)));
                self.sequence(then, &deeper, lines);
                opening = "end else if";
                match otherwise.as_slice() {
                    [next @ Statement::If(..)] => statement = next,
                    [] => break,
                    rest => {
                        lines.push(format!("{indent}end else begin"));
                        self.sequence(rest, &deeper, lines);
                        break;
                    }
                }
            }
            lines.push(format!("{indent}end"));
        }
    }

    fn instances(&mut self, scope: &Scope, modules: &[String]) -> Result<Vec<String>, String> {
        let mut lines = Vec::new();
        for (child, module) in scope.children.iter().filter(|child| !child.is_register).zip(modules) {
            let instance = verilog_name(&child.name);
            if self.printer.nets.iter().any(|net| net.name == instance) {
                return Err(format!("a signal and a block would both be named {instance}"));
            }
            let mut connections = Vec::new();
            for port in child.fields.iter().filter(|field| field.direction().is_some()) {
                let net = self.lowering.names[&format!("{}${}", child.name, port.name)];
                let wire = match self.printer.nets[net].role {
                    Role::ChildInput => self.printer.whole(self.source(net)),
                    _ => self.printer.nets[net].name.clone(),
                };
                connections.push(format!("{INDENT}.{}({wire})", verilog_name(&port.name)));
            }
            lines.push(format!("{module} {instance} ("));
            lines.extend(connections.join(",\n").lines().map(str::to_owned));
            lines.push(");".into());
        }
        Ok(lines)
    }

    /// Names each bit that is dropped, in the one way that linters accept as deliberate.
    fn unused(&mut self) -> Vec<String> {
        let mut dropped = Vec::new();
        for net in 0..self.printer.nets.len() {
            if self.printer.nets[net].role != Role::Output && !self.aliases.contains_key(&net) {
                dropped.extend(self.printer.unread(net));
            }
        }
        if dropped.is_empty() { dropped } else { vec![format!("wire unused = &{{1'b0, {}}};", dropped.join(", "))] }
    }
}

/// What `statements` leave on `net`, which held `value` before. `None` if some path leaves it unassigned.
fn final_value(statements: &[Statement], net: usize, mut value: Option<Expr>) -> Option<Expr> {
    for statement in statements {
        match statement {
            Statement::Assign(target, assigned) if *target == net => value = Some(assigned.clone()),
            Statement::Assign(..) => {}
            Statement::If(test, then, otherwise) => {
                let (yes, no) = (final_value(then, net, value.clone()), final_value(otherwise, net, value));
                value = yes.zip(no).map(|(yes, no)| Expr::select(test.clone(), yes, no));
            }
        }
    }
    value
}

/// `statements` without those that assign none of `nets`.
fn concerning(statements: &[Statement], nets: &[usize]) -> Vec<Statement> {
    let keep = |statement: &Statement| match statement {
        Statement::Assign(net, _) => nets.contains(net).then(|| statement.clone()),
        Statement::If(test, then, otherwise) => match (concerning(then, nets), concerning(otherwise, nets)) {
            (then, otherwise) if then.is_empty() && otherwise.is_empty() => None,
            (then, otherwise) if then.is_empty() => Some(Statement::If(test.clone().not(), otherwise, then)),
            (then, otherwise) => Some(Statement::If(test.clone(), then, otherwise)),
        },
    };
    statements.iter().filter_map(keep).collect()
}

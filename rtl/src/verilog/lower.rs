//! From rust-hdl's syntax tree to assignments of exact expressions to numbered nets.

use super::expr::{Expr, Node};
use super::scope::{Field, Scope, Type, literal_value, verilog_name};
use rust_hdl::prelude::AtomKind;
use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional, VerilogCase, VerilogExpression, VerilogLink, VerilogOp, VerilogOpUnary, VerilogStatement,
};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Input,
    Output,
    Wire,
    Register,
    /// The clock of the register that is the next net.
    RegisterClock,
    ChildInput,
    ChildOutput,
    /// A wire that the printer added for an intermediate result.
    Temporary,
}

#[derive(Clone, Debug)]
pub struct Net {
    pub name: String,
    pub role: Role,
    pub width: usize,
    pub carries: Type,
    pub is_kept: bool,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(usize, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
}

/// What `statements` leave on `net`, which held `value` before. `None` if some path leaves it unassigned.
pub fn final_value(statements: &[Statement], net: usize, mut value: Option<Expr>) -> Option<Expr> {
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

/// The names of one block, and what its statements have done with them so far.
#[derive(Default)]
pub struct Lowering {
    pub nets: Vec<Net>,
    /// The net of each rust-hdl name.
    pub names: BTreeMap<String, usize>,
    /// The name, width and code of each state that was mentioned.
    pub states: BTreeSet<(String, usize, usize)>,
    pub comments: Vec<String>,
    /// Constants, and the indices of the loops that are being unrolled.
    constants: BTreeMap<String, Expr>,
    read: BTreeSet<usize>,
}

impl Lowering {
    pub fn new(scope: &Scope) -> Result<Self, String> {
        let mut this = Self::default();
        for field in &scope.fields {
            match field.kind {
                AtomKind::Constant => {
                    let value = Expr::constant(field.value.into()).flag(field.carries == Type::Flag);
                    this.constants.insert(field.name.clone(), value);
                }
                AtomKind::InputParameter => this.declare(&field.name, Role::Input, field)?,
                AtomKind::OutputParameter => this.declare(&field.name, Role::Output, field)?,
                AtomKind::LocalSignal => this.declare(&field.name, Role::Wire, field)?,
                _ => return Err(format!("{} is bidirectional", field.name)),
            }
        }
        for child in &scope.children {
            let path = |field: &Field| format!("{}${}", child.name, field.name);
            if let (true, [d, q, clock]) = (child.is_register, child.fields.as_slice()) {
                this.declare(&path(clock), Role::RegisterClock, clock)?;
                this.names.extend([d, q].map(|field| (path(field), this.nets.len())));
                this.declare(&child.name, Role::Register, q)?;
                continue;
            }
            for field in &child.fields {
                match field.kind {
                    AtomKind::InputParameter => this.declare(&path(field), Role::ChildInput, field)?,
                    AtomKind::OutputParameter => this.declare(&path(field), Role::ChildOutput, field)?,
                    _ => {}
                }
            }
        }
        Ok(this)
    }

    fn declare(&mut self, path: &str, role: Role, field: &Field) -> Result<(), String> {
        let name = verilog_name(path);
        if let Type::Unsupported(carries) = &field.carries {
            return Err(format!("{name} carries {carries}: use a Bit, a LogicState or a Bus"));
        }
        if self.nets.iter().any(|net| net.name == name) {
            return Err(format!("two signals would be named {name}"));
        }
        self.names.insert(path.into(), self.nets.len());
        self.nets.push(Net { name, role, width: field.width, carries: field.carries.clone(), is_kept: field.is_kept });
        Ok(())
    }

    /// The net at `path`. A bundle's port is `psdu$valid` in the syntax tree, but `psdu_valid` in its scope.
    fn net(&self, path: &str) -> Option<usize> {
        let in_bundle = || path.rsplit_once('$').and_then(|(bundle, port)| self.names.get(&format!("{bundle}_{port}")));
        self.names.get(path).or_else(in_bundle).copied()
    }

    /// Makes a name stand for a value wherever it is read.
    pub fn bind(&mut self, name: String, value: Expr) {
        self.constants.insert(name, value);
    }

    pub fn is_read(&self, net: usize) -> bool {
        self.read.contains(&net)
    }

    pub fn block(&mut self, block: &[VerilogStatement]) -> Result<Vec<Statement>, String> {
        let mut lowered = Vec::new();
        for statement in block {
            lowered.extend(self.statement(statement)?);
        }
        Ok(lowered)
    }

    fn statement(&mut self, statement: &VerilogStatement) -> Result<Vec<Statement>, String> {
        match statement {
            VerilogStatement::Assignment(VerilogExpression::Signal(target), value) => {
                let value = self.expression(value)?;
                Ok(vec![Statement::Assign(self.target(target)?, value)])
            }
            VerilogStatement::If(branch) => {
                let test = self.expression(&branch.test)?;
                self.branch(test, &branch.then, |this| match &branch.otherwise {
                    VerilogBlockOrConditional::Block(block) => this.block(block),
                    VerilogBlockOrConditional::Conditional(statement) => this.statement(statement),
                    VerilogBlockOrConditional::None => Ok(Vec::new()),
                })
            }
            VerilogStatement::Match(choice) => {
                let subject = self.expression(&choice.test)?;
                self.cases(&subject, &choice.cases)
            }
            VerilogStatement::Loop(repeat) => {
                let mut unrolled = Vec::new();
                for index in repeat.from.as_usize()..repeat.to.as_usize() {
                    self.constants.insert(repeat.index.clone(), Expr::constant(index as i128));
                    unrolled.extend(self.block(&repeat.block)?);
                }
                Ok(unrolled)
            }
            VerilogStatement::Macro(block) => self.block(block),
            VerilogStatement::Link(wires) => wires.iter().map(|wire| self.joined(wire)).collect(),
            VerilogStatement::Comment(text) => {
                self.comments.push(text.split('"').nth(1).unwrap_or(text).to_owned());
                Ok(Vec::new())
            }
            _ => Err("only assignments to whole signals are supported".into()),
        }
    }

    /// One wire of a stream that is joined in one line.
    fn joined(&mut self, wire: &VerilogLink) -> Result<Statement, String> {
        let VerilogLink::Forward(wire) = wire else { return Err("rust-hdl's own links are not supported".into()) };
        let value = self.signal(&wire.owner_name)?;
        Ok(Statement::Assign(self.target(&wire.other_name)?, value))
    }

    /// A branch that a constant rules out is not lowered, so it may name parts that were left out.
    fn branch(
        &mut self,
        test: Expr,
        then: &[VerilogStatement],
        otherwise: impl FnOnce(&mut Self) -> Result<Vec<Statement>, String>,
    ) -> Result<Vec<Statement>, String> {
        match test.value() {
            Some(0) => otherwise(self),
            Some(_) => self.block(then),
            None => Ok(vec![Statement::If(test, self.block(then)?, otherwise(self)?)]),
        }
    }

    /// Rust has checked that the arms cover every value, so the last needs no test.
    fn cases(&mut self, subject: &Expr, cases: &[VerilogCase]) -> Result<Vec<Statement>, String> {
        match cases {
            [] => Ok(Vec::new()),
            [last] => self.block(&last.block),
            [first, rest @ ..] => {
                let pattern = match first.condition.parse() {
                    Ok(number) => Expr::constant(number),
                    Err(_) => self.signal(&first.condition)?,
                };
                let test = Expr::binary(&VerilogOp::Eq, subject.clone(), pattern)?;
                self.branch(test, &first.block, |this| this.cases(subject, rest))
            }
        }
    }

    fn target(&mut self, text: &str) -> Result<usize, String> {
        let path = self.path(text.trim_end_matches("$next"))?;
        let net = self.net(&path).ok_or_else(|| format!("{path} is not a signal"))?;
        match self.nets[net].role {
            Role::Input | Role::ChildOutput => Err(format!("{path} is driven from elsewhere")),
            // The simulator would show the reader the earlier value, and Verilog the later one.
            Role::Output | Role::Wire if self.read.contains(&net) => {
                Err(format!("{path} is assigned after it is read"))
            }
            _ => Ok(net),
        }
    }

    fn expression(&mut self, expression: &VerilogExpression) -> Result<Expr, String> {
        match expression {
            VerilogExpression::Signal(text) => self.signal(text),
            VerilogExpression::Literal(literal) => {
                let is_flag = format!("{literal:x}").starts_with("1'");
                Ok(Expr::constant(literal_value(literal).into()).flag(is_flag))
            }
            VerilogExpression::Paren(inner) => self.expression(inner),
            VerilogExpression::Binary(a, op, b) => Expr::binary(op, self.expression(a)?, self.expression(b)?),
            // A named field of one bit is read as a flag with `any`.
            VerilogExpression::Unary(VerilogOpUnary::Any, inner)
                if matches!(**inner, VerilogExpression::Slice(_, 1, _)) =>
            {
                Ok(self.expression(inner)?.flag(true))
            }
            VerilogExpression::Unary(op, inner) => {
                let inner = self.expression(inner)?;
                match op {
                    VerilogOpUnary::Not => Ok(inner.not()),
                    VerilogOpUnary::Neg => Expr::binary(&VerilogOp::Sub, Expr::constant(0), inner),
                    VerilogOpUnary::Any => Expr::binary(&VerilogOp::Ne, inner, Expr::constant(0)),
                    VerilogOpUnary::Xor if !inner.is_signed() => Ok(inner.parity()),
                    _ => Err(format!("{op:?} has no meaning for this value")),
                }
            }
            VerilogExpression::Index(inner, position) => Ok(self.slice(inner, 1, position)?.flag(true)),
            VerilogExpression::Slice(inner, width, offset) => self.slice(inner, *width, offset),
            _ => Err("casts and bit replacement are not supported: use shifts and masks".into()),
        }
    }

    fn slice(&mut self, inner: &VerilogExpression, width: usize, offset: &VerilogExpression) -> Result<Expr, String> {
        Ok(Expr::binary(&VerilogOp::Shr, self.expression(inner)?, self.expression(offset)?)?.low(width))
    }

    fn signal(&mut self, text: &str) -> Result<Expr, String> {
        let path = self.path(text)?;
        if let Some(value) = self.constants.get(&path) {
            return Ok(value.clone());
        }
        let Some(index) = self.net(&path) else {
            return self.state(&path).ok_or_else(|| format!("{path} is not a signal, a constant or a state"));
        };
        let net = &self.nets[index];
        if net.role == Role::Register && path.ends_with("$d") {
            return Err(format!("{path} is read: give the next value a signal of its own"));
        }
        self.read.insert(index);
        Ok(Expr::spanning(Node::Net(index), net.width, net.carries == Type::Signed).flag(net.carries == Type::Flag))
    }

    fn state(&mut self, path: &str) -> Option<Expr> {
        let variant = path.replace('$', "::");
        let (width, code) = self.nets.iter().find_map(|net| match &net.carries {
            Type::State(variants) => Some((net.width, variants.iter().position(|other| *other == variant)?)),
            _ => None,
        })?;
        let name = verilog_name(path).to_uppercase();
        self.states.insert((name.clone(), width, code));
        Some(Expr::spanning(Node::Named(name), width, false))
    }

    /// Turns `taps[i + 1]$q` into `taps$3$q`. An index is a sum or difference of products of numbers and loop indices.
    fn path(&self, text: &str) -> Result<String, String> {
        let text: String = text.split_whitespace().collect();
        let Some((vector, (index, rest))) = text.split_once('[').and_then(|(a, b)| Some((a, b.split_once(']')?)))
        else {
            return Ok(text);
        };
        let factor = |word: &str| word.parse().ok().or_else(|| self.constants.get(word)?.value());
        let term = |term: &str| term.split('*').map(factor).product::<Option<i128>>();
        let index = index.replace('-', "+-1*").split('+').map(term).sum::<Option<i128>>();
        let index = index.ok_or_else(|| format!("the index in {text} is not a constant"))?;
        Ok(format!("{vector}${index}{}", self.path(rest)?))
    }
}

//! Exact integer expressions. Each knows the range of its values, and constants fold as it is built.

use rust_hdl::prelude::ast::VerilogOp;
use std::rc::Rc;

/// An operator whose low result bits depend only on the low bits of its operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
}

#[derive(Debug, PartialEq)]
pub enum Node {
    Constant(i128),
    /// A state's `localparam`.
    Named(String),
    /// A signal, by its index in the module.
    Net(usize),
    Not(Expr),
    Parity(Expr),
    Binary(Op, Expr, Expr),
    /// A comparison, by its Verilog operator.
    Compare(&'static str, Expr, Expr),
    ShiftLeft(Expr, Expr),
    ShiftRight(Expr, Expr),
    /// So many low bits, as an unsigned number.
    Low(Expr, usize),
    Select(Expr, Expr, Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub node: Rc<Node>,
    pub min: i128,
    pub max: i128,
    /// Whether this is a Rust `bool`, of which `!` is 0 or 1.
    pub is_flag: bool,
}

impl Expr {
    fn new(node: Node, min: i128, max: i128) -> Self {
        Self { node: Rc::new(node), min, max, is_flag: false }
    }

    pub fn constant(value: i128) -> Self {
        Self::new(Node::Constant(value), value, value)
    }

    /// A node that can take any value of a format.
    pub fn spanning(node: Node, width: usize, signed: bool) -> Self {
        let width = width.min(120);
        let min = if signed { -1 << (width - 1) } else { 0 };
        Self::new(node, min, min + (1 << width) - 1)
    }

    pub fn flag(self, is_flag: bool) -> Self {
        Self { is_flag, ..self }
    }

    pub fn value(&self) -> Option<i128> {
        match *self.node {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_signed(&self) -> bool {
        self.min < 0
    }

    /// The bits that hold every value, with a sign bit if `signed`.
    pub fn width_as(&self, signed: bool) -> usize {
        let magnitude = self.max.max(!self.min).max(0);
        ((128 - magnitude.leading_zeros()) as usize + usize::from(signed)).max(1)
    }

    pub fn width(&self) -> usize {
        self.width_as(self.is_signed())
    }

    /// The low bits that are known to be zero.
    pub fn zeros(&self) -> usize {
        match &*self.node {
            Node::Constant(value) => value.trailing_zeros() as usize,
            Node::ShiftLeft(inner, count) => inner.zeros() + count.min as usize,
            Node::Binary(Op::Or, a, b) => a.zeros().min(b.zeros()),
            _ => 0,
        }
    }

    /// The terms of an OR from the lowest up, if each lies wholly below the next: they are the fields of a word.
    pub fn fields(&self) -> Option<Vec<&Self>> {
        let (mut pending, mut terms) = (vec![self], Vec::new());
        while let Some(term) = pending.pop() {
            match &*term.node {
                Node::Binary(Op::Or, a, b) => pending.extend([a, b]),
                _ => terms.push(term),
            }
        }
        terms.sort_by_key(|term| term.zeros());
        let is_apart = terms.windows(2).all(|pair| !pair[0].is_signed() && pair[0].width() <= pair[1].zeros());
        (is_apart && terms.len() > 1).then_some(terms)
    }

    pub fn not(self) -> Self {
        match (self.value(), self.is_flag) {
            (Some(value), true) => Self::constant(1 - value).flag(true),
            (Some(value), false) => Self::constant(!value),
            (None, true) => Self::new(Node::Not(self), 0, 1).flag(true),
            (None, false) => Self::new(Node::Not(self.clone()), !self.max, !self.min),
        }
    }

    pub fn parity(self) -> Self {
        match self.value() {
            Some(value) => Self::constant((value.count_ones() % 2).into()).flag(true),
            None => Self::new(Node::Parity(self), 0, 1).flag(true),
        }
    }

    pub fn low(self, width: usize) -> Self {
        match self.value() {
            Some(value) => Self::constant(value & ((1 << width) - 1)),
            None if !self.is_signed() && self.width() <= width => self.flag(false),
            None => Self::spanning(Node::Low(self, width), width, false),
        }
    }

    pub fn select(test: Self, yes: Self, no: Self) -> Self {
        match (test.value(), yes.value(), no.value()) {
            (Some(0), ..) => no,
            (Some(_), ..) => yes,
            _ if yes == no => yes,
            (_, Some(1), Some(0)) => test,
            _ => {
                let (min, max) = (yes.min.min(no.min), yes.max.max(no.max));
                Self::new(Node::Select(test, yes, no), min, max)
            }
        }
    }

    /// Any binary operator of rust-hdl's.
    pub fn binary(op: &VerilogOp, a: Self, b: Self) -> Result<Self, String> {
        let is_flag = a.is_flag && b.is_flag;
        Ok(match op {
            VerilogOp::Add => a.arithmetic(Op::Add, b),
            VerilogOp::Sub => a.arithmetic(Op::Sub, b),
            VerilogOp::Mul => a.arithmetic(Op::Mul, b),
            VerilogOp::BitAnd | VerilogOp::LogicalAnd => a.bitwise(Op::And, b).flag(is_flag),
            VerilogOp::BitOr | VerilogOp::LogicalOr => a.bitwise(Op::Or, b).flag(is_flag),
            VerilogOp::BitXor => a.bitwise(Op::Xor, b).flag(is_flag),
            VerilogOp::Shl => a.shift(true, b)?,
            VerilogOp::Shr => a.shift(false, b)?,
            VerilogOp::Eq => a.compare("==", b, i128::eq),
            VerilogOp::Ne => a.compare("!=", b, i128::ne),
            VerilogOp::Lt => a.compare("<", b, i128::lt),
            VerilogOp::Le => a.compare("<=", b, i128::le),
            VerilogOp::Gt => a.compare(">", b, i128::gt),
            VerilogOp::Ge => a.compare(">=", b, i128::ge),
        })
    }

    fn arithmetic(self, op: Op, other: Self) -> Self {
        let apply = match op {
            Op::Add => i128::saturating_add,
            Op::Sub => i128::saturating_sub,
            _ => i128::saturating_mul,
        };
        let corners = [self.min, self.max].into_iter().flat_map(|a| [other.min, other.max].map(|b| apply(a, b)));
        let (min, max) = corners.fold((i128::MAX, i128::MIN), |(min, max), value| (min.min(value), max.max(value)));
        match (op, self.value(), other.value()) {
            _ if min == max => Self::constant(min),
            (Op::Add, Some(0), _) | (Op::Mul, Some(1), _) => other.flag(false),
            (Op::Add | Op::Sub, _, Some(0)) | (Op::Mul, _, Some(1)) => self.flag(false),
            _ => Self::new(Node::Binary(op, self, other), min, max),
        }
    }

    fn bitwise(self, op: Op, other: Self) -> Self {
        let is_flag = self.is_flag && other.is_flag;
        match (op, self.value(), other.value()) {
            (Op::And, Some(a), Some(b)) => Self::constant(a & b),
            (Op::Or, Some(a), Some(b)) => Self::constant(a | b),
            (_, Some(a), Some(b)) => Self::constant(a ^ b),
            (_, Some(_), None) => other.bitwise(op, self),
            (Op::And, _, Some(0)) => other,
            (Op::Or, _, Some(1)) if is_flag => other,
            (Op::And, _, Some(mask)) if mask > 0 && mask & (mask + 1) == 0 => self.low(mask.count_ones() as usize),
            (Op::Or | Op::Xor, _, Some(0)) => self,
            _ => {
                let unsigned = [&self, &other].into_iter().filter(|side| !side.is_signed()).map(Self::width).min();
                let signed = self.is_signed() || other.is_signed();
                let (width, signed) = match (op, unsigned) {
                    (Op::And, Some(width)) => (width, false),
                    _ => (self.width_as(signed).max(other.width_as(signed)), signed),
                };
                Self::spanning(Node::Binary(op, self, other), width, signed)
            }
        }
    }

    fn shift(self, left: bool, count: Self) -> Result<Self, String> {
        if count.min < 0 || count.max > 63 {
            return Err("a shift or a bit position must be within 0 to 63".into());
        }
        let apply = |value: i128, count: i128| if left { value.saturating_mul(1 << count) } else { value >> count };
        let min = apply(self.min, count.min).min(apply(self.min, count.max));
        let max = apply(self.max, count.min).max(apply(self.max, count.max));
        Ok(match count.value() {
            _ if min == max => Self::constant(min),
            Some(0) => self.flag(false),
            _ if left => Self::new(Node::ShiftLeft(self, count), min, max),
            _ => Self::new(Node::ShiftRight(self, count), min, max),
        })
    }

    fn compare(self, symbol: &'static str, other: Self, holds: fn(&i128, &i128) -> bool) -> Self {
        // The ranges settle an ordering when both extremes agree, and an equality only if they cannot meet.
        let (low, high) = (holds(&self.min, &other.max), holds(&self.max, &other.min));
        let fixed = self.min == self.max && other.min == other.max;
        let apart = self.max < other.min || other.max < self.min;
        if low == high && (fixed || apart || !matches!(symbol, "==" | "!=")) {
            return Self::constant(low.into()).flag(true);
        }
        Self::new(Node::Compare(symbol, self, other), 0, 1).flag(true)
    }
}

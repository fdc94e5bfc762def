//! Spelling an exact expression as Verilog of a given width.
//!
//! Every operand is extended or cut by hand to the width of its operator. No result then depends on Verilog's rules
//! for sizing and signedness, and Verilator has nothing to warn of.

use super::expr::{Expr, Node, Op};
use super::lower::{Net, Role};
use super::scope::Type;

pub const INDENT: &str = "    ";

/// An instance, with the wire on each of its ports.
pub fn instance(module: &str, name: &str, connections: Vec<(String, String)>) -> Vec<String> {
    let connections: Vec<String> = connections.iter().map(|(port, wire)| format!("{INDENT}.{port}({wire})")).collect();
    format!("{module} {name} (\n{}\n);", connections.join(",\n")).lines().map(str::to_owned).collect()
}

/// A piece of Verilog, and whether it needs brackets to be an operand.
struct Text {
    text: String,
    /// The outermost operator, if there is one.
    operator: Option<&'static str>,
}

/// The operator of a concatenation, whose braces are its brackets.
const LIST: &str = "{}";

impl Text {
    fn atom(text: String) -> Self {
        Self { text, operator: None }
    }

    fn operand(&self) -> String {
        if self.operator.is_some_and(|operator| operator != LIST) {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }

    fn binary(left: &Self, symbol: &'static str, right: &Self) -> Self {
        let left = if left.operator == Some(symbol) { left.text.clone() } else { left.operand() };
        Self { text: format!("{left} {symbol} {}", right.operand()), operator: Some(symbol) }
    }

    /// A concatenation, from the highest part down.
    fn list(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let items = parts.iter().map(|part| match part.operator {
            Some(LIST) => &part.text[1..part.text.len() - 1],
            _ => &part.text,
        });
        Self { text: format!("{{{}}}", items.collect::<Vec<&str>>().join(", ")), operator: Some(LIST) }
    }

    fn literal(value: i128, width: usize) -> Self {
        let bits = value & ((1 << width) - 1);
        Self::atom(match width {
            1 => format!("1'b{bits}"),
            _ if value < 0 || bits > 9999 => format!("{width}'h{bits:x}"),
            _ => format!("{width}'d{bits}"),
        })
    }

    /// `self`, of `have` bits, under enough zeros to make `width`.
    fn zero_extended(self, have: usize, width: usize) -> Self {
        if have == width { self } else { Self::list(vec![Self::literal(0, width - have), self]) }
    }
}

pub struct Printer {
    pub nets: Vec<Net>,
    /// The net and the value of each intermediate result.
    pub temporaries: Vec<(usize, String)>,
    /// For each net, the bits that something reads.
    read: Vec<u128>,
    /// The name of the signal being assigned, from which its intermediate results take theirs.
    target: String,
}

impl Printer {
    pub fn new(nets: Vec<Net>) -> Self {
        Self { read: vec![0; nets.len()], nets, temporaries: Vec::new(), target: String::new() }
    }

    /// The right-hand side of an assignment to `net`.
    pub fn value(&mut self, net: usize, value: &Expr) -> String {
        self.target = self.nets[net].name.clone();
        self.bits(value, 0, self.nets[net].width).text
    }

    /// What goes into a port of `width` bits, on behalf of the signal `target`.
    pub fn input(&mut self, target: &str, value: &Expr, width: usize) -> String {
        self.target = target.to_owned();
        self.bits(value, 0, width).text
    }

    pub fn condition(&mut self, test: &Expr) -> String {
        self.target = "test".into();
        self.bits(test, 0, 1).text
    }

    /// The name of a net that is read whole.
    pub fn whole(&mut self, net: usize) -> String {
        self.net_bits(net, 0, self.nets[net].width).text
    }

    /// The runs of bits of `net` that nothing has read.
    pub fn unread(&mut self, net: usize) -> Vec<String> {
        let bits: Vec<(usize, bool)> = (0..self.nets[net].width).map(|n| (n, self.read[net] >> n & 1 == 1)).collect();
        let runs = bits.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1);
        runs.map(|run| self.net_bits(net, run[0].0, run.len()).text).collect()
    }

    /// `width` bits of `expr`'s endless two's-complement form, from bit `low`.
    fn bits(&mut self, expr: &Expr, low: usize, width: usize) -> Text {
        if !expr.is_signed() && expr.value().is_none() && low + width > expr.width() {
            return match expr.width().saturating_sub(low) {
                0 => Text::literal(0, width),
                // In braces, a sum is as wide as its operands, and those are as wide as its largest value.
                have => self.bits(expr, low, have).zero_extended(have, width),
            };
        }
        if let Some(fields) = expr.fields() {
            return self.word(&fields, low, width);
        }
        match &*expr.node {
            Node::Constant(value) => Text::literal(value >> low.min(127), width),
            Node::Named(name) => Text::atom(name.clone()),
            Node::Net(net) => self.net_bits(*net, low, width),
            Node::Low(inner, _) => self.bits(inner, low, width),
            Node::Not(inner) => {
                let symbol = if inner.is_flag { '!' } else { '~' };
                let inner = self.bits(inner, low, width);
                let is_unary = inner.text.starts_with(['!', '~']);
                Text::atom(format!("{symbol}{}", if is_unary { format!("({})", inner.text) } else { inner.operand() }))
            }
            Node::Parity(inner) => self.parity(inner),
            Node::Compare(symbol, a, b) => self.compare(symbol, a, b),
            Node::Select(test, yes, no) => {
                let (test, yes, no) = (self.bits(test, 0, 1), self.bits(yes, low, width), self.bits(no, low, width));
                let no = if no.operator == Some("?") { no.text } else { no.operand() };
                Text { text: format!("{} ? {} : {no}", test.operand(), yes.operand()), operator: Some("?") }
            }
            Node::Binary(Op::Mul, a, b) => self.product(expr, a, b, low, width),
            Node::Binary(Op::Add | Op::Sub, ..) if low > 0 => self.through_wire(expr, low, width),
            Node::Binary(op, a, b) => {
                let symbol = match op {
                    Op::Add => "+",
                    Op::Sub => "-",
                    Op::And => "&",
                    Op::Or => "|",
                    _ => "^",
                };
                Text::binary(&self.bits(a, low, width), symbol, &self.bits(b, low, width))
            }
            Node::ShiftLeft(inner, count) => match count.value().map(|count| count as usize) {
                Some(count) if count <= low => self.bits(inner, low - count, width),
                Some(count) if count >= low + width => Text::literal(0, width),
                Some(count) => {
                    Text::list(vec![self.bits(inner, 0, low + width - count), Text::literal(0, count - low)])
                }
                None if low > 0 => self.through_wire(expr, low, width),
                None => Text::binary(&self.bits(inner, 0, width), "<<", &self.bits(count, 0, count.width())),
            },
            Node::ShiftRight(inner, count) => match count.value() {
                Some(count) => self.bits(inner, low + count as usize, width),
                None => {
                    let reach = width + count.max as usize;
                    let shifted =
                        Text::binary(&self.bits(inner, low, reach), ">>", &self.bits(count, 0, count.width()));
                    let wire = self.wire(shifted.text, reach, false);
                    self.net_bits(wire, 0, width)
                }
            },
        }
    }

    /// Bits of a word, given its fields from the lowest up. Each reaches as far as the next begins.
    fn word(&mut self, fields: &[&Expr], low: usize, width: usize) -> Text {
        let (mut parts, mut end) = (Vec::new(), low + width);
        for (place, field) in fields.iter().enumerate().rev() {
            let start = if place == 0 { low } else { field.zeros().max(low) };
            if start < end {
                parts.push(self.bits(field, start, end - start));
                end = start;
            }
        }
        Text::list(parts)
    }

    /// The parity of some bits. A constant that chooses them is a polynomial, which standards give in octal.
    fn parity(&mut self, inner: &Expr) -> Text {
        let all: i128 = (1 << inner.width()) - 1;
        let (operand, mask) = match &*inner.node {
            Node::Binary(Op::And, a, b) => {
                b.value().filter(|mask| mask & all != 0).map_or((inner, all), |mask| (a, mask & all))
            }
            _ => (inner, all),
        };
        let low = mask.trailing_zeros() as usize;
        let (taps, span) = (mask >> low, (mask >> low).ilog2() as usize + 1);
        let bits = self.bits(operand, low, span);
        let chosen = match taps {
            1 => return bits,
            _ if taps & (taps + 1) == 0 => bits,
            _ => Text::binary(&bits, "&", &Text::atom(format!("{span}'o{taps:o}"))),
        };
        Text { text: format!("^{}", chosen.operand()), operator: Some("parity") }
    }

    fn net_bits(&mut self, index: usize, low: usize, width: usize) -> Text {
        let Net { name, width: size, .. } = &self.nets[index];
        let top = size - 1;
        let (low, high) = (low.min(top), (low + width - 1).min(top));
        self.read[index] |= (u128::MAX >> (127 - high)) & (u128::MAX << low);
        let select = |low: usize, high: usize| match (low, high) {
            (0, _) if high == top => name.clone(),
            _ if low == high => format!("{name}[{low}]"),
            _ => format!("{name}[{high}:{low}]"),
        };
        Text::atom(match width - (high + 1 - low) {
            0 => select(low, high),
            1 => format!("{{{}, {}}}", select(top, top), select(low, high)),
            signs => format!("{{{{{signs}{{{}}}}}, {}}}", select(top, top), select(low, high)),
        })
    }

    fn compare(&mut self, symbol: &'static str, a: &Expr, b: &Expr) -> Text {
        let signed = a.is_signed() || b.is_signed();
        let width = a.width_as(signed).max(b.width_as(signed));
        if (signed, width, symbol, b.value()) == (false, 1, "!=", Some(0)) {
            return self.bits(a, 0, 1);
        }
        let [a, b] = [a, b].map(|side| {
            let side = self.bits(side, 0, width);
            if signed { Text::atom(format!("$signed({})", side.text)) } else { side }
        });
        Text { text: format!("{} {symbol} {}", a.operand(), b.operand()), operator: Some("compare") }
    }

    /// The operands keep their own widths, so that synthesis sees how small the multiplier is.
    fn product(&mut self, expr: &Expr, a: &Expr, b: &Expr, low: usize, width: usize) -> Text {
        let size = expr.width_as(true).min(low + width);
        let [a, b] = [a, b].map(|side| format!("$signed({})", self.bits(side, 0, side.width_as(true).min(size)).text));
        let wire = self.wire(format!("{a} * {b}"), size, true);
        self.net_bits(wire, low, width)
    }

    /// Verilog cannot select bits of an expression, so it gets a name first.
    fn through_wire(&mut self, expr: &Expr, low: usize, width: usize) -> Text {
        let size = expr.width().min(low + width);
        let value = self.bits(expr, 0, size).text;
        let wire = self.wire(value, size, expr.is_signed());
        self.net_bits(wire, low, width)
    }

    fn wire(&mut self, value: String, width: usize, signed: bool) -> usize {
        let twin = self.temporaries.iter().find(|(net, other)| *other == value && self.nets[*net].width == width);
        if let Some(&(net, _)) = twin {
            return net;
        }
        let mut names =
            (1..).map(|n| format!("{}_full{}", self.target, if n > 1 { n.to_string() } else { String::new() }));
        let name = names.find(|name| self.nets.iter().all(|net| net.name != *name)).unwrap_or_default();
        let carries = if signed { Type::Signed } else { Type::Unsigned };
        self.temporaries.push((self.nets.len(), value));
        self.nets.push(Net { name, role: Role::Temporary, width, carries, is_kept: false });
        self.read.push(0);
        self.nets.len() - 1
    }
}

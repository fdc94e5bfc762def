//! The emitter: expressions that Verilog's own rules would get wrong, and mistakes that it must refuse.

use ofdmtx::rtl::hdl::*;
use ofdmtx::rtl::verilog::emit;
use ofdmtx::sim::{Backend, Scenario, Simulation, compare, lint};
use ofdmtx_kit::common::*;
use ofdmtx_kit::on_slow_backends;

const CASES: usize = 24;

/// Puts the expression that `input_case` chooses on `output_value`.
#[derive(LogicBlock)]
struct Traps {
    clock: Signal<In, Clock>,
    input_valid: Signal<In, Bit>,
    input_u: Bus<In>,
    input_s: Bus<In>,
    input_case: Bus<In>,
    output_valid: Signal<Out, Bit>,
    output_value: Bus<Out>,
    narrow: Bus<Local>,
}

pins!(Traps: input_valid, input_u, input_s, input_case, output_valid, output_value);

impl Logic for Traps {
    #[hdl_gen]
    fn update(&mut self) {
        self.output_valid.next = self.input_valid.val();
        self.narrow.next = self.input_u.val() + self.input_s.val();
        match self.input_case.val().index() {
            0 => self.output_value.next = (self.input_u.val() + 1 == 0).into(),
            1 => self.output_value.next = (self.input_u.val() + 1) >> 1,
            2 => self.output_value.next = !self.input_u.val(),
            3 => self.output_value.next = (self.input_u.val() & self.input_s.val() == 2).into(),
            4 => self.output_value.next = -self.input_s.val(),
            5 => self.output_value.next = (self.input_s.val() < self.input_u.val()).into(),
            6 => self.output_value.next = self.input_s.val() * self.input_u.val(),
            7 => self.output_value.next = (self.input_s.val() * self.input_s.val() - self.input_u.val()) >> 2,
            8 => self.output_value.next = self.input_s.val() >> self.input_u.val().get_bits::<3>(0),
            9 => self.output_value.next = (self.input_s.val() << self.input_u.val().get_bits::<2>(1)) >> 1,
            10 => self.output_value.next = self.input_s.val().get_bits::<6>(2),
            11 => self.output_value.next = self.input_s.val() ^ self.input_u.val() | 8,
            12 => self.output_value.next = (self.input_u.val() - self.input_s.val()).get_bit(9).into(),
            13 => self.output_value.next = self.input_u.val().xor().to_bits() << 5,
            14 => self.output_value.next = self.input_u.val() - (self.input_s.val() - self.input_u.val()),
            15 => self.output_value.next = (self.input_s.val() << 5) | self.input_u.val(),
            16 => self.output_value.next = (self.input_u.val() << 4) | self.input_s.val(),
            17 => self.output_value.next = (self.input_u.val() << 3) | self.input_u.val(),
            18 => self.output_value.next = (((self.input_u.val() + 1) << 6) | 48 | self.input_u.val()) >> 2,
            19 => self.output_value.next = ((self.input_u.val() << 7) | (self.input_u.val() << 2)).get_bits::<5>(4),
            20 => self.output_value.next = (((self.input_u.val() << 4) | self.input_u.val()) & 0o132).xor().into(),
            21 => self.output_value.next = (self.input_s.val() & 0o54).xor().into(),
            22 => self.output_value.next = (!(self.input_u.val() & 4).xor()).into(),
            _ => self.output_value.next = self.narrow.val(),
        }
    }
}

fn traps() -> Traps {
    Traps {
        clock: Signal::default(),
        input_valid: Signal::default(),
        input_u: Bus::unsigned(4),
        input_s: Bus::signed(4),
        input_case: Bus::unsigned(5),
        output_valid: Signal::default(),
        output_value: Bus::signed(12),
        narrow: Bus::signed(3),
    }
}

fn exact(case: usize, u: i64, s: i64) -> i64 {
    let values: [i64; CASES] = [
        0,
        (u + 1) >> 1,
        !u,
        (u & s == 2).into(),
        -s,
        (s < u).into(),
        s * u,
        (s * s - u) >> 2,
        s >> (u & 7),
        (s << (u >> 1 & 3)) >> 1,
        s >> 2 & 63,
        (s ^ u) | 8,
        (u < s).into(),
        i64::from(u.count_ones() % 2) << 5,
        2 * u - s,
        (s << 5) | u,
        (u << 4) | s,
        (u << 3) | u,
        (((u + 1) << 6) | 48 | u) >> 2,
        ((u << 7) | (u << 2)) >> 4 & 31,
        i64::from(((17 * u) & 0o132).count_ones() % 2),
        i64::from((s & 0o54).count_ones() % 2),
        (u & 4 == 0).into(),
        (u + s + 4).rem_euclid(8) - 4,
    ];
    values[case]
}

on_slow_backends!(expressions_are_exact_for_every_input);

fn expressions_are_exact_for_every_input(backend: Backend) {
    let inputs = || (0..CASES).flat_map(|case| (0..16).flat_map(move |u| (-8..8).map(move |s| (case, u, s))));
    let scenario = Scenario::new()
        .feed("input", "case", inputs().map(|input| input.0))
        .feed("input", "u", inputs().map(|input| input.1))
        .feed("input", "s", inputs().map(|input| input.2));
    let trace = ok(ok(Simulation::new("traps", traps, backend)).run(&scenario));
    let expected: Vec<_> = inputs().map(|(case, u, s)| exact(case, u, s)).collect();
    ok(compare("case", 256, &expected, &trace.stream("output").signed("value")));
}

#[test]
#[ignore = "needs Verilator"]
fn expressions_lint_clean() {
    ok(lint::verilator(&ok(emit(&traps(), "traps"))));
}

#[derive(LogicBlock)]
struct Mistake {
    a: Signal<In, Bit>,
    y: Signal<Out, Bit>,
    z: Signal<Out, Bit>,
    is_latch: Constant<Bit>,
}

impl Logic for Mistake {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.is_latch.val() {
            self.y.next = false;
            self.z.next = self.y.val();
        }
        if self.a.val() {
            self.y.next = true;
        }
    }
}

#[test]
fn latches_early_reads_and_bad_names_are_refused() {
    let refusal = |is_latch, top| {
        let (a, y, z) = Default::default();
        emit(&Mistake { a, y, z, is_latch: Constant::new(is_latch) }, top).unwrap_err().to_string()
    };
    assert_eq!(refusal(true, "m"), "cannot emit m: y is not assigned on every path");
    assert_eq!(refusal(false, "m"), "cannot emit m: y is assigned after it is read");
    assert!(["m; x", "logic"].iter().all(|top| refusal(true, top).contains("not a Verilog identifier")));
}

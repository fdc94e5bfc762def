//! The engine against the standards' formulas and tables, written here as they are printed.

use super::{builds, frame};
use crate::engine::ldpc::LdpcSizes;
use crate::engine::*;
use crate::phy::dot11a::symbol::polarity;
use crate::phy::{dot11ac, dot11ac::Vht, dot11ax, dot11ax::He, dot11n::HtFormat};
use crate::stage::ldpc::RATIOS;

#[test]
fn ldpc_sizes_follow_the_rules_at_each_of_their_thresholds() {
    // In the last, five codewords can have exactly a tenth of their parity punctured.
    let rooms = [100, 300, 600, 648, 649, 900, 1296, 1297, 1600, 1944, 1945, 2300, 2592, 2593, 8684_usize];
    for ((n, d), room) in RATIOS.into_iter().flat_map(|ratio| rooms.map(|room| (ratio, room))) {
        for payload in 1..=room * n / d {
            let is_roomy = |margin: usize| d * room >= d * payload + margin * (d - n);
            let (count, length) = match room {
                ..=648 => (1, if is_roomy(912) { 1296 } else { 648 }),
                649..=1296 => (1, if is_roomy(1464) { 1944 } else { 1296 }),
                1297..=1944 => (1, 1944),
                1945..=2592 => (2, if is_roomy(2916) { 1944 } else { 1296 }),
                _ => ((payload * d).div_ceil(1944 * n), 1944),
            };
            let (parity, shortened) = (count * length * (d - n) / d, count * length * n / d - payload);
            let punctured = (payload + parity).saturating_sub(room);
            let too_much = |slack: usize| {
                (10 * punctured > parity && 5 * shortened * (d - n) < 6 * punctured * n + slack)
                    || 10 * punctured > 3 * parity
            };
            let s = LdpcSizes::cut((n, d), payload, (1, room), (2, room + 52));
            assert_eq!(
                (s.codewords, s.code.length(), s.shortened, s.extra_symbol, s.tie),
                (count, length, shortened, too_much(0), too_much(1) && !too_much(0)),
                "{payload} bits in {room} at rate {n}/{d}"
            );
        }
    }
}

/// Each symbol's name, samples, period and shift on chain 1. Training has no bits, and so no order.
fn fields(frame: &Frame) -> Vec<(&'static str, usize, usize, usize)> {
    for symbol in frame.symbols() {
        assert_eq!(symbol.is_fixed(), symbol.field.ends_with("TF"), "{}", symbol.field);
        assert!(!symbol.is_fixed() || symbol.order == Order::Plain, "{}", symbol.field);
    }
    frame.symbols().iter().map(|symbol| (symbol.field, symbol.length, symbol.period, symbol.shift)).collect()
}

#[test]
fn each_format_has_its_fields_in_order() {
    let [_, _, ac, .., ax] = builds(2);
    let legacy = [("L-STF", 160, 64, 4), ("L-LTF", 160, 64, 4), ("L-SIG", 80, 64, 4)];
    let (early, late) = (|name| (name, 80, 64, 4), |name| (name, 80, 64, 8));

    let rest = [early("HT-SIG"), early("HT-SIG"), late("HT-STF"), late("HT-LTF"), late("HT-LTF"), late("DATA")];
    assert_eq!(fields(&frame(ac, HtFormat::new(8), 1)), [&legacy[..], &rest].concat());

    let vht = Vht { short_gi: true, ..Vht::new(1) };
    let rest = [early("VHT-SIG-A"), early("VHT-SIG-A"), late("VHT-STF"), late("VHT-LTF"), late("VHT-SIG-B")];
    assert_eq!(fields(&frame(ac, vht, 1)), [&legacy[..], &rest, &[("DATA", 72, 64, 8)]].concat());

    let he = He { training: dot11ax::Training::X2Gi1600, ..He::new(0) };
    let rest = [early("RL-SIG"), early("HE-SIG-A"), early("HE-SIG-A"), late("HE-STF"), ("HE-LTF", 160, 128, 8)];
    assert_eq!(fields(&frame(ax, he, 1)), [&legacy[..], &rest, &[("DATA", 288, 256, 8)]].concat());
}

#[test]
fn the_polarity_moves_on_with_each_symbol_that_has_bits_and_no_bin_makes_a_whole_turn() {
    let [_, n, .., ac, ax] = builds(2);
    let extended = He { range: dot11ax::Range::Extended242, ..He::new(0) };
    for frame in [frame(n, HtFormat::new(8), 20), frame(ac, Vht::new(0), 20), frame(ax, extended, 20)] {
        let places = frame.symbols().into_iter().filter(|symbol| !symbol.is_fixed());
        assert!(places.enumerate().all(|(place, symbol)| symbol.polarity + symbol.number == place), "{}", frame.mode());
        assert!(
            frame.symbols().iter().flat_map(|symbol| symbol.bins(frame.mode().build(), 0)).all(|bin| bin.turns < 4)
        );
    }
}

#[test]
fn subcarriers_and_pilots_are_where_the_tables_put_them() {
    let [n, .., ac, _] = builds(2);
    let ht = (frame(n, HtFormat::new(8), 20), (1, 28), &[7, 21][..], 3, [&[1, 1, -1, -1][..], &[1, -1, -1, 1]]);
    let vht = frame(ac, Vht { streams: 2, ..Vht::new(0) }, 80);
    let vht = (vht, (2, 122), &[11, 39, 75, 103][..], 4, [&[1, 1, 1, -1, -1, 1, 1, 1][..]; 2]);
    for (frame, (inner, outer), pilots, z, signs) in [ht, vht] {
        let used = || (-outer..=outer).filter(|k: &i32| k.abs() >= inner);
        let layout = frame.mode().layout();
        assert!(used().eq(layout.training()[0].subcarriers()));
        assert!(used().filter(|k| !pilots.contains(&k.abs())).eq(layout.data.subcarriers()));
        for (symbol, p) in frame.symbols()[layout.preamble.len()..].iter().zip(polarity().skip(z)) {
            for (chain, signs) in signs.into_iter().enumerate() {
                assert_eq!(symbol.pilot_signs(chain), signs);
                let expected = |i: usize| p * i32::from(signs[(symbol.number + i) % signs.len()]);
                assert!((0..signs.len()).all(|i| symbol.pilot(chain, i) == expected(i)));
            }
        }
    }
}

#[test]
fn each_streams_bits_are_parsed_interleaved_and_rotated() {
    for (mhz, columns, rotation) in [(20, 13, 11), (40, 18, 29), (80, 26, 58)] {
        let build = dot11ac::build(mhz, 2).unwrap();
        let trace = Transmitter::new(build).trace(&frame(build, Vht { streams: 2, ..Vht::new(5) }, 9));
        let (symbol, s) = (trace.symbols.last().unwrap(), 3);
        let n = symbol.coded.len() / 2;
        for t in 0..2 {
            for (k, &bit) in symbol.coded.chunks(s).skip(t).step_by(2).flatten().enumerate() {
                let i = n / columns * (k % columns) + k / columns;
                let j = s * (i / s) + (i + n - columns * i / n) % s;
                assert_eq!(symbol.chains[t].interleaved[(j + n - 2 * t * rotation * 6) % n], bit);
            }
        }
    }
}

#[test]
fn with_stbc_chain_1_sends_the_conjugates_of_a_pair_and_has_no_bits_of_its_own() {
    let build = dot11ac::build(20, 2).unwrap();
    let frame = frame(build, Vht { stbc: true, ..Vht::new(3) }, 20);
    let trace = Transmitter::new(build).trace(&frame);
    let field = |name, chain| trace.field(trace.symbols.iter().filter(|each| each.symbol.field == name), chain);
    let (first, second) = (field("DATA", 0), field("DATA", 1));
    let (a, b) = first.points.split_at(52);
    assert!(b.iter().map(|b| -b.conj()).chain(a.iter().map(|a| a.conj())).eq(second.points));
    assert!(second.bits.is_empty() && second.interleaved.is_empty());

    let Coded { bits, scrambled, encoded, coded } = frame.data_coded();
    assert_eq!(first.interleaved.len(), coded.len());
    assert_eq!([first.bits, first.scrambled, first.encoded, first.coded], [bits, scrambled, encoded, coded]);
    assert_eq!(field("VHT-SIG-B", 0).bits, frame.headers_coded()[2].bits);
    assert!(field("VHT-LTF", 0).bits.is_empty());
}

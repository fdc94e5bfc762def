//! The [stages alone](crate::alone) of the engine's standards.
//!
//! The mode is a legacy rate's index, or 8 plus the MCS of one stream. Any other kinds of symbol follow the last MCS,
//! from those with the most carriers down.

use super::{Build, Coded, Frame, MCS, Order, Source, Symbol};
use crate::alone::{Chain, Choice, Field, Kind, Mode, Shape};
use crate::phy::dot11a::Rate;
use crate::phy::dot11a::fields::{CODE, SCRAMBLER};
use crate::stage::{encoder::Puncturing, interleaver::Interleaver, reed_solomon::ReedSolomon};
use std::cmp::Reverse;
use std::collections::BTreeMap;

fn shape(symbol: &Symbol, puncturing: Puncturing) -> Shape {
    Shape { puncturing, modulation: symbol.qam, carriers: symbol.points() }
}

/// The first symbol of each header.
fn headers(mode: &super::Mode) -> Vec<Symbol> {
    let first = |number: usize| {
        mode.layout().preamble.iter().find(|symbol| symbol.source == Source::Header { header: number, part: 0 })
    };
    (0..).map_while(first).copied().collect()
}

/// The stages of the core with these options.
pub fn chain(build: Build) -> Chain {
    let all = build.modes();
    let usual = all.iter().map(|mode| mode.coding().points).max().expect("a core has modes");
    // By their places in the list, the shapes and their names; and by the carriers, the interleaver's columns.
    let (mut shapes, mut columns) = (BTreeMap::new(), BTreeMap::new());
    for mode in &all {
        let (data, coding) = (mode.layout().data, mode.coding());
        let mcs = MCS.iter().position(|&mcs| mcs == (coding.qam, coding.puncturing)).unwrap_or_default();
        let place =
            mode.format::<Rate>().map_or((true, Reverse(coding.points), mcs), |rate| (false, Reverse(0), rate.index()));
        shapes.entry(place).or_insert_with(|| {
            let dcm = if data.dcm { " with DCM" } else { "" };
            let band = if coding.points << u8::from(data.dcm) < usual { " on part of the band" } else { "" };
            let name =
                mode.format::<Rate>().map_or(format!("MCS {mcs}{dcm}{band}"), |rate| format!("{} Mb/s", rate.mbps()));
            (shape(&data, coding.puncturing), name)
        });
        for symbol in mode.layout().preamble.iter().chain([&data]) {
            if let Order::Interleaved { columns: count, .. } = symbol.order {
                columns.insert(symbol.points(), count);
            }
        }
    }
    for symbol in all.iter().flat_map(headers) {
        let own = shape(&symbol, Puncturing::HALF);
        if shapes.values().all(|(other, _)| *other != own) {
            shapes.insert((true, Reverse(own.carriers), 0), (own, symbol.field.to_owned()));
        }
    }

    let mode = |(Shape { puncturing, modulation, carriers }, name)| Mode {
        name: Some(name),
        reed_solomon: ReedSolomon::NONE,
        puncturing,
        interleaver: Some(Interleaver::of_bits(columns[&carriers], carriers, modulation.bits())),
        modulation,
    };
    let mut modes: Vec<Mode> = shapes.into_values().map(mode).collect();
    modes.resize(modes.len().next_power_of_two(), Mode { name: None, ..modes[modes.len() - 1].clone() });
    Chain {
        kinds: vec![Kind::Scrambler, Kind::Encoder, Kind::Ldpc, Kind::Interleaver, Kind::Mapper],
        scrambler: SCRAMBLER,
        code: CODE,
        scale: build.scale(),
        is_inverted: false,
        ifft_size: build.size(),
        modes,
    }
}

/// The headers, and then the data.
pub fn fields(frame: &Frame) -> Vec<Field> {
    let (mode, sizes) = (frame.mode(), frame.sizes());
    let header = |(symbol, coded): (Symbol, Coded)| Field {
        mode: Choice::FirstOf(shape(&symbol, Puncturing::HALF)),
        ..Field::header(0, coded.bits)
    };
    let mut fields: Vec<Field> = std::iter::zip(headers(mode), frame.headers_coded()).map(header).collect();

    let (coding, Coded { bits, scrambled, coded, .. }) = (mode.coding(), frame.data_coded());
    let runs = |stream: usize| coded.chunks(coding.qam.bits_per_rail()).skip(stream).step_by(coding.streams);
    let tail = sizes.payload_bits..sizes.payload_bits + coding.tail_bits();
    fields.push(Field {
        mode: Choice::FirstOf(shape(&mode.layout().data, coding.puncturing)),
        ldpc: sizes.ldpc.map(|ldpc| (ldpc.code, ldpc.shorten(&scrambled))),
        encoders: coding.encoders(),
        streams: (0..coding.streams).map(|stream| runs(stream).flatten().copied().collect()).collect(),
        ..Field::data(0, frame.seed().value(), bits, tail)
    });
    fields
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::alone::{Word, bits};
    use crate::engine::Transmitter;
    use crate::phy::{dot11a::Seed, dot11ac, dot11ax, dot11n};
    use std::collections::HashSet;

    fn names(build: Build) -> Vec<String> {
        chain(build).modes.into_iter().filter_map(|mode| mode.name).collect()
    }

    #[test]
    fn the_modes_are_numbered_as_the_manual_says() {
        for (build, last) in [(dot11n::build(40, 2), 7), (dot11ac::build(20, 1), 8), (dot11ac::build(80, 2), 9)] {
            let rates = Rate::ALL.map(|rate| format!("{} Mb/s", rate.mbps()));
            let expected: Vec<String> = rates.into_iter().chain((0..=last).map(|mcs| format!("MCS {mcs}"))).collect();
            assert_eq!(names(build.unwrap()), expected);
        }
        let further = "MCS 11; MCS 0 with DCM; MCS 1 with DCM; MCS 3 with DCM; MCS 4 with DCM; \
                       MCS 0 on part of the band; HE-SIG-A; MCS 0 with DCM on part of the band";
        assert_eq!(names(dot11ax::build(1).unwrap())[19..].join("; "), further);
    }

    #[test]
    fn each_stage_gives_what_the_transmitter_has_there() {
        for build in [dot11n::build(20, 2), dot11ac::build(80, 2), dot11ax::build(2)].map(Result::unwrap) {
            let (chain, transmitter, mut seen) = (chain(build), Transmitter::new(build), HashSet::new());
            for mode in build.modes().into_iter().filter(|mode| !mode.coding().stbc && seen.insert(mode.coding())) {
                let (coding, length) = (mode.coding(), mode.coding().data_bits() / 7);
                let frame = Frame::new(mode, Seed::new(0x2b).unwrap(), vec![0xc5; length]).unwrap();
                let (trace, data) = (transmitter.trace(&frame), fields(&frame).pop().unwrap());
                let first_packet = |words: Vec<Word>, width: usize| {
                    bits(words.split_inclusive(|word| word.last).next().unwrap(), width)
                };
                let result = |kind: Kind| first_packet(chain.run(kind, &chain.stimulus(kind, &data)), 8);
                assert!(result(Kind::Scrambler).starts_with(&trace.data.scrambled), "{}", frame.mode());
                if coding.ldpc {
                    assert_eq!(result(Kind::Ldpc), trace.data.encoded, "{}", frame.mode());
                } else {
                    let own: Vec<bool> =
                        trace.data.encoded.chunks(2).step_by(coding.encoders()).flatten().copied().collect();
                    assert!(result(Kind::Encoder).starts_with(&coding.puncturing.puncture(&own)), "{}", frame.mode());
                }
                let symbols = trace.symbols.iter().filter(|symbol| symbol.symbol.source == Source::Data);
                let interleaved: Vec<bool> = symbols.flat_map(|symbol| symbol.chains[0].interleaved.clone()).collect();
                let carriers = first_packet(chain.stimulus(Kind::Mapper, &data), coding.qam.bits());
                assert_eq!(carriers, interleaved, "{}", frame.mode());
            }
        }
    }

    #[test]
    fn the_mode_has_the_bits_that_the_manual_says_and_its_spare_values_have_no_names() {
        for (build, bits, named) in [(dot11n::build(20, 1), 4, 16), (dot11ac::build(20, 1), 5, 17)] {
            let chain = chain(build.unwrap());
            assert_eq!((chain.mode_bits(), chain.modes.iter().flat_map(|mode| &mode.name).count()), (bits, named));
        }
    }

    #[test]
    fn each_header_and_the_second_stream_reach_the_mapper_as_in_the_transmitter() {
        let build = dot11ac::build(20, 2).unwrap();
        let frame = crate::engine::tests::frame(build, dot11ac::Vht { streams: 2, ..dot11ac::Vht::new(3) }, 30);
        let (chain, trace) = (chain(build), Transmitter::new(build).trace(&frame));
        let sent =
            |name, chain| trace.field(trace.symbols.iter().filter(|each| each.symbol.field == name), chain).interleaved;
        // The stage does not move the second stream down by twice N_ROT carriers.
        let mut second = sent("DATA", 1);
        second.chunks_mut(52 * 4).for_each(|symbol| symbol.rotate_right(2 * 11 * 4));
        let expected =
            [sent("L-SIG", 0), sent("VHT-SIG-A", 0), sent("VHT-SIG-B", 0), [sent("DATA", 0), second].concat()];
        let mapped = |(field, width): (&Field, usize)| bits(&chain.stimulus(Kind::Mapper, field), width);
        assert_eq!(fields(&frame).iter().zip([1, 1, 1, 4]).map(mapped).collect::<Vec<_>>(), expected);
    }
}

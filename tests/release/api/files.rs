//! Files from the library: samples, payloads, tables and vector sets.

use std::path::Path;

use anyhow::Result;
use ofdmtx::Hardware;
use ofdmtx::files::capture::dot11::{self, Sent};
use ofdmtx::files::capture::{Capture, is_capture};
use ofdmtx::files::{
    self, Format, Input, Lines, MemReader, OutputDir, SampleReader, SampleWriter, ScratchDir, Table, hex,
};
use ofdmtx::phy::{Config, Filters, Frame, Transmitter};
use ofdmtx::vectors::compare::{DumpFormat, Field, Options, compare};
use ofdmtx::vectors::{self, Case};

use super::waveforms::frame;
use crate::pins::data;

#[test]
fn a_recording_is_written_and_read() -> Result<()> {
    let folder = ScratchDir::new()?;
    let path = folder.path().join("frame.sigmf-data");
    assert_eq!(Format::choose(None, &path)?, Format::Sigmf);
    let mut writer = SampleWriter::create(&path, None, 20e6, "one frame")?;
    let samples = Transmitter::new(Config::default()).samples(&Frame::Dot11a(frame()));
    writer.annotate(writer.position(), samples.len() as u64, || "the frame".into())?;
    writer.write(&samples)?;
    writer.write_silence(19)?;
    writer.commit()?;

    let mut reader = SampleReader::open(&path, None)?;
    assert_eq!(
        (reader.sample_rate(), reader.description(), reader.sample_count()),
        (Some(20e6), Some("one frame"), Some(500))
    );
    assert_eq!(reader.read_block()?.map(<[_]>::len), Some(500));
    assert!(files::refuse_same_file(&path, &path).is_err() && files::is_standard_stream(Path::new("-")));
    Ok(())
}

#[test]
fn payloads_and_tables_are_read() -> Result<()> {
    let text = |text: &'static str| Input::new("text", text.as_bytes());
    assert_eq!(hex::encode(&hex::parse("text", "0xd4, 0x0a")?), "d40a");
    assert_eq!(hex::read(text("d4 0a # a comment\n")?, false)?, [0xd4, 0x0a]);
    assert_eq!(MemReader::new(Lines::new(text("1f\n")?), 8).next_word()?, Some(0x1f));
    assert_eq!(Table::new(Lines::new(text("q;i\n1;2\n")?), &Table::IQ)?.next_row()?, Some(&[2.0, 1.0][..]));

    let input = Input::open(data("inputs/radiotap.pcap"))?;
    assert!(is_capture(input.head()));
    let packet = Capture::new(input)?.next_packet()?.unwrap();
    let mpdu = dot11::mpdu(&packet)?;
    let mut psdu = mpdu.psdu[..mpdu.psdu.len() - 4].to_vec();
    dot11::append_fcs(&mut psdu);
    assert_eq!((packet.link_type, mpdu.sent, mpdu.fcs_added, mpdu.psdu), (127, Sent::Rate(48), true, psdu));
    Ok(())
}

#[test]
fn a_vector_set_is_written_and_compared() -> Result<()> {
    let folder = ScratchDir::new()?;
    let hardware = Hardware { config: Config::default(), filters: Filters::default() };
    let mut cases = vectors::gather(hardware, std::iter::once(Ok(Frame::Dot11a(frame()))))?;
    cases.push(Case { frame: Frame::Dot11a(frame()), purpose: "the same again".into() });
    let manifest = vectors::write_set(OutputDir::create(folder.path())?, hardware, &cases)?;
    assert_eq!((manifest.stage("coded")?.count, &*manifest.frames[1].purpose), (2 * (48 + 192), "the same again"));

    let dump = folder.path().join("signal.txt");
    files::write_file(&dump, "0".repeat(24))?;
    let options = Options {
        tolerance: None,
        gain: None,
        skip: 0,
        frame: Some(1),
        field: Some(Field::Signal),
        format: Some(DumpFormat::Bits),
        word_bits: None,
    };
    let report = compare(folder.path(), "signal", &dump, &options)?;
    assert_eq!((report.passed(), report.expected, report.found), (false, 24, 24));
    assert_eq!(report.first.map(|difference| difference.place.frame), Some(1));
    assert!(vectors::suite(hardware.config)?.iter().all(|case| !case.purpose.is_empty()));
    Ok(())
}

//! The enums that a user may match, the structs that a user may take apart, and the traits that they have.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use ofdmtx::files::capture::dot11::{Mpdu, Sent};
use ofdmtx::files::{Format, capture::Packet};
use ofdmtx::host::{LinkError, Settings};
use ofdmtx::model::link::{Kind, Request, framing::Received};
use ofdmtx::model::phy::{dot11a, dot11n, sun};
use ofdmtx::model::stage::{bits::BitOrder, carriers::Carrier, mapper::Modulation};
use ofdmtx::rtl::verilog::{Design, Direction, Port};
use ofdmtx::vectors::compare::{Difference, DumpFormat, Field};
use ofdmtx::vectors::{self, FileEntry, FrameEntry, Manifest, Place, Stage, Stimulus};
use ofdmtx::{Hardware, cli::options, conform, flow, measure, phy, rtl, sim};

use super::exhaustive;

exhaustive!(options::Window: options::Window::Annex, options::Window::None);
exhaustive!(options::InputFormat: options::InputFormat::Raw, options::InputFormat::Hex, options::InputFormat::Pcap);
exhaustive!(options::Engine: options::Engine::Model, options::Engine::Float, options::Engine::Rtl,
    options::Engine::Icarus, options::Engine::Verilator);
exhaustive!(conform::Engine: conform::Engine::Model, conform::Engine::Float, conform::Engine::Hardware(_));
exhaustive!(phy::Filters: phy::Filters::HalfBands(_), phy::Filters::Sun(_));

exhaustive!(Format: Format::Ci16, Format::Cf32, Format::Cs8, Format::Sc16q11, Format::Csv, Format::Mem, Format::Sigmf);
exhaustive!(Sent: Sent::Unknown, Sent::Rate(_), Sent::Ht { mcs: _, ldpc: _, short_gi: _ }, Sent::Later);
exhaustive!(Mpdu: Mpdu { psdu: _, sent: _, fcs_added: _ });
exhaustive!(Packet: Packet { link_type: _, data: _ });

exhaustive!(vectors::Kind: vectors::Kind::Bits, vectors::Kind::Carriers, vectors::Kind::Samples);
exhaustive!(DumpFormat: DumpFormat::Hex, DumpFormat::Table, DumpFormat::Bits, DumpFormat::Raw);
exhaustive!(Field: Field::Preamble, Field::Signal, Field::Data);
exhaustive!(Difference: Difference { index: _, place: Place { frame: _, symbol: _, position: _ }, expected: _, found: _ });
exhaustive!(Manifest: Manifest { format: _, version: _, generator: _, core: _, frames: _, stimulus: _, stages: _ });
exhaustive!(FrameEntry: FrameEntry { purpose: _, length: _, header: _, symbols: _, samples: _, parameters: _ });
exhaustive!(FileEntry: FileEntry { file: _, sha256: _ });
exhaustive!(Stimulus: Stimulus { name: _, description: _, word_bits: _, count: _, mem: _, csv: _ });
exhaustive!(Stage: Stage {
    name: _, description: _, kind: _, word_bits: _, bit_order: _, significant_bits: _, scale: _, count: _, mem: _, csv: _
});

exhaustive!(Settings: Settings { baud: _, timeout: _, retries: _ });
exhaustive!(LinkError: LinkError::Open(_), LinkError::Port(_), LinkError::Silent { attempts: _, baud: _ },
    LinkError::Noisy { attempts: _, baud: _ }, LinkError::Reset, LinkError::Malformed, LinkError::Foreign(_));
exhaustive!(Kind: Kind::Status, Kind::Open, Kind::Stop, Kind::Level, Kind::Send, Kind::Repeat);
exhaustive!(Request: Request::Status, Request::Open, Request::Stop, Request::Level(_), Request::Send(_),
    Request::Repeat { frame: _, interval: _ });
exhaustive!(Received: Received::Message(_), Received::Damaged, Received::Cut);

exhaustive!(dot11a::Dialect: dot11a::Dialect::Standard, dot11a::Dialect::Draft);
exhaustive!(dot11a::Window: dot11a::Window::Annex, dot11a::Window::None);
exhaustive!(dot11n::Bandwidth: dot11n::Bandwidth::Mhz20, dot11n::Bandwidth::Mhz40);
exhaustive!(dot11n::Format: dot11n::Format::Legacy(_), dot11n::Format::Ht(_));
exhaustive!(sun::Dialect: sun::Dialect::Standard, sun::Dialect::Draft);
exhaustive!(sun::Fcs: sun::Fcs::Crc16, sun::Fcs::Crc32);
exhaustive!(sun::PhyOption: sun::PhyOption::One, sun::PhyOption::Two, sun::PhyOption::Three, sun::PhyOption::Four);
exhaustive!(BitOrder: BitOrder::LsbFirst, BitOrder::MsbFirst);
exhaustive!(Carrier: Carrier::Null, Carrier::Data(_), Carrier::Pilot(_));
exhaustive!(Modulation: Modulation::Bpsk, Modulation::Qpsk, Modulation::Qam16, Modulation::Qam64);

exhaustive!(Design: Design { top: _, text: _, ports: _ });
exhaustive!(Port: Port { name: _, direction: Direction::In | Direction::Out, width: _ });
exhaustive!(rtl::dac::DacMode: rtl::dac::DacMode::Dual, rtl::dac::DacMode::Interleaved);
exhaustive!(rtl::board::Chip: rtl::board::Chip::Up5k, rtl::board::Chip::Hx8k, rtl::board::Chip::Ecp5);
exhaustive!(flow::Device: flow::Device::Up5k, flow::Device::Hx8k, flow::Device::Ecp5);
exhaustive!(flow::Ecp5Size: flow::Ecp5Size::F12, flow::Ecp5Size::F25, flow::Ecp5Size::F45, flow::Ecp5Size::F85);
exhaustive!(sim::Backend: sim::Backend::RustHdl, sim::Backend::Icarus, sim::Backend::Verilator, sim::Backend::Netlist(_));
exhaustive!(sim::Fabric: sim::Fabric::Ice40, sim::Fabric::Ice40Dsp, sim::Fabric::Ecp5);

exhaustive!(measure::Bandwidth: measure::Bandwidth::Mhz20, measure::Bandwidth::Mhz40);
exhaustive!(measure::Limit: measure::Limit::Max(_), measure::Limit::Min(_));
exhaustive!(measure::Status: measure::Status::Decoded, measure::Status::Cut, measure::Status::OtherPhy(_),
    measure::Status::Malformed(_));
exhaustive!(measure::Verdict: measure::Verdict::Pass, measure::Verdict::Fail, measure::Verdict::NotMeasurable,
    measure::Verdict::NoLimit);

const fn is_shared<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
const fn is_plain<T: Copy + Debug + Default + PartialEq + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
const fn is_sent<T: Send>() {}

const _: () = {
    is_plain::<Hardware>();
    is_plain::<phy::Config>();
    is_plain::<phy::Filters>();
    is_shared::<phy::Frame>();
    is_shared::<phy::Transmitter>();
    is_shared::<options::CoreArgs>();
    is_shared::<options::FrameArgs>();
    is_shared::<options::PayloadArgs>();
    is_shared::<vectors::Case>();
    is_shared::<Manifest>();
    is_sent::<options::Frames>();
};

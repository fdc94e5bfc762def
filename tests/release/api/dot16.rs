//! The parts of the program that name 802.16: its own types, and every match on a standard.

use ofdmtx::cli::options::{BurstArgs, CoreArgs, FrameArgs, Phy};
use ofdmtx::files::capture::dot11::Sent;
use ofdmtx::measure::{self, Seeding};
use ofdmtx::model::Width;
use ofdmtx::model::phy::dot16::{self, Bandwidth, Burst, Link, Midamble, Prefix, Rate, Seed, Subchannel};
use ofdmtx::phy::{Config, Frame, Transmitter};

use super::exhaustive;

exhaustive!(Phy: Phy::Dot11a, Phy::Dot11n, Phy::Sun, Phy::Dot16, Phy::Dot11aDraft, Phy::SunDraft);
exhaustive!(Config: Config::Dot11a(_), Config::Dot11n(_), Config::Sun(_), Config::Dot16(_));
exhaustive!(Frame: Frame::Dot11a(_), Frame::Dot11n(_), Frame::Sun(_), Frame::Dot16(_));
exhaustive!(Link: Link::Uplink, Link::Downlink);

#[test]
fn a_burst_is_the_same_from_options_and_from_types() -> anyhow::Result<()> {
    let config =
        dot16::Config { width: Width::new(12)?, bandwidth: Bandwidth::from_mhz(3.5)?, subchannel_preamble: None };
    let core = CoreArgs { phy: Phy::Dot16, bandwidth: Some(3.5), ..CoreArgs::default() }.config()?;
    assert_eq!(core, Config::Dot16(config));
    assert_eq!((core.name(), core.top(), core.command_bits(), core.sample_rate()), ("802.16", "ofdmtx_80216", 64, 4e6));

    let args = BurstArgs {
        rate_id: Some(3),
        subchannel: Some(16),
        cp: Some(8),
        bsid: Some(5),
        iuc: Some(2),
        frame_number: Some(9),
        symbol_number: None,
        downlink: false,
        midamble: Some(Midamble::every(4)?),
        symbols: Some(5),
    };
    let burst = Burst {
        rate: Rate::new(3)?,
        subchannel: Subchannel::FULL,
        prefix: Prefix::new(8)?,
        link: Link::Uplink,
        midamble: Midamble::every(4)?,
        seed: Seed::published(5, 2, 9)?,
    };
    assert_eq!((args.burst()?, args.identifiers()), (burst, (5, 2, 9)));
    assert!(args.check(core).is_ok() && args.check(Config::default()).is_err());

    let typed = dot16::Frame::with_symbols(burst, Some(5), b"burst".to_vec())?;
    let frame =
        FrameArgs { burst: args.clone(), ..FrameArgs::default() }.frame(core, b"burst".into(), Sent::Unknown)?;
    assert_eq!(Transmitter::new(core).samples(&frame), dot16::Transmitter::new(config).samples(&typed));
    assert_eq!(frame, Frame::Dot16(typed));

    let setup = measure::Dot16 {
        bandwidth_hz: 3_500_000,
        rate_id: 3,
        subchannel: 16,
        prefix: 8,
        seeding: Seeding::Published { bsid: 5, iuc: 2, frame_number: 9 },
        downlink: false,
        midamble: Some(4),
        symbols: Some(5),
        subchannel_preamble: None,
    };
    assert_eq!(ofdmtx::cli::measure::receiver(core, None, &args)?, measure::Phy::Dot16(setup));
    Ok(())
}

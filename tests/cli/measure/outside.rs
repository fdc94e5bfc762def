//! Real recordings and real captures, which are not part of the project.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use num_complex::Complex64;
use ofdmtx::files::hex;
use ofdmtx::model::phy::{dot11n, sun};
use serde_json::Value;

use super::{check, column, failed_checks, json, ofdmtx, recorded, run};

pub fn outside(folder: &str) -> PathBuf {
    let root = std::env::var_os("OFDMTX_OUTSIDE_DATA").expect("OFDMTX_OUTSIDE_DATA must name the outside data");
    PathBuf::from(root).join(folder).canonicalize().unwrap()
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_recordings_decode_or_are_known_as_ht() {
    let dir = outside("vectors/outside/802.11-recordings");
    let list = std::fs::read_to_string(dir.join("packets.csv")).unwrap();
    let (mut legacy, mut ht) = (0, 0);
    for row in list.lines().filter(|line| !line.starts_with('#')).skip(1) {
        let cells: Vec<&str> = row.split(',').collect();
        let (file, rate, seed, psdu) = (cells[0], cells[1], cells[4], cells[7]);
        let report = json(&mut ofdmtx(&dir, &format!("measure {file} --format ci16")), 1);
        if rate.is_empty() {
            assert_eq!(column(&report, "reason"), ["802.11n (HT-mixed)"], "{file}");
            assert_eq!(column(&report, "psdu"), [&Value::Null], "{file}");
            ht += 1;
        } else {
            assert_eq!(column(&report, "psdu"), [psdu], "{file}");
            assert_eq!(column(&report, "fcs_valid"), [true], "{file}");
            assert_eq!(column(&report, "seed"), [seed.parse::<u8>().unwrap()], "{file}");
            assert_eq!(column(&report, "mode"), [&format!("{rate} Mb/s")], "{file}");
            assert!(check(&report, "evm")["value"].as_f64().unwrap() < -30.0, "{file}");
            // The edges of the recorded band are 10 dB down.
            assert_eq!(failed_checks(&report), ["flatness_margin"], "{file}");
            legacy += 1;
        }
    }
    assert_eq!((legacy, ht), (2, 9));
}

/// The rows of a CSV file, without its comments and its heading.
pub fn rows(path: &Path) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(path).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#')).skip(1);
    lines.map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

/// The number in the last two cells of a row.
pub fn complex(row: &[String]) -> Complex64 {
    Complex64::new(row[row.len() - 2].parse().unwrap(), row[row.len() - 1].parse().unwrap())
}

pub fn hex_file(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap().to_lowercase();
    text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace).collect()
}

/// Asserts that each carrier of a `recording` is nearer to the point in our `waveform` than to any other, and returns
/// how many there are. The channel is the ratio of their training symbols, and a symbol's phase is its pilots'.
fn compare_points(recording: &[Complex64], waveform: &[Complex64], frame: &dot11n::Frame, mcs: usize) -> usize {
    let bin = |samples: &[Complex64], time: usize, k: i32| -> Complex64 {
        samples[time - 4..][..64].iter().zip(0..).map(|(x, n)| x * Complex64::cis(-TAU * f64::from(k * n) / 64.0)).sum()
    };
    let data = (1..=frame.symbols()).map(|n| 720 + n * frame.symbol_length() - 64).collect();
    let half_spacing = [1.0_f64, 2.0, 2.0, 10.0, 10.0, 42.0, 42.0, 42.0][mcs].sqrt().recip();
    let mut count = 0;
    for (training, times, highest, margin) in [(256, vec![336, 416, 496], 26, 1.0), (656, data, 28, half_spacing)] {
        for time in times {
            let pair = |k: i32| {
                let ours = bin(waveform, training, k);
                // In units of a training carrier, and without the turn that the window's place gives.
                let unit = ours.norm() * Complex64::cis(-TAU * f64::from(4 * k) / 64.0);
                (bin(recording, time, k) / bin(recording, training, k) * ours / unit, bin(waveform, time, k) / unit)
            };
            let phase =
                [-21, -7, 7, 21].map(pair).iter().map(|(theirs, ours)| theirs * ours.conj()).sum::<Complex64>().arg();
            for k in (-highest..=highest).filter(|&k| k != 0) {
                let (theirs, ours) = pair(k);
                let error = theirs * Complex64::cis(-phase) - ours;
                assert!(error.re.abs().max(error.im.abs()) < margin, "MCS {mcs}, sample {time}, carrier {k}: {error}");
                count += 1;
            }
        }
    }
    count
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_ht_recordings_decode_and_have_the_models_point_on_every_carrier() {
    let dir = outside("vectors/outside/802.11-recordings");
    let (mut frames, mut points) = (0, 0);
    for row in rows(&dir.join("packets.csv")) {
        let (file, seed, psdu) = (&row[0], row[4].parse::<u32>().unwrap(), &row[7]);
        let report = json(&mut ofdmtx(&dir, &format!("measure {file} --format ci16 --phy 802.11n")), 1);
        assert_eq!(
            (column(&report, "psdu"), column(&report, "seed")),
            (vec![&psdu.as_str().into()], vec![&seed.into()])
        );
        assert_eq!(column(&report, "fcs_valid"), [true], "{file}");
        assert_eq!(failed_checks(&report), ["flatness_margin"], "{file}");
        let Ok(mcs) = row[2].parse::<u32>() else { continue };
        let short_gi = row[3] == "1";
        assert_eq!(column(&report, "mode"), [&format!("MCS {mcs}{}", if short_gi { " SGI" } else { "" })]);

        let turn = -TAU * report["frames"][0]["frequency_offset_hz"].as_f64().unwrap() / 20e6;
        let rail = |octets: &[u8]| f64::from(i16::from_le_bytes([octets[0], octets[1]]));
        let octets = std::fs::read(dir.join(file)).unwrap();
        let recording = octets
            .chunks(4)
            .zip(0..)
            .map(|(x, n)| Complex64::new(rail(x), rail(&x[2..])) * Complex64::cis(turn * f64::from(n)));
        let psdu: Vec<u8> =
            (0..psdu.len()).step_by(2).map(|at| u8::from_str_radix(&psdu[at..at + 2], 16).unwrap()).collect();
        let (config, format) =
            (dot11n::Config::default(), dot11n::Ht { short_gi, ..dot11n::Ht::new(dot11n::Mcs::new(mcs).unwrap()) });
        let frame = dot11n::Frame::new(config.bandwidth, format, dot11n::Seed::new(seed).unwrap(), psdu).unwrap();
        let waveform: Vec<_> =
            dot11n::Transmitter::new(config).samples(&frame).into_iter().map(ofdmtx::model::sample::to_float).collect();
        points += compare_points(&recording.collect::<Vec<_>>(), &waveform, &frame, mcs as usize);
        frames += 1;
    }
    println!("{points} points are the same");
    assert_eq!(frames, 9);
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_annexes_l_and_m_decode() {
    let dir = outside("vectors/outside/802.15.4g");
    for (file, mode) in [("l14-samples.csv", "MCS 3"), ("m11-samples.csv", "MCS 3 IL")] {
        let samples: Vec<_> = rows(&dir.join(file)).iter().map(|row| complex(row) / 4.0).collect();
        let report = json(&mut ofdmtx(recorded(&samples).path(), "measure a.cf32 --phy 802.15.4g"), 0);
        assert_eq!(column(&report, "psdu"), [&hex_file(&dir.join("l01-psdu.hex"))]);
        assert_eq!((column(&report, "mode"), column(&report, "fcs_valid")), (vec![&mode.into()], vec![&true.into()]));
        // Four decimals leave a noise of 1e-8 / 12 on each rail.
        assert!(check(&report, "evm")["value"].as_f64().unwrap() < -85.0);
    }
}

fn u32_at(octets: &[u8], at: usize) -> usize {
    u32::from_le_bytes(octets[at..at + 4].try_into().unwrap()) as usize
}

/// The MAC frames of a little-endian pcap or pcapng file, read without the product's help.
fn mac_frames(file: &[u8], has_radio_header: bool) -> Vec<&[u8]> {
    let is_pcapng = u32_at(file, 0) == 0x0a0d_0d0a;
    let (mut rest, mut packets) = (&file[if is_pcapng { 0 } else { 24 }..], Vec::new());
    while !rest.is_empty() {
        let record = if is_pcapng { u32_at(rest, 4) } else { 16 + u32_at(rest, 8) };
        match (is_pcapng, u32_at(rest, 0)) {
            (false, _) => packets.push(&rest[16..record]),
            (true, 6) => packets.push(&rest[28..28 + u32_at(rest, 20)]),
            (true, _) => {}
        }
        rest = &rest[record..];
    }
    // Radiotap and PPI both give their length in octets 2 and 3.
    packets.into_iter().map(|packet| &packet[if has_radio_header { u32_at(packet, 0) >> 16 } else { 0 }..]).collect()
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_captures_come_back_with_a_valid_fcs() {
    let dir = tempfile::tempdir().unwrap();
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    for (name, has_radio_header, count) in [
        ("80211_raw_with_fcs.pcap", false, 1),
        ("ieee802.11_exthdr.pcap", true, 26),
        ("ax210_and_iphone12promax.pcap", true, 2),
        ("80211_per_packet_information.pcap", true, 4),
    ] {
        let path = outside("captures").join(name);
        let file = std::fs::read(&path).unwrap();
        let with_fcs = |frame: &[u8]| -> String {
            let (body, last) = frame.split_last_chunk().unwrap();
            let body = if crc.checksum(body).to_le_bytes() == *last { body } else { frame };
            hex::encode(&[body, &crc.checksum(body).to_le_bytes()].concat())
        };
        let expected: Vec<Value> =
            mac_frames(&file, has_radio_header).into_iter().map(|frame| with_fcs(frame).into()).collect();
        for rate in [6, 54] {
            run(ofdmtx(dir.path(), &format!("wave --rate {rate} -o a.sigmf-data --input")).arg(&path), 0);
            let report = json(&mut ofdmtx(dir.path(), "measure a.sigmf-data"), 0);
            assert_eq!(column(&report, "psdu"), expected.iter().collect::<Vec<_>>(), "{name}");
            assert_eq!(column(&report, "fcs_valid"), vec![true; count], "{name}");
        }
    }
}

#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_frames_of_802_15_4_come_back_with_a_valid_fcs() {
    let config = sun::Config::default();
    let (transmitter, mode) = (sun::FloatTransmitter::new(config), sun::Mode::new(config.option, 3, false).unwrap());
    for (name, fcs, count) in
        [("zigbee-transport-key-skke_1.pcap", None, 1), ("zigbee-join-authenticate.pcap", Some(sun::Fcs::Crc32), 54)]
    {
        let file = std::fs::read(outside("captures").join(name)).unwrap();
        let (mut samples, mut expected) = (Vec::new(), Vec::new());
        for mut psdu in mac_frames(&file, false).into_iter().map(<[u8]>::to_vec) {
            if let Some(fcs) = fcs {
                fcs.append(config.dialect, &mut psdu);
            }
            expected.push(Value::from(hex::encode(&psdu)));
            samples.extend(transmitter.samples(&sun::Frame::new(mode, sun::Scrambler::ALL[0], psdu).unwrap()));
        }
        let report = json(&mut ofdmtx(recorded(&samples).path(), "measure a.cf32 --phy 802.15.4g"), 0);
        assert_eq!(column(&report, "psdu"), expected.iter().collect::<Vec<_>>(), "{name}");
        assert_eq!(column(&report, "fcs_valid"), vec![true; count], "{name}");
    }
}

//! What `wave` computes.

use ofdmtx::model::Width;
use ofdmtx::model::dac::{Interpolator, Level, dot11a::cascade};
use ofdmtx::model::phy::dot11a::{Config, Dialect, Frame, Rate, Seed, Transmitter, Window, fields};
use ofdmtx::model::sample::to_word;

use crate::desk::{Desk, assert_says, frame, model, model_with, rails};

#[test]
fn core_and_frame_options_reach_the_model() {
    let desk = Desk::new();
    assert_eq!(desk.wave("--hex 0102"), model(6, &[1, 2]));
    let config = Config { width: Width::new(14).unwrap(), window: Window::None, ..Config::default() };
    let frame = Frame::new(Rate::from_mbps(48).unwrap(), Seed::new(0x2b).unwrap(), [1, 2]).unwrap();
    for seed in ["43", "0x2B", "0b0101011"] {
        let options = format!("--hex 0102 --bits 14 --window none --rate 48 --seed {seed}");
        assert_eq!(desk.wave(&options), model_with(config, &frame));
    }
}

#[test]
fn the_draft_warns_of_its_unconfirmed_rates() {
    let desk = Desk::new();
    let config = Config { dialect: Dialect::Draft, ..Config::default() };
    let run = |mbps| {
        let line = format!("ofdmtx wave --phy 802.11a-draft --hex 01 --rate {mbps} --format ci16 -o -");
        let output = desk.command(&line).output().unwrap();
        assert_eq!(output.stdout, model_with(config, &frame(mbps, &[1])));
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(run(36), "");
    assert_says(&run(6), &["warning", "assumed"]);
}

#[test]
fn gaps_stand_only_between_frames() {
    let desk = Desk::new();
    let one = model(6, &[7]);
    for (option, gap) in [("", 320), ("--gap 0", 0), ("--gap 3", 3), ("--gap 20000", 20000)] {
        let found = desk.ok(&format!("ofdmtx wave --hex 07 --count 3 {option} --format ci16 -o -"));
        assert!(found == [&one[..]; 3].join(&vec![0; 4 * gap][..]), "{option}");
    }
    assert_eq!(desk.ok("ofdmtx wave --hex 07 --gap 9 --format ci16 -o -"), one);
}

#[test]
fn the_float_engine_is_close_to_the_model_but_not_quantised() {
    let desk = Desk::new();
    let exact = rails(&desk.wave("--random 100 --rate 54"));
    let float = rails(&desk.wave("--random 100 --rate 54 --engine float"));
    assert_eq!(exact.len(), float.len());
    assert!(std::iter::zip(&exact, &float).all(|(a, b)| (a - b).abs() <= 32));
    assert!(float.iter().any(|rail| rail % 16 != 0));
}

#[test]
fn many_frames_are_the_same_on_any_number_of_threads() {
    let desk = Desk::new();
    let expected = vec![model(54, &[7]); 3000].join(&[0; 4 * 5][..]);
    for threads in [1, 3] {
        desk.ok(&format!("ofdmtx wave --rate 54 --hex 07 --count 3000 --gap 5 --threads {threads} -o a.sigmf-data"));
        assert!(desk.read("a.sigmf-data") == expected);
        assert_eq!(desk.json("a.sigmf-meta")["annotations"][2999]["core:sample_start"], 2999 * 486);
    }
}

#[test]
fn oversampling_and_level_follow_the_core() {
    let desk = Desk::new();
    let core = Transmitter::new(Config::default()).samples(&frame(6, &[7]));
    for (factor, level) in [(1, 4), (2, 1), (4, 2)] {
        let options = format!("--hex 07 --oversample {factor} --level {level}");
        let mut path = Interpolator::new(cascade(factor).unwrap(), Width::default(), Level::new(level).unwrap());
        let one: Vec<u8> = path.frame(&core).into_iter().flat_map(|sample| to_word(sample).to_le_bytes()).collect();
        desk.ok(&format!("ofdmtx wave {options} --count 2 -o a.sigmf-data"));
        assert!(desk.read("a.sigmf-data") == [&one[..]; 2].join(&vec![0; 4 * 320 * factor as usize][..]));
        assert_eq!(desk.json("a.sigmf-meta")["global"]["core:sample_rate"], 20e6 * f64::from(factor));
        let float = rails(&desk.wave(&format!("{options} --engine float")));
        assert_eq!(2 * float.len(), one.len());
        assert!(std::iter::zip(rails(&one), float).all(|(a, b)| (a - b).abs() <= 64));
    }
}

#[test]
fn saturation_in_the_interpolator_is_reported() {
    let desk = Desk::new();
    desk.write("peak.bin", fields::peak_psdu(Dialect::Standard, Seed::default(), 100));
    let warning = |options: &str| {
        let line = format!("ofdmtx wave --input peak.bin --rate 54 --oversample 4 {options} --format ci16 -o -");
        String::from_utf8(desk.command(&line).output().unwrap().stderr).unwrap()
    };
    assert_says(&warning(""), &["the interpolator saturated", "--level 2"]);
    assert_eq!(warning("--engine rtl"), warning(""));
    assert!(!warning("--level 2").contains("interpolator"));
}

//! Numbers as users write them: `30.72M`, `102.4ms`.
//!
//! An error says what to write instead. The caller adds the option's name and the text.

/// A finite number, which its `unit` may follow: `12.5` or `12.5dB`.
pub fn number(text: &str, unit: &str) -> Result<f64, String> {
    let value = ["", unit].into_iter().find_map(|unit| scaled(text, unit, &[("", 0)]));
    value.ok_or_else(|| format!("use a number, in {unit}"))
}

/// A frequency in hertz: `30720000`, `30.72e6`, `30.72M` or `30.72 MHz`.
///
/// A small `m` is refused, since it means a thousandth.
pub fn frequency(text: &str) -> Result<f64, String> {
    const PREFIXES: &[(&str, i32)] = &[("", 0), ("k", 3), ("K", 3), ("M", 6), ("G", 9)];
    let hertz = ["", "Hz", "hz", "S/s", "sps"].into_iter().find_map(|unit| scaled(text, unit, PREFIXES));
    hertz.ok_or_else(|| "use a frequency in hertz, such as 50k, 30.72M or 30.72e6".to_owned())
}

/// A duration in seconds, which must have its unit: `2s`, `102.4ms`, `16us`, `16 µs` or `800ns`.
pub fn duration(text: &str) -> Result<f64, String> {
    // The micro sign and the Greek letter look the same.
    const PREFIXES: &[(&str, i32)] = &[("", 0), ("m", -3), ("u", -6), ("\u{b5}", -6), ("\u{3bc}", -6), ("n", -9)];
    let seconds = scaled(text, "s", PREFIXES).filter(|&seconds| seconds >= 0.0);
    seconds.ok_or_else(|| "use a duration with its unit, such as 16us, 102.4ms or 2s".to_owned())
}

/// The value of a finite number that is followed by one of `prefixes`, each with its power of ten, and by `unit`.
fn scaled(text: &str, unit: &str, prefixes: &[(&str, i32)]) -> Option<f64> {
    let text = text.trim().strip_suffix(unit)?;
    let value = prefixes.iter().find_map(|&(prefix, exponent)| {
        let digits = text.strip_suffix(prefix)?.trim_end();
        // Parsing the exponent rounds once, where a product would round twice: 1.001M is then exactly 1001000.
        let once = format!("{digits}e{exponent}").parse();
        once.or_else(|_| digits.parse().map(|value: f64| value * 10_f64.powi(exponent))).ok()
    });
    value.filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_exact_value() {
        for text in ["30720000", "30.72e6", "30.72M", "30720k", " 30.72 MHz", "30.72MS/s", "0.03072G", "3.072e1M"] {
            assert_eq!(frequency(text), Ok(30_720_000.0), "{text}");
        }
        assert_eq!((frequency("1.001M"), frequency("-50k")), (Ok(1_001_000.0), Ok(-50e3)));
        for text in ["102.4ms", "0.1024s", "102400us", "102400 µs", "102400000ns"] {
            assert_eq!(duration(text), Ok(0.1024), "{text}");
        }
    }

    #[test]
    fn what_is_ambiguous_or_not_finite_is_refused() {
        for text in ["", "M", "20m", "20,5M", "nan", "inf", "1e999", "1e308G", "20MM", "16us"] {
            assert!(frequency(text).is_err(), "{text}");
        }
        for text in ["", "s", "16", "-1ms", "1Ms", "1m", "nans", "infs"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}

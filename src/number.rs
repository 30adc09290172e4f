//! Reads numbers as people and sensors write them: `71%`, `21,5`, `1,234.5 kWh`.
//!
//! The command line, D-Bus, the configuration and page sources all read numbers here.

use std::ops::RangeInclusive;
use std::time::Duration;

/// Longer text is no number. Options are stored as given, so this also bounds their size.
const MAX_BYTES: usize = 64;

/// Known units tell `12 V` from the start of something else, such as `404 Forbidden`.
const UNITS: &str = "% ‰ ° °c °f °k ºc ºf 'c 'f ℃ ℉ c f k deg degc degf degrees celsius percent pct \
    %rh rh ppm ppb db dba dbm dbi lx lux lm cd rpm bpm fps pps iops px dpi psi atm torr mmhg inhg \
    mph kph kmh kn kt in ft mi gal lb lbs oz sec secs second seconds min mins minute minutes h hr \
    hrs hour hours d day days byte bytes volt volts watt watts amp amps vac vdc ph aqi \
    € $ £ ¥ eur usd gbp chf";
/// These may also have one of the `PREFIXES`.
const METRIC_UNITS: &str = "v a w va var wh ah j hz pa bar ω ohm s m m2 m² m3 m³ l g t n sv b bit";
const PREFIXES: [&str; 15] = [
    "n", "u", "µ", "μ", "m", "c", "d", "h", "k", "g", "t", "ki", "mi", "gi", "ti",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity<'a> {
    /// As written, whatever the unit.
    pub number: f64,
    /// The text of the number.
    pub digits: &'a str,
    /// Empty if there is none.
    pub unit: &'a str,
}

impl<'a> Quantity<'a> {
    /// `None` unless all of `text` is one finite number, with or without a unit.
    pub fn read(text: &'a str) -> Option<Self> {
        let (digits, unit) = split(text)?;
        let number = decimal(digits).filter(|number| number.is_finite())?;
        Some(Self {
            // Turns minus zero into zero.
            number: number + 0.0,
            digits,
            unit,
        })
    }

    /// A data rate counts in bytes a second, since its prefix changes from one reading to the next.
    pub fn value(self) -> f64 {
        self.number * bytes_a_second(self.unit).unwrap_or(1.0)
    }
}

pub fn read(text: &str) -> Option<f64> {
    Some(Quantity::read(text)?.value()).filter(|number| number.is_finite())
}

/// A count or a size. It takes `%` only from 0 to 100, so that `50%` is never 50 pixels.
pub fn whole(text: &str, range: &RangeInclusive<i64>) -> Option<i64> {
    let Quantity { number, unit, .. } = Quantity::read(text)?;
    let fits = matches!(unit, "" | "px" | "°") || unit == "%" && *range == (0..=100);
    Some(number as i64).filter(|whole| fits && number.fract() == 0.0 && range.contains(whole))
}

/// A number without a unit.
pub fn bare(text: &str) -> Option<f64> {
    (Quantity::read(text).filter(|it| it.unit.is_empty())).map(|it| it.number)
}

/// A time such as `500ms` or `1h 30min`, or a bare number of seconds.
pub fn duration(text: &str) -> Option<Duration> {
    match bare(text) {
        Some(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        None => duration_with_unit(text),
    }
}

pub fn duration_with_unit(text: &str) -> Option<Duration> {
    humantime::parse_duration(text).ok().or_else(|| {
        let Quantity { number, unit, .. } =
            Quantity::read(text).filter(|it| !it.unit.is_empty())?;
        humantime::parse_duration(&format!("{number}{unit}")).ok()
    })
}

/// The two ways to read a number such as `1,234`, which [`read`] refuses.
pub fn ambiguous(text: &str) -> Option<[String; 2]> {
    let (digits, _) = split(text)?;
    let readings = ["", "."].map(|mark| digits.replace(',', mark));
    (decimal(digits).is_none() && decimal(&readings[1]).is_some()).then_some(readings)
}

/// With so many decimals. A small negative number rounds to zero, not to minus zero.
pub fn fixed(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    match text.strip_prefix('-') {
        Some(zero) if zero.parse() == Ok(0.0) => zero.to_owned(),
        _ => text,
    }
}

/// Splits text into what may be a number, and a known unit.
fn split(text: &str) -> Option<(&str, &str)> {
    let text = (text.len() <= MAX_BYTES).then(|| text.trim())?;
    if text.parse::<f64>().is_ok() {
        return Some((text, ""));
    }
    let in_number = |symbol: char| {
        symbol.is_ascii_digit() || ".,+-−–'’ \u{A0}\u{2009}\u{202F}".contains(symbol)
    };
    let mut unit = text.trim_start_matches(in_number);
    if let Some(exponent) = unit.strip_prefix(['e', 'E']) {
        unit = exponent.trim_start_matches(in_number);
    }
    let digits = text[..text.len() - unit.len()].trim_end_matches(|it: char| !it.is_ascii_digit());
    let unit = text[digits.len()..].trim_start();
    // `100 200` may be two numbers, unlike `1 013 hPa` and `1 234,5`.
    let is_one = !digits.contains(' ') || digits.contains(',') || !unit.is_empty();
    (is_one && (unit.is_empty() || is_unit(unit))).then_some((digits, unit))
}

fn decimal(digits: &str) -> Option<f64> {
    if let Ok(number) = digits.parse() {
        return Some(number);
    }
    let (sign, digits) = match digits.strip_prefix(['-', '−', '–']) {
        Some(rest) => ("-", rest),
        None => ("", digits.strip_prefix('+').unwrap_or(digits)),
    };
    // The last point or comma is the decimal mark, unless it is one of several.
    let mark = digits.chars().rfind(|symbol| matches!(symbol, '.' | ','));
    let mark = mark.filter(|&mark| digits.matches(mark).count() == 1);
    let (whole, fraction) =
        (mark.and_then(|mark| digits.split_once(mark))).unwrap_or((digits, "0"));
    let separator = whole.chars().find(|symbol| !symbol.is_ascii_digit());
    let groups: Vec<_> = whole.split(|symbol| Some(symbol) == separator).collect();
    let may_lead = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
    let valid = match separator {
        None => !(mark == Some(',') && may_lead && fraction.len() == 3),
        // An address or a version.
        Some('.') if mark.is_none() => false,
        Some('+' | '-' | '−' | '–') => false,
        Some(_) => may_lead && groups[1..].iter().all(|group| group.len() == 3),
    };
    let plain = format!("{sign}{}.{fraction}", groups.concat());
    (plain.parse().ok()).filter(|_| valid && !whole.is_empty())
}

fn is_unit(unit: &str) -> bool {
    let listed = |list: &str, unit: &str| list.split(' ').any(|known| known == unit);
    let is_simple = |unit: &str| {
        let bases = PREFIXES
            .iter()
            .filter_map(|prefix| unit.strip_prefix(prefix));
        listed(UNITS, unit) || bases.chain([unit]).any(|base| listed(METRIC_UNITS, base))
    };
    let lower = unit.to_lowercase().replace("° ", "°").replace("% ", "%");
    // A bare k, M or G multiplies by an amount that is not certain.
    !matches!(unit, "k" | "M" | "G" | "T")
        && (bytes_a_second(unit).is_some()
            || (lower.strip_prefix('/').unwrap_or(&lower).split('/')).all(is_simple))
}

/// The size of a unit such as `kB/s`, `MiB/s` or `Mbps`.
fn bytes_a_second(unit: &str) -> Option<f64> {
    let amount = unit.strip_suffix("/s").or(unit.strip_suffix("ps"))?;
    let (prefix, bytes) = match amount.strip_suffix('B') {
        Some(prefix) => (prefix, 1.0),
        None => (
            amount.strip_suffix("bit").or(amount.strip_suffix('b'))?,
            0.125,
        ),
    };
    let (prefix, base) = (prefix.strip_suffix('i')).map_or((prefix, 1000_f64), |it| (it, 1024.0));
    let mut prefixes = ["", "k", "m", "g", "t"].iter();
    let power = prefixes.position(|known| known.eq_ignore_ascii_case(prefix))?;
    Some(bytes * base.powi(power as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_with_their_marks_and_units() {
        for (text, number) in [
            (" 71%\n", 71.0),
            ("71 % RH", 71.0),
            ("21,5", 21.5),
            ("21.5 °C", 21.5),
            ("21,5\u{A0}°C", 21.5),
            ("48.3'C", 48.3),
            ("−3,25", -3.25),
            ("+0,125", 0.125),
            ("1.234", 1.234),
            ("1013,250 hPa", 1013.25),
            ("1,234.5 kWh", 1234.5),
            ("1.234,5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("1\u{202F}234,567", 1234.567),
            ("1'234", 1234.0),
            ("1 234,5", 1234.5),
            ("1 013 hPa", 1013.0),
            ("1\u{2009}234", 1234.0),
            ("1e3", 1000.0),
            ("1.5E-3 V", 0.0015),
            ("5EUR", 5.0),
            ("-67dBm", -67.0),
            ("15 µg/m³", 15.0),
            ("12 km/h", 12.0),
            ("500 MB", 500.0),
            ("1.5 kB/s", 1500.0),
            ("2 KiB/s", 2048.0),
            ("100 Mbit/s", 12_500_000.0),
        ] {
            assert_eq!(read(text), Some(number), "{text:?}");
        }
    }

    #[test]
    fn the_start_of_something_else_is_no_number() {
        let others = "|%|-|,|nan|inf|1e999|12abc|404 Forbidden|50 01 4b|100 200|12:30|2026-03-05|\
            100-200|192.168.100.200|1.2.3|1,2,3|3h 05m|3/4|0x1F|1.5k|10M|21\n22|1,234|--5|,5|1e|\
            1, 200|1,5 2,5|20 21 V|- 5 V|5 e3";
        for text in others.split('|') {
            assert_eq!(read(text), None, "{text:?}");
        }
        assert_eq!(ambiguous("1,234 W").unwrap(), ["1234", "1.234"]);
        assert_eq!(["21,5", "1,2,3", "a"].map(ambiguous), [None, None, None]);
    }

    #[test]
    fn a_whole_number_takes_only_a_unit_that_it_can_mean() {
        assert_eq!(whole("40 %", &(0..=100)), Some(40));
        assert_eq!(whole("90°", &(0..=270)), Some(90));
        for text in ["50%", "3 cm", "1,5", "300"] {
            assert_eq!(whole(text, &(0..=255)), None, "{text}");
        }
    }

    #[test]
    fn the_unit_of_a_time_counts() {
        let times = ["1,5", "1,5s", "5m", "250 ms"].map(|text| duration(text).unwrap().as_millis());
        assert_eq!(times, [1500, 1500, 300_000, 250]);
        assert_eq!([duration("5%"), duration_with_unit("5")], [None, None]);
    }

    #[test]
    fn there_is_no_minus_zero() {
        assert_eq!([fixed(-0.04, 1), fixed(-0.06, 1)], ["0.0", "-0.1"]);
        assert!(read("-0,0").unwrap().is_sign_positive());
    }
}

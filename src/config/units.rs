//! The kinds of value that have a unit.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde_json::Value as Json;
use toml::de::DeValue;

use super::value::{Kind, Parsed, integer, word};
use crate::frame::Rotation;
use crate::number;

pub const HERTZ: &[(&str, u32)] = &[("mhz", 1_000_000), ("khz", 1000), ("hz", 1)];

/// A number of bytes or hertz, bare or with a unit.
pub struct Quantity {
    pub range: RangeInclusive<u32>,
    /// Lower case, each with its size.
    pub units: &'static [(&'static str, u32)],
    pub description: &'static str,
}

impl Quantity {
    /// `word` is in lower case. `None` if it is no such quantity, or out of range.
    pub fn of_word(&self, word: &str) -> Option<u32> {
        let with_unit = || {
            self.units.iter().find_map(|&(unit, size)| {
                let number = number::bare(word.strip_suffix(unit)?)?;
                Some((number * f64::from(size)).round() as i64)
            })
        };
        let number = integer(word).or_else(with_unit)?.try_into().ok()?;
        self.range.contains(&number).then_some(number)
    }
}

impl Kind for Quantity {
    type Value = u32;

    fn describe(&self) -> String {
        self.description.into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<u32> {
        word(value)
            .and_then(|word| self.of_word(&word))
            .ok_or_else(|| self.refuse(value))
    }

    fn show(&self, &value: &u32) -> Json {
        value.into()
    }
}

/// A length of time. It needs its unit: a bare 500 could be seconds or milliseconds.
pub struct Time(RangeInclusive<Duration>);

impl Time {
    pub fn up_to_a_day(min: Duration) -> Self {
        Self(min..=Duration::from_secs(24 * 60 * 60))
    }
}

impl Kind for Time {
    type Value = Duration;

    fn describe(&self) -> String {
        let [min, max] = [*self.0.start(), *self.0.end()].map(humantime::format_duration);
        format!("a time with its unit, from \"{min}\" to \"{max}\"")
    }

    fn parse(&self, value: &DeValue) -> Parsed<Duration> {
        word(value)
            .and_then(|word| number::duration_with_unit(&word))
            .filter(|time| self.0.contains(time))
            .ok_or_else(|| self.refuse(value))
    }

    fn show(&self, &value: &Duration) -> Json {
        humantime::format_duration(value).to_string().into()
    }
}

/// A rotation, given in degrees.
pub struct Degrees;

impl Kind for Degrees {
    type Value = Rotation;

    fn describe(&self) -> String {
        "0, 90, 180 or 270".into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<Rotation> {
        word(value)
            .and_then(|word| integer(&word).or_else(|| number::whole(&word, &(0..=270))))
            .and_then(Rotation::from_degrees)
            .ok_or_else(|| self.refuse(value))
    }

    fn show(&self, rotation: &Rotation) -> Json {
        rotation.degrees().into()
    }
}

//! The names of days and months in a language, and its usual formats of dates and times.

use std::sync::Arc;

use jiff::ZonedDateTime;

use super::Scene;

/// English by default.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Locale(pub Option<Arc<Calendar>>);

/// Each pair has the abbreviations, and then the full names.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Calendar {
    /// From Sunday on.
    pub days: [[String; 7]; 2],
    /// As they stand in a date.
    pub months: [[String; 12]; 2],
    /// As they stand alone.
    pub months_alone: [[String; 12]; 2],
    pub am_pm: [String; 2],
    /// What `%c`, `%x`, `%X` and `%r` stand for.
    pub formats: [String; 4],
}

/// A locale's `%c` may use its `%X`, and that its `%r`.
const NESTING: usize = 3;

impl Scene {
    pub fn locale(&self) -> Locale {
        self.context.locale.clone()
    }
}

impl Locale {
    /// A `strftime` format in which all that depends on the language is written out.
    pub fn translate(&self, format: &str, time: &ZonedDateTime) -> String {
        self.translate_within(format, time, NESTING)
    }

    fn translate_within(&self, mut rest: &str, time: &ZonedDateTime, nesting: usize) -> String {
        let mut translated = String::new();
        while let Some((before, after)) = rest.split_once('%') {
            translated += before;
            let is_flag = |it: char| it.is_ascii_digit() || "-_^#".contains(it);
            let conversion = after.trim_start_matches(is_flag);
            let flags = &after[..after.len() - conversion.len()];
            let unmodified = conversion.strip_prefix(['E', 'O']).unwrap_or(conversion);
            let modifier = &conversion[..conversion.len() - unmodified.len()];
            let mut letters = unmodified.chars();
            let Some(letter) = letters.next() else {
                return translated + "%" + after;
            };
            rest = letters.as_str();

            let calendar = self.0.as_deref();
            let name = calendar.and_then(|it| it.name(modifier, letter, time));
            let format = (calendar.zip("cxXr".find(letter))).map(|(it, index)| &it.formats[index]);
            translated += &match (name, format) {
                (Some(name), _) => styled(name, flags).replace('%', "%%"),
                (_, Some(format)) if nesting > 0 && !format.is_empty() => {
                    self.translate_within(format, time, nesting - 1)
                }
                // The year of an era is written in full, and so is ours in its place.
                _ if (modifier, letter) == ("E", 'y') => "%Y".to_owned(),
                _ => format!("%{flags}{letter}"),
            };
        }
        translated + rest
    }
}

impl Calendar {
    fn name(&self, modifier: &str, letter: char, time: &ZonedDateTime) -> Option<String> {
        let full = usize::from(letter.is_ascii_uppercase());
        let day = time.weekday().to_sunday_zero_offset() as usize;
        let (month, half) = (time.month() as usize - 1, usize::from(time.hour() >= 12));
        Some(match (modifier, letter) {
            (_, 'a' | 'A') => self.days[full][day].clone(),
            ("O", 'b' | 'h' | 'B') => self.months_alone[full][month].clone(),
            (_, 'b' | 'h' | 'B') => self.months[full][month].clone(),
            (_, 'p') => self.am_pm[half].clone(),
            (_, 'P') => self.am_pm[half].to_lowercase(),
            _ => return None,
        })
    }
}

/// Applies the flag for capitals, and a width.
fn styled(name: String, flags: &str) -> String {
    let name = match flags.contains(['^', '#']) {
        true => name.to_uppercase(),
        false => name,
    };
    let width = flags.trim_start_matches(['-', '_', '^', '#']);
    format!("{name:>0$}", usize::from(width.parse::<u8>().unwrap_or(0)))
}

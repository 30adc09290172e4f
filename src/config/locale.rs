//! The key `locale`, read from the C library's locale definitions.
//!
//! Those are text files, so they serve a static binary too, and no locale has to be generated.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::error::{Result, printable};
use super::table::Table;
use super::value::{Parsed, Text};
use crate::scene::{Calendar, Locale};

const DEFINITIONS: &str = "/usr/share/i18n/locales";
/// One definition may copy another.
const MAX_COPIES: usize = 4;
const MAX_STRING: usize = 120;

pub fn read(table: &mut Table) -> Result<Locale> {
    let name = table.optional("locale", Text)?;
    let locale = name.map(|name| load(Path::new(DEFINITIONS), name.trim()));
    (locale.unwrap_or(Ok(Locale::default()))).map_err(|problem| table.error("locale", problem))
}

fn load(folder: &Path, given: &str) -> Parsed<Locale> {
    let wanted = file_name(given);
    if ["c", "posix", "en"].contains(&wanted.as_str()) {
        return Ok(Locale::default());
    }
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut known: Vec<_> = (entries.filter_map(|it| it.file_name().into_string().ok())).collect();
    known.sort();
    let mut name = choose(&wanted, &known).ok_or_else(|| {
        let (given, folder) = (printable(given), folder.display());
        format!("no locale \"{given}\" in {folder}; expected a name such as \"de_DE\", and the package locales")
    })??;
    for _ in 0..MAX_COPIES {
        let text = fs::read(folder.join(name)).map_err(|error| format!("{name}: {error}"))?;
        let keys = time_keys(&String::from_utf8_lossy(&text));
        let copied = keys.get("copy").and_then(|names| names.first());
        match known.iter().find(|&name| Some(name) == copied) {
            Some(copied) => name = copied,
            None => return calendar(&keys).map_err(|problem| format!("{name} {problem}")),
        }
    }
    Err(format!("{name} is a copy of too many others"))
}

/// In lower case, and without a character set: `de-DE.UTF-8` is `de_de`.
fn file_name(given: &str) -> String {
    let (name, variant) = given.split_at(given.find('@').unwrap_or(given.len()));
    let name = name.split_once('.').map_or(name, |(name, _)| name);
    (name.replace('-', "_") + variant).to_lowercase()
}

/// A language alone stands for its namesake country, or for its only one.
fn choose<'a>(wanted: &str, known: &'a [String]) -> Option<Parsed<&'a str>> {
    let names = || known.iter().map(String::as_str);
    let find = |wanted: &str| names().find(|name| name.eq_ignore_ascii_case(wanted));
    if let Some(name) = find(wanted).or_else(|| find(&format!("{wanted}_{wanted}"))) {
        return Some(Ok(name));
    }
    let language = format!("{}_", wanted.split('_').next()?);
    let speaks = |name: &&str| name.starts_with(&language) && !name.contains('@');
    match names().filter(speaks).collect::<Vec<_>>()[..] {
        [] => None,
        [only] if !wanted.contains('_') => Some(Ok(only)),
        ref several => Some(Err(format!("expected one of {}", several.join(", ")))),
    }
}

/// A definition that copies no other.
#[cfg(any(test, feature = "fuzz"))]
pub fn parse(definition: &str) -> Parsed<Locale> {
    calendar(&time_keys(definition))
}

type Keys = BTreeMap<String, Vec<String>>;

fn calendar(keys: &Keys) -> Parsed<Locale> {
    fn list<const N: usize>(keys: &Keys, key: &str) -> Parsed<[String; N]> {
        let strings = keys.get(key).and_then(|it| it.clone().try_into().ok());
        (strings.filter(|it: &[String; N]| it.iter().all(|it| it.len() <= MAX_STRING)))
            .ok_or_else(|| format!("has no list of {N} short strings for {key}"))
    }
    let months = |alone, otherwise| list(keys, alone).or_else(|_| list(keys, otherwise));
    let format = |key| list(keys, key).map_or_else(|_| String::new(), |[format]| format);
    Ok(Locale(Some(Arc::new(Calendar {
        days: [list(keys, "abday")?, list(keys, "day")?],
        months: [list(keys, "abmon")?, list(keys, "mon")?],
        months_alone: [months("ab_alt_mon", "abmon")?, months("alt_mon", "mon")?],
        am_pm: list(keys, "am_pm")?,
        formats: ["d_t_fmt", "d_fmt", "t_fmt", "t_fmt_ampm"].map(format),
    }))))
}

/// The keywords of the section `LC_TIME`, each with the strings after it.
fn time_keys(definition: &str) -> Keys {
    let section = definition.split_once("\nLC_TIME").unwrap_or_default().1;
    let mut rest = section.split("\nEND LC_TIME").next().unwrap_or_default();
    let (mut keys, mut key) = (Keys::new(), "");
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        rest = match first {
            '%' => after.split_once('\n').unwrap_or_default().1,
            '"' => {
                let (string, rest) = string(after);
                keys.entry(key.to_owned()).or_default().push(string);
                rest
            }
            'a'..='z' => {
                let after =
                    rest.trim_start_matches(|it: char| it.is_ascii_lowercase() || it == '_');
                key = &rest[..rest.len() - after.len()];
                after
            }
            _ => after,
        };
    }
    keys
}

/// The string that ends at the next quote, and the text after that.
fn string(text: &str) -> (String, &str) {
    let (mut string, mut rest) = (String::new(), text.chars());
    while let Some(next) = rest.next().filter(|&it| it != '"') {
        let code_point = |text| {
            let (digits, after) = str::strip_prefix(text, 'U')?.split_once('>')?;
            Some((
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
                after,
            ))
        };
        match next {
            '/' => string.extend(rest.next().filter(|&it| it != '\n')),
            '<' => {
                let (symbol, after) = code_point(rest.as_str()).unwrap_or(('<', rest.as_str()));
                string.push(symbol);
                rest = after.chars();
            }
            _ => string.push(next),
        }
    }
    (string, rest.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn format(locale: &str, format: &str) -> String {
        let time: jiff::Timestamp = "2026-03-05T13:07:30Z".parse().unwrap();
        let time = jiff::ZonedDateTime::new(time, jiff::tz::TimeZone::UTC);
        let locale = load(Path::new(DEFINITIONS), locale).unwrap();
        jiff::fmt::strtime::format(locale.translate(format, &time), &time).unwrap()
    }

    #[test]
    fn dates_are_as_date_prints_them() {
        let dates = [
            ("C.UTF-8", "%A %-d %B, %OB", "Thursday 5 March, March"),
            ("de_DE.UTF-8", "%A, %-d. %B", "Donnerstag, 5. März"),
            ("de", "%^a %5b %x 100%%B", "DO   Mär 05.03.2026 100%B"),
            ("fr-fr", "%a %e %b %x", "jeu.  5 mars 05/03/2026"),
            ("de_DE@euro", "%B", "März"),
            ("pl_PL", "%-d %B, %OB", "5 marca, marzec"),
            ("ja", "%x %A %p", "2026年03月05日 木曜日 午後"),
            ("en_US", "%X", "01:07:30 PM"),
        ];
        for (locale, pattern, expected) in dates {
            assert_eq!(format(locale, pattern), expected, "{locale}");
        }
    }

    #[test]
    fn every_locale_of_the_system_loads_and_its_formats_work() {
        let names = fs::read_dir(DEFINITIONS).unwrap();
        let names = names.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let is_locale = |name: &String| name.find('_').is_some_and(|language| language <= 3);
        let names: Vec<_> = names.filter(is_locale).collect();
        assert!(names.len() > 300);
        for name in names {
            let all = format(&name, "%a %A %b %B %OB %p %c %x %X %r");
            assert!(!all.contains("<U"), "{name}: {all}");
        }
    }

    #[test]
    fn an_unknown_locale_is_refused_with_what_would_do() {
        let refusal = |folder, name| load(Path::new(folder), name).unwrap_err();
        assert!(refusal(DEFINITIONS, "sv").ends_with("one of sv_FI, sv_SE"));
        assert!(refusal(DEFINITIONS, "../../passwd").starts_with("no locale"));
        assert!(refusal("/nowhere", "de_DE").ends_with("the package locales"));
    }
}

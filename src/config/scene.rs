//! The keys of a display that say what is shown: rotation, light, fonts, locale and status pages.

use std::time::Duration;

use serde_json::Value as Json;
use toml::de::DeValue;

use super::context::Context;
use super::error::Result;
use super::picture::{self, Pictures};
use super::table::Table;
use super::units::{Degrees, Time};
use super::value::{Flag, Kind, OrWord, Parsed, Text, Whole, integer, word};
use super::{fonts, locale};
use crate::panel::Profile;
use crate::scene::{self, Options, Page, PanelSettings, Schedule, Settings, Value, limits};

pub const KEYS: &[&str] = &[
    "rotation",
    "backlight",
    "brightness",
    "idle_timeout",
    "idle_blanks",
    "schedule",
    "wake_time",
    "pixel_shift",
    "font",
    "fonts",
    "fallback_fonts",
    "locale",
    "pages",
];

const MAX_OPTIONS: usize = 64;

pub fn read(table: &mut Table, profile: &Profile, context: &mut Context) -> Result<Settings> {
    let fonts = table.table("fonts", |table| fonts::read(table, context))?;
    let mut settings = Settings {
        panel: panel(table, profile)?,
        fonts: fonts.unwrap_or_default(),
        ..Settings::default()
    };
    settings.font = fonts::named(table, &settings, profile)?;
    settings.fallback_fonts = fonts::fallbacks(table, &settings, profile)?;
    settings.locale = locale::read(table)?;
    table.each_listed("pages", limits::CLIENT_SURFACES, |table| {
        let page = page(table, &settings, profile, context)?;
        settings.pages.extend(page);
        Ok(())
    })?;
    let checked = settings.check(profile);
    checked.map_err(|error| table.error("pages", error))?;
    Ok(settings)
}

fn panel(table: &mut Table, profile: &Profile) -> Result<PanelSettings> {
    let default = PanelSettings::default_for(profile);
    let timeouts = OrWord(Time::up_to_a_day(Duration::from_secs(1)), "off");
    let wake_times = Time::up_to_a_day(Duration::ZERO);
    let panel = PanelSettings {
        rotation: table.or("rotation", Degrees, default.rotation)?,
        backlight: backlight(table, default.backlight)?,
        idle_timeout: table.or("idle_timeout", timeouts, default.idle_timeout)?,
        idle_blanks: table.or("idle_blanks", Flag, default.idle_blanks)?,
        schedule: table.or("schedule", Periods, Schedule::default())?,
        wake_time: table.or("wake_time", wake_times, default.wake_time)?,
        pixel_shift: !profile.facts().has_cells
            && table.or("pixel_shift", Flag, default.pixel_shift)?,
        ..default
    };
    let checked = panel.check(profile);
    checked.map_err(|error| table.error("rotation", error))?;
    Ok(panel)
}

fn backlight(table: &mut Table, default: u8) -> Result<u8> {
    let brightness = table.optional("brightness", Whole(0..=100))?;
    let backlight = table.or("backlight", Whole(0..=100), brightness.unwrap_or(default))?;
    if brightness.is_some_and(|brightness| brightness != backlight) {
        return Err(table.error("brightness", "is another name for backlight; give only one"));
    }
    Ok(backlight)
}

/// `None` if the page is meant for glass of another height.
fn page(
    table: &mut Table,
    settings: &Settings,
    profile: &Profile,
    context: &mut Context,
) -> Result<Option<Page>> {
    let numbered = format!("page{}", settings.pages.len() + 1);
    let name = table.or("name", Text, numbered)?;
    let layout = options(table, &["name", "widgets"], settings, profile)?;
    let mut page = Page::new(&name, layout).map_err(|error| locate(table, &error))?;
    table.each_listed("widgets", limits::WIDGETS, |table| {
        let kind = table.or("kind", Text, "label".into())?;
        let is_image = kind.trim().eq_ignore_ascii_case("image") && table.has("file");
        let options = if is_image {
            let own = [&["kind", "file"], picture::KEYS].concat();
            let mut options = options(table, &own, settings, profile)?;
            let greys = Pictures::new(profile, settings, context).read(table, "file")?;
            options.extend(greys.map(|greys| ("value".to_owned(), Value::Image(greys))));
            options
        } else {
            options(table, &["kind"], settings, profile)?
        };
        let added = page.add(kind.trim(), options);
        let locate = |error: scene::Error| table.error(error.option().unwrap_or("kind"), &error);
        if let Some(warning) = added.map_err(locate)? {
            context.warn(table, "value", warning);
        }
        Ok(())
    })?;
    if !settings.page_suits(&page, profile) {
        return Ok(None);
    }
    if settings.pages.iter().any(|page| page.name() == name) {
        return Err(table.error("name", "another page has this name"));
    }
    let checked = settings.check_page(&page, profile);
    checked.map_err(|error| locate(table, &error))?;
    Ok(Some(page))
}

fn locate(page: &Table, error: &scene::Error) -> super::Error {
    match error.option().filter(|option| page.has(option)) {
        Some(option) => page.error(option, error),
        None => page.error_at_start(error),
    }
}

/// Every key but the table's `own`. The scene validates them, as it does a client's.
fn options(
    table: &mut Table,
    own: &[&str],
    settings: &Settings,
    profile: &Profile,
) -> Result<Options> {
    let mut options = Options::new();
    for key in table.keys(MAX_OPTIONS)? {
        let key = key.to_ascii_lowercase();
        let value = match key.as_str() {
            key if own.contains(&key) => None,
            "font" => fonts::named(table, settings, profile)?.map(Value::Text),
            key => table.optional(key, OptionValue)?,
        };
        options.extend(value.map(|value| (key, value)));
    }
    Ok(options)
}

struct Periods;

impl Kind for Periods {
    type Value = Schedule;

    fn describe(&self) -> String {
        "periods in quotes, such as \"20:00-23:00 20%, 23:00-07:00 blank\"".into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<Schedule> {
        word(value).ok_or_else(|| self.refuse(value))?.parse()
    }

    fn show(&self, schedule: &Schedule) -> Json {
        schedule.to_string().into()
    }
}

struct OptionValue;

impl Kind for OptionValue {
    type Value = Value;

    fn describe(&self) -> String {
        "text, a number, true, false or a list of numbers".into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<Value> {
        let number = |value: &DeValue| {
            let word = word(value)?;
            let number = integer(&word).map(|whole| whole as f64);
            number.or_else(|| word.parse().ok().filter(|real: &f64| real.is_finite()))
        };
        let parsed = match value {
            DeValue::String(text) => Some(text.as_ref().into()),
            DeValue::Boolean(flag) => Some((*flag).into()),
            DeValue::Array(items) => {
                let numbers = items.iter().map(|item| number(item.get_ref()));
                numbers.collect::<Option<_>>().map(Value::List)
            }
            _ => number(value).map(Value::Number),
        };
        parsed.ok_or_else(|| self.refuse(value))
    }

    fn show(&self, value: &Value) -> Json {
        match *value {
            Value::Number(number) if f64::from(number as i32) == number => (number as i32).into(),
            _ => serde_json::json!(value),
        }
    }
}

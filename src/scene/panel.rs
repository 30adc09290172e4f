//! The settings of the panel itself, which a client can change: rotation, light and blanking.

use std::time::Duration;

use super::error::{Error, Result};
use super::limits;
use super::options::{self, Options};
use super::schedule::Schedule;
use super::value::{Problem, Value};
use crate::frame::{Cells, Rotation};
use crate::panel::{ChipKind, Profile};

/// The value of one panel setting.
#[derive(PartialEq, Eq)]
pub enum Setting {
    Flag(bool),
    Number(u32),
    Time(Duration),
    List(Vec<u32>),
    Text(String),
}

impl From<Setting> for Value {
    fn from(setting: Setting) -> Self {
        match setting {
            Setting::Flag(flag) => flag.into(),
            Setting::Number(number) => f64::from(number).into(),
            Setting::Time(time) => time.as_secs_f64().into(),
            Setting::List(numbers) => Self::List(numbers.into_iter().map(f64::from).collect()),
            Setting::Text(text) => Self::Text(text),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PanelSettings {
    pub rotation: Rotation,
    /// Percent. On an OLED, the brightness of its pixels.
    pub backlight: u8,
    /// Within the chip's range; `None` takes the profile's.
    pub contrast: Option<u8>,
    pub blanked: bool,
    /// After this long without a change by a client or the mirror, the backlight goes out.
    pub idle_timeout: Option<Duration>,
    /// Whether the glass is then blanked as well.
    pub idle_blanks: bool,
    pub schedule: Schedule,
    /// How long a key suspends the schedule.
    pub wake_time: Duration,
    pub pixel_shift: bool,
    pub double_height: bool,
    /// Bit n lights icon segment n.
    pub icons: u128,
    pub annunciators: u16,
}

impl Default for PanelSettings {
    fn default() -> Self {
        Self {
            rotation: Rotation::None,
            backlight: 100,
            contrast: None,
            blanked: false,
            idle_timeout: None,
            idle_blanks: true,
            schedule: Schedule::default(),
            wake_time: Duration::from_secs(30),
            pixel_shift: false,
            double_height: false,
            icons: 0,
            annunciators: 0,
        }
    }
}

impl PanelSettings {
    /// Pixels that emit light wear while they do, so such a panel starts dimmer and shifting.
    pub fn default_for(profile: &Profile) -> Self {
        let wears = profile.facts().emits_light;
        Self {
            backlight: if wears { 50 } else { 100 },
            pixel_shift: wears,
            ..Self::default()
        }
    }

    pub fn amended(&self, options: &Options) -> Result<Self> {
        let rotation = |value: &Value| {
            (value.integer(0..=270).ok())
                .and_then(Rotation::from_degrees)
                .ok_or_else(|| value.must_be("0, 90, 180 or 270"))
        };
        let contrasts = 0..=ChipKind::max_contrast().into();
        options::read(options, |options| Self {
            rotation: options.get("rotation", rotation).unwrap_or(self.rotation),
            backlight: backlight(options).unwrap_or(self.backlight),
            contrast: (options.integer("contrast", contrasts).map(|n| n as u8)).or(self.contrast),
            blanked: options.flag("blanked").unwrap_or(self.blanked),
            idle_timeout: (options.duration("idle_timeout").or(self.idle_timeout))
                .filter(|timeout| !timeout.is_zero()),
            idle_blanks: options.flag("idle_blanks").unwrap_or(self.idle_blanks),
            schedule: (options.get("schedule", |value| value.text()?.parse()))
                .unwrap_or_else(|| self.schedule.clone()),
            wake_time: options.duration("wake_time").unwrap_or(self.wake_time),
            pixel_shift: options.flag("pixel_shift").unwrap_or(self.pixel_shift),
            double_height: options.flag("double_height").unwrap_or(self.double_height),
            icons: (options.get("icons", |value| mask(value, Cells::ICONS))).unwrap_or(self.icons),
            annunciators: (options.get("annunciators", |value| mask(value, Cells::ANNUNCIATORS)))
                .map_or(self.annunciators, |mask| mask as u16),
        })
    }

    /// The options that would set this.
    pub fn options(&self) -> Options {
        let values = self.values().into_iter();
        values
            .filter_map(|(name, value)| Some((name.to_owned(), value?.into())))
            .collect()
    }

    /// The current values of the settings that this panel has.
    pub fn supported(&self, profile: &Profile) -> Vec<(&'static str, Setting)> {
        let effective = Self {
            contrast: self.contrast.or(profile.contrast()),
            ..self.clone()
        };
        (effective.values().into_iter())
            .filter(|(name, _)| missing_feature(name, profile).is_none())
            .filter_map(|(name, value)| Some((name, value?)))
            .collect()
    }

    /// Refuses what this panel cannot do.
    pub fn check(&self, profile: &Profile) -> Result<()> {
        if let (Some(range), Some(contrast)) = (profile.contrast_range(), self.contrast)
            && !range.contains(&contrast)
        {
            return Err(Error::InvalidOption {
                option: "contrast".to_owned(),
                message: format!("must be from {} to {}", range.start(), range.end()),
            });
        }
        let missing = (self.values().into_iter().zip(Self::default().values()))
            .filter(|(ours, default)| ours != default)
            .find_map(|((name, _), _)| missing_feature(name, profile));
        missing.map_or(Ok(()), |feature| {
            let chip = profile.chip.name();
            Err(Error::Unsupported(format!("the {chip} has no {feature}")))
        })
    }

    /// Every setting by name. Saving, reporting and checking all use this list.
    fn values(&self) -> [(&'static str, Option<Setting>); 12] {
        use Setting::{Flag, List, Number, Text, Time};
        let lit = |mask: u128| List((0..u128::BITS).filter(|n| mask >> n & 1 == 1).collect());
        let idle_timeout = self.idle_timeout.unwrap_or_default();
        [
            ("backlight", Some(Number(self.backlight.into()))),
            ("blanked", Some(Flag(self.blanked))),
            ("idle_timeout", Some(Time(idle_timeout))),
            ("idle_blanks", Some(Flag(self.idle_blanks))),
            ("schedule", Some(Text(self.schedule.to_string()))),
            ("wake_time", Some(Time(self.wake_time))),
            ("pixel_shift", Some(Flag(self.pixel_shift))),
            ("rotation", Some(Number(self.rotation.degrees().into()))),
            ("contrast", self.contrast.map(|level| Number(level.into()))),
            ("double_height", Some(Flag(self.double_height))),
            ("icons", Some(lit(self.icons))),
            ("annunciators", Some(lit(self.annunciators.into()))),
        ]
    }
}

/// `brightness` is the name that users of OLEDs expect.
fn backlight(options: &mut options::Reader) -> Option<u8> {
    let [backlight, brightness] =
        ["backlight", "brightness"].map(|name| options.integer(name, 0..=100));
    if backlight.zip(brightness).is_some_and(|(a, b)| a != b) {
        options.refuse("brightness", "is another name for backlight; give only one");
    }
    backlight.or(brightness).map(|percent| percent as u8)
}

/// What the panel lacks for the named setting, if anything.
fn missing_feature(setting: &str, profile: &Profile) -> Option<&'static str> {
    let facts = profile.facts();
    match setting {
        "rotation" if facts.has_cells => Some("rotation"),
        "pixel_shift" if facts.has_cells => Some("pixel shift"),
        "contrast" if profile.contrast().is_none() => {
            Some("contrast setting; adjust its bias voltage instead, or wire contrast_pwm")
        }
        "double_height" if !facts.has_double_height => Some("double height"),
        "icons" if !facts.has_segments => Some("icon segments"),
        "annunciators" if !facts.has_segments => Some("annunciators"),
        _ => None,
    }
}

/// Reads the numbers of the segments that are lit.
fn mask(value: &Value, count: usize) -> Result<u128, Problem> {
    if value.memory() > limits::VALUE {
        return Err(format!("must be a list of at most {count} segments"));
    }
    let range = 0..=count as i64 - 1;
    value.list()?.into_iter().try_fold(0, |mask, number| {
        Ok(mask | 1 << Value::Number(number).integer(range.clone())?)
    })
}

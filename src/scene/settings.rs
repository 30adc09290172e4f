//! What the configuration says about a scene, and the settings of the panel itself.

use std::collections::BTreeMap;
use std::time::Duration;

use super::context::RenderContext;
use super::error::{Error, Result, quote};
use super::limits;
use super::options::{self, Options};
use super::page::{self, Page};
use super::text::Font;
use super::value::{Problem, Value};
use crate::frame::{Cells, Rotation};
use crate::panel::{ChipKind, Profile};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub panel: PanelSettings,
    /// The default font; without one it suits the size of the glass.
    pub font: Option<String>,
    /// The user's own fonts, by name.
    pub fonts: BTreeMap<String, Font>,
    pub pages: Vec<Page>,
}

impl Settings {
    /// Refuses unknown fonts, and whatever this panel cannot do.
    pub fn check(&self, profile: &Profile) -> Result<()> {
        self.panel.check(profile)?;
        self.check_font(self.font.as_deref(), profile)?;
        page::check_sources(&self.pages)?;
        self.pages.iter().try_for_each(|page| {
            let named = |error: Error| error.within(format_args!("page {}", quote(page.name())));
            self.check_page(page, profile).map_err(named)
        })
    }

    pub fn check_font(&self, name: Option<&str>, profile: &Profile) -> Result<()> {
        self.context(profile, self.panel.rotation).check_font(name)
    }

    /// Refuses a page with an unknown font, or one that this panel cannot show.
    pub fn check_page(&self, page: &Page, profile: &Profile) -> Result<()> {
        page.check(&self.context(profile, self.panel.rotation))
    }

    pub(super) fn context(&self, profile: &Profile, rotation: Rotation) -> RenderContext {
        RenderContext::new(profile, rotation, self.fonts.clone(), self.font.clone())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PanelSettings {
    pub rotation: Rotation,
    /// Percent.
    pub backlight: u8,
    /// Within the chip's range; `None` takes the profile's.
    pub contrast: Option<u8>,
    pub blanked: bool,
    /// After this long without a change by a client or the mirror, the backlight goes out.
    pub idle_timeout: Option<Duration>,
    /// Whether the glass is then blanked as well.
    pub idle_blanks: bool,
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
            double_height: false,
            icons: 0,
            annunciators: 0,
        }
    }
}

impl PanelSettings {
    pub fn amended(&self, options: &Options) -> Result<Self> {
        let rotation = |value: &Value| {
            (value.integer(0..=270).ok())
                .and_then(Rotation::from_degrees)
                .ok_or_else(|| value.must_be("0, 90, 180 or 270"))
        };
        let contrasts = 0..=ChipKind::max_contrast().into();
        options::read(options, |options| Self {
            rotation: options.get("rotation", rotation).unwrap_or(self.rotation),
            backlight: (options.integer("backlight", 0..=100)).map_or(self.backlight, |n| n as u8),
            contrast: (options.integer("contrast", contrasts).map(|n| n as u8)).or(self.contrast),
            blanked: options.flag("blanked").unwrap_or(self.blanked),
            idle_timeout: (options.duration("idle_timeout").or(self.idle_timeout))
                .filter(|timeout| !timeout.is_zero()),
            idle_blanks: options.flag("idle_blanks").unwrap_or(self.idle_blanks),
            double_height: options.flag("double_height").unwrap_or(self.double_height),
            icons: (options.get("icons", |value| mask(value, Cells::ICONS))).unwrap_or(self.icons),
            annunciators: (options.get("annunciators", |value| mask(value, Cells::ANNUNCIATORS)))
                .map_or(self.annunciators, |mask| mask as u16),
        })
    }

    /// The options that would set this.
    pub fn options(&self) -> Options {
        let lit = |mask: u128| {
            Value::List(
                (0..128)
                    .filter(|n| mask >> n & 1 == 1)
                    .map(f64::from)
                    .collect(),
            )
        };
        let idle_timeout = self.idle_timeout.unwrap_or_default().as_secs_f64();
        let contrast = (self.contrast).map(|contrast| ("contrast", f64::from(contrast).into()));
        let options = [
            ("rotation", f64::from(self.rotation.degrees()).into()),
            ("backlight", f64::from(self.backlight).into()),
            ("blanked", self.blanked.into()),
            ("idle_timeout", idle_timeout.into()),
            ("idle_blanks", self.idle_blanks.into()),
            ("double_height", self.double_height.into()),
            ("icons", lit(self.icons)),
            ("annunciators", lit(self.annunciators.into())),
        ];
        (options.into_iter().chain(contrast))
            .map(|(name, value)| (name.to_owned(), value))
            .collect()
    }

    /// Refuses what this panel cannot do.
    pub fn check(&self, profile: &Profile) -> Result<()> {
        let facts = profile.facts();
        if let (Some(range), Some(contrast)) = (&facts.contrast, self.contrast)
            && !range.contains(&contrast)
        {
            return Err(Error::InvalidOption {
                option: "contrast".to_owned(),
                message: format!("must be from {} to {}", range.start(), range.end()),
            });
        }
        let lacking = if facts.has_cells && self.rotation != Rotation::None {
            "rotation"
        } else if facts.contrast.is_none() && self.contrast.is_some() {
            "contrast setting; adjust its bias voltage instead"
        } else if !facts.has_double_height && self.double_height {
            "double height"
        } else if !facts.has_segments && self.icons != 0 {
            "icon segments"
        } else if !facts.has_segments && self.annunciators != 0 {
            "annunciators"
        } else {
            return Ok(());
        };
        let chip = profile.chip.name();
        Err(Error::Unsupported(format!("the {chip} has no {lacking}")))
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

//! The properties of a display that rendering needs: size, kind, fonts and locale.

use std::collections::BTreeMap;

use super::buffer::{self, Buffer};
use super::error::{Error, Result, unknown};
use super::geometry::Rect;
use super::locale::Locale;
use super::options::Options;
use super::settings::Settings;
use super::text::Font;
use crate::frame::Rotation;
use crate::panel::Profile;

#[derive(Clone)]
pub struct RenderContext {
    /// The glass as clients see it, after rotation.
    pub bounds: Rect,
    /// Whether this is a character panel.
    pub cells: bool,
    /// Whether a pixel that is on looks bright.
    pub negative: bool,
    pub locale: Locale,
    fonts: BTreeMap<String, Font>,
    fallbacks: Vec<Font>,
    default_font: Option<String>,
}

impl RenderContext {
    pub fn new(profile: &Profile, rotation: Rotation, settings: &Settings) -> Self {
        let fonts = settings.fonts.clone();
        let fallbacks = settings.fallback_fonts.iter();
        let fallbacks = fallbacks.filter_map(|name| find(&fonts, name)).collect();
        let (width, height) = (profile.width as i64, profile.height as i64);
        let (width, height) = rotation.turn((width, height));
        Self {
            bounds: Rect::new(0, 0, width, height),
            cells: profile.facts().has_cells,
            negative: profile.negative,
            locale: settings.locale.clone(),
            fonts,
            fallbacks,
            default_font: settings.font.clone(),
        }
    }

    pub fn blank(&self, area: Rect) -> Buffer {
        Buffer::blank(self.cells, area)
    }

    /// On a character panel, moves each edge to the nearest edge of a cell.
    pub fn snap(&self, area: Rect) -> Rect {
        if self.cells {
            buffer::in_pixels(buffer::in_cells(area))
        } else {
            area
        }
    }

    pub fn check_font(&self, name: Option<&str>) -> Result<()> {
        match name {
            Some(name) if self.find_font(name).is_none() => {
                let known = self.fonts.keys().map(String::as_str);
                let known = known.chain(Font::built_in_names().map(|name| name as &str));
                Err(Error::InvalidOption {
                    option: "font".to_owned(),
                    message: unknown("font", name, known),
                })
            }
            _ => Ok(()),
        }
    }

    pub fn check_font_option(&self, options: &Options) -> Result<()> {
        self.check_font(
            options
                .get("font")
                .and_then(|name| name.text().ok())
                .as_deref(),
        )
    }

    /// The font that the client or else the configuration asks for, if either does.
    ///
    /// A font that was removed from the configuration is ignored.
    pub fn chosen_font(&self, name: Option<&str>) -> Option<Font> {
        if self.cells {
            return Some(Font::of_cells());
        }
        [name, self.default_font.as_deref()]
            .into_iter()
            .find_map(|name| self.find_font(name?))
    }

    pub fn font(&self, name: Option<&str>) -> Font {
        let suited = || Font::suited_to(self.bounds).with_fallbacks(&self.fallbacks);
        self.chosen_font(name).unwrap_or_else(suited)
    }

    pub fn built_in_font(&self, name: &str) -> Option<Font> {
        Some(Font::built_in(name)?.with_fallbacks(&self.fallbacks))
    }

    /// The configured font if it fits into `height`, or else a size below the default.
    pub fn caption_font(&self, height: i64) -> Font {
        let chosen = (self.chosen_font(None)).filter(|font| font.line_height() <= height);
        chosen.unwrap_or_else(|| {
            self.font(Some(match (self.font(None).line_height(), height) {
                (18.., 15..) => "9x15",
                (13.., 10..) => "6x10",
                _ => "5x8",
            }))
        })
    }

    /// A terminal wants many columns, so its default is smaller.
    pub fn terminal_font(&self, name: Option<&str>) -> Font {
        let roomy = self.bounds.width * self.bounds.height >= 240 * 128;
        self.font(name.or(Some(if roomy { "6x10" } else { "5x8" })))
            .in_grid()
    }

    fn find_font(&self, name: &str) -> Option<Font> {
        Some(find(&self.fonts, name)?.with_fallbacks(&self.fallbacks))
    }
}

fn find(own: &BTreeMap<String, Font>, name: &str) -> Option<Font> {
    own.get(name).cloned().or_else(|| Font::built_in(name))
}

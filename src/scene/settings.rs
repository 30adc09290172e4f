//! What the configuration says about a scene.

use std::collections::BTreeMap;

use super::context::RenderContext;
use super::error::{Error, Result, quote};
use super::locale::Locale;
use super::page::{self, Page};
use super::panel::PanelSettings;
use super::text::Font;
use crate::frame::Rotation;
use crate::panel::Profile;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub panel: PanelSettings,
    /// The default font; without one it suits the size of the glass.
    pub font: Option<String>,
    /// The user's own fonts, by name.
    pub fonts: BTreeMap<String, Font>,
    /// The names of the fonts that supply what another lacks.
    pub fallback_fonts: Vec<String>,
    pub locale: Locale,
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

    /// The most columns and rows that fit in a font, or in the smallest one.
    pub fn most_cells(&self, font: Option<&str>, profile: &Profile) -> (i64, i64) {
        let context = self.context(profile, self.panel.rotation);
        let font = context.font(font.or(Font::built_in_names().next()));
        (
            context.bounds.width / font.cell_width().max(1),
            context.bounds.height / font.line_height().max(1),
        )
    }

    /// Whether a page is meant for glass of this height.
    pub fn page_suits(&self, page: &Page, profile: &Profile) -> bool {
        page.suits(&self.context(profile, self.panel.rotation))
    }

    /// Refuses a page with an unknown font, or one that this panel cannot show.
    pub fn check_page(&self, page: &Page, profile: &Profile) -> Result<()> {
        page.check(&self.context(profile, self.panel.rotation))
    }

    pub(super) fn context(&self, profile: &Profile, rotation: Rotation) -> RenderContext {
        RenderContext::new(profile, rotation, self)
    }
}

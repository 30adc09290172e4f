//! Status pages: surfaces from the configuration, whose widgets show sources such as the load.

mod install;
mod switch;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

pub use self::install::PageChanges;
use super::context::RenderContext;
use super::error::{Error, Result, unknown};
use super::limits;
use super::options::{self, Options};
use super::source::{Condition, Source, Subject};
use super::surface::{Layout, NAME_RULE, is_name};
use super::widget::Widget;

/// Beneath the status and clients' surfaces.
const DEFAULT_PRIORITY: f64 = -1.0;

/// The options of a page that a client may give. They leave its content and its sources alone.
pub const CLIENT_OPTIONS: [&str; 4] = ["name", "hidden", "priority", "turn"];

#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    layout: Layout,
    /// The key that shows it.
    key: Option<String>,
    /// Whether the arrow keys lead away from it.
    arrows: bool,
    /// The heights of glass that it is meant for.
    heights: RangeInclusive<i64>,
    widgets: Vec<(String, Widget)>,
}

impl Page {
    /// The options are a surface's, `key`, `arrows`, `min_height` and `max_height`.
    pub fn new(name: &str, mut options: Options) -> Result<Self> {
        options.insert("name".to_owned(), name.into());
        (options.entry("priority".to_owned())).or_insert(DEFAULT_PRIORITY.into());
        let mut page = options::read(&options, |options| {
            let layout = Layout::read(options);
            if layout.focus {
                options.refuse(
                    "focus",
                    "is not for a page, which has no client to take keys",
                );
            }
            if layout.expire.is_some() {
                options.refuse("expire", "is not for a page, which stays");
            }
            let [min, max] = ["min_height", "max_height"].map(|name| options.extent(name));
            if min.zip(max).is_some_and(|(min, max)| min > max) {
                options.refuse("max_height", "must not be below `min_height`");
            }
            let key = options.short_text("key");
            let is_word = |key: &str| {
                key.bytes()
                    .all(|it| it.is_ascii_alphanumeric() || it == b'_')
            };
            if (key.as_deref()).is_some_and(|key| key.chars().count() != 1 && !is_word(key)) {
                options.refuse("key", "must be the name of one key, such as Escape or F1");
            }
            Self {
                layout,
                key,
                arrows: options.flag("arrows").unwrap_or(true),
                heights: min.unwrap_or(0)..=max.unwrap_or(i64::MAX),
                widgets: Vec::new(),
            }
        })?;
        let own = ["key", "arrows", "min_height", "max_height"];
        options.retain(|name, _| !own.contains(&name.as_str()));
        page.layout.options = options;
        Ok(page)
    }

    pub fn name(&self) -> &str {
        self.layout.name.as_deref().unwrap_or_default()
    }

    /// Without the option `name`, a widget is named by its number. Returns a warning about its
    /// value, if there is one.
    pub fn add(&mut self, kind: &str, mut options: Options) -> Result<Option<String>> {
        let number = self.widgets.len() + 1;
        limits::check(number, limits::WIDGETS, "widgets on a page")?;
        let name = (options.remove("name")).unwrap_or_else(|| number.to_string().into());
        let name = (name.text().ok().filter(|name| is_name(name)))
            .ok_or_else(|| Error::invalid("name", NAME_RULE))?;
        if self.widgets.iter().any(|(other, _)| *other == name) {
            return Err(Error::invalid("name", "is that of another widget"));
        }
        options.entry("sources".to_owned()).or_insert(true.into());
        let (mut widget, value) = Widget::parse(kind, options)?;
        let warning = value.as_ref().and_then(|value| widget.warning(value));
        widget.value = value.map(|value| widget.accept(None, &value)).transpose()?;
        self.widgets.push((name.into_owned(), widget));
        Ok(warning)
    }

    pub(super) fn suits(&self, context: &RenderContext) -> bool {
        self.heights.contains(&context.bounds.height)
    }

    /// Rejects unknown fonts and names, and whatever this panel cannot show.
    pub(super) fn check(&self, context: &RenderContext) -> Result<()> {
        self.layout.check(context)?;
        self.check_condition(self.layout.when.as_ref())?;
        let widgets: Vec<_> = self.widgets.iter().map(|(_, widget)| widget).collect();
        widgets.iter().enumerate().try_for_each(|(index, widget)| {
            (widget.check_in(self.layout.place_one(index, &widgets, context), context))
                .and_then(|()| self.check_condition(widget.when.as_ref()))
                .map_err(|error| error.within(format_args!("widget {}", index + 1)))
        })
    }

    fn check_condition(&self, when: Option<&Condition>) -> Result<()> {
        let names = || self.widgets.iter().map(|(name, _)| name.as_str());
        match when.map(|when| &when.subject) {
            Some(Subject::Widget(name)) if !names().any(|known| known == name) => {
                let unknown = unknown("widget", name, names());
                let problem = format!("has no source in braces, but the {unknown}");
                Err(Error::invalid("when", problem))
            }
            _ => Ok(()),
        }
    }

    fn has_key(&self, key: &str) -> bool {
        (self.key.as_ref()).is_some_and(|own| own.eq_ignore_ascii_case(key))
    }

    fn sources(&self) -> impl Iterator<Item = &Source> {
        let widgets = self.widgets.iter().flat_map(|(_, widget)| widget.sources());
        widgets.chain(self.layout.when.iter().flat_map(Condition::sources))
    }
}

pub(super) fn check_sources(pages: &[Page]) -> Result<()> {
    limits::check(pages.len(), limits::CLIENT_SURFACES, "pages")?;
    let feeds: BTreeSet<_> = (pages.iter())
        .flat_map(|page| page.sources().map(|source| (source, page.layout.refresh)))
        .collect();
    limits::check(feeds.len(), limits::SOURCES, "values for pages to read")
}

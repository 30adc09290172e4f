//! Status pages: surfaces from the configuration, whose widgets show values such as the
//! host name or the load. The compositor reads those values and passes them in.

mod source;
mod template;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

pub use self::source::Source;
use self::template::Template;
use super::context::RenderContext;
use super::error::{Error, Result};
use super::limits;
use super::now::Now;
use super::options::{self, Options};
use super::stack::{Stack, SurfaceId};
use super::surface::{Layout, Owner, Surface};
use super::value::Value;
use super::widget::Widget;

/// Beneath the status and clients' surfaces.
const DEFAULT_PRIORITY: f64 = -1.0;
const DEFAULT_REFRESH: Duration = Duration::from_secs(2);
const MIN_REFRESH: Duration = Duration::from_millis(100);
/// How late a reading may be before the previous value is discarded as stale.
const SOURCE_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    layout: Layout,
    refresh: Duration,
    /// Each with the template that gives its value, unless that never changes.
    widgets: Vec<(Widget, Option<Template>)>,
}

/// A source and how often it is read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feed {
    pub source: Source,
    pub period: Duration,
}

/// The latest value of a feed.
#[derive(Debug)]
pub struct Reading {
    pub feed: Feed,
    /// `None` if the source could not be read.
    pub text: Option<String>,
}

impl Page {
    /// The options are a surface's, and `refresh`.
    pub fn new(name: &str, mut options: Options) -> Result<Self> {
        options.insert("name".to_owned(), name.into());
        (options.entry("priority".to_owned())).or_insert(DEFAULT_PRIORITY.into());
        let (layout, refresh) = options::read(&options, |options| {
            let layout = Layout::read(options);
            if layout.expire.is_some() {
                options.refuse("expire", "is not for a page, which stays");
            }
            (layout, options.duration("refresh"))
        })?;
        Ok(Self {
            layout,
            refresh: refresh.unwrap_or(DEFAULT_REFRESH).max(MIN_REFRESH),
            widgets: Vec::new(),
        })
    }

    pub fn name(&self) -> &str {
        self.layout.name.as_deref().unwrap_or_default()
    }

    /// Text in the option `value` may name sources, as in `http://{ip}/`.
    pub fn add(&mut self, kind: &str, options: Options) -> Result<()> {
        limits::check(self.widgets.len() + 1, limits::WIDGETS, "widgets on a page")?;
        let (mut widget, mut value) = Widget::parse(kind, options)?;
        let mut template = None;
        if let Some(Value::Text(text)) = &value {
            let parsed =
                Template::parse(text).map_err(|problem| Error::invalid("value", problem))?;
            // A widget that takes no value at all, the clock, is refused below.
            if parsed.sources().next().is_some() && widget.takes_a_value() {
                (value, template) = (None, Some(parsed));
            } else {
                value = Some(parsed.fill(|_| None).into());
            }
        }
        widget.value = value.map(|value| widget.accept(None, &value)).transpose()?;
        self.widgets.push((widget, template));
        Ok(())
    }

    /// Rejects unknown fonts, and whatever this panel cannot show.
    pub(super) fn check(&self, context: &RenderContext) -> Result<()> {
        self.layout.check(context)?;
        let widgets: Vec<_> = self.widgets.iter().map(|(widget, _)| widget).collect();
        let areas = self.layout.place(&widgets, context);
        (widgets.iter().zip(areas).zip(1..)).try_for_each(|((widget, area), number)| {
            (widget.check_in(area, context))
                .map_err(|error| error.within(format_args!("widget {number}")))
        })
    }

    fn feed(&self, source: &Source) -> Feed {
        Feed {
            source: source.clone(),
            period: self.refresh,
        }
    }
}

pub(super) fn feeds(pages: &[Page]) -> BTreeSet<Feed> {
    let mut feeds = BTreeSet::new();
    for page in pages {
        let templates = page
            .widgets
            .iter()
            .filter_map(|(_, template)| template.as_ref());
        feeds.extend(
            templates
                .flat_map(Template::sources)
                .map(|source| page.feed(source)),
        );
    }
    feeds
}

pub(super) fn check_sources(pages: &[Page]) -> Result<()> {
    limits::check(pages.len(), limits::CLIENT_SURFACES, "pages")?;
    limits::check(
        feeds(pages).len(),
        limits::SOURCES,
        "values for pages to read",
    )
}

/// The pages of a scene, and the latest readings for them.
#[derive(Default)]
pub struct Pages {
    pages: Vec<(SurfaceId, Page)>,
    /// Each with the moment at which it goes stale.
    readings: BTreeMap<Feed, (Option<String>, Option<Instant>)>,
}

impl Pages {
    /// Replaces any earlier pages in `stack`.
    pub fn install(pages: &[Page], stack: &mut Stack, context: &RenderContext, now: &Now) -> Self {
        stack.retain(|_, surface| surface.owner != Owner::Configuration);
        let install = |page: &Page| {
            let mut surface = Surface::new(Owner::Configuration, page.layout.clone(), context, now);
            for ((widget, _), number) in page.widgets.iter().zip(1..) {
                surface.set_widget(&format!("{number}"), widget.clone(), context, now);
            }
            (stack.insert(surface), page.clone())
        };
        Self {
            pages: pages.iter().map(install).collect(),
            readings: BTreeMap::new(),
        }
    }

    /// The feeds that have been read.
    pub fn feeds(&self) -> impl Iterator<Item = &Feed> {
        self.readings.keys()
    }

    /// Stores a reading, and updates the widgets that show it.
    pub fn take(&mut self, reading: Reading, stack: &mut Stack, now: &Now) {
        let Reading { feed, text } = reading;
        let stale = text
            .as_ref()
            .map(|_| now.instant + feed.period + SOURCE_TIMEOUT);
        self.readings.insert(feed.clone(), (text, stale));
        for (id, page) in self
            .pages
            .iter()
            .filter(|(_, page)| page.refresh == feed.period)
        {
            let Some(surface) = stack.get_mut(*id) else {
                continue;
            };
            for (index, (widget, template)) in page.widgets.iter().enumerate() {
                let uses_it =
                    |template: &&Template| template.sources().any(|used| *used == feed.source);
                let Some(template) = template.as_ref().filter(uses_it) else {
                    continue;
                };
                let read = |source: &Source| self.readings.get(&page.feed(source))?.0.as_deref();
                let old = surface.widgets[index].widget.value.as_ref();
                let complete = template.sources().all(|source| read(source).is_some());
                let value = widget.follow(old, template.fill(read), complete);
                if value.as_ref() != old {
                    surface.set_value(index, value, now);
                }
            }
        }
    }

    /// Discards stale readings, and returns when the next one will go stale.
    pub fn expire(&mut self, stack: &mut Stack, now: &Now) -> Option<Instant> {
        loop {
            let live =
                (self.readings.iter()).filter_map(|(feed, (_, stale))| Some(((*stale)?, feed)));
            let (stale, feed) = live.min()?;
            if stale > now.instant {
                return Some(stale);
            }
            let feed = feed.clone();
            self.take(Reading { feed, text: None }, stack, now);
        }
    }
}

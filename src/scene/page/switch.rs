//! Choosing the page on show, by a call or a key.

use std::time::Duration;

use crate::scene::error::{Error, Result, quote, unknown};
use crate::scene::stack::SurfaceId;
use crate::scene::{Now, Scene};

/// Added to the turn of a page that someone has chosen, and so wants to read.
const READING_TIME: Duration = Duration::from_secs(30);

impl Scene {
    /// Shows the page of this name, or the `next` or `previous` one. Returns its name.
    pub fn show_page(&mut self, wanted: &str, now: &Now) -> Result<String> {
        self.apply_conditions(now);
        let (mut pages, current) = self.stack.rotation(self.context.bounds, now.instant);
        pages.retain(|&id| self.pages().any(|(page, _)| page == id));
        let chosen = match (self.page_named(wanted), wanted) {
            (Some(id), _) => Some(id).filter(|id| pages.contains(id)),
            (None, "next") => (pages.iter().find(|&&id| Some(id) > current))
                .or(pages.first())
                .copied(),
            (None, "previous") => (pages.iter().rfind(|&&id| Some(id) < current))
                .or(pages.last())
                .copied(),
            (None, _) => {
                let known = self.pages().map(|(_, name)| name);
                return Err(Error::NotFound(unknown("page", wanted, known)));
            }
        };
        let (id, name) = (self.pages().find(|&(id, _)| Some(id) == chosen))
            .map(|(id, name)| (id, name.to_owned()))
            .ok_or_else(|| self.why_not_shown(self.page_named(wanted)))?;
        (self.stack).show_now(id, self.context.bounds, now.instant + READING_TIME);
        self.revision += 1;
        self.wake(now);
        Ok(name)
    }

    /// Acts on a page's own key or an arrow, if a page is on show.
    pub fn switch_page(&mut self, key: &str, now: &Now) {
        let (_, current) = self.stack.rotation(self.context.bounds, now.instant);
        let pages = || self.settings.pages.iter();
        let Some(on_show) = pages().find(|page| self.page_named(page.name()) == current) else {
            return;
        };
        let wanted = match (pages().find(|page| page.has_key(key)), key) {
            (Some(page), _) => page.name(),
            (None, "Right" | "Down") if on_show.arrows => "next",
            (None, "Left" | "Up") if on_show.arrows => "previous",
            _ => return,
        }
        .to_owned();
        // The key of a page that cannot be shown does nothing.
        let _ = self.show_page(&wanted, now);
    }

    fn why_not_shown(&self, id: Option<SurfaceId>) -> Error {
        let Some(page) = id.and_then(|id| self.stack.get(id)) else {
            return Error::NotFound(match self.pages().next() {
                Some(_) => "every page is hidden or covered by another surface".to_owned(),
                None => "the configuration has no pages".to_owned(),
            });
        };
        let cause = match page {
            _ if page.layout.hidden => "is hidden",
            _ if page.unmet => "shows only while its `when` holds",
            _ if page.area != self.context.bounds || page.layout.transparent => {
                "takes no turns, since it does not fill the glass"
            }
            _ => "is covered by another surface; see `lcdfb surface list`",
        };
        let name = quote(page.layout.name.as_deref().unwrap_or_default());
        Error::Unsupported(format!("page {name} {cause}"))
    }
}

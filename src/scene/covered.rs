//! Finds what wholly hides the status, a surface or widgets, so that a client can say so.

use super::error::{Result, quote};
use super::geometry::Rect;
use super::overlay::Overlay;
use super::raster::{self, Ink};
use super::stack::{SurfaceId, rank};
use super::surface::{Owner, Surface};
use super::{Scene, limits};
use crate::frame::Bitmap;

/// Something opaque, with the words for it.
type Cover = (Rect, String);

impl Scene {
    /// What hid all of the status in the last frame.
    pub fn over_status(&self) -> Option<String> {
        // It is not even painted under a full-screen surface.
        let area = self.status.as_ref()?.area().unwrap_or(self.context.bounds);
        let surfaces = self.opaque_surfaces(|_, other| other.layout.priority >= 0);
        self.hiding(&[area], surfaces)
    }

    /// What hid all of a surface in the last frame, or all of `widgets` if some are named.
    /// A surface that is hidden on purpose, or that will get its turn, does not count as covered.
    pub fn over_surface(&self, id: SurfaceId, widgets: &[String]) -> Result<Option<String>> {
        let Some(surface) = self.stack.get(id).filter(|it| !it.is_hidden()) else {
            return Ok(None);
        };
        limits::check(widgets.len(), limits::WIDGETS, "widgets")?;
        let area = |name: &String| Ok(surface.widget_on_glass(surface.find_widget(name)?));
        let areas = match widgets {
            [] => vec![surface.area],
            _ => widgets.iter().map(area).collect::<Result<_>>()?,
        };
        let priority = surface.layout.priority;
        let fills_glass = |it: &Surface| it.area == self.context.bounds && !it.layout.transparent;
        let mut covers = self.opaque_surfaces(|other_id, other| {
            let newer_or_stays = match (fills_glass(surface), fills_glass(other)) {
                (true, true) => other_id != id && other.layout.turn.is_none(),
                (false, false) => other_id > id,
                (lies_beneath, _) => lies_beneath,
            };
            (rank(other_id, other), newer_or_stays) > (rank(id, surface), false)
        });
        let status = self.status.as_ref().and_then(Overlay::area);
        covers.extend(
            status
                .filter(|_| priority < 0)
                .map(|it| (it, "the status".to_owned())),
        );
        Ok(self.hiding(&areas, covers))
    }

    /// From the top down.
    fn opaque_surfaces(&self, is_above: impl Fn(SurfaceId, &Surface) -> bool) -> Vec<Cover> {
        let mut above: Vec<_> = (self.stack.iter())
            .filter(|&(id, it)| it.visible && !it.layout.transparent && is_above(id, it))
            .collect();
        above.sort_by_key(|&(id, it)| (it.layout.priority, id));
        let describe = |&(id, it): &(SurfaceId, &Surface)| {
            let kind = match it.owner {
                Owner::Configuration => "page",
                _ => "surface",
            };
            let name = (it.layout.name.as_deref()).map_or_else(|| format!(":{}", id.0), quote);
            let words = format!("{kind} {name} of priority {}", it.layout.priority);
            (it.area, words)
        };
        above.iter().rev().map(describe).collect()
    }

    /// Those of the notification and `covers` that together hide all of `areas`, if they do.
    fn hiding(&self, areas: &[Rect], covers: Vec<Cover>) -> Option<String> {
        let Rect { width, height, .. } = self.context.bounds;
        let mut open = Bitmap::blank(width as usize, height as usize);
        (areas.iter()).for_each(|&area| raster::fill(&mut open, area, Ink::On));
        let mut causes = Vec::new();
        for (area, words) in self.notifications.cover().into_iter().chain(covers) {
            let before = open.clone();
            raster::fill(&mut open, area, Ink::Off);
            causes.extend((open != before).then_some(words));
        }
        let hidden = open.bytes().iter().all(|&byte| byte == 0) && !causes.is_empty();
        hidden.then(|| causes.join(" and "))
    }
}

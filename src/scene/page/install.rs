//! The pages in a scene, and the values that clients have given their widgets.

use std::collections::BTreeMap;

use crate::scene::options::Options;
use crate::scene::stack::SurfaceId;
use crate::scene::surface::{Owner, Surface};
use crate::scene::{Now, Scene};

/// By page, and then by widget.
pub type PageValues = BTreeMap<String, Options>;

impl Scene {
    /// Replaces any earlier pages with the configured ones.
    pub(in crate::scene) fn install_pages(&mut self, values: &PageValues, now: &Now) {
        self.remove_surfaces(|_, surface| surface.owner == Owner::Configuration);
        for page in self.settings.pages.clone() {
            let mut surface = Surface::new(Owner::Configuration, page.layout, &self.context, now);
            for (name, widget) in &page.widgets {
                surface.set_widget(name, widget.clone(), &self.context, now);
            }
            let id = self.stack.insert(surface);
            (page.widgets.iter()).for_each(|(name, _)| self.fill_widget(id, name, now));
        }
        self.set_page_values(values, now);
    }

    /// The values that are neither configured nor read from sources.
    pub(in crate::scene) fn page_values(&self) -> PageValues {
        let values = self.settings.pages.iter().filter_map(|page| {
            let surface = self.stack.get(self.page_named(page.name())?)?;
            let set: Options = (surface.widgets.iter().zip(&page.widgets))
                .filter(|(it, (_, widget))| {
                    widget.template.is_none() && it.widget.value != widget.value
                })
                .filter_map(|(it, _)| Some((it.name.clone(), it.widget.value.clone()?)))
                .collect();
            (!set.is_empty()).then(|| (page.name().to_owned(), set))
        });
        values.collect()
    }

    /// Leaves out those whose widget has gone from the configuration, or takes them no longer.
    pub(in crate::scene) fn set_page_values(&mut self, values: &PageValues, now: &Now) {
        for (page, values) in values {
            let Some(surface) = self.page_named(page).and_then(|id| self.stack.get_mut(id)) else {
                continue;
            };
            for value in values.clone() {
                let prepared = surface.prepare_values(&[value], &self.context);
                for (index, value) in prepared.into_iter().flat_map(|it| it.change) {
                    surface.set_value(index, Some(value), now);
                }
            }
        }
    }

    pub(in crate::scene) fn page_named(&self, name: &str) -> Option<SurfaceId> {
        (self.pages()).find_map(|(id, known)| (known == name).then_some(id))
    }

    pub(in crate::scene) fn pages(&self) -> impl Iterator<Item = (SurfaceId, &str)> {
        (self.stack.iter())
            .filter(|(_, surface)| surface.owner == Owner::Configuration)
            .filter_map(|(id, surface)| Some((id, surface.layout.name.as_deref()?)))
    }
}

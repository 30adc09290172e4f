//! The pages in a scene, and what clients have changed on them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::scene::options::Options;
use crate::scene::stack::SurfaceId;
use crate::scene::surface::{Layout, Owner, Surface};
use crate::scene::value::Value;
use crate::scene::{Now, Scene};

/// By the name of the page.
pub type PageChanges = BTreeMap<String, Changes>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Changes {
    /// Of the widgets, by name.
    values: Options,
    /// Of the page. Each follows its configured value, so that a later edit overrides it.
    options: BTreeMap<String, (Option<Value>, Value)>,
}

impl Changes {
    pub fn extend(&mut self, newer: Self) {
        self.values.extend(newer.values);
        self.options.extend(newer.options);
    }
}

impl Scene {
    /// Replaces any earlier pages with the configured ones.
    pub(in crate::scene) fn install_pages(&mut self, changes: &PageChanges, now: &Now) {
        self.remove_surfaces(|_, surface| surface.owner == Owner::Configuration);
        for page in self.settings.pages.clone() {
            let mut surface = Surface::new(Owner::Configuration, page.layout, &self.context, now);
            for (name, widget) in &page.widgets {
                surface.set_widget(name, widget.clone(), &self.context, now);
            }
            let id = self.stack.insert(surface);
            (page.widgets.iter()).for_each(|(name, _)| self.fill_widget(id, name, now));
        }
        self.set_page_changes(changes, now);
    }

    /// How the pages differ from the configuration, apart from their readings.
    pub(in crate::scene) fn page_changes(&self) -> PageChanges {
        let changes = self.settings.pages.iter().filter_map(|page| {
            let surface = self.stack.get(self.page_named(page.name())?)?;
            let values = (surface.widgets.iter().zip(&page.widgets))
                .filter(|(it, (_, widget))| {
                    widget.template.is_none() && it.widget.value != widget.value
                })
                .filter_map(|(it, _)| Some((it.name.clone(), it.widget.value.clone()?)))
                .collect();
            let configured = |name: &String| page.layout.options.get(name);
            let options = (surface.layout.options.iter())
                .filter(|&(name, value)| configured(name) != Some(value))
                .map(|(name, value)| (name.clone(), (configured(name).cloned(), value.clone())))
                .collect();
            Some((page.name().to_owned(), Changes { values, options }))
        });
        changes
            .filter(|(_, it)| *it != Changes::default())
            .collect()
    }

    /// Leaves out those that the configuration has overridden, or has no widget for.
    pub(in crate::scene) fn set_page_changes(&mut self, changes: &PageChanges, now: &Now) {
        for (page, Changes { values, options }) in changes {
            let Some(surface) = self.page_named(page).and_then(|id| self.stack.get_mut(id)) else {
                continue;
            };
            let mut amended = surface.layout.options.clone();
            for (name, (configured, value)) in options {
                if amended.get(name) == configured.as_ref() {
                    amended.insert(name.clone(), value.clone());
                }
            }
            if let Ok(layout) = Layout::parse(amended) {
                surface.layout = layout;
                surface.arrange(&self.context);
            }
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

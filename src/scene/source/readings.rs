//! The latest readings of the sources, and how they reach the widgets.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::{Condition, Source, Subject, Template};
use crate::scene::composite::earliest;
use crate::scene::error::quote;
use crate::scene::stack::SurfaceId;
use crate::scene::surface::{Owner, Surface};
use crate::scene::value::Value;
use crate::scene::{Now, Scene};
use crate::warnings::Warnings;

/// How late a reading may be before the previous value is discarded as stale.
const SOURCE_TIMEOUT: Duration = Duration::from_secs(10);

/// A source, how often it is read, and for whom.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feed {
    pub source: Source,
    pub period: Duration,
    /// The client's user, if the source names a path. It gets only what that user could read.
    pub user: Option<u32>,
}

/// The latest value of a feed.
#[derive(Debug)]
pub struct Reading {
    pub feed: Feed,
    /// `None` if the source could not be read.
    pub text: Option<String>,
}

#[derive(Default)]
pub struct Readings(BTreeMap<Feed, Latest>);

#[derive(Default)]
struct Latest {
    text: Option<String>,
    stale_at: Option<Instant>,
    unusable: Warnings,
}

impl Scene {
    /// The values that the surfaces need.
    pub fn feeds(&self) -> BTreeSet<Feed> {
        let surfaces = self.stack.iter().map(|(_, surface)| surface);
        surfaces
            .flat_map(|surface| (surface.sources(&surface.layout)).map(|it| feed_of(surface, it)))
            .collect()
    }

    /// Takes the latest value of one of the [`feeds`](Self::feeds). Returns why a widget cannot
    /// use it, unless that is known already.
    pub fn take_reading(&mut self, Reading { feed, text }: Reading, now: &Now) -> Option<String> {
        if !self.readings.0.contains_key(&feed) {
            let needed = self.feeds();
            self.readings.0.retain(|feed, _| needed.contains(feed));
        }
        let latest = self.readings.0.entry(feed.clone()).or_default();
        latest.stale_at = (text.as_ref()).map(|_| now.instant + feed.period + SOURCE_TIMEOUT);
        latest.text = text;
        let mut problem = None;
        for surface in self.stack.surfaces_mut() {
            problem = problem.or(self.readings.pass_on(&feed, surface, now));
        }
        let unusable = &mut self.readings.0.get_mut(&feed)?.unusable;
        if problem.is_none() {
            unusable.end();
        }
        problem.filter(|_| unusable.is_due(now.instant))
    }

    /// Gives a new widget the readings that there are already.
    pub(in crate::scene) fn fill_widget(&mut self, id: SurfaceId, name: &str, now: &Now) {
        if let Some(surface) = self.stack.get_mut(id)
            && let Ok(index) = surface.find_widget(name)
        {
            self.readings.fill(surface, index, now);
        }
    }

    /// Discards stale readings, and returns when the next one will go stale.
    pub(in crate::scene) fn expire_readings(&mut self, now: &Now) -> Option<Instant> {
        let is_stale = |latest: &Latest| latest.stale_at.is_some_and(|at| at <= now.instant);
        while let Some((feed, _)) = self.readings.0.iter().find(|(_, it)| is_stale(it)) {
            let feed = feed.clone();
            self.take_reading(Reading { feed, text: None }, now);
        }
        earliest(self.readings.0.values().map(|latest| latest.stale_at))
    }

    /// Shows and hides what has the option `when`. A surface that appears has the next turn.
    pub(in crate::scene) fn apply_conditions(&mut self, now: &Now) {
        let has_condition = |(id, surface): (_, &Surface)| {
            (surface.unmet || surface.conditions().next().is_some()).then_some(id)
        };
        for id in Vec::from_iter(self.stack.iter().filter_map(has_condition)) {
            let Some(surface) = self.stack.get_mut(id) else {
                continue;
            };
            let unmet = |when: &Option<Condition>| {
                (when.as_ref()).is_some_and(|when| !self.readings.holds(when, surface))
            };
            let widgets = Vec::from_iter(surface.widgets.iter().map(|it| unmet(&it.widget.when)));
            let unmet = unmet(&surface.layout.when);
            surface.hide_widgets(&widgets, &self.context);
            if std::mem::replace(&mut surface.unmet, unmet) && !surface.is_hidden() {
                self.stack.show_now(id, self.context.bounds, now.instant);
                self.wake(now);
            }
        }
    }
}

impl Readings {
    /// Updates the widgets that show `feed`. Returns why one cannot use it.
    fn pass_on(&self, feed: &Feed, surface: &mut Surface, now: &Now) -> Option<String> {
        if feed_of(surface, &feed.source) != *feed {
            return None;
        }
        let mut problem = (surface.conditions())
            .filter(|when| when.sources().any(|source| *source == feed.source))
            .find_map(|when| when.problem(&self.subject(when, surface)?));
        for index in 0..surface.widgets.len() {
            let template = surface.widgets[index].widget.template.as_ref();
            if template.is_some_and(|it| it.sources().any(|source| *source == feed.source)) {
                problem = problem.or(self.fill(surface, index, now));
            }
        }
        problem
    }

    /// Returns why the widget cannot use its readings.
    fn fill(&self, surface: &mut Surface, index: usize, now: &Now) -> Option<String> {
        let placed = &surface.widgets[index];
        let template = placed.widget.template.as_ref()?;
        let (text, complete) = self.text(template, surface)?;
        let (value, problem) = placed.widget.follow(text, complete);
        let problem = problem.map(|it| format!("widget {}: {it}", quote(&placed.name)));
        if value != placed.widget.value {
            surface.set_value(index, value, now);
        }
        problem
    }

    /// The filled template, and whether every source has a value. `None` before any reading.
    fn text(&self, template: &Template, surface: &Surface) -> Option<(String, bool)> {
        let latest = |source: &Source| self.0.get(&feed_of(surface, source));
        template.sources().find_map(latest)?;
        let read = |source: &Source| latest(source)?.text.as_deref();
        let complete = template.sources().all(|source| read(source).is_some());
        Some((template.fill(read), complete))
    }

    fn holds(&self, when: &Condition, surface: &Surface) -> bool {
        (when.sources()).all(|source| self.0.contains_key(&feed_of(surface, source)))
            && when.holds(self.subject(when, surface).as_deref())
    }

    fn subject(&self, when: &Condition, surface: &Surface) -> Option<String> {
        match &when.subject {
            Subject::Sources(template) => {
                let (text, complete) = self.text(template, surface)?;
                complete.then_some(text)
            }
            Subject::Widget(name) => {
                let placed = surface.widgets.iter().find(|placed| placed.name == *name)?;
                match placed.widget.value.as_ref()? {
                    Value::List(samples) => samples.last().map(f64::to_string),
                    value => value.text().ok().map(String::from),
                }
            }
        }
    }
}

fn feed_of(surface: &Surface, source: &Source) -> Feed {
    let user = match &surface.owner {
        Owner::Connection(client) => Some(client.uid),
        Owner::User(uid) => Some(*uid),
        Owner::Configuration => None,
    };
    Feed {
        source: source.clone(),
        period: surface.layout.refresh,
        user: user.filter(|_| source.path().is_some()),
    }
}

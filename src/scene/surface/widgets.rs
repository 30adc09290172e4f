//! The widgets of a surface. Each change is prepared first, so that it can still be refused.

use std::time::Instant;

use super::Surface;
use super::layout::{NAME_RULE, is_name};
use crate::scene::context::RenderContext;
use crate::scene::error::{Error, Result, quote, unknown};
use crate::scene::geometry::Rect;
use crate::scene::limits;
use crate::scene::now::Now;
use crate::scene::usage::Usage;
use crate::scene::value::Value;
use crate::scene::widget::Widget;

pub struct Placed {
    pub name: String,
    pub widget: Widget,
    pub(super) area: Rect,
    /// Its option `when` does not hold, so it has no area.
    unmet: bool,
    /// When its text began to scroll.
    pub(super) since: Instant,
    /// When it must be painted again though nothing has changed.
    pub(super) due: Option<Instant>,
    /// The height of a line that a label would choose by itself, once it has been measured.
    pub(super) line_height: Option<i64>,
}

/// A validated change, and the usage that it adds.
pub struct Prepared<T> {
    pub change: T,
    pub growth: Usage,
}

impl Surface {
    /// A widget that replaces one of the same kind inherits its value, so a chart keeps its
    /// history.
    pub fn prepare_widget(
        &self,
        name: &str,
        (mut widget, value): (Widget, Option<Value>),
    ) -> Result<Prepared<Widget>> {
        if !is_name(name) {
            return Err(Error::InvalidArgument(format!(
                "a widget's name {NAME_RULE}"
            )));
        }
        let index = self.position(name).unwrap_or(self.widgets.len());
        limits::check(index + 1, limits::WIDGETS, "widgets on a surface")?;
        let old = self.widgets.get(index);
        if let Some(old) = old.filter(|old| old.widget.kind_name == widget.kind_name) {
            // A menu may have lost that item, and an entry may have become secret.
            let fits = |value: &Value| !widget.is_control() || widget.accept(None, value).is_ok();
            widget.value = old.widget.value.clone().filter(fits);
            if value.is_none() {
                widget.keep_sources_of(&old.widget);
            }
        }
        if let Some(value) = value {
            widget.value = Some(widget.accept(widget.value.as_ref(), &value)?);
        }
        let before = old.map(|old| old.widget.usage()).unwrap_or_default();
        let growth = widget.usage().growth_from(before);
        Ok(Prepared {
            change: widget,
            growth,
        })
    }

    /// Refuses a widget that this display cannot show, or that would have no room.
    pub fn check_widget(&self, name: &str, widget: &Widget, context: &RenderContext) -> Result<()> {
        let index = self.position(name).unwrap_or(self.widgets.len());
        let mut widgets: Vec<_> = self.widgets.iter().map(|placed| &placed.widget).collect();
        widgets.splice(index..widgets.len().min(index + 1), [widget]);
        widget.check_in(self.layout.place_one(index, &widgets, context), context)
    }

    pub fn set_widget(
        &mut self,
        name: &str,
        mut widget: Widget,
        context: &RenderContext,
        now: &Now,
    ) {
        if let Some(index) = self.position(name) {
            let old = &mut self.widgets[index].widget;
            let value = std::mem::replace(&mut widget.value, old.value.take());
            *old = widget;
            self.set_value(index, value, now);
        } else {
            self.widgets.push(Placed {
                name: name.to_owned(),
                unmet: widget.when.is_some(),
                widget,
                area: Rect::default(),
                since: now.instant,
                due: None,
                line_height: None,
            });
        }
        self.place_widgets(context);
    }

    pub fn remove_widget(&mut self, index: usize, context: &RenderContext) {
        let removed = self.widgets.remove(index);
        self.stale = self.stale.union(removed.area);
        self.place_widgets(context);
    }

    /// Returns the index and new value of each widget that changes.
    pub fn prepare_values(
        &self,
        values: &[(String, Value)],
        context: &RenderContext,
    ) -> Result<Prepared<Vec<(usize, Value)>>> {
        limits::check(values.len(), limits::WIDGETS, "values in one call")?;
        let (mut change, mut growth) = (Vec::new(), Usage::default());
        for (name, value) in values {
            let index = self.find_widget(name)?;
            let Placed {
                widget,
                area,
                unmet,
                ..
            } = &self.widgets[index];
            if widget.template.is_some() {
                let problem = format!(
                    "widget {} follows its sources, so it takes no value",
                    quote(name)
                );
                return Err(Error::InvalidArgument(problem));
            }
            let area = if *unmet { &self.area } else { area };
            let earlier = change.iter().rfind(|(other, _)| *other == index);
            let old = earlier.map(|(_, value)| value).or(widget.value.as_ref());
            let value = (widget.accept(old, value))
                .and_then(|value| widget.check_room(&value, *area, context).map(|()| value))
                .map_err(|error| error.within(format_args!("widget {}", quote(name))))?;
            growth = growth + Usage::of_value(Some(&value)).growth_from(Usage::of_value(old));
            change.push((index, value));
        }
        Ok(Prepared { change, growth })
    }

    /// Text of the same length keeps its scroll position, so that a ticker can be updated.
    pub fn set_value(&mut self, index: usize, value: Option<Value>, now: &Now) {
        let placed = &mut self.widgets[index];
        if value.as_ref().map(Value::memory) != placed.widget.value.as_ref().map(Value::memory) {
            placed.since = now.instant;
        }
        placed.widget.value = value;
        placed.widget.forget_keys();
        (placed.due, placed.line_height) = (None, None);
        self.stale = self.stale.union(placed.area);
    }

    /// `unmet` says for each widget whether its condition fails.
    pub fn hide_widgets(&mut self, unmet: &[bool], context: &RenderContext) {
        let mut changed = false;
        for (placed, &unmet) in self.widgets.iter_mut().zip(unmet) {
            if std::mem::replace(&mut placed.unmet, unmet) != unmet {
                self.stale = self.stale.union(std::mem::take(&mut placed.area));
                (placed.due, placed.line_height, changed) = (None, None, true);
            }
        }
        if changed {
            self.place_widgets(context);
        }
    }

    pub(super) fn place_widgets(&mut self, context: &RenderContext) {
        let shown = self.widgets.iter().filter(|placed| !placed.unmet);
        let widgets: Vec<_> = shown.map(|placed| &placed.widget).collect();
        let areas = self.layout.place(&widgets, context);
        let measure = |(widget, area): (&&Widget, &Rect)| widget.caption_in_column(*area, context);
        let captions: Vec<_> = widgets.iter().zip(&areas).map(measure).collect();
        let column = captions.iter().copied().flatten().max();
        let shown = self.widgets.iter_mut().filter(|it| !it.unmet);
        for ((placed, area), caption) in shown.zip(areas).zip(captions) {
            let indent = caption.and(column).unwrap_or(0);
            if (placed.area, placed.widget.indent) != (area, indent) {
                self.stale = self.stale.union(placed.area).union(area);
                (placed.area, placed.widget.indent) = (area, indent);
                placed.line_height = None;
            }
        }
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.widgets.iter().position(|placed| placed.name == name)
    }

    pub fn find_widget(&self, name: &str) -> Result<usize> {
        let known = self.widgets.iter().map(|placed| placed.name.as_str());
        (self.position(name)).ok_or_else(|| Error::NotFound(unknown("widget", name, known)))
    }
}

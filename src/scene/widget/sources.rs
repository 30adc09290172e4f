//! A widget whose value comes from sources.

use super::{Kind, Widget};
use crate::scene::error::{Error, Result};
use crate::scene::source::{Condition, Source, Template};
use crate::scene::value::Value;

/// The options that make a template.
const OPTIONS: [&str; 2] = ["sources", "value"];

impl Widget {
    /// Takes the option `value`, unless it names sources.
    pub(super) fn take_value(&mut self) -> Result<Option<Value>> {
        let (text, template) = match OPTIONS.map(|name| self.options.get(name)) {
            [Some(wanted), Some(Value::Text(text))] if wanted.flag() == Ok(true) => {
                let template = Template::parse(text).map_err(|it| Error::invalid("value", it))?;
                (Some(template.fill(|_| None).into()), Some(template))
            }
            _ => (None, None),
        };
        // A widget that takes no value at all, the clock, refuses the text later.
        self.template = template.filter(|it| it.sources().next().is_some() && self.takes_a_value());
        if self.template.is_some() {
            return Ok(None);
        }
        // Without `sources`, no later value can turn into a template when it is restored.
        let [_, value] = OPTIONS.map(|name| self.options.remove(name));
        Ok(text.or(value))
    }

    /// Takes over the template of the widget that it replaces, unless it has its own.
    pub fn keep_sources_of(&mut self, old: &Self) {
        if self.template.is_none() && old.template.is_some() {
            self.template.clone_from(&old.template);
            let mut options = old.options.clone();
            options.retain(|name, _| OPTIONS.contains(&name.as_str()));
            self.options.append(&mut options);
        }
    }

    /// Those of its value and its condition.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        (self.template.iter().flat_map(Template::sources))
            .chain(self.when.iter().flat_map(Condition::sources))
    }

    /// Its value after a reading, and what is wrong with the reading. `complete` is false if a
    /// source has failed.
    pub fn follow(&self, text: String, complete: bool) -> (Option<Value>, Option<String>) {
        let usable = complete && !text.is_empty();
        let text = Value::Text(text);
        let new = self.accept(self.value.as_ref(), &text);
        let problem = match &new {
            Ok(_) => self.warning(&text).filter(|_| usable),
            Err(error) => complete.then(|| error.to_string()),
        };
        let value = match self.kind {
            // A reader can see which part of a text is unknown.
            Kind::Label(_) | Kind::Number(_) => new.ok(),
            Kind::Chart(_) => new.ok().filter(|_| usable).or_else(|| self.value.clone()),
            _ => new.ok().filter(|_| usable),
        };
        (value, problem)
    }
}

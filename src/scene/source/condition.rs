//! The option `when`: a comparison such as `{cpu} > 90` or `{unit:ssh} != active`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::Source;
use super::template::{Template, UNKNOWN};
use crate::number;
use crate::scene::error::quote;
use crate::scene::limits;
use crate::scene::value::{Problem, Value};

const FORM: &str = "a comparison such as \"{cpu} > 90\" or \"door = open\"";
/// Longer signs come first.
const SIGNS: [(&str, &[Ordering]); 7] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("!=", &[Less, Greater]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub subject: Subject,
    /// How the subject may compare with `limit`.
    orderings: &'static [Ordering],
    limit: String,
    is_threshold: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Sources(Template),
    /// The value of this widget of the same surface.
    Widget(String),
}

impl Condition {
    pub fn parse(value: &Value) -> Result<Self, Problem> {
        let text = value.text()?;
        if text.len() > limits::CONDITION {
            return Err(format!("must be at most {} bytes long", limits::CONDITION));
        }
        let mut in_braces = false;
        let start = text.find(|symbol| {
            in_braces = symbol == '{' || in_braces && symbol != '}';
            !in_braces && "<>=!".contains(symbol)
        });
        let (subject, rest) = text.split_at(start.unwrap_or(text.len()));
        let (sign, orderings) = (SIGNS.into_iter().find(|(sign, _)| rest.starts_with(sign)))
            .ok_or_else(|| value.must_be(FORM))?;
        let limit = rest[sign.len()..].trim();
        let unquoted = |mark| limit.strip_prefix(mark)?.strip_suffix(mark);
        let is_threshold = sign.starts_with(['<', '>']);
        if subject.trim().is_empty() || limit.starts_with(['<', '>', '=', '{']) {
            return Err(value.must_be(FORM));
        }
        if is_threshold {
            (Value::from(limit).number()).map_err(|it| format!("has a limit that {it}"))?;
        }
        Ok(Self {
            subject: match subject.trim() {
                sources if sources.contains('{') => Subject::Sources(Template::parse(sources)?),
                name => Subject::Widget(name.to_owned()),
            },
            orderings,
            limit: unquoted('"').or(unquoted('\'')).unwrap_or(limit).to_owned(),
            is_threshold,
        })
    }

    /// Options that are left out stay, so an empty value is how a surface loses its condition.
    pub fn unless_empty(value: &Value) -> Result<Option<Self>, Problem> {
        match value.text()?.is_empty() {
            true => Ok(None),
            false => Self::parse(value).map(Some),
        }
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        let template = match &self.subject {
            Subject::Sources(template) => Some(template),
            Subject::Widget(_) => None,
        };
        template.into_iter().flat_map(Template::sources)
    }

    /// Only `= ?` holds for a subject that is unknown.
    pub fn holds(&self, subject: Option<&str>) -> bool {
        let Some(subject) = subject.map(str::trim) else {
            return self.limit == UNKNOWN && self.orderings == [Equal];
        };
        let ordering = match number::read(subject).zip(number::read(&self.limit)) {
            Some((subject, limit)) => subject.total_cmp(&limit),
            None if self.is_threshold => return false,
            None => subject.to_lowercase().cmp(&self.limit.to_lowercase()),
        };
        self.orderings.contains(&ordering)
    }

    /// Why this subject cannot be compared.
    pub fn problem(&self, subject: &str) -> Option<String> {
        (self.is_threshold && number::read(subject.trim()).is_none())
            .then(|| format!("`when` needs a number, not {}", quote(subject)))
    }
}

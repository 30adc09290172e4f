//! Text with sources in braces, such as `http://{ip}/`. A doubled brace stands for itself.

use super::Source;
use crate::scene::value::Problem;

/// Shown for a source that could not be read.
pub const UNKNOWN: &str = "?";

#[derive(Clone, Debug, PartialEq)]
pub struct Template(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Text(String),
    Source(Source),
}

impl Template {
    pub fn parse(mut rest: &str) -> Result<Self, Problem> {
        let mut parts = Vec::new();
        while let Some(brace) = rest.find(['{', '}']) {
            let (text, from_brace) = rest.split_at(brace);
            parts.push(Part::Text(text.to_owned()));
            if from_brace.starts_with("{{") || from_brace.starts_with("}}") {
                parts.push(Part::Text(from_brace[..1].to_owned()));
                rest = &from_brace[2..];
            } else {
                let source;
                (source, rest) = (from_brace.strip_prefix('{'))
                    .and_then(|inside| inside.split_once('}'))
                    .ok_or("has a brace without its partner; write {{ or }} for a brace itself")?;
                parts.push(Part::Source(Source::parse(source)?));
            }
        }
        parts.push(Part::Text(rest.to_owned()));
        Ok(Self(parts))
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.0.iter().filter_map(|part| match part {
            Part::Source(source) => Some(source),
            Part::Text(_) => None,
        })
    }

    pub fn fill<'a>(&'a self, read: impl Fn(&Source) -> Option<&'a str>) -> String {
        let text = |part: &'a Part| match part {
            Part::Text(text) => text,
            Part::Source(source) => read(source).unwrap_or(UNKNOWN),
        };
        self.0.iter().map(text).collect()
    }
}

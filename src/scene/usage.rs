//! What surfaces cost the daemon: memory, and time whenever all of them must be painted again.

use std::iter::Sum;
use std::ops::Add;

use super::error::Result;
use super::limits;
use super::value::Value;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Usage {
    /// Bytes, as an upper estimate.
    pub memory: usize,
    pub widgets: usize,
    /// Bytes in the values of widgets.
    pub text: usize,
    pub sources: usize,
}

impl Usage {
    pub const CLIENT_LIMIT: Self = Self {
        memory: limits::CLIENT_MEMORY,
        widgets: limits::CLIENT_WIDGETS,
        text: limits::CLIENT_TEXT,
        sources: limits::CLIENT_SOURCES,
    };
    pub const DISPLAY_LIMIT: Self = Self {
        memory: limits::MEMORY,
        widgets: limits::DISPLAY_WIDGETS,
        text: limits::DISPLAY_TEXT,
        sources: limits::DISPLAY_SOURCES,
    };

    pub fn memory(memory: usize) -> Self {
        Self {
            memory,
            ..Self::default()
        }
    }

    pub fn of_value(value: Option<&Value>) -> Self {
        let memory = value.map_or(0, Value::memory);
        let is_text = matches!(value, Some(Value::Text(_)));
        Self {
            text: if is_text { memory } else { 0 },
            ..Self::memory(memory)
        }
    }

    /// The growth from `old` to this.
    pub fn growth_from(self, old: Self) -> Self {
        self.combine(old, usize::saturating_sub)
    }

    /// Fails on growth past `limit`. Usage that is already over it, after a reload, may stay.
    pub fn check_growth(self, growth: Self, limit: Self, whose: &str) -> Result<()> {
        let check = |measure: fn(Self) -> usize, what| match measure(growth) {
            0 => Ok(()),
            more => limits::check(
                measure(self) + more,
                measure(limit),
                &format!("{what} for {whose}"),
            ),
        };
        check(|usage| usage.memory, "bytes of memory")?;
        check(|usage| usage.widgets, "widgets")?;
        check(|usage| usage.sources, "sources")?;
        check(|usage| usage.text, "bytes of text in widgets")
    }

    fn combine(self, other: Self, rule: fn(usize, usize) -> usize) -> Self {
        Self {
            memory: rule(self.memory, other.memory),
            widgets: rule(self.widgets, other.widgets),
            text: rule(self.text, other.text),
            sources: rule(self.sources, other.sources),
        }
    }
}

impl Add for Usage {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, usize::saturating_add)
    }
}

impl Sum for Usage {
    fn sum<I: Iterator<Item = Self>>(usages: I) -> Self {
        usages.fold(Self::default(), Self::add)
    }
}

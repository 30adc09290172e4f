//! The local time, in a `strftime` format.

use std::time::Duration;

use jiff::ZonedDateTime;
use jiff::fmt::strtime;
use jiff::tz::TimeZone;

use super::number::Digits;
use crate::scene::buffer::Buffer;
use crate::scene::context::RenderContext;
use crate::scene::limits;
use crate::scene::locale::Locale;
use crate::scene::options::Reader;

#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    format: TimeFormat,
    digits: Digits,
}

impl Clock {
    pub fn read(options: &mut Reader) -> Self {
        let format = TimeFormat::new(options.short_text("format").as_deref());
        Self {
            format: format.unwrap_or_else(|problem| {
                options.refuse("format", &problem);
                TimeFormat::default()
            }),
            digits: Digits::read(options),
        }
    }

    /// Returns how long until the displayed time changes.
    pub fn paint(
        &self,
        buffer: &mut Buffer,
        wall: &ZonedDateTime,
        context: &RenderContext,
    ) -> Duration {
        let text = self.format.apply(wall, &context.locale);
        self.digits.paint(buffer, &text, context);
        let seconds = if self.format.has_seconds {
            1
        } else {
            60 - wall.second()
        };
        Duration::from_secs(seconds as u64) - Duration::from_nanos(wall.subsec_nanosecond() as u64)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimeFormat {
    pattern: String,
    has_seconds: bool,
}

impl TimeFormat {
    /// Hours and minutes by default.
    pub fn new(pattern: Option<&str>) -> Result<Self, String> {
        let pattern = pattern.unwrap_or("%H:%M").to_owned();
        let [first, second] = [0, 1].map(|second| {
            let time = ZonedDateTime::new(jiff::Timestamp::constant(second, 0), TimeZone::UTC);
            strtime::format(Locale::default().translate(&pattern, &time), &time).map_err(|error| {
                let cause = error.to_string();
                format!("is not a strftime format: {}", cause.escape_debug())
            })
        });
        let (first, second) = (first?, second?);
        if first.len() > limits::NAME {
            return Err(format!("gives more than {} bytes", limits::NAME));
        }
        Ok(Self {
            has_seconds: first != second,
            pattern,
        })
    }

    pub fn apply(&self, wall: &ZonedDateTime, locale: &Locale) -> String {
        strtime::format(locale.translate(&self.pattern, wall), wall).unwrap_or_default()
    }
}

//! The times of day at which a panel is dimmed or blanked.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use jiff::ZonedDateTime;

use super::error::quote;
use super::light::Level;
use super::value::Problem;
use crate::{number, words};

const MAX_PERIODS: usize = 8;
const MINUTES_A_DAY: u16 = 24 * 60;

/// Written as `20:00-23:00 20%, 23:00-07:00 blank`, or `off`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule(Vec<Period>);

/// Its times are minutes after local midnight. It spans midnight if `end` is before `start`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    start: u16,
    end: u16,
    pub level: Level,
}

impl Schedule {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The darkest period that holds this time.
    pub(super) fn period_at(&self, wall: &ZonedDateTime) -> Option<Period> {
        let minute = (since_midnight(wall).as_secs() / 60) as u16;
        let periods = self.0.iter().filter(|period| period.contains(minute));
        periods.min_by_key(|period| period.level).copied()
    }

    /// The time until a period starts or ends, or until daylight saving moves the local time.
    pub(super) fn next_change(&self, wall: &ZonedDateTime) -> Option<Duration> {
        let now = since_midnight(wall);
        let edges = self.0.iter().flat_map(|period| [period.start, period.end]);
        let edge = edges
            .flat_map(|minute| [minute % MINUTES_A_DAY, minute + MINUTES_A_DAY])
            .map(|minute| Duration::from_secs(u64::from(minute) * 60))
            .filter(|&edge| edge > now)
            .min()?;
        let transition = wall.time_zone().following(wall.timestamp()).next();
        let transition = transition.map(|it| wall.timestamp().duration_until(it.timestamp()));
        Some((edge - now).min(transition.map_or(Duration::MAX, |time| time.unsigned_abs())))
    }
}

impl Period {
    fn contains(&self, minute: u16) -> bool {
        if self.start < self.end {
            (self.start..self.end).contains(&minute)
        } else {
            !(self.end..self.start).contains(&minute)
        }
    }

    fn read(text: &str) -> Option<Self> {
        let (start, rest) = text.split_once(['-', '–'])?;
        let (end, level) = (rest.trim().split_once(' ')).unwrap_or((rest, "blank"));
        let level = match level.trim() {
            word if word.eq_ignore_ascii_case("blank") => Level::Blank,
            percent => Level::Percent(number::whole(percent, &(0..=100))? as u8),
        };
        Some(Self {
            start: minute_of_day(start)? % MINUTES_A_DAY,
            end: minute_of_day(end)?,
            level,
        })
    }
}

fn since_midnight(wall: &ZonedDateTime) -> Duration {
    (wall.time().duration_since(jiff::civil::Time::midnight())).unsigned_abs()
}

/// Reads `7:30` or `07:30`, up to `24:00`.
fn minute_of_day(text: &str) -> Option<u16> {
    let (hour, minute) = text.trim().split_once(':')?;
    let minute: u8 = minute.parse().ok().filter(|_| minute.len() == 2)?;
    let total = u16::from(hour.parse::<u8>().ok()?) * 60 + u16::from(minute);
    (minute < 60 && total <= MINUTES_A_DAY).then_some(total)
}

impl FromStr for Schedule {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        if text.trim().is_empty() || words::flag(text.trim()) == Some(false) {
            return Ok(Self::default());
        }
        if text.split(',').nth(MAX_PERIODS).is_some() {
            return Err(format!("must have at most {MAX_PERIODS} periods"));
        }
        let period = |text: &str| match Period::read(text) {
            Some(period) if period.start != period.end => Ok(period),
            Some(_) => Err(format!(
                "has a period of no length, {}; the whole day is 00:00-24:00",
                quote(text.trim())
            )),
            None => Err(format!(
                "must be periods such as \"20:00-23:00 20%, 23:00-07:00 blank\", or off, not {}",
                quote(text.trim())
            )),
        };
        let periods = text.split(',').map(period).collect::<Result<_, _>>();
        periods.map(Self)
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some((first, others)) = self.0.split_first() else {
            return f.write_str("off");
        };
        write!(f, "{first}")?;
        others.iter().try_for_each(|period| write!(f, ", {period}"))
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [start, end] =
            [self.start, self.end].map(|minute| format!("{:02}:{:02}", minute / 60, minute % 60));
        match self.level {
            Level::Blank => write!(f, "{start}-{end} blank"),
            Level::Percent(percent) => write!(f, "{start}-{end} {percent}%"),
        }
    }
}

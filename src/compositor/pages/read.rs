//! Reads one source, and gives its value its unit and precision.

use std::io;
use std::mem::replace;
use std::time::{Duration, Instant};

use jiff::ZonedDateTime;

use super::access::Checked;
use super::{files, system, unit};
use crate::number::fixed;
use crate::scene::{Locale, Source};
use crate::temperature;

/// The shortest time over which a rate is measured.
const MIN_INTERVAL: Duration = Duration::from_millis(100);

/// What one source keeps between readings.
#[derive(Default)]
pub struct Reader {
    locale: Locale,
    counters: Option<([u64; 2], Instant)>,
    has_warned: bool,
}

impl Reader {
    pub fn new(locale: Locale) -> Self {
        Self {
            locale,
            ..Self::default()
        }
    }

    /// Reads only what `user` could. May block, for example on an unreachable network file system.
    pub fn read(&mut self, source: &Source, user: Option<u32>) -> io::Result<String> {
        let checked = |path| Checked::new(path, user);
        Ok(match source {
            Source::Hostname => rustix::system::uname().nodename().to_string_lossy().into(),
            Source::Ip(name) => system::interface(name.as_deref())?.ip().to_string(),
            Source::Time(format) => format.apply(&ZonedDateTime::now(), &self.locale),
            Source::Uptime => uptime(system::first_number("/proc/uptime", "")? as u64),
            Source::Load => fixed(system::first_number("/proc/loadavg", "")?, 2),
            Source::Cpu => {
                let [busy, idle] = self.rates(system::processor_ticks)?;
                fixed(100.0 * busy / (busy + idle).max(f64::MIN_POSITIVE), 0)
            }
            Source::Memory => {
                let kilobytes = |label| system::first_number("/proc/meminfo", label);
                let free = kilobytes("MemAvailable:")? / kilobytes("MemTotal:")?;
                fixed(100.0 * (1.0 - free), 0)
            }
            Source::Disk(path) => system::percent_full(checked(path)?.path())?.to_string(),
            Source::Received(name) => rate(self.rates(|| system::traffic(name.as_deref()))?[0]),
            Source::Sent(name) => rate(self.rates(|| system::traffic(name.as_deref()))?[1]),
            Source::Unit(name) => unit::state(name)?,
            Source::Temperature(path) => {
                let text = files::text(checked(path)?.readable()?)?;
                if temperature::may_be_whole_degrees(&text) && !replace(&mut self.has_warned, true)
                {
                    let whole = text.trim();
                    tracing::warn!(
                        "{source} reads {whole} as thousandths of a degree; for degrees, write {whole}.0"
                    );
                }
                fixed(temperature::celsius(&text).map_err(io::Error::other)?, 1)
            }
            Source::File(path) => files::text(checked(path)?.readable()?)?,
            Source::Json(path, pointer) => files::json(checked(path)?.readable()?, pointer)?,
        })
    }

    /// How fast two counters have grown, per second, since the last reading.
    pub fn rates(
        &mut self,
        mut count: impl FnMut() -> io::Result<[u64; 2]>,
    ) -> io::Result<[f64; 2]> {
        let (before, then) = match self.counters.take() {
            Some(last) => last,
            None => (count()?, Instant::now()),
        };
        std::thread::sleep(MIN_INTERVAL.saturating_sub(then.elapsed()));
        let &mut (after, now) = self.counters.insert((count()?, Instant::now()));
        // A counter starts again when its interface does.
        let growth = [0, 1].map(|index| after[index].saturating_sub(before[index]));
        Ok(growth.map(|growth| growth as f64 / (now - then).as_secs_f64()))
    }
}

pub fn uptime(seconds: u64) -> String {
    let (days, hours, minutes) = (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60);
    match days {
        0 => format!("{hours}h {minutes:02}m"),
        _ => format!("{days}d {hours}h"),
    }
}

/// At most eight characters, which [`crate::number`] reads as bytes a second again.
pub fn rate(mut amount: f64) -> String {
    let mut prefix = "";
    for larger in ["k", "M", "G", "T"] {
        if amount >= 999.5 {
            (amount, prefix) = (amount / 1000.0, larger);
        }
    }
    let decimals = usize::from(amount < 9.95 && !prefix.is_empty());
    format!("{amount:.decimals$} {prefix}B/s")
}

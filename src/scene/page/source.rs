//! The values that a page can show. `compositor::pages` reads them.

use std::path::PathBuf;

use crate::scene::error::{quote, unknown};
use crate::scene::value::Problem;
use crate::scene::widget::TimeFormat;

const NAMES: [&str; 8] = [
    "hostname",
    "ip",
    "time",
    "uptime",
    "load",
    "memory",
    "temperature",
    "file",
];
const CPU_TEMPERATURE: &str = "/sys/class/thermal/thermal_zone0/temp";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Hostname,
    /// The address of this interface, or of the one most likely to be reachable.
    Ip(Option<String>),
    Time(TimeFormat),
    Uptime,
    Load,
    Memory,
    /// A file of millidegrees, the format of the kernel's sensors.
    Temperature(PathBuf),
    File(PathBuf),
}

impl Source {
    /// Parses `name` or `name:argument`.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let (name, argument) =
            (text.split_once(':')).map_or((text, None), |(name, rest)| (name, Some(rest)));
        let path = |path: &str| {
            (path.starts_with('/').then(|| path.into()))
                .ok_or_else(|| format!("needs a path from the root, as in {{{name}:/path}}"))
        };
        Ok(match (name, argument) {
            ("hostname", None) => Self::Hostname,
            ("ip", interface) => Self::Ip(interface.map(str::to_owned)),
            ("time", format) => Self::Time(
                TimeFormat::new(format).map_err(|problem| format!("has a time that {problem}"))?,
            ),
            ("uptime", None) => Self::Uptime,
            ("load", None) => Self::Load,
            ("memory", None) => Self::Memory,
            ("temperature", file) => Self::Temperature(path(file.unwrap_or(CPU_TEMPERATURE))?),
            ("file", file) => Self::File(path(file.unwrap_or_default())?),
            _ if NAMES.contains(&name) => {
                return Err(format!("cannot give {} an argument", quote(name)));
            }
            _ => return Err(format!("has the {}", unknown("source", name, NAMES))),
        })
    }
}

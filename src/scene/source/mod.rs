//! Values that the daemon finds by itself, such as the load. `compositor::pages` reads them.

mod condition;
mod readings;
mod template;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::{Path, PathBuf};

pub use self::condition::{Condition, Subject};
pub use self::readings::{Feed, Reading, Readings};
pub use self::template::Template;
use super::error::{quote, unknown};
use super::limits;
use super::value::Problem;
use super::widget::TimeFormat;

const NAMES: &str = "hostname ip time uptime load cpu memory disk rx tx unit temperature file json";
const CPU_TEMPERATURE: &str = "/sys/class/thermal/thermal_zone0/temp";
const UNIT_TYPES: &str = "service socket target device mount automount swap timer path slice scope";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Hostname,
    /// The address of this interface, or of the one most likely to be reachable.
    Ip(Option<String>),
    Time(TimeFormat),
    Uptime,
    Load,
    Cpu,
    Memory,
    /// The file system that holds this path.
    Disk(PathBuf),
    /// The data rate of an interface, which is chosen as for `Ip`.
    Received(Option<String>),
    Sent(Option<String>),
    /// The full name of a systemd unit.
    Unit(String),
    Temperature(PathBuf),
    File(PathBuf),
    /// A file, and a JSON pointer into it.
    Json(PathBuf, String),
}

impl Source {
    /// Parses `name` or `name:argument`.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        if text.len() > limits::SOURCE_NAME {
            return Err(format!(
                "has a source of over {} bytes",
                limits::SOURCE_NAME
            ));
        }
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
            ("cpu", None) => Self::Cpu,
            ("memory", None) => Self::Memory,
            ("disk", folder) => Self::Disk(path(folder.unwrap_or("/"))?),
            ("rx", interface) => Self::Received(interface.map(str::to_owned)),
            ("tx", interface) => Self::Sent(interface.map(str::to_owned)),
            ("unit", unit) => Self::Unit(unit_name(unit.unwrap_or_default())?),
            ("temperature", file) => Self::Temperature(path(file.unwrap_or(CPU_TEMPERATURE))?),
            ("file", file) => Self::File(path(file.unwrap_or_default())?),
            ("json", field) => {
                let field = field.unwrap_or_default();
                let (file, pointer) = field.split_once('#').unwrap_or((field, ""));
                if !pointer.is_empty() && !pointer.starts_with('/') {
                    return Err("needs a / after the #, as in {json:/path#/room/0/name}".into());
                }
                Self::Json(path(file)?, pointer.to_owned())
            }
            _ if NAMES.split(' ').any(|known| known == name) => {
                return Err(format!("cannot give {} an argument", quote(name)));
            }
            _ => {
                return Err(format!(
                    "has the {}",
                    unknown("source", name, NAMES.split(' '))
                ));
            }
        })
    }

    /// The path that the user has chosen, if any.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Disk(path) | Self::Temperature(path) | Self::File(path) | Self::Json(path, _) => {
                Some(path)
            }
            Self::Hostname
            | Self::Ip(_)
            | Self::Time(_)
            | Self::Uptime
            | Self::Load
            | Self::Cpu
            | Self::Memory
            | Self::Received(_)
            | Self::Sent(_)
            | Self::Unit(_) => None,
        }
    }
}

/// As it is written in a value, but for a time's format.
impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = |path: &Path| Some(path.display().to_string());
        let (name, argument) = match self {
            Self::Hostname => ("hostname", None),
            Self::Ip(interface) => ("ip", interface.clone()),
            Self::Time(_) => ("time", None),
            Self::Uptime => ("uptime", None),
            Self::Load => ("load", None),
            Self::Cpu => ("cpu", None),
            Self::Memory => ("memory", None),
            Self::Disk(folder) => ("disk", path(folder)),
            Self::Received(interface) => ("rx", interface.clone()),
            Self::Sent(interface) => ("tx", interface.clone()),
            Self::Unit(unit) => ("unit", Some(unit.clone())),
            Self::Temperature(file) => ("temperature", path(file)),
            Self::File(file) => ("file", path(file)),
            Self::Json(file, pointer) => ("json", Some(format!("{}#{pointer}", file.display()))),
        };
        match argument {
            // A client chooses it, and it goes into the log.
            Some(argument) => write!(f, "{{{name}:{}}}", argument.escape_debug()),
            None => write!(f, "{{{name}}}"),
        }
    }
}

/// As for `systemctl`, a name without a type is a service.
fn unit_name(name: &str) -> Result<String, Problem> {
    let is_allowed = |symbol: char| symbol.is_ascii_alphanumeric() || ":-_.\\@".contains(symbol);
    if name.is_empty() || !name.chars().all(is_allowed) {
        return Err("needs the name of a systemd unit, as in {unit:ssh}".into());
    }
    Ok(match name.rsplit_once('.') {
        Some((_, kind)) if UNIT_TYPES.split(' ').any(|known| known == kind) => name.to_owned(),
        _ => format!("{name}.service"),
    })
}

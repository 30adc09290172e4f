//! Reads one page source from the system.

use std::fs::{self, File};
use std::io::{self, Read};
use std::net::IpAddr;
use std::path::Path;

use jiff::ZonedDateTime;
use rustix::fs::{Mode, OFlags};

use crate::scene::{Source, limits};

/// May block, for example on an unreachable network file system or a slow sensor.
pub fn read(source: &Source) -> io::Result<String> {
    Ok(match source {
        Source::Hostname => rustix::system::uname().nodename().to_string_lossy().into(),
        Source::Ip(interface) => address(interface.as_deref())?.to_string(),
        Source::Time(format) => format.apply(&ZonedDateTime::now()),
        Source::Uptime => uptime(read_number("/proc/uptime", "")? as u64),
        Source::Load => format!("{:.2}", read_number("/proc/loadavg", "")?),
        Source::Memory => {
            let kilobytes = |label| read_number("/proc/meminfo", label);
            let free = kilobytes("MemAvailable:")? / kilobytes("MemTotal:")?;
            format!("{:.0}", 100.0 * (1.0 - free))
        }
        Source::Temperature(path) => format!("{:.1}", read_number(path, "")? / 1000.0),
        Source::File(path) => read_head(path)?
            .trim_start_matches('\u{FEFF}')
            .trim_end()
            .to_owned(),
    })
}

/// Prefers IPv4, then an address that is not link-local, then Ethernet over Wi-Fi over the rest.
fn address(interface: Option<&str>) -> io::Result<IpAddr> {
    let rank = |name: &str| {
        ["e", "wl", ""]
            .iter()
            .position(|prefix| name.starts_with(prefix))
    };
    if_addrs::get_if_addrs()?
        .iter()
        .filter(|found| match interface {
            Some(name) => found.name == name,
            None => found.is_oper_up() && !found.is_loopback(),
        })
        .min_by_key(|found| {
            (
                found.ip().is_ipv6(),
                found.is_link_local(),
                rank(&found.name),
            )
        })
        .map(if_addrs::Interface::ip)
        .ok_or_else(|| io::Error::other("no interface has an address"))
}

pub fn uptime(seconds: u64) -> String {
    let (days, hours, minutes) = (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60);
    match days {
        0 => format!("{hours}h {minutes:02}m"),
        _ => format!("{days}d {hours}h"),
    }
}

/// Parses the first word after `label` in a file.
fn read_number(path: impl AsRef<Path>, label: &str) -> io::Result<f64> {
    (read_head(path.as_ref())?.split_once(label))
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok())
        .ok_or_else(|| io::Error::other("it holds no number"))
}

/// The text of a regular file, up to the size limit.
fn read_head(path: &Path) -> io::Result<String> {
    // Opening a device or FIFO has side effects. The flags cover a file replaced after this check.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    let mut bytes = Vec::new();
    file.take(limits::SOURCE_FILE as u64)
        .read_to_end(&mut bytes)?;
    if let Err(error) = str::from_utf8(&bytes)
        && error.error_len().is_none()
        && bytes.len() == limits::SOURCE_FILE
    {
        bytes.truncate(error.valid_up_to());
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

//! Figures that the kernel keeps.

use std::path::Path;
use std::{fs, io};

use if_addrs::Interface;

use crate::number;

/// Prefers IPv4, then an address that is not link-local, then Ethernet over Wi-Fi over the rest.
pub fn interface(wanted: Option<&str>) -> io::Result<Interface> {
    let rank = |name: &str| {
        ["e", "wl", ""]
            .iter()
            .position(|prefix| name.starts_with(prefix))
    };
    if_addrs::get_if_addrs()?
        .into_iter()
        .filter(|found| match wanted {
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
        .ok_or_else(|| io::Error::other("no interface has an address"))
}

/// The first word after `label` in a file of `/proc`.
pub fn first_number(path: &str, label: &str) -> io::Result<f64> {
    (fs::read_to_string(path)?.split_once(label))
        .and_then(|(_, rest)| number::bare(rest.split_whitespace().next()?))
        .ok_or_else(|| io::Error::other("it holds no number"))
}

/// The time that all processors have been busy, and idle.
pub fn processor_ticks() -> io::Result<[u64; 2]> {
    ticks_in(&fs::read_to_string("/proc/stat")?)
        .ok_or_else(|| io::Error::other("/proc/stat has no times"))
}

pub fn ticks_in(stat: &str) -> Option<[u64; 2]> {
    // Guests' time, which follows, is part of `user` and `nice` already.
    let [user, nice, system, idle, iowait, irq, softirq, steal] = counters(stat, "cpu ")?;
    Some([user + nice + system + irq + softirq + steal, idle + iowait])
}

/// The bytes that an interface has received, and sent.
pub fn traffic(wanted: Option<&str>) -> io::Result<[u64; 2]> {
    let name = wanted.map_or_else(|| interface(None).map(|it| it.name), |it| Ok(it.into()))?;
    let table = fs::read("/proc/net/dev")?;
    traffic_in(&String::from_utf8_lossy(&table), &name)
        .ok_or_else(|| io::Error::other("there is no such interface; see `ip link`"))
}

pub fn traffic_in(table: &str, interface: &str) -> Option<[u64; 2]> {
    let [received, .., sent] = counters::<9>(table, &format!("{interface}:"))?;
    Some([received, sent])
}

/// As `df` counts it: rounded up, and without the space that is reserved for root.
pub fn percent_full(path: &Path) -> io::Result<u64> {
    let space = rustix::fs::statvfs(path)?;
    let used = space.f_blocks.saturating_sub(space.f_bfree);
    match used.saturating_add(space.f_bavail) {
        0 => Err(io::Error::other("its file system has no size")),
        size => Ok(used.saturating_mul(100).div_ceil(size)),
    }
}

/// The first numbers of the line that starts with `label`.
fn counters<const N: usize>(table: &str, label: &str) -> Option<[u64; N]> {
    let line = (table.lines()).find_map(|line| line.trim_start().strip_prefix(label))?;
    let numbers = line.split_whitespace().map_while(|word| word.parse().ok());
    Vec::from_iter(numbers.take(N)).try_into().ok()
}

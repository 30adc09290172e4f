//! The names that the server answers to.
//!
//! Any web site can point a name of its own at 127.0.0.1, and have a visitor's browser read from
//! there. That name then stands in the Host header.

use std::net::{Ipv4Addr, Ipv6Addr};

pub struct Hosts(Vec<String>);

impl Hosts {
    pub fn new(mut names: Vec<String>) -> Self {
        let system = rustix::system::uname();
        let own = system.nodename().to_string_lossy();
        names.extend(["localhost".into(), format!("{own}.local"), own.into()]);
        Self(names)
    }

    /// Any port will do, since a tunnel or a proxy may change it.
    pub fn allow(&self, header: &str) -> bool {
        let host = without_port(header);
        let bracketed = host.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        bracketed.is_some_and(|address| address.parse::<Ipv6Addr>().is_ok())
            || host.parse::<Ipv4Addr>().is_ok()
            || (self.0.iter()).any(|name| without_port(name).eq_ignore_ascii_case(host))
    }
}

fn without_port(authority: &str) -> &str {
    match authority.rsplit_once(':') {
        Some((host, port)) if port.parse::<u16>().is_ok() => host,
        _ => authority,
    }
}

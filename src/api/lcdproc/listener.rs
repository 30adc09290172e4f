//! The listening sockets, which may have to wait for their address.

use std::fmt;
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::task::{Context, Poll};

use anyhow::{Result, bail};
use rustix::io::Errno;
use tokio::net::{TcpListener, TcpStream};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    Ip(SocketAddr),
    /// This port on 127.0.0.1, and on ::1 if the machine has it.
    Localhost(u16),
}

impl Address {
    pub fn is_loopback(self) -> bool {
        (self.sockets().iter()).all(|it| it.ip().to_canonical().is_loopback())
    }

    fn sockets(self) -> Vec<SocketAddr> {
        match self {
            Self::Ip(address) => vec![address],
            Self::Localhost(port) => vec![
                (Ipv4Addr::LOCALHOST, port).into(),
                (Ipv6Addr::LOCALHOST, port).into(),
            ],
        }
    }

    fn port(self) -> u16 {
        self.sockets()[0].port()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ip(address) => address.fmt(f),
            Self::Localhost(port) => write!(f, "localhost:{port}"),
        }
    }
}

pub struct Listener {
    address: Address,
    sockets: Vec<(SocketAddr, TcpListener)>,
    /// A socket that is not bound yet, and why.
    failure: Option<(SocketAddr, io::Error)>,
}

impl Listener {
    /// Binds what it can. See [`problem`](Self::problem).
    pub fn new(address: Address) -> Self {
        let mut listener = Self {
            address,
            sockets: Vec::new(),
            failure: None,
        };
        listener.retry();
        listener
    }

    /// Fails unless every socket is bound.
    pub fn bind(address: Address) -> Result<Self> {
        Self::new(address).complete()
    }

    /// Binds another address. If this listener's own sockets are in the way it closes them, and
    /// opens them again if that does not help.
    pub(super) fn bind_instead(&mut self, address: Address) -> Result<Self> {
        let mut next = Self::new(address);
        let in_use = |(_, error): &(_, io::Error)| error.kind() == ErrorKind::AddrInUse;
        if address.port() != self.address.port() || !next.failure.as_ref().is_some_and(in_use) {
            return next.complete();
        }
        self.sockets.clear();
        next.retry();
        let next = next.complete();
        self.retry();
        next
    }

    pub(super) fn address(&self) -> Address {
        self.address
    }

    /// Why a socket is not bound.
    pub(super) fn problem(&self) -> Option<String> {
        let (address, error) = self.failure.as_ref()?;
        let cause = match error.kind() {
            ErrorKind::AddrInUse => "the port is in use; is LCDd still running?".to_owned(),
            ErrorKind::AddrNotAvailable => "this machine has no such address".to_owned(),
            _ => error.to_string(),
        };
        Some(format!(
            "cannot listen for LCDproc clients on {address}: {cause}"
        ))
    }

    /// Binds the sockets that are missing, and returns whether the problem has changed.
    pub(super) fn retry(&mut self) -> bool {
        let before = self.problem();
        self.failure = None;
        for address in self.address.sockets() {
            if self.sockets.iter().any(|(bound, _)| *bound == address) {
                continue;
            }
            let optional = matches!(self.address, Address::Localhost(_)) && address.is_ipv6();
            match listen(address) {
                Ok(socket) => self.sockets.push((address, socket)),
                Err(error) if optional && lacks_address(&error) => {}
                Err(error) => drop(self.failure.get_or_insert((address, error))),
            }
        }
        self.problem() != before
    }

    pub(super) fn poll_accept(&self, context: &mut Context) -> Poll<io::Result<TcpStream>> {
        let mut polls = self.sockets.iter().map(|(_, it)| it.poll_accept(context));
        let accepted = polls.find(Poll::is_ready).unwrap_or(Poll::Pending);
        accepted.map_ok(|(stream, _)| stream)
    }

    fn complete(self) -> Result<Self> {
        match self.problem() {
            Some(problem) => bail!(problem),
            None => Ok(self),
        }
    }
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = std::net::TcpListener::bind(address)?;
    socket.set_nonblocking(true)?;
    TcpListener::from_std(socket)
}

fn lacks_address(error: &io::Error) -> bool {
    let errno = Errno::from_io_error(error);
    matches!(errno, Some(Errno::ADDRNOTAVAIL | Errno::AFNOSUPPORT))
}

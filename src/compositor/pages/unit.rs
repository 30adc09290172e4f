//! Asks systemd for the state of a unit, with two calls that its bus policy allows to every user.

use std::io;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tokio::runtime::{self, Runtime};
use zbus::{Connection, OwnedObjectPath, OwnedVariant};

const TIMEOUT: Duration = Duration::from_secs(5);
const SYSTEMD: Option<&str> = Some("org.freedesktop.systemd1");

/// All sources share one connection, since the bus limits those of a user.
static SHARED: Mutex<Option<Systemd>> = Mutex::new(None);

/// The word that `systemctl is-active` prints. Blocks.
pub fn state(unit: &str) -> io::Result<String> {
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    let systemd = shared.take().map_or_else(Systemd::connect, Ok)?;
    let state = systemd.state(unit);
    // Otherwise the next reading connects again.
    *shared = matches!(state, Ok(_) | Err(zbus::Error::MethodError(..))).then_some(systemd);
    state.map_err(cannot_ask)
}

struct Systemd {
    bus: Connection,
    runtime: Runtime,
}

impl Systemd {
    fn connect() -> io::Result<Self> {
        let runtime = runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let bus = wait(&runtime, Connection::system()).map_err(cannot_ask)?;
        Ok(Self { bus, runtime })
    }

    fn state(&self, unit: &str) -> zbus::Result<String> {
        let bus = &self.bus;
        wait(&self.runtime, async {
            // `GetUnit` would fail for a unit that is not running.
            let (root, manager) = (
                "/org/freedesktop/systemd1",
                "org.freedesktop.systemd1.Manager",
            );
            let reply = (bus.call_method(SYSTEMD, root, Some(manager), "LoadUnit", &unit)).await?;
            let path: OwnedObjectPath = reply.body().deserialize()?;
            let properties = Some("org.freedesktop.DBus.Properties");
            let property = ("org.freedesktop.systemd1.Unit", "ActiveState");
            let reply = (bus.call_method(SYSTEMD, path, properties, "Get", &property)).await?;
            String::try_from(reply.body().deserialize::<OwnedVariant>()?)
        })
    }
}

fn wait<T>(runtime: &Runtime, work: impl Future<Output = zbus::Result<T>>) -> zbus::Result<T> {
    let outcome = runtime.block_on(async { tokio::time::timeout(TIMEOUT, work).await });
    outcome.map_err(io::Error::from)?
}

fn cannot_ask(error: zbus::Error) -> io::Error {
    io::Error::other(format!("cannot ask systemd: {error}"))
}

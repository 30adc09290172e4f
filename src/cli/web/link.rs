//! Asks the daemon, which may come and go, and so may its bus.

use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdfb_client::DisplayProxy;
use serde_json::Value;
use tokio::sync::Mutex;
use tokio::time::{sleep, timeout};
use zbus::Connection;
use zbus::fdo::DBusProxy;
use zbus::proxy::CacheProperties;

use crate::api::dbus::{NAME, ROOT};
use crate::cli::client::Target;
use crate::cli::output;
use crate::cli::snapshot::Snapshot;
use crate::frame::{Bitmap, Rotation};
use crate::scene::turn;

const ANSWER_TIMEOUT: Duration = Duration::from_secs(5);
/// Before each snapshot, which bounds the daemon's work however many people watch.
const SNAPSHOT_PAUSE: Duration = Duration::from_millis(20);

/// A display's properties, as `status --json` prints them.
pub type Display = Value;

pub enum Picture {
    Png(Vec<u8>),
    Private,
    NoSuchDisplay,
}

pub struct Link {
    target: Target,
    connection: Mutex<Option<Connection>>,
    snapshots: Mutex<()>,
}

impl Link {
    pub fn new(target: Target) -> Self {
        Self {
            target,
            connection: Mutex::default(),
            snapshots: Mutex::default(),
        }
    }

    pub async fn displays(&self) -> Result<Vec<Display>> {
        self.ask(async { self.list(&self.daemon().await?).await })
            .await
    }

    /// The glass, upright.
    pub async fn picture(&self, name: &str) -> Result<Picture> {
        self.ask(async {
            let _turn = self.snapshots.lock().await;
            sleep(SNAPSHOT_PAUSE).await;
            let daemon = self.daemon().await?;
            let display = match self.public(&daemon, name).await? {
                Ok(display) => display,
                Err(refusal) => return Ok(refusal),
            };
            let glass = glass(&daemon, name, &display).await?;
            // A reload may have made it private meanwhile, and the daemon lets root see it.
            Ok(match self.public(&daemon, name).await? {
                Ok(_) => Picture::Png(glass.png(display["negative"] == true)?),
                Err(refusal) => refusal,
            })
        })
        .await
    }

    async fn ask<T>(&self, question: impl Future<Output = Result<T>>) -> Result<T> {
        match timeout(ANSWER_TIMEOUT, question).await {
            Ok(answer) => answer.map_err(|error| self.target.explain(error)),
            Err(_) => Err(anyhow!("the daemon does not answer")),
        }
    }

    async fn public(&self, daemon: &Daemon, name: &str) -> Result<Result<Display, Picture>> {
        let mut displays = self.list(daemon).await?.into_iter();
        Ok(match displays.find(|display| display["name"] == name) {
            Some(display) if has(&display, "private") => Err(Picture::Private),
            Some(display) => Ok(display),
            None => Err(Picture::NoSuchDisplay),
        })
    }

    async fn list(&self, daemon: &Daemon) -> Result<Vec<Display>> {
        let displays = self.target.displays_at(&daemon.connection, &daemon.name);
        Ok(displays.await?.values().map(output::object).collect())
    }

    async fn daemon(&self) -> Result<Daemon> {
        let mut kept = self.connection.lock().await;
        if let Some(connection) = kept.clone() {
            match Daemon::on(connection).await {
                // The bus may have restarted.
                Err(zbus::fdo::Error::ZBus(_)) => *kept = None,
                answer => return Ok(answer?),
            }
        }
        let connection = kept.insert(self.target.connect().await?);
        Ok(Daemon::on(connection.clone()).await?)
    }
}

struct Daemon {
    connection: Connection,
    /// Its unique name. A call to the well-known one would start a daemon that was stopped.
    name: String,
}

impl Daemon {
    async fn on(connection: Connection) -> zbus::fdo::Result<Self> {
        let bus = DBusProxy::new(&connection).await?;
        let name = NAME.try_into()?;
        let name = bus.get_name_owner(name).await?.to_string();
        Ok(Self { connection, name })
    }
}

pub fn has(display: &Display, capability: &str) -> bool {
    let capabilities = display["capabilities"].as_array();
    capabilities.is_some_and(|all| all.iter().any(|it| it == capability))
}

async fn glass(daemon: &Daemon, name: &str, display: &Display) -> Result<Snapshot> {
    let proxy = DisplayProxy::builder(&daemon.connection)
        .destination(daemon.name.as_str())
        .path(format!("{ROOT}/display/{name}"))
        .cache_properties(CacheProperties::No);
    // Reading a real panel back would delay its updates.
    let read_back = has(display, "emulated") && display["state"] == "ready";
    let mut scanned = Snapshot::take(&proxy.build().await?, read_back).await?;
    let settings = &display["settings"];
    if settings["blanked"] == true {
        scanned = scanned.map(|picture| Bitmap::blank(picture.width(), picture.height()));
    }
    let rotation = settings["rotation"]
        .as_i64()
        .and_then(Rotation::from_degrees);
    Ok(scanned.map(|picture| turn(picture, 4 - rotation.unwrap_or_default().quarters())))
}

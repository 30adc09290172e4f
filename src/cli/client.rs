//! Connects a command to its display, and explains D-Bus errors.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use lcdfb_client::DisplayProxy;
use zbus::fdo::{self, ObjectManagerProxy};
use zbus::{Connection, DBusError};

use super::output::{self, Properties};
use crate::api::dbus::{Bus, DISPLAY_INTERFACE, NAME, ROOT};

/// Longer than the daemon's own timeout for a panel, whose error is more specific.
const CALL_TIMEOUT: Duration = Duration::from_secs(25);

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Target {
    /// The D-Bus bus that the daemon is on
    #[arg(long, global = true, env = "LCDFB_BUS", default_value = "system")]
    pub bus: Bus,
    /// The display to use, where there are several
    #[arg(long, global = true, value_name = "NAME")]
    pub display: Option<String>,
}

impl Target {
    /// Runs `work` on the chosen display.
    pub fn run<T>(&self, work: impl AsyncFnOnce(DisplayProxy<'static>) -> Result<T>) -> Result<T> {
        self.connected(async |connection| {
            let displays = self.displays(&connection).await?;
            let mut names = displays.keys();
            let (Some(name), None) = (names.next(), names.next()) else {
                bail!("choose a display with --display: {}", name_list(&displays));
            };
            work(DisplayProxy::named(&connection, name).await?).await
        })
    }

    /// Runs `work`, and returns once its result is on the glass.
    pub fn draw(&self, work: impl AsyncFnOnce(&DisplayProxy) -> zbus::Result<()>) -> Result<()> {
        self.run(async |display| {
            work(&display).await?;
            finish(&display).await
        })
    }

    /// As [`draw`](Self::draw), and warns if `surface`, or those of its `widgets`, cannot be seen.
    pub fn show(
        &self,
        surface: &str,
        widgets: &[&str],
        work: impl AsyncFnOnce(&DisplayProxy) -> Result<()>,
    ) -> Result<()> {
        self.run(async |display| {
            work(&display).await?;
            finish(&display).await?;
            warn_if_covered(&display, surface, widgets).await;
            Ok(())
        })
    }

    pub fn connected<T>(&self, work: impl AsyncFnOnce(Connection) -> Result<T>) -> Result<T> {
        let outcome = runtime()?.block_on(async { work(self.connect().await?).await });
        outcome.map_err(|error| self.explain(error))
    }

    pub async fn connect(&self) -> Result<Connection> {
        let connecting = self.bus.builder().method_timeout(CALL_TIMEOUT).build();
        (connecting.await)
            .map_err(|error| self.no_daemon(format!("cannot connect to {}: {error}", self.bus)))
    }

    /// The display that `--display` names, or else all of them.
    pub async fn displays(&self, connection: &Connection) -> Result<BTreeMap<String, Properties>> {
        self.displays_at(connection, NAME).await
    }

    /// The same, from whoever has the bus name `daemon`.
    pub async fn displays_at(
        &self,
        connection: &Connection,
        daemon: &str,
    ) -> Result<BTreeMap<String, Properties>> {
        let root = ObjectManagerProxy::builder(connection).destination(daemon);
        let objects = root.path(ROOT).build().await?.get_managed_objects().await?;
        let mut displays: BTreeMap<_, _> = objects
            .into_iter()
            .filter_map(|(path, mut interfaces)| {
                let (_, name) = path.rsplit_once('/')?;
                Some((name.to_owned(), interfaces.remove(DISPLAY_INTERFACE)?))
            })
            .collect();
        let Some(name) = &self.display else {
            return Ok(displays);
        };
        match displays.remove_entry(name) {
            Some(chosen) => Ok([chosen].into()),
            None => bail!(
                "no display is named {name:?}; the daemon has: {}",
                name_list(&displays)
            ),
        }
    }

    /// Turns a D-Bus error into a message for the user.
    pub fn explain(&self, error: anyhow::Error) -> anyhow::Error {
        let error = match error.downcast::<zbus::Error>() {
            Ok(error) => fdo::Error::from(error),
            Err(error) => match error.downcast() {
                Ok(error) => error,
                Err(other) => return other,
            },
        };
        let bus = self.bus;
        match error {
            fdo::Error::ServiceUnknown(_) | fdo::Error::NameHasNoOwner(_) => {
                self.no_daemon(format!("no lcdfb daemon is running on {bus}"))
            }
            fdo::Error::AccessDenied(_) => anyhow!(output::Advised {
                problem: format!("the policy of {bus} refuses the call"),
                advice: "Install the lcdfb package, which has the policy, and run this as root \
                         or as a member of the group lcdfb.",
            }),
            fdo::Error::NoReply(_) => anyhow!("the daemon stopped before it answered"),
            fdo::Error::ZBus(zbus::Error::MethodError(_, Some(cause), _)) => anyhow!(cause),
            fdo::Error::ZBus(error) => anyhow!("cannot talk to the daemon on {bus}: {error}"),
            other => anyhow!("{}", other.description().unwrap_or(other.name().as_str())),
        }
    }

    fn no_daemon(&self, problem: String) -> anyhow::Error {
        let advice = match self.bus {
            Bus::System => {
                "Start the daemon with `sudo systemctl start lcdfb`, or add `--bus session` to \
                 reach one that you started yourself."
            }
            Bus::Session => {
                "Start `lcdfb demo` or `lcdfb --bus session daemon` in the same session, or use \
                 `--bus system` to reach the installed daemon."
            }
        };
        output::Advised { problem, advice }.into()
    }
}

/// Waits until the panel is up to date. Warns, but succeeds, if the panel is offline.
pub async fn finish(display: &DisplayProxy<'_>) -> Result<()> {
    display.sync().await?;
    let reason = display.reason().await?;
    if !reason.is_empty() {
        output::error_line(&format!(
            "warning: this will show when the panel answers: {reason}"
        ));
    }
    Ok(())
}

/// The surface `""` is the status. The command has done its work, so a failure here is ignored.
pub async fn warn_if_covered(display: &DisplayProxy<'_>, surface: &str, widgets: &[&str]) {
    let cause = display.covered_by(surface, widgets).await;
    if let Some(cause) = cause.ok().filter(|cause| !cause.is_empty()) {
        output::error_line(&format!("warning: this is covered by {cause}"));
    }
}

pub fn runtime() -> std::io::Result<tokio::runtime::Runtime> {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
}

fn name_list(displays: &BTreeMap<String, Properties>) -> String {
    let names: Vec<_> = displays.keys().map(String::as_str).collect();
    names.join(", ")
}

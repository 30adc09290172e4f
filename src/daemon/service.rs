//! Runs the displays and the front ends. Both the daemon and `lcdfb demo` use it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use futures_util::future::join_all;
use zbus::Connection;

use super::instance::DisplayInstance;
use super::systemd::Heartbeats;
use crate::api::dbus::{Bus, Server};
use crate::api::lcdproc::{Frontend, Listener};
use crate::compositor::read_zone;
use crate::config::{Config, DisplayConfig, Lcdproc};

/// How long start-up or a reload waits for first frames. A slower display finishes afterwards.
const FIRST_FRAME_TIMEOUT: Duration = Duration::from_secs(2);

/// Needs a tokio runtime, and leaves signals and logging to its owner.
pub struct Service {
    instances: BTreeMap<String, DisplayInstance>,
    servers: Vec<Server>,
    lcdproc: Option<Frontend>,
    state_folder: Option<PathBuf>,
}

impl Service {
    /// Returns once the mirror files exist and the panels show their first frames.
    /// Without a `state_folder` nothing is saved.
    pub async fn start(config: Config, state_folder: Option<PathBuf>) -> Result<Self> {
        read_zone().await;
        let mut service = Self {
            instances: BTreeMap::new(),
            servers: Vec::new(),
            lcdproc: None,
            state_folder,
        };
        // The displays must work even if the network is not up yet.
        let listener = (config.lcdproc.as_ref()).map(|it| Listener::new(it.listen));
        service.apply(config, listener).await?;
        Ok(service)
    }

    /// Takes the daemon's name on a bus, where anyone may draw.
    pub async fn join(&mut self, bus: Bus) -> Result<()> {
        self.serve(Server::on_bus(bus, None, None).await?).await
    }

    /// A connection for a client in this process, which needs no bus.
    pub async fn connect_directly(&mut self) -> Result<Connection> {
        let (server, client) = Server::direct().await?;
        self.export_all(&server).await?;
        self.servers.push(server);
        Ok(client)
    }

    pub(super) async fn serve(&mut self, server: Server) -> Result<()> {
        self.export_all(&server).await?;
        server.take_name().await?;
        (self.instances.values()).for_each(DisplayInstance::end_start_screen);
        self.servers.push(server);
        Ok(())
    }

    /// Applies a configuration, and restarts only what has changed.
    pub(super) async fn reconfigure(&mut self, config: Config) -> Result<()> {
        // First, so that a port in use leaves the displays as they are.
        let listener = match (&config.lcdproc, &self.lcdproc) {
            (None, _) => None,
            (Some(new), Some(old)) if new.listen == old.address() => None,
            (Some(new), Some(old)) => Some(old.bind_instead(new.listen)?),
            (Some(new), None) => Some(Listener::bind(new.listen)?),
        };
        self.apply(config, listener).await
    }

    /// `listener` is given if the LCDproc address is new.
    async fn apply(&mut self, config: Config, listener: Option<Listener>) -> Result<()> {
        // Pins may pass from one display to another, so release them all before claiming any.
        let is_removed =
            |name: &String, _: &mut DisplayInstance| !config.displays.contains_key(name);
        let (names, removed): (Vec<_>, Vec<_>) = self.instances.extract_if(.., is_removed).unzip();
        for server in &self.servers {
            for name in &names {
                server.unexport(name).await?;
            }
        }
        join_all(removed.into_iter().map(DisplayInstance::stop)).await;
        let kept = self.instances.iter_mut();
        join_all(kept.map(|(name, instance)| instance.release_hardware(&config.displays[name])))
            .await;

        let mut added = Vec::new();
        for (name, display) in config.displays {
            match self.instances.get_mut(&name) {
                Some(it) => (it.reconfigure(display)).with_context(|| cannot_start(&name))?,
                None => added.push((name, display)),
            }
        }
        self.add_displays(added).await?;
        let is_obsolete = listener.is_some() || config.lcdproc.is_none();
        if let Some(frontend) = self.lcdproc.take_if(|_| is_obsolete) {
            frontend.stop().await;
        }
        if let Some(Lcdproc {
            display, settings, ..
        }) = config.lcdproc
        {
            let compositor = Arc::clone(&self.instances[&display].compositor);
            if let Some(listener) = listener {
                self.lcdproc = Some(Frontend::start(listener, compositor, settings));
            } else if let Some(frontend) = &self.lcdproc {
                frontend.reconfigure(compositor, settings);
            }
        }
        let first_frames = join_all(self.instances.values().map(|it| it.compositor.sync()));
        let _ = tokio::time::timeout(FIRST_FRAME_TIMEOUT, first_frames).await;
        Ok(())
    }

    /// Starts them together, since each may wait for a state file that blocks.
    async fn add_displays(&mut self, displays: Vec<(String, DisplayConfig)>) -> Result<()> {
        let folder = self.state_folder.as_deref();
        let start = |(name, display): (String, _)| async move {
            (DisplayInstance::start(&name, display, folder).await, name)
        };
        let mut outcome = Ok(());
        for (instance, name) in join_all(displays.into_iter().map(start)).await {
            match instance.with_context(|| cannot_start(&name)) {
                Ok(instance) => {
                    for server in &self.servers {
                        outcome = outcome.and(server.export(&instance.compositor).await);
                        instance.end_start_screen();
                    }
                    self.instances.insert(name, instance);
                }
                Err(error) => outcome = outcome.and(Err(error)),
            }
        }
        outcome
    }

    pub(super) fn heartbeats(&self) -> Heartbeats {
        let instances = self.instances.iter();
        instances
            .map(|(name, instance)| (name.clone(), instance.compositor.display().heartbeat()))
            .collect()
    }

    /// Saves the state, leaves the configured picture on each panel and parks the pins.
    pub async fn stop(self) {
        // First, so that no call is accepted and then lost.
        join_all(self.servers.into_iter().map(Server::close)).await;
        join_all(self.instances.into_values().map(DisplayInstance::stop)).await;
    }

    async fn export_all(&self, server: &Server) -> Result<()> {
        for instance in self.instances.values() {
            server.export(&instance.compositor).await?;
        }
        Ok(())
    }
}

fn cannot_start(name: &str) -> String {
    format!("cannot start display {name}")
}

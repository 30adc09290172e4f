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
use crate::config::{Config, Lcdproc};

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
        let mut service = Self {
            instances: BTreeMap::new(),
            servers: Vec::new(),
            lcdproc: None,
            state_folder,
        };
        service.reconfigure(config).await?;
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
        self.servers.push(server);
        Ok(())
    }

    /// Applies a configuration, and restarts only what has changed.
    pub(super) async fn reconfigure(&mut self, config: Config) -> Result<()> {
        // First, so that a port in use leaves the displays as they are.
        let listener = self.rebind_lcdproc(config.lcdproc.as_ref()).await?;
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

        for (name, display) in config.displays {
            let context = || format!("cannot start display {name}");
            if let Some(instance) = self.instances.get_mut(&name) {
                instance.reconfigure(display).with_context(context)?;
                continue;
            }
            let instance = DisplayInstance::start(&name, display, self.state_folder.as_deref());
            let instance = instance.with_context(context)?;
            let compositor = Arc::clone(&instance.compositor);
            self.instances.insert(name, instance);
            for server in &self.servers {
                server.export(&compositor).await?;
            }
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

    /// Returns a listener if the address is new, and stops serving one that is no longer configured.
    async fn rebind_lcdproc(&mut self, wanted: Option<&Lcdproc>) -> Result<Option<Listener>> {
        let wanted = wanted.map(|lcdproc| lcdproc.listen);
        let current = self.lcdproc.as_ref().map(Frontend::address);
        if wanted == current {
            return Ok(None);
        }
        // Our own socket would prevent binding another address with the same port.
        if wanted.map(|it| it.port()) == current.map(|it| it.port()) {
            self.stop_lcdproc().await;
        }
        let listener = match wanted {
            Some(address) => Some(Listener::bind(address).await?),
            None => None,
        };
        self.stop_lcdproc().await;
        Ok(listener)
    }

    async fn stop_lcdproc(&mut self) {
        if let Some(frontend) = self.lcdproc.take() {
            frontend.stop().await;
        }
    }

    async fn export_all(&self, server: &Server) -> Result<()> {
        for instance in self.instances.values() {
            server.export(&instance.compositor).await?;
        }
        Ok(())
    }
}

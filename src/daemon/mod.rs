//! The daemon process: start-up, signals, reloading and shutdown.

mod instance;
pub mod logging;
mod memory;
mod service;
mod signals;
mod start;
mod state;
mod systemd;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{Notify, mpsc};

pub use service::Service;

use crate::api::dbus::{Bus, Reload, Server};
use crate::bridge;
use crate::config::{self, Config};
use crate::worker::Worker;
use signals::StopSignals;
use systemd::Watchdog;

/// For reading the configuration and its fonts. It ends well before systemd's watchdog does.
const LOAD_TIMEOUT: Duration = Duration::from_secs(15);
/// For reading the headers of the bridge's files.
const BRIDGE_TIMEOUT: Duration = Duration::from_secs(2);

/// Serves until a signal says to stop, the bus connection is lost, or a thread panics.
pub async fn run(bus: Bus, config_file: &Path, group: String) -> Result<()> {
    logging::start();
    memory::fix_mmap_threshold();
    let panicked = report_panics();
    let mut stop = StopSignals::new()?;
    let mut hangup = signal(SignalKind::hangup())?;
    let (reloads, mut reload_requests) = mpsc::channel::<Reload>(1);

    let config = tokio::select! {
        config = load(config_file) => config?,
        () = stop.received() => return Ok(()),
    };
    let group = (bus == Bus::System).then_some(group);
    let connect = async || Server::on_bus(bus, group.clone(), Some(reloads.clone())).await;
    let Some((server, mut service)) =
        start::start(config, state_folder(bus), connect, &mut stop).await?
    else {
        return Ok(());
    };
    let mut bus_lost = std::pin::pin!(server.closed());
    if let Err(error) = service.serve(server).await {
        service.stop().await;
        return Err(error);
    }
    tracing::info!("serving on {bus}");
    systemd::ready();
    memory::release_start_up_code();

    let mut watchdog = Watchdog::new();
    let outcome = loop {
        tokio::select! {
            () = stop.received() => break Ok(()),
            () = &mut bus_lost => break Err(anyhow!("the connection to {bus} was lost")),
            () = panicked.notified() => break Err(anyhow!("stopped after an internal error")),
            () = watchdog.due() => watchdog.ping_if_alive(service.heartbeats()),
            _ = hangup.recv() => drop(reload(&mut service, config_file, &mut stop).await),
            Some(reply) = reload_requests.recv() => {
                drop(reply.send(reload(&mut service, config_file, &mut stop).await));
            }
        }
    };
    systemd::stopping();
    tracing::info!("stopping");
    service.stop().await;
    outcome
}

async fn load(file: &Path) -> Result<Config> {
    let path = file.to_owned();
    let config = Worker::call("config", &file, LOAD_TIMEOUT, move || config::load(&path)).await??;
    for warning in &config.warnings {
        tracing::warn!("{warning}");
    }
    Ok(config)
}

async fn reload(
    service: &mut Service,
    file: &Path,
    stop: &mut StopSignals,
) -> Result<Vec<String>, String> {
    systemd::reloading();
    let attempt = async {
        let config = tokio::select! {
            config = load(file) => config,
            () = stop.received() => Err(anyhow!("the daemon was asked to stop")),
        };
        let config = config.context("the old configuration stays")?;
        let devices = config.devices();
        let compare = move || bridge::awaiting_boot(&bridge::folder(), &devices);
        let mut warnings = Worker::call("config", &bridge::folder(), BRIDGE_TIMEOUT, compare)
            .await
            .unwrap_or_else(|error| vec![error.to_string()]);
        warnings.iter().for_each(|it| tracing::warn!("{it}"));
        warnings.extend(config.warnings.iter().map(ToString::to_string));
        service.reconfigure(config).await?;
        anyhow::Ok(warnings)
    };
    let outcome = attempt.await.map_err(|error| format!("{error:#}"));
    match &outcome {
        Ok(_) => tracing::info!("reloaded {}", file.display()),
        Err(cause) => tracing::error!("{cause}"),
    }
    systemd::ready();
    outcome
}

/// A daemon on a session bus is for trying things out, so it saves only if given a folder.
fn state_folder(bus: Bus) -> Option<PathBuf> {
    match std::env::var_os("STATE_DIRECTORY").filter(|folders| !folders.is_empty()) {
        Some(folders) => std::env::split_paths(&folders).next(),
        None => (bus == Bus::System).then(|| "/var/lib/lcdfb".into()),
    }
}

/// Notifies on any panic. A daemon that has lost a thread or task must exit, so systemd restarts it.
fn report_panics() -> Arc<Notify> {
    let panicked = Arc::new(Notify::new());
    let notifier = Arc::clone(&panicked);
    let default_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        default_hook(panic);
        notifier.notify_one();
    }));
    panicked
}

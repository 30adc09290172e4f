//! The daemon process: start-up, signals, reloading and shutdown.

mod instance;
pub mod logging;
mod service;
mod state;
mod systemd;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{Notify, mpsc};

pub use service::Service;

use crate::api::dbus::{Bus, Reload, Server};
use crate::bridge;
use crate::config::{self, Config};
use systemd::Watchdog;

/// Serves until a signal says to stop, the bus connection is lost, or a thread panics.
pub async fn run(bus: Bus, config_file: &Path, group: String) -> Result<()> {
    logging::start();
    fix_mmap_threshold();
    let panicked = report_panics();
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut hangup = signal(SignalKind::hangup())?;
    let (reloads, mut reload_requests) = mpsc::channel::<Reload>(1);

    let config = load(config_file)?;
    let group = (bus == Bus::System).then_some(group);
    // Connect before touching any pin, in case another daemon is using them.
    let server = Server::on_bus(bus, group, Some(reloads)).await?;
    let mut bus_lost = std::pin::pin!(server.closed());
    let mut service = Service::start(config, state_folder(bus)).await?;
    if let Err(error) = service.serve(server).await {
        service.stop().await;
        return Err(error);
    }
    tracing::info!("serving on {bus}");
    systemd::ready();

    let mut watchdog = Watchdog::new();
    let outcome = loop {
        tokio::select! {
            _ = terminate.recv() => break Ok(()),
            _ = interrupt.recv() => break Ok(()),
            () = &mut bus_lost => break Err(anyhow!("the connection to {bus} was lost")),
            () = panicked.notified() => break Err(anyhow!("stopped after an internal error")),
            () = watchdog.due() => watchdog.ping_if_alive(service.heartbeats()),
            _ = hangup.recv() => drop(reload(&mut service, config_file).await),
            Some(reply) = reload_requests.recv() => {
                drop(reply.send(reload(&mut service, config_file).await));
            }
        }
    };
    systemd::stopping();
    tracing::info!("stopping");
    service.stop().await;
    outcome
}

fn load(file: &Path) -> Result<Config> {
    let config = config::load(file)?;
    for warning in &config.warnings {
        tracing::warn!("{warning}");
    }
    Ok(config)
}

async fn reload(service: &mut Service, file: &Path) -> Result<Vec<String>, String> {
    systemd::reloading();
    let attempt = async {
        // Fonts can be slow to load, so keep serving calls meanwhile.
        let file = file.to_owned();
        let config = tokio::task::spawn_blocking(move || load(&file)).await?;
        let config = config.context("the old configuration stays")?;
        let mut warnings = bridge::awaiting_boot(&bridge::folder(), &config.devices());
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

/// Makes glibc return large blocks to the system. By default it raises its mmap threshold after
/// freeing one huge message, and then keeps that much memory.
fn fix_mmap_threshold() {
    #[cfg(target_env = "gnu")]
    #[allow(unsafe_code)]
    // SAFETY: this only sets the size from which a block gets a mapping of its own.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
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

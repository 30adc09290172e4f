//! The order in which the daemon takes the bus and the panels.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::Service;
use super::signals::StopSignals;
use crate::api::dbus::{Server, Unreachable};
use crate::config::Config;

/// How long a start screen waits for a bus that has a socket but does not answer yet.
const BUS_PATIENCE: Duration = Duration::from_secs(2);
const RETRY_PERIOD: Duration = Duration::from_millis(500);

/// Connects before touching any pin, in case another daemon is using them. But a start screen
/// shows without a bus, and the daemon then waits for one. `None` if a signal ends that wait.
pub async fn start(
    config: Config,
    state_folder: Option<PathBuf>,
    connect: impl AsyncFn() -> Result<Server>,
    stop: &mut StopSignals,
) -> Result<Option<(Server, Service)>> {
    let has_start_screen = config.displays.values().any(|it| it.on_start.is_some());
    let first_try = tokio::select! {
        outcome = connect() => outcome,
        () = tokio::time::sleep(BUS_PATIENCE), if has_start_screen => {
            Err(Unreachable("the bus does not answer".to_owned()).into())
        }
    };
    let cause = match first_try {
        Ok(server) => return Ok(Some((server, Service::start(config, state_folder).await?))),
        Err(error) if has_start_screen && error.is::<Unreachable>() => error,
        Err(error) => return Err(error),
    };
    let service = Service::start(config, state_folder).await?;
    tracing::warn!("{cause}; the start screen stays until it can be reached");
    let outcome = tokio::select! {
        server = keep_trying(connect) => server.map(Some),
        () = stop.received() => Ok(None),
    };
    match outcome {
        Ok(Some(server)) => Ok(Some((server, service))),
        _ => {
            service.stop().await;
            outcome.map(|_| None)
        }
    }
}

async fn keep_trying(connect: impl AsyncFn() -> Result<Server>) -> Result<Server> {
    loop {
        match connect().await {
            Err(error) if error.is::<Unreachable>() => tokio::time::sleep(RETRY_PERIOD).await,
            outcome => return outcome,
        }
    }
}

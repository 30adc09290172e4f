//! Why a request to a compositor failed.

use std::time::Duration;

use crate::{display, scene};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Scene(#[from] scene::Error),
    #[error(transparent)]
    Display(#[from] display::Error),
    #[error("keys can only be pressed on an emulated display")]
    NoKeyInjection,
    #[error("the display has not answered for {} s", .0.as_secs())]
    Timeout(Duration),
}

/// Limits a wait for the display thread, which can hang in a call to the hardware.
pub async fn with_timeout<T>(limit: Duration, work: impl Future<Output = T>) -> Result<T, Error> {
    let outcome = tokio::time::timeout(limit, work).await;
    outcome.map_err(|_| Error::Timeout(limit))
}

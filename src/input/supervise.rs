//! Forwards one device's key presses, and reopens the device after a failure.

use std::time::{Duration, Instant};

use tokio::sync::mpsc::Sender;

use super::Press;
use super::stop::Stop;
use crate::port::Result;
use crate::warnings::Warnings;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

pub trait KeySource {
    /// Waits for a while and returns the keys pressed meanwhile, or `None` once told to stop.
    fn next(&mut self, stop: &Stop) -> Result<Option<Vec<Press>>>;
}

pub fn supervise<K: KeySource>(
    mut open: impl FnMut() -> Result<K>,
    stop: &Stop,
    sender: &Sender<Press>,
) {
    let mut warnings = Warnings::default();
    loop {
        let ended = open().and_then(|keys| {
            if warnings.end() {
                tracing::info!("the buttons work again");
            }
            forward(keys, stop, sender)
        });
        let Err(error) = ended else { return };
        if warnings.is_due(Instant::now()) {
            tracing::warn!("waiting for buttons: {error}");
        }
        if stop.sleep(RETRY_INTERVAL).is_none() {
            return;
        }
    }
}

fn forward(mut keys: impl KeySource, stop: &Stop, sender: &Sender<Press>) -> Result<()> {
    while let Some(pressed) = keys.next(stop)? {
        for key in pressed {
            // A press that is acted on long after it was made is worse than a lost one.
            let _full_or_closed = sender.try_send(key);
        }
    }
    Ok(())
}

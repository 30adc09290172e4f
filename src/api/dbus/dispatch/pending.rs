//! Limits how many calls may wait for hardware at once.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::api::dbus::error::Error;

const MAX_PENDING_PER_SENDER: usize = 128;
const MAX_PENDING: usize = 1024;

/// The sender of each call that is waiting.
#[derive(Default)]
pub struct PendingCalls(Mutex<Vec<String>>);

/// Counts as one pending call until it is dropped.
pub struct Permit(Arc<PendingCalls>, String);

impl PendingCalls {
    pub fn permit(self: &Arc<Self>, sender: &str) -> Result<Permit, Error> {
        let mut senders = self.senders();
        let own = senders.iter().filter(|&other| other == sender).count();
        if own == MAX_PENDING_PER_SENDER || senders.len() == MAX_PENDING {
            return Err(Error::LimitExceeded(format!(
                "too many calls are waiting for this display; the limit is \
                 {MAX_PENDING_PER_SENDER} for a connection and {MAX_PENDING} in all"
            )));
        }
        senders.push(sender.into());
        Ok(Permit(Arc::clone(self), sender.into()))
    }

    fn senders(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        let Self(pending, sender) = self;
        let mut senders = pending.senders();
        if let Some(index) = senders.iter().position(|other| other == sender) {
            senders.swap_remove(index);
        }
    }
}

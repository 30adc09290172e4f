//! Keeps the system's time zone at hand, because looking it up reads files.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use jiff::tz::TimeZone;

use crate::worker::Worker;

const TIMEOUT: Duration = Duration::from_secs(1);

static ZONE: Mutex<TimeZone> = Mutex::new(TimeZone::UTC);

/// As last read.
pub fn zone() -> TimeZone {
    ZONE.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// Also refreshes the zone that jiff would otherwise keep for five minutes.
pub async fn read_zone() {
    let read = || {
        jiff::tz::reset_system_time_zone_cache();
        let zone = TimeZone::system();
        *ZONE.lock().unwrap_or_else(PoisonError::into_inner) = zone;
    };
    if let Err(error) = Worker::call("zone", &"the time zone", TIMEOUT, read).await {
        tracing::debug!("{error}");
    }
}

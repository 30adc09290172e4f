//! Keeps the system's time zone at hand, and whether its clock has been set, because looking
//! those up reads files.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use jiff::tz::TimeZone;

use crate::worker::Worker;

const TIMEOUT: Duration = Duration::from_secs(1);

static ZONE: Mutex<TimeZone> = Mutex::new(TimeZone::UTC);
static UNSYNCHRONIZED: AtomicBool = AtomicBool::new(false);

/// As last read.
pub fn zone() -> TimeZone {
    ZONE.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// As last read: whether systemd-timesyncd runs and has yet to set the clock.
pub fn is_unsynchronized() -> bool {
    UNSYNCHRONIZED.load(Ordering::Relaxed)
}

/// Also refreshes the zone that jiff would otherwise keep for five minutes.
pub async fn read_zone() {
    let read = || {
        // The kernel knows too, but the unit's sandbox forbids `adjtimex`.
        let folder = std::env::var_os("LCDFB_TIMESYNC_FOLDER");
        let folder = PathBuf::from(folder.unwrap_or("/run/systemd/timesync".into()));
        let waits = matches!(folder.join("synchronized").try_exists(), Ok(false));
        UNSYNCHRONIZED.store(waits && folder.exists(), Ordering::Relaxed);

        jiff::tz::reset_system_time_zone_cache();
        let zone = TimeZone::system();
        *ZONE.lock().unwrap_or_else(PoisonError::into_inner) = zone;
    };
    if let Err(error) = Worker::call("zone", &"the time zone", TIMEOUT, read).await {
        tracing::debug!("{error}");
    }
}

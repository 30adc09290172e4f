//! Notices when the wall clock is stepped or the time zone changes.

use std::time::Duration;

use tokio::sync::watch;

use super::shared::{Compositor, now};
use super::zone::read_zone;
use crate::scene::{Scene, quote};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);

impl Compositor {
    /// Wakes after the clock has been set, which outdates the times in the saved state.
    pub fn clock_steps(&self) -> watch::Receiver<()> {
        self.clock_steps.subscribe()
    }

    /// Checks only while the scene uses or saves a time, and otherwise sleeps. Never returns.
    pub(super) async fn watch_clock(&self) {
        let mut uses_clock = self.uses_clock.subscribe();
        let mut last = now();
        read_zone().await;
        self.follow_clock();
        loop {
            drop(uses_clock.wait_for(|&uses| uses).await);
            if last.unsynchronized || self.read(Scene::uses_local_time) {
                read_zone().await;
            }
            let now = now();
            let stepped = now.is_stepped_since(&last);
            if stepped || now.wall.time_zone() != last.wall.time_zone() {
                self.follow_clock();
                // Reads `{time}` at once, and aligns the readings to the new time.
                self.resample.notify_one();
            }
            if stepped || now.unsynchronized != last.unsynchronized {
                self.clock_steps.send_replace(());
            }
            last = now;
            tokio::time::sleep(CHECK_INTERVAL).await;
        }
    }

    pub(super) fn follow_clock(&self) {
        for name in self.edit(Scene::follow_clock) {
            tracing::info!("the saved surface {} has expired", quote(&name));
        }
    }
}

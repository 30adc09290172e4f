//! The loop of a display's thread.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;

use super::hardware::Hardware;
use super::heartbeat::Heartbeat;
use super::mailbox::Mailbox;
use super::supervisor::Supervisor;
use super::{Setup, Status};
use crate::clock::RealClock;

/// The thread's ends of everything that it shares with its [`Display`](super::Display).
#[derive(Default)]
pub struct Worker {
    pub mailbox: Arc<Mailbox>,
    pub heartbeat: Heartbeat,
    pub status: watch::Sender<Status>,
    pub frames_done: watch::Sender<u64>,
}

impl Worker {
    pub fn run(self, name: &str, setup: Setup) {
        let _span = tracing::error_span!("display", name).entered();
        let mut hardware = Hardware::new(setup);
        hardware.heartbeat = self.heartbeat.clone();
        let mut supervisor = Supervisor::new(hardware, Rc::new(RealClock::start()));
        loop {
            let delivery = self
                .mailbox
                .receive(Duration::from_nanos(supervisor.idle_for()));
            if let Some(frame) = delivery.frame {
                supervisor.show(frame);
                self.publish(&supervisor);
                self.frames_done.send_replace(delivery.frames_posted);
            }
            if delivery.closed {
                return supervisor.stop();
            }
            if let Some(request) = delivery.request {
                request(&mut supervisor);
            }
            supervisor.run_background();
            self.publish(&supervisor);
            self.heartbeat.beat();
        }
    }

    fn publish(&self, supervisor: &Supervisor) {
        let current = supervisor.status();
        self.status.send_if_modified(|published| {
            published.counters = current.counters;
            let changed = published != current;
            if changed {
                published.clone_from(current);
            }
            changed
        });
    }
}

impl Drop for Worker {
    /// After a panic too, no caller is left waiting for a reply.
    fn drop(&mut self) {
        self.mailbox.close();
    }
}

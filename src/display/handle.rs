//! A display as the rest of the daemon sees it.

use std::io;
use std::sync::Arc;

use tokio::sync::{oneshot, watch};

use super::heartbeat::Heartbeat;
use super::mailbox::Mailbox;
use super::supervisor::Supervisor;
use super::thread::Worker;
use super::{Diagnosis, Error, Fault, Readback, Setup, Status};
use crate::controller::Script;
use crate::frame::Frame;

/// Nothing here blocks. Dropping the handle stops the thread.
pub struct Display {
    mailbox: Arc<Mailbox>,
    heartbeat: Heartbeat,
    status: watch::Receiver<Status>,
    frames_done: watch::Receiver<u64>,
}

impl Display {
    /// Starts the thread, which leaves the hardware alone until the first frame.
    pub fn spawn(name: &str, setup: Setup) -> io::Result<Self> {
        let worker = Worker::default();
        let display = Self {
            mailbox: Arc::clone(&worker.mailbox),
            heartbeat: worker.heartbeat.clone(),
            status: worker.status.subscribe(),
            frames_done: worker.frames_done.subscribe(),
        };
        let name = name.to_owned();
        std::thread::Builder::new()
            .name(format!("display {name}"))
            .spawn(move || worker.run(&name, setup))?;
        Ok(display)
    }

    pub fn show(&self, frame: Frame) {
        self.mailbox.post_frame(frame);
    }

    /// Resolves once every frame shown before this call is on the glass, or the panel has turned
    /// out to be offline.
    pub fn synced(&self) -> impl Future<Output = ()> + Send + use<> {
        let posted = self.mailbox.frames_posted();
        let mut frames_done = self.frames_done.clone();
        // An error means that the thread has ended, which leaves nothing to wait for.
        async move { drop(frames_done.wait_for(|&done| done >= posted).await) }
    }

    /// Notifies of every change except in the counters, which are current when read.
    pub fn status(&self) -> watch::Receiver<Status> {
        self.status.clone()
    }

    /// Increases at least once a second, unless a call to the hardware hangs.
    pub fn heartbeat(&self) -> u64 {
        self.heartbeat.count()
    }

    pub async fn glass(&self) -> Result<Readback, Error> {
        let (reply, result) = oneshot::channel();
        self.request(|supervisor| supervisor.glass(reply)).await?;
        result.await.map_err(|_| Error::Stopped)?
    }

    pub async fn inject(&self, fault: Fault) -> Result<(), Error> {
        self.request(move |supervisor| supervisor.inject(fault))
            .await?
    }

    /// Sends commands that the planner does not know of, for a test card. Later frames may show wrongly.
    pub async fn send(&self, script: Script) -> Result<(), Error> {
        self.request(move |supervisor| supervisor.send(&script))
            .await?
    }

    pub async fn selftest(&self) -> Result<Diagnosis, Error> {
        self.request(Supervisor::selftest).await
    }

    /// Resets the panel and draws it afresh.
    pub async fn reinitialise(&self) -> Result<(), Error> {
        self.request(Supervisor::reinitialise).await
    }

    /// Resolves once the last frame is on the glass and the pins are parked.
    pub async fn stop(&self) {
        self.mailbox.close();
        self.ended().await;
    }

    /// Resolves when the thread has ended, for whatever reason.
    pub fn ended(&self) -> impl Future<Output = ()> + Send + use<> {
        let mut status = self.status.clone();
        async move { while status.changed().await.is_ok() {} }
    }

    async fn request<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Supervisor) -> T + Send + 'static,
    ) -> Result<T, Error> {
        let (reply, result) = oneshot::channel();
        self.mailbox.post_request(Box::new(move |supervisor| {
            if !reply.is_closed() {
                drop(reply.send(work(supervisor)));
            }
        }))?;
        result.await.map_err(|_| Error::Stopped)
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.mailbox.close();
    }
}

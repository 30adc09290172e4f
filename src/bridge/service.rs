//! The bridge process. systemd keeps a copy of each socket, so its end is never a detach.

use std::fs;
use std::os::fd::{AsFd, FromRawFd};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use futures_util::future::join_all;
use rustix::process::{Gid, Uid, geteuid};
use rustix::thread::{set_thread_groups, set_thread_res_gid, set_thread_res_uid};
use sd_notify::NotifyState;
use tokio::signal::unix::{SignalKind, signal};

use super::device::Device;
use super::screen::{self, Screen};
use super::{link, vhci};

pub struct Bridge {
    folder: PathBuf,
    attached: Vec<(Device, UnixStream)>,
}

impl Bridge {
    /// Takes the sockets of the bridges before this one. Call it once.
    #[allow(unsafe_code, reason = "descriptors are inherited as numbers")]
    pub fn inherit() -> Result<Self> {
        let mut attached = Vec::new();
        for (descriptor, name) in sd_notify::listen_fds_with_names()? {
            let device = Device::parse(&name);
            let device = device.with_context(|| format!("{name:?} is no device's socket"))?;
            // SAFETY: systemd has passed it to this process, and nothing else here takes it.
            attached.push((device, unsafe { UnixStream::from_raw_fd(descriptor) }));
        }
        let folder = screen::folder();
        Ok(Self { folder, attached })
    }

    pub fn is_empty(&self) -> bool {
        self.attached.is_empty()
    }

    /// Attaches those that are not attached yet. A failure is logged, and the others go on.
    pub fn attach(&mut self, wanted: &[Device]) {
        for device in wanted {
            if self.attached.iter().any(|(it, _)| it.name == device.name) {
                continue;
            }
            match plug_in(device) {
                Ok(socket) => self.attached.push((device.clone(), socket)),
                Err(error) => tracing::error!("cannot attach {}: {error:#}", device.name),
            }
        }
        for change in screen::awaiting_boot(&self.folder, wanted) {
            tracing::warn!("{change}");
        }
    }

    /// Becomes the owner of the folder, which systemd has made for the unit's user. Call it while
    /// the process has one thread.
    pub fn drop_root(&self) -> Result<()> {
        if geteuid().is_root() {
            let folder = rustix::fs::stat(&self.folder)?;
            let (user, group) = (Uid::from_raw(folder.st_uid), Gid::from_raw(folder.st_gid));
            set_thread_groups(&[])?;
            set_thread_res_gid(group, group, group)?;
            set_thread_res_uid(user, user, user)?;
        }
        Ok(())
    }

    /// Serves until SIGTERM, and leaves no message half done.
    pub async fn serve(self) -> Result<()> {
        let mut terminate = signal(SignalKind::terminate())?;
        let mut links = Vec::new();
        for (device, socket) in self.attached {
            let screen = Screen::open(&self.folder, device.clone()).or_else(|error| {
                tracing::error!("cannot store the picture of {}: {error}", device.name);
                Screen::unlisted(device)
            })?;
            links.push(serve_device(socket, screen, &self.folder));
        }
        sd_notify::notify(&[NotifyState::Ready])?;
        let all_detached = async {
            join_all(links).await;
            // A restart would attach again what an administrator has detached.
            std::future::pending().await
        };
        tokio::select! {
            _ = terminate.recv() => Ok(()),
            never = all_detached => never,
        }
    }
}

/// If the kernel does not take its end, that closes, and systemd drops ours.
fn plug_in(device: &Device) -> Result<UnixStream> {
    let (ours, kernels) = UnixStream::pair()?;
    let name = device.to_string();
    let store = [NotifyState::FdStore, NotifyState::FdName(&name)];
    sd_notify::notify_with_fds(&store, &[ours.as_fd()])?;
    vhci::attach(Path::new("/sys"), &kernels)?;
    Ok(ours)
}

async fn serve_device(socket: UnixStream, screen: Screen, folder: &Path) {
    let device = screen.device().clone();
    tracing::info!("serving {device}");
    let ended = link::serve(socket, screen).await;
    let cause = ended.map_or_else(|error| error.to_string(), |()| "it was detached".into());
    tracing::error!(
        "{} has gone: {cause}. `systemctl restart lcdfb-bridge` attaches it again",
        device.name
    );
    drop(fs::remove_file(folder.join(&device.name)));
}

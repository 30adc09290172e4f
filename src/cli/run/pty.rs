//! A pseudo-terminal.

use std::io;
use std::os::fd::{FromRawFd, OwnedFd};
use std::ptr::{null, null_mut};

use rustix::io::{FdFlags, fcntl_setfd, ioctl_fionbio};
use rustix::termios::{self, InputModes, OptionalActions, Winsize};
use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

use crate::readiness;
use crate::scene::Size;

/// Input beyond this is dropped, for a program that asks questions and never reads.
const MAX_UNSENT: usize = 4096;

pub struct Pty {
    master: AsyncFd<OwnedFd>,
    /// Stays open, so that the master has no error to report when the program closes its own.
    pub slave: OwnedFd,
    unsent: Vec<u8>,
}

impl Pty {
    pub fn open(size: Size) -> io::Result<Self> {
        let (master, slave) = open_pair()?;
        fcntl_setfd(&master, FdFlags::CLOEXEC)?;
        fcntl_setfd(&slave, FdFlags::CLOEXEC)?;
        ioctl_fionbio(&master, true)?;
        let mut modes = termios::tcgetattr(&slave)?;
        modes.input_modes |= InputModes::IUTF8;
        termios::tcsetattr(&slave, OptionalActions::Now, &modes)?;
        let pty = Self {
            master: readiness::watch(master, Interest::READABLE | Interest::WRITABLE)?,
            slave,
            unsent: Vec::new(),
        };
        pty.resize(size).map(|()| pty)
    }

    /// If the size is new, the kernel tells the program.
    pub fn resize(&self, (ws_col, ws_row): Size) -> io::Result<()> {
        let size = Winsize {
            ws_col,
            ws_row,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        Ok(termios::tcsetwinsize(&self.master, size)?)
    }

    pub fn has_room(&self) -> bool {
        self.unsent.len() < MAX_UNSENT
    }

    /// Queues input for the program.
    pub fn send(&mut self, bytes: &[u8]) {
        if self.has_room() {
            self.unsent.extend(bytes);
        }
    }

    /// Waits until it can send queued input or read output. Returns the length of the output.
    pub async fn transfer(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let write = |master: &OwnedFd| Ok(rustix::io::write(master, &self.unsent)?);
        tokio::select! {
            sent = self.master.async_io(Interest::WRITABLE, write), if !self.unsent.is_empty() => {
                self.unsent.drain(..sent?);
                Ok(0)
            }
            length = self.master.async_io(Interest::READABLE, |_| self.try_read(buffer)) => length,
        }
    }

    /// Fails if there is no output.
    pub fn try_read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(rustix::io::read(&self.master, buffer)?)
    }
}

#[allow(unsafe_code)]
fn open_pair() -> io::Result<(OwnedFd, OwnedFd)> {
    let (mut master, mut slave) = (-1, -1);
    // SAFETY: the call fills in the two variables, with new descriptors that nothing else owns.
    unsafe {
        if libc::openpty(&mut master, &mut slave, null_mut(), null(), null()) != 0 {
            return Err(io::Error::last_os_error());
        }
        Ok((OwnedFd::from_raw_fd(master), OwnedFd::from_raw_fd(slave)))
    }
}

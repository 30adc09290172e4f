//! The hardware outside the guest: a GPIO chip, an I2C bus, and the panels that are wired to them.

mod board;
mod gpio;
mod hookup;
mod i2c;
mod vhost;

use std::path::Path;
use std::sync::mpsc;
use std::thread;

use anyhow::Result;

pub use board::Board;
pub use hookup::{Hookup, Link};

use crate::emulator::Panel;

type Job = Box<dyn FnOnce(&mut Board) + Send>;

/// Emulated panels cannot leave their thread, so all work on them is sent there.
#[derive(Clone)]
pub struct Hardware {
    jobs: mpsc::Sender<Job>,
}

impl Hardware {
    pub fn new() -> Self {
        let (jobs, queue) = mpsc::channel::<Job>();
        thread::spawn(|| {
            let mut board = Board::default();
            queue.into_iter().for_each(|job| job(&mut board));
        });
        Self { jobs }
    }

    /// Listens for qemu's vhost-user devices.
    pub fn serve(&self, gpio: &Path, i2c: &Path) -> Result<()> {
        vhost::serve(gpio, gpio::GpioDevice(self.clone()))?;
        vhost::serve(i2c, i2c::Adapter::new(self.clone()))
    }

    pub fn board<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Board) -> T + Send + 'static,
    ) -> T {
        let (reply, answer) = mpsc::sync_channel(1);
        drop(
            self.jobs
                .send(Box::new(move |board| drop(reply.send(job(board))))),
        );
        answer.recv().expect("the hardware thread has panicked")
    }

    pub fn panel<T: Send + 'static>(
        &self,
        hookup: &Hookup,
        job: impl FnOnce(&Panel) -> T + Send + 'static,
    ) -> T {
        let name = hookup.name;
        self.board(move |board| job(board.panel(name)))
    }

    /// Makes the GPIO chip hang, and with it the thread that calls it, once a panel has taken
    /// `writes` more bytes.
    pub fn jam_after(&self, hookup: &Hookup, writes: u64) {
        let name = hookup.name;
        self.board(move |board| {
            board.jam_at = Some((name, board.panel(name).counters().writes + writes));
        });
    }

    pub fn unjam(&self) {
        self.board(|board| board.jam_at = None);
    }
}

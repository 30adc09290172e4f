//! Reads the RAM on the glass back from a real chip, in slices between updates.
//!
//! Updates change RAM during a slow read. So each slice is compared with what the chip should hold
//! at that moment, and the result is the picture from the start of the read with the damage found.

use std::ops::Range;

use tokio::sync::oneshot;

use super::hardware::Hardware;
use super::session::Session;
use super::{Error, Readback};
use crate::clock::{Clock, MILLISECOND, Nanos};
use crate::controller::{self, Script};

/// A slice delays an update by about this much. As long a pause follows, so that reading takes
/// half of the bus at most.
const SLICE: Nanos = 10 * MILLISECOND;
/// The bytes of a slice, until the speed of the bus is known.
const FIRST_SLICE: usize = 16;
const MAX_CALLERS: usize = 64;

pub type Reply = oneshot::Sender<Result<Readback, Error>>;

#[derive(Default)]
pub struct Reader {
    /// In the order of their calls.
    callers: Vec<Reply>,
    reading: Option<Reading>,
    paused_until: Nanos,
}

struct Reading {
    /// How many of the callers get this picture. `None` is all: it is still the latest.
    callers: Option<usize>,
    unread: Vec<Range<usize>>,
    slice: usize,
    /// What makes another chip hold the same.
    ram: Script,
    /// Registers cannot be read, so these are the planner's.
    registers: Script,
}

impl Reader {
    pub fn ask(&mut self, reply: Reply) {
        if self.callers.len() < MAX_CALLERS {
            self.callers.push(reply);
        } else {
            drop(reply.send(Err(Error::Busy)));
        }
    }

    /// Those who call after an update have to wait for the next read.
    pub fn note_update(&mut self) {
        if let Some(reading) = &mut self.reading {
            reading.callers.get_or_insert(self.callers.len());
        }
    }

    /// For a new session.
    pub fn start_again(&mut self) {
        self.reading = None;
    }

    pub fn fail(&mut self, why: &str) {
        self.answer(self.callers.len(), &Err(Error::Offline(why.into())));
    }

    pub fn due(&self) -> Nanos {
        match self.callers.is_empty() {
            true => Nanos::MAX,
            false => self.paused_until,
        }
    }

    /// Reads a slice, and answers the callers after the last.
    pub fn step(
        &mut self,
        session: &mut Session,
        hardware: &Hardware,
        clock: &dyn Clock,
    ) -> controller::Result<()> {
        if self.callers.iter().all(Reply::is_closed) {
            (self.callers, self.reading) = (Vec::new(), None);
            return Ok(());
        }
        let started = clock.now();
        let reading = self.reading.get_or_insert_with(|| Reading::new(session));
        let bytes = reading.read_slice(session)?;
        let time = clock.now() - started;
        if bytes == reading.slice {
            reading.slice = ((bytes as Nanos * SLICE / time.max(1)) as usize).clamp(1, 4 * bytes);
        }
        self.paused_until = started + 2 * time;
        if reading.unread.is_empty() {
            reading.ram.push(&reading.registers);
            let glass = hardware.render(&reading.ram, session.ram())?;
            let callers = reading.callers.unwrap_or(self.callers.len());
            self.answer(callers, &Ok(glass));
        }
        Ok(())
    }

    fn answer(&mut self, callers: usize, answer: &Result<Readback, Error>) {
        self.reading = None;
        for reply in self.callers.drain(..callers) {
            drop(reply.send(answer.clone()));
        }
    }
}

impl Reading {
    fn new(session: &mut Session) -> Self {
        let (mut ram, mut registers) = (Script::default(), Script::default());
        let unread = session.planner.shown();
        for range in &unread {
            let bytes = Vec::from_iter(range.clone().map(|at| session.planner.expected(at)));
            (session.controller).store(range.start as u16, &bytes, &mut ram);
        }
        session.planner.restart_scan(&mut registers);
        session.planner.set_registers(&mut registers);
        Self {
            callers: None,
            unread,
            slice: FIRST_SLICE,
            ram,
            registers,
        }
    }

    /// Returns how many bytes it has read.
    fn read_slice(&mut self, session: &mut Session) -> controller::Result<usize> {
        let Some(range) = self.unread.pop() else {
            return Ok(0);
        };
        let mut bytes = vec![0; range.len().min(self.slice)];
        session.read(range.start as u16, &mut bytes)?;
        for (address, &byte) in range.clone().zip(&bytes) {
            if byte != session.planner.expected(address) {
                (session.controller).store(address as u16, &[byte], &mut self.ram);
            }
        }
        let rest = range.start + bytes.len()..range.end;
        self.unread.extend((!rest.is_empty()).then_some(rest));
        Ok(bytes.len())
    }
}

//! The kernel's side of a chip, for tests: it logs each call and knows who holds which line.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::io;
use std::rc::Rc;

use tempfile::NamedTempFile;

use super::chip::GpioChip;
use super::find::Found;
use super::interface::{CONSUMER, Interface, Request, Setup};
use crate::port::tests::support::Log;

pub struct Kernel {
    pub log: Log<String>,
    pub holders: RefCell<HashMap<u32, String>>,
    /// What any request reads.
    pub levels: Cell<u64>,
    pub removed: Cell<bool>,
    pub node: NamedTempFile,
}

impl Kernel {
    pub fn new() -> Rc<Self> {
        Rc::new(Self {
            log: Log::default(),
            holders: RefCell::default(),
            levels: Cell::default(),
            removed: Cell::default(),
            node: NamedTempFile::new().unwrap(),
        })
    }

    pub fn chip(self: &Rc<Self>, label: &str) -> GpioChip {
        let found = Found {
            path: self.node.path().into(),
            label: label.into(),
            lines: 54,
        };
        GpioChip::new(Box::new(self.clone()), found)
    }

    fn answer(&self) -> io::Result<()> {
        if self.removed.get() {
            return Err(io::Error::from_raw_os_error(libc::ENODEV));
        }
        Ok(())
    }
}

impl Interface for Rc<Kernel> {
    fn version(&self) -> u8 {
        2
    }

    fn holder(&mut self, pin: u32) -> io::Result<Option<String>> {
        self.answer()?;
        Ok(self.holders.borrow().get(&pin).cloned())
    }

    fn request(&mut self, pins: &[u32], setup: Setup) -> io::Result<Box<dyn Request>> {
        let mut holders = self.holders.borrow_mut();
        if pins.iter().any(|pin| holders.contains_key(pin)) {
            return Err(io::Error::from_raw_os_error(libc::EBUSY));
        }
        holders.extend(pins.iter().map(|&pin| (pin, CONSUMER.into())));
        let mut lines = Lines(self.clone(), pins.into());
        lines.reconfigure(setup)?;
        Ok(Box::new(lines))
    }
}

struct Lines(Rc<Kernel>, Vec<u32>);

impl Lines {
    fn call(&self, what: &str) -> io::Result<()> {
        self.0.log.push(format!("{:?} {what}", self.1));
        self.0.answer()
    }
}

impl Request for Lines {
    fn set(&mut self, levels: u64) -> io::Result<()> {
        self.call(&format!("= {levels:X}"))
    }

    fn get(&mut self) -> io::Result<u64> {
        self.call("get").map(|()| self.0.levels.get())
    }

    fn reconfigure(&mut self, setup: Setup) -> io::Result<()> {
        let Setup {
            drive,
            pull,
            open_drain,
        } = setup;
        let direction = drive.map_or("in".into(), |levels| format!("out {levels:X}"));
        let pull = pull.map_or(String::new(), |pull| format!(", pulled {pull:?}"));
        self.call(&(direction + &pull + if open_drain { ", open drain" } else { "" }))
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        self.0.log.push(format!("{:?} released", self.1));
        let mut holders = self.0.holders.borrow_mut();
        holders.retain(|pin, _| !self.1.contains(pin));
    }
}

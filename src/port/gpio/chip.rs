//! A GPIO chip accessed through either version of the character device.

use std::io;

use super::find::{self, Found};
use super::interface::{CONSUMER, Interface, Request, Setup};
use super::{v1, v2};
use crate::port::node::Node;
use crate::port::wiring::Access;
use crate::port::{Error, Result};

pub struct GpioChip {
    interface: Box<dyn Interface>,
    node: Node,
    label: String,
    lines: u32,
}

impl GpioChip {
    /// `wanted` is a path or a label; `None` finds the Pi's header.
    pub fn open(wanted: Option<&str>, access: Access) -> Result<Self> {
        let found = find::chip(wanted)?;
        let explain = |error| find::CHIP.explain(&found.path, &error);
        let newer = match access {
            Access::ChardevV1 => None,
            _ => v2::open(&found.path).map_err(explain)?,
        };
        let interface = match (newer, access) {
            (Some(interface), _) => interface,
            (None, Access::ChardevV2) => return Err(lacks_version(2)),
            (None, _) => v1::open(&found.path)
                .map_err(explain)?
                .ok_or_else(|| lacks_version(1))?,
        };
        Ok(Self::new(interface, found))
    }

    pub(super) fn new(interface: Box<dyn Interface>, found: Found) -> Self {
        Self {
            interface,
            node: Node::at(&found.path),
            label: found.label,
            lines: found.lines,
        }
    }

    pub fn label(&self) -> &str {
        &self.label
    }

    pub fn version(&self) -> u8 {
        self.interface.version()
    }

    /// Fails if `pin` does not exist or is in use, and changes no pin.
    pub fn ensure_free(&mut self, pin: u32) -> Result<()> {
        let holder = (pin < self.lines).then(|| self.interface.holder(pin));
        let chip = self.node.path().display();
        let Some(holder) = holder else {
            let lines = self.lines;
            return Err(Error(format!("{chip} has {lines} lines, so no GPIO{pin}")));
        };
        let holder = match holder.map_err(|error| self.explain(&error))?.as_deref() {
            None => return Ok(()),
            Some("") => "the kernel: look for a dtoverlay or dtparam in config.txt".into(),
            Some(CONSUMER) => "another display or button, or a second lcdfb".into(),
            Some(consumer) => format!("{consumer:?}"),
        };
        Err(Error(format!("GPIO{pin} of {chip} is held by {holder}")))
    }

    pub fn request(&mut self, pins: &[u32], setup: Setup) -> Result<Box<dyn Request>> {
        let request = self.interface.request(pins, setup);
        request.map_err(|error| self.explain_request_error(pins, &error))
    }

    /// The kernel's own answer does not say which of `pins` it objects to.
    pub fn explain_request_error(&mut self, pins: &[u32], error: &io::Error) -> Error {
        let culprit = pins.iter().find_map(|&pin| self.ensure_free(pin).err());
        culprit.unwrap_or_else(|| {
            let chip = self.node.path().display();
            Error(format!("{chip} refuses the lines {pins:?}: {error}"))
        })
    }

    pub fn explain(&self, error: &io::Error) -> Error {
        self.node.explain(error)
    }

    /// Fails if the chip or its device file has gone.
    pub fn check(&mut self) -> Result<()> {
        self.node.check()?;
        let answer = self.interface.holder(0);
        answer.map(drop).map_err(|error| self.explain(&error))
    }
}

fn lacks_version(version: u8) -> Error {
    Error(format!(
        "this kernel lacks version {version} of the GPIO character device"
    ))
}

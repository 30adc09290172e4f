//! Puts test cards on the panel, through the same display thread that the daemon uses.

use anyhow::{Result, ensure};
use tokio::runtime::{Builder, Runtime};

use super::draft::{Draft, Keys};
use crate::controller::Script;
use crate::display::{Display, Finding, RepairPeriod, Setup, State, Status};
use crate::emulator;
use crate::frame::{Bitmap, Cells, Picture};
use crate::planner::Plan;
use crate::port::wiring::{Emulated, Transport};

#[derive(Clone, PartialEq)]
pub struct Card {
    /// What the driver is told for this card alone. It is then drawn at address 0, without reads or
    /// repair. `None` drives the panel just as the service will.
    pub trial: Option<Keys>,
    /// Shown one after the other.
    pub pictures: Vec<Picture>,
    /// Sent afterwards, for what a picture cannot ask of the chip.
    pub script: Script,
}

impl Card {
    pub fn new(trial: Option<Keys>, picture: Picture) -> Self {
        Self {
            trial,
            pictures: vec![picture],
            script: Script::default(),
        }
    }

    /// For a character panel, whose ROM must have all of `text`.
    pub fn of_text(trial: Option<Keys>, size: (usize, usize), text: &str) -> Self {
        let cells = Cells::from_text(size, text, |_| None);
        Self::new(trial, Picture::Cells(cells.into()))
    }

    fn setup(&self, draft: &Draft) -> Result<Setup> {
        let Some(keys) = &self.trial else {
            return draft.trial(&Keys::new());
        };
        let mut setup = draft.trial(keys)?;
        (setup.plan, setup.wiring.reads) = (Plan::Plain, false);
        setup.repair_period = RepairPeriod::Off;
        Ok(setup)
    }
}

pub struct Screen {
    runtime: Runtime,
    shown: Option<(Display, Setup)>,
}

impl Screen {
    pub fn new() -> Result<Self> {
        Ok(Self {
            runtime: Builder::new_current_thread().build()?,
            shown: None,
        })
    }

    /// Starts the panel afresh. Returns how the glass looks, if it is emulated.
    pub fn show(&mut self, card: &Card, draft: &Draft) -> Result<Option<Bitmap>> {
        self.release();
        let setup = card.setup(draft)?;
        let display = Display::spawn(&draft.name, setup.clone())?;
        let (display, setup) = self.shown.insert((display, setup));
        self.runtime.block_on(async {
            for picture in &card.pictures {
                display.show(picture.clone().into());
                display.synced().await;
                let status = display.status().borrow().clone();
                ensure!(status.state == State::Ready, status.reason);
            }
            display.send(card.script.clone()).await?;
            let Transport::Emulated(Emulated {
                module: Some(module),
                ..
            }) = setup.wiring.transport
            else {
                return Ok(None);
            };
            let glass = display.glass().await?.pixels;
            Ok(Some(emulator::appearance(&module, &glass)))
        })
    }

    /// The status of the panel and its self-test, if a card is on it.
    pub fn diagnose(&self) -> Option<(Status, Vec<Finding>)> {
        let (display, _) = self.shown.as_ref()?;
        let status = display.status().borrow().clone();
        let diagnosis = self.runtime.block_on(display.selftest()).ok()?;
        Some((status, diagnosis.findings))
    }

    /// Parks the pins.
    pub fn release(&mut self) {
        if let Some((display, _)) = self.shown.take() {
            self.runtime.block_on(display.stop());
        }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.release();
    }
}

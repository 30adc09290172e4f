//! Keeps one panel showing the latest frame, whatever happens to it.

use std::rc::Rc;

use super::background::{BackgroundWork, CHECK_PERIOD};
use super::blinker::Blinker;
use super::contrast::Contrast;
use super::hardware::Hardware;
use super::log::Log;
use super::readback::{Reader, Reply};
use super::session::Session;
use super::{Diagnosis, Error, Fault, Readback, State, Status, selftest};
use crate::clock::{Clock, MILLISECOND, Nanos, SECOND};
use crate::controller::{self, WriteMode};
use crate::frame::Frame;
use crate::port;

const RETRY_PERIOD: Nanos = 400 * MILLISECOND;
/// Injected damage is left alone this long, so that whoever caused it can see it.
const INJECTED_FAULT_DELAY: Nanos = SECOND;

pub struct Supervisor {
    hardware: Hardware,
    /// For the schedule. An emulated bus has a clock of its own.
    clock: Rc<dyn Clock>,
    frame: Option<Frame>,
    live: Option<Live>,
    reader: Reader,
    /// No background work before this time.
    idle_until: Nanos,
    status: Status,
    write_mode: Option<WriteMode>,
    contrast: Option<Contrast>,
    log: Log,
}

/// What exists while the panel is ready.
struct Live {
    session: Session,
    background: BackgroundWork,
    blinker: Blinker,
    /// What the backlight has been set to.
    backlight: Option<u8>,
}

impl Supervisor {
    pub fn new(hardware: Hardware, clock: Rc<dyn Clock>) -> Self {
        Self {
            contrast: Contrast::of(hardware.setup()),
            hardware,
            clock,
            frame: None,
            live: None,
            reader: Reader::default(),
            idle_until: 0,
            status: Status {
                reason: "starting".into(),
                ..Status::default()
            },
            write_mode: None,
            log: Log::default(),
        }
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    /// How long until [`run_background`](Self::run_background) has something to do.
    pub fn idle_for(&self) -> Nanos {
        let due = match &self.live {
            Some(live) => {
                let due = live.background.due(&live.session).min(live.blinker.due());
                due.min(self.reader.due()).max(self.idle_until)
            }
            None if self.frame.is_some() => self.idle_until,
            None => Nanos::MAX,
        };
        due.saturating_sub(self.clock.now()).min(CHECK_PERIOD)
    }

    /// While the panel is offline, the frame is kept for its return.
    pub fn show(&mut self, frame: Frame) {
        let differs = self.frame.as_ref() != Some(&frame);
        self.frame = Some(frame);
        if self.live.is_none() {
            return self.run_background();
        }
        let check = differs && self.clock.now() >= self.idle_until;
        self.attempt(|supervisor| supervisor.update(check));
    }

    /// Does one small piece of background work, if any is due.
    pub fn run_background(&mut self) {
        let now = self.clock.now();
        if now < self.idle_until {
            return;
        }
        let Some(live) = &self.live else {
            return self.connect(None);
        };
        let background_due = live.background.due(&live.session);
        if now >= live.blinker.due() {
            self.attempt(|supervisor| supervisor.update(true));
        } else if now >= background_due {
            self.attempt(Self::keep_up);
        }
        if now >= self.reader.due() {
            self.attempt(Self::read_slice);
        }
    }

    pub fn reinitialise(&mut self) {
        self.connect(None);
    }

    pub fn selftest(&mut self) -> Diagnosis {
        self.live = None;
        let diagnosis = selftest::diagnose(&self.hardware);
        self.connect(None);
        diagnosis
    }

    /// Parks the pins, and switches a panel off unless a picture is to stay on it. An emulated
    /// glass ends with the process, so the log says what it showed.
    pub fn stop(mut self) {
        if let (Some(live), Some(frame)) = (&mut self.live, &self.frame)
            && !frame.is_blank()
        {
            // What blinks must not be left hidden. A failure can no longer be put right.
            if live.blinker.is_swapped() {
                drop(live.session.show(frame));
            }
            live.session.controller.bus().leave_on();
        }
        self.live = None;
        if let Some(Readback { pixels, text, .. }) = self.hardware.emulation().map(|it| it.glass(0))
        {
            let lit: u32 = pixels.bytes().iter().map(|byte| byte.count_ones()).sum();
            let text = text.unwrap_or_default().concat();
            tracing::debug!(
                "left on the emulated glass: {lit} pixels, {:?}",
                text.trim()
            );
        }
    }

    pub fn inject(&mut self, fault: Fault) -> Result<(), Error> {
        self.hardware
            .emulation()
            .ok_or(Error::NotEmulated)?
            .panel
            .inject(fault);
        self.idle_until = self.clock.now()
            + if fault == Fault::Plug {
                0
            } else {
                INJECTED_FAULT_DELAY
            };
        Ok(())
    }

    pub fn send(&mut self, script: &controller::Script) -> Result<(), Error> {
        let Some(live) = &mut self.live else {
            return Err(Error::Offline(self.status.reason.clone()));
        };
        let sent = live.session.run(|_, empty| empty.push(script));
        sent.map(drop).map_err(|error| {
            self.connect(Some(&error));
            Error::Offline(error.to_string())
        })
    }

    /// A real chip's RAM is read in the background, so the reply may come later.
    pub fn glass(&mut self, reply: Reply) {
        // An emulated chip's time stands still while its bus is idle, and so would its blinking.
        let blinks = (self.live.as_ref()).is_some_and(|live| live.session.planner.blinks());
        let later = if blinks { self.clock.now() } else { 0 };
        match self.hardware.emulation() {
            Some(emulation) => drop(reply.send(Ok(emulation.glass(later)))),
            None => self.read_glass_back(reply),
        }
    }

    pub(super) fn read_glass_back(&mut self, reply: Reply) {
        if !self.hardware.setup().wiring.reads {
            return drop(reply.send(Err(Error::WriteOnly)));
        }
        self.reader.ask(reply);
        if self.live.is_none() {
            self.reader.fail(&self.status.reason);
        }
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> controller::Result<()>) {
        match work(self) {
            Ok(()) => self.refresh_status(),
            Err(error) => self.connect(Some(&error)),
        }
    }

    /// Starts a new session. `fault` is what ended the previous session.
    fn connect(&mut self, fault: Option<&controller::Error>) {
        // The old session must release its pins first.
        self.live = None;
        self.reader.start_again();
        let Some(frame) = &self.frame else { return };
        self.status.counters.faults += u64::from(fault.is_some());
        let mut blinker = Blinker::default();
        let outcome = Session::connect(&self.hardware, frame.controls.backlight > 0).and_then(
            |mut session| Ok((blinker.show(frame, &mut session, &*self.clock)?, session)),
        );
        let now = self.clock.now();
        match outcome {
            Ok((first, mut session)) => {
                self.status.counters.frames += 1;
                self.status.counters.writes += first.writes as u64;
                self.status.state = State::Ready;
                self.status.reason.clear();
                self.status.port = session.controller.bus().describe();
                self.status.presence = match session.reads() {
                    true => "confirmed",
                    false => "unconfirmed",
                };
                self.log.ready(|| self.hardware.describe(&self.status.port));
                if let Some(fault) = fault {
                    self.log.redrawn(fault, now);
                }
                let period = self.hardware.setup().repair_period;
                self.live = Some(Live {
                    background: BackgroundWork::new(period, &mut session, first, now),
                    session,
                    blinker,
                    backlight: None,
                });
                // If the pins have failed since, the first check detects it.
                drop(self.set_controls());
            }
            Err(error) => {
                self.log.waiting(&error, now);
                self.status = Status {
                    reason: error.to_string(),
                    counters: self.status.counters,
                    ..Status::default()
                };
                self.reader.fail(&self.status.reason);
                self.idle_until = now + RETRY_PERIOD;
            }
        }
        self.refresh_status();
    }

    fn update(&mut self, check: bool) -> controller::Result<()> {
        let (Some(live), Some(frame)) = (&mut self.live, &self.frame) else {
            return Ok(());
        };
        if check {
            live.background
                .before_update(&mut live.session, &*self.clock)?;
        }
        let sent = live.blinker.show(frame, &mut live.session, &*self.clock)?;
        self.status.counters.frames += u64::from(sent.writes > 0);
        self.status.counters.writes += sent.writes as u64;
        if sent.writes > 0 {
            self.reader.note_update();
        }
        let repair_writes =
            (live.background).after_update(&mut live.session, sent, &*self.clock)?;
        self.status.counters.repair_writes += repair_writes as u64;
        self.set_controls()
    }

    fn keep_up(&mut self) -> controller::Result<()> {
        if let Some(live) = &mut self.live {
            let writes = live.background.step(&mut live.session, &*self.clock)?;
            self.status.counters.repair_writes += writes as u64;
        }
        self.set_controls()
    }

    fn read_slice(&mut self) -> controller::Result<()> {
        let Some(live) = &mut self.live else {
            return Ok(());
        };
        let outcome = (self.reader).step(&mut live.session, &self.hardware, &*self.clock);
        outcome.inspect_err(|error| self.reader.fail(&error.to_string()))
    }

    /// A sysfs backlight or PWM that fails is tried again later, and does not end the session.
    fn set_controls(&mut self) -> controller::Result<()> {
        let (Some(live), Some(frame)) = (&mut self.live, &self.frame) else {
            return Ok(());
        };
        if let Some(contrast) = &mut self.contrast {
            contrast.set(frame.controls.contrast);
        }
        let percent = frame.controls.backlight;
        if live.backlight != Some(percent) {
            live.session.controller.bus().light(percent > 0)?;
            let device = self.hardware.setup().wiring.backlight.as_deref();
            let outcome = device.map_or(Ok(()), |device| port::set_backlight(device, percent));
            live.backlight = outcome
                .inspect_err(|error| self.log.backlight(error))
                .ok()
                .map(|()| percent);
        }
        Ok(())
    }

    fn refresh_status(&mut self) {
        if let Some(emulation) = self.hardware.emulation() {
            emulation.count_into(&mut self.status.counters);
        }
        let mode = self
            .live
            .as_ref()
            .map(|live| live.session.controller.write_mode());
        if mode != self.write_mode {
            self.write_mode = mode;
            self.status.write_mode = mode.map_or("", |mode| mode.name);
            self.status.write_mode_reason = mode.map_or("", |mode| mode.reason).into();
            mode.into_iter().for_each(|mode| self.log.write_mode(mode));
        }
        self.status.repair_bounds =
            (self.live.as_ref()).and_then(|live| live.background.bounds(&live.session));
    }
}

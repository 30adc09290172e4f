//! Keeps one panel showing the latest frame, whatever happens to it.

use std::rc::Rc;

use super::contrast::Contrast;
use super::hardware::Hardware;
use super::log::Log;
use super::repair::Repair;
use super::session::Session;
use super::{Diagnosis, Error, Fault, Readback, State, Status, selftest};
use crate::clock::{Clock, MILLISECOND, Nanos, SECOND};
use crate::controller::{self, WriteMode};
use crate::frame::Frame;
use crate::port;

const RETRY_PERIOD: Nanos = 400 * MILLISECOND;
const CHECK_PERIOD: Nanos = SECOND;
/// An update could overwrite the evidence of a power loss, so a check goes before it. One that
/// takes longer than `QUICK_CHECK` gets no more than one part in `CHECK_SHARE` of the bus.
const QUICK_CHECK: Nanos = 5 * MILLISECOND;
const CHECK_SHARE: Nanos = 20;
/// Injected damage is left alone this long, so that whoever caused it can see it.
const INJECTED_FAULT_DELAY: Nanos = SECOND;

pub struct Supervisor {
    hardware: Hardware,
    /// For the schedule. An emulated bus has a clock of its own.
    clock: Rc<dyn Clock>,
    frame: Option<Frame>,
    live: Option<Live>,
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
    repair: Option<Repair>,
    checked_at: Nanos,
    check_cost: Nanos,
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
            Some(live) => live.check_due().min(live.repair_due()).max(self.idle_until),
            None if self.frame.is_some() => self.idle_until,
            None => Nanos::MAX,
        };
        due.saturating_sub(self.clock.now()).min(CHECK_PERIOD)
    }

    /// While the panel is offline, the frame is kept for its return.
    pub fn show(&mut self, frame: Frame) {
        let differs = self.frame.as_ref() != Some(&frame);
        self.frame = Some(frame);
        let now = self.clock.now();
        let Some(live) = &self.live else {
            return self.run_background();
        };
        let check = differs && now >= self.idle_until && live.is_check_within_budget(now);
        self.attempt(|supervisor| supervisor.update(check));
    }

    /// Does one small piece of background work, if any is due.
    pub fn run_background(&mut self) {
        let now = self.clock.now();
        if now < self.idle_until {
            return;
        }
        match &self.live {
            None => self.connect(None),
            Some(live) if now >= live.check_due() => self.attempt(Self::check),
            Some(live) if now >= live.repair_due() => self.attempt(Self::repair),
            Some(_) => {}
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
            live.session.controller.bus().leave_on();
        }
        self.live = None;
        if let Some(Readback { pixels, text }) = self.hardware.emulation().map(|it| it.glass()) {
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

    pub fn glass(&mut self) -> Result<Readback, Error> {
        match self.hardware.emulation() {
            Some(emulation) => Ok(emulation.glass()),
            None => self.read_glass_back(),
        }
    }

    /// Shows the real chip's RAM on an emulated one.
    pub(super) fn read_glass_back(&mut self) -> Result<Readback, Error> {
        if !self.hardware.setup().wiring.reads {
            return Err(Error::WriteOnly);
        }
        let live = self
            .live
            .as_mut()
            .ok_or_else(|| Error::Offline(self.status.reason.clone()))?;
        let replica = live.session.replicate();
        let glass = replica.and_then(|(script, ram)| self.hardware.render(&script, ram));
        glass.map_err(|error| {
            self.connect(Some(&error));
            Error::Offline(error.to_string())
        })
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
        let Some(frame) = &self.frame else { return };
        self.status.counters.faults += u64::from(fault.is_some());
        let outcome = Session::connect(&self.hardware, frame.controls.backlight > 0)
            .and_then(|mut session| Ok((session.show(frame)?, session)));
        let now = self.clock.now();
        match outcome {
            Ok((first, mut session)) => {
                self.status.counters.frames += 1;
                self.status.counters.writes += first.writes as u64;
                self.status.state = State::Ready;
                self.status.reason.clear();
                self.status.port = session.controller.bus().describe();
                self.log.ready(|| self.hardware.describe(&self.status.port));
                if let Some(fault) = fault {
                    self.log.redrawn(fault, now);
                }
                let repair = self
                    .hardware
                    .setup()
                    .repair_period
                    .map(|period| Repair::new(period, first, now));
                if let Some(repair) = &repair {
                    repair.stay_within_period(&mut session);
                }
                self.live = Some(Live {
                    session,
                    repair,
                    checked_at: now,
                    check_cost: 0,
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
            live.check(&*self.clock)?;
        }
        let sent = live.session.show(frame)?;
        self.status.counters.frames += u64::from(sent.writes > 0);
        self.status.counters.writes += sent.writes as u64;
        if let Some(repair) = &mut live.repair {
            if sent.writes > 0 {
                repair.note_update(self.clock.now());
            }
            repair.stay_within_period(&mut live.session);
        }
        self.set_controls()
    }

    fn check(&mut self) -> controller::Result<()> {
        if let (Some(live), Some(frame)) = (&mut self.live, &self.frame) {
            live.check(&*self.clock)?;
            // Reading has moved a character panel's visible cursor.
            self.status.counters.repair_writes += live.session.show(frame)?.writes as u64;
        }
        self.set_controls()
    }

    fn repair(&mut self) -> controller::Result<()> {
        if let Some(Live {
            session,
            repair: Some(repair),
            ..
        }) = &mut self.live
        {
            self.status.counters.repair_writes += repair.step(session, &*self.clock)? as u64;
        }
        Ok(())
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
        self.status.repair_period = self
            .live
            .as_ref()
            .and_then(|live| Some(live.repair.as_ref()?.real_period(&live.session)));
    }
}

impl Live {
    fn check(&mut self, clock: &dyn Clock) -> controller::Result<()> {
        self.check_cost = self.session.check()?;
        self.checked_at = clock.now();
        Ok(())
    }

    fn is_check_within_budget(&self, now: Nanos) -> bool {
        self.check_cost <= QUICK_CHECK || now - self.checked_at >= CHECK_SHARE * self.check_cost
    }

    fn check_due(&self) -> Nanos {
        self.checked_at + CHECK_PERIOD
    }

    fn repair_due(&self) -> Nanos {
        self.repair
            .as_ref()
            .map_or(Nanos::MAX, |repair| repair.due(&self.session))
    }
}

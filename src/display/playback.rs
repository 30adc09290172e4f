//! Plays frames to an emulated panel and collects statistics: no thread, virtual time, and no
//! repair between frames.

use std::collections::BTreeMap;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use super::background::BackgroundWork;
use super::emulation::Emulation;
use super::hardware::Hardware;
use super::session::{Sent, Session};
use super::{RepairPeriod, Setup};
use crate::clock::{Clock, Nanos};
use crate::controller::Result;
use crate::emulator::Panel;
use crate::emulator::host::Landing;
use crate::emulator::wrong_picture::WrongPicture;
use crate::frame::{Frame, Picture};
use crate::port::wiring::Emulated;

#[derive(Clone, Copy, Default)]
pub struct PlayOptions {
    /// The module's real oscillator, if it is not the usual one.
    pub oscillator_hz: Option<u32>,
    pub landing: Landing,
    /// The panel records every bus cycle from the start.
    pub trace: bool,
}

pub struct Playback {
    panel: Panel,
    session: Session,
    /// The snow of the first frame and of idle time; `None` before the first frame.
    uncounted_snow: Option<u64>,
    /// What the first frame cost, which shows repair how fast the bus is.
    first: Sent,
    frames: u64,
    writes: u64,
    i2c_bytes: u64,
    bus_time: Duration,
    rest_time: Duration,
    plan_time: Duration,
    wrong: WrongPicture,
}

/// The first frame is set-up, and counts only towards `timing_violations` and `unscanned_bias_us`.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Figures {
    pub frames: u64,
    pub writes_per_frame: f64,
    /// On the wire, with each message's address. `None` on other buses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub i2c_bytes_per_frame: Option<f64>,
    pub bus_ms_per_frame: f64,
    /// What the thread sleeps between frames that come without a pause.
    pub rest_ms_per_frame: f64,
    /// Real processor time, unlike the rest.
    pub plan_us_per_frame: f64,
    pub writes_outside_window: u64,
    pub timing_violations: u64,
    pub unscanned_bias_us: u64,
    pub refresh_hz: f64,
    pub write_mode: &'static str,
    /// Of the worst frame: the most pixels at once that belonged to neither it nor the one before.
    pub wrong_pixels_percent: f64,
    /// Of the worst frame: the pixels that were each wrong in that way for over 10 ms.
    pub lasting_wrong_pixels_percent: f64,
    /// Of the worst frame: for how long over 2% of the pixels were wrong.
    pub wrong_picture_ms: f64,
}

/// What repair does to a still picture.
#[derive(Clone, Debug, serde::Serialize)]
pub struct IdleFigures {
    pub seconds: f64,
    pub scans: u64,
    pub repair_writes: u64,
    pub writes_outside_window: u64,
    /// How many scans had each number of disturbed lines, other than 0.
    pub scans_by_disturbed_lines: BTreeMap<u64, u64>,
    pub scans_over_4_lines: u64,
    pub most_disturbed_lines: u64,
    pub system_sets: u64,
    /// The longest that undetected damage could stay, in RAM and anywhere.
    pub ram_repair_seconds: u64,
    pub repair_seconds: u64,
}

impl Playback {
    pub fn start(setup: Setup, emulated: Emulated, options: PlayOptions) -> Result<Self> {
        let mut emulation = Emulation::new(&setup, emulated, |spec| {
            spec.oscillator_hz = options.oscillator_hz.unwrap_or(spec.oscillator_hz);
        });
        emulation.landing = options.landing;
        let panel = emulation.panel.clone();
        if options.trace {
            panel.start_trace();
        }
        Ok(Self {
            panel,
            session: Session::connect(&Hardware::emulated(setup, emulation), true)?,
            uncounted_snow: None,
            first: Sent::default(),
            frames: 0,
            writes: 0,
            i2c_bytes: 0,
            bus_time: Duration::ZERO,
            rest_time: Duration::ZERO,
            plan_time: Duration::ZERO,
            wrong: WrongPicture::default(),
        })
    }

    pub fn panel(&self) -> &Panel {
        &self.panel
    }

    pub fn show(&mut self, frame: &Frame) -> Result<()> {
        let mut plan_time = Duration::ZERO;
        if let (Picture::Pixels(picture), Some(_)) = (&frame.picture, self.uncounted_snow) {
            self.panel.expect_picture(picture.clone());
        }
        let began = self.panel.clock().peek();
        let i2c_bytes_before = self.panel.counters().i2c_bytes;
        let sent = self.session.run(|planner, script| {
            let started = processor_time();
            planner.update(frame, script);
            plan_time = processor_time().saturating_sub(started);
        })?;
        let elapsed = self.panel.clock().peek() - began;
        self.session.controller.bus().bias(true)?;
        self.panel.mark_frame();
        if self.uncounted_snow.is_none() {
            self.uncounted_snow = Some(self.panel.counters().writes_outside_window);
            self.first = sent;
            return Ok(());
        }
        self.frames += 1;
        self.writes += sent.writes as u64;
        self.i2c_bytes += self.panel.counters().i2c_bytes - i2c_bytes_before;
        self.bus_time += Duration::from_nanos(sent.bus_time);
        self.rest_time += Duration::from_nanos(elapsed.saturating_sub(sent.bus_time));
        self.plan_time += plan_time;
        self.wrong = self.wrong.worst(self.panel.take_wrong_picture());
        Ok(())
    }

    /// Leaves the picture standing for `span`, with the daemon's checks and its default repair.
    /// Calls `after_step` after each piece of work.
    pub fn idle<E: From<crate::controller::Error>>(
        &mut self,
        span: Duration,
        mut after_step: impl FnMut(&Panel) -> std::result::Result<(), E>,
    ) -> std::result::Result<IdleFigures, E> {
        let (session, clock) = (&mut self.session, self.panel.clock());
        let end = clock.peek() + span.as_nanos() as Nanos;
        let snow_before = self.panel.counters().writes_outside_window;
        self.panel.take_disturbance();
        let mut background =
            BackgroundWork::new(RepairPeriod::Automatic, session, self.first, clock.now());
        let mut repair_writes = 0;
        loop {
            clock.advance(
                background
                    .due(session)
                    .min(end)
                    .saturating_sub(clock.peek()),
            );
            if clock.peek() >= end {
                break;
            }
            repair_writes += background.step(session, clock)? as u64;
            after_step(&self.panel)?;
        }
        let (seen, bounds) = (
            self.panel.take_disturbance(),
            background.bounds(session).unwrap_or_default(),
        );
        let snow = self.panel.counters().writes_outside_window - snow_before;
        self.uncounted_snow = self.uncounted_snow.map(|uncounted| uncounted + snow);
        Ok(IdleFigures {
            seconds: span.as_secs_f64(),
            scans: seen.scans,
            repair_writes,
            writes_outside_window: snow,
            scans_over_4_lines: seen.scans_over(4),
            most_disturbed_lines: seen.most_lines(),
            system_sets: seen.restarts,
            scans_by_disturbed_lines: seen.scans_by_lines,
            ram_repair_seconds: bounds.ram.as_secs(),
            repair_seconds: bounds.any.as_secs(),
        })
    }

    pub fn figures(&self) -> Figures {
        let per_frame = |total: f64| total / self.frames.max(1) as f64;
        let counted = self.panel.counters();
        Figures {
            frames: self.frames,
            writes_per_frame: per_frame(self.writes as f64),
            i2c_bytes_per_frame: (counted.i2c_bytes > 0).then(|| per_frame(self.i2c_bytes as f64)),
            bus_ms_per_frame: per_frame(self.bus_time.as_secs_f64() * 1e3),
            rest_ms_per_frame: per_frame(self.rest_time.as_secs_f64() * 1e3),
            plan_us_per_frame: per_frame(self.plan_time.as_secs_f64() * 1e6),
            writes_outside_window: counted.writes_outside_window - self.uncounted_snow.unwrap_or(0),
            timing_violations: counted.timing_violations,
            unscanned_bias_us: self.panel.unscanned_bias_us(),
            refresh_hz: self.panel.refresh_hz(),
            write_mode: self.session.controller.write_mode().name,
            wrong_pixels_percent: self.wrong.peak_percent,
            lasting_wrong_pixels_percent: self.wrong.lasting_percent,
            wrong_picture_ms: self.wrong.time as f64 / 1e6,
        }
    }
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime)
        .try_into()
        .unwrap_or_default()
}

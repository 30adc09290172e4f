//! Plays frames to an emulated panel and collects statistics: no thread, no repair, virtual time.

use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use super::Setup;
use super::emulation::Emulation;
use super::hardware::Hardware;
use super::session::Session;
use crate::controller::Result;
use crate::emulator::Panel;
use crate::emulator::host::Landing;
use crate::frame::Frame;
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
    /// The snow of the first frame, once that has been played.
    first_frame_snow: Option<u64>,
    frames: u64,
    writes: u64,
    bus_time: Duration,
    rest_time: Duration,
    plan_time: Duration,
}

/// The first frame is set-up, and counts only towards `timing_violations` and `unscanned_bias_us`.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Figures {
    pub frames: u64,
    pub writes_per_frame: f64,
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
            first_frame_snow: None,
            frames: 0,
            writes: 0,
            bus_time: Duration::ZERO,
            rest_time: Duration::ZERO,
            plan_time: Duration::ZERO,
        })
    }

    pub fn panel(&self) -> &Panel {
        &self.panel
    }

    pub fn show(&mut self, frame: &Frame) -> Result<()> {
        let mut plan_time = Duration::ZERO;
        let began = self.panel.clock().peek();
        let sent = self.session.run(|planner, script| {
            let started = processor_time();
            planner.update(frame, script);
            plan_time = processor_time().saturating_sub(started);
        })?;
        let elapsed = self.panel.clock().peek() - began;
        self.session.controller.bus().bias(true)?;
        self.panel.mark_frame();
        if self.first_frame_snow.is_none() {
            self.first_frame_snow = Some(self.panel.counters().writes_outside_window);
            return Ok(());
        }
        self.frames += 1;
        self.writes += sent.writes as u64;
        self.bus_time += Duration::from_nanos(sent.bus_time);
        self.rest_time += Duration::from_nanos(elapsed - sent.bus_time);
        self.plan_time += plan_time;
        Ok(())
    }

    pub fn figures(&self) -> Figures {
        let per_frame = |total: f64| total / self.frames.max(1) as f64;
        let counted = self.panel.counters();
        Figures {
            frames: self.frames,
            writes_per_frame: per_frame(self.writes as f64),
            bus_ms_per_frame: per_frame(self.bus_time.as_secs_f64() * 1e3),
            rest_ms_per_frame: per_frame(self.rest_time.as_secs_f64() * 1e3),
            plan_us_per_frame: per_frame(self.plan_time.as_secs_f64() * 1e6),
            writes_outside_window: counted.writes_outside_window
                - self.first_frame_snow.unwrap_or(0),
            timing_violations: counted.timing_violations,
            unscanned_bias_us: self.panel.unscanned_bias_us(),
            refresh_hz: self.panel.refresh_hz(),
            write_mode: self.session.controller.write_mode().name,
        }
    }
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime)
        .try_into()
        .unwrap_or_default()
}

//! Schedules polls, publishes the picture and logs faults.

use std::fmt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use tokio::sync::watch;

use super::fault::Fault;
use super::outage::Outage;
use super::progress::Progress;
use super::reader::Reader;
use super::settings::Settings;
use super::source::{Changes, Source};
use crate::frame::{Bitmap, Controls, Screen};
use crate::warnings::Warnings;

/// The pause between polls of a still source, which is the longest that a change goes unseen.
const IDLE_INTERVAL: Duration = Duration::from_millis(200);
/// A source that has not changed for this long is still.
const STILL_AFTER: Duration = Duration::from_secs(1);
/// How often to read again a frame that was rewritten during the read, before showing it anyway.
const MAX_REREADS: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    pub picture: Bitmap,
    /// The blanking and brightness that the source asks for.
    pub controls: Controls,
    pub state: State,
    /// What a console holds. Its `picture` stays blank.
    pub console: Option<Screen>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum State {
    Following,
    /// Holds the reason.
    Waiting(String),
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Following => f.write_str("following"),
            Self::Waiting(reason) => write!(f, "waiting: {reason}"),
        }
    }
}

pub struct Poller {
    path: PathBuf,
    source: Source,
    reader: Reader,
    /// As last read.
    console: Option<Screen>,
    view: watch::Sender<View>,
    outage: Outage,
    growth: Warnings,
    /// The fault that the view reports.
    fault: Option<Fault>,
    active_interval: Duration,
    last_change: Instant,
    last_poll: Instant,
    last_poll_worked: bool,
}

impl Poller {
    /// Does not touch the source yet.
    pub fn new(settings: Settings, glass: (usize, usize), now: Instant) -> Self {
        Self {
            path: settings.path.clone(),
            source: Source::new(&settings, glass),
            active_interval: Duration::from_secs(1) / settings.rate.max(*Settings::RATES.start()),
            reader: Reader::new(settings, glass),
            view: watch::Sender::new(View {
                picture: Bitmap::blank(glass.0, glass.1),
                controls: Controls::default(),
                state: State::Following,
                console: None,
            }),
            console: None,
            outage: Outage::default(),
            growth: Warnings::default(),
            fault: None,
            last_change: now,
            last_poll: now,
            last_poll_worked: false,
        }
    }

    /// Lengthens a `file` source that was left too short. Call it before the first poll.
    pub fn pad(&self) {
        self.source.pad();
    }

    pub fn progress(&self) -> Progress {
        self.reader.progress.clone()
    }

    pub fn publisher(&self) -> watch::Sender<View> {
        self.view.clone()
    }

    pub fn watch(&self) -> watch::Receiver<View> {
        self.view.subscribe()
    }

    /// If the source reports its changes: how it does, and the least time between two polls.
    pub fn changes(&self) -> Option<(Changes, Duration)> {
        Some((self.source.changes()?, self.active_interval))
    }

    /// Whether no poll is due until [`Self::changes`] reports one.
    pub fn is_waiting_for_changes(&self) -> bool {
        self.last_poll_worked && self.source.is_watched()
    }

    /// When to poll next.
    pub fn due(&self) -> Instant {
        let still = self.last_poll - self.last_change >= STILL_AFTER;
        self.last_poll
            + if still {
                IDLE_INTERVAL
            } else {
                self.active_interval
            }
    }

    pub fn poll(&mut self, now: Instant) {
        self.last_poll = now;
        let mut outcome = self.read();
        self.last_poll_worked = outcome.is_ok();
        if let Err(fault) = outcome {
            if !self.outage.fail(now) {
                // A writer is probably at work, so look again soon.
                self.last_change = now;
                return;
            }
            if fault == Fault::Absent {
                outcome = self.source.create().and_then(|()| self.read());
            }
        }
        match outcome {
            Ok(changed) => self.show(changed),
            Err(fault) => self.report(fault),
        }
    }

    fn read(&mut self) -> Result<bool, Fault> {
        if let Some(screen) = self.source.read_console()? {
            return Ok(self.console.replace(screen) != self.console);
        }
        let mut changed = false;
        for _ in 0..=MAX_REREADS {
            let (file, layout) = self.source.open()?;
            changed |= self.reader.read(file, layout)?;
            if !changed || !self.source.was_rewritten() {
                break;
            }
        }
        Ok(changed)
    }

    fn show(&mut self, changed: bool) {
        if changed {
            self.last_change = self.last_poll;
        }
        if self.outage.end() {
            tracing::info!("the mirror is following {:?}", self.path);
        }
        self.check_growth();
        let recovered = self.fault.take().is_some();
        if self.console.is_some() && (changed || recovered) {
            return self.view.send_modify(|view| {
                view.state = State::Following;
                view.console.clone_from(&self.console);
            });
        }
        let Some(picture) = self.reader.picture() else {
            return;
        };
        self.view.send_if_modified(|view| {
            view.state = State::Following;
            let differs = view.picture != *picture;
            if differs {
                for y in 0..picture.height() {
                    view.picture
                        .edit_row(y, |row| row.copy_from_slice(picture.row(y)));
                }
            }
            let controls = self.source.controls();
            std::mem::replace(&mut view.controls, controls) != controls || differs || recovered
        });
    }

    fn check_growth(&mut self) {
        match self.source.excess() {
            None => _ = self.growth.end(),
            Some(length) if self.growth.is_due(self.last_poll) => tracing::warn!(
                "{:?} has grown past one picture, and only its first {length} bytes are shown; \
                 a program that appends frames, as `ffmpeg -f rawvideo` does, will fill the disk",
                self.path
            ),
            Some(_) => {}
        }
    }

    fn report(&mut self, fault: Fault) {
        if self.outage.should_log(fault, self.last_poll) {
            tracing::warn!("the mirror is waiting: {}", self.describe(fault));
        }
        if self.fault.replace(fault) == Some(fault) {
            return;
        }
        self.view.send_modify(|view| {
            view.state = State::Waiting(self.describe(fault));
            // The last picture of a program that has gone would look live.
            if fault == Fault::Absent {
                view.console = None;
                view.picture = Bitmap::blank(view.picture.width(), view.picture.height());
                view.controls = Controls::default();
            }
        });
    }

    fn describe(&self, fault: Fault) -> String {
        match self.source.remedy().filter(|_| fault == Fault::Absent) {
            Some(remedy) => format!("{:?} {fault}; {remedy}", self.path),
            None => format!("{:?} {fault}", self.path),
        }
    }
}

//! Blinks a frame by timed redraws, where the chip cannot do it.

use super::session::{Sent, Session};
use crate::clock::{Clock, MILLISECOND, Nanos};
use crate::controller::Result;
use crate::frame::Frame;

/// How long each of the two pictures shows.
const PHASE: Nanos = 500 * MILLISECOND;

#[derive(Default)]
pub struct Blinker {
    /// The frame's other picture is on the glass.
    is_swapped: bool,
    next_swap: Option<Nanos>,
}

impl Blinker {
    /// When the frame has to be shown again.
    pub fn due(&self) -> Nanos {
        self.next_swap.unwrap_or(Nanos::MAX)
    }

    pub fn is_swapped(&self) -> bool {
        self.is_swapped
    }

    /// Shows the picture whose turn it is. A new frame keeps the rhythm of the last.
    pub fn show(
        &mut self,
        frame: &Frame,
        session: &mut Session,
        clock: &dyn Clock,
    ) -> Result<Sent> {
        if !frame.blinks() {
            *self = Self::default();
            return session.show(frame);
        }
        let started = clock.now();
        self.is_swapped ^= self.next_swap.take_if(|due| *due <= started).is_some();
        let sent = match self.is_swapped {
            true => session.show(&frame.swapped())?,
            false => session.show(frame)?,
        };
        if session.planner.blinks() {
            *self = Self::default();
        } else if self.next_swap.is_none() {
            // A slow bus blinks more slowly, so that a picture stands for as long as it took to draw.
            self.next_swap = Some(started + PHASE.max(2 * (clock.now() - started)));
        }
        Ok(sent)
    }
}

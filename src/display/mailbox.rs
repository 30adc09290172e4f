//! Passes frames and requests to a display's thread.
//! The newest frame wins, so a slow panel never queues.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Error;
use super::supervisor::Supervisor;
use crate::frame::Frame;

/// Work for the display's thread other than a frame.
pub type Request = Box<dyn FnOnce(&mut Supervisor) + Send>;

const MAX_REQUESTS: usize = 64;

#[derive(Default)]
pub struct Mailbox {
    inbox: Mutex<Inbox>,
    arrived: Condvar,
}

#[derive(Default)]
struct Inbox {
    frame: Option<Frame>,
    frames_posted: u64,
    requests: VecDeque<Request>,
    closed: bool,
}

pub struct Delivery {
    pub frame: Option<Frame>,
    pub frames_posted: u64,
    /// One at a time, so that requests cannot keep frames waiting.
    pub request: Option<Request>,
    pub closed: bool,
}

impl Mailbox {
    pub fn post_frame(&self, frame: Frame) {
        let mut inbox = self.inbox();
        inbox.frame = Some(frame);
        inbox.frames_posted += 1;
        drop(inbox);
        self.arrived.notify_one();
    }

    pub fn post_request(&self, request: Request) -> Result<(), Error> {
        let mut inbox = self.inbox();
        if inbox.closed {
            return Err(Error::Stopped);
        }
        if inbox.requests.len() >= MAX_REQUESTS {
            return Err(Error::Busy);
        }
        inbox.requests.push_back(request);
        drop(inbox);
        self.arrived.notify_one();
        Ok(())
    }

    pub fn frames_posted(&self) -> u64 {
        self.inbox().frames_posted
    }

    /// Drops the requests. A frame that is waiting is still delivered.
    pub fn close(&self) {
        let mut inbox = self.inbox();
        inbox.closed = true;
        inbox.requests.clear();
        self.arrived.notify_one();
    }

    /// Waits for something to do, for `timeout` at most.
    pub fn receive(&self, timeout: Duration) -> Delivery {
        let empty =
            |inbox: &mut Inbox| inbox.frame.is_none() && inbox.requests.is_empty() && !inbox.closed;
        let (mut inbox, _) = self
            .arrived
            .wait_timeout_while(self.inbox(), timeout, empty)
            .unwrap_or_else(PoisonError::into_inner);
        Delivery {
            frame: inbox.frame.take(),
            frames_posted: inbox.frames_posted,
            request: inbox.requests.pop_front(),
            closed: inbox.closed,
        }
    }

    fn inbox(&self) -> MutexGuard<'_, Inbox> {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::{Bitmap, Picture};

    #[test]
    fn the_newest_frame_wins_and_outlives_closing() {
        let frame = |width| Frame::from(Picture::Pixels(Bitmap::blank(width, 1)));
        let mailbox = Mailbox::default();
        (1..=3).for_each(|width| mailbox.post_frame(frame(width)));
        mailbox.close();
        let delivery = mailbox.receive(Duration::ZERO);
        assert_eq!(
            (delivery.frame, delivery.frames_posted),
            (Some(frame(3)), 3)
        );
        assert_eq!(mailbox.receive(Duration::ZERO).frame, None);
    }

    #[test]
    fn the_request_queue_is_bounded() {
        let mailbox = Mailbox::default();
        let post = || mailbox.post_request(Box::new(|_| ()));
        (0..64).for_each(|_| post().unwrap());
        assert_eq!(post(), Err(Error::Busy));
    }
}

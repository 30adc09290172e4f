//! Gives up on drawing that takes too much processor time or memory.
//!
//! No check of the file foresees all that filters, styles and paths may cost, and the renderer
//! cannot be interrupted. So it runs on a thread, which is left behind if it exceeds a limit.

use std::os::unix::thread::JoinHandleExt;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Result, bail, ensure};

/// A Pi Zero is some tens of times slower than a PC.
const MAX_TIME: Duration = match cfg!(target_arch = "x86_64") {
    true => Duration::from_millis(600),
    false => Duration::from_secs(20),
};
const MAX_MIB: u64 = 160;
const STACK_BYTES: usize = 32 << 20;
const POLL: Duration = Duration::from_millis(2);
const REMEDY: &str = "convert it with: rsvg-convert --width 640 FILE -o picture.png";

pub fn run<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let (sender, result) = mpsc::channel();
    let memory_before = resident_bytes();
    let builder = thread::Builder::new().name("svg".into());
    let thread = (builder.stack_size(STACK_BYTES)).spawn(move || drop(sender.send(work())))?;
    loop {
        match result.recv_timeout(POLL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Disconnected) => bail!("it cannot be drawn; {REMEDY}"),
            Err(RecvTimeoutError::Timeout) => ensure!(
                processor_time(&thread) <= MAX_TIME
                    && resident_bytes() <= memory_before + (MAX_MIB << 20),
                "it is too complex to draw in {MAX_TIME:?} and {MAX_MIB} MiB; {REMEDY}"
            ),
        }
    }
}

/// Unlike the time that passes, this does not depend on what else the machine does.
/// Zero once the thread has ended.
#[allow(unsafe_code)]
fn processor_time(thread: &JoinHandle<()>) -> Duration {
    let (mut clock, mut time) = (0, libc::timespec::default());
    // SAFETY: the handle keeps the thread's ID valid, and each call only fills in the variable
    // passed to it.
    unsafe {
        if libc::pthread_getcpuclockid(thread.as_pthread_t() as _, &mut clock) == 0 {
            libc::clock_gettime(clock, &mut time);
        }
    }
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn resident_bytes() -> u64 {
    let sizes = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
    let pages = sizes.split(' ').nth(1).and_then(|it| it.parse().ok());
    pages.unwrap_or(0) * rustix::param::page_size() as u64
}

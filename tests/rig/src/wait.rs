//! Every wait is for a condition, and every wait ends.

use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

/// Several times what the slowest step takes on a busy machine.
pub const TIMEOUT: Duration = Duration::from_secs(300);

pub fn until(what: &str, mut done: impl FnMut() -> Result<bool>) -> Result<()> {
    let deadline = Instant::now() + TIMEOUT;
    // Asking takes time from the guest's one processor, so it is done less and less often.
    let mut pause = Duration::from_millis(100);
    while !done()? {
        ensure!(Instant::now() < deadline, "gave up waiting for {what}");
        sleep(pause);
        pause = (2 * pause).min(Duration::from_secs(1));
    }
    Ok(())
}

/// Gives up with the last of the errors.
pub fn until_ok(mut attempt: impl FnMut() -> Result<()>) -> Result<()> {
    until("success", || Ok(attempt().is_ok())).or_else(|_| attempt())
}

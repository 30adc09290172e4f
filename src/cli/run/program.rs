//! Starts the program, passes signals on to it, and waits for its end.

use std::ffi::OsString;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

use futures_util::{StreamExt, stream};
use rustix::process::{self, Pid, Signal};
use rustix::stdio::stdin;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::JoinHandle;

use super::pty::Pty;

/// It has no colours, so programs choose attributes that the panel can show.
const TERM: &str = "vt220";

/// All but the first are passed on.
const SIGNALS: [Signal; 7] = [
    Signal::CHILD,
    Signal::HUP,
    Signal::INT,
    Signal::QUIT,
    Signal::TERM,
    Signal::USR1,
    Signal::USR2,
];

/// The task gives the exit status as a shell would. It runs even while the daemon is slow to reply.
pub fn start(words: &[OsString], pty: &Pty) -> io::Result<JoinHandle<io::Result<i32>>> {
    let mut signals = stream::SelectAll::new();
    for kind in SIGNALS {
        let mut arrivals = signal(SignalKind::from_raw(kind.as_raw()))?;
        signals.push(stream::poll_fn(move |context| {
            arrivals.poll_recv(context).map(|it| it.map(|()| kind))
        }));
    }
    let mut child = command(words, pty)?.spawn()?;
    Ok(tokio::spawn(async move {
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status.code().unwrap_or(128 + status.signal().unwrap_or(0)));
            }
            if let Some(kind) = signals.next().await.filter(|&kind| kind != Signal::CHILD) {
                // This fails only if the program has just ended, or has become another user.
                let _ = process::kill_process_group(Pid::from_child(&child), kind);
            }
        }
    }))
}

#[allow(unsafe_code)]
fn command(words: &[OsString], pty: &Pty) -> io::Result<Command> {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).env("TERM", TERM);
    // These describe the user's own terminal.
    for name in ["COLUMNS", "LINES", "COLORTERM", "TERMCAP"] {
        command.env_remove(name);
    }
    command
        .stdin(pty.slave.try_clone()?)
        .stdout(pty.slave.try_clone()?)
        .stderr(pty.slave.try_clone()?);
    // SAFETY: between fork and exec this makes two system calls, and neither allocates nor locks.
    unsafe {
        command.pre_exec(|| {
            process::setsid()?;
            Ok(process::ioctl_tiocsctty(stdin())?)
        });
    }
    Ok(command)
}

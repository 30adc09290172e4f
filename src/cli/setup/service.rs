//! The systemd service, which holds the pins while it runs.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::cli::output;

/// Starts the service again when it is dropped, if it has stopped it.
#[derive(Default)]
pub struct Service {
    stopped: bool,
}

impl Service {
    pub fn is_running(&self) -> bool {
        let mut check = command("is-active");
        let status = check.stdout(Stdio::null()).stderr(Stdio::null()).status();
        status.is_ok_and(|status| status.success())
    }

    pub fn stop(&mut self) -> Result<()> {
        // First, because an interrupted systemctl may still have stopped it.
        self.stopped = true;
        run("stop")
    }

    /// Returns whether there was anything to do.
    pub fn start_again(&mut self) -> Result<bool> {
        let stopped = std::mem::take(&mut self.stopped);
        if stopped {
            run("start")?;
        }
        Ok(stopped)
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        if let Err(error) = self.start_again() {
            output::error_line(&format!("{error:#}"));
        }
    }
}

fn command(verb: &str) -> Command {
    let mut command = Command::new("systemctl");
    command.args([verb, "lcdfb.service"]).stdin(Stdio::null());
    command
}

fn run(verb: &str) -> Result<()> {
    let status = command(verb).status().context("cannot run systemctl")?;
    ensure!(status.success(), "`systemctl {verb} lcdfb` failed");
    Ok(())
}

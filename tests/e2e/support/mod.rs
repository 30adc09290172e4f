//! Runs the built binary on a bus of its own, and reads the glass.

mod art;
mod bus;
mod daemon;
mod process;

use std::process::Command;
use std::time::{Duration, Instant};

pub use art::Art;
pub use bus::{Bus, Kind};
pub use daemon::Daemon;
pub use process::{Process, Run};

/// Long enough for a machine that is busy with other work.
pub const TIMEOUT: Duration = Duration::from_secs(60);

/// The built binary, isolated from this machine's buses and service manager.
pub fn lcdfb() -> Command {
    isolated(env!("CARGO_BIN_EXE_lcdfb"))
}

fn isolated(program: &str) -> Command {
    let mut command = Command::new(program);
    for inherited in [
        "LCDFB_BUS",
        "LCDFB_LOG",
        "JOURNAL_STREAM",
        "NOTIFY_SOCKET",
        "WATCHDOG_USEC",
        "RUNTIME_DIRECTORY",
        "STATE_DIRECTORY",
        "XDG_RUNTIME_DIR",
    ] {
        command.env_remove(inherited);
    }
    command
        .env("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/nonexistent/system")
        .env("DBUS_SESSION_BUS_ADDRESS", "unix:path=/nonexistent/session");
    command
}

/// Polls `condition`, and fails the test if it does not come true.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < TIMEOUT, "gave up waiting until {what}");
        let pause = start.elapsed() / 4;
        std::thread::sleep(pause.clamp(Duration::from_millis(5), Duration::from_millis(200)));
    }
}

/// The blocks of `language` under a heading of the manual's recipes.
#[allow(dead_code, reason = "the benchmarks do not use it")]
pub fn recipes(heading: &str, language: &str) -> Vec<&'static str> {
    let mut sections = include_str!("../../../docs/recipes.md").split("\n## ");
    let section = sections.find_map(|it| it.strip_prefix(heading)).unwrap();
    let blocks = section.split("```").skip(1).step_by(2);
    (blocks.filter_map(|it| it.strip_prefix(language)?.strip_prefix('\n'))).collect()
}

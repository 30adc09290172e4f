//! Who may do what, on a private bus that stands in for the system's.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

use super::*;
use crate::support::Kind;

/// A group that every Debian system has, and its number.
const GROUP: (&str, u32) = ("video", 44);

struct Users {
    daemon: Daemon,
    /// Holds a copy of the binary that everybody can reach.
    folder: TempDir,
}

impl Users {
    fn start() -> Self {
        let is_root = rustix::process::geteuid().is_root();
        assert!(is_root, "only root can act as other users");
        let mut daemon = Daemon::prepare(Kind::System, &Daemon::emulated("main", CHARACTERS));
        daemon.launch_as(daemon.invocation().args(["--group", GROUP.0]));
        let folder = TempDir::new().unwrap();
        fs::set_permissions(folder.path(), Permissions::from_mode(0o755)).unwrap();
        let binary = env!("CARGO_BIN_EXE_lcdfb");
        Command::new("install").arg(binary).arg(folder.path()).ok();
        Self { daemon, folder }
    }

    fn run(&self, uid: u32, group: u32, line: &str) -> Command {
        let mut command = self.daemon.bus.program("setpriv");
        command
            .args([format!("--reuid={uid}"), format!("--groups={group}")])
            .arg("--regid=65534")
            .arg(self.folder.path().join("lcdfb"))
            .args(line.split(' '));
        command
    }
}

const DAEMON: u32 = 1;
const NOBODY: u32 = 65534;

#[test]
#[ignore = "needs root; scripts/test includes it when run as root"]
fn anyone_may_look_but_changes_need_the_group() {
    let users = Users::start();
    users.run(NOBODY, GROUP.1, "text Member").ok();
    for change in [
        "text Stranger",
        "clear",
        "notify Stranger",
        "tail",
        "surface set it",
        "panel blanked=yes",
        "key press Up",
        "inject unplug",
        "selftest",
        "reinit",
        "reload",
    ] {
        let refusal = users.run(NOBODY, NOBODY, change).fails();
        assert_says(&refusal, "membership of the group video");
        assert_says(&refusal, "sudo adduser \"$USER\" video");
    }
    for look in ["status", "surface list", "panel"] {
        users.run(NOBODY, NOBODY, look).ok();
    }
    assert_eq!(users.daemon.lines(), ["Member          ", BLANK_LINE]);
}

#[test]
#[ignore = "needs root; scripts/test includes it when run as root"]
fn a_named_surface_is_its_users_and_roots_also_after_a_restart() {
    let mut users = Users::start();
    users.run(NOBODY, GROUP.1, "surface set it").ok();
    let daemon = &mut users.daemon;
    daemon.stop(rustix::process::Signal::TERM);
    daemon.launch_as(daemon.invocation().args(["--group", GROUP.0]));

    users
        .run(NOBODY, GROUP.1, "widget set it a label value=Own")
        .ok();
    for change in [
        "set it a=Stolen",
        "surface set it hidden=yes",
        "surface remove it",
    ] {
        let refusal = users.run(DAEMON, GROUP.1, change).fails();
        assert_eq!(refusal, "lcdfb: surface \"it\" belongs to user 65534\n");
    }
    assert_eq!(users.daemon.lines()[0], "Own             ");
    users.daemon.script("set it a=Root");
    assert_eq!(users.daemon.lines()[0], "Root            ");
}

//! Who may do what, on a private bus that stands in for the system's.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

use super::*;
use crate::support::{Kind, Process, wait_until};

/// A group that every Debian system has, and its number.
const GROUP: (&str, u32) = ("video", 44);

struct Users {
    daemon: Daemon,
    /// Holds a copy of the binary that everybody can reach.
    folder: TempDir,
}

impl Users {
    fn start() -> Self {
        Self::with("")
    }

    /// `keys` go into the display's configuration.
    fn with(keys: &str) -> Self {
        let is_root = rustix::process::geteuid().is_root();
        assert!(is_root, "only root can act as other users");
        let mut daemon =
            Daemon::prepare(Kind::System, &(Daemon::emulated("main", CHARACTERS) + keys));
        daemon.launch_as(daemon.invocation().args(["--group", GROUP.0]));
        let folder = TempDir::new().unwrap();
        fs::set_permissions(folder.path(), Permissions::from_mode(0o755)).unwrap();
        let binary = env!("CARGO_BIN_EXE_lcdfb");
        Command::new("install").arg(binary).arg(folder.path()).ok();
        Self { daemon, folder }
    }

    fn run(&self, uid: u32, group: u32, line: &str) -> Command {
        self.program(uid, group, &self.folder.path().join("lcdfb"), line)
    }

    fn program(&self, uid: u32, group: u32, program: &Path, line: &str) -> Command {
        let mut command = self.daemon.bus.program("setpriv");
        command
            .args([format!("--reuid={uid}"), format!("--groups={group}")])
            .arg("--regid=65534")
            .arg(program)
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

#[test]
#[ignore = "needs root; scripts/test includes it when run as root"]
fn a_private_display_shows_its_picture_and_its_keys_only_to_the_group() {
    let users = Users::with("private = true");
    let daemon = &users.daemon;
    for look in ["snapshot /dev/null.txt", "surface list", "key listen"] {
        let refusal = users.run(NOBODY, NOBODY, look).fails();
        assert_says(&refusal, "seeing a private display needs root");
    }
    users.run(NOBODY, NOBODY, "status").ok();
    users.run(NOBODY, GROUP.1, "surface list").ok();

    // These only subscribe, and never call the daemon.
    let heard = |name| fs::read_to_string(daemon.path(name)).unwrap();
    let _listeners = [("member", GROUP.1), ("stranger", NOBODY)].map(|(name, group)| {
        let line = "monitor --system --dest=org.lcdfb1";
        let mut gdbus = users.program(NOBODY, group, Path::new("gdbus"), line);
        let listener = Process::spawn(gdbus.stdout(fs::File::create(daemon.path(name)).unwrap()));
        wait_until("it listens", || heard(name).contains("is owned by"));
        listener
    });
    daemon.script("key press Secret");
    wait_until("the member hears it", || heard("member").contains("Secret"));
    daemon.configure(&Daemon::emulated("main", CHARACTERS));
    daemon.script("reload\nkey press Public");
    wait_until("all hear it", || heard("stranger").contains("Public"));
    assert!(!heard("stranger").contains("Secret"));
    assert_eq!(heard("member").matches("Secret").count(), 1);
}

#[test]
#[ignore = "needs root; scripts/test includes it when run as root"]
fn a_widgets_source_reads_no_file_that_its_user_cannot_even_after_a_restart() {
    let mut users = Users::start();
    users.run(NOBODY, GROUP.1, "surface set it").ok();
    for (name, mode) in [("open", 0o644), ("secret", 0o600)] {
        let file = users.folder.path().join(name);
        fs::write(&file, name).unwrap();
        fs::set_permissions(&file, Permissions::from_mode(mode)).unwrap();
        let value = format!("value={{file:{}}}", file.display());
        let line = format!("widget set it {name} label sources=yes {value}");
        users.run(NOBODY, GROUP.1, &line).ok();
    }
    let daemon = &mut users.daemon;
    for _ in 0..2 {
        wait_until("both are read", || {
            daemon.lines().iter().map(|it| it.trim()).eq(["open", "?"])
        });
        assert_says(&daemon.log(), "user 65534 may show only");
        daemon.stop(rustix::process::Signal::TERM);
        daemon.launch_as(daemon.invocation().args(["--group", GROUP.0]));
    }
}

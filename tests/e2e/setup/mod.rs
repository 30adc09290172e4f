//! `lcdfb setup` as a process: pipes, signals and the service. Its cards are tested beside its code.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use rustix::process::Signal;
use tempfile::TempDir;

use crate::support::{Process, Run, lcdfb, wait_until};

/// Real wiring, to a bus that is a missing file in the test's folder.
const WIRED: &str = "[display.main]\npanel = 'apu0594'\n\
                     wiring = { kind = 'i2c', device = 'no-bus', address = 0x3a }\n";

/// Holds a configuration, and a `systemctl` that succeeds and logs its arguments.
struct Folder(TempDir);

impl Folder {
    fn with(config: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let systemctl = folder.path().join("systemctl");
        fs::write(folder.path().join("lcdfb.toml"), config).unwrap();
        fs::write(&systemctl, "#!/bin/sh\necho \"$1\" >>calls\n").unwrap();
        fs::set_permissions(systemctl, fs::Permissions::from_mode(0o755)).unwrap();
        Self(folder)
    }

    fn setup(&self) -> Command {
        let mut command = lcdfb();
        command.args(["setup", "lcdfb.toml"]);
        command
            .current_dir(self.0.path())
            .env("PATH", self.0.path());
        command
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }
}

#[test]
fn answers_come_from_a_pipe_and_the_emulated_glass_is_saved() {
    let folder = Folder::with("");
    let mut setup = folder.setup();
    setup.args(["--picture", "glass.png"]);
    let output = setup.feed(b"3\r\n\xFF\x1B\n5\n1\n1\n1\n2");
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{printed}");
    assert!(printed.contains("== Report ==") && !printed.contains('\x1B'));
    assert!(folder.read("lcdfb.toml").contains("panel = \"apu0594\""));
    let glass = ::image::open(folder.0.path().join("glass.png")).unwrap();
    assert_eq!((glass.width(), glass.height()), (3 * 96, 3 * 18));
    assert_eq!(folder.read("calls"), "");
}

#[test]
fn neither_the_bus_nor_the_service_is_touched_before_the_wiring_is_confirmed() {
    let folder = Folder::with(WIRED);
    let run = |input: &[u8]| {
        let output = folder.setup().feed(input);
        assert_eq!(output.status.code(), Some(1));
        assert_eq!(folder.read("lcdfb.toml"), WIRED);
        String::from_utf8(output.stdout).unwrap()
    };
    let printed = run(b"1\n1\n2\naddress = 0x50\naddress = 0x3b\n1\n");
    assert!(
        printed.contains("This cannot work yet") && printed.contains("SA0"),
        "{printed}"
    );
    assert!(!printed.contains("cannot be shown"));
    assert_eq!(folder.read("calls"), "");

    let printed = run(b"1\n1\n3\n1\n");
    assert!(printed.contains("The card cannot be shown"), "{printed}");
    assert_eq!(folder.read("calls"), "is-active\nstop\nstart\n");
}

#[test]
fn a_signal_leaves_the_file_alone_and_starts_the_service_again() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let folder = Folder::with(WIRED);
        let log = File::create(folder.0.path().join("log")).unwrap();
        let mut command = folder.setup();
        command.stdin(Stdio::piped()).stderr(Stdio::null());
        let mut setup = Process::spawn(command.stdout(log));
        setup
            .stdin
            .as_mut()
            .unwrap()
            .write_all(b"1\n1\n3\n1\n")
            .unwrap();
        wait_until("the first card", || {
            folder.read("log").contains("try again")
        });
        assert_eq!(folder.read("calls"), "is-active\nstop\n");
        setup.signal(signal);
        assert_eq!(setup.ended().code(), Some(1));
        assert_eq!(folder.read("calls"), "is-active\nstop\nstart\n");
        assert_eq!(folder.read("lcdfb.toml"), WIRED);
    }
}

#[test]
fn a_file_with_a_mistake_is_refused_and_kept() {
    let folder = Folder::with("[display.main]\npanel = 'apu0549'\n");
    assert!(folder.setup().fails().contains("lcdfb.toml:2: "));
    assert!(folder.read("lcdfb.toml").contains("apu0549"));
}

//! A private `dbus-daemon`.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::{Process, isolated};

/// Which bus the private one replaces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Session,
    System,
}

pub struct Bus {
    pub address: String,
    kind: Kind,
    _process: Process,
    _folder: TempDir,
}

impl Bus {
    pub fn start(kind: Kind) -> Self {
        let folder = TempDir::new().unwrap();
        // Some tests connect as another user.
        fs::set_permissions(folder.path(), Permissions::from_mode(0o755)).unwrap();
        let config = folder.path().join("bus.conf");
        let socket = folder.path().join("socket");
        let text = format!(
            r#"<busconfig>
                 <listen>unix:path={}</listen>
                 <auth>EXTERNAL</auth>
                 <limit name="max_replies_per_connection">50000</limit>
                 <limit name="max_connections_per_user">2048</limit>
                 <policy context="default">
                   <allow user="*"/>
                   <allow own="*"/>
                   <allow send_destination="*"/>
                   <allow receive_sender="*"/>
                 </policy>
               </busconfig>"#,
            socket.display()
        );
        fs::write(&config, text).unwrap();
        let mut process = Process::spawn(
            isolated("dbus-daemon")
                .args(["--nofork", "--nosyslog", "--print-address", "--config-file"])
                .arg(config)
                .stdout(Stdio::piped())
                .stderr(Stdio::null()),
        );
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let address = lines.next().expect("dbus-daemon did not start").unwrap();
        Self {
            address,
            kind,
            _process: process,
            _folder: folder,
        }
    }

    /// Any program, set to use this bus and no other.
    pub fn program(&self, program: &str) -> Command {
        let (name, variable) = match self.kind {
            Kind::Session => ("session", "DBUS_SESSION_BUS_ADDRESS"),
            Kind::System => ("system", "DBUS_SYSTEM_BUS_ADDRESS"),
        };
        let mut command = isolated(program);
        command.env("LCDFB_BUS", name).env(variable, &self.address);
        command
    }

    /// The built binary, set to use this bus.
    pub fn lcdfb(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_lcdfb"));
        command.args(arguments);
        command
    }

    pub fn busctl(&self, arguments: &[&str]) -> Command {
        let mut command = self.program("busctl");
        command
            .arg(format!("--address={}", self.address))
            .arg("--")
            .args(arguments);
        command
    }

    /// Whether a daemon has taken its name here.
    pub fn has_daemon(&self) -> bool {
        let bus = "org.freedesktop.DBus";
        let mut call = self.busctl(&["call", bus, "/", bus, "NameHasOwner", "s", "org.lcdfb1"]);
        super::Run::ok(&mut call) == "b true\n"
    }
}

//! The built daemon, with its own bus and folders.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};

use rustix::process::Signal;
use tempfile::{NamedTempFile, TempDir};

use super::{Art, Bus, Kind, Process, Run, wait_until};

pub struct Daemon {
    process: Option<Process>,
    pub bus: Bus,
    folder: TempDir,
}

impl Daemon {
    /// Starts a daemon and waits until it serves calls. `{dir}` in `config` is the test's folder.
    #[track_caller]
    pub fn start(config: &str) -> Self {
        let mut daemon = Self::prepare(Kind::Session, config);
        daemon.launch();
        daemon
    }

    /// Starts a daemon with one emulated display, named `main`.
    #[track_caller]
    pub fn with_panel(panel: &str) -> Self {
        Self::start(&Self::emulated("main", panel))
    }

    /// The configuration of an emulated display, to which more keys can be appended.
    pub fn emulated(name: &str, panel: &str) -> String {
        format!("[display.{name}]\npanel = \"{panel}\"\nwiring = {{ kind = \"emulated\" }}\n")
    }

    /// Sets everything up but does not [`launch`](Self::launch).
    pub fn prepare(kind: Kind, config: &str) -> Self {
        let daemon = Self {
            process: None,
            bus: Bus::start(kind),
            folder: TempDir::new().unwrap(),
        };
        for folder in ["run", "state"] {
            fs::create_dir(daemon.path(folder)).unwrap();
        }
        daemon.configure(config);
        daemon
    }

    /// Replaces the configuration file.
    pub fn configure(&self, config: &str) {
        let folder = self.folder.path().to_str().unwrap();
        fs::write(self.path("lcdfb.toml"), config.replace("{dir}", folder)).unwrap();
    }

    /// The command that runs the daemon.
    pub fn invocation(&self) -> Command {
        let mut command = self.command(&["daemon", "--config", "lcdfb.toml"]);
        command
            .env("RUNTIME_DIRECTORY", self.path("run"))
            .env("LCDFB_BRIDGE_FOLDER", self.path("run"))
            .env("STATE_DIRECTORY", self.path("state"));
        command
    }

    #[track_caller]
    pub fn launch(&mut self) {
        self.launch_as(&mut self.invocation());
    }

    #[track_caller]
    pub fn launch_as(&mut self, invocation: &mut Command) {
        let log = File::create(self.path("log")).unwrap();
        let mut process = Process::spawn(invocation.stderr(log));
        wait_until("the daemon takes its name", || {
            assert_eq!(process.try_wait().unwrap(), None, "the daemon has ended");
            self.bus.has_daemon()
        });
        self.process = Some(process);
    }

    pub fn process(&self) -> &Process {
        self.process.as_ref().expect("the daemon is not running")
    }

    /// Bytes, from a line of the process's status such as `VmRSS:`.
    pub fn memory(&self, field: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process().id())).unwrap();
        let mut words = status.split_whitespace().skip_while(|&word| word != field);
        words.nth(1).unwrap().parse::<u64>().unwrap() * 1024
    }

    /// Sends `signal`, and waits until the daemon has gone.
    #[track_caller]
    pub fn stop(&mut self, signal: Signal) -> ExitStatus {
        self.process().signal(signal);
        let status = self.process.take().unwrap().ended();
        wait_until("the name is free", || !self.bus.has_daemon());
        status
    }

    /// A file in the test's folder, which also holds `run` and `state`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// What the daemon has logged since its launch.
    pub fn log(&self) -> String {
        fs::read_to_string(self.path("log")).unwrap_or_default()
    }

    /// An `lcdfb` command for this daemon, which runs in the test's folder.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.bus.lcdfb(arguments);
        command.current_dir(self.folder.path());
        command
    }

    /// Runs an `lcdfb` command that must succeed, and returns its standard output.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        self.command(arguments).ok()
    }

    /// Runs an `lcdfb` command that must fail, and returns its standard error.
    #[track_caller]
    pub fn fails(&self, arguments: &[&str]) -> String {
        self.command(arguments).fails()
    }

    /// A `busctl` call to display `main`: the member, its signature and its arguments.
    pub fn call(&self, words: &[&str]) -> Command {
        let path = "/org/lcdfb1/display/main";
        let mut command = self.bus.busctl(&["call", "org.lcdfb1", path]);
        command.arg("org.lcdfb1.Display").args(words);
        command
    }

    /// What `status --json` says about a display.
    #[track_caller]
    pub fn status(&self, display: &str) -> serde_json::Value {
        let all: serde_json::Value = serde_json::from_str(&self.ok(&["status", "--json"])).unwrap();
        all["displays"][display].clone()
    }

    /// What the only display's emulated controller really shows.
    #[track_caller]
    pub fn glass(&self) -> Art {
        Art::from_pbm(&self.snapshot(".pbm", &["--glass"]))
    }

    #[track_caller]
    pub fn glass_of(&self, display: &str) -> Art {
        Art::from_pbm(&self.snapshot(".pbm", &["--glass", "--display", display]))
    }

    /// What the only display should show.
    #[track_caller]
    pub fn frame(&self) -> Art {
        Art::from_pbm(&self.snapshot(".pbm", &[]))
    }

    /// The text on the glass of the only display, a character panel.
    #[track_caller]
    pub fn lines(&self) -> Vec<String> {
        let text = String::from_utf8(self.snapshot(".txt", &["--glass"])).unwrap();
        text.lines().map(String::from).collect()
    }

    #[track_caller]
    fn snapshot(&self, suffix: &str, options: &[&str]) -> Vec<u8> {
        let file = NamedTempFile::with_suffix_in(suffix, self.folder.path()).unwrap();
        self.command(&["snapshot"])
            .args(options)
            .arg(file.path())
            .ok();
        fs::read(file.path()).unwrap()
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("The daemon's log:\n{}", self.log());
        }
    }
}

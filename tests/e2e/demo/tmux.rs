//! Runs one `lcdfb` command in tmux, as an independent terminal emulator.

use std::fs;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::support::{Bus, Run, wait_until};

/// Records the terminal's modes around the command, and the command's process id.
const SCRIPT: &str = r#"trap : INT
stty -g > before
sh -c 'echo $$ > pid; exec "$@"' sh "$@"
status=$?
stty -g > after
echo "ended with $status"
read -r _"#;

/// A server of its own, which ends when this is dropped.
pub struct Tmux(TempDir);

impl Tmux {
    pub fn start(bus: &Bus, (columns, rows): (usize, usize), arguments: &[&str]) -> Self {
        let tmux = Self(TempDir::new().unwrap());
        fs::write(tmux.0.path().join("script"), SCRIPT).unwrap();
        tmux.aim(&mut bus.program("tmux"))
            .args(["-f", "/dev/null", "new-session", "-d"])
            .args(["-x", &columns.to_string(), "-y", &rows.to_string()])
            .args(["sh", "script", env!("CARGO_BIN_EXE_lcdfb")])
            .args(arguments)
            .ok();
        tmux
    }

    pub fn screen(&self) -> String {
        self.ask(&["capture-pane", "-p"])
    }

    /// Returns the screen once it holds `words`.
    #[track_caller]
    pub fn wait_for(&self, words: &str) -> String {
        let mut screen = String::new();
        wait_until(&format!("the terminal shows {words:?}"), || {
            screen = self.screen();
            screen.contains(words)
        });
        screen
    }

    pub fn press(&self, keys: &[&str]) {
        self.ask(&[&["send-keys"], keys].concat());
    }

    pub fn resize(&self, (columns, rows): (usize, usize)) {
        self.ask(&[
            "resize-window",
            "-x",
            &columns.to_string(),
            "-y",
            &rows.to_string(),
        ]);
    }

    pub fn signal(&self, signal: Signal) {
        let pid = Pid::from_raw(self.note("pid").trim().parse().unwrap());
        kill_process(pid.unwrap(), signal).unwrap();
    }

    /// Returns the screen that the command left.
    #[track_caller]
    pub fn expect_restored(&self, status: i32) -> String {
        let screen = self.wait_for("ended with");
        assert!(
            screen.contains(&format!("ended with {status}\n")),
            "{screen}"
        );
        assert_eq!(self.note("before"), self.note("after"));
        let flags = "alternate #{alternate_on}, cursor #{cursor_flag}, wrap #{wrap_flag}";
        assert_eq!(
            self.ask(&["display-message", "-p", flags]),
            "alternate 0, cursor 1, wrap 1\n"
        );
        screen
    }

    fn note(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn ask(&self, arguments: &[&str]) -> String {
        self.aim(&mut Command::new("tmux")).args(arguments).ok()
    }

    fn aim<'a>(&self, tmux: &'a mut Command) -> &'a mut Command {
        tmux.current_dir(self.0.path())
            .env_remove("TMUX")
            .env("LC_ALL", "C.UTF-8");
        tmux.arg("-S").arg(self.0.path().join("socket"))
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        let _ = self
            .aim(&mut Command::new("tmux"))
            .arg("kill-server")
            .output();
    }
}

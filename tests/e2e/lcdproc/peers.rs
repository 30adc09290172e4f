//! The path of a real LCDproc program, as installed by `scripts/fetch-lcdproc`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::client::free_port;
use crate::support::{Process, TIMEOUT};

#[track_caller]
pub fn fetched(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/lcdproc");
    assert!(folder.is_dir(), "run scripts/fetch-lcdproc first");
    folder.join(name)
}

/// The rows of the display, and when LCDd printed them.
pub type Printed = (Vec<String>, Instant);

pub struct Lcdd {
    pub port: u16,
    pub process: Process,
    frames: Receiver<Printed>,
    _folder: TempDir,
}

impl Lcdd {
    /// With the text driver, which prints the display at every tick.
    pub fn printing((columns, rows): (usize, usize), tick: Duration) -> Self {
        let tick = tick.as_micros();
        let config = format!("Driver=text\nFrameInterval={tick}\n[text]\nSize={columns}x{rows}");
        Self::start(&config)
    }

    /// With the curses driver, which takes keys. Left and Right are unused, as in Debian's file.
    pub fn with_keys() -> Self {
        let keys = "MenuKey=Escape\nEnterKey=Enter\nUpKey=Up\nDownKey=Down";
        Self::start(&format!(
            "Driver=curses\nFrameInterval=1000\n[menu]\n{keys}"
        ))
    }

    fn start(more_config: &str) -> Self {
        let (folder, port) = (TempDir::new().unwrap(), free_port());
        let file = folder.path().join("LCDd.conf");
        // The relative path also works once LCDd has given up root's rights.
        let config = "[server]\nDriverPath=./\nBind=127.0.0.1\nServerScreen=no";
        fs::write(&file, format!("{config}\nPort={port}\n{more_config}\n")).unwrap();
        let mut process = Process::spawn(
            // Otherwise the frames would wait in its buffer.
            Command::new("stdbuf")
                .arg("--output=L")
                .arg(fetched("usr/sbin/LCDd"))
                .args(["-f", "-r", "0", "-c"])
                .arg(file)
                .current_dir(fetched("drivers"))
                .envs([("TERM", "vt100"), ("ESCDELAY", "1")])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::null()),
        );
        let output = BufReader::new(process.stdout.take().unwrap());
        let (printed, frames) = mpsc::channel();
        std::thread::spawn(move || {
            let mut rows = Vec::new();
            for line in output.split(b'\n').map_while(Result::ok) {
                if let [b'|', row @ .., b'|'] = &line[..] {
                    rows.push(row.iter().copied().map(char::from).collect());
                } else if !rows.is_empty() {
                    let _ = printed.send((std::mem::take(&mut rows), Instant::now()));
                }
            }
        });
        Self {
            port,
            process,
            frames,
            _folder: folder,
        }
    }

    #[track_caller]
    pub fn next_frame(&self) -> Printed {
        self.frames.recv_timeout(TIMEOUT).expect("LCDd is silent")
    }

    pub fn press(&mut self, key: &str) {
        let sequence = match key {
            "Up" => "\x1bOA",
            "Down" => "\x1bOB",
            "Enter" => "\r",
            "Escape" => "\x1b",
            letter => letter,
        };
        let keyboard = self.process.stdin.as_mut().unwrap();
        keyboard.write_all(sequence.as_bytes()).unwrap();
    }
}

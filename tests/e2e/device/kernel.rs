//! Plays the kernel's end of the socket, and systemd, which keeps the other end.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Command;

use crate::support::{Art, Daemon, Process, TIMEOUT};

pub struct Kernel {
    pub socket: UnixStream,
    stored: UnixStream,
}

impl Kernel {
    pub fn new() -> Self {
        let (socket, stored) = UnixStream::pair().unwrap();
        socket.set_read_timeout(Some(TIMEOUT)).unwrap();
        Self { socket, stored }
    }

    /// The bridge inherits the device `main`, so it has nothing to attach.
    pub fn start_bridge(&self, daemon: &Daemon) -> Process {
        let mut shell = Command::new("sh");
        shell
            .args([
                "-c",
                r#"LISTEN_PID=$$ exec "$0" bridge --config lcdfb.toml 3<&0"#,
            ])
            .arg(env!("CARGO_BIN_EXE_lcdfb"))
            .env_clear()
            .envs([("LISTEN_FDS", "1"), ("LISTEN_FDNAMES", "main 160x80")])
            .env("LCDFB_BRIDGE_FOLDER", daemon.path("run"))
            .current_dir(daemon.path(""))
            .stdin(OwnedFd::from(self.stored.try_clone().unwrap()))
            .stderr(File::create(daemon.path("bridge.log")).unwrap());
        Process::spawn(&mut shell)
    }

    pub fn request(&mut self, request: u8, data: &[u8]) {
        self.socket.write_all(&submit(0, request, data)).unwrap();
        self.expect_reply(data.len());
    }

    pub fn announce(&mut self, x: u32, y: u32, width: u32, height: u32) {
        let words = [x, y, width, height, 4 * width * height].map(u32::to_le_bytes);
        self.request(0x60, &[words.as_flattened(), &[0; 5]].concat());
    }

    /// Sends a whole 160x80 picture, in two halves that fit the transfer limit.
    pub fn draw(&mut self, picture: &Art) {
        for (y, half) in [0, 40].into_iter().zip(xrgb(picture).chunks(25600)) {
            self.announce(0, y, 160, 40);
            self.socket.write_all(&submit(1, 0, half)).unwrap();
            self.expect_reply(half.len());
        }
    }

    #[track_caller]
    pub fn expect_reply(&mut self, length: usize) {
        let mut reply = [0xFF; 48];
        self.socket.read_exact(&mut reply).unwrap();
        let words = [3, 9, 0, 0, 0, 0, length as u32, 0, 0, 0, 0, 0];
        assert_eq!(reply, words.map(u32::to_be_bytes).as_flattened());
    }
}

/// An OUT transfer.
pub fn submit(endpoint: u32, request: u8, data: &[u8]) -> Vec<u8> {
    let words = [1, 9, 1, 0, endpoint, 0, data.len() as u32, 0, 0, 0].map(u32::to_be_bytes);
    let setup = [0x41, request, 0, 0, 0, 0, data.len() as u8, 0];
    [words.as_flattened(), &setup, data].concat()
}

pub fn xrgb(picture: &Art) -> Vec<u8> {
    let pixel = |dot| {
        if dot == b'#' {
            [255, 255, 255, 0]
        } else {
            [0; 4]
        }
    };
    picture.0.concat().bytes().flat_map(pixel).collect()
}

//! `lcdfb web` on a free port, and a bare HTTP client for it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

use crate::support::{Daemon, Process, TIMEOUT};

pub struct Server {
    pub address: String,
    pub process: Process,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Server {
    pub fn start(daemon: &Daemon, options: &[&str]) -> Self {
        let mut command = daemon.command(&["web", "--listen", "127.0.0.1:0"]);
        let mut process = Process::spawn(command.args(options).stdout(Stdio::piped()));
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let line = lines.next().unwrap().unwrap();
        let address = line.split('/').nth(2).unwrap().into();
        Self { address, process }
    }

    pub fn get(&self, path: &str) -> Reply {
        let host = &self.address;
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: {host}\r\n\r\n"))
    }

    pub fn send(&self, request: &str) -> Reply {
        let (mut stream, mut bytes) = (self.connect(), Vec::new());
        stream.write_all(request.as_bytes()).unwrap();
        // A refusal that leaves some of the request unread ends in a reset.
        let _ = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|it| it == b"\r\n\r\n").unwrap();
        let body = bytes.split_off(end + 4);
        let head = String::from_utf8(bytes).unwrap();
        let status = head[9..12].parse().unwrap();
        Reply { status, head, body }
    }

    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(TIMEOUT)).unwrap();
        stream
    }
}

impl Reply {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }
}

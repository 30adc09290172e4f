//! A scripted LCDproc client, used against both lcdfb and LCDd.

use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};

use crate::support::{TIMEOUT, wait_until};

const HUNG_UP: &str = "the server has hung up";

pub fn free_port() -> u16 {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    listener.local_addr().unwrap().port()
}

pub struct Client {
    stream: BufReader<TcpStream>,
    /// Unsolicited events that the test has not consumed yet.
    events: Vec<String>,
}

impl Client {
    #[track_caller]
    pub fn connect(port: u16) -> Self {
        let mut stream = None;
        wait_until("the server listens", || {
            stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).ok();
            stream.is_some()
        });
        let stream = stream.unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(TIMEOUT)).unwrap();
        stream.set_write_timeout(Some(TIMEOUT)).unwrap();
        Self {
            stream: BufReader::new(stream),
            events: Vec::new(),
        }
    }

    #[track_caller]
    pub fn greeted(port: u16) -> Self {
        let mut client = Self::connect(port);
        assert!(client.ask("hello")[0].starts_with("connect "));
        client
    }

    #[track_caller]
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.stream.get_mut().write_all(bytes.as_ref()).unwrap();
    }

    /// The next line, with bytes beyond ASCII escaped. `None` once the server has hung up.
    #[track_caller]
    pub fn line(&mut self) -> Option<String> {
        let mut line = Vec::new();
        match self.stream.read_until(b'\n', &mut line) {
            Err(error) if error.kind() == std::io::ErrorKind::ConnectionReset => return None,
            outcome => outcome.expect("the server is silent"),
        };
        let shown = |&byte: &u8| match byte {
            ..0x80 => char::from(byte).to_string(),
            0x80.. => format!("\\x{byte:02X}"),
        };
        Some(line.strip_suffix(b"\n")?.iter().map(shown).collect())
    }

    /// All replies to a line, however many there are.
    #[track_caller]
    pub fn ask(&mut self, line: impl AsRef<[u8]>) -> Vec<String> {
        self.ask_each(&[line]).expect(HUNG_UP).remove(0)
    }

    /// Sends the lines in one go. An unknown command after each marks the end of its replies.
    /// `None` if the server hangs up.
    #[track_caller]
    pub fn ask_each(&mut self, lines: &[impl AsRef<[u8]>]) -> Option<Vec<Vec<String>>> {
        let marked = lines.iter().map(|it| [it.as_ref(), b"\nEND\n"].concat());
        self.send(marked.collect::<Vec<_>>().concat());
        lines.iter().map(|_| self.replies()).collect()
    }

    /// Sends lines that must all succeed.
    #[track_caller]
    pub fn run(&mut self, script: &str) {
        let lines: Vec<_> = script.trim().lines().collect();
        for (line, replies) in lines.iter().zip(self.ask_each(&lines).expect(HUNG_UP)) {
            let succeeded = !replies.is_empty() && replies.iter().all(|it| it == "success");
            assert!(succeeded, "{line}: {replies:?}");
        }
    }

    /// Waits for these events, which must be the next.
    #[track_caller]
    pub fn expect(&mut self, events: &[&str]) {
        while self.events.len() < events.len() {
            let event = self.line().expect(HUNG_UP);
            self.events.push(event);
        }
        let next: Vec<_> = self.events.drain(..events.len()).collect();
        assert_eq!(next, events);
    }

    /// The events that the server has sent so far.
    #[track_caller]
    pub fn events(&mut self) -> Vec<String> {
        self.ask("");
        std::mem::take(&mut self.events)
    }

    #[track_caller]
    fn replies(&mut self) -> Option<Vec<String>> {
        let mut replies = Vec::new();
        loop {
            let line = self.line()?;
            match line.split(' ').next() {
                _ if line == "huh? Invalid command \"END\"" => return Some(replies),
                Some("listen" | "ignore" | "key" | "menuevent") => self.events.push(line),
                _ => replies.push(line),
            }
        }
    }
}

//! A client in Python, on libdbus, that stays on the bus until it is dropped.

use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdout, Stdio};

use crate::support::{Daemon, Process};

/// Dropping it kills the client.
pub struct Python {
    process: Process,
    answers: BufReader<ChildStdout>,
}

impl Python {
    pub fn connect(daemon: &Daemon) -> Self {
        // Debian's own, which has the dbus module.
        let mut command = daemon.bus.program("/usr/bin/python3");
        command
            .args(["-c", include_str!("python.py"), &daemon.bus.address])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut process = Process::spawn(&mut command);
        let answers = BufReader::new(process.stdout.take().unwrap());
        Self { process, answers }
    }

    /// Returns the value of an expression.
    #[track_caller]
    pub fn ok(&mut self, expression: &str) -> String {
        let answer = self.evaluate(expression);
        let Some(value) = answer.strip_prefix("ok ") else {
            panic!("{expression}\n{answer}");
        };
        value.into()
    }

    /// Expects an error whose name ends in `name`, and returns its message.
    #[track_caller]
    pub fn refused(&mut self, name: &str, expression: &str) -> String {
        let answer = self.evaluate(expression);
        let Some(message) = answer.strip_prefix(&format!("org.lcdfb1.Error.{name}: ")) else {
            panic!("{expression}\nexpected {name}, got {answer}");
        };
        message.into()
    }

    pub fn evaluate(&mut self, expression: &str) -> String {
        let input = self.process.stdin.as_mut().unwrap();
        writeln!(input, "{}", expression.replace('\n', " ")).unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        answer.trim_end().into()
    }
}

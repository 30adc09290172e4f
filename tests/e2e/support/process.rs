//! Child processes that never outlive their test.

use std::io::Write;
use std::ops::{Deref, DerefMut};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::wait_until;

/// A child that is killed when this is dropped.
pub struct Process(Child);

impl Process {
    /// CPU time of all threads, including finished ones. `/proc` would round it to 10 ms.
    #[allow(dead_code, reason = "the benchmarks use it")]
    #[allow(unsafe_code)]
    pub fn processor_time(&self) -> Duration {
        let (mut clock, mut time) = (0, libc::timespec::default());
        // SAFETY: each call only fills in the variable passed to it.
        unsafe {
            assert_eq!(libc::clock_getcpuclockid(self.id() as i32, &mut clock), 0);
            assert_eq!(libc::clock_gettime(clock, &mut time), 0);
        }
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }

    #[track_caller]
    pub fn spawn(command: &mut Command) -> Self {
        Self(spawn(command))
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    /// Waits for the child to end by itself.
    #[track_caller]
    pub fn ended(&mut self) -> ExitStatus {
        wait_until("the process ends", || self.try_wait().unwrap().is_some());
        self.wait().unwrap()
    }
}

impl Deref for Process {
    type Target = Child;

    fn deref(&self) -> &Child {
        &self.0
    }
}

impl DerefMut for Process {
    fn deref_mut(&mut self) -> &mut Child {
        &mut self.0
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Runs a command to its end.
pub trait Run {
    /// Gives it `input` on standard input, which it need not read to the end.
    fn feed(&mut self, input: &[u8]) -> Output;

    /// Expects success, and returns standard output.
    fn ok(&mut self) -> String;

    /// Expects exit status 1, and returns standard error.
    fn fails(&mut self) -> String;
}

impl Run for Command {
    #[track_caller]
    fn feed(&mut self, input: &[u8]) -> Output {
        self.stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = spawn(self);
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        })
    }

    #[track_caller]
    fn ok(&mut self) -> String {
        outcome(self, 0).0
    }

    #[track_caller]
    fn fails(&mut self) -> String {
        outcome(self, 1).1
    }
}

#[track_caller]
fn outcome(command: &mut Command, expected: i32) -> (String, String) {
    let output = command.feed(b"");
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let words: Vec<_> = command.get_args().collect();
    assert_eq!(
        output.status.code(),
        Some(expected),
        "{words:?}\n{out}{err}"
    );
    (out, err)
}

#[track_caller]
fn spawn(command: &mut Command) -> Child {
    match command.spawn() {
        Ok(child) => child,
        Err(error) => panic!("cannot run {:?}: {error}", command.get_program()),
    }
}

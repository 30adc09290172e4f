use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use rustix::fs::{CWD, FileType, Mode};

use super::read::{self, uptime};
use super::sampler::Sampler;
use crate::scene::{Feed, Source, limits};

fn read(source: &str, path: &Path) -> std::io::Result<String> {
    read::read(&Source::parse(&format!("{source}:{}", path.display())).unwrap())
}

#[test]
fn files_are_read_within_bounds_and_a_fifo_is_never_opened() {
    let folder = tempfile::tempdir().unwrap();
    let [file, fifo] = ["file", "fifo"].map(|name| folder.path().join(name));
    std::fs::write(&file, "47236\r\n").unwrap();
    assert_eq!(read("file", &file).unwrap(), "47236");
    assert_eq!(read("temperature", &file).unwrap(), "47.2");
    std::fs::write(&file, "€".repeat(100_000)).unwrap();
    assert_eq!(
        read("file", &file).unwrap(),
        "€".repeat(limits::SOURCE_FILE / 3)
    );
    rustix::fs::mknodat(CWD, &fifo, FileType::Fifo, Mode::RWXU, 0).unwrap();
    assert_eq!(
        read("file", &fifo).unwrap_err().to_string(),
        "it is not a plain file"
    );
}

#[test]
fn system_values_are_read() {
    let read = |source| read::read(&Source::parse(source).unwrap());
    let hostname = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap();
    assert_eq!(read("hostname").unwrap(), hostname.trim());
    assert_eq!(read("ip:lo").unwrap(), "127.0.0.1");
    assert!(read("ip:absent0").is_err());
    assert!(read("load").unwrap().parse::<f64>().unwrap() >= 0.0);
    assert!(read("memory").unwrap().parse::<u8>().unwrap() <= 100);
    assert_eq!([uptime(3900), uptime(200_000)], ["1h 05m", "2d 7h"]);
}

#[test]
fn a_sampler_follows_a_file_until_it_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("late");
    let feed = Feed {
        source: Source::File(file.clone()),
        period: Duration::from_millis(100),
    };
    let (sender, readings) = mpsc::channel();
    let sampler = Sampler::start([feed], move |reading| _ = sender.send(reading.text));
    let next = || readings.recv_timeout(Duration::from_secs(20));
    assert_eq!(next(), Ok(None));
    std::fs::write(&file, "here").unwrap();
    assert!((0..200).any(|_| next().unwrap().as_deref() == Some("here")));
    drop(sampler);
    assert!((0..200).any(|_| next() == Err(mpsc::RecvTimeoutError::Disconnected)));
}

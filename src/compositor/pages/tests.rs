use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use rustix::fs::{CWD, FileType, Mode};

use super::read::{Reader, rate, uptime};
use super::sampler::Sampler;
use super::system::{ticks_in, traffic_in};
use crate::scene::{Feed, Source, limits};

fn read(source: &str, path: &Path) -> std::io::Result<String> {
    read_as(None, &format!("{source}:{}", path.display()))
}

fn read_as(user: Option<u32>, source: &str) -> std::io::Result<String> {
    Reader::default().read(&Source::parse(source).unwrap(), user)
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
    let read = |source| read_as(None, source);
    let hostname = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap();
    assert_eq!(read("hostname").unwrap(), hostname.trim());
    assert_eq!(read("ip:lo").unwrap(), "127.0.0.1");
    assert!(read("ip:absent0").is_err());
    assert!(read("load").unwrap().parse::<f64>().unwrap() >= 0.0);
    assert!(read("memory").unwrap().parse::<u8>().unwrap() <= 100);
    assert!(read("cpu").unwrap().parse::<u8>().unwrap() <= 100);
    assert!(read("rx:lo").unwrap().ends_with("B/s") && read("tx:absent0").is_err());
    assert!(read("disk:/proc").is_err());
    let df = std::process::Command::new("df")
        .args(["--output=pcent", "/"])
        .output();
    let df = String::from_utf8(df.unwrap().stdout).unwrap();
    let df = crate::number::read(df.lines().last().unwrap()).unwrap();
    assert!((read("disk:/").unwrap().parse::<f64>().unwrap() - df).abs() <= 1.0);
    assert_eq!([uptime(3900), uptime(200_000)], ["1h 05m", "2d 7h"]);
}

#[test]
fn a_sampler_follows_a_file_until_it_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("late");
    let feed = Feed {
        source: Source::File(file.clone()),
        period: Duration::from_millis(100),
        user: None,
    };
    let (sender, readings) = mpsc::channel();
    let mut sampler = Sampler::new(move |reading| _ = sender.send(reading.text));
    sampler.follow([feed].into());
    let next = || readings.recv_timeout(Duration::from_secs(20));
    assert_eq!(next(), Ok(None));
    std::fs::write(&file, "here").unwrap();
    assert!((0..200).any(|_| next().unwrap().as_deref() == Some("here")));
    drop(sampler);
    assert!((0..200).any(|_| next() == Err(mpsc::RecvTimeoutError::Disconnected)));
}

#[test]
fn the_kernels_counters_give_rates() {
    let stat = "cpu  10 20 30 400 50 6 7 8 9 9\ncpu0 1 1 1 1 1 1 1 1 1 1\n";
    assert_eq!(ticks_in(stat), Some([81, 450]));
    let table = " veth0: 1 0 0 0 0 0 0 0 2 0\n  eth0:12345678901 9 0 0 0 0 0 0 77 9\n";
    assert_eq!(traffic_in(table, "eth0"), Some([12_345_678_901, 77]));
    let mut counts = [[100, 900], [300, 0], [300, 50]].into_iter();
    let mut reader = Reader::default();
    let mut grew = || (reader.rates(|| Ok(counts.next().unwrap())).unwrap()).map(|it| it > 0.0);
    assert_eq!([grew(), grew()], [[true, false], [false, true]]);
    assert_eq!(
        [0.0, 999.4, 999.5, 9960.0, 1.25e8].map(rate),
        ["0 B/s", "999 B/s", "1.0 kB/s", "10 kB/s", "125 MB/s"]
    );
}

#[test]
fn a_pointer_picks_one_value_of_a_json_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let json =
        r#"{"a/b": [{"t": 21.5}], "s": "on\u0000", "f": true, "l": [1, 2], "z": -0.0, "n": null}"#;
    fs::write(&file, format!("\u{FEFF}{json}\0")).unwrap();
    let field = |pointer| read_as(None, &format!("json:{}#{pointer}", file.path().display()));
    let values = ["/a~1b/0/t", "/s", "/f", "/l", "/z"].map(|pointer| field(pointer).unwrap());
    assert_eq!(values, ["21.5", "on", "true", "1, 2", "0.0"]);
    assert!(["/n", "/absent", ""].iter().all(|it| field(it).is_err()));
    fs::write(&file, " ".repeat(limits::SOURCE_JSON) + "1").unwrap();
    assert!(field("").unwrap_err().to_string().contains("longer than"));
}

#[test]
fn a_client_reads_only_what_its_user_could() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let chmod = |name, mode| fs::set_permissions(path(name), Permissions::from_mode(mode)).unwrap();
    fs::create_dir(path("closed")).unwrap();
    for (name, mode) in [
        ("open", 0o644),
        ("own", 0o640),
        ("others", 0o604),
        ("closed/in", 0o644),
    ] {
        fs::write(path(name), "1").unwrap();
        chmod(name, mode);
    }
    chmod("", 0o755);
    chmod("closed", 0o700);
    for (link, target) in [
        ("to-open", "open"),
        ("to-in", "closed/in"),
        ("loop", "loop"),
    ] {
        symlink(path(target), path(link)).unwrap();
    }
    let stranger = Some(rustix::process::geteuid().as_raw() + 1);
    for source in ["file", "json", "temperature"] {
        let read = |user, name| read_as(user, &format!("{source}:{}", path(name).display()));
        assert!(read(stranger, "open").is_ok() && read(stranger, "to-open").is_ok());
        for name in ["own", "others", "closed/in", "to-in", "closed/../open"] {
            assert!(read(None, name).is_ok());
            let refusal = read(stranger, name).unwrap_err().kind();
            assert_eq!(refusal, std::io::ErrorKind::PermissionDenied, "{name}");
        }
        assert!(read(stranger, "loop").is_err());
    }
    assert!(read_as(stranger, "file:/proc/self/maps").is_err());
    assert!(read_as(stranger, "file:/proc/loadavg").is_ok());
    assert!(read_as(stranger, "disk:/").is_ok());
}

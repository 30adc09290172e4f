//! A `file` source, treated as scripts treat it. Time is simulated, except in the last test.

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, PermissionsExt, symlink};
use std::path::PathBuf;
use std::time::Duration;

use super::*;

const GLASS: (usize, usize) = (4, 1);

struct Fixture {
    _folder: tempfile::TempDir,
    settings: Settings,
    path: PathBuf,
    now: Instant,
}

impl Fixture {
    fn new(kind: Kind) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("main.fb");
        Self {
            _folder: folder,
            settings: Settings::new(kind, &path),
            path,
            now: Instant::now(),
        }
    }

    fn grey() -> Self {
        Self::new(Kind::File(Format::Gray8))
    }

    fn start(&self) -> Poller {
        let mut poller = Poller::new(self.settings.clone(), GLASS, self.now);
        poller.pad();
        poller.poll(self.now);
        poller
    }

    /// Polls whenever the poller asks to, for this many milliseconds, and counts the polls.
    fn run(&mut self, poller: &mut Poller, milliseconds: u64) -> usize {
        self.now += Duration::from_millis(milliseconds);
        let mut polls = 0;
        while poller.due() <= self.now {
            poller.poll(poller.due());
            polls += 1;
        }
        polls
    }
}

fn art(poller: &Poller) -> String {
    poller.watch().borrow().picture.to_art().concat()
}

fn state(poller: &Poller) -> String {
    poller.watch().borrow().state.to_string()
}

#[test]
fn each_format_gets_a_file_of_its_size_that_anyone_may_write() {
    for (format, frame) in [
        (Format::Mono, &[0xA0][..]),
        (Format::Gray8, &[255, 0, 128, 127]),
        (Format::Rgb565, &[0xFF, 0xFF, 0, 0, 0x00, 0xFC, 0x1F, 0x04]),
        (
            Format::Xrgb8888,
            b"\xFF\xFF\xFF\0\0\0\0\xFF\0\x80\xFF\0\xFF\x80\0\0",
        ),
    ] {
        let mut fixture = Fixture::new(Kind::File(format));
        fixture.settings.path = fixture.path.join("in/new/folders");
        let mut poller = fixture.start();
        let metadata = fs::metadata(&fixture.settings.path).unwrap();
        assert_eq!(metadata.len(), frame.len() as u64);
        assert_eq!(metadata.permissions().mode() & 0o777, 0o666);
        fs::write(&fixture.settings.path, frame).unwrap();
        fixture.run(&mut poller, 50);
        assert_eq!(art(&poller), "#.#.", "{format:?}");
    }
}

#[test]
fn what_the_file_held_is_kept_and_padded() {
    let fixture = Fixture::grey();
    fs::write(&fixture.path, [0, 255]).unwrap();
    assert_eq!(art(&fixture.start()), ".#..");
    assert_eq!(fs::read(&fixture.path).unwrap(), [0, 255, 0, 0]);
}

#[test]
fn a_brief_truncation_goes_unnoticed_and_a_long_one_keeps_the_picture() {
    let mut fixture = Fixture::grey();
    fs::write(&fixture.path, [255, 0, 0, 255]).unwrap();
    let mut poller = fixture.start();
    let view = poller.watch();
    for _ in 0..10 {
        fs::write(&fixture.path, [0, 0]).unwrap();
        fixture.run(&mut poller, 400);
        fs::write(&fixture.path, [255, 0, 0, 255]).unwrap();
        fixture.run(&mut poller, 50);
    }
    assert!(!view.has_changed().unwrap());

    File::create(&fixture.path).unwrap();
    fixture.run(&mut poller, 1000);
    assert!(state(&poller).ends_with("is cut short: a whole picture takes 4 bytes"));
    assert_eq!(art(&poller), "#..#");
    fs::write(&fixture.path, [0, 255, 255, 0]).unwrap();
    fixture.run(&mut poller, 250);
    assert_eq!([state(&poller), art(&poller)], ["following", ".##."]);
}

#[test]
fn a_file_renamed_into_place_is_followed_and_a_deleted_one_is_made_again() {
    let mut fixture = Fixture::grey();
    let mut poller = fixture.start();
    let next = fixture.path.with_extension("new");
    fs::write(&next, [255; 4]).unwrap();
    fs::rename(&next, &fixture.path).unwrap();
    fixture.run(&mut poller, 50);
    assert_eq!(art(&poller), "####");

    fs::remove_file(&fixture.path).unwrap();
    fixture.run(&mut poller, 1000);
    assert_eq!(fs::read(&fixture.path).unwrap(), [0; 4]);
    assert_eq!([state(&poller), art(&poller)], ["following", "...."]);
}

#[test]
fn a_planted_link_is_neither_written_nor_shown() {
    let fixture = Fixture::grey();
    let target = fixture.path.with_extension("secret");
    symlink(&target, &fixture.path).unwrap();
    assert!(state(&fixture.start()).ends_with("is a symbolic link, not a plain file"));
    assert!(!target.exists());
    for content in [&[255; 2][..], &[255; 4]] {
        fs::write(&target, content).unwrap();
        assert_eq!(art(&fixture.start()), "....");
        assert_eq!(fs::read(&target).unwrap(), content);
    }
}

#[test]
fn the_wrong_thing_at_the_path_is_named() {
    for kind in [
        Kind::File(Format::Mono),
        Kind::Xvfb,
        Kind::Fbdev(BitOrder::LowFirst),
    ] {
        let fixture = Fixture::new(kind);
        rustix::fs::mkfifoat(rustix::fs::CWD, &fixture.path, 0o600.into()).unwrap();
        assert!(state(&fixture.start()).contains("is a FIFO, not"));
        fs::remove_file(&fixture.path).unwrap();
        fs::create_dir(&fixture.path).unwrap();
        assert!(state(&fixture.start()).contains("is a folder, not"));
    }
}

#[test]
fn a_region_outside_the_source_is_named() {
    let mut fixture = Fixture::grey();
    fixture.settings.region = Some(Region {
        x: 2,
        y: 0,
        width: 3,
        height: 1,
    });
    assert!(state(&fixture.start()).ends_with("is 4x1, and the region does not lie inside that"));
}

#[test]
fn polling_slows_while_the_source_is_still_and_wakes_within_250_ms() {
    let mut fixture = Fixture::grey();
    fixture.settings.rate = 50;
    let mut poller = fixture.start();
    assert_eq!(fixture.run(&mut poller, 1000), 50);
    assert_eq!(fixture.run(&mut poller, 10_000), 50);
    fs::write(&fixture.path, [255; 4]).unwrap();
    fixture.run(&mut poller, 240);
    assert_eq!(art(&poller), "####");
    assert_eq!(fixture.run(&mut poller, 500), 25);
}

#[tokio::test]
async fn polling_now_covers_what_was_just_written_and_dropping_ends_the_thread() {
    let fixture = Fixture::grey();
    let mirror = Mirror::start(fixture.settings.clone(), GLASS.0, GLASS.1).unwrap();
    mirror.poll_now().await;
    let file = File::options().write(true).open(&fixture.path).unwrap();
    let mut view = mirror.watch();
    for (x, expected) in (0..).zip(["#...", "##..", "###."]) {
        file.write_all_at(&[255], x).unwrap();
        mirror.poll_now().await;
        assert_eq!(view.borrow_and_update().picture.to_art(), [expected]);
    }
    drop(mirror);
    let ended = tokio::time::timeout(Duration::from_secs(30), view.changed());
    assert!(ended.await.unwrap().is_err());
}

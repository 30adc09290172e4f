//! Files that the commands and the mirror read, and the command line itself.

use std::fs::File;
use std::io::Write;
use std::os::fd::AsRawFd;

use clap::Parser;
use rustix::fs::{MemfdFlags, memfd_create};

use super::assert_printable;
use super::scenes::{check_cache, start};
use crate::cli::Cli;
use crate::emulator::Spec;
use crate::emulator::trace::{Entry, Replay, Replayed};
use crate::frame::{pbm, text};
use crate::mirror::{self, Kind, Mirror, State};
use crate::panel::catalogue;
use crate::picture;
use crate::scene::Scene;
use crate::{encoding, number, temperature};

/// A configuration either fails with a printable error, or its pages can be shown.
pub fn config(input: &[u8]) -> bool {
    let parsed = crate::config::decode(input).and_then(|text| {
        // Font keys name files, and the fuzzer must not open arbitrary paths.
        let lines = text.split_inclusive('\n');
        let kept = lines.filter(|line| !line.to_lowercase().contains("font"));
        crate::config::parse(&kept.collect::<String>())
    });
    let Ok(config) = parsed.map_err(assert_printable) else {
        return false;
    };
    for display in config.displays.into_values() {
        let settings = display.scene;
        let mut scene = Scene::new(&display.hardware.profile, settings.clone(), &start());
        check_cache(&mut scene, settings, &start());
    }
    true
}

/// A text file reads the same in UTF-16, and a number in it is finite and can be written out.
pub fn reading(input: &[u8]) -> bool {
    let Ok(text) = encoding::decode(input).map_err(assert_printable) else {
        return false;
    };
    let units = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
    let utf16 = Vec::from_iter(units.flat_map(u16::to_le_bytes));
    assert_eq!(encoding::decode(&utf16).as_ref(), Ok(&text));
    assert!(temperature::celsius(&text).ok().is_none_or(f64::is_finite));
    if let Some(number) = number::read(&text) {
        assert_eq!(number::read(&format!("{number:e}")), Some(number));
        assert_eq!(number::ambiguous(&text), None);
    }
    number::duration(&text).is_some() || number::read(&text).is_some()
}

/// Trace lines round-trip through text, and no emulated controller panics on them.
pub fn trace(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    let entries: Result<Vec<_>, _> = text.lines().map(Entry::parse).collect();
    let Ok(entries) = entries.map_err(assert_printable) else {
        return false;
    };
    for entry in entries.iter().flatten() {
        assert_eq!(Entry::parse(&entry.to_string()), Ok(Some(entry.clone())));
    }
    for profile in &catalogue::ALL {
        let mut replay = Replay::new(&Spec::for_profile(profile));
        let frames =
            (entries.iter().flatten()).filter_map(|entry| match replay.feed(entry.clone()) {
                Replayed::Frame(glass) => Some((glass.width(), glass.height())),
                Replayed::Cycle | Replayed::Ignored => None,
            });
        // Frames are slow to draw, and more of them would reach nothing new.
        for size in frames.take(2) {
            assert_eq!(size, (profile.width, profile.height));
        }
    }
    true
}

/// Each image of a PBM can be written and read back.
pub fn pbm(mut input: &[u8]) -> bool {
    loop {
        let bitmap = match pbm::read(&mut input).map_err(assert_printable) {
            Ok(Some(bitmap)) => bitmap,
            end => return end.is_ok(),
        };
        let mut file = Vec::new();
        pbm::write(&mut file, &bitmap).unwrap();
        assert_eq!(pbm::read(&mut &file[..]).unwrap(), Some(bitmap));
    }
}

/// Each frame of text fits the panel, and survives writing and reading.
pub fn text(mut input: &[u8]) -> bool {
    const SIZE: (usize, usize) = (8, 2);
    loop {
        let rows = match text::read(&mut input, SIZE).map_err(assert_printable) {
            Ok(Some(rows)) => rows,
            end => return end.is_ok(),
        };
        assert!(rows.len() == SIZE.1 && rows.iter().all(|row| row.chars().count() <= SIZE.0));
        let mut file = Vec::new();
        text::write(&mut file, &rows).unwrap();
        assert_eq!(text::read(&mut &file[..], SIZE).unwrap(), Some(rows));
    }
}

/// A picture file either fails with a printable error, or has pixels in every frame.
pub fn picture(input: &[u8]) -> bool {
    let checked = picture::file::decode(input).and_then(|stills| {
        stills.take(3).try_for_each(|still| {
            let image = still?.image;
            assert!(image.width() > 0 && image.height() > 0);
            Ok(())
        })
    });
    checked.map_err(assert_printable).is_ok()
}

/// Whatever an Xvfb screen file holds, the mirror gives a picture of the glass's size.
pub fn xwd(input: &[u8]) -> bool {
    let mut file = File::from(memfd_create("screen", MemfdFlags::CLOEXEC).unwrap());
    file.write_all(input).unwrap();
    let path = format!("/proc/self/fd/{}", file.as_raw_fd());
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    let view = runtime.unwrap().block_on(async {
        let mirror = Mirror::start(mirror::Settings::new(Kind::Xvfb, path), 21, 9).unwrap();
        mirror.poll_now().await;
        mirror.watch().borrow().clone()
    });
    assert_eq!((view.picture.width(), view.picture.height()), (21, 9));
    assert_printable(&view.state);
    view.state == State::Following
}

/// A command line, one word per line, either parses or gives a usage message. It is never run.
pub fn words(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    let parsed = Cli::try_parse_from(["lcdfb"].into_iter().chain(text.lines()));
    (parsed.map_err(|usage| assert_ne!(usage.to_string(), ""))).is_ok()
}

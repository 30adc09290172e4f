use fastrand::Rng;

use super::*;
use crate::emulator::Spec;
use crate::emulator::fixture::Fixture;
use crate::panel::catalogue::{ALL, CFAG320240C0};
use crate::panel::{self, Layout};

fn random_entry(random: &mut Rng) -> Entry {
    let event = match random.u8(..100) {
        0 => Event::Frame,
        1..4 => Event::StatusRead,
        4..8 => Event::DataRead,
        8..20 => Event::Command(random.u8(..)),
        20..35 => Event::Command(random.u8(0x40..0x60)),
        35..50 => Event::Data([0x00, 0xFF][random.usize(..2)]),
        50..55 => {
            let bytes = (0..random.u8(..12)).map(|_| random.u8(..)).collect();
            Event::Message([0x27, 0x3C, 0x7F][random.usize(..3)], bytes)
        }
        _ => Event::Data(random.u8(..)),
    };
    let at = random.bool().then(|| random.u64(..) >> random.u8(1..64));
    Entry { event, at }
}

#[test]
fn the_recorder_writes_the_fixed_format_and_its_replay_gives_the_same_glass() {
    let mut fixture = Fixture::new(&CFAG320240C0);
    fixture.panel.start_trace();
    fixture.send("[40] 30 87 07 27 42 EF 28 00  [44] 00 00 F0 00 00 F0  [5A] 00  [5B] 0C  [59] 04");
    fixture.send("[4C]  [46] 00 00 [43]").read(true);
    fixture.send("[42] AB");
    let mut entries = fixture.panel.take_trace();
    fixture.read(false);
    fixture.read(false);
    fixture.panel.mark_frame();
    entries.extend(fixture.panel.take_trace());

    let lines: Vec<_> = entries.iter().map(Entry::to_string).collect();
    assert_eq!(lines[..2], ["C 40 @1025950", "D 30 @2032750"]);
    let ending = lines[lines.len() - 5..]
        .iter()
        .map(|line| line.split(" @").next().unwrap());
    assert!(ending.eq(["R", "C 42", "D ab", "S", "F"]), "{lines:?}");

    let mut replay = Replay::new(&Spec::for_profile(&CFAG320240C0));
    let last = entries
        .into_iter()
        .map(|entry| replay.feed(entry))
        .reduce(|_, last| last);
    assert!(matches!(last, Some(Replayed::Frame(glass)) if glass == fixture.panel.glass()));
}

#[test]
fn mistakes_are_named() {
    assert_eq!(Entry::parse("  # C zz\r\n"), Ok(None));
    assert_eq!(Entry::parse("X 00"), Err(Error::UnknownEvent("X".into())));
    for line in ["C", "D 100", "D +1", "D zz", "C @5"] {
        assert_eq!(Entry::parse(line), Err(Error::BadByte), "{line}");
    }
    for time in ["12", "@", "@-1", "@1.5", "@18446744073709551615"] {
        assert_eq!(
            Entry::parse(&format!("S {time}")),
            Err(Error::BadTime(time.into()))
        );
    }
    for line in ["I", "I 80 00", "I @5"] {
        assert_eq!(Entry::parse(line), Err(Error::BadAddress), "{line}");
    }
    assert_eq!(
        Entry::parse("I 3c 00 1ae"),
        Err(Error::BadMessage("1ae".into()))
    );
    assert_eq!(Entry::parse("D 00 @1 2"), Err(Error::Surplus("2".into())));
}

#[test]
fn entries_survive_the_round_trip_and_damaged_lines_parse_to_what_they_print() {
    let mut random = Rng::with_seed(1);
    for _ in 0..5_000 {
        let entry = random_entry(&mut random);
        assert_eq!(
            Entry::parse(&format!("\t{entry} # é\r\n")),
            Ok(Some(entry.clone()))
        );
        let mut line = entry.to_string();
        let intruder = random
            .choice("0f@# \té\u{1B}".chars().collect::<Vec<_>>())
            .unwrap();
        line.insert(random.usize(..=line.len()), intruder);
        match Entry::parse(&line) {
            Ok(Some(entry)) => assert_eq!(Entry::parse(&entry.to_string()), Ok(Some(entry))),
            Ok(None) => assert!(line.starts_with('#')),
            Err(error) => assert!(!error.to_string().contains(char::is_control)),
        }
    }
}

#[test]
fn random_bytes_on_odd_modules_always_give_a_picture() {
    let mut random = Rng::with_seed(2);
    let mut pictures = 0;
    for turn in 0..300 {
        let mut profile = ALL[turn % ALL.len()].clone();
        let layout = Layout {
            ram: random.usize(..70_000),
            pixels_per_byte: random.usize(5..=8),
            pitch: None,
            dual_scan: random.bool(),
        };
        (profile.name, profile.width, profile.height) =
            ("odd", random.usize(1..700), random.usize(1..40));
        match &mut profile.chip {
            panel::Chip::Sed1335(chip) => chip.layout = layout,
            panel::Chip::T6963c(chip) => chip.layout = layout,
            panel::Chip::Apu0594(_) | panel::Chip::Hd44780(_) | panel::Chip::Oled(_) => {}
        }
        let mut replay = Replay::new(&Spec {
            seed: random.u64(..),
            split_at_sl: random.bool(),
            hdot_moves_right: random.bool(),
            ..Spec::for_profile(&profile)
        });
        for _ in 0..1_000 {
            if let Replayed::Frame(glass) = replay.feed(random_entry(&mut random)) {
                assert_eq!(
                    (glass.width(), glass.height()),
                    (profile.width, profile.height)
                );
                pictures += usize::from(glass.bytes().iter().any(|&byte| byte != 0));
            }
        }
    }
    assert!(pictures > 300, "only {pictures} frames showed anything");
}

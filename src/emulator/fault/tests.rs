use super::*;
use crate::emulator::Defect;
use crate::emulator::fixture::Fixture;
use crate::panel::catalogue::{ALL, APU0594, BG16080A, CFAG320240C0};
use crate::panel::{Chip, Level, Oled, OledModel, Profile};

/// Brings any panel from any state to a small picture.
fn paint(fixture: &mut Fixture, profile: &Profile) {
    if let Chip::Hd44780(_) = profile.chip {
        // Long enough for it to power up.
        fixture.pause = 50 * crate::clock::MILLISECOND;
    }
    if let Chip::Oled(oled) = profile.chip {
        return paint_oled(fixture, oled);
    }
    fixture.send(match profile.chip {
        Chip::Sed1335(_) => {
            "[40] 30 87 07 27 42 EF 28 00  [44] 00 00 F0 00 00 F0  [5A] 00  [5B] 0C  [4C]
             [46] 00 00 [42] 81 00*9599  [59] 04"
        }
        Chip::T6963c(_) => "[B2] 00 00 [42] 14 00 [43] [80] [98]  00 00 [24] [B0] 81 00*1599 [B2]",
        Chip::Apu0594(_) => "[24] [04] [08] [88] [12] [20] [06] [01] [0C] 41",
        _ => "[38] [38] [38] [38] [08] [01] [06] [0C] 41",
    });
}

fn paint_oled(fixture: &mut Fixture, oled: Oled) {
    fixture.send("[E3]*7").send(match oled.model {
        OledModel::Sh1106 => "[AE] [EE] [AD] [8B]",
        OledModel::Ssd1309 => "[FD] [12] [2E] [20] [02] [A3] [00] [40]",
        _ => "[2E] [23] [00] [D6] [00] [20] [02] [A3] [00] [40] [8D] [14]",
    });
    // A NOP may have completed a scroll by one column.
    fixture.wait(crate::clock::SECOND);
    fixture.send("[A8] [3F] [D3] [00] [40] [A1] [C8] [DA] [12] [A4] [A6] [AF]");
    for page in 0..8 {
        fixture.send(&format!("[B{page}] [00] [10] 81*132"));
    }
}

fn painted(profile: &Profile) -> Fixture {
    let mut fixture = Fixture::new(profile);
    paint(&mut fixture, profile);
    fixture
}

#[test]
fn every_fault_shows_and_a_repaint_mends_it() {
    for profile in &ALL {
        let mut fixture = painted(profile);
        let picture = fixture.panel.glass();
        let faults = [
            Fault::PowerLoss,
            Fault::CorruptMemory,
            Fault::CorruptRegisters,
            Fault::Unplug,
        ];
        for fault in faults.repeat(5) {
            fixture.panel.inject(fault);
            assert!(
                fixture.panel.glass() != picture,
                "{fault:?} on {}",
                profile.name
            );
            fixture.panel.inject(Fault::Plug);
            assert!(
                fixture.panel.glass() != picture,
                "{fault:?} on {}",
                profile.name
            );
            paint(&mut fixture, profile);
            assert!(
                fixture.panel.glass() == picture,
                "{fault:?} on {}",
                profile.name
            );
        }
        fixture.panel.inject(Fault::Plug);
        assert!(fixture.panel.glass() == picture);
        assert_eq!(fixture.violation(), "");
    }
}

#[test]
fn an_unplugged_bus_floats_and_nothing_is_counted() {
    for (pull, read) in [
        (None, 0x5A),
        (Some(Level::High), 0xFF),
        (Some(Level::Low), 0x00),
    ] {
        let mut fixture = Fixture::with(&BG16080A, |spec| spec.pull = pull);
        fixture.panel.inject(Fault::Unplug);
        assert_eq!(fixture.send("[B2] [98] 5A").read(true), read);
        assert_eq!(
            (fixture.lit(), fixture.panel.counters()),
            (0, Default::default())
        );
    }
}

#[test]
fn bytes_lost_after_a_fault_are_excused_only_until_the_mode_is_known() {
    let mut fixture = painted(&BG16080A);
    fixture.panel.inject(Fault::CorruptRegisters);
    fixture.pause = 0;
    assert_eq!(fixture.send("00*10").violation(), "");
    fixture.wait(100_000);
    assert_eq!(
        fixture.send("[B2] 00").violation(),
        "a byte came while the chip was busy"
    );
}

#[test]
fn a_stray_strobe_shifts_the_rest_of_a_burst_once() {
    let mut fixture = painted(&CFAG320240C0);
    fixture
        .panel
        .impair(Defect::StrayStrobe { after_writes: 5 });
    assert_eq!(
        fixture.send("[46] 00 00 [42] 01 02 03").row(0),
        [1, 2, 2, 3]
    );
    assert_eq!(
        fixture.send("[46] 00 00 [42] 01 02 03 04").row(0),
        [1, 2, 3, 4]
    );
}

#[test]
fn a_stuck_flag_reads_one_level_until_it_is_mended() {
    for (profile, address, bits) in [
        (CFAG320240C0, false, 0x40),
        (BG16080A, true, 0x03),
        (APU0594, false, 0x80),
    ] {
        let mut fixture = painted(&profile);
        for (level, expected) in [(Level::Low, 0), (Level::High, bits)] {
            fixture.panel.impair(Defect::StuckFlag(level));
            assert!((0..40).all(|_| fixture.read(address) & bits == expected));
        }
    }
    let mut fixture = painted(&APU0594);
    fixture.panel.impair(Defect::StuckFlag(Level::High));
    fixture.panel.mend();
    assert_eq!(fixture.read(false) & 0x80, 0);
}

#[test]
fn a_bad_data_line_spoils_writes_and_reads() {
    for (defect, written, read) in [
        (Defect::StuckLine(0, Level::Low), [0x00, 0x02], [0x00, 0x02]),
        (
            Defect::StuckLine(7, Level::High),
            [0x81, 0x83],
            [0x81, 0x83],
        ),
        (Defect::ShortedLines(0, 1), [0x00, 0x03], [0x00, 0x03]),
        // The host's end keeps the level of the MREAD opcode, 0x43.
        (Defect::OpenLine(6), [0x41, 0x43], [0x41, 0x43]),
    ] {
        let mut fixture = painted(&CFAG320240C0);
        fixture.send("[46] 00 00 [42]").panel.impair(defect);
        assert_eq!(fixture.send("01 03").row(0), written, "{defect:?}");
        fixture.panel.mend();
        fixture
            .send("[46] 00 00 [42] 01 03  [46] 00 00 [43]")
            .panel
            .impair(defect);
        assert_eq!([fixture.read(true), fixture.read(true)], read, "{defect:?}");
    }
}

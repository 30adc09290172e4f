use crate::clock::MICROSECOND;
use crate::emulator::fixture::Fixture;
use crate::panel::catalogue::BG16080A;
use crate::panel::{Chip, Layout, Profile};
use crate::port::Port;

const BUSY: &str = "a byte came while the chip was busy";

/// Blank graphics at 0000 and blank text, switched off, at 0800, both 20 bytes a row.
fn module(height: usize, adjust: impl FnOnce(&mut Layout)) -> Fixture {
    let mut profile = Profile { height, ..BG16080A };
    if let Chip::T6963c(chip) = &mut profile.chip {
        adjust(&mut chip.layout);
    }
    let mut fixture = Fixture::new(&profile);
    fixture.send("[B2]  00 00 [42]  14 00 [43]  00 08 [40]  14 00 [41]  [80]  [98]");
    fixture.send("00 00 [24]  [B0] 00*8192 [B2]  00 00 [24]");
    fixture
}

fn plain() -> Fixture {
    module(80, |_| ())
}

/// Status reads that follow a write more closely than the fixture's own could.
fn statuses(fixture: &Fixture, after: u64) -> Vec<u8> {
    let at = fixture.panel.clock().peek() + after;
    (0..64).map(|_| fixture.panel.module().status(at)).collect()
}

#[test]
fn operands_come_first_low_byte_first_and_the_last_two_count() {
    let mut fixture = plain();
    fixture.send("34 12 [24]  A5 [C0]  FF 34 12 [42]");
    assert_eq!((fixture.row(0), fixture.lit()), ([0xA5], 4));
    assert_eq!(fixture.send("34 12 [24]  11 22 [C4]").row(0), [0x22]);
}

#[test]
fn single_transfers_step_up_down_or_not_at_all() {
    let mut fixture = plain();
    fixture.send("01 [C0]  02 [C0]  03 [C2]  04 [C4]  [FF] [F2] [F8]");
    assert_eq!(fixture.row(0), [0x01, 0x81, 0x03]);
    let read =
        ["[C5]", "[C1]", "[C3]", "[C3]", "[C5]"].map(|fetch| fixture.send(fetch).read(false));
    assert_eq!(read, [0x81, 0x81, 0x03, 0x81, 0x01]);
    fixture.send("[B1]");
    assert_eq!([(); 3].map(|()| fixture.read(false)), [0x01, 0x81, 0x03]);
    assert_eq!(fixture.violation(), "");
}

#[test]
fn the_low_bits_show_when_the_font_is_narrow() {
    let mut fixture = module(80, |layout| layout.pixels_per_byte = 6);
    fixture.send("1B 00 [43]  E1 [C0] 30 [C0]  1A 00 [24] 07 [C0]");
    assert_eq!(fixture.art(0, 0, 12, 1), ["#....###...."]);
    assert_eq!(
        (fixture.art(156, 0, 4, 1), fixture.lit()),
        (vec!["...#".into()], 5)
    );
}

#[test]
fn a_narrow_area_runs_on_into_the_next_row() {
    let mut fixture = plain();
    fixture.send("02 00 [43]  [B0] 01 02 03 04 [B2]");
    assert_eq!([fixture.row(0), fixture.row(1)], [[1, 2, 3], [3, 4, 0]]);
}

#[test]
fn ram_mirrors_at_8_kib() {
    let mut fixture = plain();
    fixture.send("FF 1F [24]  [B0] 55 AA [B2]");
    assert_eq!(fixture.row(0), [0xAA]);
    assert_eq!(fixture.send("FF 1F [42]").row(0), [0x55, 0xAA]);
}

#[test]
fn the_lower_half_of_a_dual_scan_is_at_8000() {
    let mut fixture = module(160, |layout| {
        (layout.dual_scan, layout.ram) = (true, 16 << 10)
    });
    fixture.send("00 80 [24]  [B0] F0 00*8191 [B2]  40 06 [24] FF [C0]");
    assert_eq!((fixture.row(80), fixture.lit()), ([0xF0], 4));
    assert_eq!(fixture.send("01 10 [21]  [A0]  [96]").row(87), [0x00, 0xFF]);
}

/// Section 12.2 of the SAP1024B's sheet, whose table has rows at 0000, 0020, 0040 and 0060.
#[test]
fn rom_codes_are_ascii_less_20_and_rows_are_an_area_apart() {
    let mut fixture = plain();
    fixture.send("00 00 [40]  20 00 [41]  [94]");
    assert_eq!(fixture.lit(), 0);
    fixture.send("60 00 [24]  [B0] 21 22 20 5E 60 [B2]");
    assert_eq!(fixture.spell(3, 24, 5, false), "AB@~?");
}

/// Example 1 of the BG16080A's sheet.
#[test]
fn code_80_with_offset_2_is_at_1400() {
    let mut fixture = plain();
    fixture.send("02 00 [22]  00 14 [24]  [B0] 00 1F 04 04 04 04 04 00 [B2]");
    fixture.send("00 08 [24]  80 [C0] 21 [C0]  [94]");
    let letter = [
        ".....", "#####", "..#..", "..#..", "..#..", "..#..", "..#..", ".....",
    ];
    assert_eq!(fixture.art(3, 0, 5, 8), letter);
    assert_eq!(fixture.spell(11, 0, 1, false), "A");
    assert_eq!(
        fixture.send("08 11 [24] 3C [C0]  [88]").row(0),
        [0x00, 0x3C]
    );
}

/// The first cell's top line is CC as text and F0 as graphics.
fn both_layers() -> Fixture {
    let mut fixture = plain();
    fixture.send("F0 [C0]  02 00 [22]  00 14 [24] CC [C0]  00 08 [24] 80 [C0]  [9C]");
    fixture
}

#[test]
fn and_is_mode_3() {
    let mut fixture = both_layers();
    for (mode, shown) in [
        ("[80]", 0xFC),
        ("[81]", 0x3C),
        ("[83]", 0xC0),
        ("[82]", 0x55),
    ] {
        assert_eq!(fixture.send(mode).row(0), [shown], "{mode}");
    }
    assert_eq!(
        (fixture.send("[90]").lit(), fixture.panel.display_on()),
        (0, false)
    );
}

#[test]
fn attributes_reverse_hide_and_blink_a_cell() {
    let mut fixture = both_layers();
    fixture.send("[84]  00 00 [24]");
    for (attribute, top, second) in [("00", 0xCC, 0x00), ("F5", 0x33, 0xFF), ("03", 0x00, 0x00)] {
        fixture.send(attribute).send("[C4]");
        assert_eq!(
            [fixture.row(0), fixture.row(1)],
            [[top], [second]],
            "{attribute}"
        );
    }
    assert_eq!(fixture.looks(), 1);
    assert_eq!(fixture.send("0D [C4]").looks(), 2);
}

#[test]
fn the_cursor_grows_from_the_bottom_of_its_cell_and_may_blink() {
    let mut fixture = plain();
    fixture.send("01 02 [21]  [A1]  [9E]");
    assert_eq!(
        (fixture.row(22), fixture.row(23), fixture.lit()),
        ([0, 0xFF], [0, 0xFF], 16)
    );
    assert_eq!(fixture.looks(), 1);
    assert_eq!(fixture.send("[9F]").looks(), 2);
}

#[test]
fn peek_and_copy_take_what_shows_and_only_inside_the_graphic_area() {
    let mut fixture = both_layers();
    assert_eq!(fixture.send("00 00 [24]  [E0]").read(true) & 0x40, 0);
    assert_eq!(fixture.read(false), 0xFC);
    assert_eq!(fixture.send("[E8]  [98]").row(0), [0xFC]);
    assert_eq!(fixture.send("40 06 [24]  [E0]").read(true) & 0x40, 0x40);
}

#[test]
fn auto_mode_accepts_only_b2_and_survives_a_reset() {
    let mut fixture = plain();
    fixture.send("[B0]").reset(10 * MICROSECOND);
    fixture.send("14 07 [43]  [90]");
    assert_eq!(fixture.row(0), [0x14, 0x07]);
    assert_eq!(fixture.send("[B2]  [90]").lit(), 0);
}

#[test]
fn only_the_status_bits_of_the_mode_mean_anything() {
    for (command, valid) in [("[98]", 0x03), ("[B1]", 0x04), ("[B0]", 0x08)] {
        let mut fixture = plain();
        fixture.send(command);
        for (after, ready) in [(0, 0), (16 * MICROSECOND, valid)] {
            let seen = statuses(&fixture, after);
            let always = seen.iter().fold(0x7F, |bits, status| bits & status);
            let ever = seen.iter().fold(0, |bits, status| bits | status) & 0x7F;
            assert_eq!((always, ever), (0x20 | ready, (0x3F & !valid) | ready));
        }
    }
}

#[test]
fn status_changes_while_the_strobe_is_held() {
    let mut fixture = plain();
    let blinks = fixture.hold_read(true, |fixture| {
        [(); 2].map(|()| {
            fixture.wait(533_333 * MICROSECOND);
            fixture.port.read_data().unwrap() & 0x80
        })
    });
    assert_ne!(blinks[0], blinks[1]);
    assert_eq!(fixture.panel.refresh_hz(), 60.0);
}

#[test]
fn bytes_at_gpio_speed_are_lost() {
    let mut fixture = plain();
    fixture.send("[B0]").pause = 0;
    fixture.send("FF*100");
    assert!(fixture.lit() <= 400);
    assert_eq!(fixture.violation(), BUSY);
}

#[test]
fn the_blind_delays_are_enough_and_the_long_one_is_needed() {
    // The fixture's own calls take 6.8 us of each cycle.
    for (after_pointer, violation) in [(208, ""), (170, BUSY)] {
        let mut fixture = plain();
        fixture.pause = 16 * MICROSECOND - 6_800;
        for turn in 0..300 {
            fixture.wait(turn * 997);
            fixture
                .send("00 00 [24]")
                .wait((after_pointer - 16) * MICROSECOND);
            fixture.send("[B0] 01 02 [B2]");
        }
        assert_eq!(fixture.violation(), violation);
    }
}

#[test]
fn a_new_panel_may_be_in_any_state() {
    let after_plain_start = |seed| {
        let mut fixture = Fixture::with(&BG16080A, |spec| spec.seed = seed);
        fixture.send("00 00 [42]  14 00 [43]  [80]  [98]");
        (
            fixture.panel.counters().ignored_writes > 0,
            fixture.lit() > 0,
        )
    };
    let starts: Vec<_> = (0..16).map(after_plain_start).collect();
    assert!(starts.iter().any(|&(in_auto_mode, _)| in_auto_mode));
    assert!(starts.contains(&(false, true)));
}

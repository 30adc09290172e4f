//! The datasheets' own sequences.

use crate::clock::MILLISECOND;
use crate::emulator::fixture::Fixture;
use crate::panel::catalogue::CFAG320240C0;
use crate::panel::{Chip, Profile};

fn module(width: usize, height: usize, dual_scan: bool) -> Fixture {
    let mut profile = Profile {
        name: "sed1335",
        width,
        height,
        ..CFAG320240C0
    };
    if let Chip::Sed1335(chip) = &mut profile.chip {
        chip.layout.dual_scan = dual_scan;
        chip.layout.ram = 32 * 1024;
        chip.oscillator_hz = 6_000_000;
    }
    Fixture::new(&profile)
}

#[test]
fn the_vendors_initialisation_gives_text_over_graphics_at_69_hz() {
    let mut fixture = Fixture::new(&CFAG320240C0);
    fixture.send("[40] 30 87 07 27 42 EF 28 00  [20] 01  [44] 00 00 EF 60 09 EF 00 00 00 00");
    fixture.send("[5A] 00  [5B] 01  [5D] 07 87  [4C]  [59] 14");
    assert!(fixture.lit() > 10_000, "RAM starts as noise");
    fixture.send("[46] 00 00 [42] 20*1200  [46] 60 09 [42] 00*9600");
    assert_eq!(fixture.lit(), 0);

    // The last graphics byte, and the last two text cells.
    fixture.send("[46] DF 2E [42] 01");
    assert_eq!(
        (fixture.art(318, 239, 2, 1), fixture.lit()),
        (vec![".#".into()], 1)
    );
    fixture.send("[46] AE 04 [42] 4F 4B");
    assert_eq!(fixture.spell(304, 232, 2, false), "OK");
    assert_eq!(fixture.panel.refresh_hz().round(), 69.0);
    assert_eq!(
        fixture.panel.counters().ignored_writes,
        2,
        "there is no opcode 20"
    );
    assert_eq!(fixture.violation(), "");
}

/// Section 16.1.2 of the SAP3305's sheet. Its step 15 prints 0000 for the second block's 1000.
#[test]
fn the_dual_panel_example_shows_an_inverse_word_and_a_flashing_cursor() {
    let mut fixture = module(512, 128, true);
    fixture.send("[40] 38 87 07 3F 49 7F 80 00  [44] 00 00 40 00 10 40 00 04 00 30");
    fixture.send("[5A] 00  [5B] 01  [58] 56");
    fixture.send("[4C]  [46] 00 00 [42] 20*2048  [46] 00 10 [42] 00*16384");
    fixture.send("[46] 00 00  [5D] 04 86  [59]  [4C]  [42] 20 45 50 53 4F 4E  [4F]");
    for column in 0..6 {
        fixture.send(&format!("[46] 0{column} 10  [42] FF*9"));
    }
    fixture.send("[46] 00 01  [4C]  [42] 44 6F 74 20 4D 61 74 72 69 78 20 4C 43 44");

    assert_eq!(fixture.spell(0, 0, 6, true), " EPSON");
    assert_eq!(fixture.row(8), [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x00]);
    assert_eq!(fixture.spell(0, 16, 14, false), "Dot Matrix LCD");
    assert_eq!(fixture.panel.refresh_hz().round(), 70.0);
    assert_eq!(fixture.looks(), 2);
    while fixture.art(112, 16, 1, 1) == ["."] {
        fixture.wait(50 * MILLISECOND);
    }
    assert_eq!(fixture.art(112, 16, 6, 7), ["#####."; 7]);
    assert_eq!(fixture.art(112, 23, 6, 1), ["......"]);

    // Blocks 3 and 4 make the lower half.
    fixture.send("[46] 00 04 [42] 41  [46] 01 30 [42] 81");
    assert_eq!(fixture.spell(0, 64, 1, false), "A");
    assert_eq!(fixture.art(8, 64, 8, 1), ["#......#"]);
}

/// Sections 16.1.3 to 16.1.5, with the OVLAY bytes of the RA8835's sheet.
#[test]
fn the_three_mode_examples_combine_their_layers() {
    let example = |scroll: &str, rest: &str| {
        let mut fixture = module(320, 200, false);
        fixture.send("[40] 30 87 07 27 2F C7 28 00  [4C]  [46] 00 00 [42] 00*24000");
        fixture.send("[44]").send(scroll).send("[5A] 00").send(rest);
        fixture
    };
    let mut text = example("00 00 C8 E8 03 C8", "[5D] 04 86  [5B] 00  [59] 16");
    text.send("[46] 00 00 [42] 20*999 5A  [46] 27 23 [42] 01");
    assert_eq!(text.spell(312, 192, 1, false), "Z");
    assert_eq!(text.art(318, 199, 2, 1), [".#"]);

    let mut two = example("00 00 C8 40 1F C8", "[5D] 07 87  [5B] 0C  [59] 16");
    two.send("[46] 00 00 [42] C0  [46] 40 1F [42] 60");
    assert_eq!((two.row(0), two.lit()), ([0xE0], 3));
    two.send("[5B] 00");
    assert_ne!(
        two.row(0),
        [0xE0],
        "the SAP3305's misprint makes layer 1 text"
    );

    let mut three = example("00 00 C8 40 1F C8 80 3E", "[5D] 07 87  [5B] 1C  [59] 16");
    three.send("[46] 00 00 [42] 80  [46] 40 1F [42] 20  [46] 80 3E [42] 08  [46] 00 70");
    assert_eq!(three.row(0), [0xA0], "as printed, FP5-4 leave layer 3 off");
    three.send("[59] 56");
    assert_eq!((three.row(0), three.lit()), ([0xA8], 3));
}

/// Section 10.3.2.
#[test]
fn sag_is_the_address_of_code_0() {
    let mut fixture = super::plain();
    fixture.send("[40] 34 87 0F  [5B] 00  [59] 04  [46] 00 00 [42] 80 A0 E0 20*597");
    fixture.send("[5C] 00 40  [4C]  [46] 00 48  [42] 70 88 88 88 F8 88 88 00*9");
    let letter = [
        ".###.", "#...#", "#...#", "#...#", "#####", "#...#", "#...#", ".....",
    ];
    assert_eq!(fixture.art(0, 0, 5, 8), letter);

    // Slot A0 belongs to code E0, and only with M1 set.
    fixture.send("[46] 00 4A [42] FF");
    assert_eq!(fixture.row(0), [0x70, 0xA8, 0xA8]);
    fixture.send("[40] 36  [59]");
    assert_eq!(fixture.row(0), [0x70, 0xA8, 0xFF]);
}

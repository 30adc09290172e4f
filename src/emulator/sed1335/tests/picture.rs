//! Commands and what they show.

use super::{graphics, plain};
use crate::clock::MILLISECOND;

#[test]
fn ap_is_a_plain_value_while_cr_and_lf_are_one_less() {
    let mut fixture = plain();
    fixture.send("[46] 27 00 [42] 01 80");
    assert_eq!(
        (fixture.art(319, 0, 1, 1), fixture.row(1)),
        (vec!["#".into()], [0x80])
    );
    fixture.send("[40] 30 87 07 27 42 EF 27 00  [59]");
    assert_eq!(fixture.row(1), [0x01, 0x80]);
    fixture.send("[40] 30 87 07 26 42 77 28 00  [59]");
    assert_eq!(fixture.art(319, 0, 1, 1), ["."]);
    assert_eq!(fixture.row(121), [0x80], "120 lines show twice");
}

#[test]
fn only_the_top_bits_of_a_narrow_cell_show_and_a_wide_one_takes_two_bytes() {
    let mut fixture = plain();
    fixture.send("[46] 00 00 [42] 87 FC 80  [40] 30 85  [59]");
    assert_eq!(fixture.art(0, 0, 14, 1), ["#....########."]);
    fixture.send("[40] 30 89  [59]");
    assert_eq!(fixture.art(0, 0, 12, 1), ["#....######."]);
}

#[test]
fn the_cursor_steps_in_four_directions_and_keeps_its_direction() {
    let mut fixture = plain();
    fixture.send("[46] 00 00 [4F] [42] 01 [4C] [42] 02 [4E] [42] 03 [4D] [42] 04");
    assert_eq!(
        [fixture.row(0), fixture.row(1)],
        [[0x01, 0x04], [0x02, 0x03]]
    );
    fixture.send("[40] 30 [59]  [46] 01 00 [42] 05 06");
    assert_eq!(fixture.row(0), [0x06, 0x05]);
}

#[test]
fn small_ram_mirrors_and_the_scan_wraps() {
    for (ram, size) in [(8 << 10, "20"), (16 << 10, "40"), (32 << 10, "80")] {
        let mut fixture = graphics(|spec| spec.ram = ram);
        fixture.send(&format!(
            "[46] 00 {size} [42] AA  [46] FF FF [42] 55  [44] FF FF"
        ));
        assert_eq!(fixture.row(0), [0x55, 0xAA]);
    }
    let mut fixture = graphics(|spec| spec.ram = 64 << 10);
    assert_eq!(fixture.send("[46] 00 80 [42] AA").lit(), 0);
}

#[test]
fn a_list_cut_short_keeps_whole_addresses_and_single_cursor_bytes() {
    let mut fixture = plain();
    fixture.send("[46] 00 01  [46] 18  [42] F0  [44] 18");
    assert_eq!((fixture.row(0), fixture.row(7)), ([0x00], [0xF0]));
    assert_eq!(fixture.send("[44] 18 01").row(0), [0xF0]);
    fixture.send("[5A] 00 07");
    assert_eq!(
        (fixture.row(0), fixture.panel.counters().ignored_writes),
        ([0xF0], 1)
    );
}

#[test]
fn layers_mix_by_or_xor_and_and_the_third_is_always_added() {
    let mut fixture = plain();
    fixture.send("[46] 00 00 [42] C0  [46] 00 30 [42] A0  [46] 00 58 [42] 01");
    fixture.send("[44] 00 00 F0 00 30 F0 00 58  [59] 54");
    for (overlay, shown) in [
        ("0C", 0xE0),
        ("0D", 0x60),
        ("0E", 0x80),
        ("0F", 0xE0),
        ("1E", 0x81),
    ] {
        assert_eq!(
            fixture.send("[5B]").send(overlay).row(0),
            [shown],
            "{overlay}"
        );
    }
    assert_eq!(fixture.send("[5B] 1C [59] 50").row(0), [0xA1]);
}

#[test]
fn a_flashing_layer_uncovers_the_one_below_unless_it_has_priority() {
    let mut fixture = plain();
    fixture.send("[46] 00 00 [42] 80  [46] 00 30 [42] 80");
    assert_eq!(fixture.send("[59] 08").looks(), 2);
    assert_eq!(fixture.send("[59] 0C").looks(), 2);
    assert_eq!(fixture.send("[59] 18").looks(), 1);
    assert_eq!(fixture.send("[5B] 0F").looks(), 2);
}

#[test]
fn block_3_starts_below_the_split_under_either_reading_and_has_its_own_switches() {
    for (split_at_sl, first_line) in [(false, 101), (true, 100)] {
        let mut fixture = graphics(|spec| spec.split_at_sl = split_at_sl);
        fixture.send("[46] 00 58 [42] FF  [44] 00 00 64 00 30 F0 00 58");
        assert_eq!(fixture.lit(), 0);
        fixture.send("[59] 44");
        assert_eq!((fixture.row(first_line), fixture.lit()), ([0xFF], 8));
        assert!(
            fixture.send("[5B] 04").lit() > 1000,
            "without DM2 it is text"
        );
    }
}

#[test]
fn block_3_joins_the_shorter_layer() {
    let mut fixture = plain();
    fixture.send("[46] 00 58 [42] FF  [46] 28 00 [42] 0F  [44] 00 00 F0 00 30 00 00 58");
    assert_eq!(fixture.send("[5B] 0D  [59] 54").row(1), [0xF0]);
}

#[test]
fn hdot_moves_the_picture_either_way_and_needs_one_more_byte_fetched() {
    let mut fixture = plain();
    fixture.send("[46] 00 00 [42] 10  [46] 28 00 [42] FF  [5A] 03");
    assert_eq!(
        (fixture.row(0), fixture.art(316, 0, 4, 1)),
        ([0x80], vec!["....".into()])
    );
    assert_eq!(
        fixture.send("[40] 30 87 07 28  [59]").art(316, 0, 4, 1),
        [".###"]
    );

    let mut fixture = graphics(|spec| spec.hdot_moves_right = true);
    fixture.send("[46] FF FF [42] 01 10  [5A] 03");
    assert_eq!(fixture.row(0), [0x22]);
}

#[test]
fn the_rom_is_ascii_with_three_exceptions_and_iv_drops_it_a_line() {
    let mut fixture = plain();
    fixture.send("[5B] 00  [46] 00 00 [42] 61 5C 7E 7F B1 00");
    assert_eq!(fixture.spell(0, 0, 6, false), "a¥→←??");
    assert_eq!(fixture.send("[40] 10  [59]").spell(0, 1, 1, false), "a");
}

#[test]
fn an_external_font_needs_ram_at_f000() {
    for (ram, shown) in [(64 << 10, 0x3C), (32 << 10, 0xA8)] {
        let mut fixture = graphics(|spec| spec.ram = ram);
        fixture.send("[40] 31 [59]  [5B] 00  [46] 08 F2 [42] 3C  [46] 00 00 [42] 41");
        assert_eq!(fixture.row(0), [shown]);
    }
}

#[test]
fn the_cursor_is_an_underline_in_text_and_hangs_from_its_byte_in_graphics() {
    let mut fixture = plain();
    fixture.send("[5D] 02 81  [46] 29 00  [59] 05");
    assert_eq!(fixture.art(8, 0, 4, 4), ["....", "###.", "###.", "...."]);
    fixture.send("[5B] 00  [46] 00 00 [42] 20*1200  [5D] 04 07  [46] 29 00");
    assert_eq!((fixture.row(15), fixture.lit()), ([0x00, 0xF8], 5));
}

#[test]
fn system_set_turns_the_display_off_and_disp_on_alone_restores_it() {
    let mut fixture = plain();
    fixture.send("[46] 00 00 [42] FF").panel.take_longest_dark();
    assert_eq!(fixture.send("[40]").lit(), 0);
    assert_eq!(fixture.send("[59]").lit(), 8);
    assert_eq!(fixture.panel.take_longest_dark() / MILLISECOND, 1);
    assert_eq!(fixture.panel.take_longest_dark(), 0);
}

#[test]
fn sleep_stops_the_scan_as_disp_off_does_not_and_waking_takes_time() {
    let mut fixture = plain();
    fixture.send("[46] 00 00 [42] FF  [58]");
    assert!(fixture.panel.refresh_hz() > 60.0);
    fixture.send("[53]  [59]  [42] FF");
    assert_eq!((fixture.lit(), fixture.panel.refresh_hz()), (0, 0.0));
    fixture.send("[40] 30").wait(10 * MILLISECOND);
    assert_eq!(
        (fixture.send("[59]").lit(), fixture.violation()),
        (8, String::new())
    );
    assert_eq!(fixture.send("[53]  [40] 30  [59]").lit(), 0);
    assert_eq!(fixture.violation(), "a byte came while the chip was busy");
}

//! Captions, menus and drawn text whose glyphs come from a font of another size.

use super::*;

/// Chinese is 16 pixels tall here, and the font that lacks it 7.
fn fixture() -> Fixture {
    let chinese = installed("fonts/X11/misc/gb16st.pcf.gz", None);
    with_fonts(&[Font::built_in("5x7").unwrap(), chinese], 128, 64)
}

fn lit(fixture: &mut Fixture) -> usize {
    fixture.art().concat().matches('#').count()
}

fn showing(widgets: &[&str]) -> Fixture {
    let mut fixture = fixture();
    fixture.surface("", widgets);
    fixture
}

#[test]
fn drawn_lines_do_not_overlap() {
    let mut drawn = fixture();
    let id = drawn.surface("", &[]);
    drawn.draw(id, &["text: text=温\n度\nab"]).unwrap();
    let status = fixture().text("温\n度\nab", "").bitmap();
    assert_eq!(trimmed(&drawn.bitmap()), trimmed(&status));
}

#[test]
fn a_caption_is_whole() {
    let caption = lit(fixture().text("温度", ""));
    assert_eq!(lit(&mut showing(&["label: caption=温度"])), caption);
}

#[test]
fn a_menu_item_is_whole() {
    let [with, without] =
        ["menu: items=a\n温\n度", "menu: items=a\n温\n "].map(|menu| lit(&mut showing(&[menu])));
    assert_eq!(with - without, lit(fixture().text("度", "")));
}

#[test]
fn bars_line_up_after_the_widest_caption() {
    let bars = ["温度", "abc", "d"].map(|it| format!("bar: caption={it}; value=100; border=no"));
    let art = showing(&bars.each_ref().map(String::as_str)).art();
    let starts = art.iter().filter_map(|row| row.find(&"#".repeat(40)));
    let mut starts = Vec::from_iter(starts);
    assert!(starts.len() > 48, "{art:#?}");
    starts.dedup();
    assert_eq!(starts.len(), 1, "{art:#?}");
}

#[test]
fn a_minus_sign_is_a_segment_as_a_hyphen_is() {
    let [minus, hyphen] = ["number: value=−3", "number: value=-3"].map(|it| showing(&[it]).art());
    assert_eq!(minus, hyphen);
}

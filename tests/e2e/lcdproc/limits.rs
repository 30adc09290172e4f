//! Per-client limits. An error leaves the connection and the picture unchanged.

use super::fixture::Fixture;
use super::screens::labelled;

/// Sends numbered lines until one is refused, and gives the refusal and how many had succeeded.
#[track_caller]
fn first_refusal(line: impl Fn(usize) -> String) -> (String, usize) {
    let fixture = Fixture::start("apu0594", "heartbeat = 'off'\nturn = 'off'");
    let mut client = fixture.client();
    client.run(&(labelled("s", "Kept") + "client_set -name test\nwidget_add s 0 frame"));
    let refusal = (0..1000).find_map(|count| {
        let reply = client.ask(line(count)).remove(0);
        (reply != "success").then_some((reply, count))
    });
    assert_eq!(client.ask("noop"), ["noop complete"]);
    fixture.shows_exactly(&["Kept"]);
    refusal.expect("nothing was refused")
}

fn too_many(what: &str, limit: usize) -> String {
    format!("huh? Too many {what} (the limit is {limit})")
}

#[test]
fn screens_widgets_and_frames_are_limited() {
    let screens = first_refusal(|n| format!("screen_add {n}"));
    assert_eq!(screens, (too_many("screens", 64), 63));
    let widgets = first_refusal(|n| format!("widget_add s w{n} string"));
    assert_eq!(widgets, (too_many("widgets", 512), 510));
    let frames = first_refusal(|n| format!("widget_add s {} frame -in {n}", n + 1));
    assert_eq!(frames, (too_many("nested frames", 8), 7));
}

#[test]
fn keys_and_menu_items_are_limited() {
    let keys = first_refusal(|n| format!("client_add_key K{n}"));
    assert_eq!(keys, (too_many("keys", 128), 128));
    let items = first_refusal(|n| format!("menu_add_item {{}} {n} action"));
    assert_eq!(items, (too_many("menu items", 512), 512));
}

#[test]
fn long_texts_count_against_the_memory_of_a_client() {
    let text = "x".repeat(8000);
    let (refusal, count) = first_refusal(|n| format!("menu_add_item {{}} {n} action {text}"));
    assert_eq!(refusal, too_many("bytes in use", 524_288));
    assert!((60..66).contains(&count), "{count}");
}

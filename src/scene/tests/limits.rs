use super::fixture::*;
use crate::frame::Bitmap;
use crate::scene::error::Result;
use crate::scene::{Error, Options, limits};

#[track_caller]
fn assert_over<T>(result: Result<T>, what: &str) {
    match result.map(drop) {
        Err(Error::LimitExceeded(message)) => assert!(message.contains(what), "{message}"),
        other => panic!("{other:?}"),
    }
}

#[test]
fn too_much_is_refused_and_the_picture_stays() {
    let mut fixture = Fixture::pixels(320, 240);
    let id = fixture.surface("y=50", &["label: value=stays", "qr"]);
    let before = fixture.text(&"x".repeat(limits::TEXT), "").bitmap();
    let over = |limit| "x".repeat(limit + 1);
    let frames = |count, width, height| vec![(Bitmap::blank(width, height), millis(50)); count];

    assert_over(
        fixture
            .scene
            .set_text(&over(limits::TEXT), &Options::new(), &fixture.now),
        "text",
    );
    assert_over(
        fixture
            .scene
            .notify(&over(limits::TEXT), millis(9), &fixture.now),
        "text",
    );
    assert_over(
        fixture.scene.set_picture(frames(1001, 1, 1), &fixture.now),
        "frames",
    );
    assert_over(
        fixture
            .scene
            .set_picture(frames(219, 320, 240), &fixture.now),
        "bytes of pixels",
    );
    assert_over(
        fixture.scene.set_picture(frames(1, 4097, 1), &fixture.now),
        "side",
    );
    assert_over(
        fixture.set(id, &format!("a={}", over(limits::VALUE))),
        "value",
    );
    assert_over(
        fixture.set(id, &format!("b={}", over(limits::QR_TEXT))),
        "QR",
    );
    assert_over(
        fixture.draw(id, &["line: x2=1; y2=1"; limits::BATCH + 1]),
        "operations",
    );
    assert_over(fixture.draw(id, &["invert"; 131]), "pixels drawn");
    assert_over(
        fixture.draw(id, &[&format!("text: text={}", over(limits::TEXT))]),
        "text",
    );
    let bytes = over(limits::TERMINAL_WRITE);
    assert_over(
        fixture
            .scene
            .write_terminal(&fixture.client, id, bytes.as_bytes(), &fixture.now),
        "write",
    );
    assert_eq!(fixture.bitmap(), before);
}

#[test]
fn one_client_cannot_use_up_the_surfaces_of_the_others() {
    let mut fixture = Fixture::cells();
    for connection in ["a", "b", "c", "d"] {
        fixture.client = client(connection, 1000);
        (0..limits::CLIENT_SURFACES).for_each(|_| _ = fixture.surface("", &[]));
        assert_over(fixture.try_surface(""), "surfaces of one client");
    }
    fixture.client = client("e", 1000);
    assert_over(fixture.try_surface(""), "surfaces on one display");
    fixture.scene.drop_client("a");
    let id = fixture.surface("", &[]);
    for number in 0..limits::WIDGETS {
        fixture
            .widget(id, &number.to_string(), "label: y=0")
            .unwrap();
    }
    assert_over(fixture.widget(id, "one-more", "label: y=0"), "widgets");
    fixture.widget(id, "0", "bar: y=0").unwrap();
}

#[test]
fn what_has_to_be_painted_is_counted_over_all_surfaces() {
    let long = format!("label: value={}", "x".repeat(limits::VALUE));
    for (widget, what) in [("label: invert=no", "widgets"), (&long, "text in widgets")] {
        let mut fixture = Fixture::cells();
        let mut fill = |connection| {
            fixture.client = client(connection, 1000);
            (0..).try_for_each(|_| {
                let id = fixture.try_surface("")?;
                (0..100)
                    .try_for_each(|n| fixture.widget(id, &n.to_string(), &format!("{widget}; y=0")))
            })
        };
        for connection in ["a", "b", "c"] {
            assert_over(fill(connection), &format!("{what} for one client"));
        }
        assert_over(fill("d"), &format!("{what} for one display"));
    }
}

#[test]
fn memory_is_counted_for_each_client_and_for_the_display() {
    let mut fixture = Fixture::pixels(320, 240);
    let mut fill = |uid| {
        fixture.client = client("cron", uid);
        (0..).try_for_each(|number| {
            let id = fixture.try_surface(&format!("name=log-{uid}-{number}; font=4x6"))?;
            fixture
                .scene
                .write_terminal(&fixture.client, id, b"x", &fixture.now)
        })
    };
    assert_over(fill(1), "memory for one client");
    assert_over(fill(2), "memory for one client");
    assert_over(fill(3), "memory for one client");
    assert_over(fill(4), "memory for one display");
}

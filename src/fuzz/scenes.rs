//! Fuzz targets that render fonts, templates, terminal output and saved state.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::assert_printable;
use crate::frame::Frame;
use crate::panel::Profile;
use crate::panel::catalogue::{APU0594, BG16080A};
use crate::scene::{Font, Now, Options, Page, Saved, Scene, Settings};

/// A character panel, and a small graphic one whose size is no multiple of a byte or a text line.
pub const PANELS: [Profile; 2] = [
    APU0594,
    Profile {
        width: 61,
        height: 35,
        ..BG16080A
    },
];

/// Always the same moment, so that a failure repeats.
pub fn start() -> Now {
    static INSTANT: LazyLock<Instant> = LazyLock::new(Instant::now);
    Now {
        instant: *INSTANT,
        wall: ZonedDateTime::new(Timestamp::constant(1_800_000_000, 0), TimeZone::UTC),
        uptime: Duration::ZERO,
        unsynchronized: false,
    }
}

/// Checks that the next wake-up is in the future, and that dropping the caches changes no pixel.
pub fn check_cache(scene: &mut Scene, settings: Settings, now: &Now) -> Frame {
    let frame = scene.compose(now);
    assert!(scene.next_wake().is_none_or(|wake| wake > now.instant));
    scene.apply(settings, now);
    assert_eq!(scene.compose(now), frame);
    frame
}

/// Checks that a new scene restores the saved state without loss.
pub fn check_restart(scene: &Scene, profile: &Profile, now: &Now) {
    let json = serde_json::to_string(&scene.saved(now)).unwrap();
    let mut restarted = Scene::new(profile, Settings::default(), now);
    let losses = restarted.restore(serde_json::from_str(&json).unwrap(), now);
    assert_eq!(losses, [""; 0], "{json}");
    restarted.compose(now);
}

fn option(name: &str, value: &str) -> Options {
    [(name.to_owned(), value.into())].into()
}

/// A locale's definition is refused, or gives dates that can be shown.
pub fn locale(input: &[u8]) -> bool {
    let locale = crate::config::parse_locale(&String::from_utf8_lossy(input));
    let Ok(locale) = locale.map_err(assert_printable) else {
        return false;
    };
    let (now, settings) = (start(), Settings::default());
    let names = locale.translate("%a %A %b %OB %p", &now.wall);
    let names = jiff::fmt::strtime::format(names, &now.wall).unwrap();
    let mut scene = Scene::new(&PANELS[1], settings, &now);
    scene.set_text(&names, &Options::new(), &now).unwrap();
    scene.compose(&now);
    locale.translate("%c %x %X %r", &now.wall);
    true
}

/// A font file is refused, or renders in every overflow mode.
pub fn font(input: &[u8]) -> bool {
    let Ok(font) = Font::from_bytes(input, None).map_err(assert_printable) else {
        return false;
    };
    let settings = Settings {
        font: Some("own".to_owned()),
        fonts: [("own".to_owned(), font)].into(),
        ..Settings::default()
    };
    let (now, text) = (start(), "0 Aj-é\u{323}\n山. (سلام) 0000000000000000");
    let mut scene = Scene::new(&PANELS[1], settings, &now);
    for overflow in ["wrap", "fit", "scroll", "cut"] {
        (scene.set_text(text, &option("overflow", overflow), &now)).unwrap();
        scene.compose(&now);
    }
    scene.set_terminal(&option("font", "own"), &now).unwrap();
    scene.write_status_terminal(text.as_bytes(), &now).unwrap();
    scene.compose(&now);
    true
}

/// A page's template is rejected or shown. With its braces doubled it always shows as plain text.
///
/// No source is read.
pub fn template(input: &[u8]) -> bool {
    let show = |value: &str| {
        let mut page = Page::new("page", Options::new())?;
        page.add("label", option("value", value))?;
        let settings = Settings {
            pages: vec![page],
            ..Settings::default()
        };
        Ok::<_, crate::scene::Error>(Scene::new(&APU0594, settings, &start()).compose(&start()))
    };
    let text = String::from_utf8_lossy(&input[..input.len().min(1024)]);
    let mut plain = Scene::new(&APU0594, Settings::default(), &start());
    (plain.set_text(&text, &option("valign", "middle"), &start())).unwrap();
    let doubled = text.replace('{', "{{").replace('}', "}}");
    assert_eq!(show(&doubled), Ok(plain.compose(&start())));
    let mut page = Page::new("page", Options::new()).unwrap();
    drop((page.add("label", option("when", &text))).map_err(assert_printable));
    show(&text).map_err(assert_printable).is_ok()
}

/// A terminal takes any bytes, and shows the same however they are cut into writes.
pub fn terminal(input: &[u8]) -> bool {
    let now = start();
    for profile in &PANELS {
        let [in_blocks, in_pieces] = [4096, 1 + input.len() % 3].map(|length| {
            let mut scene = Scene::new(profile, Settings::default(), &now);
            scene.set_terminal(&Options::new(), &now).unwrap();
            for bytes in input.chunks(length) {
                scene.write_status_terminal(bytes, &now).unwrap();
            }
            scene.compose(&now)
        });
        assert_eq!(in_blocks, in_pieces);
    }
    true
}

/// Whatever is restored from a saved state can be shown, and saved again.
pub fn state(input: &[u8]) -> bool {
    let Ok(saved) = serde_json::from_slice::<Saved>(input) else {
        return false;
    };
    let now = start();
    for profile in &PANELS {
        let mut scene = Scene::new(profile, Settings::default(), &now);
        (scene.restore(saved.clone(), &now).iter()).for_each(assert_printable);
        check_cache(&mut scene, Settings::default(), &now);
        check_restart(&scene, profile, &now);
    }
    true
}

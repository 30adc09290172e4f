//! Key names, and which keys repeat.

use evdev::KeyCode;

/// Only arrows repeat while held: a repeated Enter would run a menu's command again.
pub fn repeats(key: &str) -> bool {
    matches!(key, "Up" | "Down" | "Left" | "Right")
}

/// The kernel's name for a key, spelt as LCDproc spells its own: `KEY_UP` is `Up`.
pub fn name(code: KeyCode) -> Option<String> {
    let code = match code {
        KeyCode::KEY_ESC | KeyCode::KEY_BACK => return Some("Escape".into()),
        KeyCode::KEY_KPENTER | KeyCode::KEY_OK | KeyCode::KEY_SELECT => KeyCode::KEY_ENTER,
        KeyCode::BTN_DPAD_UP => KeyCode::KEY_UP,
        KeyCode::BTN_DPAD_DOWN => KeyCode::KEY_DOWN,
        KeyCode::BTN_DPAD_LEFT => KeyCode::KEY_LEFT,
        KeyCode::BTN_DPAD_RIGHT => KeyCode::KEY_RIGHT,
        other => other,
    };
    let constant = format!("{code:?}");
    let (prefix, words) = match constant.split_once('_')? {
        ("BTN", words) => ("Button", words),
        (_, words) => ("", words),
    };
    let capitalised = words.split('_').filter_map(|word| {
        let (first, rest) = word.split_at_checked(1)?;
        Some(first.to_owned() + &rest.to_ascii_lowercase())
    });
    Some(prefix.to_owned() + &capitalised.collect::<String>())
}

//! What keys do in a list and in an editor, for the menu and entry widgets and LCDproc's menus.

mod editor;
mod list;

pub use editor::{Editor, Format};
pub use list::List;

/// The character that a key types: its name, if that is one character, or what a keypad's or a
/// keyboard's key of that name is marked with.
pub fn typed(key: &str) -> Option<char> {
    let name = (key.strip_prefix("Kp").or(key.strip_prefix("Numeric"))).unwrap_or(key);
    Some(match name.to_ascii_lowercase().as_str() {
        "asterisk" | "star" => '*',
        "pound" => '#',
        "space" => ' ',
        "minus" => '-',
        "plus" => '+',
        "dot" => '.',
        "comma" => ',',
        "slash" => '/',
        _ => name.parse().ok().filter(|it: &char| !it.is_control())?,
    })
}

/// What a knob's step does to a value. Clockwise is `Down`, to suit lists, but has to count up.
pub fn counting(step: &str) -> &str {
    match step {
        "Down" => "Up",
        "Up" => "Down",
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_types_what_it_is_marked_with() {
        let keys = "7 Kp8 Numeric9 NumericStar Kpasterisk NumericPound NumericA é Kpdot Space";
        let text: Option<String> = keys.split(' ').map(typed).collect();
        assert_eq!(text.unwrap(), "789**#Aé. ");
        for key in ["Enter", "F1", "Kp", "Numeric11", "Button0", ""] {
            assert_eq!(typed(key), None, "{key}");
        }
    }
}

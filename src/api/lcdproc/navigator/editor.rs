//! Puts a number, a string or an IP address into an editor, and takes the result back.

use std::net::{IpAddr, Ipv6Addr};

use crate::api::lcdproc::menu::item::{self, Kind};
use crate::scene::{Editor, Format};

/// `None` for the kinds that have no editor.
pub fn open(kind: &Kind) -> Option<Editor> {
    let (draft, format) = match kind {
        Kind::Numeric(number) => {
            let digits = number.min.abs().max(number.max.abs()).to_string().len();
            let draft = match number.min {
                ..0 => format!("{:+01$}", number.clamped(), digits + 1),
                0.. => format!("{:0digits$}", number.clamped()),
            };
            (draft, Format::Template(10))
        }
        Kind::Alpha(alpha) => {
            let ranges = [
                (alpha.capitals, 'A'..='Z'),
                (alpha.small_letters, 'a'..='z'),
                (alpha.digits, '0'..='9'),
            ];
            let allowed = ranges.into_iter().filter(|(allowed, _)| *allowed);
            let format = Format::Text {
                choices: allowed
                    .flat_map(|(_, all)| all)
                    .chain(alpha.extra.chars())
                    .collect(),
                open: false,
                erasable: false,
                max_length: alpha.max_length as usize,
            };
            (alpha.value.clone(), format)
        }
        Kind::Ip { value, v6 } => match item::address(value, *v6) {
            IpAddr::V4(address) => {
                let parts = address.octets().map(|it| format!("{it:03}"));
                (parts.join("."), Format::Template(10))
            }
            IpAddr::V6(address) => {
                let parts = address.segments().map(|it| format!("{it:04x}"));
                (parts.join(":"), Format::Template(16))
            }
        },
        _ => return None,
    };
    Some(Editor::new(&draft, format))
}

/// The item changes only when the draft is confirmed. Returns its new value then.
pub fn press(editor: &mut Editor, key: &str, kind: &mut Kind) -> Option<String> {
    let confirmed = confirm(editor.press(key)?, kind);
    if let Err(error) = confirmed {
        editor.error = Some(error.to_owned());
        editor.rewind();
    }
    confirmed.ok()
}

fn confirm(draft: String, kind: &mut Kind) -> Result<String, &'static str> {
    match kind {
        Kind::Numeric(number) => {
            let typed = draft.parse().ok();
            let typed = typed.filter(|typed| (number.min..=number.max).contains(typed));
            number.value = typed.ok_or("Out of range")?;
        }
        Kind::Alpha(alpha) if draft.chars().count() < alpha.min_length.max(0) as usize => {
            return Err("Too short");
        }
        Kind::Alpha(alpha) => {
            alpha.value.clone_from(&draft);
            return Ok(draft);
        }
        Kind::Ip { value, v6 } => {
            let address = match v6 {
                true => draft.parse::<Ipv6Addr>().ok().map(IpAddr::from),
                false => item::padded_v4(&draft).map(IpAddr::from),
            };
            *value = address.ok_or("Invalid address")?.to_string();
        }
        _ => {}
    }
    Ok(kind.summary())
}

//! Edits a number, a string or an IP address, one character at a time.

use std::net::{IpAddr, Ipv6Addr};

use crate::api::lcdproc::menu::item::{self, Alpha, Kind};

/// Terminates a string. No client can send it.
pub const END: char = '\0';

/// A value being edited. The item changes only when it is confirmed.
pub struct Editor {
    pub characters: Vec<char>,
    pub at: usize,
    /// Why the draft was not accepted.
    pub error: Option<&'static str>,
}

impl Editor {
    /// `None` for the kinds that have no editor.
    pub fn new(kind: &Kind) -> Option<Self> {
        let draft = match kind {
            Kind::Numeric(number) => {
                let digits = number.min.abs().max(number.max.abs()).to_string().len();
                match number.min {
                    ..0 => format!("{:+01$}", number.clamped(), digits + 1),
                    0.. => format!("{:0digits$}", number.clamped()),
                }
            }
            Kind::Alpha(Alpha {
                value, max_length, ..
            }) => {
                let padded = value.chars().chain(std::iter::repeat(END));
                padded.take(*max_length as usize).collect()
            }
            Kind::Ip { value, v6 } => match item::address(value, *v6) {
                IpAddr::V4(address) => address.octets().map(|it| format!("{it:03}")).join("."),
                IpAddr::V6(address) => address.segments().map(|it| format!("{it:04x}")).join(":"),
            },
            _ => return None,
        };
        Some(Self {
            characters: draft.chars().collect(),
            at: 0,
            error: None,
        })
    }

    /// Returns the item's new value once `Enter` is pressed on the last character.
    pub fn press(&mut self, key: &str, kind: &mut Kind) -> Option<String> {
        self.error = None;
        let is_open = |&place: &usize| !choices(kind, self.characters[place]).is_empty();
        let has_more = self.characters.get(self.at).is_some_and(|&it| it != END);
        let next = (self.at + 1..self.characters.len()).find(is_open);
        match (key, next.filter(|_| has_more)) {
            ("Up", _) => self.turn(kind, 1),
            ("Down", _) => self.turn(kind, -1),
            ("Left", _) => self.at = (0..self.at).rfind(is_open).unwrap_or(self.at),
            ("Right" | "Enter", Some(next)) => self.at = next,
            ("Enter", None) => match self.confirm(kind) {
                Ok(value) => return Some(value),
                Err(error) => (self.at, self.error) = (0, Some(error)),
            },
            _ => {}
        }
        None
    }

    pub fn draft(&self) -> impl Iterator<Item = char> {
        self.characters.iter().copied().take_while(|&it| it != END)
    }

    fn turn(&mut self, kind: &Kind, direction: isize) {
        let Some(place) = self.characters.get_mut(self.at) else {
            return;
        };
        let choices = choices(kind, *place);
        let index = choices.iter().position(|it| it == place).unwrap_or(0);
        if let Some(index) = (index as isize + direction).checked_rem_euclid(choices.len() as isize)
        {
            *place = choices[index as usize];
        }
    }

    fn confirm(&self, kind: &mut Kind) -> Result<String, &'static str> {
        let draft: String = self.draft().collect();
        match kind {
            Kind::Numeric(number) => {
                let typed = draft.parse().ok();
                let typed = typed.filter(|typed| (number.min..=number.max).contains(typed));
                number.value = typed.ok_or("Out of range")?;
            }
            Kind::Alpha(alpha) if self.draft().count() < alpha.min_length.max(0) as usize => {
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
}

/// The characters that `Up` and `Down` cycle through. Empty for an address's separators.
fn choices(kind: &Kind, current: char) -> Vec<char> {
    match (kind, current) {
        (Kind::Alpha(alpha), _) => {
            let ranges = [
                (alpha.capitals, 'A'..='Z'),
                (alpha.small_letters, 'a'..='z'),
                (alpha.digits, '0'..='9'),
            ];
            let allowed = ranges.into_iter().filter(|(allowed, _)| *allowed);
            let mut choices = vec![END];
            // With a duplicate, cycling would never reach some of the characters.
            for choice in allowed.flat_map(|(_, all)| all).chain(alpha.extra.chars()) {
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
            choices
        }
        (_, '.' | ':') => Vec::new(),
        (_, '+' | '-') => vec!['+', '-'],
        (Kind::Ip { v6: true, .. }, _) => ('0'..='9').chain('a'..='f').collect(),
        _ => ('0'..='9').collect(),
    }
}

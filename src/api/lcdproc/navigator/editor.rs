//! Typing a number, a word or an address, one place at a time.

use std::net::{IpAddr, Ipv6Addr};

use crate::api::lcdproc::menu::item::{self, Alpha, Kind};

/// Stands after a word. No client can send it.
pub const END: char = '\0';

/// A draft, which reaches its item only when it is confirmed.
pub struct Editor {
    pub places: Vec<char>,
    pub at: usize,
    /// Why the draft was not accepted.
    pub complaint: Option<&'static str>,
}

impl Editor {
    /// `None` for the kinds that are not typed.
    pub fn new(kind: &Kind) -> Option<Self> {
        let draft = match kind {
            Kind::Numeric(number) => {
                let digits = number.min.abs().max(number.max.abs()).to_string().len();
                match number.min {
                    ..0 => format!("{:+01$}", number.held(), digits + 1),
                    0.. => format!("{:0digits$}", number.held()),
                }
            }
            Kind::Alpha(Alpha { value, longest, .. }) => {
                let padded = value.chars().chain(std::iter::repeat(END));
                padded.take(*longest as usize).collect()
            }
            Kind::Ip { value, v6 } => match item::address(value, *v6) {
                IpAddr::V4(address) => address.octets().map(|it| format!("{it:03}")).join("."),
                IpAddr::V6(address) => address.segments().map(|it| format!("{it:04x}")).join(":"),
            },
            _ => return None,
        };
        Some(Self {
            places: draft.chars().collect(),
            at: 0,
            complaint: None,
        })
    }

    /// Gives the item's new value once `Enter` has been pressed on the last place.
    pub fn press(&mut self, key: &str, kind: &mut Kind) -> Option<String> {
        self.complaint = None;
        let is_open = |&place: &usize| !choices(kind, self.places[place]).is_empty();
        let goes_on = self.places.get(self.at).is_some_and(|&it| it != END);
        let next = (self.at + 1..self.places.len()).find(is_open);
        match (key, next.filter(|_| goes_on)) {
            ("Up", _) => self.turn(kind, 1),
            ("Down", _) => self.turn(kind, -1),
            ("Left", _) => self.at = (0..self.at).rfind(is_open).unwrap_or(self.at),
            ("Right" | "Enter", Some(next)) => self.at = next,
            ("Enter", None) => match self.confirm(kind) {
                Ok(value) => return Some(value),
                Err(complaint) => (self.at, self.complaint) = (0, Some(complaint)),
            },
            _ => {}
        }
        None
    }

    pub fn draft(&self) -> impl Iterator<Item = char> {
        self.places.iter().copied().take_while(|&it| it != END)
    }

    fn turn(&mut self, kind: &Kind, direction: isize) {
        let Some(place) = self.places.get_mut(self.at) else {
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
            Kind::Alpha(alpha) if self.draft().count() < alpha.shortest.max(0) as usize => {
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

/// What a place can be turned to. The punctuation of an address cannot be.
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
            // A character that was there twice would send the turning round in a smaller circle.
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

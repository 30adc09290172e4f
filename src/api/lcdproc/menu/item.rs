//! The kinds of menu item, and their values.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

#[derive(Clone)]
pub struct Item {
    pub id: String,
    /// `None` for the top menu.
    pub parent: Option<String>,
    pub text: String,
    pub hidden: bool,
    /// Where `Escape` and `Enter` go, if not to the default.
    pub previous: Option<Destination>,
    pub next: Option<Destination>,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Destination {
    Stay,
    /// Up to the parent.
    Close,
    /// Out of the menus.
    Quit,
    Item(String),
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Menu {
        /// The index of the selected entry.
        row: usize,
    },
    Action,
    Checkbox {
        /// An index into [`CHECKS`].
        value: i64,
        allow_gray: bool,
    },
    Ring {
        value: i64,
        /// Separated by tabs.
        strings: String,
    },
    Slider {
        number: Number,
        step: i64,
        labels: [String; 2],
    },
    Numeric(Number),
    Alpha(Alpha),
    Ip {
        value: String,
        v6: bool,
    },
}

pub const CHECKS: [&str; 3] = ["off", "on", "gray"];

#[derive(Clone, Copy, PartialEq)]
pub struct Number {
    pub value: i64,
    pub min: i64,
    pub max: i64,
}

impl Number {
    /// The value, clamped. The limits are set one at a time, so `min` may exceed `max`.
    pub fn clamped(self) -> i64 {
        self.value.min(self.max).max(self.min)
    }
}

#[derive(Clone, PartialEq)]
pub struct Alpha {
    pub value: String,
    pub min_length: i64,
    pub max_length: i64,
    pub mask: Option<char>,
    pub capitals: bool,
    pub small_letters: bool,
    pub digits: bool,
    pub extra: String,
}

impl Item {
    pub fn new(id: &str, parent: Option<&str>, kind: Kind, text: &str) -> Self {
        Self {
            id: id.to_owned(),
            parent: parent.map(str::to_owned),
            text: text.to_owned(),
            hidden: false,
            previous: None,
            next: None,
            kind,
        }
    }

    pub fn is_menu(&self) -> bool {
        matches!(self.kind, Kind::Menu { .. })
    }

    /// Whether it is operated in its parent's list, with no screen of its own.
    pub fn is_inline(&self) -> bool {
        matches!(
            self.kind,
            Kind::Action | Kind::Checkbox { .. } | Kind::Ring { .. }
        )
    }

    pub fn memory(&self) -> usize {
        let link = |link: &Option<Destination>| match link {
            Some(Destination::Item(id)) => id.len(),
            _ => 0,
        };
        let value = match &self.kind {
            Kind::Ring { strings: text, .. } | Kind::Ip { value: text, .. } => text.len(),
            Kind::Slider { labels, .. } => labels.iter().map(String::len).sum(),
            Kind::Alpha(alpha) => alpha.value.len() + alpha.extra.len(),
            _ => 0,
        };
        let names = self.id.len() + self.parent.as_ref().map_or(0, String::len) + self.text.len();
        size_of::<Self>() + names + link(&self.previous) + link(&self.next) + value
    }
}

impl Kind {
    /// With LCDd's defaults.
    pub fn parse(word: &str) -> Option<Self> {
        let percent = |value| Number {
            value,
            min: 0,
            max: 100,
        };
        Some(match word {
            "menu" => Self::Menu { row: 0 },
            "action" => Self::Action,
            "checkbox" => Self::Checkbox {
                value: 0,
                allow_gray: false,
            },
            "ring" => Self::Ring {
                value: 0,
                strings: String::new(),
            },
            "slider" => Self::Slider {
                number: percent(25),
                step: 1,
                labels: Default::default(),
            },
            "numeric" => Self::Numeric(percent(0)),
            "alpha" => Self::Alpha(Alpha {
                value: String::new(),
                min_length: 0,
                max_length: 10,
                mask: None,
                capitals: true,
                small_letters: false,
                digits: true,
                extra: "-./".to_owned(),
            }),
            "ip" => Self::Ip {
                value: "192.168.1.245".to_owned(),
                v6: false,
            },
            _ => return None,
        })
    }

    /// Moves a checkbox, ring or slider by one step. Returns the value for the menu event.
    pub fn adjust(&mut self, direction: i64) -> Option<String> {
        match self {
            Self::Checkbox { value, allow_gray } => {
                *value = (*value + direction).rem_euclid(2 + i64::from(*allow_gray));
                Some(CHECKS[*value as usize].to_owned())
            }
            Self::Ring { value, strings } => {
                *value = (*value + direction).rem_euclid(strings.split('\t').count() as i64);
                Some(value.to_string())
            }
            Self::Slider { number, step, .. } => {
                number.value = number.clamped() + direction * *step;
                number.value = number.clamped();
                Some(number.value.to_string())
            }
            _ => None,
        }
    }

    /// What a menu lists beside the item's text.
    pub fn summary(&self) -> String {
        match self {
            Self::Menu { .. } | Self::Action | Self::Checkbox { .. } => String::new(),
            Self::Ring { value, strings } => {
                let strings: Vec<_> = strings.split('\t').collect();
                strings[value.rem_euclid(strings.len() as i64) as usize].to_owned()
            }
            Self::Slider { number, .. } | Self::Numeric(number) => number.clamped().to_string(),
            Self::Alpha(Alpha { value, mask, .. }) => {
                value.chars().map(|it| mask.unwrap_or(it)).collect()
            }
            Self::Ip { value, v6 } => address(value, *v6).to_string(),
        }
    }
}

/// Text that is not an address of this IP version becomes all zeros.
pub fn address(text: &str, v6: bool) -> IpAddr {
    if v6 {
        return text.parse().unwrap_or(Ipv6Addr::UNSPECIFIED).into();
    }
    padded_v4(text).unwrap_or(Ipv4Addr::UNSPECIFIED).into()
}

/// Unlike the standard parser, this takes leading zeros.
pub fn padded_v4(text: &str) -> Option<Ipv4Addr> {
    let octets: Option<Vec<u8>> = text.split('.').map(|it| it.trim().parse().ok()).collect();
    <[u8; 4]>::try_from(octets?).ok().map(Ipv4Addr::from)
}

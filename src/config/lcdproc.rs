//! The `[lcdproc]` table.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use toml::de::DeValue;

use super::context::Context;
use super::display::DisplayConfig;
use super::error::Result;
use super::fonts;
use super::table::Table;
use super::units::Time;
use super::value::{Kind, OrWord, Parsed, Words, word};
use crate::api::lcdproc::{Address, Settings, Switch, TICK};

pub const KEYS: &[&str] = &[
    "listen",
    "display",
    "font",
    "size",
    "turn",
    "heartbeat",
    "backlight",
];

/// Where LCDd listens, and so where clients look.
const DEFAULT_ADDRESS: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 13666);

const SWITCH: Words<Switch> = Words(&[
    ("open", Switch::Open),
    ("on", Switch::On),
    ("off", Switch::Off),
    ("true", Switch::On),
    ("false", Switch::Off),
]);

/// The socket for LCDproc clients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lcdproc {
    pub listen: Address,
    /// The name of a configured display.
    pub display: String,
    pub settings: Settings,
}

/// `displays` is in the order of the file, and is not empty.
pub fn read(
    table: &mut Table,
    displays: &[(String, DisplayConfig)],
    context: &mut Context,
) -> Result<Lcdproc> {
    table.allow(KEYS)?;
    let listen = table.or("listen", Listen, Address::Ip(DEFAULT_ADDRESS))?;
    if !listen.is_loopback() {
        let text = format!(
            "{listen} is beyond loopback, and the protocol has no authentication: \
             whoever can reach it can draw and read the buttons"
        );
        context.warn(table, "listen", text);
    }
    let names: Vec<_> = (displays.iter().zip(0..))
        .map(|((name, _), index)| (name.as_str(), index))
        .collect();
    let (name, display) = &displays[table.or("display", Words(&names), 0_usize)?];
    let default = Settings::default();
    let profile = &display.hardware.profile;
    let font = fonts::named(table, &display.scene, profile)?;
    let most = display.scene.most_cells(font.as_deref(), profile);
    let settings = Settings {
        font,
        size: table.optional("size", GridSize(most))?,
        turn: table.or("turn", OrWord(Time::up_to_a_day(TICK), "off"), default.turn)?,
        heartbeat: table.or("heartbeat", SWITCH, default.heartbeat)?,
        backlight: table.or("backlight", SWITCH, default.backlight)?,
    };
    Ok(Lcdproc {
        listen,
        display: name.clone(),
        settings,
    })
}

struct Listen;

impl Kind for Listen {
    type Value = Address;

    fn describe(&self) -> String {
        format!("an IP address and a port, such as \"{DEFAULT_ADDRESS}\"")
    }

    fn parse(&self, value: &DeValue) -> Parsed<Address> {
        let word = word(value).ok_or_else(|| self.refuse(value))?;
        let (ip, port) = (DEFAULT_ADDRESS.ip(), DEFAULT_ADDRESS.port());
        let address = match word.strip_prefix("localhost") {
            Some("") => Some(Address::Localhost(port)),
            Some(rest) => (rest.strip_prefix(':'))
                .and_then(|port| port.parse().ok())
                .map(Address::Localhost),
            None => (word.parse().ok())
                .or_else(|| Some(SocketAddr::new(word.parse().ok()?, port)))
                .or_else(|| Some(SocketAddr::new(ip, word.parse().ok()?)))
                .map(Address::Ip),
        };
        address.ok_or_else(|| self.refuse(value))
    }

    fn show(&self, address: &Address) -> serde_json::Value {
        address.to_string().into()
    }
}

/// Columns and rows, up to these.
struct GridSize((i64, i64));

impl Kind for GridSize {
    type Value = (i64, i64);

    fn describe(&self) -> String {
        let Self((columns, rows)) = self;
        format!("columns and rows that fit on the glass, from \"1x1\" to \"{columns}x{rows}\"")
    }

    fn parse(&self, value: &DeValue) -> Parsed<Self::Value> {
        let count = |text: &str, most| {
            text.trim()
                .parse()
                .ok()
                .filter(|it| (1..=most).contains(it))
        };
        let size = word(value).and_then(|word| {
            let (columns, rows) = word.split_once('x')?;
            count(columns, self.0.0).zip(count(rows, self.0.1))
        });
        size.ok_or_else(|| self.refuse(value))
    }

    fn show(&self, (columns, rows): &Self::Value) -> serde_json::Value {
        format!("{columns}x{rows}").into()
    }
}

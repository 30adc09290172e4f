//! The `[lcdproc]` table.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use toml::de::DeValue;

use super::context::Context;
use super::display::DisplayConfig;
use super::error::Result;
use super::scene;
use super::table::Table;
use super::units::Time;
use super::value::{Kind, OrWord, Parsed, Words, word};
use crate::api::lcdproc::{Settings, Switch, TICK};

pub const KEYS: &[&str] = &[
    "listen",
    "display",
    "font",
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
    pub listen: SocketAddr,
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
    let listen = table.or("listen", Listen, DEFAULT_ADDRESS)?;
    if !listen.ip().to_canonical().is_loopback() {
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
    let settings = Settings {
        font: scene::font(table, &display.scene, &display.hardware.profile)?,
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
    type Value = SocketAddr;

    fn describe(&self) -> String {
        format!("an IP address and a port, such as \"{DEFAULT_ADDRESS}\"")
    }

    fn parse(&self, value: &DeValue) -> Parsed<SocketAddr> {
        let word = word(value).ok_or_else(|| self.refuse(value))?;
        let word = word.replace("localhost", "127.0.0.1");
        word.parse()
            .or_else(|_| {
                word.parse()
                    .map(|ip| SocketAddr::new(ip, DEFAULT_ADDRESS.port()))
            })
            .or_else(|_| {
                word.parse()
                    .map(|port| SocketAddr::new(DEFAULT_ADDRESS.ip(), port))
            })
            .map_err(|_| self.refuse(value))
    }

    fn show(&self, address: &SocketAddr) -> serde_json::Value {
        address.to_string().into()
    }
}

//! The vendor requests of a Generic USB Display. Their fields are packed and little-endian.

use super::device::Device;
use super::screen::{Damage, Screen};
use super::usbip::{Answer, Stall};

/// The most pixel data in one transfer. A whole message has to fit in the socket's buffer.
pub const MAX_TRANSFER: u32 = 32768;

const GET_STATUS: u8 = 0x00;
const GET_DESCRIPTOR: u8 = 0x01;
const GET_FORMATS: u8 = 0x40;
const GET_PROPERTIES: u8 = 0x41;
const GET_CONNECTORS: u8 = 0x50;
const GET_CONNECTOR_PROPERTIES: u8 = 0x51;
const FORCE_DETECT: u8 = 0x53;
const GET_CONNECTOR_STATUS: u8 = 0x54;
const GET_MODES: u8 = 0x55;
const GET_EDID: u8 = 0x56;
const SET_BUFFER: u8 = 0x60;
const CHECK_STATE: u8 = 0x61;
const COMMIT_STATE: u8 = 0x62;
const ENABLE_CONTROLLER: u8 = 0x63;
const ENABLE_DISPLAY: u8 = 0x64;

const MAGIC: u32 = 0x1D50_614D;
const VERSION: u8 = 1;
const NOT_SUPPORTED: u8 = 2;
/// The only format on offer: kernel 6.1 crashes when its console draws at 16 bits on some sizes.
const XRGB8888: u8 = 0x80;
/// The connector's type, and no flags, so that the kernel does not poll its status.
const PANEL: [u8; 5] = [0; 5];
const CONNECTED: u8 = 1;
const BRIGHTNESS: u16 = 12;
const PREFERRED_MODE: u32 = 0x400;
const REFRESH_HZ: u64 = 60;

pub fn get(screen: &Screen, request: u8) -> Answer {
    Ok(match request {
        // Asked only after a stall.
        GET_STATUS => vec![NOT_SUPPORTED],
        GET_DESCRIPTOR => descriptor(screen.device()),
        GET_FORMATS => vec![XRGB8888],
        GET_PROPERTIES | GET_EDID => Vec::new(),
        GET_CONNECTORS => PANEL.into(),
        GET_CONNECTOR_PROPERTIES => [&BRIGHTNESS.to_le_bytes()[..], &100u64.to_le_bytes()].concat(),
        GET_CONNECTOR_STATUS => vec![CONNECTED],
        GET_MODES => mode(screen.device()),
        _ => return Err(Stall),
    })
}

pub fn set(screen: &mut Screen, request: u8, data: &[u8]) -> Result<(), Stall> {
    match (request, data) {
        (SET_BUFFER, _) => {
            let damage = damage(data).filter(|it| it.lies_within(screen.device()));
            screen.edit(|header| header.damage = damage.unwrap_or_default());
            damage.ok_or(Stall)?;
        }
        // Taken at once: a new brightness is always committed, and nothing else can vary.
        (CHECK_STATE, _) => {
            if let Some(percent) = brightness(data) {
                screen.edit(|header| header.brightness = percent);
            }
        }
        (ENABLE_DISPLAY, &[on]) => screen.edit(|header| header.blanked = on == 0),
        (FORCE_DETECT | COMMIT_STATE | ENABLE_CONTROLLER, _) => {}
        _ => return Err(Stall),
    }
    Ok(())
}

fn descriptor(device: &Device) -> Vec<u8> {
    let (flags, compression) = (0u32, 0);
    let (width, height) = (device.width.into(), device.height.into());
    let limits = [MAX_TRANSFER, width, width, height, height].map(u32::to_le_bytes);
    [
        &MAGIC.to_le_bytes()[..],
        &[VERSION],
        &flags.to_le_bytes(),
        &[compression],
        limits.as_flattened(),
    ]
    .concat()
}

/// Each side is given four times: shown, start of sync, end of sync and total.
fn mode(device: &Device) -> Vec<u8> {
    let pixels = u64::from(device.width) * u64::from(device.height);
    let kilohertz = (pixels * REFRESH_HZ).div_ceil(1000) as u32;
    [
        &kilohertz.to_le_bytes()[..],
        &device.width.to_le_bytes().repeat(4),
        &device.height.to_le_bytes().repeat(4),
        &PREFERRED_MODE.to_le_bytes(),
    ]
    .concat()
}

fn damage(data: &[u8]) -> Option<Damage> {
    let mut words = data.as_chunks().0.iter();
    let mut next = || u16::try_from(u32::from_le_bytes(*words.next()?)).ok();
    Some(Damage {
        x: next()?,
        y: next()?,
        width: next()?,
        height: next()?,
    })
}

/// A state is a mode, a format and a connector, and then properties: a 16-bit key and a 64-bit value.
fn brightness(state: &[u8]) -> Option<u8> {
    const PROPERTIES: usize = 24 + 1 + 1;
    let mut properties = state.get(PROPERTIES..)?.as_chunks::<10>().0.iter();
    let [_, _, value @ ..] = properties.find(|it| it.starts_with(&BRIGHTNESS.to_le_bytes()))?;
    Some(u64::from_le_bytes(*value).min(100) as u8)
}

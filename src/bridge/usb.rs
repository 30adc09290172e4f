//! A high-speed USB device with one vendor interface and one bulk OUT endpoint.

use super::device::Device;
use super::gud;
use super::screen::Screen;
use super::usbip::{Answer, Setup, Stall, Submit};

/// The udev rules match this.
pub const MANUFACTURER: &str = "lcdfb";

const CONTROL_ENDPOINT: u32 = 0;
const BULK_ENDPOINT: u32 = 1;

// Request types.
const DEVICE_OUT: u8 = 0x00;
const INTERFACE_OUT: u8 = 0x01;
const ENDPOINT_OUT: u8 = 0x02;
const DEVICE_IN: u8 = 0x80;
const ENDPOINT_IN: u8 = 0x82;
const VENDOR_OUT: u8 = 0x41;
const VENDOR_IN: u8 = 0xC1;

// Standard requests.
const GET_STATUS: u8 = 0;
const CLEAR_FEATURE: u8 = 1;
const GET_DESCRIPTOR: u8 = 6;
const SET_CONFIGURATION: u8 = 9;
const SET_INTERFACE: u8 = 11;

// Descriptor types.
const DEVICE: u8 = 1;
const CONFIGURATION: u8 = 2;
const STRING: u8 = 3;

#[rustfmt::skip]
const DEVICE_DESCRIPTOR: [u8; 18] = [
    18, DEVICE, 0x00, 0x02, // USB 2.0
    0, 0, 0, 64,            // the class is the interface's; control packets of 64 bytes
    0x50, 0x1D, 0x4D, 0x61, // 1d50:614d, to which gud binds
    0x00, 0x01, 1, 2, 3, 1, // release 1.00; the numbers of three strings; one configuration
];

#[rustfmt::skip]
const CONFIGURATION_DESCRIPTOR: [u8; 25] = [
    9, CONFIGURATION, 25, 0, 1, 1, 0, 0xC0, 0,  // one interface, self-powered
    9, 4, 0, 0, 1, 0xFF, 0, 0, 0,               // the interface: one endpoint, vendor class
    7, 5, BULK_ENDPOINT as u8, 2, 0x00, 0x02, 0, // the endpoint: bulk, 512 bytes
];

const US_ENGLISH: u16 = 0x0409;

/// `data` is that of an OUT transfer.
pub fn transfer(screen: &mut Screen, submit: &Submit, data: &[u8]) -> Answer {
    match submit.endpoint {
        CONTROL_ENDPOINT => control(screen, submit.setup, data),
        BULK_ENDPOINT => {
            screen.draw(data);
            Ok(Vec::new())
        }
        _ => Err(Stall),
    }
}

fn control(screen: &mut Screen, setup: Setup, data: &[u8]) -> Answer {
    match (setup.request_type, setup.request) {
        (VENDOR_IN, request) => gud::get(screen, request),
        (VENDOR_OUT, request) => gud::set(screen, request, data).map(|()| Vec::new()),
        (DEVICE_IN, GET_DESCRIPTOR) => descriptor(screen.device(), setup.value),
        (DEVICE_IN..=ENDPOINT_IN, GET_STATUS) => Ok(vec![0, 0]),
        (DEVICE_OUT, SET_CONFIGURATION)
        | (INTERFACE_OUT, SET_INTERFACE)
        | (ENDPOINT_OUT, CLEAR_FEATURE) => Ok(Vec::new()),
        _ => Err(Stall),
    }
}

fn descriptor(device: &Device, value: u16) -> Answer {
    match value.to_be_bytes() {
        [DEVICE, 0] => Ok(DEVICE_DESCRIPTOR.into()),
        [CONFIGURATION, 0] => Ok(CONFIGURATION_DESCRIPTOR.into()),
        [STRING, 0] => Ok(string([US_ENGLISH].into_iter())),
        [STRING, 1] => Ok(string(MANUFACTURER.encode_utf16())),
        [STRING, 2] => Ok(string(device.product().encode_utf16())),
        [STRING, 3] => Ok(string(device.name.encode_utf16())),
        _ => Err(Stall),
    }
}

fn string(units: impl Iterator<Item = u16>) -> Vec<u8> {
    const MAX_UNITS: usize = 126;
    let text: Vec<_> = units.take(MAX_UNITS).flat_map(u16::to_le_bytes).collect();
    [vec![2 + text.len() as u8, STRING], text].concat()
}

//! The file in which the bridge keeps a device's picture.

use std::fs::File;
use std::io::ErrorKind;

use crate::bridge::Header;
use crate::frame::Controls;
use crate::mirror::fault::Fault;
use crate::mirror::layout::Layout;
use crate::mirror::settings::Format;

pub fn read(file: &File) -> Result<(Layout, Controls), Fault> {
    let header = Header::read(file).map_err(|error| match error.kind() {
        ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
            Fault::Unusable("the bridge's file is not in this release's format")
        }
        _ => error.into(),
    })?;
    let size = (header.width.into(), header.height.into());
    let layout = Layout {
        start: Header::LENGTH as u64,
        ..super::file::layout(Format::Xrgb8888, size)
    };
    let controls = Controls {
        blanked: header.blanked,
        backlight: header.brightness,
        ..Controls::default()
    };
    Ok((layout, controls))
}

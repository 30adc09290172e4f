//! The mirrors of kind `device`, as the bridge needs them.

use std::path::Path;

use super::context::Context;
use super::display::MAX_DISPLAYS;
use super::error::Result;
use super::table::Table;
use super::{Config, mirror, panel, read_file, source};
use crate::bridge::Device;
use crate::mirror::{Kind, Settings};
use crate::panel::Profile;

/// Reads only the panels and the mirrors. The bridge does this as root, so it opens no font.
pub fn load_devices(path: &Path) -> Result<Vec<Device>> {
    read_file(path, |folder, text| {
        let text = crate::encoding::normalise(text);
        let tree = source::tree(&text)?;
        let context = &mut Context::new(folder);
        let devices = Table::root(&text, &tree).table("display", |table| {
            let mut devices = Vec::new();
            for name in table.keys(MAX_DISPLAYS)? {
                super::display::check_name(table, name)?;
                let found = table.table(name, |table| read(table, name, context))?;
                devices.extend(found.flatten());
            }
            Ok(devices)
        })?;
        Ok(devices.unwrap_or_default())
    })
}

impl Config {
    pub fn devices(&self) -> Vec<Device> {
        let displays = self.displays.iter();
        displays
            .filter_map(|(name, it)| device(name, &it.hardware.profile, it.mirror.as_ref()?))
            .collect()
    }
}

fn read(table: &mut Table, name: &str, context: &mut Context) -> Result<Option<Device>> {
    let profile = panel::read(table)?;
    let mirror = table.table("mirror", |table| mirror::read(table, name, context))?;
    Ok(mirror.and_then(|mirror| device(name, &profile, &mirror)))
}

fn device(name: &str, profile: &Profile, mirror: &Settings) -> Option<Device> {
    let Kind::Device(roles) = mirror.kind else {
        return None;
    };
    let (width, height) = mirror.rotation.turn((profile.width, profile.height));
    Some(Device {
        name: name.into(),
        width: width.try_into().ok()?,
        height: height.try_into().ok()?,
        roles,
    })
}

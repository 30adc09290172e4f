//! Converts the compositor's results to D-Bus values.

use zbus::Variant;

use super::arguments::{self, Dictionary};
use crate::compositor::Snapshot;
use crate::scene::Setting;
use crate::scene::{NotificationInfo, SurfaceInfo};

/// Width, height, bits, grey bits, and the lines of a character panel.
pub fn snapshot(
    Snapshot {
        pixels,
        grey,
        lines,
    }: Snapshot,
) -> (u32, u32, Vec<u8>, Vec<u8>, Vec<String>) {
    let (width, height) = (pixels.width() as u32, pixels.height() as u32);
    (
        width,
        height,
        pixels.bytes().into(),
        grey.bytes().into(),
        lines,
    )
}

pub fn surface(surface: SurfaceInfo) -> Dictionary<'static> {
    let handle = arguments::handle(surface.id, surface.name.filter(|_| surface.has_its_name));
    let widgets: Vec<_> = surface.widgets.into_iter().map(String::from).collect();
    let (columns, rows) = surface.terminal.unzip();
    dictionary([
        ("surface", Some(handle.into())),
        ("name", surface.name.map(|name| String::from(name).into())),
        ("uid", surface.uid.map(Variant::from)),
        ("x", Some((surface.area.x as i32).into())),
        ("y", Some((surface.area.y as i32).into())),
        ("width", Some((surface.area.width as u32).into())),
        ("height", Some((surface.area.height as u32).into())),
        ("priority", Some((surface.priority as i32).into())),
        ("visible", Some(surface.visible.into())),
        ("focused", surface.focused.map(Variant::from)),
        ("widgets", Some(widgets.into())),
        ("columns", columns.map(|count| u32::from(count).into())),
        ("rows", rows.map(|count| u32::from(count).into())),
    ])
}

pub fn notification(it: NotificationInfo) -> Dictionary<'static> {
    dictionary([
        ("notification", Some(String::from(it.handle).into())),
        ("priority", Some(it.priority.into())),
        // A D-Bus string cannot hold NUL, but a configuration's message can.
        ("text", Some(it.text.replace('\0', "\u{FFFD}").into())),
    ])
}

pub fn settings(settings: Vec<(&str, Setting)>) -> Dictionary<'static> {
    let variant = |setting| match setting {
        Setting::Flag(flag) => Variant::from(flag),
        Setting::Number(number) => number.into(),
        Setting::Time(time) => time.as_secs_f64().into(),
        Setting::List(numbers) => numbers.into(),
        Setting::Text(text) => text.into(),
    };
    let settings = settings.into_iter();
    settings
        .map(|(name, setting)| (name.into(), variant(setting)))
        .collect()
}

/// Leaves out the entries that are `None`.
fn dictionary<const N: usize>(
    entries: [(&str, Option<Variant<'static>>); N],
) -> Dictionary<'static> {
    let entries = entries.into_iter();
    entries
        .filter_map(|(key, value)| Some((key.into(), value?)))
        .collect()
}

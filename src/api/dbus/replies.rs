//! From what the daemon knows to what a reply carries.

use std::collections::BTreeMap;

use zbus::Variant;

use super::arguments::{self, Dictionary};
use crate::compositor::Compositor;
use crate::display::Counters;
use crate::frame::{Bitmap, Cells, Dots, Frame, Picture};
use crate::panel::Chip;
use crate::port::Line;
use crate::port::wiring::Transport;
use crate::scene::{PanelSettings, SurfaceInfo};

/// Width, height, bits, and the lines of a character panel.
pub type Snapshot = (u32, u32, Vec<u8>, Vec<String>);

/// For a character that no font has.
const EMPTY_BOX: Dots = [0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F, 0x00];

pub fn frame(frame: Frame) -> Snapshot {
    match frame.picture {
        Picture::Pixels(pixels) => picture(&pixels, None),
        Picture::Cells(cells) => picture(&dots(&cells), Some(cells.lines())),
    }
}

pub fn picture(pixels: &Bitmap, text: Option<[String; Cells::ROWS]>) -> Snapshot {
    let (width, height) = (pixels.width() as u32, pixels.height() as u32);
    let lines = text.into_iter().flatten().collect();
    (width, height, pixels.bytes().into(), lines)
}

fn dots(cells: &Cells) -> Bitmap {
    const WIDE: usize = Cells::CELL_WIDTH;
    const HIGH: usize = Cells::CELL_HEIGHT;
    Bitmap::from_fn(Cells::COLUMNS * WIDE, Cells::ROWS * HIGH, |x, y| {
        let y = if cells.double_height { y / 2 } else { y };
        let dots = cells.rows[y / HIGH][x / WIDE].dots.unwrap_or(EMPTY_BOX);
        let row = dots.get(y % HIGH);
        row.is_some_and(|row| row & (0x10 >> (x % WIDE)) != 0)
    })
}

pub fn surface(surface: SurfaceInfo) -> Dictionary<'static> {
    // A page belongs to the configuration, so no call can name it.
    let handle = arguments::handle(surface.id, surface.uid.and(surface.name));
    let widgets: Vec<_> = surface.widgets.into_iter().map(String::from).collect();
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
        ("widgets", Some(widgets.into())),
    ])
}

/// Only those that this panel has.
pub fn settings(panel: &PanelSettings, chip: Chip) -> Dictionary<'static> {
    let apu = match chip {
        Chip::Apu0594(apu) => Some(apu),
        _ => None,
    };
    let whole = |number: u16| Variant::U32(number.into());
    let lit = |mask: u128| Vec::from_iter((0..u128::BITS).filter(|n| mask >> n & 1 == 1)).into();
    let idle_timeout = panel.idle_timeout.unwrap_or_default().as_secs_f64();
    let contrast = apu.map(|apu| panel.contrast.unwrap_or(apu.contrast));
    dictionary([
        ("backlight", Some(whole(panel.backlight.into()))),
        ("blanked", Some(panel.blanked.into())),
        ("idle_timeout", Some(idle_timeout.into())),
        ("idle_blanks", Some(panel.idle_blanks.into())),
        (
            "rotation",
            apu.is_none().then(|| whole(panel.rotation.degrees())),
        ),
        ("contrast", contrast.map(|contrast| whole(contrast.into()))),
        ("double_height", apu.map(|_| panel.double_height.into())),
        ("icons", apu.map(|_| lit(panel.icons))),
        ("annunciators", apu.map(|_| lit(panel.annunciators.into()))),
    ])
}

pub fn capabilities(compositor: &Compositor) -> Vec<&'static str> {
    let wiring = &compositor.setup().wiring;
    let backlight_pin = match &wiring.transport {
        Transport::Emulated(_) => true,
        Transport::Gpio(gpio) => gpio.pins.line(Line::Backlight).is_some(),
        Transport::Mcp23017(_, pins) => pins.line(Line::Backlight).is_some(),
        Transport::I2c(_) => false,
    };
    let all = [
        ("graphics", !compositor.has_cells()),
        ("characters", compositor.has_cells()),
        ("backlight", backlight_pin || wiring.backlight.is_some()),
        ("glass", wiring.reads || compositor.is_emulated()),
        ("emulated", compositor.is_emulated()),
    ];
    let held = all.into_iter().filter(|&(_, held)| held);
    held.map(|(name, _)| name).collect()
}

pub fn counters(counters: Counters) -> BTreeMap<&'static str, u64> {
    let all = [
        ("frames", Some(counters.frames)),
        ("writes", Some(counters.writes)),
        ("repair_writes", Some(counters.repair_writes)),
        ("faults", Some(counters.faults)),
        ("writes_outside_window", counters.writes_outside_window),
        ("timing_violations", counters.timing_violations),
    ];
    let all = all.into_iter();
    all.filter_map(|(name, count)| Some((name, count?)))
        .collect()
}

fn dictionary<const N: usize>(
    entries: [(&str, Option<Variant<'static>>); N],
) -> Dictionary<'static> {
    let entries = entries.into_iter();
    entries
        .filter_map(|(key, value)| Some((key.into(), value?)))
        .collect()
}

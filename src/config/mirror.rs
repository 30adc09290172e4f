//! The `mirror` of a display.

use super::context::{Context, Resource};
use super::error::Result;
use super::table::Table;
use super::units::Degrees;
use super::value::{FilePath, Flag, Whole, Words};
use crate::bridge::{Device, Roles};
use crate::mirror::{BitOrder, Format, Kind, Region, Settings, Shading};

pub const KEYS: &[&str] = &[
    "kind",
    "path",
    "number",
    "format",
    "bit_order",
    "region",
    "rotation",
    "invert",
    "threshold",
    "dither",
    "legible",
    "rate",
    "console",
    "desktop",
];

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Console,
    Fbdev,
    Xvfb,
    File,
    Device,
}

const SOURCES: Words<Source> = Words(&[
    ("fbdev", Source::Fbdev),
    ("console", Source::Console),
    ("xvfb", Source::Xvfb),
    ("file", Source::File),
    ("device", Source::Device),
]);

const FORMATS: Words<Format> = Words(&[
    ("mono", Format::Mono),
    ("gray8", Format::Gray8),
    ("grey8", Format::Gray8),
    ("rgb565", Format::Rgb565),
    ("xrgb8888", Format::Xrgb8888),
]);

const BIT_ORDERS: Words<BitOrder> = Words(&[
    ("low_first", BitOrder::LowFirst),
    ("high_first", BitOrder::HighFirst),
]);

pub fn read(table: &mut Table, display: &str, context: &mut Context) -> Result<Settings> {
    table.allow(KEYS)?;
    let source = table.required("kind", SOURCES)?;
    if source == Source::Console {
        return console(table, context);
    }
    let path = match source {
        Source::Device => Device::path(display),
        _ => context.resolve(&table.required("path", FilePath)?),
    };
    let kind = match source {
        Source::Fbdev => Kind::Fbdev(table.or("bit_order", BIT_ORDERS, BitOrder::default())?),
        Source::Console => Kind::Console,
        Source::Xvfb => Kind::Xvfb,
        Source::File => {
            // The daemon sizes the file for one panel. The other kinds may feed several.
            context.claim(table, "path", Resource::File(path.clone()))?;
            Kind::File(table.or("format", FORMATS, Format::default())?)
        }
        Source::Device => Kind::Device(Roles {
            console: table.or("console", Flag, false)?,
            desktop: table.or("desktop", Flag, false)?,
        }),
    };
    let default = Settings::new(kind, path);
    let shading = shading(table, default.shading)?;
    let settings = Settings {
        region: table.table("region", region)?,
        rotation: table.or("rotation", Degrees, default.rotation)?,
        invert: table.or("invert", Flag, default.invert)?,
        shading,
        legible: table.or(
            "legible",
            Flag,
            default.legible && shading != Shading::Dither,
        )?,
        rate: table.or("rate", Whole(Settings::RATES), default.rate)?,
        ..default
    };
    table.refuse_rest(format_args!("a mirror of kind {}", SOURCES.name(&source)))?;
    Ok(settings)
}

/// It is text, so the keys that convert pixels do not apply.
fn console(table: &mut Table, context: &Context) -> Result<Settings> {
    if table.has("path") && table.has("number") {
        return Err(table.error("number", "give either this or path"));
    }
    let path = match table.optional("path", FilePath)? {
        Some(path) => context.resolve(&path),
        None => format!("/dev/vcsa{}", table.or("number", Whole(1..=63_u8), 1)?).into(),
    };
    let mut settings = Settings::new(Kind::Console, path);
    settings.rate = table.or("rate", Whole(Settings::RATES), settings.rate)?;
    table.refuse_rest(format_args!("a mirror of kind console"))?;
    Ok(settings)
}

fn region(table: &mut Table) -> Result<Region> {
    const MAX_COORDINATE: usize = 32767;
    table.allow(&["x", "y", "width", "height"])?;
    Ok(Region {
        x: table.or("x", Whole(0..=MAX_COORDINATE), 0)?,
        y: table.or("y", Whole(0..=MAX_COORDINATE), 0)?,
        width: table.required("width", Whole(1..=MAX_COORDINATE))?,
        height: table.required("height", Whole(1..=MAX_COORDINATE))?,
    })
}

fn shading(table: &mut Table, default: Shading) -> Result<Shading> {
    match (
        table.or("dither", Flag, default == Shading::Dither)?,
        default,
    ) {
        (false, Shading::Threshold(level)) => table
            .or("threshold", Whole(1..=255), level)
            .map(Shading::Threshold),
        _ if table.has("threshold") => {
            Err(table.error("threshold", "does not apply with dither = true"))
        }
        _ if table.or("legible", Flag, false)? => {
            Err(table.error("legible", "does not apply with dither = true"))
        }
        _ => Ok(Shading::Dither),
    }
}

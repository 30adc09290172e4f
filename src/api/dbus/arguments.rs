//! Converts D-Bus arguments to the scene's types.

use std::collections::BTreeMap;
use std::time::Duration;

use clap::ValueEnum;
use zbus::Variant;

use super::error::{Error, Result};
use crate::display::Fault;
use crate::frame::Bitmap;
use crate::scene::{Options, Scene, SurfaceId, Value, quote, unknown};

const MAX_KEY_BYTES: usize = 64;

/// An `a{sv}`.
pub type Dictionary<'a> = BTreeMap<String, Variant<'a>>;

pub fn options(dictionary: Dictionary) -> Result<Options> {
    let entries = dictionary.into_iter();
    entries
        .map(|(key, variant)| match value(variant) {
            Some(value) => Ok((key, value)),
            None => Err(Error::InvalidArgument(format!(
                "{} must be text, a number, a boolean, bytes or an array of numbers",
                quote(&key)
            ))),
        })
        .collect()
}

pub fn batch(operations: Vec<(String, Dictionary)>) -> Result<Vec<(String, Options)>> {
    let operations = operations.into_iter();
    operations
        .map(|(name, dictionary)| Ok((name, options(dictionary)?)))
        .collect()
}

fn value(variant: Variant) -> Option<Value> {
    match variant {
        Variant::Bool(flag) => Some(Value::Bool(flag)),
        Variant::Str(text) => Some(text.as_str().into()),
        Variant::Variant(inner) => value(*inner),
        Variant::Array(items) if items.element_signature() == "y" => {
            Vec::try_from(items).ok().map(Value::Bytes)
        }
        Variant::Array(items) => {
            let numbers: Option<_> = items.iter().map(number).collect();
            numbers.map(Value::List)
        }
        other => number(&other).map(Value::Number),
    }
}

/// Accepts any numeric type, because many language bindings choose one implicitly.
fn number(variant: &Variant) -> Option<f64> {
    Some(match *variant {
        Variant::U8(number) => number.into(),
        Variant::I16(number) => number.into(),
        Variant::U16(number) => number.into(),
        Variant::I32(number) => number.into(),
        Variant::U32(number) => number.into(),
        Variant::I64(number) => number as f64,
        Variant::U64(number) => number as f64,
        Variant::F64(number) => number,
        Variant::Variant(ref inner) => return number(inner),
        _ => return None,
    })
}

pub fn duration(milliseconds: u32) -> Duration {
    Duration::from_millis(milliseconds.into())
}

pub fn key(name: &str) -> Result<String> {
    let is_forbidden = |symbol: char| symbol.is_control() || symbol.is_whitespace();
    if name.is_empty() || name.len() > MAX_KEY_BYTES || name.contains(is_forbidden) {
        return Err(Error::InvalidArgument(format!(
            "a key's name is one word of at most {MAX_KEY_BYTES} bytes, such as Enter, not {}",
            quote(name)
        )));
    }
    Ok(name.into())
}

pub fn fault(name: &str) -> Result<Fault> {
    Fault::from_str(name, true).map_err(|_| {
        let faults = Fault::value_variants().iter();
        let faults: Vec<_> = faults.filter_map(Fault::to_possible_value).collect();
        Error::InvalidArgument(unknown(
            "fault",
            name,
            faults.iter().map(|it| it.get_name()),
        ))
    })
}

pub fn frames(width: u32, height: u32, frames: &[(&[u8], u32)]) -> Result<Vec<(Bitmap, Duration)>> {
    let frames = frames.iter();
    frames
        .map(|&(bits, milliseconds)| Ok((bitmap(width, height, bits)?, duration(milliseconds))))
        .collect()
}

fn bitmap(width: u32, height: u32, bits: &[u8]) -> Result<Bitmap> {
    let expected = u64::from(width.div_ceil(8)) * u64::from(height);
    // With zero width, a tiny message could make us loop over billions of empty rows.
    let bitmap = (expected > 0)
        .then(|| Bitmap::from_bytes(width as usize, height as usize, bits.into()))
        .flatten();
    bitmap.ok_or_else(|| {
        Error::InvalidArgument(match expected {
            0 => format!("a picture of {width}x{height} has no pixels"),
            _ => format!(
                "a picture of {width}x{height} takes {expected} bytes, not {}",
                bits.len()
            ),
        })
    })
}

/// The string that identifies a surface in calls: its name, or `:NUMBER` if it has none.
pub fn handle(id: SurfaceId, name: Option<&str>) -> String {
    name.map_or_else(|| format!(":{}", id.0), String::from)
}

pub fn surface(scene: &Scene, handle: &str) -> Result<SurfaceId> {
    match handle.strip_prefix(':').map(str::parse) {
        Some(Ok(number)) => Ok(SurfaceId(number)),
        _ => Ok(scene.find_surface(handle)?),
    }
}

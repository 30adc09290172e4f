//! Reads the files that users name as sources.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use rustix::fs::{Mode, OFlags};
use serde_json::Value;

use crate::encoding;
use crate::scene::{limits, quote};

/// The start of a text file.
pub fn text(path: &Path) -> io::Result<String> {
    let bytes = head(path, limits::SOURCE_FILE)?;
    let text = match bytes.len() {
        limits::SOURCE_FILE => encoding::decode_start(&bytes),
        _ => encoding::decode(&bytes),
    };
    Ok(text.map_err(io::Error::other)?.trim_end().to_owned())
}

/// One value of a JSON file, as text. An array of numbers is a list for a chart.
pub fn json(path: &Path, pointer: &str) -> io::Result<String> {
    let bytes = head(path, limits::SOURCE_JSON + 1)?;
    if bytes.len() > limits::SOURCE_JSON {
        let cause = format!("it is longer than {} bytes", limits::SOURCE_JSON);
        return Err(io::Error::other(cause));
    }
    let document: Value =
        serde_json::from_str(&encoding::decode(&bytes).map_err(io::Error::other)?)
            .map_err(|error| io::Error::other(format!("it is not JSON: {error}")))?;
    let refuse = |what| {
        Err(io::Error::other(format!(
            "it has {what} at {}",
            quote(pointer)
        )))
    };
    let mut text = match document.pointer(pointer) {
        Some(Value::String(text)) => encoding::normalise(text).trim_end().to_owned(),
        Some(zero) if zero.as_f64() == Some(0.0) => zero.to_string().replace('-', ""),
        Some(value @ (Value::Number(_) | Value::Bool(_))) => value.to_string(),
        Some(Value::Array(items)) if items.iter().all(Value::is_number) => {
            let newest = &items[items.len().saturating_sub(limits::SAMPLES)..];
            return Ok(Vec::from_iter(newest.iter().map(Value::to_string)).join(", "));
        }
        Some(Value::Array(_) | Value::Object(_)) => return refuse("more than one value"),
        Some(Value::Null) | None => return refuse("no value"),
    };
    text.truncate(text.floor_char_boundary(limits::SOURCE_FILE));
    Ok(text)
}

fn head(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    // Opening a device or FIFO has side effects. The flags cover a file replaced after this check.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    let mut bytes = Vec::new();
    file.take(limit as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

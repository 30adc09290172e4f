//! Readers for the options that several operations share.

use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::Ink;

pub fn read_point(options: &mut Reader, [x, y]: [&'static str; 2]) -> (i64, i64) {
    (
        options.coordinate(x).unwrap_or(0),
        options.coordinate(y).unwrap_or(0),
    )
}

/// Without a size it reaches the far edges.
pub fn read_area(options: &mut Reader) -> Rect {
    let (x, y) = read_point(options, ["x", "y"]);
    let [width, height] =
        ["width", "height"].map(|name| options.extent(name).unwrap_or(u32::MAX.into()));
    Rect::new(x, y, width, height)
}

pub fn read_ink(options: &mut Reader) -> Option<Ink> {
    // A shell or TOML may turn the words into booleans.
    options.get("ink", |value| match (value.flag(), value.word()) {
        (Ok(true), _) => Ok(Ink::On),
        (Ok(false), _) => Ok(Ink::Off),
        (_, Some("invert")) => Ok(Ink::Flip),
        _ => Err(value.must_be("on, off or invert")),
    })
}

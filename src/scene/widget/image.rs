//! A picture, reduced to fit its area.

use std::sync::Arc;

use crate::picture::Greys;
use crate::scene::buffer::Buffer;
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::{self, Ink};
use crate::scene::text::Align;
use crate::scene::value::{Problem, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    align: Align,
    invert: bool,
}

impl Image {
    pub fn read(options: &mut Reader) -> Self {
        options.get("file", |_| Err::<(), _>(NO_FILES.to_owned()));
        Self {
            align: Align::read(options).unwrap_or(Align::Middle),
            invert: options.flag("invert").unwrap_or(false),
        }
    }

    pub fn paint(&self, buffer: &mut Buffer, greys: &Greys) {
        let Buffer::Pixels(bitmap) = buffer else {
            return;
        };
        let area = Rect::of(bitmap);
        let picture = greys.fitted((bitmap.width(), bitmap.height()));
        let place = Rect::of(&picture).centred_in(area);
        let place = place.at(self.align.offset(area.width - place.width), place.y);
        raster::blit(bitmap, &picture, (place.x, place.y), area, Ink::On);
        if self.invert {
            raster::fill(bitmap, place, Ink::Flip);
        }
    }
}

const NO_FILES: &str = "is for `lcdfb widget set` and the configuration; \
                        the daemon takes only pixels, as the `value`";

/// No bytes show nothing.
pub fn accept(value: &Value) -> Result<Value, Problem> {
    let bytes = match value {
        Value::Image(_) => return Ok(value.clone()),
        _ => (value.bytes()).map_err(|_| value.must_be("pixels; name a picture with `file`"))?,
    };
    if bytes.is_empty() {
        return Ok("".into());
    }
    Ok(Value::Image(Arc::new(Greys::from_bytes(&bytes)?)))
}

//! A QR code that looks dark on light, on both positive and negative glass.

use std::time::Duration;

use qrcodegen::{Mask, QrCode, QrCodeEcc, QrSegment, Version};

use crate::frame::Bitmap;
use crate::scene::buffer::Buffer;
use crate::scene::context::RenderContext;
use crate::scene::error::{Error, Result};
use crate::scene::geometry::Rect;
use crate::scene::raster::{self, Ink};
use crate::scene::text::{Align, Overflow, Style, shape};

/// Modules of light margin. The standard asks for 4, which the code gets if there is room.
const MIN_MARGIN: i64 = 2;
const FULL_MARGIN: i64 = 4;
/// Bytes. Any mask can be read, and choosing the best is most of the work of a large code.
const MAX_BYTES_WITH_BEST_MASK: usize = 128;

pub fn check_room(text: &str, area: Rect) -> Result<()> {
    // The mask does not change the size.
    let side = encode(text, Some(Mask::new(0))).map_or(0, |code| min_side(&code));
    if side > area.width.min(area.height) {
        let Rect { width, height, .. } = area;
        let problem = format!("needs {side}x{side} pixels as a QR code, and has {width}x{height}");
        return Err(Error::invalid("value", problem));
    }
    Ok(())
}

/// Shows the plain text if the code no longer fits.
pub fn paint(buffer: &mut Buffer, text: &str, context: &RenderContext) {
    let area = buffer.bounds();
    let room = area.width.min(area.height);
    let mask = (text.len() > MAX_BYTES_WITH_BEST_MASK).then(|| Mask::new(0));
    let code = encode(text, mask).filter(|code| min_side(code) <= room);
    let (Some(code), Buffer::Pixels(bitmap)) = (code, &mut *buffer) else {
        let style = Style::new(Align::Middle, Align::Middle, Overflow::Wrap);
        style.paint(buffer, &shape(text), context, Duration::ZERO);
        return;
    };
    let (size, scale) = (i64::from(code.size()), room / min_side(&code));
    let place = Rect::new(0, 0, size * scale, size * scale).centred_in(area);
    if context.negative {
        raster::fill(bitmap, place.inset(-FULL_MARGIN * scale), Ink::On);
    }
    let modules = Bitmap::from_fn(size as usize, size as usize, |x, y| {
        code.get_module(x as i32, y as i32)
    });
    raster::enlarge(bitmap, &modules, (place.x, place.y), scale, Ink::Flip);
}

fn encode(text: &str, mask: Option<Mask>) -> Option<QrCode> {
    if text.is_empty() {
        return None;
    }
    let segments = QrSegment::make_segments(text);
    QrCode::encode_segments_advanced(
        &segments,
        QrCodeEcc::Low,
        Version::MIN,
        Version::MAX,
        mask,
        true,
    )
    .ok()
}

fn min_side(code: &QrCode) -> i64 {
    i64::from(code.size()) + 2 * MIN_MARGIN
}

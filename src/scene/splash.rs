//! The screens that the configuration shows when the daemon starts and after it has stopped.

use std::sync::Arc;
use std::time::Duration;

use super::buffer::Buffer;
use super::context::RenderContext;
use super::geometry::Rect;
use super::overlay::Text;
use super::raster::Ink;
use super::text::{Align, Overflow, Style, shape};
use crate::picture::Greys;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Splash {
    pub image: Option<Arc<Greys>>,
    pub message: String,
}

impl Splash {
    /// The whole glass. A message stands under the image, or alone as the status would.
    pub(super) fn paint(&self, context: &RenderContext) -> Buffer {
        let glass = context.bounds;
        let mut buffer = context.blank(glass);
        let Some(image) = &self.image else {
            let (text, area, _) = Text::plain(&self.message).paint(context, Duration::ZERO);
            buffer.paste(&text, (area.x, area.y), glass, Ink::On);
            return buffer;
        };
        let (text, lines) = self.caption(context);
        // Alone, a picture of the glass's size shows pixel for pixel.
        let gap = match lines.is_empty() {
            true => 0,
            false => glass.width.min(glass.height) / 20,
        };
        let mut room = glass.inset(gap);
        room.height = (room.height - gap - lines.height).max(1);
        let picture = Buffer::Pixels(image.fitted((room.width as usize, room.height as usize)));
        let Rect { width, height, .. } = picture.bounds();
        let both = Rect::new(0, 0, width, height + gap + lines.height).centred_in(glass);
        buffer.paste(&picture, (both.x, both.y), glass, Ink::On);
        buffer.paste(&text, (0, both.y + height + gap), glass, Ink::On);
        buffer
    }

    /// The message in at most a third of the glass, and the area that it takes.
    fn caption(&self, context: &RenderContext) -> (Buffer, Rect) {
        let glass = context.bounds;
        let mut text = context.blank(Rect::new(0, 0, glass.width, glass.height / 3));
        let style = Style::new(Align::Middle, Align::Start, Overflow::Wrap);
        let painted = style.paint(&mut text, &shape(&self.message), context, Duration::ZERO);
        let lines = Some(painted.extent).filter(|extent| !extent.is_empty());
        let height = lines.map_or(0, Rect::bottom);
        (text, Rect::new(0, 0, glass.width, height))
    }
}

//! The status or the notification: content that no client owns, covering only what it needs.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::buffer::Buffer;
use super::composite::Composite;
use super::context::RenderContext;
use super::geometry::Rect;
use super::now::Now;
use super::options::Options;
use super::raster::{self, Ink};
use super::splash::Splash;
use super::terminal::Terminal;
use super::text::{Align, Overflow, Style, shape};
use crate::frame::Bitmap;

/// Faster than any of these panels can follow.
const MIN_FRAME_TIME: Duration = Duration::from_millis(20);

pub enum Content {
    Text(Text),
    /// One frame, or an animation with the time for which each frame shows.
    Picture(Vec<(Arc<Bitmap>, Duration)>),
    Terminal(Box<Terminal>, Option<String>),
    Splash(Splash),
}

pub struct Text {
    pub text: String,
    /// As given, so that the text can be saved.
    pub options: Options,
    pub style: Style,
    pub border: bool,
    pub invert: bool,
    /// Whether it spans the full width, so that nothing shows beside it.
    pub band: bool,
}

pub struct Overlay {
    pub content: Content,
    since: Instant,
    rendered: Option<RenderedOverlay>,
}

/// The content as it was last painted.
pub struct RenderedOverlay {
    buffer: Buffer,
    pub area: Rect,
    due: Option<Instant>,
}

impl RenderedOverlay {
    pub fn show(&self, composite: &mut Composite) {
        composite.add_layer(&self.buffer, self.area, Ink::Opaque, self.due);
    }
}

impl Overlay {
    pub fn new(content: Content, now: &Now) -> Self {
        Self {
            content,
            since: now.instant,
            rendered: None,
        }
    }

    /// Like `new`, but text of the same length keeps its scroll position, so a ticker can be
    /// updated.
    pub fn after(old: Option<&Self>, content: Content, now: &Now) -> Self {
        let mut overlay = Self::new(content, now);
        if let Some(old) = old
            && let (Content::Text(before), Content::Text(text)) = (&old.content, &overlay.content)
            && before.text.len() == text.text.len()
        {
            overlay.since = old.since;
        }
        overlay
    }

    /// What it covers, if it has been painted.
    pub fn area(&self) -> Option<Rect> {
        self.rendered.as_ref().map(|rendered| rendered.area)
    }

    pub fn invalidate(&mut self) {
        self.rendered = None;
    }

    pub fn rendered(&mut self, context: &RenderContext, now: &Now) -> &RenderedOverlay {
        let fresh = |rendered: &RenderedOverlay| rendered.due.is_none_or(|due| now.instant < due);
        let rendered = self.rendered.take().filter(fresh).unwrap_or_else(|| {
            let age = now.instant.saturating_duration_since(self.since);
            let (buffer, area, repaint_in) = match &mut self.content {
                Content::Text(text) => text.paint(context, age),
                Content::Picture(frames) => paint_frame(frames, context, age),
                Content::Splash(splash) => (splash.paint(context), context.bounds, None),
                Content::Terminal(terminal, font) => {
                    let mut buffer = context.blank(context.bounds);
                    terminal.fit(context.bounds, context.terminal_font(font.as_deref()));
                    terminal.paint(&mut buffer);
                    (buffer, context.bounds, None)
                }
            };
            let due = repaint_in.map(|span| now.instant + span);
            RenderedOverlay { buffer, area, due }
        });
        self.rendered.insert(rendered)
    }
}

impl Text {
    pub const STYLE: Style = Style::new(Align::Start, Align::Start, Overflow::Wrap);

    pub fn plain(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            options: Options::new(),
            style: Self::STYLE,
            border: false,
            invert: false,
            band: false,
        }
    }

    pub fn paint(
        &self,
        context: &RenderContext,
        age: Duration,
    ) -> (Buffer, Rect, Option<Duration>) {
        let glass = context.bounds;
        // A border has a blank margin around it, to stand out from what lies beneath.
        let unit = (glass.width.min(glass.height) / 100).max(1);
        let margin = match (context.cells, self.border) {
            (true, _) => 0,
            (false, true) => 2 * unit + 2 * unit * unit.min(2),
            (false, false) => unit,
        };
        let mut text = context.blank(glass.inset(margin));
        let painted = self
            .style
            .paint(&mut text, &shape(&self.text), context, age);
        let extent = painted.extent.moved(margin, margin);
        let area = match (context.cells, self.border) {
            _ if extent.is_empty() => Rect::default(),
            // Cells have no room for a border or a margin, so they give the text whole rows.
            (true, true) => glass,
            (true, false) => Rect::new(0, extent.y, glass.width, extent.height),
            (false, _) if self.band => {
                let height = (extent.height + 2 * margin).max(glass.height * 2 / 5);
                Rect::new(0, 0, glass.width, height).centred_in(glass)
            }
            (false, _) => extent.inset(-margin),
        };
        let mut buffer = context.blank(area);
        let inside = buffer.bounds();
        buffer.paste(&text, (margin - area.x, margin - area.y), inside, Ink::On);
        if let Buffer::Pixels(bitmap) = &mut buffer {
            if self.border {
                raster::fill(bitmap, inside.inset(unit), Ink::Flip);
                raster::fill(bitmap, inside.inset(2 * unit), Ink::Flip);
            }
            if self.invert {
                raster::fill(bitmap, inside, Ink::Flip);
            }
        }
        (buffer, area, painted.repaint_in)
    }
}

fn paint_frame(
    frames: &[(Arc<Bitmap>, Duration)],
    context: &RenderContext,
    age: Duration,
) -> (Buffer, Rect, Option<Duration>) {
    let length = |(_, delay): &(_, Duration)| MIN_FRAME_TIME.max(*delay).as_nanos();
    let mut phase = age.as_nanos() % frames.iter().map(length).sum::<u128>();
    let mut index = 0;
    while let Some(rest) = phase.checked_sub(length(&frames[index])) {
        (phase, index) = (rest, index + 1);
    }
    let bitmap = Bitmap::clone(&frames[index].0);
    let area = Rect::of(&bitmap).centred_in(context.bounds);
    let repaint_in = Duration::from_nanos((length(&frames[index]) - phase) as u64);
    (
        Buffer::Pixels(bitmap),
        area,
        (frames.len() > 1).then_some(repaint_in),
    )
}

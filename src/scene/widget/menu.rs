//! A list that scrolls, from which keys choose one item.

use std::time::Duration;

use super::control::{Lettering, Outcome, draw_icon, invert_rounded, write};
use crate::scene::buffer::Buffer;
use crate::scene::context::RenderContext;
use crate::scene::control::{List, typed};
use crate::scene::error::unknown;
use crate::scene::geometry::Rect;
use crate::scene::limits;
use crate::scene::options::Reader;
use crate::scene::raster::Ink;
use crate::scene::text::{Align, Overflow, Pen, shape};
use crate::scene::value::Problem;

/// Items that are measured for the height of the rows, which is done at every repaint.
const MEASURED_ITEMS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Menu {
    /// One a line.
    items: String,
    lettering: Lettering,
    /// `None` until a key moves the selection from the widget's value.
    selected: Option<usize>,
}

impl Menu {
    pub fn read(options: &mut Reader) -> Self {
        options.require(&["items"]);
        let items = options.get("items", |value| match value.text()? {
            items if items.is_empty() => Err("must have one item on each line".to_owned()),
            items if items.len() <= limits::VALUE => Ok(items.into_owned()),
            _ => Err(format!("must be at most {} bytes long", limits::VALUE)),
        });
        Self {
            items: items.unwrap_or_default(),
            lettering: Lettering::read(options),
            selected: None,
        }
    }

    pub fn check(&self, value: &str) -> Result<(), Problem> {
        if self.items.lines().any(|item| item == value) {
            return Ok(());
        }
        let unknown = unknown("item", value, self.items.lines());
        Err(format!("names the {unknown}"))
    }

    pub fn forget_keys(&mut self) {
        self.selected = None;
    }

    pub fn press(&mut self, key: &str, value: &str) -> Outcome {
        let list = self.list(value);
        // A telephone's keypad has no Enter.
        if key == "Enter" || typed(key) == Some('#') {
            let item = self.items.lines().nth(list.selected).unwrap_or_default();
            return Outcome::Submitted(item.to_owned(), list.selected);
        }
        let Some(selected) = list.moved_by(key) else {
            return Outcome::Ignored;
        };
        self.selected = Some(selected);
        Outcome::Used
    }

    pub fn paint(
        &self,
        buffer: &mut Buffer,
        value: &str,
        context: &RenderContext,
        age: Duration,
    ) -> Option<Duration> {
        let pen = self.lettering.pen(context);
        let (cell, line) = (pen.cell_width(), pen.line_height());
        let (stroke, row_height) = match line {
            _ if context.cells => (0, line),
            ..15 => (1, line + 2),
            _ => (2, line * 8 / 5),
        };
        let line = self.line_height(&pen);
        let row_height = row_height.max(line + stroke);
        let (mut body, mut repaint_in) = (buffer.bounds(), None);
        if !self.lettering.caption.is_empty() && body.height >= 2 * row_height + 2 * stroke {
            let heading = Rect::new(0, 0, body.width, row_height - stroke);
            let style = self.lettering.style(Align::Middle, Overflow::Scroll);
            let caption = (self.lettering.caption.as_str(), &style);
            repaint_in = write(buffer, heading, caption, context, age);
            buffer.fill(Rect::new(0, heading.height, body.width, stroke), Ink::On);
            body = Rect::between(
                0,
                heading.height + stroke * (1 + stroke),
                body.width,
                body.height,
            );
        }

        let list = self.list(value);
        let mut row_height = row_height.min(body.height).max(1);
        let spare = body.height - row_height * list.count as i64;
        if spare > 0 && !context.cells && body.y == 0 {
            body = body.moved(0, spare / 2);
        }
        // Rows may give up some of their spacing to let one more in.
        let rows = (body.height + (row_height - line).max(0) / 2) / row_height;
        let shown = list.in_view(rows.max(1) as usize);
        if shown.len() < list.count {
            row_height = body.height / shown.len() as i64;
            body.height = shown.len() as i64 * row_height;
            body.width -= if context.cells { cell } else { 5 * stroke };
            let beside = Rect::between(body.width, body.y, buffer.bounds().width, body.bottom());
            match context.cells {
                true => arrows(
                    buffer,
                    beside,
                    line,
                    shown.start > 0,
                    shown.end < list.count,
                ),
                false => scrollbar(buffer, beside, stroke, list, shown.len()),
            }
        }
        let items = self.items.lines().enumerate().take(shown.end);
        for ((index, item), y) in items.skip(shown.start).zip(0..) {
            let row = Rect::new(0, body.y + y * row_height, body.width, row_height);
            let place = match context.cells {
                true => Rect::new(cell, row.y, row.width - cell, row_height),
                false => Rect::new(cell * 2 / 3, row.y, row.width - cell, row_height),
            };
            let is_selected = index == list.selected;
            let overflow = if is_selected {
                Overflow::Scroll
            } else {
                Overflow::Cut
            };
            let style = self.lettering.style(Align::Start, overflow);
            let moves_in = write(buffer, place, (item, &style), context, age);
            repaint_in = repaint_in.into_iter().chain(moves_in).min();
            match (is_selected, context.cells) {
                (true, true) => draw_icon(buffer, Rect { width: cell, ..row }, "selector-at-left"),
                (true, false) => invert_rounded(buffer, row, stroke),
                (false, _) => {}
            }
        }
        repaint_in
    }

    /// Other scripts may come from a taller font than the pen's own.
    fn line_height(&self, pen: &Pen) -> i64 {
        let texts = self.lettering.caption.lines().chain(self.items.lines());
        let measured = texts.filter(|text| !text.is_ascii()).take(MEASURED_ITEMS);
        (measured.map(|text| pen.height(&shape(text)))).fold(pen.line_height(), i64::max)
    }

    fn list(&self, value: &str) -> List {
        let named = || self.items.lines().position(|item| item == value);
        let selected = (self.selected).or_else(|| named().filter(|_| !value.is_empty()));
        List::new(self.items.lines().count(), selected.unwrap_or(0))
    }
}

/// In a single row, the arrow that points down wins.
fn arrows(buffer: &mut Buffer, column: Rect, height: i64, above: bool, below: bool) {
    let top = Rect { height, ..column };
    if above {
        draw_icon(buffer, top, "arrow-up");
    }
    if below {
        draw_icon(buffer, top.moved(0, column.height - height), "arrow-down");
    }
}

/// A thin track, and a thumb that moves with the selection.
fn scrollbar(buffer: &mut Buffer, area: Rect, stroke: i64, list: List, shown: usize) {
    let (x, count) = (area.right() - 3 * stroke, list.count as i64);
    buffer.fill(Rect::new(x + stroke, area.y, stroke, area.height), Ink::On);
    let length = (area.height * shown as i64 / count).max(4 * stroke);
    let y = area.y + (area.height - length) * list.selected as i64 / (count - 1);
    buffer.fill(Rect::new(x, y, 3 * stroke, length), Ink::On);
}

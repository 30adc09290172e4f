//! Draws the menus: a title, and below it a list, a slider or an editor.

use super::Navigator;
use crate::api::lcdproc::cell_grid::{CellContent, Cursor, Window};
use crate::api::lcdproc::client::{Client, ClientId};
use crate::api::lcdproc::layout;
use crate::api::lcdproc::menu::item::{Item, Kind, Number};
use crate::api::lcdproc::widget::Motion;
use crate::api::lcdproc::wire::symbols;
use crate::scene::{Editor, List, Rect};

/// Ticks per scroll step of a selected entry that is too long for its row.
const SCROLL_SPEED: i64 = 3;

impl Navigator {
    pub fn lay_out(&self, window: &mut Window, clients: &[Client]) {
        let Some(place) = &self.place else { return };
        let item = place.item(clients);
        let error = self.editor.as_ref().and_then(|it| it.error.as_deref());
        let top = i64::from(window.height() > 1);
        if top > 0 {
            let title = error.unwrap_or(item.map_or("Menu", |item| &item.text));
            heading(window, &symbols(title));
        }
        let body = &mut window.inner(Rect::new(0, top, window.width(), window.height() - top));
        match (item.map(|item| &item.kind), &self.editor) {
            (Some(kind), Some(editor)) => draft(body, editor, kind),
            (Some(Kind::Slider { number, labels, .. }), _) => slider(body, *number, labels),
            _ => {
                let entries = place.entries(clients);
                list(body, &entries, self.selection(item, entries.len()));
            }
        }
    }
}

/// Like a title widget, but drops its margins before it starts to scroll.
fn heading(window: &mut Window, text: &[char]) {
    let (width, length) = (window.width(), text.len() as i64);
    if length <= width - 6 {
        return layout::title(window, text);
    }
    let row = Rect::new(((width - length) / 2).max(0), 0, width, 1);
    layout::scroller(window, row, Motion::Sideways, SCROLL_SPEED, text);
    window.invert(Rect { x: 0, ..row });
}

fn list(window: &mut Window, entries: &[(ClientId, &Item)], selection: List) {
    let (width, height) = (window.width(), window.height());
    let shown = selection.in_view(height as usize);
    for (y, index) in (0..).zip(shown.clone()) {
        let ((_, item), is_selected) = (entries[index], index == selection.selected);
        let row = Rect::new(1, y, width - 2, 1);
        entry(&mut window.inner(row), item, is_selected);
        if is_selected {
            window.put((0, y), CellContent::Icon("selector_at_left"));
        }
    }
    if shown.start > 0 {
        window.put((width - 1, 0), CellContent::Icon("arrow_up"));
    }
    if shown.end < entries.len() {
        window.put((width - 1, height - 1), CellContent::Icon("arrow_down"));
    }
}

/// The text on the left and the value on the right. Each may take at least half the row.
fn entry(window: &mut Window, item: &Item, is_selected: bool) {
    let width = window.width();
    let (text, value) = (symbols(&item.text), symbols(&item.kind.summary()));
    let sign = match item.kind {
        Kind::Menu { .. } => Some(CellContent::Symbol('>')),
        Kind::Checkbox { value: 0, .. } => Some(CellContent::Icon("checkbox_off")),
        Kind::Checkbox { value: 1, .. } => Some(CellContent::Icon("checkbox_on")),
        Kind::Checkbox { .. } => Some(CellContent::Icon("checkbox_gray")),
        _ => None,
    };
    let right = (value.len() as i64).min((width - text.len() as i64 - 1).max(width / 2));
    let left = match (sign, right) {
        (Some(_), _) => width - 2,
        (None, 0) => width,
        (None, _) => width - right - 1,
    };
    let speed = if is_selected { SCROLL_SPEED } else { 0 };
    for (x, room, part) in [(0, left, text), (width - right, right, value)] {
        let area = Rect::new(x, 0, room, 1);
        layout::scroller(window, area, Motion::Sideways, speed, &part);
    }
    if let Some(sign) = sign {
        window.put((width - 1, 0), sign);
    }
}

fn slider(window: &mut Window, number: Number, [least, most]: &[String; 2]) {
    let (width, y, value) = (window.width(), window.height() / 2, number.clamped());
    let labels = if y > 0 {
        let text = symbols(&value.to_string());
        window.write(((width - text.len() as i64) / 2, y - 1), &text);
        [format!(" {least}["), format!("]{most} ")]
    } else {
        let digits = [number.min, number.max].map(|it| it.to_string().len());
        let digits = digits[0].max(digits[1]);
        ["[".to_owned(), format!("]{value:>digits$}")]
    };
    let [begin, end] = labels.map(|label| symbols(&label));
    let promille = 1000 * (value - number.min) / (number.max - number.min).max(1);
    let row = &mut window.inner(Rect::new(0, y, width, 1));
    layout::pbar(row, promille, [&begin, &end]);
}

/// A password shows only the character being edited.
fn draft(window: &mut Window, editor: &Editor, kind: &Kind) {
    let mask = match kind {
        Kind::Alpha(alpha) => alpha.mask,
        _ => None,
    };
    let (width, y, at) = (
        window.width(),
        (window.height() - 1) / 2,
        editor.cursor() as i64,
    );
    let centred = (width - editor.capacity() as i64) / 2;
    let left = centred.max(0).min(width - 1 - at);
    for (index, typed) in (0..).zip(editor.draft()) {
        let shown = mask.filter(|_| index != at).unwrap_or(typed);
        window.write((left + index, y), &symbols(&shown.to_string()));
    }
    window.place_cursor((left + at, y), Cursor::Underline);
}

//! Lays out a screen's widgets on the cell grid for a given tick.

use super::Settings;
use super::cell_grid::{CellContent, CellGrid, Geometry, Window};
use super::client::Client;
use super::screen::{Backlight, Screen};
use super::widget::{Content, Motion, Widget, Widgets};
use crate::scene::Rect;

const BIG_DIGIT_ROWS: i64 = 4;

pub fn screen(
    grid: &mut CellGrid,
    tick: i64,
    screen: &Screen,
    client: &Client,
    settings: &Settings,
) {
    let geometry = grid.geometry;
    let mut window = grid.window(tick);
    let whole = Rect::new(0, 0, geometry.columns, geometry.rows);
    let duration = screen.duration.unwrap_or(settings.duration_in_ticks());
    let speed = (duration / screen.height).max(1);
    let mut inside = scrolled(&mut window, whole, screen.height, speed);
    widgets(
        &mut inside,
        &screen.widgets,
        client.greeted.unwrap_or(geometry),
    );

    if let Some(cursor) = screen.cursor {
        window.place_cursor(screen.cursor_at, cursor);
    }
    if settings.heartbeat.or(screen.heartbeat).is_on() {
        let heart = match window.tick() % 8 {
            0 | 2 => "heart_open",
            _ => "heart_filled",
        };
        window.put((geometry.columns - 1, 0), CellContent::Icon(heart));
    }
    let backlight = Backlight::from(settings.backlight)
        .or(client.backlight)
        .or(screen.backlight);
    grid.lit = backlight.is_lit(|| window.tick());

    // Clients assume that big digits are as tall as the display, and put nothing beside them.
    let is_big = |widget: &Widget| matches!(widget.content, Content::Num(..) | Content::Nothing);
    if screen.widgets.iter().all(is_big) {
        (grid.digits.iter_mut()).for_each(|(area, _)| area.height = geometry.rows);
    }
}

/// Bars are measured in the pixels of `greeted`.
fn widgets(window: &mut Window, list: &Widgets, greeted: Geometry) {
    for widget in list.iter() {
        match widget.content {
            Content::Nothing => {}
            Content::String((x, y), ref text) => window.write((x.min(window.width() - 1), y), text),
            Content::Hbar((x, y), length) => {
                let room = Rect::new(x, y, length, 1);
                hbar(window, room, length, greeted.cell_width);
            }
            Content::Vbar((x, y), length) => {
                let steps = greeted.cell_height;
                window.fill(Rect::new(x, y + 1 - length, 1, length), |_, row| {
                    let left = length - (length - 1 - row) * steps;
                    (left > 0).then_some(CellContent::VerticalBar(left.min(steps), steps))
                });
            }
            Content::Pbar {
                area,
                promille,
                labels: [ref begin, ref end],
            } => pbar(&mut window.inner(area), promille, [begin, end]),
            Content::Icon((x, y), icon) => {
                window.fill(Rect::new(x, y, icon.width, 1), |_, _| {
                    Some(CellContent::BLANK)
                });
                window.put((x, y), CellContent::Icon(icon.name));
            }
            Content::Title(ref text) => title(window, text),
            Content::Scroller {
                area,
                motion,
                speed,
                ref text,
            } => scroller(window, area, motion, speed, text),
            Content::Frame {
                area,
                height,
                speed,
            } => {
                let mut inside = scrolled(window, area, height, speed);
                widgets(&mut inside, &widget.children, greeted);
            }
            Content::Num(x, digit) => {
                let width = if digit == ':' { 1 } else { 3 };
                let height = window.height().min(BIG_DIGIT_ROWS);
                window.big_digit(Rect::new(x, 0, width, height), digit);
            }
        }
    }
}

/// A window that scrolls down through `height` rows and then jumps back to the top.
fn scrolled<'a>(window: &'a mut Window, area: Rect, height: i64, speed: i64) -> Window<'a> {
    let mut inside = window.inner(area);
    let row = phase(&mut inside, speed, height - area.height + 1);
    inside.scroll(row);
    inside
}

fn hbar(window: &mut Window, room: Rect, length: i64, steps: i64) {
    window.fill(room, |column, _| {
        let left = length - column * steps;
        (left > 0).then_some(CellContent::HorizontalBar(left.min(steps), steps))
    });
}

/// Fills the first row of `window`.
pub fn pbar(window: &mut Window, promille: i64, labels: [&[char]; 2]) {
    let room = |[begin, end]: [&[char]; 2]| window.width() - (begin.len() + end.len()) as i64;
    let brackets: [&[char]; 2] = [&['['], &[']']];
    let labels = [labels, brackets]
        .into_iter()
        .find(|&labels| (2..window.width()).contains(&room(labels)))
        .unwrap_or_default();
    let bar = Rect::new(labels[0].len() as i64, 0, room(labels), 1);
    let steps = window.geometry().cell_width;
    window.write((0, 0), labels[0]);
    hbar(window, bar, bar.width * steps * promille / 1000, steps);
    window.write((bar.right(), 0), labels[1]);
}

pub fn title(window: &mut Window, text: &[char]) {
    let (width, length) = (window.width(), text.len() as i64);
    if width < 8 {
        return;
    }
    let shown = length.min(width - 6);
    let mut hidden = length - shown;
    if hidden > 0 {
        // Scrolls, then pauses for the rest of each period of `length` ticks.
        let tick = window.tick();
        let slid = (tick % length).min(hidden);
        hidden = [slid, hidden - slid][(tick / length % 2) as usize];
    }
    let row = Rect::new(0, 0, width, 1);
    window.fill(row, |x, _| {
        (x < 2 || x > shown + 3).then_some(CellContent::Filler)
    });
    window.write((3, 0), &text[hidden as usize..][..shown as usize]);
    window.invert(row);
}

pub fn scroller(window: &mut Window, area: Rect, motion: Motion, speed: i64, text: &[char]) {
    let (width, length) = (area.width, text.len() as i64);
    if width == 0 {
        return;
    }
    if length <= width {
        return window.write((area.x, area.y), text);
    }
    let symbol = |index: i64| {
        Some(CellContent::Symbol(
            *text.get(usize::try_from(index).ok()?)?,
        ))
    };
    let line = Rect { height: 1, ..area };
    match motion {
        Motion::Sideways => {
            let start = bounce(window, speed, length - width + 1);
            window.fill(line, |x, _| symbol(start + x));
        }
        Motion::Marquee => {
            let (gap, lap) = (width / 2, width / 2 + length);
            let start = phase(window, speed, lap);
            window.fill(line, |x, _| {
                symbol((start + x) % lap - gap).or(Some(CellContent::BLANK))
            });
        }
        Motion::UpAndDown => {
            let rows = (length + width - 1) / width;
            let start = bounce(window, speed, rows - area.height + 1);
            window.fill(area, |x, y| symbol((start + y) * width + x));
        }
    }
}

/// The current position in a cycle of `count` positions.
fn phase(window: &mut Window, speed: i64, count: i64) -> i64 {
    match speed {
        _ if count <= 1 => 0,
        0 => 0,
        1.. => window.tick() / speed % count,
        ..0 => window.tick() % count * -speed % count,
    }
}

/// Like `phase`, but reverses at each end, where it stays for two steps.
fn bounce(window: &mut Window, speed: i64, count: i64) -> i64 {
    if count <= 1 {
        return 0;
    }
    let step = phase(window, speed, 2 * count);
    step.min(2 * count - 1 - step)
}

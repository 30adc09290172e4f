//! The labels that show a chart's range, at its left.

use crate::scene::buffer::Buffer;
use crate::scene::context::RenderContext;
use crate::scene::geometry::Rect;
use crate::scene::raster::Ink;
use crate::scene::text::{Pen, shape};

pub struct Axis {
    pen: Pen,
    /// The top and the bottom; or one label, for a flat line or a low chart.
    labels: Vec<String>,
}

impl Axis {
    /// `None` if it would take too much of `area`.
    pub fn new([min, max]: [f64; 2], area: Rect, context: &RenderContext) -> Option<Self> {
        let pen = Pen::from(match area.height {
            ..18 => context.font(Some("4x6")),
            height => context.caption_font(height / 4),
        });
        let [low, high] = texts(min, max);
        let labels = match area.height / pen.line_height().max(1) {
            0 => return None,
            _ if low == high => vec![high],
            1 if low.starts_with('-') => vec![format!("{low}..{high}")],
            1 => vec![format!("{low}-{high}")],
            _ => vec![high, low],
        };
        Some(Self { pen, labels }).filter(|axis| 2 * axis.width(context) <= area.width)
    }

    /// With the gap before the plot.
    pub fn width(&self, context: &RenderContext) -> i64 {
        self.text_width() + if context.cells { 0 } else { 3 }
    }

    pub fn paint(&self, buffer: &mut Buffer, context: &RenderContext) {
        let area = buffer.bounds();
        let spare = area.height - self.pen.line_height();
        let tops = if self.labels.len() == 1 {
            [spare / 2; 2]
        } else {
            [0, spare]
        };
        for (label, top) in self.labels.iter().zip(tops) {
            let symbols = shape(label);
            let left = self.text_width() - self.pen.width(&symbols);
            buffer.write(&symbols, (left, top), &self.pen, Ink::On);
        }
        if !context.cells {
            for y in (0..area.height).step_by(2) {
                buffer.fill(Rect::new(self.text_width() + 1, y, 1, 1), Ink::On);
            }
        }
    }

    fn text_width(&self) -> i64 {
        let widths = self.labels.iter().map(|it| self.pen.width(&shape(it)));
        widths.max().unwrap_or(0)
    }
}

/// With three digits, or as many more as it takes to tell the two apart.
fn texts(min: f64, max: f64) -> [String; 2] {
    let with = |digits| [min, max].map(|number| short(number, digits));
    let differ = (3..=9).map(with).find(|[low, high]| low != high);
    differ.unwrap_or_else(|| with(3))
}

/// Such as `0.52`, `1250` or `12.5k`.
fn short(number: f64, digits: usize) -> String {
    let (scaled, suffix) = match number.abs() {
        0.0 => return "0".to_owned(),
        ..1e-3 | 1e15.. => return format!("{number:.*e}", digits - 2),
        1e12.. => (number / 1e12, "T"),
        1e9.. => (number / 1e9, "G"),
        1e6.. => (number / 1e6, "M"),
        1e4.. => (number / 1e3, "k"),
        _ => (number, ""),
    };
    let whole_digits = (scaled.abs().log10().floor() as i64 + 1).max(1);
    let extra = usize::from(scaled.abs() < 0.1);
    let decimals = (digits + extra).saturating_sub(whole_digits as usize);
    let text = format!("{scaled:.decimals$}");
    match decimals {
        0 => text + suffix,
        _ => text.trim_end_matches('0').trim_end_matches('.').to_owned() + suffix,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_short_but_tell_the_limits_apart() {
        for (min, max, expected) in [
            (0.0, 100.0, ["0", "100"]),
            (-0.0, 0.523, ["0", "0.52"]),
            (0.004, 21.46, ["0.004", "21.5"]),
            (-1250.0, 12_500.0, ["-1250", "12.5k"]),
            (2e6, 3.456e9, ["2M", "3.46G"]),
            (1013.1, 1013.4, ["1013.1", "1013.4"]),
            (5e-324, 1.7e308, ["4.9e-324", "1.7e308"]),
            (7.0, 7.0, ["7", "7"]),
        ] {
            assert_eq!(texts(min, max), expected);
        }
    }
}

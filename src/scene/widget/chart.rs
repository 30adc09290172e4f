//! A strip chart: the newest sample is at the right, and the rest move left.

use super::axis::Axis;
use super::bar::{Direction, part_cell};
use super::range;
use crate::number;
use crate::scene::buffer::{Buffer, CELL_WIDTH, GLYPH_HEIGHT};
use crate::scene::context::RenderContext;
use crate::scene::error::quote;
use crate::scene::geometry::Rect;
use crate::scene::limits;
use crate::scene::options::Reader;
use crate::scene::raster::{self, Ink};
use crate::scene::value::{Problem, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    /// A missing limit is taken from the visible samples.
    range: [Option<f64>; 2],
    /// Pixels for each sample.
    step: i64,
    fill: bool,
    /// Whether to show the range.
    axis: Option<bool>,
}

impl Chart {
    pub fn read(options: &mut Reader) -> Self {
        Self {
            range: range::read(options, [None, None]),
            step: options.integer("step", 1..=64).unwrap_or(2),
            fill: options.flag("fill").unwrap_or(false),
            axis: options.flag("axis"),
        }
    }

    pub fn paint(&self, buffer: &mut Buffer, samples: &[f64], context: &RenderContext) {
        let area = buffer.bounds();
        let Some((axis, left)) = self.axis(samples, area, context) else {
            return self.plot(buffer, samples);
        };
        axis.paint(buffer, context);
        let mut plot = buffer.blank_like(Rect::between(left, 0, area.width, area.height));
        self.plot(&mut plot, samples);
        buffer.paste(&plot, (left, 0), area, Ink::On);
    }

    /// The axis, and where the plot starts. A wider axis hides samples, which can change its labels.
    fn axis(&self, samples: &[f64], area: Rect, context: &RenderContext) -> Option<(Axis, i64)> {
        // A character panel has too few columns to give some up unasked.
        let by_default = self.range.contains(&None) && !context.cells;
        if !self.axis.unwrap_or(by_default) || samples.is_empty() {
            return None;
        }
        let step = if context.cells { CELL_WIDTH } else { self.step };
        let mut left = 0;
        loop {
            let range = self.limits(samples, (area.width - left + step - 1) / step);
            let axis = Axis::new(range, area, context)?;
            if axis.width(context) <= left {
                return Some((axis, left));
            }
            left = axis.width(context);
        }
    }

    fn plot(&self, buffer: &mut Buffer, samples: &[f64]) {
        match buffer {
            Buffer::Pixels(bitmap) => {
                let Rect { width, height, .. } = Rect::of(bitmap);
                let levels = self.levels(samples, (width + self.step - 1) / self.step, height);
                for (index, &level) in levels.iter().enumerate() {
                    let x = width - (index as i64 + 1) * self.step;
                    let y = height - level;
                    let thickness = if self.fill { level } else { 1 };
                    raster::fill(bitmap, Rect::new(x, y, self.step, thickness), Ink::On);
                    // Joins this sample to the one before.
                    let before = levels.get(index + 1).map_or(y, |level| height - level);
                    let riser = Rect::between(x, y.min(before + 1), x + 1, before.max(y + 1));
                    raster::fill(bitmap, riser, Ink::On);
                }
            }
            Buffer::Cells(grid) => {
                let Rect { width, height, .. } = grid.bounds();
                let levels = self.levels(samples, width, height * GLYPH_HEIGHT);
                grid.edit(grid.bounds(), |column, row| {
                    let level = levels.get((width - 1 - column) as usize)?;
                    Some(part_cell(
                        Direction::Up,
                        level - (height - 1 - row) * GLYPH_HEIGHT,
                    ))
                });
            }
        }
    }

    /// The last `count` samples, newest first, as heights from 1 to `height`.
    fn levels(&self, samples: &[f64], count: i64, height: i64) -> Vec<i64> {
        let [min, max] = self.limits(samples, count);
        let level = |sample| match self.range {
            _ if min < max => range::filled(sample, min, max, height - 1),
            [Some(_), _] => 0,
            [_, Some(_)] => height - 1,
            _ => height / 2,
        };
        let in_view = samples.iter().rev().take(count as usize);
        in_view.map(|&sample| 1 + level(sample)).collect()
    }

    /// The range with the last `count` samples in view. A stated limit is never crossed.
    fn limits(&self, samples: &[f64], count: i64) -> [f64; 2] {
        let in_view = || samples.iter().copied().rev().take(count as usize);
        let [min, max] = self.range;
        [
            min.unwrap_or_else(|| in_view().fold(max.unwrap_or(f64::MAX), f64::min)),
            max.unwrap_or_else(|| in_view().fold(min.unwrap_or(f64::MIN), f64::max)),
        ]
    }
}

/// One number is a new sample; a list replaces them all.
pub fn extended(old: Option<&Value>, new: &Value) -> Result<Value, Problem> {
    let mut samples = match (new.list(), new.number()) {
        (Ok(list), _) if list.len() != 1 => list,
        (_, Ok(sample)) => match old {
            Some(Value::List(old)) => [&old[..], &[sample]].concat(),
            _ => vec![sample],
        },
        (list, Err(_)) => list?,
    };
    samples.drain(..samples.len().saturating_sub(limits::SAMPLES));
    samples.shrink_to_fit();
    Ok(Value::List(samples))
}

/// Warns of text that replaces a chart's samples, but may have been meant as one more.
pub fn chart_warning(value: &Value) -> Option<String> {
    let (text, count) = (value.word()?, value.list().ok()?.len());
    let sample = match (number::read(text), number::ambiguous(text)) {
        _ if text.is_empty() => return Some("an empty value erases the chart's samples".into()),
        (Some(sample), _) if count > 1 => sample.to_string(),
        (_, Some(readings)) => readings.join(" or "),
        _ if has_decimal_commas(text) => {
            return Some(format!(
                "{} is a list of {count}, since commas separate samples; write decimals with a point",
                quote(text)
            ));
        }
        _ => return None,
    };
    Some(format!(
        "{} is a list of {count}, which replaces the chart's samples; \
         write {sample} for one sample, or put a space after the comma for a list",
        quote(text)
    ))
}

/// As in `21,5 22 22,5`.
fn has_decimal_commas(list: &str) -> bool {
    let is_number = |word| number::bare(word).is_some();
    list.contains(',') && list.split_whitespace().all(is_number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_in_a_list_may_have_units_and_minus_signs() {
        assert_eq!(Value::from("10%, −20%").list(), Ok(vec![10.0, -20.0]));
    }

    #[test]
    fn a_list_with_decimal_commas_gives_a_warning() {
        let warning = |text: &str| chart_warning(&text.into());
        assert!(warning("21,5 22 22,5").unwrap().contains("a list of 5"));
        assert_eq!(["21, 5", "1,2,3", "1 2 3"].map(warning), [None, None, None]);
    }
}

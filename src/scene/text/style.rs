//! Lays out text in an area: picks its size, aligns it, and truncates or scrolls what does not fit.

use std::time::Duration;

use super::bidi::{self, Span};
use super::wrap::Block;
use super::{Line, Pen};
use crate::scene::buffer::Buffer;
use crate::scene::context::RenderContext;
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::Ink;

/// The sizes that text takes when no font is named, largest first.
const AUTO_SIZES: [(&str, i64); 15] = [
    ("10x20", 8),
    ("10x20", 6),
    ("10x20", 5),
    ("10x20", 4),
    ("10x20", 3),
    ("9x15-bold", 3),
    ("10x20", 2),
    ("9x15-bold", 2),
    ("7x13-bold", 2),
    ("10x20", 1),
    ("9x15", 1),
    ("7x13", 1),
    ("6x10", 1),
    ("5x8", 1),
    ("4x6", 1),
];

/// Pixels to the em of the smallest letters that `fit` makes from outlines.
const SMALLEST_OUTLINE: i64 = 8;

/// Scrolling text stands still for this long at the start of each pass.
const SCROLL_PAUSE: Duration = Duration::from_millis(1500);
/// Seconds. The liquid crystal responds more slowly than this, so faster steps would only smear.
const MIN_STEP: f64 = 0.05;
/// Characters between the end of scrolling text and its next start.
const GAP: i64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Start,
    Middle,
    End,
}

impl Align {
    pub fn read(options: &mut Reader) -> Option<Self> {
        let words = [
            ("left", Self::Start),
            ("center", Self::Middle),
            ("centre", Self::Middle),
            ("right", Self::End),
        ];
        options.word("align", &words)
    }

    /// Where to start, given how much room is left over.
    pub fn offset(self, spare: i64) -> i64 {
        match self {
            Self::Start => 0,
            Self::Middle => spare / 2,
            Self::End => spare,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Wrap,
    /// Wraps, at the largest size that fits.
    Fit,
    Scroll,
    Cut,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    /// Without one, the text shrinks until it fits.
    pub font: Option<String>,
    pub scale: Option<i64>,
    pub align: Align,
    /// Whether `Start` is the right in a right-to-left paragraph, as it is unless `align` is given.
    pub follows_direction: bool,
    pub valign: Align,
    pub overflow: Overflow,
    /// Characters a second.
    pub speed: i64,
    /// The height of a line that an automatic size may not exceed.
    pub max_height: i64,
}

pub struct Painted {
    pub extent: Rect,
    /// How long until the text moves.
    pub repaint_in: Option<Duration>,
}

impl Style {
    pub const fn new(align: Align, valign: Align, overflow: Overflow) -> Self {
        Self {
            font: None,
            scale: None,
            align,
            follows_direction: matches!(align, Align::Start),
            valign,
            overflow,
            speed: 4,
            max_height: i64::MAX,
        }
    }

    /// Reads the options that change this style.
    pub fn amended(self, options: &mut Reader) -> Self {
        let valigns = [
            ("top", Align::Start),
            ("middle", Align::Middle),
            ("bottom", Align::End),
        ];
        let overflows = [
            ("wrap", Overflow::Wrap),
            ("fit", Overflow::Fit),
            ("scroll", Overflow::Scroll),
            ("cut", Overflow::Cut),
        ];
        let font = options.short_text("font");
        let scale = options.integer("scale", 1..=Pen::MAX_SCALE);
        let align = Align::read(options);
        Self {
            font,
            scale,
            align: align.unwrap_or(self.align),
            follows_direction: self.follows_direction && align.is_none(),
            valign: options.word("valign", &valigns).unwrap_or(self.valign),
            overflow: (options.word("overflow", &overflows)).unwrap_or(self.overflow),
            speed: options.integer("speed", 1..=50).unwrap_or(self.speed),
            ..self
        }
    }

    /// Paints `symbols` over the whole of `buffer`, as they look `age` after they appeared.
    pub fn paint(
        &self,
        buffer: &mut Buffer,
        symbols: &[char],
        context: &RenderContext,
        age: Duration,
    ) -> Painted {
        let area = buffer.bounds();
        let levels = bidi::levels(symbols);
        let block = self.set(symbols, &levels, area, context);
        let pen = &block.pen;
        let widest = block.lines.iter().map(|(_, line)| line.width()).max();
        let cycle = widest.unwrap_or(0) + GAP * pen.cell_width();
        let mut y = self.valign.offset(area.height - block.height);
        let mut painted = Painted {
            extent: Rect::default(),
            repaint_in: None,
        };
        for (index, (span, line)) in block.lines.iter().enumerate() {
            let align = match span.is_right_to_left() && self.follows_direction {
                true => Align::End,
                false => self.align,
            };
            let mut write = |shown: &Line, x| {
                let corner = (x, y + line.ascent() - shown.ascent());
                buffer.write_line(shown, corner, pen, Ink::On);
                Rect::new(x, y, shown.width(), line.height())
            };
            let too_wide = line.width() > area.width;
            let covered = if too_wide && self.overflow == Overflow::Scroll {
                let (moved, repaint_in) = self.scrolled(pen, cycle, age, context.cells);
                for x in [-moved, cycle - moved] {
                    match span.is_right_to_left() {
                        true => write(line, area.width - line.width() - x),
                        false => write(line, x),
                    };
                }
                painted.repaint_in = Some(repaint_in);
                Rect::new(0, y, area.width, line.height())
            } else if too_wide || !block.complete && index + 1 == block.lines.len() {
                // A character panel has too few cells to spend one on an ellipsis.
                let ellipsis = if context.cells {
                    &[]
                } else {
                    pen.font.ellipsis()
                };
                let kept = pen.fitting_in(*span, area.width - pen.width(ellipsis));
                let (symbols, levels) = span.ending_in(kept, ellipsis);
                let cut = Line::new(Span::new(&symbols, &levels), pen);
                write(&cut, align.offset(area.width - cut.width()))
            } else {
                write(line, align.offset(area.width - line.width()))
            };
            painted.extent = painted.extent.union(covered);
            y += line.height();
        }
        painted.extent = context.snap(painted.extent).intersection(area);
        painted
    }

    /// The height of a line of `symbols` in `area`.
    pub fn line_height(&self, symbols: &[char], area: Rect, context: &RenderContext) -> i64 {
        let levels = bidi::levels(symbols);
        self.set(symbols, &levels, area, context).pen.line_height()
    }

    /// Takes the largest pen that shows everything, with whole words if any pen can.
    fn set<'a>(
        &self,
        symbols: &'a [char],
        levels: &'a [bidi::Levels],
        area: Rect,
        context: &RenderContext,
    ) -> Block<'a> {
        let (larger, smallest) = self.pens(area, context);
        let text = smallest.span(symbols, levels);
        let set_in = |pen| match self.overflow {
            Overflow::Wrap | Overflow::Fit => Block::wrapped(text, pen, area),
            Overflow::Scroll | Overflow::Cut => Block::unwrapped(text, pen, area),
        };
        let fits = |block: &Block| block.complete && block.height <= area.height;
        if self.overflow == Overflow::Fit && self.scale.is_none() && smallest.font.is_outline() {
            let at = |size| set_in(smallest.font.resized(size).into());
            let is_allowed =
                |&size: &i64| smallest.font.resized(size).line_height() <= self.max_height;
            let sizes = Vec::from_iter((SMALLEST_OUTLINE..=area.height).take_while(is_allowed));
            let largest = |whole_words: bool| {
                let suits = |it: &Block| fits(it) && !(whole_words && it.splits_a_word);
                let count = sizes.partition_point(|&size| suits(&at(size)));
                sizes[..count].last().copied()
            };
            return at((largest(true).or_else(|| largest(false))).unwrap_or(SMALLEST_OUTLINE));
        }
        let mut with_split_words = None;
        for pen in larger.into_iter().chain([smallest.clone()]) {
            let block = set_in(pen);
            if fits(&block) {
                if !block.splits_a_word {
                    return block;
                }
                with_split_words.get_or_insert(block);
            }
        }
        with_split_words.unwrap_or_else(|| set_in(smallest))
    }

    /// The pens to try, largest first, and the last resort.
    fn pens(&self, area: Rect, context: &RenderContext) -> (Vec<Pen>, Pen) {
        let font = context.font(self.font.as_deref());
        let at = |scale| Pen {
            font: font.clone(),
            scale,
        };
        let fit = self.overflow == Overflow::Fit;
        let chosen = context.chosen_font(self.font.as_deref());
        let mut pens: Vec<_> = match (chosen, self.scale) {
            _ if context.cells => Vec::new(),
            (_, Some(scale)) => vec![at(scale)],
            (Some(_), None) if fit => (1..=Pen::MAX_SCALE).rev().map(at).collect(),
            (Some(_), None) => Vec::new(),
            (None, None) => {
                let sizes = AUTO_SIZES
                    .iter()
                    // The last is hard to read, so it is only for where nothing else has room.
                    .take(AUTO_SIZES.len() - usize::from(area.height >= 8))
                    .filter_map(|&(name, scale)| {
                        context.built_in_font(name).map(|font| Pen { font, scale })
                    })
                    .filter(|pen| fit || pen.line_height() < font.line_height());
                (!fit).then(|| at(1)).into_iter().chain(sizes).collect()
            }
        };
        let smallest = pens.pop().unwrap_or_else(|| at(1));
        pens.retain(|pen| pen.line_height() <= self.max_height);
        (pens, smallest)
    }

    /// Pixels scrolled in this cycle of `cycle` pixels, and the time until the next step.
    fn scrolled(&self, pen: &Pen, cycle: i64, age: Duration, cells: bool) -> (i64, Duration) {
        let speed = (self.speed * pen.cell_width()) as f64;
        let stride = if cells {
            pen.cell_width()
        } else {
            (speed * MIN_STEP).ceil() as i64
        };
        let step = Duration::from_secs_f64(stride as f64 / speed).as_nanos();
        let steps = (cycle as u128).div_ceil(stride as u128);
        let phase = age.as_nanos() % (SCROLL_PAUSE.as_nanos() + (steps - 1) * step);
        let taken =
            (phase.checked_sub(SCROLL_PAUSE.as_nanos())).map_or(0, |moving| moving / step + 1);
        let wait = SCROLL_PAUSE.as_nanos() + taken * step - phase;
        (taken as i64 * stride, Duration::from_nanos(wait as u64))
    }
}

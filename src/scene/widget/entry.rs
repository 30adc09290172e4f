//! A field in which keys enter text or a number.

use std::fmt;
use std::time::Duration;

use super::control::{Lettering, Outcome, draw_icon, invert_rounded, write};
use crate::frame::Bitmap;
use crate::scene::buffer::Buffer;
use crate::scene::context::RenderContext;
use crate::scene::control::{Editor, Format, typed};
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::Ink;
use crate::scene::text::{Align, Overflow, Pen, shape};
use crate::scene::value::Problem;

const LETTERS: &str =
    "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz .,-_@:/+*#!?$%&=";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Type {
    Text,
    Digits,
    Number,
}

#[derive(Clone, PartialEq)]
pub struct Entry {
    lettering: Lettering,
    kind: Type,
    secret: bool,
    min_length: usize,
    max_length: usize,
    range: [Option<f64>; 2],
    /// `None` until a key changes the widget's value.
    editor: Option<Editor>,
    /// The character under the cursor is masked too.
    pub concealed: bool,
}

/// Leaves out what has been typed.
impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Entry").field("kind", &self.kind)).finish_non_exhaustive()
    }
}

/// Where the parts of an entry lie.
struct Parts {
    prompt: Rect,
    frame: Rect,
    /// The leftmost place, how many places show, and the index of the character in the first.
    first: Rect,
    places: i64,
    scrolled: i64,
    pen: Pen,
    stroke: i64,
}

impl Parts {
    fn place(&self, index: usize) -> Option<Rect> {
        let column = index as i64 - self.scrolled;
        let place = self.first.moved(column * self.first.width, 0);
        (0..self.places).contains(&column).then_some(place)
    }
}

impl Entry {
    pub fn read(options: &mut Reader) -> Self {
        let types = [
            ("text", Type::Text),
            ("digits", Type::Digits),
            ("number", Type::Number),
        ];
        let range = [options.number("min"), options.number("max")];
        let has_range = range != [None; 2];
        let implied = if has_range { Type::Number } else { Type::Text };
        let kind = options.word("type", &types).unwrap_or(implied);
        if has_range && kind != Type::Number {
            options.refuse("type", "must be number if there is a min or a max");
        }
        if matches!(range, [Some(min), Some(max)] if max < min) {
            options.refuse("max", "must not be less than min");
        }
        let max_length = options.integer("max_length", 1..=128).unwrap_or(128);
        Self {
            lettering: Lettering::read(options),
            kind,
            secret: options.flag("secret").unwrap_or(false),
            min_length: options.integer("min_length", 0..=max_length).unwrap_or(0) as usize,
            max_length: max_length as usize,
            range,
            editor: None,
            concealed: false,
        }
    }

    pub fn check(&self, value: &str) -> Result<(), Problem> {
        let editor = self.editor("");
        let is_wrong = |symbol: char| symbol.is_control() || !editor.accepts(symbol);
        if self.secret && !value.is_empty() {
            Err("must be empty in a secret entry, since values are saved".to_owned())
        } else if value.chars().count() > self.max_length {
            Err(format!("must be at most {} characters", self.max_length))
        } else if let Some(wrong) = value.chars().find(|&symbol| is_wrong(symbol)) {
            Err(format!("holds {wrong:?}, which cannot be entered here"))
        } else {
            Ok(())
        }
    }

    pub fn forget_keys(&mut self) {
        self.editor = None;
    }

    pub fn shows_secret(&self) -> bool {
        self.secret && self.editor.as_ref().is_some_and(Editor::has_choice)
    }

    pub fn press(&mut self, key: &str, value: &str) -> Outcome {
        let key = match (key, typed(key)) {
            // A telephone's keypad has neither Enter nor Backspace.
            (_, Some('#')) if self.kind != Type::Text => "Enter",
            (_, Some('*')) if self.kind != Type::Text => "Backspace",
            // Moving back would show the characters of a secret.
            ("Left", _) if self.secret => "Backspace",
            ("Up" | "Down" | "Left" | "Right" | "Enter" | "Backspace", _) | (_, Some(_)) => key,
            ("Escape", _) => {
                self.forget_keys();
                return Outcome::Ignored;
            }
            // Even an unknown key may be part of what somebody means to type.
            _ if self.secret => return Outcome::Used,
            _ => return Outcome::Ignored,
        };
        let mut editor = self.editor(value);
        if let Some(text) = editor.press(key) {
            let Some(error) = self.refusal(&text) else {
                self.forget_keys();
                return Outcome::Submitted(text, 0);
            };
            editor.error = Some(error);
        }
        self.editor = Some(editor);
        Outcome::Used
    }

    pub fn cursor(&self, area: Rect, value: &str, context: &RenderContext) -> Rect {
        let editor = self.editor(value);
        let parts = self.parts(area.at(0, 0), &editor, context);
        parts.place(editor.cursor()).unwrap_or_default()
    }

    pub fn paint(
        &self,
        buffer: &mut Buffer,
        value: &str,
        context: &RenderContext,
        age: Duration,
    ) -> Option<Duration> {
        let editor = self.editor(value);
        let parts = self.parts(buffer.bounds(), &editor, context);
        let Parts { frame, stroke, .. } = parts;
        if !context.cells {
            invert_rounded(buffer, frame, stroke);
            invert_rounded(buffer, frame.inset(stroke), stroke - 1);
        }
        let length = editor.draft().count();
        for (index, symbol) in editor.draft().enumerate() {
            if let Some(place) = parts.place(index) {
                let masked = self.secret && (index != editor.cursor() || self.concealed);
                character(buffer, place, (!masked).then_some(symbol), &parts.pen);
            }
        }
        // Only a field that shows whole marks its empty places.
        let is_whole = parts.places == self.max_length as i64;
        for index in length..if is_whole {
            self.max_length
        } else {
            length + 1
        } {
            let Some(place) = parts.place(index) else {
                continue;
            };
            if index == editor.cursor() && editor.offers_to_erase() {
                draw_icon(buffer, place, "arrow-left");
            } else if context.cells {
                character(buffer, place, Some('_'), &parts.pen);
            } else {
                buffer.fill(underline(place, stroke, 1), Ink::On);
            }
        }
        match parts.place(editor.cursor()).filter(|_| !context.cells) {
            Some(place) if editor.has_choice() => invert_rounded(buffer, place, 1),
            Some(place) => buffer.fill(underline(place, stroke, stroke + 1), Ink::On),
            None => {}
        }
        let prompt = self.prompt(&editor);
        let one_line = parts.prompt.height < 2 * self.lettering.pen(context).line_height();
        let overflow = if one_line {
            Overflow::Scroll
        } else {
            Overflow::Wrap
        };
        let align = if context.cells {
            Align::Start
        } else {
            Align::Middle
        };
        let style = self.lettering.style(align, overflow);
        write(buffer, parts.prompt, (prompt, &style), context, age)
    }

    fn prompt<'a>(&'a self, editor: &'a Editor) -> &'a str {
        editor.error.as_ref().unwrap_or(&self.lettering.caption)
    }

    fn editor(&self, value: &str) -> Editor {
        self.editor.clone().unwrap_or_else(|| {
            let choices = match (self.kind, self.range) {
                (Type::Text, _) => LETTERS,
                (Type::Digits, _) => "0123456789",
                (Type::Number, [Some(0.0..), _]) => "0123456789.",
                (Type::Number, _) => "0123456789.-",
            };
            let format = Format::Text {
                choices: choices.to_owned(),
                open: self.kind == Type::Text,
                erasable: true,
                max_length: self.max_length,
            };
            let mut editor = Editor::new(value, format);
            editor.go_to_end();
            editor
        })
    }

    /// What to show in the prompt's place, if `text` will not do.
    fn refusal(&self, text: &str) -> Option<String> {
        match (self.kind, text.parse::<f64>(), self.range) {
            _ if text.chars().count() < self.min_length => Some("Too short".to_owned()),
            (Type::Number, Err(_), _) => Some("Not a number".to_owned()),
            (_, Ok(number), [Some(min), _]) if number < min => Some(format!("At least {min}")),
            (_, Ok(number), [_, Some(max)]) if number > max => Some(format!("At most {max}")),
            _ => None,
        }
    }

    /// The prompt stands above the field, or to its left where there is only one line.
    fn parts(&self, area: Rect, editor: &Editor, context: &RenderContext) -> Parts {
        let mut pen = self.lettering.pen(context);
        let line = pen.line_height();
        let prompt_width = pen.width(&shape(self.prompt(editor)));
        let stroke = if context.cells {
            0
        } else {
            1 + i64::from(line >= 15)
        };
        if !context.cells && area.height >= line * 9 / 2 {
            pen.scale = 2;
        }
        let (padding, gap) = (
            3 * stroke,
            if context.cells { 0 } else { line / 3 * stroke },
        );
        let height = (pen.line_height() + 2 * padding).min(area.height);
        let spare_lines = (area.height - height - gap) / line;
        let (prompt, field) = if spare_lines > 0 && prompt_width > 0 {
            // Wrapping at spaces may take a line more than the width suggests.
            let needed = if prompt_width <= area.width {
                1
            } else {
                prompt_width / area.width.max(1) + 2
            };
            let above = needed.min(spare_lines) * line;
            let top = (area.height - above - gap - height) / 2;
            let top = if context.cells {
                top / line * line
            } else {
                top
            };
            let field = Rect::new(0, top + above + gap, area.width, height);
            (Rect::new(0, top, area.width, above), field)
        } else {
            let row = context.snap(Rect { height, ..area }.centred_in(area));
            let width =
                prompt_width.min(area.width / 2 / pen.cell_width().max(1) * pen.cell_width());
            let left = if width > 0 {
                width + pen.cell_width()
            } else {
                0
            };
            (
                Rect { width, ..row },
                Rect::between(left, row.y, row.width, row.bottom()),
            )
        };

        let pitch = (pen.cell_width().max(pen.width(&shape("W"))) + 2 * stroke).max(1);
        let places = ((field.width - 2 * padding) / pitch).clamp(1, self.max_length as i64);
        let frame = Rect::new(field.x, field.y, places * pitch + 2 * padding, field.height);
        let frame = if context.cells {
            frame
        } else {
            frame.centred_in(field)
        };
        let first = Rect::new(0, 0, pitch, pen.line_height()).centred_in(frame);
        Parts {
            prompt,
            frame,
            first: first.at(frame.x + padding, first.y),
            places,
            scrolled: (editor.cursor().min(self.max_length - 1) as i64 + 1 - places).max(0),
            pen,
            stroke,
        }
    }
}

/// Paints `symbol` in the middle of its place, or else the mask.
fn character(buffer: &mut Buffer, place: Rect, symbol: Option<char>, pen: &Pen) {
    if symbol.is_none() && matches!(buffer, Buffer::Pixels(_)) {
        let side = pen.cell_width().min(pen.line_height()) * 3 / 4;
        let offset = |position: usize| 2 * position as i64 + 1 - side;
        let inside = |x, y| offset(x).pow(2) + offset(y).pow(2) <= side * side;
        let dot = Buffer::Pixels(Bitmap::from_fn(side as usize, side as usize, inside));
        let corner = dot.bounds().centred_in(place);
        return buffer.paste(&dot, (corner.x, corner.y), place, Ink::On);
    }
    let symbols = shape(&symbol.unwrap_or('*').to_string());
    let x = place.x + (place.width - pen.width(&symbols)) / 2;
    buffer.write(&symbols, (x, place.y), pen, Ink::On);
}

fn underline(place: Rect, margin: i64, height: i64) -> Rect {
    Rect::new(
        place.x + margin,
        place.bottom() - height,
        place.width - 2 * margin,
        height,
    )
}

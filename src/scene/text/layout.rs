//! Gives each cluster of a line a face, and places its glyphs.

use std::ops::Range;

use harfrust::Script;
use unicode_normalization::char::canonical_combining_class;
use unicode_width::UnicodeWidthChar;

use super::bidi::{Run, Span};
use super::font::{Extent, Face, GlyphId, Metrics};
use super::shape::{PLACEHOLDER, base_letter, cluster_end, is_attached, is_format};
use super::{Pen, joining};
use crate::frame::Bitmap;
use crate::scene::geometry::Rect;
use crate::scene::raster::Ink;

/// The canonical combining class of the accents that stand above any letter.
const ABOVE: u8 = 230;

/// Positions count from the left end of the baseline.
pub struct Layout {
    faces: Vec<Face>,
    glyphs: Vec<Placed>,
    /// How far each symbol moves the next.
    pub advances: Vec<i64>,
    advance: i64,
    /// The font's line, and whatever reaches beyond it.
    pub bounds: Rect,
}

struct Placed {
    face: usize,
    id: GlyphId,
    origin: (i64, i64),
    ink: Rect,
}

/// Clusters that are placed together.
struct Piece {
    symbols: Range<usize>,
    face: usize,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    /// This glyph, and the marks among the symbols.
    Glyph(GlyphId),
    /// Text in one script, if it has any, for an outline font to shape.
    Shaped(Option<Script>),
}

impl Layout {
    pub fn new(span: Span, pen: &Pen) -> Self {
        let mut layout = Self {
            faces: pen.font.faces(pen.scale),
            glyphs: Vec::new(),
            advances: vec![0; span.len()],
            advance: 0,
            bounds: Rect::default(),
        };
        let configured = layout.faces.len();
        for run in span.runs() {
            let mut pieces = layout.pieces(span.symbols, &run, pen, configured);
            if run.right_to_left {
                pieces.reverse();
            }
            for piece in pieces {
                match piece.kind {
                    Kind::Glyph(id) => layout.place_cluster(span.symbols, &piece, id),
                    Kind::Shaped(_) => layout.place_shaped(span.symbols, &piece, &run),
                }
            }
        }
        let line =
            |Metrics {
                 ascent, descent, ..
             }| { Rect::between(0, -ascent, layout.advance.max(1), descent) };
        let bounds = layout
            .glyphs
            .iter()
            .map(|glyph| match &layout.faces[glyph.face] {
                // Many outline fonts state far more room than their letters take.
                face if face.outline().is_some() => glyph.ink,
                face => glyph.ink.union(line(face.metrics)),
            });
        layout.bounds = bounds.fold(line(pen.font.metrics().enlarged(pen.scale)), Rect::union);
        if layout.advance == 0 && layout.glyphs.is_empty() {
            layout.bounds.width = 0;
        }
        layout
    }

    pub fn draw(&self, target: &mut Bitmap, (x, y): (i64, i64), ink: Ink) {
        let visible = Rect::of(target).moved(-x, -y);
        for glyph in self.glyphs.iter().filter(|it| it.ink.overlaps(visible)) {
            let origin = (x + glyph.origin.0, y + glyph.origin.1);
            self.faces[glyph.face].draw(target, glyph.id, origin, ink);
        }
    }

    /// The pieces of a run, in the order of reading.
    fn pieces(&mut self, symbols: &[char], run: &Run, pen: &Pen, configured: usize) -> Vec<Piece> {
        let mut pieces = Vec::<Piece>::new();
        let mut start = run.symbols.start;
        while start < run.symbols.end {
            if is_format(symbols[start]) {
                start += 1;
                continue;
            }
            let symbols = &symbols[..run.symbols.end];
            let piece = self.piece(symbols, start, run, pen, configured);
            start = piece.symbols.end;
            if let Some(last) = pieces.last_mut().filter(|last| last.face == piece.face)
                && let (Kind::Shaped(before), Kind::Shaped(script)) = (last.kind, piece.kind)
                && before.zip(script).is_none_or(|(a, b)| a == b)
            {
                last.symbols.end = start;
                last.kind = Kind::Shaped(before.or(script));
            } else {
                pieces.push(piece);
            }
        }
        pieces
    }

    /// The cluster at `start`: itself in any face, or else its base letter, or else a placeholder.
    fn piece(
        &mut self,
        symbols: &[char],
        start: usize,
        run: &Run,
        pen: &Pen,
        configured: usize,
    ) -> Piece {
        let symbol = symbols[start];
        let piece = |face, kind, end| Piece {
            symbols: start..end,
            face,
            kind,
        };
        let end = cluster_end(symbols, start);
        let find = |faces: &[Face], symbol: char| {
            let all = faces[..configured].iter().enumerate();
            let mut found = all.filter_map(|(index, face)| Some((index, face.find(symbol)?)));
            // Some editors of bitmap fonts save a blank glyph for each code that was not drawn.
            let is_drawn = |&(index, id): &(usize, GlyphId)| {
                let face = &faces[index];
                face.outline().is_some()
                    || symbol.is_whitespace()
                    || !face.extent(id).ink.is_empty()
            };
            let first = found.next()?;
            match configured == 1 || is_drawn(&first) {
                true => Some(first),
                false => found.find(is_drawn).or(Some(first)),
            }
        };
        // A bitmap font may have the forms of a letter without the letter itself.
        let form = joining::form(symbols, start);
        let by_form = form.and_then(|form| find(&self.faces, form));
        let found = [find(&self.faces, symbol), by_form]
            .into_iter()
            .flatten()
            .min();
        let found = found
            .or_else(|| self.borrow(form?, pen))
            .or_else(|| self.borrow(symbol, pen));
        let Some((index, id)) = found else {
            let substitute = (base_letter(symbol).and_then(|base| find(&self.faces, base)))
                .or_else(|| Some((0, self.faces[0].find(PLACEHOLDER)?)));
            let (index, id) = substitute.unwrap_or((0, Face::EMPTY_BOX));
            return piece(index, Kind::Glyph(id), end);
        };
        let face = &self.faces[index];
        if face.outline().is_some() {
            let script = harfrust::unicode::script(symbol.into());
            let shared = [Script::COMMON, Script::INHERITED, Script::UNKNOWN].contains(&script);
            return piece(index, Kind::Shaped((!shared).then_some(script)), end);
        }
        let ligature = joining::ligature(symbols, start);
        if let Some((id, end)) = ligature.and_then(|(form, end)| Some((face.find(form)?, end))) {
            return piece(index, Kind::Glyph(id), end);
        }
        let form = form.or_else(|| run.mirrored(symbol));
        let id = form.and_then(|form| face.find(form)).unwrap_or(id);
        piece(index, Kind::Glyph(id), end)
    }

    fn borrow(&mut self, symbol: char, pen: &Pen) -> Option<(usize, GlyphId)> {
        let face = pen.font.borrow(symbol, pen.scale)?;
        let id = face.find(symbol)?;
        let index = self.faces.iter().position(|known| *known == face);
        let index = index.unwrap_or_else(|| {
            self.faces.push(face);
            self.faces.len() - 1
        });
        Some((index, id))
    }

    fn place_shaped(&mut self, symbols: &[char], piece: &Piece, run: &Run) {
        let face = self.faces[piece.face].clone();
        let Some((outline, size)) = face.outline() else {
            return;
        };
        // A terminal draws its symbols one by one, and shaping would change none of these.
        if let [symbol @ ' '..='~'] = symbols
            && let Some(id) = face.find(*symbol).filter(|_| !run.right_to_left)
        {
            return self.place_cluster(symbols, piece, id);
        }
        for glyph in outline.shape(symbols, piece.symbols.clone(), run.right_to_left, size) {
            // Glyph 0 here is a mark that the font lacks.
            if glyph.id != 0 {
                let origin = (self.advance + glyph.offset.0, glyph.offset.1);
                self.place(piece.face, glyph.id, face.extent(glyph.id), origin);
                self.move_on(glyph.symbol, glyph.advance);
            }
        }
    }

    /// Bitmap fonts say nothing about where marks go, so that is judged from their glyphs.
    fn place_cluster(&mut self, symbols: &[char], piece: &Piece, id: GlyphId) {
        let (first, left) = (piece.symbols.start, self.advance);
        let base = self.faces[piece.face].extent(id);
        let letter = self.place(piece.face, id, base, (left, 0));
        self.move_on(first, base.advance);
        let mut marks = Rect::default();
        for &mark in &symbols[first + 1..piece.symbols.end] {
            let face = &self.faces[piece.face];
            let drawn = is_attached(mark) && !is_format(mark);
            let Some(id) = face.find(mark).filter(|_| drawn) else {
                continue;
            };
            let extent = face.extent(id);
            if mark.width() != Some(0) {
                self.place(piece.face, id, extent, (self.advance, 0));
                self.move_on(first, extent.advance);
                continue;
            }
            let x = match extent.advance {
                0 if extent.ink.x < 0 => left + base.advance,
                0 => left,
                advance => left + (base.advance - advance) / 2,
            };
            let ink = extent.ink.moved(x, 0);
            let beneath = match canonical_combining_class(mark) {
                ABOVE => marks.union(letter),
                _ => marks,
            };
            let is_above = ink.bottom() < -face.metrics.ascent / 3;
            let y = match is_above && !beneath.is_empty() {
                true => (beneath.y - ink.bottom()).min(0),
                false => 0,
            };
            let ink = self.place(piece.face, id, extent, (x, y));
            if is_above {
                marks = marks.union(ink);
            }
        }
    }

    /// Returns the place of the glyph's ink.
    fn place(&mut self, face: usize, id: GlyphId, extent: Extent, origin: (i64, i64)) -> Rect {
        let ink = extent.ink.moved(origin.0, origin.1);
        if !ink.is_empty() {
            self.glyphs.push(Placed {
                face,
                id,
                origin,
                ink,
            });
        }
        ink
    }

    fn move_on(&mut self, symbol: usize, advance: i64) {
        self.advances[symbol] += advance;
        self.advance += advance;
    }
}

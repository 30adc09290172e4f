//! TrueType and OpenType fonts: skrifa scales and hints their glyphs, and harfrust shapes text.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use harfrust::{Buffer, BufferFlags, Direction, Script, ShapeOptions, ShapePlan, ShaperFont};
use skrifa::bitmap::{BitmapData, BitmapStrike, Origin};
use skrifa::charmap::MappingIndex;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{
    DrawSettings, Engine, GlyphStyles, HintingInstance, HintingOptions, OutlinePen, Target,
};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::contours::Contours;
use super::file::Bytes;
use super::glyph::{Extent, Glyph, Metrics};
use super::table::Glyphs;
use crate::frame::Bitmap;
use crate::scene::text::is_plain;

pub const DEFAULT_SIZE: u16 = 16;
/// Larger letters look better as they were drawn.
const LARGEST_HINTED: i64 = 48;
/// How many ems from its origin a glyph is drawn.
const REACH: i64 = 4;

/// What is remembered: a few sizes, and for each more than a screen of text.
const SIZES: usize = 12;
const EXTENTS: usize = 1500;
const BITMAP_BYTES: usize = 96 * 1024;
const PLANS: usize = 8;

/// harfrust works in whole numbers, so it is given this many to a pixel.
const SUBPIXELS: i64 = 64;

pub struct Outline {
    file: Bytes,
    index: u32,
    charmap: MappingIndex,
    shaper: harfrust::Font,
    /// The ascent, descent and width of a digit, in ems.
    proportions: [f32; 3],
    /// Of the checksums of its tables, so that comparing leaves a mapped file on the disk.
    pub digest: u64,
    /// What the automatic hinter needs for every size.
    styles: OnceLock<GlyphStyles>,
    /// The last is the one most recently used.
    sizes: Mutex<Vec<Scaled>>,
    plans: Mutex<Vec<ShapePlan>>,
}

/// The glyphs in use at one size.
struct Scaled {
    size: i64,
    hinter: Option<HintingInstance>,
    extents: HashMap<u32, Extent>,
    glyphs: HashMap<u32, Arc<Glyph>>,
    bytes: usize,
}

/// A glyph as shaping places it.
pub struct Shaped {
    pub id: u32,
    /// The index of the first symbol that it stands for.
    pub symbol: usize,
    pub offset: (i64, i64),
    pub advance: i64,
}

impl Outline {
    pub fn new(file: Bytes, index: u32) -> Result<Self, String> {
        let bytes = (*file).as_ref();
        let damaged = || "the TrueType or OpenType font is cut short or damaged".to_owned();
        FontRef::from_index(bytes, 0).map_err(|_| damaged())?;
        let font = FontRef::from_index(bytes, index)
            .map_err(|_| format!("the file has no font with the index {index}"))?;
        let mut hasher = DefaultHasher::new();
        for table in font.table_directory.table_records() {
            if u64::from(table.offset()) + u64::from(table.length()) > bytes.len() as u64 {
                return Err(damaged());
            }
            (table.checksum(), table.length()).hash(&mut hasher);
        }
        if !font.charmap().has_map() {
            return Err("the font has no Unicode character map".into());
        }
        let metrics = font.metrics(Size::unscaled(), LocationRef::default());
        let widths = font.glyph_metrics(Size::unscaled(), LocationRef::default());
        let digit = (font.charmap().map('0')).and_then(|id| widths.advance_width(id));
        let em = f32::from(metrics.units_per_em.max(1));
        let measures = [metrics.ascent, -metrics.descent, digit.unwrap_or(em * 0.6)];
        Ok(Self {
            index,
            charmap: MappingIndex::new(&font),
            shaper: harfrust::Font::new(Arc::clone(&file), index).ok_or_else(damaged)?,
            proportions: measures.map(|units| (units / em).clamp(0.0, REACH as f32)),
            digest: hasher.finish(),
            styles: OnceLock::new(),
            sizes: Mutex::default(),
            plans: Mutex::default(),
            file,
        })
    }

    /// For a font without outlines, as an `.otb` file is: its bitmaps nearest to `size`.
    pub fn bitmaps_only(&self, size: Option<u16>) -> Result<Option<Glyphs>, String> {
        let Some(font) = self.font() else {
            return Ok(None);
        };
        let (charmap, outlines) = (font.charmap(), font.outline_glyphs());
        // A damaged map may list every number there is.
        let mappings = || charmap.mappings().take(char::MAX as usize);
        let has_outline = |(_, id)| {
            let mut contours = Contours::default();
            let drawn = outlines
                .get(id)
                .map(|it| it.draw(Size::new(16.0), &mut contours));
            drawn.is_some() && !contours.bounds(16).is_empty()
        };
        if mappings().take(1000).any(has_outline) {
            return Ok(None);
        }
        let wanted = f32::from(size.unwrap_or(DEFAULT_SIZE));
        let strikes = font.bitmap_strikes();
        let strike = (strikes.iter()).min_by_key(|it| (it.ppem() - wanted).abs() as u32);
        let strike = strike.ok_or("the font has neither outlines nor bitmaps")?;
        let mut glyphs = Glyphs::default();
        let metrics = self.metrics(strike.ppem() as i64);
        glyphs.stated = (metrics.ascent, metrics.descent);
        for (code, id) in mappings() {
            if let Some(Glyph { bitmap, extent }) = embedded(&strike, id) {
                glyphs.add(code, &bitmap, (extent.ink.x, extent.ink.y), extent.advance)?;
            }
        }
        Ok(Some(glyphs))
    }

    pub fn metrics(&self, size: i64) -> Metrics {
        let [ascent, descent, digit] = self.proportions.map(|ems| ems * size as f32);
        Metrics {
            ascent: (ascent.ceil() as i64).max(1),
            descent: descent.ceil() as i64,
            cell_width: (digit.round() as i64).max(1),
        }
    }

    pub fn find(&self, symbol: char) -> Option<u32> {
        let id = self.charmap.charmap(&self.font()?).map(symbol)?;
        (id != GlyphId::NOTDEF).then_some(id.to_u32())
    }

    pub fn extent(&self, id: u32, size: i64) -> Extent {
        self.at(size, |scaled| {
            if let Some(&extent) = scaled.extents.get(&id) {
                return extent;
            }
            if scaled.extents.len() >= EXTENTS {
                scaled.extents.clear();
            }
            let extent = match self.embedded(id, size) {
                Some(glyph) => glyph.extent,
                None => self.contours(id, scaled).unwrap_or_default().1,
            };
            scaled.extents.insert(id, extent);
            extent
        })
    }

    pub fn glyph(&self, id: u32, size: i64) -> Arc<Glyph> {
        self.at(size, |scaled| {
            if let Some(glyph) = scaled.glyphs.get(&id) {
                return Arc::clone(glyph);
            }
            if scaled.bytes > BITMAP_BYTES {
                scaled.glyphs.clear();
                scaled.bytes = 0;
            }
            let glyph = Arc::new(self.embedded(id, size).unwrap_or_else(|| {
                let (contours, extent) = self.contours(id, scaled).unwrap_or_default();
                let bitmap = contours.fill(extent.ink);
                Glyph { bitmap, extent }
            }));
            scaled.bytes += size_of::<Glyph>() + glyph.bitmap.bytes().len();
            scaled.glyphs.insert(id, Arc::clone(&glyph));
            glyph
        })
    }

    /// The glyphs for `run`, from left to right. The symbols around it decide how its ends join.
    pub fn shape(
        &self,
        symbols: &[char],
        run: Range<usize>,
        right_to_left: bool,
        size: i64,
    ) -> Vec<Shaped> {
        let mut buffer = Buffer::new();
        for index in run.clone() {
            buffer.push(symbols[index].into(), index as u32);
        }
        let context = |range: Range<usize>| String::from_iter(&symbols[range]);
        buffer.set_pre_context(&context(run.start.saturating_sub(5)..run.start));
        buffer.set_post_context(&context(run.end..symbols.len().min(run.end + 5)));
        buffer.set_flags(BufferFlags::REMOVE_DEFAULT_IGNORABLES);
        buffer.set_direction(match right_to_left {
            true => Direction::RightToLeft,
            false => Direction::LeftToRight,
        });
        buffer.guess_segment_properties();

        let font = ShaperFont::new(&self.shaper).with_scale((size * SUBPIXELS) as i32);
        let shaped = self.with_plan(buffer.script(), buffer.direction(), |plan| {
            harfrust::shape(&font, &mut buffer, ShapeOptions::new().plan(Some(plan)))
        });
        if shaped.is_err() {
            return Vec::new();
        }
        let pixels = |length: i64| (length + SUBPIXELS / 2).div_euclid(SUBPIXELS);
        let glyphs = buffer.glyph_infos().iter().zip(buffer.glyph_positions());
        let glyphs = glyphs.map(|(glyph, position)| {
            let (symbol, advance) = (glyph.cluster as usize, i64::from(position.x_advance));
            // Hinting may change the width of a Latin letter, so there only the kerning is taken
            // from shaping. Joins and marks in other scripts rely on the widths as designed.
            let advance = match advance != 0 && is_plain(symbols[symbol]) {
                true => {
                    let unkerned = font.default_glyph_h_advance(glyph.glyph_id.into());
                    let kerning = pixels(advance - i64::from(unkerned));
                    self.extent(glyph.glyph_id, size).advance + kerning
                }
                false => pixels(advance),
            };
            let (right, up) = (position.x_offset.into(), position.y_offset.into());
            Shaped {
                id: glyph.glyph_id,
                symbol,
                offset: (pixels(right), -pixels(up)),
                advance: advance.max(0),
            }
        });
        glyphs.collect()
    }

    fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index((*self.file).as_ref(), self.index).ok()
    }

    fn with_plan<T>(
        &self,
        script: Option<Script>,
        direction: Direction,
        shape: impl FnOnce(&ShapePlan) -> T,
    ) -> T {
        let suits = |plan: &ShapePlan| (plan.script(), plan.direction()) == (script, direction);
        let new = || ShapePlan::new(&self.shaper, direction, script, None, &[]);
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        shape(recall(&mut plans, PLANS, suits, new))
    }

    fn at<T>(&self, size: i64, read: impl FnOnce(&mut Scaled) -> T) -> T {
        let new = || Scaled {
            size,
            hinter: self.hinter(size),
            extents: HashMap::new(),
            glyphs: HashMap::new(),
            bytes: 0,
        };
        let mut sizes = self.sizes.lock().unwrap_or_else(PoisonError::into_inner);
        read(recall(&mut sizes, SIZES, |it| it.size == size, new))
    }

    fn hinter(&self, size: i64) -> Option<HintingInstance> {
        let font = self.font().filter(|_| size <= LARGEST_HINTED)?;
        let outlines = font.outline_glyphs();
        let styles = || self.styles.get_or_init(|| GlyphStyles::new(&outlines));
        let options = HintingOptions {
            engine: match outlines.prefer_interpreter() {
                true => Engine::Interpreter,
                false => Engine::Auto(Some(styles().clone())),
            },
            target: Target::Mono,
        };
        HintingInstance::new(
            &outlines,
            Size::new(size as f32),
            LocationRef::default(),
            options,
        )
        .ok()
    }

    /// `None` for a damaged glyph.
    fn contours(&self, id: u32, scaled: &Scaled) -> Option<(Contours, Extent)> {
        let (font, size) = (self.font()?, Size::new(scaled.size as f32));
        let settings = match &scaled.hinter {
            Some(hinter) => DrawSettings::hinted(hinter, false),
            None => size.into(),
        };
        let mut contours = Contours::default();
        let outline = font.outline_glyphs().get(id.into())?;
        let hinted = outline.draw(settings, &mut contours).ok()?.advance_width;
        contours.close();
        let stated = || (font.glyph_metrics(size, LocationRef::default())).advance_width(id.into());
        let reach = REACH * scaled.size;
        let extent = Extent {
            advance: (hinted.or_else(stated)?.round() as i64).clamp(0, reach),
            ink: contours.bounds(reach),
        };
        Some((contours, extent))
    }

    /// Many CJK fonts have bitmaps for small sizes, which are clearer than their outlines.
    fn embedded(&self, id: u32, size: i64) -> Option<Glyph> {
        let strikes = self.font()?.bitmap_strikes();
        let strike = strikes.iter().find(|it| it.ppem() == size as f32)?;
        embedded(&strike, id.into())
    }
}

fn embedded(strike: &BitmapStrike, id: GlyphId) -> Option<Glyph> {
    let glyph = strike.get(id)?;
    let (BitmapData::Mask(mask), Origin::TopLeft) = (&glyph.data, glyph.placement_origin) else {
        return None;
    };
    let shades = mask.decode(glyph.width, glyph.height).ok()?;
    let (width, height) = (glyph.width as usize, glyph.height as usize);
    let bitmap = Bitmap::from_fn(width, height, |x, y| shades[y * width + x] >= 0x80);
    let corner = (glyph.inner_bearing_x as i64, -glyph.inner_bearing_y as i64);
    Some(Glyph::new(&bitmap, corner, glyph.advance? as i64))
}

/// Finds or makes an item and moves it to the end, dropping the first if there are too many.
fn recall<T>(
    items: &mut Vec<T>,
    most: usize,
    wanted: impl Fn(&T) -> bool,
    new: impl FnOnce() -> T,
) -> &mut T {
    let index = items.iter().rposition(wanted).unwrap_or_else(|| {
        if items.len() == most {
            items.remove(0);
        }
        items.push(new());
        items.len() - 1
    });
    items[index..].rotate_left(1);
    let last = items.len() - 1;
    &mut items[last]
}

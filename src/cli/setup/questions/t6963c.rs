//! The questions for a T6963C, whose straps software can neither set nor read.

use super::glass::{Glass, GraphicChip};
use super::graphic::{self, is_stripe};
use super::{Choice, EARLIER_ANSWER, Pose, Question, Reply, memory};
use crate::cli::setup::canvas::{GLYPH, fill, write};
use crate::cli::setup::draft::{Draft, Keys};
use crate::cli::setup::screen::Card;
use crate::controller::Script;
use crate::controller::t6963c::command::{Command, Mix, Visibility};
use crate::frame::{Bitmap, Picture};
use crate::panel::{ScanLimits, T6963c};

pub const QUESTIONS: &[Pose] = &[
    graphic::first_contrast::<T6963c>,
    graphic::polarity::<T6963c>,
    graphic::dual_scan::<T6963c>,
    pitch,
    font_width,
    graphic::height::<T6963c>,
    graphic::width::<T6963c>,
    graphic::rotation::<T6963c>,
    memory::size::<T6963c>,
    memory::end::<T6963c>,
    tiles,
    graphic::final_contrast,
    graphic::result,
];

const CELL_ROWS: usize = 8;

impl GraphicChip for T6963c {
    const LIMITS: ScanLimits = Self::LIMITS;
    const HAS_BANKS: bool = true;
    const SHOWS_HIGH_BITS: bool = false;

    /// The delays follow the oscillator, and that follows the size.
    fn cautious_keys(draft: &Draft) -> Keys {
        let slowest = Self::slowest_oscillator_hz((128, 32)) as usize;
        vec![("oscillator", slowest.min(draft.number("oscillator")).into())]
    }

    /// Clears the lower half first, because on a single scan its addresses may lead to the upper.
    fn stripes(glass: &Glass) -> Card {
        let mut glass = glass.with_eight_pixels_a_byte();
        // A wider scan runs on into the next row.
        glass.width = 8 * 64;
        let mut striped_lines = glass.height;
        if !glass.is_known {
            (glass.height, glass.halves) = (Self::LIMITS.lines, 2);
            striped_lines = glass.height / 2;
        }
        let mut card = glass.card(glass.blank());
        let stripe = |x, y| is_stripe(x) && y < striped_lines;
        let stripes = Bitmap::from_fn(glass.width, glass.height, stripe);
        card.pictures.push(Picture::Pixels(stripes));
        card
    }

    fn store(address: usize, bytes: &[u8], script: &mut Script) {
        script.push(Command::AddressPointer(address as u16));
        script.push(Command::AutoWrite(bytes));
    }

    fn show_at(glass: &Glass, address: usize, bytes: &[u8], script: &mut Script) {
        for half in 0..glass.halves {
            Self::store(address + half * Self::LOWER_HALF, bytes, script);
        }
        script.push(Command::GraphicHome(address as u16));
    }
}

/// A bar is straight only if the chip steps from row to row by the pitch that it was drawn with.
fn pitch(draft: &Draft) -> Option<Question> {
    let glass = Glass::of::<T6963c>(draft).with_eight_pixels_a_byte();
    let mut picture = glass.blank_column();
    fill(
        &mut picture,
        (8 * 5 - GLYPH.0, 0),
        (GLYPH.0, glass.max_height),
    );
    // Widest first: a bar drawn for half the real pitch would look straight too.
    let mut straps = T6963c::STRAPPED_COLUMNS.into_iter().rev();
    let next = straps.find(|&strap| glass.fixed_pitch.is_none_or(|tried| strap < tried));
    let next = next.map_or("auto".into(), Into::into);
    Some(Question {
        topic: "Pitch",
        card: glass.card(picture),
        text: "What does the glass show?",
        reply: Reply::Choices(vec![
            Choice::new("one or more straight, solid bars", []),
            Choice::new(
                "dashes, or hatched or slanting bars: try another pitch",
                [("pitch", next)],
            )
            .again(),
        ]),
        advice: EARLIER_ANSWER,
    })
}

/// Bar n sets the low n bits of each byte, so it has gaps if the chip shows more than n.
fn font_width(draft: &Draft) -> Option<Question> {
    let glass = Glass::of::<T6963c>(draft).with_eight_pixels_a_byte();
    let mut picture = glass.blank_column();
    let widths = (5..=8).cycle();
    for (top, bits) in (0..glass.max_height).step_by(CELL_ROWS).zip(widths) {
        write(&mut picture, &bits.to_string(), (8 - GLYPH.0, top), 1);
        for column in 3..12 {
            fill(&mut picture, (8 * column - bits, top + 1), (bits, 5));
        }
    }
    Some(Question {
        topic: "Pixels a byte",
        card: glass.card(picture),
        text: "Each number has a bar beside it. What is the lowest number whose bar has no gaps?",
        reply: Reply::Number {
            allowed: (5..=8).collect(),
            key: "pixels_per_byte",
            unit: 1,
        },
        advice: "If the gaps come and go, the FS pin is open: switch off, and tie it to ground.",
    })
}

/// Text from RAM glyphs over a bar of graphics, laid out as the planner does it.
fn tiles(draft: &Draft) -> Option<Question> {
    const TEXT_HOME: usize = 256 * CELL_ROWS;
    // One from each half of the table.
    const LETTERS: [(u8, &str); 2] = [(0x01, "O"), (0x81, "K")];
    let glass = Glass::of::<T6963c>(draft);
    let pitch = glass.pitch();
    let mut codes = vec![0; pitch * glass.height.div_ceil(CELL_ROWS)];
    let graphic_home = TEXT_HOME + codes.len();
    // Otherwise the planner has no tiles.
    if glass.halves > 1 || graphic_home + glass.frame_bytes() > glass.ram || glass.height < 24 {
        return None;
    }
    let mut card = glass.card(glass.blank());
    let script = &mut card.script;
    T6963c::store(0, &[0; CELL_ROWS], script);
    for (column, (code, letter)) in (1..).step_by(2).zip(LETTERS) {
        let mut glyph = Bitmap::blank(8, CELL_ROWS);
        write(&mut glyph, letter, (8 - GLYPH.0, 0), 1);
        T6963c::store(usize::from(code) * CELL_ROWS, glyph.bytes(), script);
        codes[pitch + column] = code;
    }
    T6963c::store(TEXT_HOME, &codes, script);
    let mut bar = glass.blank();
    fill(&mut bar, (0, CELL_ROWS / 2), (glass.width, 2 * CELL_ROWS));
    T6963c::show_at(&glass, graphic_home, &glass.bytes(&bar), script);
    script.push(Command::TextHome(TEXT_HOME as u16));
    script.push(Command::TextArea(pitch as u8));
    script.push(Command::GlyphOffset(0));
    script.push(Command::Mode {
        mix: Mix::Xor,
        ram_glyphs: true,
    });
    script.push(Command::Display(Visibility {
        graphics: true,
        text: true,
        ..Visibility::default()
    }));
    Some(Question {
        topic: "Tiles",
        card,
        text: "What does the glass show?",
        reply: Reply::Choices(vec![
            Choice::new(
                "a bar with O and K cut out of it",
                [("xor_tiles", true.into())],
            ),
            Choice::new(
                "a plain bar, or anything else",
                [("xor_tiles", false.into())],
            ),
        ]),
        advice: EARLIER_ANSWER,
    })
}

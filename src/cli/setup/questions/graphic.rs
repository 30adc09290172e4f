//! The questions about the glass of any graphic module.

use super::glass::{Glass, GraphicChip};
use super::{Choice, EARLIER_ANSWER, Question, Reply, contrast};
use crate::cli::setup::canvas::{GLYPH, fill, text_width, write, write_centred};
use crate::cli::setup::draft::Draft;
use crate::cli::setup::screen::Card;
use crate::display::test_pattern;
use crate::frame::{Bitmap, Picture, Rotation};
use crate::panel::Profile;
use crate::scene;

/// The bytes in a row of the widest glass that the ruler measures.
pub const MAX_COLUMNS: usize = 80;
/// A ruler has a mark every this many pixels.
const STEP: usize = 8;

const NO_PICTURE: &str = "\
Most often the cause is one of these:
- The contrast. Turn its potentiometer slowly through the whole range. A setting
  that suits the finished picture can leave these first cards faint or dark.
- The negative bias. Measure VO against the wiring table's warning.
- The backlight. Blue or black glass shows nothing without it.
- A swapped or open wire, a reset pin that stays low, or the 6800/8080 strap.
Switch off before you move a wire. docs/troubleshooting.md has more causes.";

/// One pixel of each byte, which shows under every font width.
pub fn is_stripe(x: usize) -> bool {
    x % 8 == 5
}

pub fn first_contrast<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    let card = C::stripes(&Glass::of::<C>(draft));
    contrast::question(draft, card, *Profile::PWM_CONTRAST.end(), NO_PICTURE)
}

/// The contrast that a glass needs changes with the number of lines that are scanned.
pub fn final_contrast(draft: &Draft) -> Option<Question> {
    contrast::question(
        draft,
        finished_card(draft),
        *Profile::PWM_CONTRAST.end(),
        NO_PICTURE,
    )
}

pub fn polarity<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    Some(Question {
        topic: "Polarity",
        card: C::stripes(&Glass::of::<C>(draft)),
        text: "The glass should show thin, parallel lines; adjust the contrast until it does.\n\
               How do they look?",
        reply: Reply::Choices(vec![
            Choice::new(
                "dark lines on a bright background",
                [("negative", false.into())],
            ),
            Choice::new(
                "bright lines on a dark background",
                [("negative", true.into())],
            ),
        ]),
        advice: NO_PICTURE,
    })
}

pub fn dual_scan<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    let glass = Glass::of::<C>(draft);
    (!glass.is_known).then(|| Question {
        topic: "Dual scan",
        card: C::stripes(&glass),
        text: "How far do the lines run?",
        reply: Reply::Choices(vec![
            Choice::new("from edge to edge", [("dual_scan", false.into())]),
            Choice::new("from one edge to the middle", [("dual_scan", true.into())]),
        ]),
        advice: NO_PICTURE,
    })
}

pub fn height<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    const LANE_WIDTH: usize = 30;
    let glass = Some(Glass::of::<C>(draft)).filter(|glass| !glass.is_known)?;
    let mut ruler = glass.blank_column();
    // The upper half of a dual scan has the whole ruler, with its numbers in two lanes.
    for height in (2 * STEP..=glass.max_height).step_by(STEP) {
        let (end, left) = (
            height / glass.halves,
            height / STEP % glass.halves * LANE_WIDTH,
        );
        fill(&mut ruler, (left, end - 1), (5, 1));
        write(
            &mut ruler,
            &height.to_string(),
            (left + 7, end - GLYPH.1),
            1,
        );
    }
    Some(Question {
        topic: "Height",
        card: glass.card(ruler),
        text: "This ruler counts lines. What is the highest number that you can see whole?\n\
               If you know the exact height, type that instead.",
        reply: Reply::Number {
            allowed: (2 * STEP..=glass.max_height)
                .step_by(glass.halves)
                .collect(),
            key: "height",
            unit: 1,
        },
        advice: EARLIER_ANSWER,
    })
}

pub fn width<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    const LANES: usize = 4;
    // With this pitch the ruler repeats every 4 KiB, so a small RAM overwrites it with itself.
    const PITCH: usize = 128;
    let mut glass = Some(Glass::of::<C>(draft)).filter(|glass| !glass.is_known)?;
    let pitch = *glass.fixed_pitch.get_or_insert(PITCH);
    let max_width = pitch.min(MAX_COLUMNS) * glass.pixels_per_byte;
    let mut ruler = Bitmap::blank(max_width, glass.height);
    for width in (STEP..=max_width).step_by(STEP) {
        let number = width.to_string();
        for top in (width / STEP % LANES * STEP..glass.height).step_by(LANES * STEP) {
            write(
                &mut ruler,
                &number,
                (width - 3 - text_width(&number, 1), top),
                1,
            );
            // A stroke would be read as a 1.
            fill(&mut ruler, (width - 2, top + GLYPH.1 - 2), (2, 2));
        }
    }
    Some(Question {
        topic: "Width",
        card: glass.card(ruler),
        text: "This ruler counts pixels. What is the highest number that you can see whole,\n\
               with the dot after it? If you know the exact width, type that instead.",
        reply: Reply::Number {
            allowed: (4 * STEP..=max_width).collect(),
            key: "width",
            unit: 1,
        },
        advice: EARLIER_ANSWER,
    })
}

pub fn rotation<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    let glass = Glass::of::<C>(draft);
    Some(which_way_up(
        glass.card(arrow(glass.blank(), glass.text_scale())),
    ))
}

pub fn arrow(mut picture: Bitmap, text_scale: usize) -> Bitmap {
    let size = picture.width().min(picture.height()) / 4;
    let (middle, top) = (picture.width() / 2, picture.height() / 8);
    for row in 0..size {
        fill(&mut picture, (middle - row, top + row), (2 * row + 1, 1));
    }
    fill(
        &mut picture,
        (middle - size / 4, top + size),
        (size / 4 * 2 + 1, size),
    );
    write_centred(&mut picture, "UP", top + 2 * size + 2, text_scale);
    picture
}

pub fn which_way_up(card: Card) -> Question {
    let turn = |label, degrees: u16| Choice::new(label, [("rotation", degrees.into())]);
    Question {
        topic: "Rotation",
        card,
        text: "Hold the module as it will be mounted. Which way does the arrow point?",
        reply: Reply::Choices(vec![
            turn("up", 0),
            turn("right", 270),
            turn("down", 180),
            turn("left", 90),
        ]),
        advice: EARLIER_ANSWER,
    }
}

/// The self-test's picture, upright, under the finished configuration.
pub fn finished_card(draft: &Draft) -> Card {
    let rotation = Rotation::from_degrees(draft.number("rotation") as i64).unwrap_or_default();
    let (width, height) = rotation.turn((draft.number("width"), draft.number("height")));
    let picture = scene::turn(test_pattern(width, height), rotation.quarters());
    Card::new(None, Picture::Pixels(picture))
}

pub fn result(draft: &Draft) -> Option<Question> {
    Some(Question {
        topic: "Result",
        card: finished_card(draft),
        text: "This is the finished configuration. Does a line run along all four edges of the\n\
               glass, with TOP upright at the top?",
        reply: Reply::Choices(vec![
            Choice::new("yes", []),
            Choice::new("no, but keep these settings", []),
        ]),
        advice: "If an edge is missing or has a gap beside it, go back to the rulers. They are left\n\
                 out for a module that is chosen by name, so choose its controller instead.",
    })
}

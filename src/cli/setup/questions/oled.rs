//! The questions for an OLED, none of whose settings can be probed.

use super::{Choice, Pose, Question, Reply, graphic};
use crate::cli::setup::canvas::{GLYPH, fill, write, write_centred};
use crate::cli::setup::draft::Draft;
use crate::cli::setup::hardware::is_module;
use crate::cli::setup::screen::Card;
use crate::frame::{Bitmap, Picture};
use crate::panel::{Chip, Oled, OledModel};

pub const QUESTIONS: &[Pose] = &[controller, size, rows, edges, rotation, graphic::result];

const NO_PICTURE: &str = "\
Check that the module has 3.3 V, and that GND and VCC are not swapped. On I2C,
`i2cdetect -y 1` should list its address. A RES pin must be wired as the table
says. Switch off before you move a wire. docs/troubleshooting.md has more causes.";

/// Columns differ by this much between modules of one size.
const COLUMN_STEP: usize = 2;

/// The chip as the answers so far describe it, and a blank picture for it.
fn known(draft: &Draft) -> Option<(Oled, Bitmap)> {
    let profile = draft.setup().ok()?.profile;
    match profile.chip {
        Chip::Oled(chip) => Some((chip, Bitmap::blank(profile.width, profile.height))),
        _ => None,
    }
}

fn card(picture: Bitmap) -> Card {
    Card::new(None, Picture::Pixels(picture))
}

fn word_card(mut picture: Bitmap) -> Card {
    let top = (picture.height() - GLYPH.1) / 2;
    write_centred(&mut picture, "OK", top, 1);
    card(picture)
}

/// SH1106 modules are often sold as SSD1306. An SH1106 ignores the other's addresses, and an
/// SSD1306 stays dark until it is told to start its charge pump.
fn controller(draft: &Draft) -> Option<Question> {
    let (chip, blank) = known(draft)?;
    let (width, height) = (blank.width(), blank.height());
    let change = |label, name: &str| {
        let size = [("width", width.into()), ("height", height.into())];
        let mut choice = Choice::new(label, size).again();
        choice.keys.push(("panel", name.into()));
        choice
    };
    let other = match chip.model {
        OledModel::Sh1106 | OledModel::Ssd1309 => {
            change("noise or nothing: try an SSD1306", "ssd1306")
        }
        OledModel::Ssd1306 | OledModel::Ssd1315 => {
            change("noise or nothing: try an SH1106", "sh1106")
        }
    };
    Some(Question {
        topic: "Controller",
        card: word_card(blank),
        text: "What does the glass show?",
        reply: Reply::Choices(vec![
            Choice::new("a word, or part of one, on a clean background", []),
            other,
        ]),
        advice: NO_PICTURE,
    })
}

fn size(draft: &Draft) -> Option<Question> {
    let (_, blank) =
        known(draft).filter(|_| !draft.get("panel").as_str().is_some_and(is_module))?;
    let size = |label, width: usize, height: usize| {
        Choice::new(label, [("width", width.into()), ("height", height.into())])
    };
    Some(Question {
        topic: "Size",
        card: word_card(blank),
        text: "What size was it sold as?",
        reply: Reply::Choices(vec![
            size("128 x 64: 0.96 inch or larger", 128, 64),
            size("128 x 32: 0.91 inch", 128, 32),
            size("96 x 16: 0.69 inch", 96, 16),
            size("72 x 40: 0.42 inch", 72, 40),
            size("64 x 48: 0.66 inch", 64, 48),
            size("64 x 32: 0.49 inch", 64, 32),
        ]),
        advice: NO_PICTURE,
    })
}

fn rows(draft: &Draft) -> Option<Question> {
    let (chip, blank) = known(draft)?;
    let other = [("alternate_rows", (!chip.alternate_rows).into())];
    Some(Question {
        topic: "Rows",
        card: word_card(blank),
        text: "The glass should show OK once, in solid letters. Does it?",
        reply: Reply::Choices(vec![
            Choice::new("yes", []),
            Choice::new("no: it is striped, squashed or split", other).again(),
        ]),
        advice: NO_PICTURE,
    })
}

fn edges(draft: &Draft) -> Option<Question> {
    let (chip, mut picture) = known(draft)?;
    let (width, height) = (picture.width(), picture.height());
    let spare = Some(chip.model.columns() - width).filter(|&spare| spare > 0)?;
    let top = (height - GLYPH.1) / 2;
    for (letter, line, left) in [("L", 0, 8), ("R", width - 1, width - 8 - GLYPH.0)] {
        fill(&mut picture, (line, 0), (1, height));
        write(&mut picture, letter, (left, top), 1);
    }
    let moved =
        |label, column: usize| Choice::new(label, [("first_column", column.into())]).again();
    Some(Question {
        topic: "Edges",
        card: card(picture),
        text: "Which letters have a solid line beside them, at or near the edge?",
        reply: Reply::Choices(vec![
            Choice::new("both", []),
            moved("only L", chip.first_column.saturating_sub(COLUMN_STEP)),
            moved("only R", (chip.first_column + COLUMN_STEP).min(spare)),
        ]),
        advice: "If neither has, the glass is narrower than was said: go back.",
    })
}

fn rotation(draft: &Draft) -> Option<Question> {
    let (_, blank) = known(draft)?;
    Some(graphic::which_way_up(card(graphic::arrow(blank, 1))))
}

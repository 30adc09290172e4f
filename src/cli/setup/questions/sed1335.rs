//! The questions for a SED1335. Its pitch and its pixels a byte are registers, and need none.

use super::glass::{Glass, GraphicChip};
use super::graphic::{self, MAX_COLUMNS, is_stripe};
use super::{Choice, EARLIER_ANSWER, Pose, Question, Reply, memory};
use crate::cli::setup::canvas::{fill, write, write_centred};
use crate::cli::setup::draft::Draft;
use crate::cli::setup::screen::Card;
use crate::controller::Script;
use crate::controller::sed1335::command::{Blocks, Command, Direction, Flashing, Visibility};
use crate::frame::Bitmap;
use crate::panel::{ScanLimits, Sed1335};

pub const QUESTIONS: &[Pose] = &[
    graphic::first_contrast::<Sed1335>,
    graphic::polarity::<Sed1335>,
    graphic::dual_scan::<Sed1335>,
    graphic::height::<Sed1335>,
    graphic::width::<Sed1335>,
    graphic::rotation::<Sed1335>,
    memory::size::<Sed1335>,
    memory::end::<Sed1335>,
    split_line,
    panning,
    graphic::final_contrast,
    half_tone,
    result,
    repair,
];

impl GraphicChip for Sed1335 {
    const LIMITS: ScanLimits = Self::LIMITS;
    const HAS_BANKS: bool = false;
    const SHOWS_HIGH_BITS: bool = true;

    /// A single scan leaves the lower half of a dual-scan glass blank.
    fn stripes(glass: &Glass) -> Card {
        let mut glass = glass.with_eight_pixels_a_byte();
        if !glass.is_known {
            (glass.width, glass.height, glass.halves) = (8 * MAX_COLUMNS, Self::LIMITS.lines, 1);
        }
        glass.card(Bitmap::from_fn(glass.width, glass.height, |x, _| {
            is_stripe(x)
        }))
    }

    fn store(address: usize, bytes: &[u8], script: &mut Script) {
        script.push(Command::CursorDirection(Direction::Right));
        script.push(Command::CursorWrite(address as u16));
        script.push(Command::MemoryWrite(bytes));
    }

    fn show_at(glass: &Glass, address: usize, bytes: &[u8], script: &mut Script) {
        Self::store(address, bytes, script);
        script.push(scroll(glass, [address; 2], glass.height / glass.halves));
    }
}

/// Shows blocks 1 and 3 from these addresses, with `sl1` as it is sent to the chip.
fn scroll(glass: &Glass, [upper, lower]: [usize; 2], sl1: usize) -> Command<'static> {
    let blocks = Blocks {
        start: [upper as u16, 0, lower as u16, 0],
        split: [sl1, glass.height / glass.halves].map(|lines| lines.min(255) as u8),
    };
    let parameters = 8;
    Command::Scroll { blocks, parameters }
}

/// Line SL of block 1 is drawn solid, so it shows only if the block is SL + 1 lines high.
fn split_line(draft: &Draft) -> Option<Question> {
    let glass = Some(Glass::of::<Sed1335>(draft)).filter(|it| it.halves == 1 && it.height > 24)?;
    let (mut picture, scale) = (glass.blank(), glass.text_scale());
    let sl = 11 * scale;
    // Block 1 is taken from the end of the picture, and block 3 from its start.
    let block_1 = glass.height - 1 - sl;
    write_centred(&mut picture, "ONE", block_1 + scale, scale);
    fill(&mut picture, (0, block_1 + sl), (glass.width, 1));
    write_centred(&mut picture, "TWO", 3 * scale, scale);
    let mut card = glass.card(picture);
    card.script
        .push(scroll(&glass, [block_1 * glass.pitch(), 0], sl));
    card.script.push(Command::DisplayOn(Visibility {
        block_1: Flashing::Steady,
        block_3: Flashing::Steady,
        ..Visibility::default()
    }));
    let works = |label, at_sl: bool| {
        Choice::new(
            label,
            [("split_at_sl", at_sl.into()), ("plan", "full".into())],
        )
    };
    Some(Question {
        topic: "Split screen",
        card,
        text: "What does the glass show?",
        reply: Reply::Choices(vec![
            works("ONE and TWO, with a thin line between them", false),
            works("ONE and TWO, with no line", true),
            Choice::new("only one word, or anything else", [("plan", "safe".into())]),
        ]),
        advice: EARLIER_ANSWER,
    })
}

/// An R just inside the left edge and an L just beyond the right one, moved by 7 pixels.
fn panning(draft: &Draft) -> Option<Question> {
    let glass = Glass::of::<Sed1335>(draft).with_eight_pixels_a_byte();
    if glass.halves == 1 && draft.get("plan") != "full" {
        return None;
    }
    // The spare byte keeps the L out of a chip that brings in the byte before each line.
    let mut picture = Bitmap::blank(glass.width + 16, glass.height);
    for top in (glass.height / 4..glass.height * 3 / 4).step_by(10) {
        write(&mut picture, "R", (1, top), 1);
        write(&mut picture, "L", (glass.width + 1, top), 1);
    }
    let mut card = glass.card(picture);
    card.script.push(Command::ScrollDots(7));
    let moves = |label, right: bool| {
        Choice::new(
            label,
            [("hdot_moves_right", right.into()), ("plan", "full".into())],
        )
    };
    Some(Question {
        topic: "Panning",
        card,
        text: "Which letter stands along one edge?",
        reply: Reply::Choices(vec![
            moves("L", false),
            moves("R", true),
            Choice::new("both, or neither", [("plan", "safe".into())]),
        ]),
        advice: EARLIER_ANSWER,
    })
}

/// One word on the first layer, and a word and a bar on a second that flashes every four frames.
fn half_tone(draft: &Draft) -> Option<Question> {
    let glass = Some(Glass::of::<Sed1335>(draft)).filter(|it| it.ram >= 2 * it.frame_bytes())?;
    let (mut full, mut grey, scale) = (glass.blank(), glass.blank(), glass.text_scale());
    let third = glass.height / 3;
    write_centred(&mut full, "FULL", third / 4, scale);
    write_centred(&mut grey, "GREY", third + third / 4, scale);
    fill(
        &mut grey,
        (glass.width / 8, glass.height * 3 / 4),
        (glass.width * 3 / 4, third / 2),
    );
    let mut card = glass.card(full);
    let (layer, lines) = (glass.frame_bytes(), glass.height / glass.halves);
    Sed1335::store(layer, &glass.bytes(&grey), &mut card.script);
    let lower = lines * glass.pitch();
    let blocks = Blocks {
        start: [0, layer, lower, layer + lower].map(|address| address as u16),
        split: [lines.min(255) as u8; 2],
    };
    let parameters = 10;
    card.script.push(Command::Scroll { blocks, parameters });
    card.script.push(Command::DisplayOn(Visibility {
        block_1: Flashing::Steady,
        blocks_2_and_4: Flashing::OtherRate,
        block_3: if glass.halves == 2 {
            Flashing::Steady
        } else {
            Flashing::Off
        },
        ..Visibility::default()
    }));
    let uses = |label, half_tone: bool| Choice::new(label, [("half_tone", half_tone.into())]);
    Some(Question {
        topic: "Half-tone",
        card,
        text: "The chip can show dim widgets in grey, in place of a chequer, but some glass\n\
               flickers with it. How do the word GREY and the bar look?",
        reply: Reply::Choices(vec![
            uses("steady, and fainter than FULL", true),
            uses("they flicker, or anything else", false),
        ]),
        advice: EARLIER_ANSWER,
    })
}

/// Nothing is known of how the wrong AC drive looks on a given glass, so it has no card of its own.
fn result(draft: &Draft) -> Option<Question> {
    Some(Question {
        text: "This is the finished configuration. If its contrast is uneven or streaked, try\n\
               ac_drive = \"16-line\" in the file afterwards. Does a line run along all four\n\
               edges of the glass, with TOP upright at the top?",
        ..graphic::result(draft)?
    })
}

fn repair(draft: &Draft) -> Option<Question> {
    let period = |label, period: &str| Choice::new(label, [("repair_period", period.into())]);
    Some(Question {
        topic: "Repair",
        card: graphic::finished_card(draft),
        text: "lcdfb rewrites a still picture in the background, to undo any damage. Watch this\n\
               one for a little over a minute. Does it flicker, or show specks?",
        reply: Reply::Choices(vec![
            Choice::new("no, or too little to matter", []),
            period("yes: repair only every 10 minutes", "10min"),
            period("yes: never repair, although damage then stays", "off"),
        ]),
        advice: EARLIER_ANSWER,
    })
}

//! The questions for an HD44780, which can tell neither its ROM nor how it is wired.

use clap::ValueEnum;

use super::{Choice, Pose, Question, Reply, contrast};
use crate::cli::setup::draft::{Draft, Keys, PIN_MAP};
use crate::cli::setup::screen::Card;
use crate::display::test_text;
use crate::port::wiring::PinMap;

pub const QUESTIONS: &[Pose] = &[first_text, split_row, rom, polarity];

const NO_PICTURE: &str = "\
Turn the contrast potentiometer from end to end: near one end, the cells must
turn solid. If they never do, check the 5 V supply and VO. If they do but show no
text, check RS, E and the order of the data lines, and that R/W is not open.
Switch off before you move a wire. docs/troubleshooting.md has more causes.";

fn card(draft: &Draft, trial: Keys, text: Option<&str>) -> Option<Card> {
    let size = draft.setup().ok()?.profile.cells()?;
    Some(Card::of_text(
        Some(trial),
        size,
        text.unwrap_or(&test_text(size)),
    ))
}

/// The pin map to try next, if the module is on a backpack.
fn next_pin_map(draft: &Draft) -> Option<String> {
    let current = draft.get(PIN_MAP).as_str()?;
    let names = (PinMap::value_variants().iter().cycle())
        .filter_map(|map| Some(map.to_possible_value()?.get_name().to_owned()));
    names.skip_while(|name| name != current).nth(1)
}

fn first_text(draft: &Draft) -> Option<Question> {
    let mut choices = vec![Choice::new("yes", [])];
    choices.extend(next_pin_map(draft).map(|next| {
        let label = "no text, or no backlight: try the next of the four pin maps";
        Choice::new(label, [(PIN_MAP, next.into())]).again()
    }));
    Some(Question {
        topic: "First text",
        card: card(draft, Keys::new(), None)?,
        text: "Turn the contrast potentiometer until the cells turn solid, and then back until\n\
               they just clear. Does the first row start with <0123, with any backlight on?",
        reply: Reply::Choices(choices),
        advice: NO_PICTURE,
    })
}

/// A chip with a split row shows only its first line while it is set to one.
fn split_row(draft: &Draft) -> Option<Question> {
    if draft.number("rows") != 1 || draft.number("columns") % 2 == 1 {
        return None;
    }
    Some(Question {
        topic: "Single row",
        card: card(draft, vec![("split_row", false.into())], None)?,
        text: "How much of the row has text?",
        reply: Reply::Choices(vec![
            Choice::new("all, up to a >", [("split_row", false.into())]),
            Choice::new("only the left half", [("split_row", true.into())]),
        ]),
        advice: NO_PICTURE,
    })
}

/// The last code is a solid block in one ROM, and a letter in the other.
fn rom(draft: &Draft) -> Option<Question> {
    Some(Question {
        topic: "Character set",
        card: card(draft, vec![("rom", "a02".into())], Some("ÿÿÿÿ"))?,
        text: "What are the first four characters?",
        reply: Reply::Choices(vec![
            Choice::new("solid blocks", [("rom", "a00".into())]),
            Choice::new("the letter y with two dots", [("rom", "a02".into())]),
        ]),
        advice: "If they are anything else, the ROM is of a third kind. Answer solid blocks: ASCII\nwill be right, but the degree sign and some accented letters may not be.",
    })
}

fn polarity(draft: &Draft) -> Option<Question> {
    let card = card(draft, Keys::new(), None)?;
    Some(contrast::polarity_of_text(card, NO_PICTURE))
}

//! The questions on how the picture stands out from its background.

use super::{Choice, Question, Reply};
use crate::cli::setup::draft::Draft;
use crate::cli::setup::screen::Card;

const STEP: u8 = 2;

/// For a contrast that lcdfb sets, by a register or a PWM. `None` if the panel has only a potentiometer.
pub fn question(draft: &Draft, card: Card, highest: u8, advice: &'static str) -> Option<Question> {
    let now = draft.get("contrast").as_u64()? as u8;
    let (lower, higher) = (now.saturating_sub(STEP), (now + STEP).min(highest));
    Some(Question {
        topic: "Contrast",
        card,
        text: "How does the card on the glass look?",
        reply: Reply::Choices(vec![
            Choice::new("clear", [("contrast", now.into())]),
            Choice::new("faint or blank", [("contrast", higher.into())]).again(),
            Choice::new("too strong, or solid", [("contrast", lower.into())]).again(),
        ]),
        advice,
    })
}

/// For a character panel.
pub fn polarity_of_text(card: Card, advice: &'static str) -> Question {
    Question {
        topic: "Polarity",
        card,
        text: "Which is the text?",
        reply: Reply::Choices(vec![
            Choice::new("dark on a bright background", [("negative", false.into())]),
            Choice::new("bright on a dark background", [("negative", true.into())]),
        ]),
        advice,
    }
}

//! The questions for an APU0594, whose glass needs the right supply and contrast.

use super::{Choice, Pose, Question, Reply, contrast};
use crate::cli::setup::draft::{Draft, Keys};
use crate::cli::setup::screen::Card;
use crate::display::test_text;
use crate::panel::Apu0594;

pub const QUESTIONS: &[Pose] = &[supply, contrast, polarity];

const NO_PICTURE: &str = "\
Check that the module has 3.3 V, that its straps match the wiring table and that
its reset pin is high. On I2C, `i2cdetect -y 1` should list its address.
Switch off before you move a wire. docs/troubleshooting.md has more causes.";

fn text_card(trial: Option<Keys>) -> Card {
    let size = (Apu0594::COLUMNS, Apu0594::ROWS);
    Card::of_text(trial, size, &test_text(size))
}

/// At the highest contrast, a glass with the right supply cannot stay blank.
fn supply(draft: &Draft) -> Option<Question> {
    let booster = draft.get("booster") == true;
    let next = match draft.get("bias") == "1/5" {
        true => [("bias", "1/4".into()), ("booster", booster.into())],
        false => [("bias", "1/5".into()), ("booster", (!booster).into())],
    };
    let highest = *Apu0594::CONTRAST.end();
    Some(Question {
        topic: "LCD supply",
        card: text_card(Some(vec![("contrast", highest.into())])),
        text: "The contrast is at its highest. Does the glass show text or solid blocks?",
        reply: Reply::Choices(vec![
            Choice::new("yes", []),
            Choice::new("no: try the next of the four supply settings", next).again(),
        ]),
        advice: NO_PICTURE,
    })
}

fn contrast(draft: &Draft) -> Option<Question> {
    contrast::question(draft, text_card(None), *Apu0594::CONTRAST.end(), NO_PICTURE)
}

fn polarity(_: &Draft) -> Option<Question> {
    Some(contrast::polarity_of_text(text_card(None), NO_PICTURE))
}

//! The test cards, and what each answer means. Each chip has a list, in which a card relies only on
//! the answers before it.

mod apu0594;
mod contrast;
mod glass;
mod graphic;
mod hd44780;
mod memory;
mod oled;
mod sed1335;
mod t6963c;

use super::draft::{Draft, Keys};
use super::screen::Card;
use crate::panel::ChipKind;

/// Makes a question from the answers so far, or `None` if it does not apply.
pub type Pose = fn(&Draft) -> Option<Question>;

pub fn of(chip: ChipKind) -> &'static [Pose] {
    match chip {
        ChipKind::Sed1335 => sed1335::QUESTIONS,
        ChipKind::T6963c => t6963c::QUESTIONS,
        ChipKind::Apu0594 => apu0594::QUESTIONS,
        ChipKind::Hd44780 => hd44780::QUESTIONS,
        ChipKind::Ssd1306 | ChipKind::Ssd1309 | ChipKind::Ssd1315 | ChipKind::Sh1106 => {
            oled::QUESTIONS
        }
    }
}

pub struct Question {
    pub topic: &'static str,
    pub card: Card,
    pub text: &'static str,
    pub reply: Reply,
    /// For a user who sees nothing like the card.
    pub advice: &'static str,
}

pub enum Reply {
    Choices(Vec<Choice>),
    /// A number read from the card, which sets `key` to that many times `unit`.
    Number {
        allowed: Vec<usize>,
        key: &'static str,
        unit: usize,
    },
}

pub struct Choice {
    pub label: &'static str,
    pub keys: Keys,
    /// The keys are the next thing to try, and the question is posed again.
    pub again: bool,
}

impl Choice {
    fn new<const N: usize>(
        label: &'static str,
        keys: [(&'static str, serde_json::Value); N],
    ) -> Self {
        Self {
            label,
            keys: keys.into(),
            again: false,
        }
    }

    fn again(self) -> Self {
        Self {
            again: true,
            ..self
        }
    }
}

/// The advice for any card but the first.
const EARLIER_ANSWER: &str = "\
If the glass is faint or dark, turn the contrast potentiometer. If the card is
garbled, an earlier answer may be wrong: go back. If it differs each time that it
is shown, shorten the wires, or go back and add `slowdown = 4` to the wiring.";

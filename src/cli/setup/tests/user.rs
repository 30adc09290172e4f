//! A user who has nothing but the prompts and the look of the glass.

use anyhow::Result;

use super::reading::{Word, words};
use crate::cli::setup::console::Console;
use crate::frame::{Bitmap, Cells, Dots};
use crate::scene::{Font, turn};

#[derive(Default)]
pub struct User {
    pub transcript: String,
    seen: Option<Bitmap>,
    /// Learnt from the first card of a graphic panel.
    ink_is_bright: bool,
    answers: usize,
}

impl Console for User {
    fn say(&mut self, text: &str) -> Result<()> {
        self.transcript += &format!("{text}\n");
        Ok(())
    }

    fn show(&mut self, picture: &Bitmap) -> Result<()> {
        self.seen = Some(picture.clone());
        Ok(())
    }

    fn read(&mut self, prompt: &str) -> Result<String> {
        self.answers += 1;
        let (_, page) = self.transcript.rsplit_once("\n== ").unwrap();
        let page = page.to_owned();
        let answer = self.answer(&page).filter(|_| self.answers < 30);
        let answer = answer.unwrap_or_else(|| panic!("{}{:?}", self.transcript, self.seen));
        self.say(&format!("{prompt}{answer}"))?;
        Ok(answer.to_string())
    }
}

impl User {
    /// `page` is what has been printed since the last heading.
    fn answer(&mut self, page: &str) -> Option<usize> {
        let (topic, _) = page.split_once(" ==")?;
        let either = |is_so, this, other| if is_so { this } else { other };
        let size = (self.seen.as_ref()).map(|seen| format!("{} x {}", seen.width(), seen.height()));
        let choice = match topic {
            "Controller" => {
                self.ink_is_bright = true;
                match share(self.seen.as_ref()?) {
                    0.0 | 0.2.. => "noise",
                    _ => "a word",
                }
            }
            "Size" => size.as_deref()?,
            "Rows" => either(self.texts() == ["OK"], "yes", "no"),
            "Edges" => {
                let sides = [1, 3].map(|quarters| turn(self.ink(), quarters));
                match sides.map(|side| (0..5).any(|y| is_solid_row(&side, y))) {
                    [true, true] => "both",
                    [true, false] => "only L",
                    [false, _] => "only R",
                }
            }
            "Panel" | "Wiring" => "as in the file",
            "The new file" => "yes",
            "Polarity" => {
                let seen = self.seen.as_ref()?;
                self.ink_is_bright = share(seen) < 0.5;
                either(self.ink_is_bright, "bright", "dark")
            }
            "Dual scan" => either(self.has_whole_line(), "from edge", "from one edge"),
            "Pitch" => either(self.has_whole_line(), "one or more", "dashes"),
            "Pixels a byte" => return self.lowest_unbroken_bar(),
            "Height" | "Width" => return self.texts().iter().flat_map(|it| it.parse()).max(),
            "Rotation" => ["up", "left", "down", "right"][usize::from(self.upright().0)],
            "RAM in KiB" => return self.texts().first()?.strip_suffix('K')?.parse().ok(),
            "End of the RAM" => either(
                self.texts().first().is_some_and(|it| it == "END"),
                "yes",
                "no",
            ),
            "Split screen" if self.texts() == ["ONE", "TWO"] => either(
                self.has_whole_line(),
                "ONE and TWO, with a",
                "ONE and TWO, with no",
            ),
            "Panning" => match self.texts() {
                letters if letters.is_empty() => return None,
                letters if letters.iter().all(|it| it == "L") => "L",
                letters if letters.iter().all(|it| it == "R") => "R",
                _ => return None,
            },
            // A picture of one bit has a chequer for grey.
            "Half-tone" => either(self.has_chequer(), "steady", "they flicker"),
            "Tiles" => {
                let cut_out = upright(&inverted(&self.ink())).1;
                let letters: Vec<_> = cut_out.iter().map(|word| &word.text).collect();
                either(letters == ["O", "K"], "a bar with", "a plain bar")
            }
            "Result" if self.is_framed() => "yes",
            // The emulator does not draw snow.
            "Repair" => "no",
            "LCD supply" => either(self.character_ink()? > 0.0, "yes", "no"),
            "Contrast" => match self.character_ink()? {
                0.0 => "faint",
                0.5.. => "too strong",
                _ => "clear",
            },
            "First text" => either(self.shows(0, "<012"), "yes", "no"),
            "Single row" => {
                let last = self.seen.as_ref()?.width() / Cells::CELL_WIDTH - 1;
                either(self.shows(last, ">"), "all", "only the left")
            }
            "Character set" if self.cell(0) == [0x1F; 8] => "solid",
            "Character set" if self.shows(0, "ÿ") => "the letter",
            _ => return None,
        };
        page.lines().rev().find_map(|line| {
            let (number, label) = line.strip_prefix("  ")?.split_once("  ")?;
            number.parse().ok().filter(|_| label.starts_with(choice))
        })
    }

    fn ink(&self) -> Bitmap {
        let seen = self.seen.as_ref().expect("no card has been shown");
        match self.ink_is_bright {
            true => seen.clone(),
            false => inverted(seen),
        }
    }

    /// The share of a character panel that differs from the gap after its last cell.
    fn character_ink(&self) -> Option<f64> {
        let seen = self.seen.as_ref()?;
        Some(match seen.get(seen.width() - 1, 0) {
            true => 1.0 - share(seen),
            false => share(seen),
        })
    }

    /// The dots of a cell in a character panel's first row that differ from the gap beside it.
    fn cell(&self, column: usize) -> Dots {
        let seen = self.seen.as_ref().expect("no card has been shown");
        let gap = seen.get(Cells::GLYPH_WIDTH, 0);
        let is_ink = |x, y| seen.get(column * Cells::CELL_WIDTH + x, y) != gap;
        std::array::from_fn(|y| (0..5).fold(0, |row, x| row << 1 | u8::from(is_ink(x, y))))
    }

    fn shows(&self, column: usize, text: &str) -> bool {
        let mut cells = text.chars().zip(column..);
        cells.all(|(symbol, at)| Font::of_cells().cell(symbol).dots == Some(self.cell(at)))
    }

    fn upright(&self) -> (u16, Vec<Word>) {
        upright(&self.ink())
    }

    fn texts(&self) -> Vec<String> {
        self.upright().1.into_iter().map(|word| word.text).collect()
    }

    fn has_chequer(&self) -> bool {
        let rows = self.ink().to_art();
        let has = |row: &String, at: usize, dots| row.get(at..at + 4) == Some(dots);
        let chequered = rows.windows(3).filter(|rows| {
            (0..rows[0].len()).any(|x| {
                has(&rows[0], x, "#.#.") && has(&rows[1], x, ".#.#") && has(&rows[2], x, "#.#.")
            })
        });
        chequered.count() > 2
    }

    /// Whether a line runs from one edge to the opposite one.
    fn has_whole_line(&self) -> bool {
        let lying = [self.ink(), turn(self.ink(), 1)];
        (lying.iter()).any(|ink| (0..ink.height()).any(|y| is_solid_row(ink, y)))
    }

    /// Also looks for the solid corner, which is at the top left.
    fn is_framed(&self) -> bool {
        let ink = self.ink();
        (0..4).all(|quarters| is_solid_row(&turn(ink.clone(), quarters), 0))
            && (0..16).all(|index| ink.get(index % 4, index / 4))
    }

    fn lowest_unbroken_bar(&self) -> Option<usize> {
        let (quarters, numbers) = self.upright();
        let ink = turn(self.ink(), quarters);
        let is_unbroken = |number: &&Word| {
            let beside = (number.right..ink.width()).map(|x| ink.get(x, number.top + 3));
            beside.skip_while(|on| !on).take_while(|&on| on).count() > 20
        };
        let unbroken = numbers.iter().filter(is_unbroken);
        unbroken.flat_map(|number| number.text.parse()).min()
    }
}

/// The quarter turns after which the most can be read, and what that is.
fn upright(ink: &Bitmap) -> (u16, Vec<Word>) {
    let turned = (0..4).map(|quarters| (quarters, words(&turn(ink.clone(), quarters))));
    let legible =
        |(_, words): &(u16, Vec<Word>)| words.iter().map(|it| it.text.len()).sum::<usize>();
    turned.max_by_key(legible).unwrap()
}

fn is_solid_row(ink: &Bitmap, y: usize) -> bool {
    (0..ink.width()).all(|x| ink.get(x, y))
}

fn share(picture: &Bitmap) -> f64 {
    let set: u32 = picture.bytes().iter().map(|byte| byte.count_ones()).sum();
    f64::from(set) / (picture.width() * picture.height()) as f64
}

pub fn inverted(picture: &Bitmap) -> Bitmap {
    let bytes = picture.bytes().iter().map(|byte| !byte).collect();
    Bitmap::from_bytes(picture.width(), picture.height(), bytes).unwrap()
}

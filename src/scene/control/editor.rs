//! Edits a line, by typing or by choosing each character with the arrows.

/// Stands in the unused places of a text.
const END: char = '\0';
/// The choice that deletes the character before it.
const ERASE: char = char::MAX;

#[derive(Clone, Debug, PartialEq)]
pub enum Format {
    Text {
        /// What the arrows offer, in order.
        choices: String,
        /// Whether other characters may be typed.
        open: bool,
        /// Whether the arrows also offer to delete, for a knob with only one button.
        erasable: bool,
        max_length: usize,
    },
    /// Digits of this radix and a sign are overwritten in place. Separators stay.
    Template(u32),
}

// Not `Debug`, since it may hold a password.
#[derive(Clone, PartialEq)]
pub struct Editor {
    format: Format,
    places: Vec<char>,
    /// One past the last place once that has been typed.
    cursor: usize,
    /// Why the draft was refused, until the next key.
    pub error: Option<String>,
}

impl Editor {
    /// The cursor starts on the first character.
    pub fn new(text: &str, format: Format) -> Self {
        let length = match format {
            Format::Text { max_length, .. } => max_length,
            Format::Template(_) => text.chars().count(),
        };
        let padded = text.chars().chain(std::iter::repeat(END));
        Self {
            format,
            places: padded.take(length).collect(),
            cursor: 0,
            error: None,
        }
    }

    pub fn draft(&self) -> impl Iterator<Item = char> {
        (self.places.iter().copied()).take_while(|place| ![END, ERASE].contains(place))
    }

    pub fn capacity(&self) -> usize {
        self.places.len()
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn rewind(&mut self) {
        self.cursor = 0;
    }

    pub fn go_to_end(&mut self) {
        self.cursor = self.draft().count();
    }

    /// Whether the cursor is on a character, or on the choice that deletes.
    pub fn has_choice(&self) -> bool {
        self.current() != END
    }

    pub fn offers_to_erase(&self) -> bool {
        self.current() == ERASE
    }

    /// Returns the draft once `Enter` is pressed at its end.
    pub fn press(&mut self, key: &str) -> Option<String> {
        self.error = None;
        let is_open = |&place: &usize| !self.choices(self.places[place]).is_empty();
        let previous = (0..self.cursor).rfind(is_open);
        let next = (self.cursor + 1..self.places.len()).find(is_open);
        match (key, next.filter(|_| self.has_choice())) {
            ("Up", _) => self.turn(1),
            ("Down", _) => self.turn(-1),
            ("Left" | "Right" | "Enter" | "Backspace", _) if self.offers_to_erase() => {
                self.places[self.cursor..].fill(END);
                self.erase();
            }
            ("Backspace", _) if matches!(self.format, Format::Text { .. }) => self.erase(),
            ("Left" | "Backspace", _) => self.cursor = previous.unwrap_or(self.cursor),
            ("Right" | "Enter", Some(next)) => self.cursor = next,
            ("Enter", None) => return Some(self.draft().collect()),
            _ => self.write(super::typed(key)?, next),
        }
        None
    }

    pub fn accepts(&self, symbol: char) -> bool {
        let open = matches!(self.format, Format::Text { open: true, .. });
        ![END, ERASE].contains(&symbol) && (open || self.choices(self.current()).contains(&symbol))
    }

    fn current(&self) -> char {
        self.places.get(self.cursor).copied().unwrap_or(END)
    }

    fn write(&mut self, symbol: char, next: Option<usize>) {
        if self.accepts(symbol) && self.cursor < self.places.len() {
            self.places[self.cursor] = symbol;
            self.cursor = match self.format {
                Format::Text { .. } => self.cursor + 1,
                Format::Template(_) => next.unwrap_or(self.cursor),
            };
        }
    }

    /// Deletes the character under the cursor, or else the last one.
    fn erase(&mut self) {
        if !self.has_choice() {
            self.cursor = self.cursor.saturating_sub(1);
            self.places[self.cursor..].fill(END);
        } else {
            self.places.remove(self.cursor);
            self.places.push(END);
        }
    }

    fn turn(&mut self, step: isize) {
        let choices = self.choices(self.current());
        if let Some(place) = self.places.get_mut(self.cursor) {
            let index = choices.iter().position(|it| it == place).unwrap_or(0);
            let index = (index as isize + step).checked_rem_euclid(choices.len() as isize);
            *place = index.map_or(*place, |index| choices[index as usize]);
        }
    }

    /// What the arrows cycle through in a place that holds `current`. Empty for a separator.
    fn choices(&self, current: char) -> Vec<char> {
        match (&self.format, current) {
            (
                Format::Text {
                    choices, erasable, ..
                },
                _,
            ) => {
                let erase = (*erasable && self.cursor > 0).then_some(ERASE);
                let mut all = vec![END];
                // With a duplicate, cycling would never reach some of the characters.
                for choice in choices.chars().filter(|&it| it != ERASE).chain(erase) {
                    if !all.contains(&choice) {
                        all.push(choice);
                    }
                }
                all
            }
            (Format::Template(_), '.' | ':') => Vec::new(),
            (Format::Template(_), '+' | '-') => vec!['+', '-'],
            (&Format::Template(radix), _) => (0..radix)
                .filter_map(|digit| char::from_digit(digit, radix))
                .collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn result(text: &str, format: Format, keys: &str) -> Option<String> {
        let mut editor = Editor::new(text, format);
        keys.split(' ').find_map(|key| editor.press(key))
    }

    #[test]
    fn text_is_typed_or_chosen_and_corrected_either_way() {
        let format = Format::Text {
            choices: "123".into(),
            open: false,
            erasable: true,
            max_length: 3,
        };
        for (keys, text) in [
            ("1 x 2 Enter", "12"),
            ("1 2 3 1 Up Enter", "123"),
            ("1 2 3 Backspace 1 Enter", "121"),
            ("Backspace Left Enter", ""),
            ("Up Up Enter Up Enter Enter", "21"),
            ("Down Enter Up Enter Down Enter Enter", "3"),
            ("1 2 3 Left Left Backspace Right Enter", "13"),
        ] {
            assert_eq!(result("", format.clone(), keys).unwrap(), text, "{keys}");
        }
    }

    #[test]
    fn a_template_keeps_its_separators() {
        let typed = result("+00.00", Format::Template(10), "5 Minus 1 a 2 3 4 Enter");
        assert_eq!(typed.unwrap(), "-12.34");
    }
}

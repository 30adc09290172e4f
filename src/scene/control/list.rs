//! The selection in a list that scrolls.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct List {
    pub count: usize,
    pub selected: usize,
}

impl List {
    /// Clamps `selected`, because items may have been removed.
    pub fn new(count: usize, selected: usize) -> Self {
        let selected = selected.min(count.saturating_sub(1));
        Self { count, selected }
    }

    /// The item that `key` selects, if it is one that moves. The ends are joined.
    pub fn moved_by(self, key: &str) -> Option<usize> {
        let last = self.count.checked_sub(1)?;
        match key {
            "Up" => Some(self.selected.checked_sub(1).unwrap_or(last)),
            "Down" => Some((self.selected + 1) % self.count),
            "Home" => Some(0),
            "End" => Some(last),
            _ => {
                let number = super::typed(key)?.to_digit(10)? as usize;
                number.checked_sub(1).filter(|&index| index <= last)
            }
        }
    }

    /// The items to show in so many rows, with the selected one near the middle.
    pub fn in_view(self, rows: usize) -> Range<usize> {
        let first = (self.selected.saturating_sub(rows / 2)).min(self.count.saturating_sub(rows));
        first..self.count.min(first + rows)
    }
}

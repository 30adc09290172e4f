//! Covers marked bytes with runs along rows and down columns.

use std::iter;
use std::ops::Range;

use super::cost_model::{CostModel, Meter};
use super::mask::ByteMask;

/// Row runs, joined where the gap costs less than a new address.
pub fn rows(mask: &ByteMask, cost_model: CostModel) -> impl Iterator<Item = Range<usize>> {
    let mut stretches = mask.stretches().peekable();
    let lone = move |run: &Range<usize>| usize::from(cost_model.lone_discount && run.len() == 1);
    // A tie is worth joining only where that spares a lone byte its discount later on.
    let limit = cost_model.overhead + usize::from(cost_model.lone_discount);
    iter::from_fn(move || {
        let mut run = stretches.next()?;
        while let Some(next) =
            stretches.next_if(|next| next.start - run.end + lone(&run) + lone(next) < limit)
        {
            run.end = next.end;
        }
        Some(run)
    })
}

/// One write, in the fractions by which a row run's overhead is shared among its bytes.
const WHOLE: usize = 16;

/// A run down a column, from one address to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    pub first: usize,
    pub last: usize,
    /// What its marks would cost in row runs, in fractions of [`WHOLE`].
    worth: usize,
}

/// Divides marked bytes between column runs and row runs.
pub struct Cover {
    cost_model: CostModel,
    meter: Meter,
    step: usize,
    /// The run that is growing in each column.
    open: Vec<Option<Column>>,
    columns: Vec<Column>,
    rest: ByteMask,
}

impl Cover {
    /// For marks among `len` bytes, in rows that are `step` apart.
    pub fn new(cost_model: CostModel, step: usize, len: usize) -> Self {
        Self {
            cost_model,
            meter: Meter::new(cost_model, len),
            step,
            open: vec![None; step],
            // Runs in one column start more than an overhead apart.
            columns: Vec::with_capacity(len / cost_model.overhead + step),
            rest: ByteMask::new(len),
        }
    }

    /// The cheapest of three covers: by rows, by columns, and by those columns that cost less
    /// than their marks would in rows, with rows for the rest.
    pub fn divide(&mut self, mask: &ByteMask) -> (&[Column], impl Iterator<Item = Range<usize>>) {
        self.columns.clear();
        self.rest.copy_from(mask);
        let by_rows = self.meter.price_along(1, mask);
        let is_nearly_solid = by_rows - by_rows / 16 <= mask.count();
        if self.cost_model.column_step.is_some() && !is_nearly_solid {
            self.find_columns(mask);
            self.choose_columns(mask, by_rows);
            self.columns.sort_unstable_by_key(|run| run.first);
        }
        (&self.columns, rows(&self.rest, self.cost_model))
    }

    fn choose_columns(&mut self, mask: &ByteMask, by_rows: usize) {
        /// One CSRDIR to turn down, and one to turn right again.
        const TURNS: usize = 2;
        let (overhead, step) = (self.cost_model.overhead, self.step);
        let price = |run: &Column| (run.last - run.first) / step + 1 + overhead;
        let pays = |run: &Column| WHOLE * price(run) < run.worth;
        let mut mixed = TURNS;
        for run in self.columns.iter().filter(|run| pays(run)) {
            mixed += price(run);
            for at in (run.first..run.last + 1).step_by(step) {
                self.rest.unset(at);
            }
        }
        mixed += self.meter.price_along(1, &self.rest);
        let by_columns = self.columns.iter().map(price).sum();
        if by_rows <= mixed.min(by_columns) {
            self.columns.clear();
            self.rest.copy_from(mask);
        } else if by_columns <= mixed {
            self.rest.clear();
        } else {
            self.columns.retain(pays);
        }
    }

    fn find_columns(&mut self, mask: &ByteMask) {
        let (overhead, step) = (self.cost_model.overhead, self.step);
        let mut stretches = mask.stretches().peekable();
        while let Some(stretch) = stretches.next() {
            // A stretch answers for its own bytes and for the way to the next one.
            let gap = stretches.peek().map(|next| next.start - stretch.end);
            let worth = WHOLE + WHOLE * gap.unwrap_or(overhead).min(overhead) / stretch.len();
            let mut column = stretch.start % step;
            for at in stretch {
                match &mut self.open[column] {
                    Some(run) if at - run.last <= overhead * step => {
                        run.last = at;
                        run.worth += worth;
                    }
                    open => self.columns.extend(open.replace(Column {
                        first: at,
                        last: at,
                        worth,
                    })),
                }
                column = if column + 1 == step { 0 } else { column + 1 };
            }
        }
        let unfinished = self.open.iter_mut().filter_map(Option::take);
        self.columns.extend(unfinished);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COST_MODEL: CostModel = CostModel {
        overhead: 4,
        lone_discount: false,
        column_step: Some(12),
    };

    fn mask(art: &[&str]) -> ByteMask {
        let bytes = art.concat().into_bytes();
        let mut mask = ByteMask::new(0);
        mask.compare(&bytes, &vec![b'.'; bytes.len()]);
        mask
    }

    #[test]
    fn a_gap_is_bridged_where_it_costs_less_than_an_address() {
        let mask = mask(&["#...##.....#"]);
        assert_eq!(Vec::from_iter(rows(&mask, COST_MODEL)), [0..6, 11..12]);
        assert_eq!(Meter::new(COST_MODEL, 12).price(&mask), 6 + 4 + 1 + 4);
        let dearer = CostModel {
            overhead: 6,
            ..COST_MODEL
        };
        assert_eq!(rows(&mask, dearer).count(), 1);
    }

    #[test]
    fn rows_and_columns_are_mixed_in_one_frame() {
        let mask = mask(&[
            "#########...",
            "............",
            "..........#.",
            "..........#.",
            "............",
            "..........#.",
        ]);
        let mut cover = Cover::new(COST_MODEL, 12, 72);
        let (columns, mut rows) = cover.divide(&mask);
        let ends: Vec<_> = columns.iter().map(|run| (run.first, run.last)).collect();
        assert_eq!(ends, [(34, 70)]);
        assert_eq!((rows.next(), rows.next()), (Some(0..9), None));
    }
}

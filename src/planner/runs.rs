//! Groups the bytes to be written into runs along rows and down columns.

use std::iter;
use std::ops::Range;

use super::cost_model::{CostEstimator, CostModel};
use super::mask::ByteMask;

/// Row runs, joined where the gap costs less than a new address.
pub fn rows(mask: &ByteMask, cost_model: CostModel) -> impl Iterator<Item = Range<usize>> {
    let mut stretches = mask.stretches().peekable();
    let single =
        move |run: &Range<usize>| usize::from(cost_model.single_byte_discount && run.len() == 1);
    // With the discount, a tie is joined too, unless that would cost a single byte its discount.
    let limit = cost_model.overhead + usize::from(cost_model.single_byte_discount);
    iter::from_fn(move || {
        let mut run = stretches.next()?;
        while let Some(next) =
            stretches.next_if(|next| next.start - run.end + single(&run) + single(next) < limit)
        {
            run.end = next.end;
        }
        Some(run)
    })
}

/// Fixed-point scale: one write. It lets a row run's overhead be shared among its bytes.
const ONE_WRITE: usize = 16;

/// A run down a column, from one address to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    pub first: usize,
    pub last: usize,
    /// What its bytes would cost in row runs, scaled by [`ONE_WRITE`].
    row_cost: usize,
}

/// Divides marked bytes between column runs and row runs.
pub struct RunSplitter {
    cost_model: CostModel,
    estimator: CostEstimator,
    step: usize,
    /// The run that is growing in each column.
    open: Vec<Option<Column>>,
    columns: Vec<Column>,
    rest: ByteMask,
}

impl RunSplitter {
    /// For masks of `len` bytes, in rows that are `step` apart.
    pub fn new(cost_model: CostModel, step: usize, len: usize) -> Self {
        Self {
            cost_model,
            estimator: CostEstimator::new(cost_model, len),
            step,
            open: vec![None; step],
            // Runs in one column start more than an overhead apart.
            columns: Vec::with_capacity(len / cost_model.overhead + step),
            rest: ByteMask::new(len),
        }
    }

    /// The cheapest of three splits: all rows, all columns, or the columns that cost less than
    /// their bytes would in rows, with rows for the rest.
    pub fn divide(&mut self, mask: &ByteMask) -> (&[Column], impl Iterator<Item = Range<usize>>) {
        self.columns.clear();
        self.rest.copy_from(mask);
        let by_rows = self.estimator.cost_along(1, mask);
        let is_nearly_solid = by_rows - by_rows / 16 <= mask.count();
        if self.cost_model.column_step.is_some() && !is_nearly_solid {
            self.find_columns(mask);
            self.choose_columns(mask, by_rows);
            self.columns.sort_unstable_by_key(|run| run.first);
        }
        (&self.columns, rows(&self.rest, self.cost_model))
    }

    fn choose_columns(&mut self, mask: &ByteMask, by_rows: usize) {
        /// One CSRDIR to point the cursor down, and one to point it right again.
        const DIRECTION_CHANGES: usize = 2;
        let (overhead, step) = (self.cost_model.overhead, self.step);
        let cost = |run: &Column| (run.last - run.first) / step + 1 + overhead;
        let is_cheaper = |run: &Column| ONE_WRITE * cost(run) < run.row_cost;
        let mut mixed = DIRECTION_CHANGES;
        for run in self.columns.iter().filter(|run| is_cheaper(run)) {
            mixed += cost(run);
            for at in (run.first..run.last + 1).step_by(step) {
                self.rest.unset(at);
            }
        }
        mixed += self.estimator.cost_along(1, &self.rest);
        let by_columns = self.columns.iter().map(cost).sum();
        if by_rows <= mixed.min(by_columns) {
            self.columns.clear();
            self.rest.copy_from(mask);
        } else if by_columns <= mixed {
            self.rest.clear();
        } else {
            self.columns.retain(is_cheaper);
        }
    }

    fn find_columns(&mut self, mask: &ByteMask) {
        let (overhead, step) = (self.cost_model.overhead, self.step);
        let mut stretches = mask.stretches().peekable();
        while let Some(stretch) = stretches.next() {
            // In a row run, each byte costs one write plus its share of the gap or address that
            // follows.
            let gap = stretches.peek().map(|next| next.start - stretch.end);
            let row_cost =
                ONE_WRITE + ONE_WRITE * gap.unwrap_or(overhead).min(overhead) / stretch.len();
            let mut column = stretch.start % step;
            for at in stretch {
                match &mut self.open[column] {
                    Some(run) if at - run.last <= overhead * step => {
                        run.last = at;
                        run.row_cost += row_cost;
                    }
                    open => self.columns.extend(open.replace(Column {
                        first: at,
                        last: at,
                        row_cost,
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
        single_byte_discount: false,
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
        assert_eq!(
            CostEstimator::new(COST_MODEL, 12).cost(&mask),
            6 + 4 + 1 + 4
        );
        let higher_overhead = CostModel {
            overhead: 6,
            ..COST_MODEL
        };
        assert_eq!(rows(&mask, higher_overhead).count(), 1);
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
        let mut splitter = RunSplitter::new(COST_MODEL, 12, 72);
        let (columns, mut rows) = splitter.divide(&mask);
        let ends: Vec<_> = columns.iter().map(|run| (run.first, run.last)).collect();
        assert_eq!(ends, [(34, 70)]);
        assert_eq!((rows.next(), rows.next()), (Some(0..9), None));
    }
}

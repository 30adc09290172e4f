//! What it costs to write bytes.
//!
//! A run (consecutive bytes written after one address) costs its length plus a fixed overhead. The
//! planner counts all costs in bus writes; the wiring only changes that overhead.

use super::Costs;
use super::mask::ByteMask;

/// What runs cost on one chip and wiring.
#[derive(Clone, Copy, Debug)]
pub struct CostModel {
    /// The writes that it takes to start a run.
    pub overhead: usize,
    /// A run of one byte has a shorter form, which saves a write.
    pub single_byte_discount: bool,
    /// The step from one row to the next, if runs may go down columns.
    pub column_step: Option<usize>,
}

impl CostModel {
    /// The overhead on a chip that needs `writes` to start a run. On both chips a run switches four
    /// times between commands and data.
    pub fn overhead(writes: usize, costs: Costs) -> usize {
        writes + (4 * costs.switch / costs.write.max(1)).min(8) as usize
    }
}

/// Estimates the cost of writing a mask's bytes, without building the runs.
pub struct CostEstimator {
    cost_model: CostModel,
    scratch: [ByteMask; 2],
}

impl CostEstimator {
    /// For masks of `len` bytes.
    pub fn new(cost_model: CostModel, len: usize) -> Self {
        let reach = cost_model.overhead * cost_model.column_step.unwrap_or(1);
        let scratch = [(); 2].map(|()| ByteMask::new(len + 2 * reach + 128));
        Self {
            cost_model,
            scratch,
        }
    }

    /// What it costs to write all marked bytes along rows, or all down columns.
    pub fn cost(&mut self, mask: &ByteMask) -> usize {
        let by_rows = self.cost_along(1, mask);
        match self.cost_model.column_step {
            Some(step) => by_rows.min(self.cost_along(step, mask)),
            None => by_rows,
        }
    }

    /// Each marked byte costs one write, plus the gap after it or a new address, whichever is less.
    /// That is the number of bits set once each has been extended by the overhead.
    pub fn cost_along(&mut self, step: usize, mask: &ByteMask) -> usize {
        mask.count_dilated(step, self.cost_model.overhead, &mut self.scratch)
    }
}

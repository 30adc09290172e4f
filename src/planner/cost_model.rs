//! What it costs to write bytes.
//!
//! A run costs its length and a fixed overhead for its address. Costs are counted in writes
//! throughout the planner: the wiring comes in through that overhead.

use super::Costs;
use super::mask::ByteMask;

/// What runs cost on one chip and wiring.
#[derive(Clone, Copy, Debug)]
pub struct CostModel {
    pub overhead: usize,
    /// A run of one byte has a shorter form, which saves a write.
    pub lone_discount: bool,
    /// The step from one row to the next, if runs may go down columns.
    pub column_step: Option<usize>,
}

impl CostModel {
    /// For a chip that needs `writes` to start a run. On both chips a run changes four times
    /// between commands and data.
    pub fn overhead(writes: usize, costs: Costs) -> usize {
        writes + (4 * costs.switch / costs.write.max(1)).min(8) as usize
    }
}

/// Prices marked bytes without laying out their runs.
pub struct Meter {
    cost_model: CostModel,
    smeared: ByteMask,
}

impl Meter {
    /// For marks among `len` bytes.
    pub fn new(cost_model: CostModel, len: usize) -> Self {
        let reach = cost_model.overhead * cost_model.column_step.unwrap_or(1);
        let smeared = ByteMask::new(len + reach + 64);
        Self {
            cost_model,
            smeared,
        }
    }

    /// What it costs to write all marked bytes along rows, or all down columns.
    pub fn price(&mut self, mask: &ByteMask) -> usize {
        let by_rows = self.price_along(1, mask);
        match self.cost_model.column_step {
            Some(step) => by_rows.min(self.price_along(step, mask)),
            None => by_rows,
        }
    }

    /// Each mark costs itself, and the gap after it or a new address, whichever is less.
    pub fn price_along(&mut self, step: usize, mask: &ByteMask) -> usize {
        self.smeared.smear(mask, step, self.cost_model.overhead);
        self.smeared.count()
    }
}

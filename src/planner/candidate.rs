//! Picks one of the candidates for showing a frame.
//!
//! The cheapest candidate for this frame may not be the cheapest over many: a page has to be drawn
//! in spare RAM before it can be flipped to. A candidate that costs more now and less later is
//! called an investment. It is chosen once its predicted savings would repay its extra cost, and
//! that of earlier investments that have not paid off, within the payback horizon.

/// Payback horizon, in frames.
const PAYBACK_FRAMES: usize = 12;
/// A predicted saving of up to this many writes is within the forecast's error.
const FORECAST_ERROR: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate<T> {
    pub choice: T,
    pub cost: usize,
    /// For an investment, the predicted cost of each similar frame afterwards.
    pub future_cost: Option<usize>,
}

impl<T> Candidate<T> {
    pub fn new(choice: T, cost: usize) -> Self {
        let future_cost = None;
        Self {
            choice,
            cost,
            future_cost,
        }
    }

    pub fn with_future_cost(self, future_cost: Option<usize>) -> Self {
        Self {
            future_cost,
            ..self
        }
    }

    /// This candidate as part of a larger `choice`, whose other parts cost `extra`.
    pub fn within<U>(self, choice: U, extra: usize) -> Candidate<U> {
        Candidate::new(choice, self.cost + extra).with_future_cost(self.future_cost)
    }
}

pub struct Candidates<T> {
    candidates: Vec<Candidate<T>>,
    /// The extra writes spent on investments, less the writes saved since.
    debt: usize,
    /// Frames for which an investment has been put off. Each extends the payback horizon by one.
    waited: usize,
}

impl<T: Copy> Candidates<T> {
    pub fn new() -> Self {
        Self {
            candidates: Vec::with_capacity(64),
            debt: 0,
            waited: 0,
        }
    }

    pub fn add(&mut self, candidate: Candidate<T>) {
        self.candidates.push(candidate);
    }

    /// Chooses between `current`, which keeps the view, and the candidates added since the last
    /// call. Savings are counted against `baseline`, the cost of the frame's changed bytes.
    pub fn choose(&mut self, current: Candidate<T>, baseline: usize) -> T {
        let cheaper = |a: Candidate<T>, b: &Candidate<T>| if b.cost < a.cost { *b } else { a };
        let cheapest = self.candidates.iter().fold(current, cheaper);
        let investment = self.best_investment(cheapest.cost);
        self.candidates.clear();
        // The debt also decays slowly, so that it cannot block investments for ever.
        let repaid = baseline.saturating_sub(cheapest.cost) + baseline / 64;
        self.debt = self.debt.saturating_sub(repaid);

        let Some((candidate, saving)) = investment else {
            return cheapest.choice;
        };
        let debt = self.debt + candidate.cost - cheapest.cost;
        if debt > saving.saturating_mul(PAYBACK_FRAMES + self.waited) {
            self.waited += 1;
            return cheapest.choice;
        }
        (self.debt, self.waited) = (debt, 0);
        candidate.choice
    }

    /// The investment with the best net saving over the horizon, and its saving per frame compared
    /// with `cost`.
    fn best_investment(&self, cost: usize) -> Option<(Candidate<T>, usize)> {
        self.candidates
            .iter()
            .filter_map(|&candidate| Some((candidate, cost.checked_sub(candidate.future_cost?)?)))
            .filter(|&(_, saving)| saving > cost / 4 + FORECAST_ERROR)
            .max_by_key(|&(candidate, saving)| {
                (PAYBACK_FRAMES * saving) as isize - candidate.cost as isize
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The frames, out of `frames` that cost 100 each, in which an investment is made.
    fn investments(cost: usize, frames: usize) -> Vec<usize> {
        let mut candidates = Candidates::new();
        let invests = |_: &usize| {
            candidates.add(Candidate::new(true, cost).with_future_cost(Some(0)));
            candidates.choose(Candidate::new(false, 100), 100)
        };
        (0..frames).filter(invests).collect()
    }

    #[test]
    fn a_small_investment_is_made_at_once_and_a_large_one_when_the_need_persists() {
        assert_eq!(investments(600, 1), [0]);
        assert_eq!(investments(3100, 30), [18]);
    }

    #[test]
    fn wrong_forecasts_waste_few_writes() {
        let lost = investments(1100, 100_000).len() * 1000;
        assert!(lost < 100_000 * 100 / 50, "{lost}");
    }
}

//! Chooses among the ways of showing a frame.
//!
//! The cheapest way now is not always the cheapest for long: a page has to be drawn in spare RAM
//! before it can be flipped to. Such an offer is an investment. It is made once the saving that
//! it promises would soon cover it, and the more was lost on earlier ones, the longer that takes.

/// How many frames' saving is advanced on trust.
const PAYBACK_FRAMES: usize = 12;
/// A forecast cannot be told from the present cost by less than this many writes.
const NOISE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate<T> {
    pub choice: T,
    pub cost: usize,
    /// What frames like this one should cost afterwards, if the offer is an investment.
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

    /// This offer as part of a larger `choice`, whose other parts cost `extra`.
    pub fn within<U>(self, choice: U, extra: usize) -> Candidate<U> {
        Candidate::new(choice, self.cost + extra).with_future_cost(self.future_cost)
    }
}

pub struct Candidates<T> {
    candidates: Vec<Candidate<T>>,
    /// What investments have cost beyond what has been saved since.
    debt: usize,
    /// Frames for which an investment has looked good and has not been made.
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

    /// Chooses between `staying` and the offers added since the last choice. `usual` is the
    /// price of the frame's changed bytes, against which savings are counted.
    pub fn choose(&mut self, staying: Candidate<T>, usual: usize) -> T {
        let cheaper = |a: Candidate<T>, b: &Candidate<T>| if b.cost < a.cost { *b } else { a };
        let cheapest = self.candidates.iter().fold(staying, cheaper);
        let prospect = self.best_prospect(cheapest.cost);
        self.candidates.clear();
        // Old losses are written off slowly, so that they do not bar investment for good.
        let repaid = usual.saturating_sub(cheapest.cost) + usual / 64;
        self.debt = self.debt.saturating_sub(repaid);

        let Some((candidate, saving)) = prospect else {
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

    /// The most rewarding investment, and what it would save each frame against `cost`.
    fn best_prospect(&self, cost: usize) -> Option<(Candidate<T>, usize)> {
        self.candidates
            .iter()
            .filter_map(|&candidate| Some((candidate, cost.checked_sub(candidate.future_cost?)?)))
            .filter(|&(_, saving)| saving > cost / 4 + NOISE)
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
    fn promises_that_never_come_true_lose_little() {
        let lost = investments(1100, 100_000).len() * 1000;
        assert!(lost < 100_000 * 100 / 50, "{lost}");
    }
}

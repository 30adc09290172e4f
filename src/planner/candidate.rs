//! Picks one of the candidates for showing a frame.
//!
//! The cheapest candidate for this frame may not be the cheapest over many: a page has to be drawn
//! in spare RAM before it can be flipped to. A candidate that costs more now and less later is
//! called an investment. Its extra cost, with that of earlier investments that have not paid off,
//! may be only a few times what its technique would have saved in the last few frames. So a need has
//! to persist to earn a large investment, and one that comes now and then never does.

use super::transition::Transition;

/// How many times its recent missed savings an investment may cost.
const STAKE: usize = 3;
/// Missed savings fade by one part in this many with each frame.
const MEMORY_FRAMES: usize = 3;
/// The frames over which two investments are compared.
const PAYBACK_FRAMES: usize = 12;
/// A predicted saving of up to this many writes is within the forecast's error.
const FORECAST_ERROR: usize = 8;

/// Ways to save writes. What one would have saved is no evidence for another.
#[derive(Clone, Copy)]
pub enum Technique {
    Window,
    StillLayer,
    Sprite,
    Difference,
    Tiles,
}

const TECHNIQUES: usize = Technique::Tiles as usize + 1;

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
    /// What each technique would have saved in recent frames. Older frames count for less.
    missed: [usize; TECHNIQUES],
    technique: fn(T) -> Technique,
}

impl<T: Copy> Candidates<T> {
    pub fn new(technique: fn(T) -> Technique) -> Self {
        Self {
            candidates: Vec::with_capacity(64),
            debt: 0,
            missed: [0; _],
            technique,
        }
    }

    pub fn add(&mut self, candidate: Candidate<T>) {
        self.candidates.push(candidate);
    }

    /// The least that the frame is sure to cost: `current`, or that of a candidate so far which is
    /// too brief to be refused.
    pub fn best_so_far(&self, current: usize, transition: &Transition) -> usize {
        let costs = self.candidates.iter().map(|candidate| candidate.cost);
        (costs.filter(|&cost| transition.is_brief(cost))).fold(current, usize::min)
    }

    /// Chooses between `current`, which keeps the view, and the candidates added since the last
    /// call, or returns `None` for `current`. Each choice is put to `accept`, and if that refuses,
    /// the next best is. Savings are counted against `baseline`, the cost of the changed bytes.
    pub fn choose(
        &mut self,
        current: usize,
        baseline: usize,
        mut accept: impl FnMut(T) -> bool,
    ) -> Option<T> {
        let choice = loop {
            let indices = 0..self.candidates.len();
            let cheapest = indices.min_by_key(|&index| self.candidates[index].cost);
            let cheapest = cheapest.filter(|&index| self.candidates[index].cost < current);
            let cost = cheapest.map_or(current, |index| self.candidates[index].cost);
            // The debt also decays slowly, so that it cannot block investments for ever.
            let mut debt =
                (self.debt).saturating_sub(baseline.saturating_sub(cost) + baseline / 64);
            let mut missed = self.missed.map(|it| it - it.div_ceil(MEMORY_FRAMES));
            let mut chosen = cheapest;
            if let Some((index, saving)) = self.best_investment(cost) {
                let investment = self.candidates[index];
                let missed = &mut missed[(self.technique)(investment.choice) as usize];
                *missed += saving;
                let extra = investment.cost - cost;
                if debt + extra <= STAKE * *missed {
                    (chosen, debt) = (Some(index), debt + extra);
                }
            }
            match chosen {
                Some(index) if !accept(self.candidates[index].choice) => {
                    self.candidates.remove(index);
                }
                _ => {
                    (self.debt, self.missed) = (debt, missed);
                    break chosen.map(|index| self.candidates[index].choice);
                }
            }
        };
        self.candidates.clear();
        choice
    }

    /// The investment with the best net saving, and its saving per frame compared with `cost`.
    fn best_investment(&self, cost: usize) -> Option<(usize, usize)> {
        let candidates = self.candidates.iter().enumerate();
        candidates
            .filter(|(_, candidate)| candidate.cost >= cost)
            .filter_map(|(index, candidate)| Some((index, saving(cost, candidate.future_cost?)?)))
            .max_by_key(|&(index, saving)| {
                (PAYBACK_FRAMES * saving) as isize - self.candidates[index].cost as isize
            })
    }
}

/// What each frame would save at `future_cost` in place of `cost`, if that is enough to count on.
pub fn saving(cost: usize, future_cost: usize) -> Option<usize> {
    let saving = cost.checked_sub(future_cost)?;
    (saving > cost / 4 + FORECAST_ERROR).then_some(saving)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The frames, out of `frames` that cost 100 each, in which an investment is made. It is on
    /// offer in one frame of each `interval`.
    fn investments(cost: usize, interval: usize, frames: usize) -> Vec<usize> {
        let mut candidates = Candidates::new(|_| Technique::Window);
        let invests = |frame: &usize| {
            if frame.is_multiple_of(interval) {
                candidates.add(Candidate::new((), cost).with_future_cost(Some(0)));
            }
            candidates.choose(100, 100, |()| true).is_some()
        };
        (0..frames).filter(invests).collect()
    }

    #[test]
    fn a_small_investment_is_made_at_once_and_a_large_one_only_when_the_need_persists() {
        assert_eq!(investments(400, 1, 1), [0]);
        assert_eq!(investments(800, 1, 30), [3]);
        assert_eq!(investments(800, 4, 1000), [0; 0]);
    }

    #[test]
    fn one_technique_earns_no_investment_for_another() {
        let mut candidates = Candidates::new(|it| it);
        let mut invests = |technique, cost| {
            candidates.add(Candidate::new(technique, cost).with_future_cost(Some(0)));
            candidates.choose(100, 100, |_| true).is_some()
        };
        assert!((0..9).all(|_| !invests(Technique::Window, 5000)));
        assert!(!invests(Technique::Sprite, 600));
        assert!(invests(Technique::Window, 600));
    }

    #[test]
    fn wrong_forecasts_waste_few_writes() {
        let lost = investments(900, 1, 100_000).len() * 800;
        assert!((1..100_000 * 100 / 50).contains(&lost), "{lost}");
    }

    #[test]
    fn a_refused_choice_gives_way_to_the_next_cheapest() {
        let mut candidates = Candidates::new(|_| Technique::Window);
        for (least, chosen) in [(0, Some(10)), (20, Some(50)), (60, None)] {
            for cost in [50, 10, 200] {
                candidates.add(Candidate::new(cost, cost));
            }
            assert_eq!(candidates.choose(100, 100, |cost| cost >= least), chosen);
        }
    }
}

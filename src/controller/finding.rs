//! The result of one check of the self-test.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// A stable word such as `wiring`, `panel` or `ram`.
    pub check: &'static str,
    pub outcome: Outcome,
    pub detail: String,
}

impl Finding {
    pub fn new(check: &'static str, outcome: Outcome, detail: impl Into<String>) -> Self {
        Self {
            check,
            outcome,
            detail: detail.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    Failed,
    Unchecked,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Unchecked => "unchecked",
        }
    }
}

//! Tells a slow conversion, which ends by itself, from a read that blocks.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Counts the starts and ends of conversions, so it is odd during one.
#[derive(Clone, Default)]
pub struct Progress(Arc<AtomicUsize>);

impl Progress {
    pub fn convert<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.fetch_add(1, Ordering::Relaxed);
        let result = work();
        self.0.fetch_add(1, Ordering::Relaxed);
        result
    }

    pub fn count(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    /// Whether anything has been converted since [`Self::count`] gave `count`.
    pub fn has_moved_since(&self, count: usize) -> bool {
        count % 2 == 1 || self.count() != count
    }
}

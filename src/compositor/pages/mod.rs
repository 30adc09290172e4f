//! Reads the values that status pages show, and feeds them into the scene.

mod read;
mod sampler;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(super) use self::sampler::Sampler;
use super::shared::Compositor;
use crate::scene::Scene;

impl Compositor {
    /// Samples the sources of the scene's current pages, until the result is dropped.
    pub(super) fn sample_pages(self: &Arc<Self>) -> Sampler {
        // A weak reference, because a thread that hangs in a read may outlive the display.
        let compositor = Arc::downgrade(self);
        Sampler::start(self.read(Scene::feeds), move |reading| {
            if let Some(compositor) = compositor.upgrade() {
                compositor.edit(|scene, now| scene.take_reading(reading, now));
            }
        })
    }
}

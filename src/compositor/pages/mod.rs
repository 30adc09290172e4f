//! Reads the sources that pages and widgets show, and feeds them into the scene.

mod access;
mod files;
mod read;
mod sampler;
mod system;
#[cfg(test)]
mod tests;
mod unit;

use std::sync::Arc;

use self::sampler::Sampler;
use super::shared::Compositor;
use crate::scene::{Reading, Scene};

impl Compositor {
    /// Samples the sources that the scene needs, as they come and go. Never returns.
    pub(super) async fn sample_sources(self: &Arc<Self>) {
        // A weak reference, because a thread that hangs in a read may outlive the display.
        let compositor = Arc::downgrade(self);
        let mut sampler = Sampler::new(move |reading: Reading| {
            let source = reading.feed.source.clone();
            if let Some(compositor) = compositor.upgrade()
                && let Some(problem) = compositor.edit(|it, now| it.take_reading(reading, now))
            {
                tracing::warn!("the value of {source} does not suit its use: {problem}");
            }
        });
        let mut feeds = self.feeds.subscribe();
        loop {
            sampler.set_locale(self.read(Scene::locale));
            sampler.follow(feeds.borrow_and_update().clone());
            tokio::select! {
                _ = feeds.changed() => {}
                () = self.resample.notified() => sampler.follow([].into()),
            }
        }
    }
}

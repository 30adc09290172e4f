//! The self-test sequence: the hardware checks, then a test pattern for the user to look at.

use std::time::Duration;

use super::error::{Error, with_timeout};
use super::shared::Compositor;
use crate::display::{Diagnosis, test_pattern, test_text};

impl Compositor {
    /// Resolves once the pattern is on the glass, where it stays for `pattern_time`.
    /// `timeout` applies to each of the two waits for the display thread.
    pub async fn self_test(
        &self,
        pattern_time: Duration,
        timeout: Duration,
    ) -> Result<Diagnosis, Error> {
        let diagnosis = with_timeout(timeout, self.display().selftest()).await??;
        let cells = self.setup().profile.cells();
        self.edit(|scene, now| match (cells, scene.size()) {
            (Some(size), _) => scene.notify(&test_text(size), pattern_time, now),
            (None, (width, height)) => {
                scene.notify_picture(test_pattern(width, height), pattern_time, now)
            }
        })?;
        with_timeout(timeout, self.sync()).await?;
        Ok(diagnosis)
    }
}

//! The self-test sequence: the hardware checks, then a test pattern for the user to look at.

use std::time::Duration;

use super::error::{Error, with_timeout};
use super::shared::Compositor;
use crate::display::{Diagnosis, TEST_TEXT, test_pattern};

impl Compositor {
    /// Resolves once the pattern is on the glass, where it stays for `pattern_time`.
    /// `timeout` applies to each of the two waits for the display thread.
    pub async fn self_test(
        &self,
        pattern_time: Duration,
        timeout: Duration,
    ) -> Result<Diagnosis, Error> {
        let diagnosis = with_timeout(timeout, self.display().selftest()).await??;
        self.edit(|scene, now| match (scene.has_cells(), scene.size()) {
            (true, _) => scene.notify(TEST_TEXT, pattern_time, now),
            (false, (width, height)) => {
                scene.notify_picture(test_pattern(width, height), pattern_time, now)
            }
        })?;
        with_timeout(timeout, self.sync()).await?;
        Ok(diagnosis)
    }
}

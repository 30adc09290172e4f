//! Passes a display's key presses to the front ends.

use tokio::sync::broadcast;

use super::error::Error;
use super::shared::Compositor;

impl Compositor {
    /// Restarts the idle timeout, and sends the key to every listener.
    pub fn press(&self, key: String) {
        self.edit(|scene, now| {
            scene.switch_page(&key, now);
            scene.wake(now);
        });
        // This fails only if there is no listener.
        let _ = self.keys.send(key);
    }

    /// Fails unless clients may simulate key presses on this display.
    pub fn check_key_injection(&self) -> Result<(), Error> {
        match self.is_emulated() {
            true => Ok(()),
            false => Err(Error::NoKeyInjection),
        }
    }

    pub fn keys(&self) -> broadcast::Receiver<String> {
        self.keys.subscribe()
    }
}

//! Passes a display's key presses to the front ends.

use tokio::sync::broadcast;

use super::error::Error;
use super::shared::Compositor;
use crate::input::Press;
use crate::scene::{Delivery, Input};

impl Compositor {
    /// Restarts the idle timeout, and sends the key to the surface with focus, or else to every
    /// listener.
    pub fn press(&self, press: Press) {
        self.compose_now();
        // Sending fails only if there is no listener.
        match self.edit(|scene, now| match press.turned {
            true => scene.turn(&press.key, now),
            false => scene.press(&press.key, now),
        }) {
            Delivery::Everyone => drop(self.keys.send(press)),
            Delivery::Owner(input) => drop(self.inputs.send(input)),
            Delivery::Nobody => {}
        }
    }

    /// Fails unless clients may simulate key presses on this display.
    pub fn check_key_injection(&self) -> Result<(), Error> {
        match self.is_emulated() {
            true => Ok(()),
            false => Err(Error::NoKeyInjection),
        }
    }

    /// What goes to the owner of the surface with focus alone.
    pub fn inputs(&self) -> broadcast::Receiver<Input> {
        self.inputs.subscribe()
    }

    /// The keys that are pressed while no surface asks for focus.
    pub fn keys(&self) -> broadcast::Receiver<Press> {
        self.keys.subscribe()
    }
}

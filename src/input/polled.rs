//! Buttons that are sampled, because an expander and some GPIO drivers report no edges.

use std::time::{Duration, Instant};

use super::Press;
use super::debounce::Debouncer;
use super::keys::repeats;
use super::stop::Stop;
use super::supervise::KeySource;
use crate::panel::Level;
use crate::port::Result;
use crate::port::inputs::Inputs;

/// With the debounce time, this catches a tap of 40 ms.
const IDLE_PERIOD: Duration = Duration::from_millis(25);
const SETTLING_PERIOD: Duration = Duration::from_millis(5);

/// A button within its bank.
#[derive(Clone, Debug, PartialEq)]
pub struct Contact {
    pub key: String,
    pub pin: u32,
    pub active: Level,
}

pub struct Polled {
    inputs: Box<dyn Inputs>,
    buttons: Vec<(Contact, Debouncer)>,
}

impl Polled {
    pub fn new(mut inputs: Box<dyn Inputs>, contacts: &[Contact]) -> Result<Self> {
        let levels = inputs.sample()?;
        let button = |(bit, contact): (usize, &Contact)| {
            let down = contact.is_down(levels >> bit);
            (contact.clone(), Debouncer::new(down, repeats(&contact.key)))
        };
        Ok(Self {
            inputs,
            buttons: contacts.iter().enumerate().map(button).collect(),
        })
    }

    pub fn poll(&mut self, now: Instant) -> Result<Vec<String>> {
        let levels = self.inputs.sample()?;
        let mut pressed = Vec::new();
        for (bit, (contact, debouncer)) in self.buttons.iter_mut().enumerate() {
            if debouncer.sample(contact.is_down(levels >> bit), now) {
                pressed.push(contact.key.clone());
            }
        }
        Ok(pressed)
    }
}

impl Contact {
    fn is_down(&self, level_in_bit_0: u64) -> bool {
        (level_in_bit_0 & 1 == 1) == (self.active == Level::High)
    }
}

impl KeySource for Polled {
    fn next(&mut self, stop: &Stop) -> Result<Option<Vec<Press>>> {
        let settled = self.buttons.iter().all(|(_, button)| button.is_settled());
        let period = if settled {
            IDLE_PERIOD
        } else {
            SETTLING_PERIOD
        };
        let woken = stop.sleep(period);
        let keys = woken.map(|()| self.poll(Instant::now())).transpose()?;
        Ok(keys.map(|keys| keys.into_iter().map(Press::from).collect()))
    }
}

mod gpio;
mod i2c;

use crate::clock::{MILLISECOND, VirtualClock};
use crate::emulator::trace::Event;
use crate::emulator::{Panel, Spec};
use crate::panel::Profile;

/// A panel that records what it latches.
fn panel(profile: &Profile) -> Panel {
    let panel = Panel::new(Spec::for_profile(profile), VirtualClock::default());
    panel.clock().advance(MILLISECOND);
    panel.start_trace();
    panel
}

fn latched(panel: &Panel) -> Vec<Event> {
    panel
        .take_trace()
        .into_iter()
        .map(|entry| entry.event)
        .collect()
}

/// The virtual time that `work` takes.
fn cost<T>(panel: &Panel, work: impl FnOnce() -> T) -> u64 {
    let start = panel.clock().peek();
    work();
    panel.clock().peek() - start
}

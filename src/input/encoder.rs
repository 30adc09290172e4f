//! Turns the axis of a rotary encoder into presses of `Up` and `Down`.

use evdev::raw_stream::RawDevice;
use evdev::{EventSummary, InputEvent};

use super::Press;

/// Bounds the presses that one event makes.
const MAX_STEPS: u64 = 16;

pub enum Encoder {
    Relative,
    /// The kernel counts from 0 to `steps` and stops there, or with `rollover` modulo `steps`.
    Absolute {
        position: i64,
        steps: i64,
    },
}

impl Encoder {
    /// `None` unless the device has exactly one axis, so that a mouse or a gamepad is no encoder.
    pub fn of(device: &RawDevice) -> Option<Self> {
        let relative = device.supported_relative_axes();
        let relative = relative.map_or(0, |axes| axes.iter().count());
        let absolute: Vec<_> = device.get_absinfo().into_iter().flatten().collect();
        match (relative, &absolute[..]) {
            (1, []) => Some(Self::Relative),
            (0, [(_, axis)]) => Some(Self::Absolute {
                position: axis.value().into(),
                steps: i64::from(axis.maximum()) - i64::from(axis.minimum()),
            }),
            _ => None,
        }
    }

    /// Clockwise is `Down`, which goes to a menu's next item.
    pub fn presses(&mut self, event: InputEvent) -> impl Iterator<Item = Press> + use<> {
        let turned = match (self, event.destructure()) {
            (Self::Relative, EventSummary::RelativeAxis(.., steps)) => steps.into(),
            (Self::Absolute { position, steps }, EventSummary::AbsoluteAxis(.., new)) => {
                let moved = i64::from(new) - std::mem::replace(position, new.into());
                let rolled_over = moved.abs() > (*steps / 2).max(1);
                moved
                    - if rolled_over {
                        moved.signum() * *steps
                    } else {
                        0
                    }
            }
            _ => 0,
        };
        let key = if turned > 0 { "Down" } else { "Up" };
        let step = Press {
            key: key.to_owned(),
            turned: true,
        };
        std::iter::repeat_n(step, turned.unsigned_abs().min(MAX_STEPS) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Type 2 is `EV_REL` and 3 is `EV_ABS`.
    fn turn(mut encoder: Encoder, kind: u16, values: &[i32]) -> String {
        let events = values.iter().map(|&value| InputEvent::new(kind, 0, value));
        let steps = Vec::from_iter(events.flat_map(|event| encoder.presses(event)));
        assert!(steps.iter().all(|step| step.turned));
        Vec::from_iter(steps.into_iter().map(|step| step.key)).join(" ")
    }

    #[test]
    fn each_step_of_a_relative_axis_is_a_press() {
        assert_eq!(turn(Encoder::Relative, 2, &[1, -2, 0]), "Down Up Up");
        assert_eq!(
            turn(Encoder::Relative, 2, &[i32::MIN]).split(' ').count(),
            16
        );
        assert_eq!(turn(Encoder::Relative, 1, &[1]), "");
    }

    #[test]
    fn an_absolute_axis_starts_where_it_stands_and_may_roll_over() {
        let at = |position| Encoder::Absolute {
            position,
            steps: 24,
        };
        assert_eq!(turn(at(22), 3, &[23, 0, 1, 0, 23]), "Down Down Down Up Up");
        assert_eq!(turn(at(23), 3, &[24, 23, 21]), "Down Up Up Up");
    }
}

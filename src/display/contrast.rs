//! A graphic panel's contrast, where a PWM sets its bias.

use super::Setup;
use crate::panel::Profile;
use crate::port::wiring::ContrastPwm;
use crate::port::{Thermometer, pwm};

/// The temperature at which datasheets give the bias.
const REFERENCE_CELSIUS: f64 = 25.0;

pub struct Contrast {
    pwm: ContrastPwm,
    configured: u8,
    thermometer: Option<Thermometer>,
    /// The duty cycle that is running.
    duty: Option<f64>,
    failures: u32,
}

impl Contrast {
    /// `None` without a PWM.
    pub fn of(setup: &Setup) -> Option<Self> {
        let pwm = setup.wiring.contrast.clone()?;
        Some(Self {
            configured: setup.profile.pwm_contrast?,
            thermometer: (pwm.compensation.as_ref())
                .map(|it| Thermometer::start(it.temperature.clone())),
            pwm,
            duty: None,
            failures: 0,
        })
    }

    /// Call this regularly: it follows the temperature, and tries again after a failure.
    pub fn set(&mut self, level: Option<u8>) {
        let celsius = self.thermometer.as_ref().and_then(Thermometer::celsius);
        let duty = duty(&self.pwm, level.unwrap_or(self.configured), celsius);
        if self.duty == Some(duty) {
            return;
        }
        let outcome = pwm::set_pwm(&self.pwm, duty);
        self.duty = outcome.is_ok().then_some(duty);
        if let Err(error) = outcome {
            self.failures = self.failures.saturating_add(1);
            // The first tries can come before udev has seen the exported channel.
            if self.failures == 3 {
                tracing::warn!("cannot set the contrast: {error}");
            }
        }
    }
}

/// In percent, and never beyond the configured ends, which are what the glass can take.
fn duty(pwm: &ContrastPwm, level: u8, celsius: Option<f64>) -> f64 {
    let [faint, strong] = pwm.duty;
    let share = f64::from(level) / f64::from(*Profile::PWM_CONTRAST.end());
    let correction = (pwm.compensation.as_ref().zip(celsius)).map_or(0.0, |(it, celsius)| {
        it.slope * (celsius - REFERENCE_CELSIUS)
    });
    (faint + share * (strong - faint) + correction).clamp(faint.min(strong), faint.max(strong))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::port::wiring::Compensation;

    #[test]
    fn levels_span_the_duty_range_and_the_temperature_moves_them_within_it() {
        let mut pwm = pwm::fake::Sysfs::new().pwm();
        assert_eq!(
            [0, 6, 15].map(|it| duty(&pwm, it, None)),
            [20.0, 44.0, 80.0]
        );
        pwm.compensation = Some(Compensation {
            temperature: "unread".into(),
            slope: -0.5,
        });
        let at = |pwm: &_, level| [5.0, 25.0, 45.0].map(|it| duty(pwm, level, Some(it)));
        assert_eq!(at(&pwm, 6), [54.0, 44.0, 34.0]);
        assert_eq!(at(&pwm, 15), [80.0, 80.0, 70.0]);
        pwm.duty.reverse();
        assert_eq!(at(&pwm, 15), [30.0, 20.0, 20.0]);
    }
}

//! The `contrast_pwm` of a wiring.

use super::context::{Context, Resource};
use super::error::Result;
use super::table::Table;
use super::units::{HERTZ, Quantity};
use super::value::{FilePath, List, Real, Whole};
use crate::port::wiring::{Compensation, ContrastPwm};

pub const KEYS: &[&str] = &[
    "device",
    "channel",
    "frequency",
    "duty",
    "temperature",
    "slope",
];

const FREQUENCY: Quantity = Quantity {
    range: 100..=1_000_000,
    units: HERTZ,
    description: "a frequency from \"100 Hz\" to \"1 MHz\"",
};

pub fn read(table: &mut Table, context: &mut Context) -> Result<ContrastPwm> {
    table.allow(KEYS)?;
    let device = table.or("device", FilePath, "/sys/class/pwm/pwmchip0".into())?;
    let device = context.resolve(&device);
    let channel = table.required("channel", Whole(0..=1023))?;
    let folder = device.join(format!("pwm{channel}"));
    context.claim(table, "channel", Resource::File(folder))?;
    // No default: only the user's circuit says what the glass can take.
    let ends = "two percentages, for the lowest contrast and for the highest";
    let pwm = ContrastPwm {
        device,
        channel,
        frequency_hz: table.or("frequency", FREQUENCY, 20_000)?,
        duty: table.required("duty", List(Real(0.0..=100.0), ends))?,
        compensation: match table.optional("temperature", FilePath)? {
            Some(path) => Some(Compensation {
                temperature: context.resolve(&path),
                slope: table.required("slope", Real(-10.0..=10.0))?,
            }),
            None => None,
        },
    };
    table.refuse_rest("a PWM without a temperature file")?;
    Ok(pwm)
}

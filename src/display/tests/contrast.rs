//! Contrast by a PWM, on a fake sysfs.

use std::time::{Duration, Instant};

use rustix::fs::{CWD, Mode, mkfifoat};

use super::fixture::{Fixture, setup};
use super::frames::Frames;
use crate::clock::SECOND;
use crate::display::RepairPeriod;
use crate::panel::catalogue::BG16080A;
use crate::port::pwm::fake::Sysfs;
use crate::port::wiring::{Compensation, ContrastPwm, Host};

fn with_pwm(pwm: ContrastPwm) -> Fixture {
    let mut setup = setup(BG16080A, Host::Gpiomem, false);
    (setup.profile.pwm_contrast, setup.wiring.contrast) = (Some(5), Some(pwm));
    setup.repair_period = RepairPeriod::Off;
    let mut fixture = Fixture::new(setup);
    fixture.show(&Frames::new(&BG16080A, 1).fresh());
    fixture
}

#[test]
fn the_picture_does_not_wait_for_the_pwm_which_then_follows_the_setting() {
    let sysfs = Sysfs::new();
    let mut fixture = with_pwm(sysfs.pwm());
    fixture.assert_healthy();
    sysfs.export([0, 0, 0]);
    fixture.run_for(2 * SECOND);
    assert_eq!(sysfs.values(), [50_000, 20_000, 1]);

    let mut frame = Frames::new(&BG16080A, 1).fresh();
    frame.controls.contrast = Some(15);
    fixture.show(&frame);
    assert_eq!(sysfs.values(), [50_000, 40_000, 1]);
}

#[test]
fn a_sensor_that_hangs_delays_nothing_and_counts_once_it_answers() {
    let sysfs = Sysfs::new();
    sysfs.export([0, 0, 0]);
    let temperature = sysfs.0.path().join("temperature");
    mkfifoat(CWD, &temperature, Mode::RWXU).unwrap();
    let mut fixture = with_pwm(ContrastPwm {
        compensation: Some(Compensation {
            temperature: temperature.clone(),
            slope: -0.5,
        }),
        ..sysfs.pwm()
    });
    fixture.run_for(2 * SECOND);
    fixture.assert_healthy();
    assert_eq!(sysfs.values(), [50_000, 20_000, 1]);

    std::fs::write(temperature, "5000\n").unwrap();
    let started = Instant::now();
    while sysfs.values() != [50_000, 25_000, 1] {
        assert!(started.elapsed().as_secs() < 60, "{:?}", sysfs.values());
        std::thread::sleep(Duration::from_millis(5));
        fixture.run_for(SECOND);
    }
}

//! One channel of a kernel PWM, through sysfs.

use std::fs;
use std::path::Path;

use super::Result;
use super::node::Kind;
use super::wiring::ContrastPwm;
use crate::clock::SECOND;

const PWM: Kind = Kind {
    group: "gpio",
    if_missing: "name a folder under /sys/class/pwm; on a Pi, dtoverlay=pwm makes one",
};

/// Takes the channel from any state to running at `percent`, and leaves alone what is right
/// already. Just after an export this can fail, until udev has set the new files' group.
pub fn set_pwm(pwm: &ContrastPwm, percent: f64) -> Result<()> {
    let channel = pwm.device.join(format!("pwm{}", pwm.channel));
    if !channel.exists() {
        PWM.write(&pwm.device.join("export"), pwm.channel.into())?;
    }
    let period = SECOND / u64::from(pwm.frequency_hz);
    let duty = (period as f64 * percent / 100.0).round() as u64;
    let mut settings = [("period", period), ("duty_cycle", duty), ("enable", 1)];
    // The kernel refuses a duty cycle that is longer than the period, even in passing.
    if number(&channel.join("duty_cycle")).is_some_and(|old| old > period) {
        settings.swap(0, 1);
    }
    (settings.into_iter())
        .map(|(name, value)| (channel.join(name), value))
        .filter(|(path, value)| number(path) != Some(*value))
        .try_for_each(|(path, value)| PWM.write(&path, value))
}

fn number(path: &Path) -> Option<u64> {
    fs::read_to_string(path).ok()?.trim().parse().ok()
}

/// A PWM chip as sysfs shows it, for tests.
#[cfg(test)]
pub mod fake {
    use super::*;

    const FILES: [&str; 3] = ["period", "duty_cycle", "enable"];

    pub struct Sysfs(pub tempfile::TempDir);

    impl Sysfs {
        pub fn new() -> Self {
            let folder = tempfile::tempdir().unwrap();
            fs::write(folder.path().join("export"), "").unwrap();
            Self(folder)
        }

        /// Channel 1 at 20 kHz.
        pub fn pwm(&self) -> ContrastPwm {
            ContrastPwm {
                device: self.0.path().into(),
                channel: 1,
                frequency_hz: 20_000,
                duty: [20.0, 80.0],
                compensation: None,
            }
        }

        /// Makes channel 1 appear, with a period, a duty cycle and whether it is enabled.
        pub fn export(&self, values: [u64; 3]) {
            let channel = self.0.path().join("pwm1");
            fs::create_dir_all(&channel).unwrap();
            for (name, value) in FILES.into_iter().zip(values) {
                fs::write(channel.join(name), format!("{value}\n")).unwrap();
            }
        }

        pub fn values(&self) -> [u64; 3] {
            FILES.map(|name| number(&self.0.path().join("pwm1").join(name)).unwrap())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::fake::Sysfs;
    use super::*;

    #[test]
    fn a_channel_is_exported_and_then_set_up() {
        let sysfs = Sysfs::new();
        assert!(set_pwm(&sysfs.pwm(), 25.0).is_err());
        assert_eq!(number(&sysfs.0.path().join("export")), Some(1));
        sysfs.export([0, 0, 0]);
        set_pwm(&sysfs.pwm(), 25.0).unwrap();
        assert_eq!(sysfs.values(), [50_000, 12_500, 1]);
    }

    #[test]
    fn the_duty_cycle_never_exceeds_the_period_on_the_way() {
        // With the period unwritable, the duty cycle shows which of the two came first.
        for (old_duty, duty_after) in [(900_000, 12_500), (40_000, 40_000)] {
            let sysfs = Sysfs::new();
            sysfs.export([1_000_000, old_duty, 1]);
            let file = |name| sysfs.0.path().join("pwm1").join(name);
            fs::remove_file(file("period")).unwrap();
            assert!(set_pwm(&sysfs.pwm(), 25.0).is_err());
            assert_eq!(number(&file("duty_cycle")), Some(duty_after));
        }
    }

    #[test]
    fn a_missing_chip_names_the_overlay() {
        let pwm = Sysfs::new().pwm();
        assert!(set_pwm(&pwm, 50.0).unwrap_err().0.contains("dtoverlay=pwm"));
    }
}

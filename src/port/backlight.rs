//! A dimmable backlight that the kernel drives: a folder of the `backlight` or `leds` class.

use std::fs;
use std::path::Path;

use super::node::Kind;
use super::{Error, Result};

const BACKLIGHT: Kind = Kind {
    group: "video",
    if_missing: "name a folder under /sys/class/backlight or /sys/class/leds",
};

/// Only 0% is dark, however few steps the light has.
pub fn set_backlight(folder: &Path, percent: u8) -> Result<()> {
    let path = folder.join("max_brightness");
    let text = fs::read_to_string(&path).map_err(|error| BACKLIGHT.explain(&path, &error))?;
    let Ok(brightest) = text.trim().parse::<u32>() else {
        return Err(Error(format!("{} holds no number", path.display())));
    };
    let level = (u64::from(brightest) * u64::from(percent.min(100))).div_ceil(100);
    BACKLIGHT.write(&folder.join("brightness"), level)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level(brightest: &str, percent: u8) -> Result<String> {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join("max_brightness"), brightest).unwrap();
        fs::write(dir.path().join("brightness"), "77777\n").unwrap();
        set_backlight(dir.path(), percent)?;
        Ok(fs::read_to_string(dir.path().join("brightness")).unwrap())
    }

    #[test]
    fn percent_is_scaled_to_the_lights_own_steps() {
        assert_eq!(level("255\n", 0).unwrap(), "0");
        assert_eq!(level("255\n", 50).unwrap(), "128");
        assert_eq!(level("255\n", 200).unwrap(), "255");
        assert_eq!(level("1\n", 1).unwrap(), "1");
        assert_eq!(level("4294967295\n", 100).unwrap(), "4294967295");
    }

    #[test]
    fn a_folder_that_is_not_a_backlight_is_explained() {
        assert!(level("-", 50).unwrap_err().0.contains("holds no number"));
        let dir = tempfile::tempdir().unwrap();
        let error = set_backlight(dir.path(), 50).unwrap_err();
        assert!(error.0.contains("/sys/class/backlight"), "{error}");
    }
}

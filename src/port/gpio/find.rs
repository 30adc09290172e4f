//! Which chip to use. Numbers change between kernels, so the header is found by its label.

use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::v1;
use crate::port::node::Kind;
use crate::port::{Error, Result, Soc};

pub const CHIP: Kind = Kind {
    group: "gpio",
    if_missing: "`gpiodetect` lists the chips that do",
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub path: PathBuf,
    pub label: String,
    pub lines: u32,
}

pub fn soc_labelled(label: &str) -> Option<Soc> {
    match label {
        "pinctrl-bcm2835" => Some(Soc::Bcm2835),
        "pinctrl-bcm2711" => Some(Soc::Bcm2711),
        "pinctrl-rp1" => Some(Soc::Rp1),
        _ => None,
    }
}

pub fn chip(wanted: Option<&str>) -> Result<Found> {
    match wanted {
        Some(path) if path.contains('/') => probe(Path::new(path)),
        label => choose(label, nodes_in(Path::new("/dev")).iter().map(|n| probe(n))),
    }
}

fn nodes_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut nodes: Vec<_> = entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with("gpiochip"))
        .map(|entry| entry.path())
        .collect();
    nodes.sort();
    nodes
}

/// Chip information is the same call in both versions of the interface.
fn probe(path: &Path) -> Result<Found> {
    let explain = |error: io::Error| match error.raw_os_error() {
        Some(_) => CHIP.explain(path, &error),
        None => not_a_chip(path),
    };
    // Opening a FIFO would wait for ever.
    let file = fs::metadata(path).map_err(explain)?;
    if !file.file_type().is_char_device() {
        return Err(not_a_chip(path));
    }
    let chip = gpio_cdev::Chip::new(path).map_err(|error| explain(v1::os_error(error)))?;
    Ok(Found {
        path: path.into(),
        label: chip.label().into(),
        lines: chip.num_lines(),
    })
}

fn not_a_chip(path: &Path) -> Error {
    Error(format!("{} is not a GPIO chip", path.display()))
}

/// Never guesses: the pins of an unknown chip may switch a board's own power or radio.
fn choose(label: Option<&str>, chips: impl Iterator<Item = Result<Found>>) -> Result<Found> {
    let is_wanted = |chip: &Found| match label {
        Some(label) => chip.label == label || chip.path.ends_with(label),
        None => soc_labelled(&chip.label).is_some(),
    };
    let (mut others, mut closed) = (Vec::new(), None);
    for chip in chips {
        match chip {
            Ok(chip) if is_wanted(&chip) => return Ok(chip),
            Ok(chip) => others.push(format!("{:?} ({})", chip.label, chip.path.display())),
            Err(error) => closed = closed.or(Some(error)),
        }
    }
    // A chip that would not open may well be the one.
    Err(closed.unwrap_or_else(|| {
        let choice = others.join(", ");
        Error(match label {
            _ if others.is_empty() => "there is no GPIO chip: no /dev/gpiochip* exists".into(),
            Some(label) => format!("no GPIO chip is labelled {label:?}; there are {choice}"),
            None => format!("no GPIO chip is a Raspberry Pi's header; set chip to one of {choice}"),
        })
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(labels: &[&str]) -> Vec<Result<Found>> {
        let found = |(number, label): (usize, &&str)| Found {
            path: format!("/dev/gpiochip{number}").into(),
            label: (*label).into(),
            lines: 54,
        };
        labels.iter().enumerate().map(found).map(Ok).collect()
    }

    fn chosen(label: Option<&str>, chips: Vec<Result<Found>>) -> String {
        match choose(label, chips.into_iter()) {
            Ok(chip) => chip.path.display().to_string(),
            Err(error) => error.0,
        }
    }

    #[test]
    fn the_header_is_found_whatever_its_number() {
        for header in ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"] {
            let chips = numbered(&["gpio-brcmstb@107d508500", "raspberrypi-exp-gpio", header]);
            assert_eq!(chosen(None, chips), "/dev/gpiochip2");
        }
    }

    #[test]
    fn a_label_or_a_name_overrides_the_header() {
        for wanted in ["ftdi-cbus", "gpiochip1"] {
            let chips = numbered(&["pinctrl-rp1", "ftdi-cbus"]);
            assert_eq!(chosen(Some(wanted), chips), "/dev/gpiochip1");
        }
    }

    #[test]
    fn an_unknown_chip_is_suggested_but_never_chosen() {
        assert_eq!(
            chosen(None, numbered(&["virtio0"])),
            r#"no GPIO chip is a Raspberry Pi's header; set chip to one of "virtio0" (/dev/gpiochip0)"#
        );
        assert!(chosen(Some("rp1"), numbered(&["pinctrl-rp1"])).contains("labelled \"rp1\""));
        assert!(chosen(None, Vec::new()).starts_with("there is no GPIO chip"));
    }

    #[test]
    fn a_chip_that_will_not_open_matters_only_if_no_other_fits() {
        let after_a_closed_one = |label| {
            let closed = vec![Err(Error("no permission".into()))];
            chosen(None, [closed, numbered(&[label])].concat())
        };
        assert_eq!(after_a_closed_one("pinctrl-rp1"), "/dev/gpiochip0");
        assert_eq!(after_a_closed_one("ftdi-cbus"), "no permission");
    }

    #[test]
    fn only_gpiochip_files_are_probed_and_a_plain_file_is_no_chip() {
        let dir = tempfile::tempdir().unwrap();
        for name in ["gpiochip4", "gpiomem", "gpiochip0"] {
            fs::write(dir.path().join(name), "").unwrap();
        }
        let nodes = nodes_in(dir.path());
        assert_eq!(
            nodes,
            ["gpiochip0", "gpiochip4"].map(|n| dir.path().join(n))
        );
        assert_eq!(chip(nodes[0].to_str()), Err(not_a_chip(&nodes[0])));
        let missing = chip(dir.path().join("gpiochip9").to_str()).unwrap_err();
        assert!(missing.0.contains("gpiochip9 does not exist"), "{missing}");
    }
}

//! Seeded mutations of a file that uses every key.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value as Json;

use super::config;
use crate::config::{
    Config, buttons, contrast, display, lcdproc, mirror, panel, parse_in, scene, source, wiring,
};
use crate::display::RepairPeriod;

const SAMPLE: &str = include_str!("../../../tests/e2e/config/version1.toml");
const MANUAL: &str = include_str!("../../../docs/configuration.md");
const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/config");

/// One after each `|`.
const ODD_VALUES: &str = "0|-1|1|7|255|256|65536|4294967296|9223372036854775807|-9223372036854775808|\
    99999999999999999999|nan|inf|1e308|true|''|'0x'|'é'|'0é'|'gp'|'1e99 MHz'|'-8 KiB'|'0s'|'999999999999y'|\
    'auto'|'off'|[]|[[]]|[{}]|{}|1979-05-27|\"\\u001b[2J\"|\"\\u0000\"|'sed1335'|'apu0594'|'i2c'|'gpio'|'{'";

fn mutated(random: &mut fastrand::Rng) -> Vec<u8> {
    let odd: Vec<_> = ODD_VALUES.split('|').collect();
    let mut lines: Vec<String> = SAMPLE.lines().map(String::from).collect();
    for _ in 0..random.usize(1..3) {
        let (at, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
        match (random.u8(..6), lines[at].split_once('=')) {
            (0, _) => drop(lines.remove(at)),
            (1, _) => lines.swap(at, other),
            (2, _) => lines.insert(at, lines[other].clone()),
            (_, Some((key, _))) => lines[at] = format!("{key}= {}", odd[other % odd.len()]),
            _ => {}
        }
    }
    let text = lines.join("\n");
    let mut bytes = match random.u8(..8) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.into_bytes(),
    };
    let at = random.usize(..bytes.len());
    match random.u8(..8) {
        0 => bytes.truncate(at),
        1 => bytes[at] = random.u8(..),
        2 => bytes.insert(at, random.u8(..)),
        _ => {}
    }
    bytes
}

fn read(bytes: &[u8]) -> Result<Config, crate::config::Error> {
    parse_in(Path::new(FOLDER), &source::decode(bytes)?)
}

/// TOML has no null: the key is left out.
fn as_toml(config: &Config) -> String {
    fn drop_nulls(value: &mut Json) {
        match value {
            Json::Object(table) => {
                table.retain(|_, value| !value.is_null());
                table.values_mut().for_each(drop_nulls);
            }
            Json::Array(items) => items.iter_mut().for_each(drop_nulls),
            _ => {}
        }
    }
    let mut value = config.filled_in.clone();
    drop_nulls(&mut value);
    toml::to_string(&value).unwrap()
}

#[test]
fn damage_gives_one_clean_line_or_a_configuration_that_survives_printing() {
    let mut accepted = 0;
    for seed in 0..3000 {
        match read(&mutated(&mut fastrand::Rng::with_seed(seed))) {
            Ok(mut config) => {
                let again = read(as_toml(&config).as_bytes()).unwrap();
                // The default period is printed as a time, which then counts as written.
                for display in config.displays.values_mut() {
                    let period = &mut display.hardware.repair_period;
                    if *period == RepairPeriod::Automatic {
                        *period = RepairPeriod::Stated(RepairPeriod::DEFAULT);
                    }
                }
                assert_eq!(again.displays, config.displays, "seed {seed}");
                assert_eq!(again.lcdproc, config.lcdproc, "seed {seed}");
                accepted += 1;
            }
            Err(error) => {
                let message = error.to_string();
                assert!(!message.contains(char::is_control), "seed {seed}");
                let is_empty = message.starts_with("no display");
                assert!(error.line.is_some() || is_empty, "seed {seed}: {message}");
            }
        }
    }
    assert!((100..2900).contains(&accepted), "{accepted} accepted");
}

#[test]
fn the_sample_and_the_manual_have_every_key() {
    let code = SAMPLE.lines().filter(|line| !line.starts_with('#'));
    let is_gap = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let sampled: BTreeSet<_> = code.flat_map(|line| line.split(is_gap)).collect();
    let tables = [
        display::KEYS,
        panel::KEYS,
        scene::KEYS,
        crate::config::picture::KEYS,
        crate::config::fonts::KEYS,
        wiring::KEYS,
        crate::config::module::KEYS,
        contrast::KEYS,
        mirror::KEYS,
        buttons::KEYS,
        lcdproc::KEYS,
    ];
    for key in tables.concat() {
        assert!(sampled.contains(key), "the sample lacks {key}");
        assert!(
            MANUAL.contains(&format!("`{key}`")),
            "the manual lacks {key}"
        );
    }
}

#[test]
fn the_manuals_examples_are_valid() {
    let mut examples = 0;
    for block in MANUAL.split("```toml\n").skip(1) {
        let (example, _) = block.split_once("```").unwrap();
        if example.contains("panel =") {
            config(example);
        } else {
            config(&(super::emulated("cfag320240c0", "") + example));
        }
        examples += 1;
    }
    assert!(examples >= 5);
}

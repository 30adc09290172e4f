//! Finds out whether a chip answers, and how much RAM it has.

use super::{Controller, Error, Finding, Outcome, ProbeResult, Result, Script};

/// RAM chips come in powers of two from this size.
const MIN_RAM: usize = 2048;
const ADDRESS_SPACE: usize = 0x1_0000;

/// Drives every data pin both high and low. The bytes differ, so a bus-hold circuit that repeats
/// the last one is not mistaken for RAM.
fn pattern(address: usize) -> [u8; 4] {
    let tag = (address / MIN_RAM) as u8;
    [0x55, 0xAA, tag, !tag]
}

/// Fails unless the chip gives back what is stored at address 0.
pub fn presence(chip: &mut dyn Controller) -> Result<()> {
    write_patterns(chip, &[0])?;
    if holds_pattern(chip, 0, 0)? {
        Ok(())
    } else {
        Err(Error::NoAnswer)
    }
}

/// Measures the RAM from address 0, which has to hold `needed` bytes.
pub fn ram(chip: &mut dyn Controller, needed: usize) -> Result<ProbeResult> {
    // Downwards, so that where addresses mirror, the lowest address's pattern remains.
    let addresses: Vec<_> = (0..ADDRESS_SPACE).step_by(MIN_RAM).rev().collect();
    write_patterns(chip, &addresses)?;

    let mut found = 0;
    while found < ADDRESS_SPACE && holds_pattern(chip, found, found)? {
        found += MIN_RAM;
    }
    if found == 0 {
        return Err(Error::NoAnswer);
    }
    if found < needed {
        return Err(Error::TooLittleRam { found, needed });
    }
    let mut wraps = found.is_power_of_two();
    for address in (found..ADDRESS_SPACE).step_by(MIN_RAM) {
        wraps = wraps && holds_pattern(chip, address, address % found)?;
    }
    Ok(ProbeResult {
        wraps,
        ..ProbeResult::unprobed(found)
    })
}

/// What [`ram`] found, for the self-test.
pub fn ram_finding(ProbeResult { ram, wraps, .. }: ProbeResult) -> Finding {
    let end = if wraps {
        "wraps round"
    } else {
        "does not wrap"
    };
    Finding::new(
        "ram",
        Outcome::Passed,
        format!("{} KiB, which {end}", ram / 1024),
    )
}

fn write_patterns(chip: &mut dyn Controller, addresses: &[usize]) -> Result<()> {
    let mut script = Script::default();
    for &address in addresses {
        chip.store(address as u16, &pattern(address), &mut script);
    }
    chip.send(&script)
}

fn holds_pattern(chip: &mut dyn Controller, address: usize, of: usize) -> Result<bool> {
    let mut bytes = [0; 4];
    chip.read(address as u16, &mut bytes)?;
    Ok(bytes == pattern(of))
}

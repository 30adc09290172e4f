//! Installing, upgrading and purging.

use std::collections::HashSet;
use std::fs;

use anyhow::{Result, ensure};

use super::hookups::{APU0594_READS, T6963C_WRITE_ONLY};
use crate::emulator::Fault;
use crate::rig::{CONFIGURATION, LIST_FILES, Rig, lcdfb_as};

/// The state files of apt, systemd and udev, which change whatever is installed.
const NOT_OURS: [&str; 6] = [
    "/var/cache/",
    "/var/log/",
    "/var/lib/apt/",
    "/var/lib/dpkg/",
    "/var/lib/systemd/backlight",
    "/run/",
];

pub fn a_fresh_install_runs_and_drives_no_pin(rig: &mut Rig) -> Result<()> {
    rig.expect_property("ActiveState", "active")?;
    rig.expect_property("UnitFileState", "enabled")?;
    rig.guest.run(&lcdfb_as("member", "text Hello"))?;
    let devices = "find /proc/$(systemctl show --value --property MainPID lcdfb)/fd \
        -lname '*gpio*' -o -lname '*i2c*'";
    rig.guest.expect(devices, "")?;
    let driven = rig.hardware.board(|board| board.outputs | board.latches);
    ensure!(driven == 0, "the lines {driven:#b} have been driven");
    Ok(())
}

pub fn an_upgrade_keeps_configuration_and_state(rig: &mut Rig) -> Result<()> {
    rig.start(&[T6963C_WRITE_ONLY], "repair_period = 'off'")?;
    rig.show_text(&T6963C_WRITE_ONLY, "Kept")?;
    let edited = rig.guest.run(&format!("cat {CONFIGURATION}"))?;

    // Only a daemon that has been restarted can undo this.
    rig.hardware
        .panel(&T6963C_WRITE_ONLY, |panel| panel.inject(Fault::PowerLoss));
    rig.upgrade()?;
    rig.guest.expect(&format!("cat {CONFIGURATION}"), &edited)?;
    rig.await_text(&T6963C_WRITE_ONLY, "Kept")
}

pub fn a_purge_leaves_nothing(rig: &mut Rig) -> Result<()> {
    rig.start(&[APU0594_READS], "on_stop = { message = 'Gone' }")?;
    rig.show_text(&APU0594_READS, "Saved")?;
    rig.guest.run("dpkg --purge lcdfb")?;
    rig.expect_text(&APU0594_READS, "Gone")?;

    rig.guest.run(&format!("{LIST_FILES} >files"))?;
    let after = fs::read_to_string(rig.guest.share().join("files"))?;
    let before: HashSet<_> = rig.files_before.lines().collect();
    let is_ours = |path: &&str| {
        path.contains("lcdfb") || !NOT_OURS.iter().any(|folder| path.starts_with(folder))
    };
    let left: Vec<_> = after
        .lines()
        .filter(|path| !before.contains(path))
        .filter(is_ours)
        .collect();
    ensure!(left.is_empty(), "these are left: {left:#?}");
    Ok(())
}

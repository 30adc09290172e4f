//! The picture returns by itself.
//!
//! Each check corrupts the panel's RAM with background repair off, so it passes only if the panel
//! is initialised again.

use anyhow::{Result, ensure};

use super::hookups::{APU0594_READS, EXPANDER_READS, SED1335_WRITE_ONLY, T6963C_WRITE_ONLY};
use crate::emulator::Fault;
use crate::hardware::Hookup;
use crate::rig::Rig;
use crate::wait;

const TEXT: &str = "Back again";
const NO_REPAIR: &str = "repair_period = 'off'";

/// With no reset line and with pins that stay driven, the chip is left in mid-command.
pub fn after_kill_9_in_the_middle_of_a_frame(rig: &mut Rig) -> Result<()> {
    const PANEL: Hookup = SED1335_WRITE_ONLY;
    start_with_saved_text(rig, &PANEL)?;
    rig.hardware.board(|board| board.keeps_outputs = true);

    rig.hardware.jam_after(&PANEL, 100);
    rig.guest
        .run("lcdfb notify 'Cut short' --timeout 10min >/dev/null 2>&1 &")?;
    wait::until("the frame to be under way", || {
        Ok(rig.hardware.board(|board| board.is_jammed()))
    })?;
    rig.guest.run("systemctl kill --signal KILL lcdfb")?;
    spoil(rig, &PANEL, Fault::CorruptMemory)?;
    rig.hardware.unjam();

    rig.await_text(&PANEL, TEXT)?;
    rig.expect_property("NRestarts", "1")
}

/// Only the display's thread hangs, in the kernel. The rest of the daemon still answers.
pub fn after_a_hang_that_the_watchdog_ends(rig: &mut Rig) -> Result<()> {
    const PANEL: Hookup = T6963C_WRITE_ONLY;
    start_with_saved_text(rig, &PANEL)?;

    rig.hardware.jam_after(&PANEL, 0);
    spoil(rig, &PANEL, Fault::PowerLoss)?;
    rig.lcdfb(&PANEL, "status")?;
    rig.guest
        .until("systemctl show --value --property Result lcdfb | grep -x watchdog")?;
    rig.hardware.unjam();

    rig.await_text(&PANEL, TEXT)?;
    rig.expect_property("NRestarts", "1")
}

/// Linux brings a chip that was in use back under another number.
pub fn after_the_gpio_chip_is_unbound_and_bound(rig: &mut Rig) -> Result<()> {
    const PANEL: Hookup = T6963C_WRITE_ONLY;
    const DRIVER: &str = "/sys/bus/virtio/drivers/gpio_virtio";
    start_with_saved_text(rig, &PANEL)?;

    let device = rig.guest.run(&format!("basename {DRIVER}/virtio*"))?;
    rig.guest.run(&format!("echo {device} >{DRIVER}/unbind"))?;
    rig.await_status(&PANEL, "reason", "no GPIO chip is labelled")?;
    rig.await_status(&PANEL, "state", "waiting")?;
    spoil(rig, &PANEL, Fault::PowerLoss)?;
    rig.guest.run(&format!("echo {device} >{DRIVER}/bind"))?;

    rig.await_text(&PANEL, TEXT)?;
    rig.expect_property("NRestarts", "0")
}

pub fn after_i2c_panels_are_unplugged_and_plugged(rig: &mut Rig) -> Result<()> {
    for hookup in [EXPANDER_READS, APU0594_READS] {
        start_with_saved_text(rig, &hookup)?;
        spoil(rig, &hookup, Fault::Unplug)?;
        rig.await_status(&hookup, "reason", "nothing answers at")?;
        rig.hardware
            .panel(&hookup, |panel| panel.inject(Fault::Plug));
        rig.await_text(&hookup, TEXT)?;
        rig.expect_property("NRestarts", "0")?;
    }
    Ok(())
}

/// At boot the unit also has to come up in time for, or wait for, its devices.
pub fn after_a_reboot(rig: &mut Rig) -> Result<()> {
    let hookups = [T6963C_WRITE_ONLY, APU0594_READS];
    rig.start(&hookups, "on_stop = { message = 'Rebooting' }")?;
    for hookup in &hookups {
        rig.show_text(hookup, TEXT)?;
    }
    rig.guest.begin_reboot()?;
    rig.await_text(&APU0594_READS, "Rebooting")?;
    spoil(rig, &T6963C_WRITE_ONLY, Fault::PowerLoss)?;
    rig.guest.await_boot()?;

    hookups
        .iter()
        .try_for_each(|hookup| rig.await_text(hookup, TEXT))?;
    rig.expect_property("NRestarts", "0")
}

fn start_with_saved_text(rig: &mut Rig, hookup: &Hookup) -> Result<()> {
    rig.start(std::slice::from_ref(hookup), NO_REPAIR)?;
    rig.show_text(hookup, TEXT)?;
    rig.guest
        .until(&format!("grep -rq '{TEXT}' /var/lib/lcdfb"))
}

fn spoil(rig: &Rig, hookup: &Hookup, fault: Fault) -> Result<()> {
    rig.hardware.panel(hookup, move |panel| panel.inject(fault));
    ensure!(
        rig.expect_text(hookup, TEXT).is_err(),
        "{fault:?} has done no harm"
    );
    Ok(())
}

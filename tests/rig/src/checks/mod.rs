//! The checks on the PC and the kiosk. Two guests run side by side, and one is replaced only if a check fails.

mod device;
mod hookups;
mod mirror;
mod package;
mod panels;
mod recipes;
mod recovery;
mod sandbox;

use std::path::Path;
use std::thread;

use anyhow::{Context, Result, anyhow};
use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

use crate::rig::Rig;
use crate::{Args, Tally};

type Check = (&'static str, fn(&mut Rig) -> Result<()>);

macro_rules! checks {
    ($($group:ident::$check:ident,)*) => {
        &[$((concat!(stringify!($group), "::", stringify!($check)), $group::$check)),*]
    };
}

/// The lists take about equally long. Within one, order matters only for the fresh install, the
/// purge, and the device, which stays until the guest ends.
const GUESTS: [&[Check]; 2] = [
    checks![
        package::a_fresh_install_runs_and_drives_no_pin,
        panels::gpio_v2_with_reads,
        panels::gpio_v2_write_only,
        panels::gpio_v1_with_reads,
        panels::gpio_v1_write_only,
        panels::i2c_with_reads,
        panels::i2c_write_only,
        panels::an_oled,
        panels::a_backpack,
        panels::lcdproc_on_a_20x4,
        panels::a_stranger_may_look_but_not_draw,
        sandbox::systemd_rates_the_unit_as_safe,
        sandbox::mapped_registers_even_if_udev_is_late,
        sandbox::backlights,
        sandbox::buttons,
        sandbox::an_lcdproc_client,
        package::an_upgrade_keeps_configuration_and_state,
        package::a_purge_leaves_nothing,
    ],
    checks![
        mirror::vfb_at_each_depth_after_a_pan_and_after_a_mode_change,
        mirror::the_linux_console,
        mirror::a_virtual_console_as_text,
        mirror::a_region_of_a_drm_framebuffer,
        sandbox::a_reload_takes_a_good_file_and_refuses_a_bad_one,
        recovery::after_kill_9_in_the_middle_of_a_frame,
        recovery::after_a_hang_that_the_watchdog_ends,
        recovery::after_the_gpio_chip_is_unbound_and_bound,
        recovery::after_i2c_panels_are_unplugged_and_plugged,
        recovery::after_a_reboot,
        device::write_and_mmap_by_a_member_of_video,
        device::blanking_and_brightness,
        device::a_mapping_outlives_kills_restarts_and_an_upgrade,
    ],
];

const KERNELS: [&str; 2] = ["6.1", "6.12"];
const KIOSK: &[Check] = checks![
    device::write_and_mmap_by_a_member_of_video,
    device::blanking_and_brightness,
    device::a_mapping_outlives_kills_restarts_and_an_upgrade,
    recipes::a_video_by_ffmpeg,
    recipes::qt,
    recipes::sdl_in_a_wayland_kiosk,
    recipes::pil_and_luma,
    device::a_monitor_that_comes_later_gets_the_console,
    recipes::a_login_console_after_a_quick_reboot,
    device::removing_the_package_detaches_nothing,
];

pub fn run_on_pc(args: &Args, tally: &Tally) {
    thread::scope(|scope| {
        for (guest, checks) in GUESTS.into_iter().enumerate() {
            scope.spawn(move || run_in_turn(args, tally, guest, &args.guest, "", checks));
        }
    });
}

pub fn run_on_kiosk(args: &Args, tally: &Tally) {
    thread::scope(|scope| {
        for (guest, kernel) in KERNELS.into_iter().enumerate() {
            let (image, prefix) = (args.guest.join(kernel), format!("{kernel}/"));
            scope.spawn(move || run_in_turn(args, tally, guest, &image, &prefix, KIOSK));
        }
    });
}

fn run_in_turn(
    args: &Args,
    tally: &Tally,
    guest: usize,
    image: &Path,
    prefix: &str,
    checks: &[Check],
) {
    let named = checks
        .iter()
        .map(|(name, check)| (format!("{prefix}{name}"), check));
    let wanted = |name: &str| args.words.is_empty() || args.words.iter().any(|w| name.contains(w));
    let mut booted = None;
    for (place, (name, check)) in named.filter(|it| wanted(&it.0)).enumerate() {
        let boot = || {
            keep_to_processor(guest)?;
            let folder = args.work.join(format!("guest{guest}-{place}"));
            Rig::boot(image, &args.package, &folder)
                .with_context(|| format!("see {}", folder.display()))
        };
        let Some(mut rig) = booted.or_else(|| tally.check("boot and install", boot)) else {
            return;
        };
        let attempt = || check(&mut rig).map_err(|error| explain(&mut rig, &error));
        booted = tally.check(&name, attempt).map(|()| rig);
    }
}

/// Each pin change passes through four threads. On a busy machine that is many times faster if they
/// share a processor, and those that this thread starts inherit its choice.
fn keep_to_processor(number: usize) -> Result<()> {
    let allowed = sched_getaffinity(None)?;
    let processors = (0..CpuSet::MAX_CPU).filter(|&it| allowed.is_set(it));
    let mut chosen = CpuSet::new();
    chosen.set(
        processors
            .cycle()
            .nth(number)
            .context("no processor is allowed")?,
    );
    Ok(sched_setaffinity(None, &chosen)?)
}

fn explain(rig: &mut Rig, error: &anyhow::Error) -> anyhow::Error {
    let journal = rig
        .save_journal()
        .unwrap_or_else(|error| format!("no journal: {error:#}"));
    anyhow!("{error:#}\nsee {}\n{journal}\n", rig.folder.display())
}

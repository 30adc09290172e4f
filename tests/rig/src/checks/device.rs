//! `/dev/lcdfb/NAME`, from the kernel's own gud and vhci-hcd.

use std::fs;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::hookups::T6963C_WRITE_ONLY;
use crate::frame::Bitmap;
use crate::hardware::Hookup;
use crate::rig::{Rig, lcdfb_as, run_as};
use crate::{pictures, qemu, wait};

pub const PANEL: Hookup = Hookup {
    name: "main",
    ..T6963C_WRITE_ONLY
};
const BACKLIGHT_PIN: u32 = 28;

/// Maps the framebuffer once, and reads into the mapping whatever comes through a FIFO.
const MAPPER: &str = r#"open FB, "+</dev/lcdfb/main" or die $!;
    ($map = syscall 9, 0, 51200, 3, 1, fileno FB, 0) != -1 or die $!;
    while (open FRAME, "/tmp/frames") {
        $at = $map;
        $at += $got while ($got = syscall 0, fileno FRAME, $at, $map + 51200 - $at) > 0;
        close FRAME;
    }"#;

/// Does what the manual says, or only reloads if an earlier check has done that.
pub fn start(rig: &mut Rig, keys: &str) -> Result<()> {
    if rig.guest.attempt("test -c /dev/lcdfb/main")?.0 {
        rig.configure(&[PANEL], &configuration(keys))?;
        return rig.guest.run("lcdfb reload").map(drop);
    }
    rig.start(&[PANEL], &configuration(keys))?;
    rig.guest
        .run("systemctl enable --now lcdfb-bridge; usermod --append --groups video member")?;
    await_device(rig)
}

/// With the repair off, a still picture takes no processor time.
fn configuration(keys: &str) -> String {
    format!("repair_period = 'off'\nmirror = {{ kind = 'device'{keys} }}")
}

fn await_device(rig: &mut Rig) -> Result<()> {
    rig.guest
        .until("test -c /dev/lcdfb/main -a -c /dev/lcdfb/main.card && udevadm settle")?;
    rig.await_status(&PANEL, "mirror", "following")
}

pub fn write_and_mmap_by_a_member_of_video(rig: &mut Rig) -> Result<()> {
    start(rig, "")?;
    let bridge = "/proc/$(systemctl show --value --property MainPID lcdfb-bridge)";
    rig.guest.run(&format!(
        r#"grep -xP "Uid:(\t$(id -u lcdfb-bridge)){{4}}" {bridge}/status
        grep -xP 'CapPrm:\t0+' {bridge}/status"#
    ))?;
    rig.guest
        .expect("systemd-analyze verify --man=no lcdfb-bridge.service", "")?;

    // This is the guest's only framebuffer, so the kernel has offered it the console.
    rig.guest.run("echo Console >/dev/tty1")?;
    rig.guest
        .expect(r"tr -d '\0' </dev/lcdfb/main | wc --bytes", "0")?;
    let card = rig.guest.run("udevadm info /dev/lcdfb/main.card")?;
    let tags = card.lines().find(|line| line.contains("CURRENT_TAGS"));
    let is_a_seats = tags.is_none_or(|it| it.contains("master-of-seat") || it.contains("uaccess"));
    ensure!(card.contains("ID_SEAT=seat-lcdfb") && !is_a_seats, "{card}");

    let picture = put_pixels(rig, 1)?;
    let write = "dd if=pixels of=/dev/lcdfb/main bs=64k";
    let (allowed, _) = rig.guest.attempt(&run_as("stranger", write))?;
    ensure!(!allowed, "a stranger may draw");
    rig.guest.run(&run_as("member", write))?;
    rig.await_picture(&PANEL, &picture).context("write")?;

    hold_mapping(rig)?;
    draw_in_mapping(rig, 2).context("mmap")?;
    rig.guest.run("systemctl stop mapper").map(drop)
}

pub fn blanking_and_brightness(rig: &mut Rig) -> Result<()> {
    start(rig, "")?;
    let picture = put_pixels(rig, 3)?;
    let blank = Bitmap::blank(picture.width(), picture.height());
    let fb = "/sys/class/graphics/$(basename $(readlink /dev/lcdfb/main))";
    let brightness = |percent| {
        let set = format!("echo {percent} >/sys/class/backlight/*USB*/brightness");
        run_as("member", &format!("bash -c '{set}'"))
    };
    for (command, glass, lit) in [
        ("cat pixels >/dev/lcdfb/main".into(), &picture, true),
        (format!("echo 4 >{fb}/blank"), &blank, false),
        (format!("echo 0 >{fb}/blank"), &picture, true),
        (brightness(0), &picture, false),
        (brightness(100), &picture, true),
    ] {
        rig.guest.run(&command)?;
        rig.await_picture(&PANEL, glass).context(command.clone())?;
        wait::until(&format!("the backlight after `{command}`"), || {
            let high = rig.hardware.board(|it| it.outputs & it.latches);
            Ok((high >> BACKLIGHT_PIN & 1 == 1) == lit)
        })?;
    }
    Ok(())
}

pub fn a_mapping_outlives_kills_restarts_and_an_upgrade(rig: &mut Rig) -> Result<()> {
    start(rig, "")?;
    hold_mapping(rig)?;
    draw_in_mapping(rig, 10)?;
    for (seed, command) in (11..).zip([
        "systemctl kill --signal KILL lcdfb-bridge",
        "systemctl kill --signal KILL lcdfb",
        "systemctl reload lcdfb; systemctl restart lcdfb-bridge",
    ]) {
        rig.guest.run(command)?;
        draw_in_mapping(rig, seed).context(command)?;
    }

    let processes = "systemctl show --value --property MainPID lcdfb lcdfb-bridge";
    let before = rig.guest.run(processes)?;
    rig.upgrade()?;
    let after = rig.guest.run(processes)?;
    let kept = (before.split_whitespace()).find(|old| after.lines().any(|new| new == *old));
    ensure!(kept.is_none(), "the upgrade has not replaced {kept:?}");
    rig.guest.run("systemctl is-active lcdfb-bridge")?;
    draw_in_mapping(rig, 20).context("after the upgrade")?;

    rig.guest.run("systemctl stop mapper")?;
    expect_no_detach_and_no_spin(rig)
}

pub fn a_monitor_that_comes_later_gets_the_console(rig: &mut Rig) -> Result<()> {
    start(rig, "")?;
    let before = red_pixels(rig)?;
    rig.guest
        .run("modprobe bochs; udevadm settle; echo Console >/dev/tty1")?;
    rig.guest
        .expect("con2fbmap 1", "console 1 is mapped to framebuffer 1")?;
    rig.guest
        .until(r"test $(tr -d '\0' </dev/fb1 | wc --bytes) -gt 0")?;
    ensure!(red_pixels(rig)? == before, "the console is on the panel");
    Ok(())
}

/// Changes the device, and fails if a program that holds a mapping delays the shutdown.
pub fn reboot_with(rig: &mut Rig, keys: &str) -> Result<()> {
    /// Half of the time that systemd gives a process that will not end.
    const LIMIT: Duration = Duration::from_secs(45);
    start(rig, "")?;
    hold_mapping(rig)?;
    draw_in_mapping(rig, 30)?;
    rig.configure(&[PANEL], &configuration(keys))?;
    let said = rig.guest.run(&lcdfb_as("root", "reload"))?;
    ensure!(said.contains("after the next boot"), "{said}");

    let restarts = |rig: &Rig| {
        qemu::console(&rig.folder)
            .matches("reboot: Restarting")
            .count()
    };
    let (before, started) = (restarts(rig), Instant::now());
    rig.guest.begin_reboot()?;
    wait::until("the shutdown", || Ok(restarts(rig) > before))?;
    let took = started.elapsed();
    ensure!(took < LIMIT, "the shutdown took {took:?}");
    rig.guest.await_boot()?;
    await_device(rig)
}

pub fn removing_the_package_detaches_nothing(rig: &mut Rig) -> Result<()> {
    start(rig, "")?;
    hold_mapping(rig)?;
    draw_in_mapping(rig, 40)?;
    let said = rig.guest.run("dpkg --purge lcdfb")?;
    ensure!(said.contains("after the next boot"), "{said}");
    rig.guest.run("systemctl stop mapper")?;
    expect_no_detach_and_no_spin(rig)
}

fn expect_no_detach_and_no_spin(rig: &mut Rig) -> Result<()> {
    // The fifth field counts idle hundredths of a second.
    rig.guest.until(
        "read -r _ _ _ _ before _ </proc/stat; sleep 2; read -r _ _ _ _ after _ </proc/stat
        ((after - before > 150))",
    )?;
    let log = rig.guest.run("dmesg")?;
    let is_bad = |line: &&str| {
        ["USB disconnect", "BUG", "Oops"]
            .iter()
            .any(|it| line.contains(it))
    };
    let bad = log.lines().find(is_bad);
    ensure!(bad.is_none(), "the kernel says {bad:?}");
    Ok(())
}

fn hold_mapping(rig: &mut Rig) -> Result<()> {
    fs::write(rig.guest.share().join("mapper.pl"), MAPPER)?;
    let script = "rm -f /tmp/frames; mkfifo /tmp/frames
        systemd-run --unit mapper --uid member perl $PWD/mapper.pl";
    rig.guest.run(script).map(drop)
}

fn draw_in_mapping(rig: &mut Rig, seed: u64) -> Result<()> {
    let picture = put_pixels(rig, seed)?;
    rig.guest.run("cat pixels >/tmp/frames")?;
    rig.await_picture(&PANEL, &picture)
}

/// Leaves a new picture in the shared file `pixels`, as XRGB8888.
pub fn put_pixels(rig: &Rig, seed: u64) -> Result<Bitmap> {
    let picture = pictures::card(&PANEL.profile, seed);
    let width = picture.width();
    let pixel = |n| [0xFF * u8::from(picture.get(n % width, n / width)); 4];
    let pixels: Vec<_> = (0..width * picture.height()).flat_map(pixel).collect();
    fs::write(rig.guest.share().join("pixels"), pixels)?;
    Ok(picture)
}

/// The pixels of the framebuffer that have any red in them.
pub fn red_pixels(rig: &mut Rig) -> Result<Bitmap> {
    rig.guest.run("cp /dev/lcdfb/main pixels")?;
    let pixels = fs::read(rig.guest.share().join("pixels"))?;
    let (width, height) = (PANEL.profile.width, PANEL.profile.height);
    let has_red = |x, y| pixels[4 * (y * width + x) + 2] != 0;
    Ok(Bitmap::from_fn(width, height, has_red))
}

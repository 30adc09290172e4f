//! The kernel's framebuffers reach the glass.

use std::fs;

use anyhow::{Context, Result, ensure};

use super::hookups::{APU0594_READS, T6963C_WRITE_ONLY as PANEL};
use crate::emulator::Panel;
use crate::frame::Bitmap;
use crate::rig::Rig;
use crate::{pictures, wait};

const WIDTH: usize = PANEL.profile.width;
const HEIGHT: usize = PANEL.profile.height;
/// The pixels in a row of vfb's memory: more than are shown.
const ROW: usize = 352;
const VMODE_YWRAP: u32 = 256;

/// The bytes of a bright and of a dark pixel.
struct Colours(&'static [u8], &'static [u8]);

/// Orange and azure, which change sides if red and blue are mixed up.
const RED_FIRST: Colours = Colours(&[0xFF, 0x80, 0x00, 0x00], &[0x00, 0x80, 0xFF, 0xFF]);
const BLUE_FIRST: Colours = Colours(RED_FIRST.1, RED_FIRST.0);
const DEPTHS: [(usize, Colours); 4] = [
    // Light green and red in the console's palette.
    (8, Colours(&[10], &[4])),
    (16, Colours(&[0x1F, 0x04], &[0x00, 0xFC])),
    (24, Colours(&[0xFF, 0x80, 0x00], &[0x00, 0x80, 0xFF])),
    (32, RED_FIRST),
];

pub fn vfb_at_each_depth_after_a_pan_and_after_a_mode_change(rig: &mut Rig) -> Result<()> {
    let card = |seed| pictures::card(&PANEL.profile, seed as u64);
    rig.start(&[PANEL], "mirror = { kind = 'fbdev', path = '/dev/fb0' }")?;
    load(rig, "vfb vfb_enable=1")?;

    set_mode(rig, 1, 1)?;
    // At one bit a pixel, 1 is black and the leftmost pixel is the low bit.
    let picture = card(1);
    let page = Bitmap::from_fn(ROW, HEIGHT, |x, y| !picture.get(x, y));
    let bytes: Vec<_> = page
        .bytes()
        .iter()
        .map(|byte| byte.reverse_bits())
        .collect();
    write(rig, &bytes)?;
    rig.await_picture(&PANEL, &picture)
        .context("1 bit a pixel")?;

    for (depth, colours) in DEPTHS {
        let picture = card(depth);
        set_mode(rig, 1, depth)?;
        write(rig, &paint(ROW, HEIGHT, &colours, |x, y| picture.get(x, y)))?;
        rig.await_picture(&PANEL, &picture)
            .with_context(|| format!("{depth} bits a pixel"))?;
    }

    let (front, back) = (card(2), card(3));
    let pages = paint(ROW, 2 * HEIGHT, &RED_FIRST, |x, y| {
        match y.checked_sub(HEIGHT) {
            None => front.get(x, y),
            Some(y) => x >= 5 && back.get(x - 5, y),
        }
    });
    write(rig, &pages)?;
    rig.await_picture(&PANEL, &front)
        .context("before the pan")?;
    pan(rig, 5, HEIGHT, 0)?;
    rig.await_picture(&PANEL, &back).context("after the pan")?;

    // This is how the console scrolls on vfb.
    pan(rig, 0, 2 * HEIGHT - 20, VMODE_YWRAP)?;
    let wrapped = Bitmap::from_fn(WIDTH, HEIGHT, |x, y| match y.checked_sub(20) {
        None => x >= 5 && back.get(x - 5, HEIGHT - 20 + y),
        Some(y) => front.get(x, y),
    });
    rig.await_picture(&PANEL, &wrapped)
        .context("after a pan that wraps")?;

    let picture = card(4);
    pan(rig, 0, 0, 0)?;
    set_mode(rig, 2, 32)?;
    let doubled = paint(ROW, 2 * HEIGHT, &RED_FIRST, |x, y| {
        picture.get(x / 2, y / 2)
    });
    write(rig, &doubled)?;
    rig.await_picture(&PANEL, &picture)
        .context("in a mode of twice the size")?;

    rig.stop_cleanly(&[PANEL])?;
    unload(rig, "vfb")
}

pub fn the_linux_console(rig: &mut Rig) -> Result<()> {
    load(rig, "vfb vfb_enable=1")?;
    set_mode(rig, 1, 32)?;
    bind_console(rig, true)?;
    rig.start(&[PANEL], "mirror = { kind = 'fbdev', path = '/dev/fb0' }")?;

    // Clears the screen and hides the cursor.
    rig.guest
        .run(r"printf '\e[H\e[2J\e[?25lHello\r\nconsole' >/dev/tty1; cp /dev/fb0 pixels")?;
    let pixels = fs::read(rig.guest.share().join("pixels"))?;
    let drawn = Bitmap::from_fn(WIDTH, HEIGHT, |x, y| pixels[4 * (y * ROW + x)] != 0);
    let text = pictures::trimmed(&drawn);
    let cells = (text.width().div_ceil(8), text.height().div_ceil(8));
    ensure!(
        cells == (7, 2),
        "the kernel has drawn something else: {text:?}"
    );
    rig.await_picture(&PANEL, &drawn)?;

    rig.stop_cleanly(&[PANEL])?;
    unload(rig, "vfb")
}

pub fn a_virtual_console_as_text(rig: &mut Rig) -> Result<()> {
    const MANUAL: &str = include_str!("../../../../docs/mirror.md");
    let mut blocks = MANUAL.split("```").filter_map(|it| it.strip_prefix("sh\n"));
    let grant = blocks.find(|it| it.contains("char-vcs"));
    let grant = grant.context("the manual does not say how to admit a console")?;
    rig.guest.run(&grant.replace("sudo ", ""))?;
    // The guest's VGA console cannot be resized, so the panel shows the part around the cursor.
    rig.start(
        &[APU0594_READS],
        "mirror = { kind = 'console', number = 1 }",
    )?;

    // Nothing asks the daemon to look, so it is the kernel that reports the second text.
    for text in ["First", "Second"] {
        rig.guest
            .run(&format!(r"printf '\e[H\e[2J{text}\r\nrow two' >/dev/tty1"))?;
        wait::until_ok(|| {
            let rows = rig.hardware.panel(&APU0594_READS, Panel::text);
            let rows = rows.unwrap_or_default();
            let is_shown = rows[0].trim() == text && rows[1].starts_with("row two");
            ensure!(is_shown, "{rows:?} is not {text:?}");
            Ok(())
        })?;
    }
    rig.stop_cleanly(&[APU0594_READS])?;
    rig.guest.run(
        "rm -r /etc/udev/rules.d/*lcdfb* /etc/systemd/system/lcdfb.service.d; systemctl daemon-reload",
    )?;
    Ok(())
}

/// The kind that a Pi has: emulated by DRM, in a mode that cannot be changed.
pub fn a_region_of_a_drm_framebuffer(rig: &mut Rig) -> Result<()> {
    load(rig, "bochs")?;
    let region = format!("region = {{ x = 100, y = 7, width = {WIDTH}, height = {HEIGHT} }}");
    rig.start(
        &[PANEL],
        &format!("mirror = {{ kind = 'fbdev', path = '/dev/fb0', {region} }}"),
    )?;

    let stride: usize = rig
        .guest
        .run("cat /sys/class/graphics/fb0/stride")?
        .parse()?;
    let picture = pictures::card(&PANEL.profile, 5);
    let placed = |x, y| x >= 100 && y >= 7 && picture.get(x - 100, y - 7);
    write(rig, &paint(stride / 4, 7 + HEIGHT, &BLUE_FIRST, placed))?;
    rig.await_picture(&PANEL, &picture)?;

    rig.stop_cleanly(&[PANEL])?;
    unload(rig, "bochs")
}

fn load(rig: &mut Rig, module: &str) -> Result<()> {
    rig.guest
        .run(&format!("modprobe {module}; udevadm settle"))?;
    bind_console(rig, false)
}

fn unload(rig: &mut Rig, module: &str) -> Result<()> {
    bind_console(rig, false)?;
    rig.guest.run(&format!("rmmod {module}")).map(drop)
}

fn bind_console(rig: &mut Rig, bound: bool) -> Result<()> {
    let script = format!("echo {} >/sys/class/vtconsole/vtcon1/bind", u8::from(bound));
    rig.guest.run(&script).map(drop)
}

/// Shows `scale` times the size of the glass, out of memory that is twice its height.
fn set_mode(rig: &mut Rig, scale: usize, depth: usize) -> Result<()> {
    let (width, height, rows) = (scale * WIDTH, scale * HEIGHT, 2 * HEIGHT);
    rig.guest
        .run(&format!("fbset -g {width} {height} {ROW} {rows} {depth}"))?;
    rig.guest.expect(
        "cat /sys/class/graphics/fb0/bits_per_pixel",
        &depth.to_string(),
    )
}

/// Reads `fb_var_screeninfo`, edits it, and passes it to `FBIOPAN_DISPLAY`.
fn pan(rig: &mut Rig, x: usize, y: usize, vmode: u32) -> Result<()> {
    let script = format!(
        r#"perl -e 'open FB, "+</dev/fb0"; ioctl FB, 0x4600, $var = "" or die $!;
            substr $var, 16, 8, pack "LL", {x}, {y}; substr $var, 132, 4, pack "L", {vmode};
            ioctl FB, 0x4606, $var or die $!'"#
    );
    rig.guest.run(&script).map(drop)
}

fn paint(
    width: usize,
    height: usize,
    colours: &Colours,
    on: impl Fn(usize, usize) -> bool,
) -> Vec<u8> {
    let colour = |n| {
        if on(n % width, n / width) {
            colours.0
        } else {
            colours.1
        }
    };
    (0..width * height).flat_map(colour).copied().collect()
}

fn write(rig: &mut Rig, bytes: &[u8]) -> Result<()> {
    fs::write(rig.guest.share().join("pixels"), bytes)?;
    rig.guest.run("cat pixels >/dev/fb0").map(drop)
}

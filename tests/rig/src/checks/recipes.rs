//! The manual's recipes that need the device, run by an ordinary member of `video`.

use std::fs;

use anyhow::{Context, Result, ensure};

use super::device::{self, PANEL};
use crate::frame::Bitmap;
use crate::rig::{Rig, run_as};
use crate::{pictures, wait};

const RECIPES: &str = include_str!("../../../../docs/recipes.md");

// Each shows `picture.pbm`, and stays.
const QT_VIEWER: &str = "from PyQt5 import QtGui, QtWidgets
application = QtWidgets.QApplication([])
label = QtWidgets.QLabel(pixmap=QtGui.QPixmap('picture.pbm'))
label.showFullScreen()
application.exec()";
const SDL_VIEWER: &str = "import pygame
pygame.display.init()
screen = pygame.display.set_mode((160, 80))
while True:
    screen.blit(pygame.image.load('picture.bmp'), (0, 0))
    pygame.display.flip()
    pygame.event.wait(1000)";

pub fn a_video_by_ffmpeg(rig: &mut Rig) -> Result<()> {
    device::start(rig, ", dither = true")?;
    let picture = put_picture(rig, 50)?;
    rig.guest
        .run("ffmpeg -y -loglevel error -loop 1 -i picture.pbm -t 0.3 -c:v png film.mp4")?;
    run(rig, "bash -e", &recipe("A video", "sh")?)?;
    rig.await_picture(&PANEL, &picture)
}

pub fn qt(rig: &mut Rig) -> Result<()> {
    device::start(rig, "")?;
    let picture = put_picture(rig, 51)?;
    view(rig, &recipe("Qt", "sh")?, QT_VIEWER, &picture)
}

pub fn sdl_in_a_wayland_kiosk(rig: &mut Rig) -> Result<()> {
    device::start(rig, "")?;
    let picture = put_picture(rig, 52)?;
    rig.guest.run(
        r#"python3 -c "from PIL import Image; Image.open('picture.pbm').convert('RGB').save('picture.bmp')""#,
    )?;
    let script = recipe("SDL", "sh")? + &recipe("A Wayland kiosk", "sh")?;
    view(rig, &script, SDL_VIEWER, &picture)?;

    // The framebuffer is shown again once the card is free.
    let picture = device::put_pixels(rig, 53)?;
    rig.guest.run("cat pixels >/dev/lcdfb/main")?;
    rig.await_picture(&PANEL, &picture)
        .context("after the kiosk")
}

pub fn pil_and_luma(rig: &mut Rig) -> Result<()> {
    device::start(rig, "")?;
    for heading in ["PIL", "luma"] {
        rig.guest.run("head -c 51200 /dev/zero >/dev/lcdfb/main")?;
        rig.await_text(&PANEL, "")?;
        run(rig, "python3", &recipe(heading, "python")?)?;
        let drawn = device::red_pixels(rig)?;
        let text = pictures::trimmed(&drawn);
        ensure!(text.width().div_ceil(6) == 5, "{heading} drew {text:?}");
        rig.await_picture(&PANEL, &drawn).context(heading)?;
    }
    Ok(())
}

pub fn a_login_console_after_a_quick_reboot(rig: &mut Rig) -> Result<()> {
    const HEADING: &str = "A login console";
    ensure!(recipe(HEADING, "toml")?.ends_with("kind = \"device\"\nconsole = true\n"));
    device::reboot_with(rig, ", console = true, desktop = true")?;
    let card = rig.guest.run("udevadm info /dev/lcdfb/main.card")?;
    ensure!(
        !card.contains("seat-lcdfb"),
        "the desktop is kept off: {card}"
    );
    rig.guest
        .run(&recipe(HEADING, "sh")?.replace("sudo ", ""))?;
    rig.guest.until("grep login: /dev/vcs1")?;
    rig.guest.run(r"printf '\e[?25l' >/dev/tty1")?;
    wait::until_ok(|| {
        let drawn = device::red_pixels(rig)?;
        let text = pictures::trimmed(&drawn);
        ensure!(
            text.width() > 8 * "login:".len(),
            "the kernel drew {text:?}"
        );
        rig.expect_picture(&PANEL, &drawn)
    })?;
    rig.guest.run("systemctl stop getty@tty1").map(drop)
}

/// The first block of `language` under a heading, for the size of the rig's panel.
fn recipe(heading: &str, language: &str) -> Result<String> {
    let block = RECIPES
        .split_once(&format!("\n## {heading}\n"))
        .and_then(|(_, section)| section.split_once(&format!("```{language}\n")))
        .and_then(|(_, block)| block.split_once("```"));
    let (block, _) = block.with_context(|| format!("there is no recipe for {heading}"))?;
    Ok(block.replace("320", "160").replace("240", "80"))
}

fn run(rig: &mut Rig, interpreter: &str, script: &str) -> Result<()> {
    fs::write(rig.guest.share().join("recipe"), script)?;
    let command = run_as("member", &format!("{interpreter} recipe"));
    rig.guest.run(&command).map(drop)
}

/// Runs `script` with a Python program as its `PROGRAM`, until `picture` is on the glass.
fn view(rig: &mut Rig, script: &str, program: &str, picture: &Bitmap) -> Result<()> {
    let share = rig.guest.share();
    let script = script.replace("PROGRAM", "python3 viewer.py");
    fs::write(share.join("recipe"), script)?;
    fs::write(share.join("viewer.py"), program)?;
    rig.guest.run(
        "systemd-run --unit viewer --uid member --same-dir --property RuntimeDirectory=viewer \
            --property KillSignal=SIGKILL --setenv XDG_RUNTIME_DIR=/run/viewer --collect bash -e recipe",
    )?;
    wait::until("the picture, or the program's end", || {
        let is_shown = rig.expect_picture(&PANEL, picture).is_ok();
        Ok(is_shown || !rig.guest.attempt("test -d /run/viewer")?.0)
    })?;
    rig.expect_picture(&PANEL, picture)?;
    rig.guest.run("systemctl stop viewer").map(drop)
}

/// Returns what the glass should show: in a PBM file, a pixel that is on is black.
fn put_picture(rig: &Rig, seed: u64) -> Result<Bitmap> {
    let picture = pictures::card(&PANEL.profile, seed);
    let file = Bitmap::from_fn(picture.width(), picture.height(), |x, y| !picture.get(x, y));
    pictures::save(&file, &rig.guest.share().join("picture.pbm"))?;
    Ok(picture)
}

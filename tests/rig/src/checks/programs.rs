//! Unmodified programs draw on the device, run by an ordinary member of `video`.

use anyhow::Result;

use super::device::{self, PANEL};
use crate::frame::Bitmap;
use crate::pictures;
use crate::rig::{Rig, run_as};

/// Shows `picture.pbm` in a Wayland window, and stays.
const VIEWER: &str = "import pygame
screen = pygame.display.set_mode((160, 80))
pygame.mouse.set_visible(False)
while True:
    screen.blit(pygame.image.load('/mnt/picture.pbm'), (0, 0))
    pygame.display.flip()
    pygame.event.wait(1000)";

pub fn ffmpeg(rig: &mut Rig) -> Result<()> {
    device::start(rig, "")?;
    let picture = put_picture(rig, 50)?;
    let play = "ffmpeg -loglevel error -i picture.pbm -pix_fmt bgra -f fbdev /dev/lcdfb/main";
    rig.guest.run(&run_as("member", play))?;
    rig.await_picture(&PANEL, &picture)
}

pub fn a_wayland_kiosk(rig: &mut Rig) -> Result<()> {
    device::start(rig, "")?;
    let picture = put_picture(rig, 51)?;
    std::fs::write(rig.guest.share().join("viewer.py"), VIEWER)?;
    rig.guest.run(
        "systemd-run --unit kiosk --uid member --property RuntimeDirectory=kiosk \
            env XDG_RUNTIME_DIR=/run/kiosk LIBSEAT_BACKEND=noop WLR_RENDERER=pixman \
            WLR_BACKENDS=drm WLR_DRM_DEVICES=/dev/lcdfb/main.card SDL_VIDEODRIVER=wayland \
            cage python3 /mnt/viewer.py",
    )?;
    rig.await_picture(&PANEL, &picture)?;
    rig.guest.run("systemctl stop kiosk").map(drop)
}

/// Returns what the glass should show: in a PBM file, a pixel that is on is black.
fn put_picture(rig: &Rig, seed: u64) -> Result<Bitmap> {
    let picture = pictures::card(&PANEL.profile, seed);
    let file = Bitmap::from_fn(picture.width(), picture.height(), |x, y| !picture.get(x, y));
    pictures::save(&file, &rig.guest.share().join("picture.pbm"))?;
    Ok(picture)
}

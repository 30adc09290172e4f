//! Everything else that has to work from inside the unit's sandbox.

use anyhow::{Context, Result, ensure};

use super::hookups::{APU0594_READS, SED1335_ON_THE_HEADER, T6963C_WRITE_ONLY};
use crate::hardware::Hookup;
use crate::rig::{CONFIGURATION, Rig, lcdfb_as};
use crate::wait;

pub fn systemd_rates_the_unit_as_safe(rig: &mut Rig) -> Result<()> {
    rig.start(&[APU0594_READS], "")?;
    // The threshold is in tenths.
    rig.guest
        .run("systemd-analyze security --threshold 20 lcdfb.service")?;
    rig.guest
        .expect("systemd-analyze verify --man=no lcdfb.service", "")?;
    let process = "/proc/$(systemctl show --value --property MainPID lcdfb)";
    rig.guest
        .expect(&format!("stat --format %U {process}"), "lcdfb")
}

pub fn mapped_registers_even_if_udev_is_late(rig: &mut Rig) -> Result<()> {
    const PANEL: Hookup = SED1335_ON_THE_HEADER;
    rig.guest.run("chgrp root /dev/gpiomem")?;
    rig.start(&[PANEL], "")?;
    rig.await_status(&PANEL, "port", "gpiochip")?;

    rig.guest.run("udevadm trigger --action add /dev/gpiomem")?;
    rig.await_status(&PANEL, "port", "registers (BCM2835)")?;
    // GPFSEL0 has an octal digit for each of the panel's ten pins, and 1 makes an output.
    rig.guest
        .expect("od -An -N4 -to4 /dev/gpiomem", "01111111111")?;
    rig.stop_cleanly(&[PANEL])
}

pub fn backlights(rig: &mut Rig) -> Result<()> {
    let with_backlight = Hookup {
        options: "chip = 'virtio2', backlight_device = '/sys/class/backlight/lamp',",
        ..T6963C_WRITE_ONLY
    };
    let with_led = Hookup {
        options: "backlight_device = '/sys/class/leds/lamp',",
        ..APU0594_READS
    };
    let hookups = [with_backlight, with_led];
    rig.guest.run("modprobe lamp; udevadm settle")?;
    rig.start(&hookups, "")?;

    for (percent, of_200) in [(0, "0"), (40, "80")] {
        for (hookup, class) in hookups.iter().zip(["backlight", "leds"]) {
            rig.draw(hookup, &format!("panel backlight={percent}"))?;
            rig.guest
                .expect(&format!("cat /sys/class/{class}/lamp/brightness"), of_200)?;
        }
        let lit = rig
            .hardware
            .board(|it| it.outputs & it.latches & 1 << 28 != 0);
        ensure!(
            lit == (percent > 0),
            "the backlight's pin is wrong at {percent}%"
        );
    }
    rig.stop_cleanly(&hookups)
}

pub fn buttons(rig: &mut Rig) -> Result<()> {
    const KEYBOARD: &str = "/dev/input/by-path/platform-i8042-serio-0-event-kbd";
    let buttons = format!(
        "buttons = [{{ kind = 'gpio', chip = 'virtio2', pin = 31, key = 'Enter' }},
                    {{ kind = 'evdev', path = '{KEYBOARD}' }}]"
    );
    rig.start(&[APU0594_READS], &buttons)?;
    rig.guest.run(&format!(
        "{} >/tmp/keys 2>&1 &",
        lcdfb_as("member", "key listen")
    ))?;

    // Nothing tells when the listener is ready, so each key is pressed until it is heard.
    wait::until("the button on GPIO", || {
        rig.hardware.board(|board| board.pressed ^= 1 << 31);
        Ok(rig.guest.attempt("grep -x Enter /tmp/keys")?.0)
    })?;
    // Events written to an evdev device reach its readers: here KEY_UP down and up, and a SYN.
    let events = [(1u16, 103u16, 1i32), (1, 103, 0), (0, 0, 0)].map(|(kind, code, value)| {
        [
            &[0; 16][..],
            &kind.to_le_bytes(),
            &code.to_le_bytes(),
            &value.to_le_bytes(),
        ]
        .concat()
    });
    std::fs::write(rig.guest.share().join("events"), events.concat())?;
    rig.guest
        .until(&format!("cat events >{KEYBOARD}; grep -x Up /tmp/keys"))?;
    rig.stop_cleanly(&[APU0594_READS])
}

pub fn an_lcdproc_client(rig: &mut Rig) -> Result<()> {
    rig.start(&[APU0594_READS], "[lcdproc]")?;
    let client = rig.guest.run(
        r"exec 4<>/dev/tcp/127.0.0.1/13666
        printf '%s\n' hello 'screen_add s' 'screen_set s -heartbeat off' \
            'widget_add s w string' 'widget_set s w 1 2 {By LCDproc}' >&4
        cat <&4 >/dev/null 2>&1 &
        echo $!",
    )?;
    rig.await_text(&APU0594_READS, "By LCDproc")?;
    rig.guest.run(&format!("kill {client}"))?;
    rig.await_text(&APU0594_READS, "")
        .context("after the client has gone")?;
    rig.stop_cleanly(&[APU0594_READS])
}

pub fn a_reload_takes_a_good_file_and_refuses_a_bad_one(rig: &mut Rig) -> Result<()> {
    let hookups = [APU0594_READS, T6963C_WRITE_ONLY];
    rig.rewire(&hookups, "")?;
    rig.configure(&hookups[..1], "")?;
    rig.guest.run("systemctl start lcdfb")?;
    rig.await_status(&APU0594_READS, "state", "ready")?;
    rig.show_text(&APU0594_READS, "Still here")?;
    let process = rig
        .guest
        .run("systemctl show --value --property MainPID lcdfb")?;

    rig.configure(&hookups, "")?;
    rig.guest.run("systemctl reload lcdfb")?;
    rig.await_status(&T6963C_WRITE_ONLY, "state", "ready")?;
    rig.show_text(&T6963C_WRITE_ONLY, "Added")?;

    rig.guest
        .run(&format!("echo 'colour = 7' >>{CONFIGURATION}"))?;
    let (reloaded, _) = rig.guest.attempt("systemctl reload lcdfb")?;
    ensure!(!reloaded, "systemctl has not reported the bad file");
    rig.show_text(&T6963C_WRITE_ONLY, "Carries on")?;
    rig.expect_text(&APU0594_READS, "Still here")?;
    rig.expect_property("MainPID", &process)?;
    rig.stop_cleanly(&hookups)
}

//! Each panel shows what an ordinary user sends, through each of the kernel's interfaces.

use std::slice;

use anyhow::{Result, ensure};

use super::hookups::*;
use crate::emulator::Panel;
use crate::hardware::Hookup;
use crate::rig::{Rig, lcdfb_as, run_as};
use crate::{pictures, wait};

pub fn gpio_v2_with_reads(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &SED1335_READS, "gpiochip v2", "ungated")?;
    draw_on(rig, &T6963C_READS, "gpiochip v2", "handshake")
}

pub fn gpio_v2_write_only(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &SED1335_WRITE_ONLY, "gpiochip v2", "ungated")?;
    draw_on(rig, &T6963C_WRITE_ONLY, "gpiochip v2", "blind")
}

pub fn gpio_v1_with_reads(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &through_v1(SED1335_READS), "gpiochip v1", "ungated")
}

pub fn gpio_v1_write_only(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &through_v1(T6963C_WRITE_ONLY), "gpiochip v1", "blind")
}

pub fn i2c_with_reads(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &EXPANDER_READS, "MCP23017", "blind")?;
    draw_on(rig, &APU0594_READS, "i2c", "blind")
}

pub fn i2c_write_only(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &EXPANDER_WRITE_ONLY, "MCP23017", "blind")?;
    draw_on(rig, &APU0594_WRITE_ONLY, "i2c", "blind")
}

pub fn an_oled(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &OLED, "i2c", "blind")
}

pub fn a_backpack(rig: &mut Rig) -> Result<()> {
    draw_on(rig, &BACKPACK_WRITE_ONLY, "PCF8574", "blind")?;
    draw_on(rig, &BACKPACK_READS, "PCF8574", "blind")
}

/// Its CPU screen has this last row only where there are four.
pub fn lcdproc_on_a_20x4(rig: &mut Rig) -> Result<()> {
    rig.start(&[BACKPACK_WRITE_ONLY], "[lcdproc]")?;
    let lcdproc = run_as("stranger", "lcdproc -f -s 127.0.0.1 -c /tmp/lcdproc.conf");
    let client = rig.guest.run(&format!(
        r"printf '[%s]\nActive=false\n' Load Iface About Memory TimeDate >/tmp/lcdproc.conf
        printf '[CPU]\nActive=true\n' >>/tmp/lcdproc.conf
        {lcdproc} >/dev/null 2>&1 &
        echo $!"
    ))?;
    let shown = wait::until_ok(|| {
        let rows = (rig.hardware.panel(&BACKPACK_WRITE_ONLY, Panel::text)).unwrap_or_default();
        let is_cpu_screen = matches!(&rows[..], [title, _, _, bar]
            if title.contains("CPU") && bar.starts_with("0%") && bar.ends_with("100%"));
        ensure!(is_cpu_screen, "the glass shows {rows:?}");
        Ok(())
    });
    rig.guest
        .run(&format!("kill {client}; rm /tmp/lcdproc.conf"))?;
    shown?;
    rig.stop_cleanly(&[BACKPACK_WRITE_ONLY])
}

pub fn a_stranger_may_look_but_not_draw(rig: &mut Rig) -> Result<()> {
    rig.start(&[APU0594_READS], "")?;
    rig.show_text(&APU0594_READS, "Members only")?;

    rig.guest.run(&lcdfb_as("stranger", "status"))?;
    for command in [
        "text Intruder",
        "notify Intruder",
        "clear",
        "panel blanked=true",
        "reload",
    ] {
        let (allowed, refusal) = rig.guest.attempt(&lcdfb_as("stranger", command))?;
        ensure!(!allowed, "a stranger may run `{command}`");
        let names_the_group = refusal.contains("group lcdfb") || refusal.contains("lcdfb group");
        ensure!(
            names_the_group,
            "the refusal of `{command}` does not help: {refusal}"
        );
    }
    rig.lcdfb(&APU0594_READS, "reinit")?;
    rig.expect_text(&APU0594_READS, "Members only")
}

fn draw_on(rig: &mut Rig, hookup: &Hookup, port: &str, write_mode: &str) -> Result<()> {
    rig.start(slice::from_ref(hookup), "on_stop = 'keep'")?;
    let status = rig.status(hookup)?;
    let described = status["port"].as_str().unwrap_or_default();
    let name = described.split(" (the slower way, because ").next();
    ensure!(
        name == Some(port) && status["write_mode"] == write_mode,
        "the status is {status}"
    );

    if rig.hardware.panel(hookup, Panel::text).is_none() {
        rig.show_picture(hookup, &pictures::card(&hookup.profile, 1))?;
    }
    rig.show_text(hookup, "Hello, kernel")?;

    let reads = rig.hardware.panel(hookup, Panel::counters).reads;
    ensure!(
        (reads > 0) == hookup.reads,
        "{} was read {reads} times",
        hookup.name
    );
    rig.stop_cleanly(slice::from_ref(hookup))?;
    rig.expect_text(hookup, "Hello, kernel")
}

//! One `[display.NAME]` table.

use std::time::Duration;

use super::context::Context;
use super::error::Result;
use super::picture::{OnStart, OnStop, Pictures};
use super::table::Table;
use super::units::Time;
use super::value::{Choice, Flag, OrWord, Whole, is_name};
use super::{buttons, mirror, panel, scene, wiring};
use crate::display::{RepairPeriod, Setup};
use crate::mirror::Kind;
use crate::panel::{Profile, catalogue};
use crate::planner::Plan;
use crate::port::wiring::Transport;

/// Those of [`panel::KEYS`] and [`scene::KEYS`] belong here too.
pub const KEYS: &[&str] = &[
    "wiring",
    "plan",
    "repair_period",
    "mirror",
    "private",
    "on_start",
    "on_stop",
    "buttons",
];

pub const MAX_DISPLAYS: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct DisplayConfig {
    pub hardware: Setup,
    pub mirror: Option<crate::mirror::Settings>,
    pub scene: crate::scene::Settings,
    pub buttons: crate::input::Settings,
    /// Only the group may see the picture and the key presses.
    pub private: bool,
    pub on_start: Option<OnStart>,
    pub on_stop: OnStop,
}

/// The `display` table, in the order of the file.
pub fn read_all(table: &mut Table, context: &mut Context) -> Result<Vec<(String, DisplayConfig)>> {
    let mut displays = Vec::new();
    for name in table.keys(MAX_DISPLAYS)? {
        check_name(table, name)?;
        let display = table.table(name, |table| read(table, name, context))?;
        displays.extend(display.map(|display| (name.into(), display)));
    }
    Ok(displays)
}

pub fn check_name(table: &Table, name: &str) -> Result<()> {
    if !table.has_table(name) {
        return Err(table.error(name, "a display's keys belong under [display.NAME]"));
    }
    if !is_name(name, 64) {
        let cause = "the name becomes part of a D-Bus path; use 1 to 64 of A-Z, a-z, 0-9 and _";
        return Err(table.error(name, cause));
    }
    Ok(())
}

fn read(table: &mut Table, name: &str, context: &mut Context) -> Result<DisplayConfig> {
    table.allow(&[panel::KEYS, KEYS, scene::KEYS].concat())?;
    let hardware = hardware(table, context)?;
    let chip = hardware.profile.chip;
    let mirror = table.table("mirror", |table| mirror::read(table, name, context))?;
    let kind = mirror.as_ref().map(|mirror| mirror.kind);
    if kind.is_some_and(|kind| kind != Kind::Console) && hardware.profile.facts().has_cells {
        return Err(table.error("mirror", "a character panel cannot show a framebuffer"));
    }
    let scene = scene::read(table, &hardware.profile, context)?;
    let buttons = buttons::read(table, context)?;
    let pictures = Pictures::new(&hardware.profile, &scene, context);
    let display = DisplayConfig {
        mirror,
        scene,
        buttons,
        private: table.or("private", Flag, kind.is_some_and(Kind::is_private))?,
        on_start: pictures.on_start(table)?,
        on_stop: pictures.on_stop(table)?,
        hardware,
    };
    table.refuse_rest(format_args!("the {} controller", chip.name()))?;
    Ok(display)
}

fn hardware(table: &mut Table, context: &mut Context) -> Result<Setup> {
    let mut profile = panel::read(table)?;
    let wiring = table.table("wiring", |table| wiring::read(table, &profile, context))?;
    let missing = "missing; expected a table such as { kind = \"emulated\" }";
    let wiring = wiring.ok_or_else(|| table.error("wiring", missing))?;
    if wiring.contrast.is_some() {
        profile.pwm_contrast = Some(table.or("contrast", Whole(Profile::PWM_CONTRAST), 8)?);
    }
    let is_in_catalogue = catalogue::ALL.iter().any(|it| it.name == profile.name);
    if profile.facts().needs_stated_bus
        && !is_in_catalogue
        && !table.has("bus")
        && !matches!(wiring.transport, Transport::Emulated(_))
    {
        let cause = "missing; look at the module's strap and say \"8080\" or \"6800\", \
                     because with the wrong one it drives 5 V into the data lines";
        return Err(table.error("bus", cause));
    }
    Ok(Setup {
        profile,
        wiring,
        plan: table.or("plan", Choice::new(), Plan::default())?,
        repair_period: repair_period(table)?,
    })
}

fn repair_period(table: &mut Table) -> Result<RepairPeriod> {
    let periods = OrWord(Time::up_to_a_day(Duration::from_millis(100)), "off");
    let period = table.or("repair_period", periods, Some(RepairPeriod::DEFAULT))?;
    Ok(match period {
        None => RepairPeriod::Off,
        Some(period) if table.has("repair_period") => RepairPeriod::Stated(period),
        Some(_) => RepairPeriod::Automatic,
    })
}

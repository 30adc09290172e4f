//! `screen_add`, `screen_del` and `screen_set`.

use super::CommandError::Usage;
use super::{Call, Outcome, undashed};
use crate::api::lcdproc::cell_grid::Cursor;
use crate::api::lcdproc::priority::Priority;
use crate::api::lcdproc::screen::Screen;
use crate::api::lcdproc::wire::leading_number;
use crate::api::lcdproc::{Switch, limits};

pub const UNKNOWN: &str = "Unknown screen id";

const OPTIONS: [&str; 11] = [
    "name",
    "wid",
    "hgt",
    "priority",
    "duration",
    "timeout",
    "heartbeat",
    "backlight",
    "cursor",
    "cursor_x",
    "cursor_y",
];

pub fn add(call: &mut Call, arguments: &[&str]) -> Outcome {
    let &[id] = arguments else {
        return Err(Usage("<screenid>"));
    };
    let screen = Screen::new(id, call.server.next_serial(), call.server.geometry);
    let client = call.client();
    if client.screen(id).is_some() {
        return Err("Screen already exists".into());
    }
    limits::check(client.screens.len() + 1, limits::SCREENS, "screens")?;
    client.admit(screen.memory())?;
    client.screens.push(screen);
    call.succeed()
}

pub fn delete(call: &mut Call, arguments: &[&str]) -> Outcome {
    let &[id] = arguments else {
        return Err(Usage("<screenid>"));
    };
    let client = call.client();
    client.screen(id).ok_or(UNKNOWN)?;
    client.screens.retain(|screen| screen.id != id);
    call.server.reschedule();
    call.succeed()
}

/// Answers once for each option.
pub fn set(call: &mut Call, arguments: &[&str]) -> Outcome {
    let (id, mut words) = match arguments {
        [] => {
            return Err(Usage(
                "<id> [-name <name>] [-wid <width>] [-hgt <height>] [-priority <prio>] \
                 [-duration <int>] [-timeout <int>] [-heartbeat <type>] [-backlight <type>] \
                 [-cursor <type>] [-cursor_x <xpos>] [-cursor_y <ypos>]",
            ));
        }
        [_] => return Err("What do you want to set?".into()),
        [id, words @ ..] => (id, words.iter().copied()),
    };
    while let Some(option) = words.next().map(undashed) {
        let screen = call.client().screen(id).ok_or(UNKNOWN)?;
        if !OPTIONS.contains(&option) {
            call.send_error("invalid parameter");
            continue;
        }
        let value = (words.next()).ok_or_else(|| format!("-{option} requires a parameter"))?;
        let outcome = set_option(screen, option, value);
        if let Err(cause) = outcome {
            call.send_error(cause);
        }
        // LCDd answers an invalid backlight mode with an error and then `success`.
        if outcome.is_ok() || option == "backlight" {
            call.succeed()?;
        }
    }
    Ok(())
}

/// Like LCDd, silently ignores most invalid values.
fn set_option(screen: &mut Screen, option: &str, value: &str) -> Result<(), &'static str> {
    match (option, value, leading_number(value)) {
        ("wid", _, width @ 1..) => screen.width = width,
        ("hgt", _, height @ 1..) => screen.height = height,
        ("duration", _, ticks @ 1..) => screen.duration = Some(ticks),
        ("timeout", _, ticks @ 1..) => screen.timeout = Some(ticks),
        ("priority", ..) => {
            screen.priority = Priority::parse(value).ok_or("invalid argument at -priority")?;
        }
        ("heartbeat", ..) => screen.heartbeat = Switch::parse(value).unwrap_or(screen.heartbeat),
        ("backlight", ..) => {
            screen.backlight = (screen.backlight.after(value)).ok_or("unknown backlight mode")?;
        }
        ("cursor", "off", _) => screen.cursor = None,
        ("cursor", "on" | "block", _) => screen.cursor = Some(Cursor::Block),
        ("cursor", "under", _) => screen.cursor = Some(Cursor::Underline),
        ("cursor_x", _, x @ 1..) if x <= screen.width => screen.cursor_at.0 = x - 1,
        ("cursor_y", _, y @ 1..) if y <= screen.height => screen.cursor_at.1 = y - 1,
        ("cursor_x" | "cursor_y", ..) => return Err("Cursor position outside screen"),
        _ => {}
    }
    Ok(())
}

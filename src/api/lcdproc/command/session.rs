//! Commands about the client as a whole.

use super::CommandError::Usage;
use super::{Call, Outcome, undashed};
use crate::api::lcdproc::client::Reservation;
use crate::api::lcdproc::{limits, wire};

const BAD_NUMBER: &str = "invalid parameter...";

/// Clients parse this reply by position, so it cannot name lcdfb.
pub fn hello(call: &mut Call, arguments: &[&str]) -> Outcome {
    if !arguments.is_empty() {
        call.send_error("extra parameters ignored");
    }
    let geometry = call.server.geometry;
    call.client().greeted = Some(geometry);
    call.reply(format_args!(
        "connect LCDproc 0.5.9 protocol 0.3 lcd wid {} hgt {} cellwid {} cellhgt {}",
        geometry.columns, geometry.rows, geometry.cell_width, geometry.cell_height
    ))
}

pub fn bye(call: &mut Call, _: &[&str]) -> Outcome {
    call.client().closing = true;
    Ok(())
}

pub fn set_name(call: &mut Call, arguments: &[&str]) -> Outcome {
    let &[option, name] = arguments else {
        return Err(Usage("-name <name>"));
    };
    if undashed(option) == "name" {
        call.client().name = Some(name.to_owned());
        return call.succeed();
    }
    call.send_error(format_args!("invalid parameter ({})", undashed(option)));
    Err(match undashed(name) {
        "name" => "internal error: no parameter #3".into(),
        other => format!("invalid parameter ({other})").into(),
    })
}

pub fn add_keys(call: &mut Call, arguments: &[&str]) -> Outcome {
    let (exclusive, keys) = match arguments {
        [] => return Err(Usage("[-exclusively|-shared] {<key>}+")),
        ["-exclusively", keys @ ..] => (true, keys),
        ["-shared", keys @ ..] => (false, keys),
        [option, keys @ ..] if option.starts_with('-') => {
            call.send_error(format_args!("Invalid option: {option}"));
            (false, keys)
        }
        keys => (false, keys),
    };
    for key in keys {
        if let Err(cause) = reserve(call, key, exclusive) {
            call.send_error(cause);
        }
    }
    call.succeed()
}

fn reserve(call: &mut Call, key: &str, exclusive: bool) -> Result<(), String> {
    let clashes = (call.server.clients.iter())
        .flat_map(|client| client.reservations(key))
        .any(|held| held.exclusive || exclusive);
    if clashes {
        return Err(format!("Could not reserve key \"{key}\""));
    }
    let client = call.client();
    limits::check(client.keys.len() + 1, limits::KEYS, "keys")?;
    client.admit(key.len())?;
    let key = key.to_owned();
    client.keys.push(Reservation { key, exclusive });
    Ok(())
}

pub fn delete_keys(call: &mut Call, keys: &[&str]) -> Outcome {
    if keys.is_empty() {
        return Err(Usage("{<key>}+"));
    }
    let reserved = &mut call.client().keys;
    for key in keys {
        if let Some(index) = reserved.iter().position(|held| held.key == *key) {
            reserved.remove(index);
        }
    }
    call.succeed()
}

pub fn backlight(call: &mut Call, arguments: &[&str]) -> Outcome {
    let &[word] = arguments else {
        return Err(Usage("{on|off|toggle|blink|flash}"));
    };
    let backlight = &mut call.client().backlight;
    *backlight = backlight.after(word).unwrap_or(*backlight);
    call.succeed()
}

/// None of our panels has outputs.
pub fn output(call: &mut Call, arguments: &[&str]) -> Outcome {
    match arguments {
        ["on" | "off"] => call.succeed(),
        [bits] if wire::number(bits).is_some() => call.succeed(),
        [_] => Err(BAD_NUMBER.into()),
        _ => Err(Usage("{on|off|<num>}")),
    }
}

pub fn info(call: &mut Call, arguments: &[&str]) -> Outcome {
    if !arguments.is_empty() {
        call.send_error("Extra arguments ignored...");
    }
    call.reply(concat!("lcdfb ", env!("CARGO_PKG_VERSION")))
}

pub fn noop(call: &mut Call, _: &[&str]) -> Outcome {
    call.reply("noop complete")
}

/// LCDd does not sleep either.
pub fn sleep(call: &mut Call, arguments: &[&str]) -> Outcome {
    let &[seconds] = arguments else {
        return Err(Usage("<secs>"));
    };
    let seconds = wire::number(seconds).ok_or(BAD_NUMBER)?.clamp(1, 60);
    call.reply(format_args!("sleeping {seconds} seconds"))?;
    Err("ignored (not fully implemented)".into())
}

pub fn echo(call: &mut Call, arguments: &[&str]) -> Outcome {
    let mut tokens = ["test_func"].iter().chain(arguments).enumerate();
    tokens.try_for_each(|(index, token)| {
        call.reply(format_args!("test_func_func:  {index} -> {token}"))
    })
}

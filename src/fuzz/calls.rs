//! A client's calls, with their options and drawing batches, written as a script.
//!
//! Each line is a call, in words that `|` separates. See `fuzz/seeds/calls`.

use std::time::Duration;

use super::assert_printable;
use super::scenes::{PANELS, check_cache, check_restart, start};
use crate::scene::{Client, Error, Now, Options, Scene, Settings, Value};

/// A call either fails with a printable error and changes nothing, or can be shown and saved.
pub fn calls(input: &[u8]) -> bool {
    let script = String::from_utf8_lossy(input);
    let accepted = PANELS.map(|profile| {
        let mut now = start();
        let mut scene = Scene::new(&profile, Settings::default(), &now);
        let mut shown = scene.compose(&now);
        let mut errors = 0;
        for line in script.lines() {
            let words: Vec<_> = line.split('|').collect();
            let outcome = call(&mut scene, &words, &mut now).map_err(assert_printable);
            let frame = check_cache(&mut scene, Settings::default(), &now);
            if outcome.is_err() {
                assert_eq!(frame, shown, "{line}");
                errors += 1;
            }
            shown = frame;
        }
        check_restart(&scene, &profile, &now);
        errors == 0
    });
    accepted.contains(&true)
}

fn call(scene: &mut Scene, words: &[&str], now: &mut Now) -> Result<(), Error> {
    let client = &Client {
        connection: "fuzzer".to_owned(),
        uid: 1000,
    };
    match *words {
        ["wait", milliseconds] => {
            let pause = Duration::from_millis(milliseconds.parse::<u32>().unwrap_or(1).into());
            now.instant += pause;
            now.wall = now.wall.saturating_add(pause);
            Ok(())
        }
        ["text", text, ref rest @ ..] => scene.set_text(text, &options(rest), now),
        ["notify", text] => scene.notify(text, Duration::from_secs(1), now),
        ["post", text, ref rest @ ..] => {
            scene.post_notification(text, &options(rest), now).map(drop)
        }
        ["dismiss", handle] => scene.dismiss_notification(handle, now),
        ["panel", ref rest @ ..] => scene.set_panel(&options(rest), now),
        ["surface", ref rest @ ..] => scene.create_surface(client, options(rest), now).map(drop),
        [verb, surface, ref rest @ ..] => {
            let id = scene.find_surface(surface)?;
            match (verb, rest) {
                ("widget", [name, kind, rest @ ..]) => {
                    scene.set_widget(client, id, name, kind, options(rest), now)
                }
                ("set", _) => scene.set_values(client, id, &Vec::from_iter(options(rest)), now),
                ("draw", _) => scene.draw(client, id, &batch(rest), now),
                ("write", [text]) => scene.write_terminal(client, id, text.as_bytes(), now),
                (_, [widget]) => scene.remove_widget(client, id, widget, now),
                _ => scene.remove_surface(client, id, now),
            }
        }
        _ => Ok(()),
    }
}

/// A word without `=` starts an operation.
fn batch(words: &[&str]) -> Vec<(String, Options)> {
    (words.chunk_by(|_, next| next.contains('=')))
        .map(|words| (words[0].to_owned(), options(&words[1..])))
        .collect()
}

fn options(words: &[&str]) -> Options {
    (words.iter().filter_map(|word| word.split_once('=')))
        .map(|(name, written)| (name.to_owned(), value(written)))
        .collect()
}

/// A prefix character selects each D-Bus type other than text.
fn value(written: &str) -> Value {
    let number = |digits: &str| digits.parse().unwrap_or(f64::NAN);
    match written.split_at_checked(1) {
        Some(("#", digits)) => Value::Number(number(digits)),
        Some(("[", list)) => Value::List(list.split_terminator(',').map(number).collect()),
        Some(("*", bytes)) => Value::Bytes(bytes.into()),
        Some(("?", rest)) => Value::Bool(rest.is_empty()),
        _ => written.replace("\\n", "\n").into(),
    }
}

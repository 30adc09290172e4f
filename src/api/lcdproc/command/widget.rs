//! `widget_add`, `widget_del` and `widget_set`.

use super::CommandError::Usage;
use super::{Call, Outcome, screen, undashed};
use crate::api::lcdproc::client::Client;
use crate::api::lcdproc::widget::{Content, Icon, Kind, Motion, Point, Widget};
use crate::api::lcdproc::wire::{leading_number, symbols};
use crate::scene::Rect;

const BAD_SCREEN: &str = "Invalid screen id";
const BAD_COUNT: &str = "Wrong number of arguments";
const BAD_DIRECTION: &str = "Invalid direction";

type Parsed<T> = Result<T, &'static str>;

pub fn add(call: &mut Call, arguments: &[&str]) -> Outcome {
    let (&[screen, id, kind, ref rest @ ..], ..=5) = (arguments, arguments.len()) else {
        return Err(Usage("<screenid> <widgetid> <widgettype> [-in <id>]"));
    };
    let client = call.client();
    let room = client.admit(size_of::<Widget>() + id.len());
    let screen = client.screen(screen).ok_or(BAD_SCREEN)?;
    let kind = Kind::parse(kind).ok_or("Invalid widget type")?;
    let frame = match rest {
        [option, frame @ ..] if undashed(option) == "in" => {
            Some(*frame.first().ok_or("Specify a frame to place widget in")?)
        }
        _ => None,
    };
    room?;
    screen.widgets.add(id, kind, frame)?;
    call.succeed()
}

pub fn delete(call: &mut Call, arguments: &[&str]) -> Outcome {
    let &[screen, id] = arguments else {
        return Err(Usage("<screenid> <widgetid>"));
    };
    let screen = call.client().screen(screen).ok_or(BAD_SCREEN)?;
    if !screen.widgets.remove(id) {
        return Err("Invalid widget id".into());
    }
    call.succeed()
}

pub fn set(call: &mut Call, arguments: &[&str]) -> Outcome {
    let (&[screen, id, ref data @ ..], 3..) = (arguments, arguments.len()) else {
        return Err(Usage("<screenid> <widgetid> <widget-SPECIFIC-data>"));
    };
    let client = call.client();
    let widget = find(client, screen, id)?;
    let (kind, old_memory) = (widget.kind, widget.content.memory());
    match parse(kind, data) {
        Ok(content) => {
            client.admit(content.memory().saturating_sub(old_memory))?;
            find(client, screen, id)?.content = content;
        }
        // For these three, LCDd sends the error and then `success`.
        Err(cause) if matches!(kind, Kind::Hbar | Kind::Vbar | Kind::Num) && cause != BAD_COUNT => {
            call.send_error(cause);
        }
        Err(cause) => return Err(cause.into()),
    }
    call.succeed()
}

fn find<'a>(client: &'a mut Client, screen: &str, id: &str) -> Parsed<&'a mut Widget> {
    let screen = client.screen(screen).ok_or(screen::UNKNOWN)?;
    screen.widgets.find(id).ok_or("Unknown widget id")
}

fn parse(kind: Kind, data: &[&str]) -> Parsed<Content> {
    // A coordinate of 0 hides these.
    let unless_hidden = |(x, y): Point, content| match x < 0 || y < 0 {
        true => Content::Nothing,
        false => content,
    };
    Ok(match (kind, data) {
        (Kind::String, [x, y, text]) => {
            let at = point(x, y)?;
            unless_hidden(at, Content::String(at, symbols(text)))
        }
        (Kind::Hbar, [x, y, length]) => {
            let at = point(x, y)?;
            unless_hidden(at, Content::Hbar(at, leading_number(length)))
        }
        (Kind::Vbar, [x, y, length]) => Content::Vbar(point(x, y)?, leading_number(length)),
        (Kind::Pbar, [x, y, width, promille, labels @ ..]) if labels.len() <= 2 => {
            let (x, y) = point(x, y)?;
            let content = Content::Pbar {
                area: Rect::new(x, y, leading_number(width), 1),
                promille: leading_number(promille).clamp(0, 1000),
                labels: [0, 1].map(|index| symbols(labels.get(index).unwrap_or(&""))),
            };
            unless_hidden((x, y), content)
        }
        (Kind::Icon, [x, y, name]) => {
            Content::Icon(point(x, y)?, Icon::parse(name).ok_or("Invalid icon name")?)
        }
        (Kind::Title, [text]) => Content::Title(symbols(text)),
        (Kind::Scroller, [left, top, right, bottom, direction, speed, text]) => Content::Scroller {
            area: area(point(left, top)?, point(right, bottom)?),
            motion: motion(direction)?,
            speed: leading_number(speed),
            text: symbols(text),
        },
        (Kind::Frame, [left, top, right, bottom, width, height, direction, speed]) => {
            let area = area(point(left, top)?, point(right, bottom)?);
            let (_, last_row) = point(width, height)?;
            let speed = match motion(direction)? {
                Motion::UpAndDown => leading_number(speed),
                Motion::Sideways => 0,
                Motion::Marquee => return Err(BAD_DIRECTION),
            };
            let content = Content::Frame {
                area,
                height: last_row + 1,
                speed,
            };
            unless_hidden((0, last_row), content)
        }
        (Kind::Num, [x, digit]) => {
            let at = point(x, "1")?;
            let index = unsigned(digit).ok_or("Invalid number")?;
            match "0123456789:".chars().nth(index as usize) {
                Some(digit) => unless_hidden(at, Content::Num(at.0, digit)),
                None => Content::Nothing,
            }
        }
        _ => return Err(BAD_COUNT),
    })
}

fn unsigned(token: &str) -> Option<i64> {
    (token.starts_with(|first: char| first.is_ascii_digit())).then(|| leading_number(token))
}

/// Clients count from 1.
fn point(x: &str, y: &str) -> Parsed<Point> {
    let (x, y) = unsigned(x).zip(unsigned(y)).ok_or("Invalid coordinates")?;
    Ok((x - 1, y - 1))
}

fn area((left, top): Point, (right, bottom): Point) -> Rect {
    Rect::new(left, top, right + 1 - left, bottom + 1 - top)
}

fn motion(direction: &str) -> Parsed<Motion> {
    match direction.chars().next() {
        Some('h') => Ok(Motion::Sideways),
        Some('m') => Ok(Motion::Marquee),
        Some('v') => Ok(Motion::UpAndDown),
        _ => Err(BAD_DIRECTION),
    }
}

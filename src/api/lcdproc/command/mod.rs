//! The commands. Clients count replies and match on their words, so both are LCDd's.

mod menu;
mod screen;
mod session;
mod widget;

use std::fmt::Display;

use super::client::{Client, ClientId};
use super::server::Server;
use super::wire;

type Command = fn(&mut Call, &[&str]) -> Outcome;
type Outcome = Result<(), Refusal>;

/// Why a command has stopped short.
enum Refusal {
    /// With the form of its arguments.
    Usage(&'static str),
    Because(String),
}

impl<T: Into<String>> From<T> for Refusal {
    fn from(cause: T) -> Self {
        Self::Because(cause.into())
    }
}

/// A command in progress.
struct Call<'a> {
    server: &'a mut Server,
    /// Of its client.
    index: usize,
}

impl Call<'_> {
    fn client(&mut self) -> &mut Client {
        &mut self.server.clients[self.index]
    }

    fn reply(&mut self, line: impl Display) -> Outcome {
        self.client().outbox.say(line);
        Ok(())
    }

    fn succeed(&mut self) -> Outcome {
        self.reply("success")
    }

    /// For a mistake that the command carries on from.
    fn complain(&mut self, cause: impl Display) {
        self.client().outbox.complain(cause);
    }
}

impl Server {
    /// False if the client is to be sent its last replies and disconnected.
    pub fn receive(&mut self, id: ClientId, bytes: &[u8]) -> bool {
        let Some(index) = self.clients.iter().position(|client| client.id == id) else {
            return false;
        };
        for &byte in bytes {
            let client = &mut self.clients[index];
            if client.leaving {
                break;
            }
            match client.lines.push(byte) {
                Ok(None) => {}
                Ok(Some(line)) => {
                    self.unsettled = true;
                    run(self, index, &line);
                }
                Err(cause) => {
                    client.outbox.complain(cause);
                    client.leaving = true;
                }
            }
        }
        self.announce();
        !self.clients[index].leaving
    }
}

/// Obeys one line from the client at `index`.
fn run(server: &mut Server, index: usize, line: &[u8]) {
    let mut call = Call { server, index };
    let Some(tokens) = wire::tokens(line) else {
        return call.complain("Could not parse command");
    };
    call.client().outbox.latin1 |= str::from_utf8(line).is_err();
    let tokens: Vec<_> = tokens.into_iter().map(wire::decode).collect();
    let words: Vec<_> = tokens.iter().map(String::as_str).collect();
    let (&name, arguments) = words.split_first().unwrap_or((&"(null)", &[]));
    let Some(command) = find(name) else {
        return call.complain(format_args!("Invalid command \"{}\"", wire::abridged(name)));
    };
    if call.client().greeted.is_none() && !matches!(name, "hello" | "bye" | "test_func") {
        return call.complain(format_args!("Function returned error \"{name}\""));
    }
    match command(&mut call, arguments) {
        Ok(()) => {}
        Err(Refusal::Usage(form)) => call.complain(format_args!("Usage: {name} {form}")),
        Err(Refusal::Because(cause)) => call.complain(cause),
    }
}

fn find(name: &str) -> Option<Command> {
    Some(match name {
        "hello" => session::hello,
        "bye" => session::bye,
        "client_set" => session::set_name,
        "client_add_key" => session::add_keys,
        "client_del_key" => session::delete_keys,
        "backlight" => session::backlight,
        "output" => session::output,
        "info" => session::info,
        "noop" => session::noop,
        "sleep" => session::sleep,
        "test_func" => session::echo,
        "screen_add" => screen::add,
        "screen_del" => screen::delete,
        "screen_set" => screen::set,
        "widget_add" => widget::add,
        "widget_del" => widget::delete,
        "widget_set" => widget::set,
        "menu_add_item" => menu::add,
        "menu_del_item" => menu::delete,
        "menu_set_item" => menu::set,
        "menu_goto" => menu::go_to,
        "menu_set_main" => menu::set_main,
        _ => return None,
    })
}

/// Outside menus, an option's dash may be left out.
fn undashed(option: &str) -> &str {
    option.strip_prefix('-').unwrap_or(option)
}

//! Command dispatch. Clients count replies and match their text, so both must equal LCDd's.

mod menu;
mod screen;
mod session;
mod widget;

use std::fmt::Display;

use super::client::{Client, ClientId};
use super::server::Server;
use super::wire;

type Command = fn(&mut Call, &[&str]) -> Outcome;
type Outcome = Result<(), CommandError>;

/// Why a command failed.
enum CommandError {
    /// Wrong arguments; holds the synopsis.
    Usage(&'static str),
    Message(String),
}

impl<T: Into<String>> From<T> for CommandError {
    fn from(cause: T) -> Self {
        Self::Message(cause.into())
    }
}

/// A command in progress.
struct Call<'a> {
    server: &'a mut Server,
    /// The caller's index in `server.clients`.
    index: usize,
}

impl Call<'_> {
    fn client(&mut self) -> &mut Client {
        &mut self.server.clients[self.index]
    }

    fn reply(&mut self, line: impl Display) -> Outcome {
        self.client().outbox.send(line);
        Ok(())
    }

    fn succeed(&mut self) -> Outcome {
        self.reply("success")
    }

    /// Sends an error reply without ending the command.
    fn send_error(&mut self, cause: impl Display) {
        self.client().outbox.send_error(cause);
    }
}

impl Server {
    /// Executes the complete lines in `bytes`. Returns false if the connection should be closed.
    pub fn receive(&mut self, id: ClientId, bytes: &[u8]) -> bool {
        let Some(index) = self.clients.iter().position(|client| client.id == id) else {
            return false;
        };
        for &byte in bytes {
            let client = &mut self.clients[index];
            if client.closing {
                break;
            }
            match client.lines.push(byte) {
                Ok(None) => {}
                Ok(Some(line)) => {
                    self.needs_scheduling = true;
                    run(self, index, &line);
                }
                Err(cause) => {
                    client.outbox.send_error(cause);
                    client.closing = true;
                }
            }
        }
        self.announce();
        !self.clients[index].closing
    }
}

/// Executes one line from the client at `index`.
fn run(server: &mut Server, index: usize, line: &[u8]) {
    let mut call = Call { server, index };
    let Some(tokens) = wire::tokens(line) else {
        return call.send_error("Could not parse command");
    };
    call.client().outbox.latin1 |= str::from_utf8(line).is_err();
    let tokens: Vec<_> = tokens.into_iter().map(wire::decode).collect();
    let words: Vec<_> = tokens.iter().map(String::as_str).collect();
    let (&name, arguments) = words.split_first().unwrap_or((&"(null)", &[]));
    let Some(command) = find(name) else {
        return call.send_error(format_args!(
            "Invalid command \"{}\"",
            wire::truncated(name)
        ));
    };
    if call.client().greeted.is_none() && !matches!(name, "hello" | "bye" | "test_func") {
        return call.send_error(format_args!("Function returned error \"{name}\""));
    }
    match command(&mut call, arguments) {
        Ok(()) => {}
        Err(CommandError::Usage(form)) => call.send_error(format_args!("Usage: {name} {form}")),
        Err(CommandError::Message(cause)) => call.send_error(cause),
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

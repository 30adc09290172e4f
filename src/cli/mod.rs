//! The command line.

mod args;
mod bridge;
mod check;
mod client;
mod daemon;
mod decode;
mod demo;
mod files;
mod help;
mod image;
mod key;
mod maintenance;
mod manual;
mod modes;
mod notify;
mod output;
mod page;
mod panel;
mod play;
mod prompt;
mod run;
mod setup;
mod snapshot;
mod status;
mod surface;
mod tail;
mod text;
mod watch;
mod web;
mod wiring;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use client::Target;

#[derive(Parser)]
#[command(name = "lcdfb", version, about, max_term_width = 100)]
#[command(after_help = "`lcdfb help COMMAND` has examples. \
    The exit status is 0 on success, 1 on failure and 2 for wrong usage.")]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    target: Target,
}

// In the order of `--help`. The headings are in `help.rs`.
#[derive(Subcommand)]
enum Command {
    Text(text::Text),
    Image(image::Args),
    Tail(tail::Args),
    Run(run::Args),
    Notify(notify::Notify),
    Dismiss(notify::Dismiss),
    Notifications(notify::List),
    /// Remove the status text, picture or terminal
    #[command(after_help = "Example:\n  lcdfb text Busy; make; lcdfb clear")]
    Clear,

    #[command(subcommand)]
    Surface(surface::Surface),
    #[command(subcommand)]
    Widget(surface::Widget),
    Set(surface::Set),
    Draw(surface::Draw),
    Page(page::Args),
    Menu(prompt::Menu),
    Ask(prompt::Ask),

    Panel(panel::Args),
    #[command(subcommand)]
    Key(key::Command),
    Status(status::Args),
    Watch(watch::Args),
    Snapshot(snapshot::Args),
    Web(web::Args),

    Demo(demo::Args),
    Setup(setup::Args),
    Check(check::Args),
    Wiring(wiring::Args),
    Daemon(daemon::Args),
    Bridge(bridge::Args),
    /// Reload the configuration; if it is invalid, the daemon keeps the old one
    #[command(after_help = "Example:\n  sudoedit /etc/lcdfb/lcdfb.toml && lcdfb reload")]
    Reload,
    Completions(manual::Completions),
    #[command(hide = true)]
    Man(manual::Man),

    Selftest(maintenance::Selftest),
    /// Reset the panel and redraw it
    #[command(after_help = "Example:\n  lcdfb --display front reinit")]
    Reinit,

    Play(play::Args),
    Decode(decode::Args),
    Inject(maintenance::Inject),
}

/// Runs the `lcdfb` command with the arguments of this process.
pub fn main() -> ExitCode {
    let Cli { command, target } = parse();
    match run(command, &target) {
        Err(error) if !is_closed_pipe(&error) => {
            output::error(&error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Parses the arguments, or exits with the help or a usage error.
fn parse() -> Cli {
    Cli::try_parse().unwrap_or_else(|error| {
        // Grouping renders the help, so it is done only when that may be printed.
        let grouped = help::grouped(Cli::command()).try_get_matches();
        output::escape_usage_error(grouped.err().unwrap_or(error)).exit()
    })
}

fn run(command: Command, target: &Target) -> anyhow::Result<()> {
    match command {
        Command::Text(args) => text::text(args, target),
        Command::Image(args) => image::run(args, target),
        Command::Tail(args) => tail::run(args, target),
        Command::Run(args) => run::run(args, target),
        Command::Clear => text::clear(target),
        Command::Notify(args) => notify::notify(args, target),
        Command::Dismiss(args) => notify::dismiss(args, target),
        Command::Notifications(args) => notify::list(args, target),
        Command::Surface(command) => surface::surface(command, target),
        Command::Widget(command) => surface::widget(command, target),
        Command::Set(args) => surface::set(args, target),
        Command::Draw(args) => surface::draw(args, target),
        Command::Page(args) => page::run(args, target),
        Command::Menu(args) => prompt::menu(args, target),
        Command::Ask(args) => prompt::ask(args, target),
        Command::Panel(args) => panel::run(args, target),
        Command::Key(command) => key::run(command, target),
        Command::Status(args) => status::run(args, target),
        Command::Watch(args) => watch::run(args, target),
        Command::Snapshot(args) => snapshot::run(args, target),
        Command::Web(args) => web::run(args, target),
        Command::Selftest(args) => maintenance::selftest(args, target),
        Command::Reinit => maintenance::reinit(target),
        Command::Inject(args) => maintenance::inject(args, target),
        Command::Daemon(args) => daemon::run(args, target),
        Command::Bridge(args) => bridge::run(args),
        Command::Demo(args) => demo::run(args),
        Command::Reload => maintenance::reload(target),
        Command::Setup(args) => setup::run(args, target.display.as_deref()),
        Command::Check(args) => check::run(args),
        Command::Wiring(args) => wiring::run(args, target.display.as_deref()),
        Command::Play(args) => play::run(args),
        Command::Decode(args) => decode::run(args),
        Command::Completions(args) => manual::completions(args, Cli::command()),
        Command::Man(args) => manual::man(args, Cli::command()),
    }
}

/// As in `lcdfb status | head -1`: the reader has closed the pipe, which is no error.
///
/// An error with a context is about some other file, and is still reported.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let outermost = error.chain().next().and_then(|it| it.downcast_ref());
    outermost.is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe)
}

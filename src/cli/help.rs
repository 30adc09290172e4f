//! The top-level `--help`, with the commands grouped by task.

use clap::Command;

/// The first command of each group, and the group's heading.
///
/// A group runs to the start of the next one, so a new command needs no entry here.
const GROUPS: [(&str, &str); 6] = [
    ("text", "Show text and pictures"),
    ("surface", "Build a screen"),
    ("panel", "Control and inspect a display"),
    ("demo", "Set up and run the service"),
    ("selftest", "Troubleshoot"),
    ("play", "Test with the emulator"),
];

/// clap has no headings for subcommands, so this inserts them into the list that clap renders.
pub fn grouped(command: Command) -> Command {
    let heading_style = *command.get_styles().get_header();
    let heading = |text: &str| format!("\n{heading_style}{text}:{heading_style:#}\n");
    let list = (command.clone().disable_help_subcommand(true))
        .help_template("{usage}\n{subcommands}")
        .render_help();

    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    let (plain, styled) = (list.to_string(), list.ansi().to_string());
    // The usage line is there only because clap trims the indent of the first line.
    for (plain, styled) in plain.lines().zip(styled.lines()).skip(1) {
        let name = plain.strip_prefix("  ").and_then(|it| it.split(' ').next());
        if let Some((_, text)) = GROUPS.iter().find(|(first, _)| name == Some(first)) {
            template += &heading(text);
        }
        template += &format!("{styled}\n");
    }
    command.help_template(template + &heading("Options") + "{options}{after-help}")
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::cli::Cli;

    #[test]
    fn every_command_is_listed_once_and_the_emulator_tools_come_last() {
        let command = Cli::command();
        let help = grouped(command.clone()).render_help().to_string();
        let listed = |section: &str| -> Vec<String> {
            let entries = section.lines().filter_map(|line| line.strip_prefix("  "));
            let names = entries.filter_map(|entry| entry.split(' ').next());
            names.filter(|it| !it.is_empty()).map(Into::into).collect()
        };
        let groups = GROUPS.map(|(_, heading)| {
            let (_, rest) = help.split_once(&format!("\n{heading}:\n")).expect(heading);
            listed(rest.split("\n\n").next().unwrap())
        });
        let visible = command.get_subcommands().filter(|it| !it.is_hide_set());
        let names: Vec<_> = visible.map(Command::get_name).collect();
        assert_eq!(groups.concat(), names);
        assert_eq!(groups.last().unwrap(), &["play", "decode", "inject"]);
    }
}

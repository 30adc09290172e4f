//! `lcdfb completions` and `lcdfb man`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

/// Print a shell completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(lcdfb completions bash)")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

/// Write a man page for each command
#[derive(clap::Args)]
pub struct Man {
    /// The output directory
    folder: PathBuf,
}

pub fn completions(args: Completions, mut command: clap::Command) -> Result<()> {
    // The generator panics if it cannot write, so it is not given the real output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "lcdfb", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

pub fn man(Man { folder }: Man, command: clap::Command) -> Result<()> {
    std::fs::create_dir_all(&folder)
        .and_then(|()| clap_mangen::generate_to(command, &folder))
        .with_context(|| format!("cannot write man pages in {}", folder.display()))
}

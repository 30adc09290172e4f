//! `lcdfb decode`: feeds a trace of bus cycles to an emulated controller.

use std::borrow::Cow;
use std::io::{BufRead, Read};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::files::{self, Output};
use crate::config;
use crate::emulator::Spec;
use crate::emulator::trace::{Entry, MAX_MESSAGE, Replay, Replayed};
use crate::frame::{pbm, text};
use crate::panel::{Chip, Profile};

/// In bytes. Lines with a comment may be longer.
const MAX_LINE: usize = 3 * MAX_MESSAGE + 256;

/// Feed a trace of bus cycles to an emulated controller, and save what its glass shows
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdfb decode bus.trace --panel bg16080a --glass glass.pbm")]
pub struct Args {
    /// One bus cycle or I2C write a line, as `play --trace` writes it; plain or gzipped
    trace: PathBuf,
    /// The panel that the trace was sent to
    #[arg(long, value_parser = config::panel_by_name)]
    panel: Profile,
    /// Where to write the glass at each F (frame) line, as a multi-image PBM. For a character panel
    /// it is text; for an APU0594, only if FILE ends in .txt
    #[arg(long, value_name = "FILE")]
    glass: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let name = args.trace.display();
    let mut trace = files::open(&args.trace)?;
    let mut output = Output::create(&args.glass)?;
    let mut replay = Replay::new(&Spec::for_profile(&args.panel));
    // Scripts rely on an APU0594's glass being a picture.
    let allows_text = !matches!(args.panel.chip, Chip::Apu0594(_))
        || args.glass.extension().is_some_and(|it| it == "txt");
    let mut line = Vec::new();
    let (mut frames, mut first_ignored) = (0u64, None);
    for number in 1u64.. {
        let entry = read_line(&mut trace, &mut line)
            .and_then(|line| Ok(Entry::parse(line.trim_start_matches('\u{FEFF}'))?))
            .with_context(|| format!("{name}, line {number}"))?;
        match entry.map(|entry| replay.feed(entry)) {
            None if line.is_empty() => break,
            None | Some(Replayed::Cycle) => {}
            Some(Replayed::Ignored) => {
                first_ignored.get_or_insert(number);
            }
            Some(Replayed::Frame(glass)) => {
                frames += 1;
                output.append(|file| match replay.text().filter(|_| allows_text) {
                    Some(rows) => text::write(file, &rows),
                    None => pbm::write(file, &glass),
                })?;
            }
        }
    }
    ensure!(
        frames > 0,
        "{name} has no F line, so there is no frame to write"
    );
    if let Some(number) = first_ignored {
        let (chip, ignored) = (args.panel.chip.name(), replay.ignored());
        eprintln!("lcdfb: the {chip} ignored {ignored} of the bytes, the first in line {number}");
    }
    output.complete()
}

/// Reads a line into `line`, which is left empty at the end of the input.
fn read_line<'a>(input: &mut impl BufRead, line: &'a mut Vec<u8>) -> Result<Cow<'a, str>> {
    line.clear();
    input.take(MAX_LINE as u64).read_until(b'\n', line)?;
    if line.len() == MAX_LINE && !line.ends_with(b"\n") {
        ensure!(line.contains(&b'#'), "it is too long to be a bus cycle");
        input.skip_until(b'\n')?;
    }
    Ok(String::from_utf8_lossy(line))
}

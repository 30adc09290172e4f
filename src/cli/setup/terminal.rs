//! The console on standard input and output, which may be pipes.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use image::{GrayImage, ImageFormat, Luma};
use tokio::runtime::Runtime;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::mpsc;

use super::console::{Console, Stopped};
use crate::cli::watch::mosaic;
use crate::cli::{client, output};
use crate::frame::Bitmap;

const MAX_LINE: u64 = 4096;
const PICTURE_SCALE: u32 = 3;

pub struct Terminal {
    runtime: Runtime,
    lines: mpsc::Receiver<String>,
    /// Caught, so that the pins are parked and the service is started again.
    signals: [Signal; 3],
    picture_file: Option<PathBuf>,
}

impl Terminal {
    pub fn open(picture_file: Option<PathBuf>) -> Result<Self> {
        let runtime = client::runtime()?;
        let catch = |kind| runtime.block_on(async { signal(kind) });
        let signals = [
            catch(SignalKind::interrupt())?,
            catch(SignalKind::terminate())?,
            catch(SignalKind::hangup())?,
        ];
        let (sender, lines) = mpsc::channel(1);
        std::thread::Builder::new().spawn(move || {
            while read_line().is_some_and(|line| sender.blocking_send(line).is_ok()) {}
        })?;
        Ok(Self {
            runtime,
            lines,
            signals,
            picture_file,
        })
    }
}

fn read_line() -> Option<String> {
    let mut line = Vec::new();
    let mut input = io::stdin().lock().take(MAX_LINE);
    let length = input.read_until(b'\n', &mut line).ok()?;
    (length > 0).then(|| String::from_utf8_lossy(&line).trim_end().into())
}

impl Console for Terminal {
    fn say(&mut self, text: &str) -> Result<()> {
        output::line(text).context("cannot write to the terminal")
    }

    fn show(&mut self, picture: &Bitmap) -> Result<()> {
        let Some(file) = &self.picture_file else {
            let (columns, rows) = mosaic::size_needed(picture);
            self.say(&mosaic::lines(picture, (columns, rows)).join("\n"))?;
            let hint = "for a narrower terminal, use --picture";
            return self.say(&format!(
                "(The emulated glass, in {columns} columns; {hint}.)"
            ));
        };
        let [width, height] = [picture.width(), picture.height()].map(|it| it as u32);
        let image = GrayImage::from_fn(width * PICTURE_SCALE, height * PICTURE_SCALE, |x, y| {
            let [x, y] = [x, y].map(|it| (it / PICTURE_SCALE) as usize);
            Luma([u8::from(picture.get(x, y)) * u8::MAX])
        });
        let name = file.display().to_string();
        let saved = image.save_with_format(file, ImageFormat::Png);
        saved.with_context(|| format!("cannot write {name}"))?;
        self.say(&format!("(The emulated glass is in {name}.)"))
    }

    fn read(&mut self, prompt: &str) -> Result<String> {
        let mut out = io::stdout();
        let prompted = out.write_all(prompt.as_bytes()).and_then(|()| out.flush());
        prompted.context("cannot write to the terminal")?;
        let [interrupt, terminate, hangup] = &mut self.signals;
        let line = self.runtime.block_on(async {
            // Lets a signal that came during a card overtake an answer that a pipe has ready.
            tokio::task::yield_now().await;
            tokio::select! {
                biased;
                _ = interrupt.recv() => None,
                _ = terminate.recv() => None,
                _ = hangup.recv() => None,
                line = self.lines.recv() => line,
            }
        });
        if line.is_none() || !io::stdin().is_terminal() {
            self.say(line.as_deref().unwrap_or_default())?;
        }
        Ok(line.ok_or(Stopped)?)
    }
}

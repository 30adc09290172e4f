//! `lcdfb image`. Files are decoded here, so that the daemon only ever sees bitmaps.

mod classify;
mod dither;
pub mod file;
mod render;
#[cfg(test)]
mod tests;
mod tone;

use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::client::Target;
use crate::mirror::Shading;
use crate::scene::limits;
use render::Style;

/// Show a picture, fitted to the glass, in place of the status text
///
/// Takes PNG, JPEG, GIF, BMP and PNM. Photos are dithered and drawings are kept crisp. An animated
/// GIF loops until it is replaced or cleared.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb image logo.png
  lcdfb image --threshold 160 scan.jpg
  gnuplot chart.gp | lcdfb image -")]
pub struct Args {
    /// The picture, or - for standard input
    file: PathBuf,
    /// Swap black and white
    #[arg(long)]
    invert: bool,
    /// Dither, even if it looks like a drawing
    #[arg(long)]
    dither: bool,
    /// Do not dither: a brightness of at least this much, of 255, is white
    #[arg(long, value_name = "LEVEL", conflicts_with = "dither")]
    threshold: Option<u8>,
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    let (name, bytes) = if args.file.as_os_str() == "-" {
        ("standard input".into(), file::read(io::stdin().lock()))
    } else {
        let opened = File::open(&args.file).map_err(Into::into);
        (args.file.display().to_string(), opened.and_then(file::read))
    };
    let context = || format!("cannot show {name}");
    let bytes = bytes.with_context(context)?;
    let decoded = file::decode(&bytes).with_context(context)?;

    target.run(async |display| {
        let capabilities = display.capabilities().await?;
        ensure!(
            capabilities.iter().any(|it| it == "graphics"),
            "a character panel cannot show pictures"
        );
        let (width, height) = (display.width().await?, display.height().await?);
        let size = (width as usize, height as usize);
        let style = Style {
            size,
            white_is_on: args.invert != (display.negative().await? && !file::is_pbm(&bytes)),
            shading: (args.threshold.map(Shading::Threshold))
                .or(args.dither.then_some(Shading::Dither)),
            max_frames: limits::ANIMATION_FRAMES
                .min(limits::PICTURE / (size.0.div_ceil(8) * size.1)),
        };
        let frames = render::render(decoded, &style).with_context(context)?;
        let frames: Vec<_> = (frames.iter())
            .map(|(bitmap, delay)| (bitmap.bytes(), delay.as_millis() as u32))
            .collect();
        display.set_picture(width, height, &frames).await?;
        Ok(display.sync().await?)
    })
}

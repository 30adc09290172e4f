//! `lcdfb image`, and the `file` of an image widget. The daemon is sent only pixels.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lcdfb_client::{DisplayProxy, Options};

use super::args::{self, Pair};
use super::client::{self, Target};
use crate::mirror::Shading;
use crate::picture::render::{self, Style};
use crate::picture::{Import, file};
use crate::scene::{limits, quote};
use crate::words;

/// Show a picture, fitted to the glass, in place of the status text
///
/// Takes PNG, JPEG, GIF, BMP, PNM, SVG, WebP, TIFF, ICO and XBM. Photos are dithered, and drawings
/// and logos are kept crisp. An animated GIF or WebP loops until it is replaced or cleared.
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
    let context = || cannot_show(&args.file);
    let bytes = read(&args.file).with_context(context)?;
    let decoded = file::decode(&bytes).with_context(context)?;

    target.run(async |display| {
        let (width, height) = glass(&display).await?;
        let size = (width as usize, height as usize);
        let negative = display.negative().await?;
        if negative && file::is_pbm(&bytes) && !args.invert {
            super::output::error_line(
                "note: a PBM's black pixels are turned on, which looks bright on this glass; \
                 --invert shows it as a picture viewer does",
            );
        }
        let style = Style {
            size,
            white_is_on: args.invert != (negative && !file::is_bitmap(&bytes)),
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
        display.sync().await?;
        client::warn_if_covered(&display, "", &[]).await;
        Ok(())
    })
}

/// The options of an image widget, with the pixels of its `file` in place of the name.
pub async fn widget_options<'a>(
    pairs: &'a [Pair],
    display: &DisplayProxy<'_>,
) -> Result<Options<'a>> {
    let mut options = args::options(pairs);
    let mut take = |name: &str| {
        options.remove(name);
        let pair = pairs.iter().rfind(|Pair(key, _)| key == name);
        pair.map(|Pair(_, value)| value.as_str())
    };
    let Some(path) = take("file").map(Path::new) else {
        return Ok(options);
    };
    let mut flag = |name| {
        let wrong = |word| format!("`{name}` must be true or false, not {}", quote(word));
        let flag = take(name).map(|word| words::flag(word).with_context(|| wrong(word)));
        flag.transpose()
    };
    let (width, height) = glass(display).await?;
    let import = Import {
        glass: (width as usize, height as usize),
        negative: display.negative().await?,
        enlarge: flag("enlarge")?.unwrap_or(false),
        dither: flag("dither")?,
    };
    let greys = read(path).and_then(|bytes| import.greys(&bytes));
    let greys = greys.with_context(|| cannot_show(path))?;
    options.insert("value", greys.to_bytes().into());
    Ok(options)
}

fn read(path: &Path) -> Result<Vec<u8>> {
    match path.as_os_str() == "-" {
        true => file::read(io::stdin().lock()),
        false => file::read(File::open(path)?),
    }
}

fn cannot_show(path: &Path) -> String {
    match path.as_os_str() == "-" {
        true => "cannot show standard input".to_owned(),
        false => format!("cannot show {}", path.display()),
    }
}

/// The size of a graphic panel.
async fn glass(display: &DisplayProxy<'_>) -> Result<(u32, u32)> {
    let capabilities = display.capabilities().await?;
    ensure!(
        capabilities.iter().any(|it| it == "graphics"),
        "a character panel cannot show pictures"
    );
    Ok((display.width().await?, display.height().await?))
}

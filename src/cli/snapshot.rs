//! `lcdfb snapshot`.

use std::io::{self, Cursor, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use image::{GrayImage, ImageFormat, Luma};
use lcdfb_client::DisplayProxy;

use super::client::Target;
use super::files::Output;
use super::output;
use crate::frame::{Bitmap, pbm};

/// Save a screenshot
///
/// A PNG has the panel's light and dark, and half-tone in grey. In a PBM, 1 is a pixel that is on. Text is for character panels.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb snapshot --scale 2 screen.png
  lcdfb snapshot --glass screen.txt
  ssh kiosk lcdfb snapshot - > screen.png")]
pub struct Args {
    /// Read the picture back from the controller; needs an emulated panel or wired reads
    #[arg(long)]
    glass: bool,
    /// Enlarge a PNG or PBM by this factor
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u8).range(1..=8))]
    scale: u8,
    /// The output file, ending in .png, .pbm or .txt; or - for a PNG on standard output
    #[arg(value_parser = PathBufValueParser::new().try_map(with_format))]
    file: (PathBuf, Format),
}

#[derive(Clone, Copy)]
enum Format {
    Png,
    Pbm,
    Text,
}

fn with_format(path: PathBuf) -> Result<(PathBuf, Format), &'static str> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        _ if path.as_os_str() == "-" => Ok((path, Format::Png)),
        Some("png") => Ok((path, Format::Png)),
        Some("pbm") => Ok((path, Format::Pbm)),
        Some("txt") => Ok((path, Format::Text)),
        _ => Err("the name must end in .png, .pbm or .txt"),
    }
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    let (path, format) = args.file;
    let piped = path.as_os_str() == "-";
    ensure!(
        !(piped && io::stdout().is_terminal()),
        "a PNG cannot be printed on a terminal; redirect it to a file, or use `lcdfb watch`"
    );
    let (snapshot, negative) = target.run(async |display| {
        Ok((
            Snapshot::take(&display, args.glass).await?,
            display.negative().await?,
        ))
    })?;
    let snapshot = snapshot.map(|picture| enlarged(&picture, args.scale.into()));

    let mut bytes = Vec::new();
    match format {
        Format::Png => bytes = snapshot.png(negative)?,
        Format::Pbm => pbm::write(&mut bytes, &snapshot.pixels)?,
        Format::Text => {
            ensure!(
                !snapshot.lines.is_empty(),
                "only a character panel has text; use .png or .pbm"
            );
            bytes = output::escape_controls(&(snapshot.lines.join("\n") + "\n")).into_bytes();
        }
    }
    if piped {
        let mut out = io::stdout();
        return Ok(out.write_all(&bytes).and_then(|()| out.flush())?);
    }
    let mut file = Output::create(&path)?;
    file.append(|file| file.write_all(&bytes))?;
    file.complete()
}

fn enlarged(picture: &Bitmap, scale: usize) -> Bitmap {
    let (width, height) = (picture.width() * scale, picture.height() * scale);
    Bitmap::from_fn(width, height, |x, y| picture.get(x / scale, y / scale))
}

/// What the daemon says that a display shows.
pub struct Snapshot {
    /// With a chequer in place of `grey`.
    pub pixels: Bitmap,
    pub grey: Bitmap,
    /// The rows of a character panel.
    pub lines: Vec<String>,
}

impl Snapshot {
    pub async fn take(display: &DisplayProxy<'_>, glass: bool) -> zbus::Result<Self> {
        let (width, height, bits, grey, lines) = display.grey_snapshot(glass).await?;
        let bitmap = |bits| {
            let cause = "the daemon sent a picture that does not match its size";
            Bitmap::from_bytes(width as usize, height as usize, bits)
                .ok_or_else(|| zbus::Error::Failure(cause.into()))
        };
        Ok(Self {
            pixels: bitmap(bits)?,
            grey: bitmap(grey)?,
            lines,
        })
    }

    pub fn map(self, change: impl Fn(Bitmap) -> Bitmap) -> Self {
        Self {
            pixels: change(self.pixels),
            grey: change(self.grey),
            lines: self.lines,
        }
    }

    /// White is what looks bright on the glass.
    pub fn png(&self, negative: bool) -> Result<Vec<u8>> {
        let Self { pixels, grey, .. } = self;
        let greys = GrayImage::from_fn(pixels.width() as u32, pixels.height() as u32, |x, y| {
            let (x, y) = (x as usize, y as usize);
            Luma([match pixels.get(x, y) == negative {
                _ if grey.get(x, y) => 128,
                true => u8::MAX,
                false => 0,
            }])
        });
        let mut bytes = Cursor::new(Vec::new());
        greys.write_to(&mut bytes, ImageFormat::Png)?;
        Ok(bytes.into_inner())
    }
}

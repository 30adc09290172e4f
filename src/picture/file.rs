//! Reads a picture file of any supported format, within limits.

use std::io::{Cursor, ErrorKind, Read};
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use image::codecs::gif::GifDecoder;
use image::metadata::Orientation;
use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits,
};

// Together these keep the worst case, a progressive CMYK JPEG, under 512 MB.
const MAX_FILE_MIB: u64 = 48;
const MAX_MEGAPIXELS: u64 = 34;
const MAX_SIDE: u32 = 32768;
const MAX_DECODER_BYTES: u64 = 300 << 20;
/// All the frames of an animation together, which bounds the time that it takes to decode.
const MAX_ANIMATION_MEGAPIXELS: u64 = 200;

const TRUNCATED: &str = "it is cut short";

/// A still picture, or a frame of an animation composited over the earlier ones.
pub struct Frame {
    pub image: DynamicImage,
    pub orientation: Orientation,
    /// Zero unless the format can animate.
    pub delay: Duration,
    /// The file has other frames.
    pub animated: bool,
}

pub type Frames<'a> = Box<dyn Iterator<Item = Result<Frame>> + 'a>;

pub fn read(input: impl Read) -> Result<Vec<u8>> {
    let (mut bytes, max_bytes) = (Vec::new(), MAX_FILE_MIB << 20);
    input.take(max_bytes + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= max_bytes,
        "it is larger than the limit of {MAX_FILE_MIB} MiB"
    );
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// A PBM says which pixels are on, where other formats say how the glass should look.
pub fn is_pbm(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'1' | b'4', ..])
}

/// The size that the file's header states, if its format has one.
pub fn dimensions(bytes: &[u8]) -> Option<(u32, u32)> {
    let reader = ImageReader::with_format(Cursor::new(bytes), image::guess_format(bytes).ok()?);
    reader.into_dimensions().ok()
}

pub fn decode(bytes: &[u8]) -> Result<Frames<'_>> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm};
    ensure!(!bytes.is_empty(), "it is empty");
    match image::guess_format(bytes) {
        Ok(Gif) => animation(bytes),
        Ok(format @ (Png | Jpeg | Bmp | Pnm)) => Ok(Box::new([still(bytes, format)].into_iter())),
        _ => bail!("it is not a PNG, JPEG, GIF, BMP or PNM picture"),
    }
}

fn still(bytes: &[u8], format: ImageFormat) -> Result<Frame> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits());
    let decoder = reader.into_decoder().map_err(explain);
    if let Ok(decoder) = &decoder {
        check_size(decoder.dimensions())?;
    }
    ensure!(has_end_marker(bytes, format), TRUNCATED);
    let mut decoder = decoder?;
    Ok(Frame {
        orientation: decoder.orientation().map_err(explain)?,
        image: DynamicImage::from_decoder(decoder).map_err(explain)?,
        delay: Duration::ZERO,
        animated: false,
    })
}

fn animation(bytes: &[u8]) -> Result<Frames<'_>> {
    let open = || -> Result<_> {
        let mut decoder = GifDecoder::new(Cursor::new(bytes)).map_err(explain)?;
        let pixels = check_size(decoder.dimensions())?;
        decoder.set_limits(limits()).map_err(explain)?;
        Ok((decoder.into_frames(), pixels))
    };
    // Looking ahead later would hold two frames in memory.
    let animated = open()?.0.nth(1).is_some();
    let (frames, pixels) = open()?;
    let frames = (1..).zip(frames);
    Ok(Box::new(frames.map(move |(count, frame)| {
        ensure!(
            count * pixels <= MAX_ANIMATION_MEGAPIXELS * 1_000_000,
            "its frames add up to more than the limit of {MAX_ANIMATION_MEGAPIXELS} megapixels"
        );
        let frame = frame.map_err(explain)?;
        Ok(Frame {
            // As in browsers, which is what these files are made for.
            delay: match Duration::from(frame.delay()) {
                delay if delay.as_millis() <= 10 => Duration::from_millis(100),
                delay => delay,
            },
            image: frame.into_buffer().into(),
            orientation: Orientation::NoTransforms,
            animated,
        })
    })))
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_DECODER_BYTES);
    limits
}

/// Returns the number of pixels.
fn check_size((width, height): (u32, u32)) -> Result<u64> {
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels > 0, "it has no pixels");
    ensure!(
        pixels <= MAX_MEGAPIXELS * 1_000_000 && width.max(height) <= MAX_SIDE,
        "it is too large at {width}x{height}: the limit is {MAX_MEGAPIXELS} megapixels, \
         and {MAX_SIDE} pixels a side"
    );
    Ok(pixels)
}

/// The JPEG decoder fills in a missing end with grey, and the PNG decoder notices one only late.
fn has_end_marker(bytes: &[u8], format: ImageFormat) -> bool {
    let holds = |bytes: &[u8], mark: &[u8]| bytes.windows(mark.len()).rev().any(|it| it == mark);
    match format {
        ImageFormat::Png => holds(bytes, b"\0\0\0\0IEND"),
        ImageFormat::Jpeg => holds(jpeg_scans(bytes), &[0xFF, 0xD9]),
        _ => true,
    }
}

/// Skips the segments before the first scan, since a thumbnail there has an end mark of its own.
fn jpeg_scans(mut bytes: &[u8]) -> &[u8] {
    loop {
        bytes = match bytes {
            [] | [0xFF, 0xDA, ..] => return bytes,
            [0xFF, 0xC0..=0xCF | 0xDB..=0xFE, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([*high, *low]));
                bytes.get(2 + length..).unwrap_or_default()
            }
            [_, rest @ ..] => rest,
        }
    }
}

fn explain(error: ImageError) -> anyhow::Error {
    match error {
        ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            anyhow!(TRUNCATED)
        }
        ImageError::Limits(_) => anyhow!("it is too large to decode within the memory limit"),
        // A decoder may quote bytes of the file.
        other => {
            let message = other.to_string().replace(char::is_control, " ");
            anyhow!("it is damaged or of an unusual kind: {}", message.trim())
        }
    }
}

//! Reads a picture file of any supported format, within limits.

use std::io::{Cursor, ErrorKind, Read};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use image::codecs::gif::GifDecoder;
use image::codecs::webp::WebPDecoder;
use image::metadata::Orientation;
use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits,
};

use super::formats::{animation, ico, svg, tiff, unsupported, xbm};

// Together these keep the worst case, a progressive CMYK JPEG, under 512 MB.
const MAX_FILE_MIB: u64 = 48;
const MAX_MEGAPIXELS: u64 = 34;
const MAX_SIDE: u32 = 32768;
const MAX_DECODER_BYTES: u64 = 300 << 20;
/// All the frames of an animation together, which bounds the time that it takes to decode.
const MAX_ANIMATION_MEGAPIXELS: u64 = 200;
/// Its decoder holds several copies of a frame.
const MAX_ANIMATED_WEBP_MEGAPIXELS: u64 = 16;
const DAEMON_MEGAPIXELS: u64 = 5;
const DAEMON_DECODER_BYTES: u64 = 48 << 20;

pub(super) const TRUNCATED: &str = "it is cut short";
pub(super) const TOO_MUCH_MEMORY: &str = "it is too large to decode within the memory limit";

/// A still picture, or a frame of an animation composited over the earlier ones.
pub struct Frame {
    pub image: DynamicImage,
    /// The size that it is meant to have. That is the image's, unless it was drawn from an SVG.
    pub size: (usize, usize),
    pub orientation: Orientation,
    /// Zero unless the format can animate.
    pub delay: Duration,
    /// How many frames the file has.
    pub count: usize,
}

impl Frame {
    pub fn still(image: DynamicImage) -> Self {
        Self {
            size: (image.width() as usize, image.height() as usize),
            image,
            orientation: Orientation::NoTransforms,
            delay: Duration::ZERO,
            count: 1,
        }
    }

    pub fn is_animated(&self) -> bool {
        self.count > 1
    }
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

/// A PBM or an XBM says which pixels are on, where other formats say how the glass should look.
/// Such a pixel is decoded as black.
pub fn is_bitmap(bytes: &[u8]) -> bool {
    is_pbm(bytes) || xbm::is_one(bytes)
}

pub fn is_pbm(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'1' | b'4', ..])
}

/// A file that the configuration names, or the first frame of it.
///
/// The daemon decodes these itself. So it takes only formats whose header bounds the time and the
/// memory that they need, and whose decoders are small.
pub fn decode_in_daemon(bytes: &[u8]) -> Result<Frame> {
    use ImageFormat::{Bmp, Gif, Ico, Jpeg, Png, Pnm, Tiff, WebP};
    ensure!(!bytes.is_empty(), "it is empty");
    let format = match format_of(bytes) {
        Some(format @ (Png | Jpeg | Gif | Bmp | Pnm)) => format,
        Some(WebP) => return Err(unsupported::for_commands("WebP")),
        Some(Tiff) => return Err(unsupported::for_commands("TIFF")),
        Some(Ico) => return Err(unsupported::for_commands("ICO")),
        _ if svg::is_one(bytes) => return Err(unsupported::for_commands("SVG")),
        _ if xbm::is_one(bytes) => return Err(unsupported::for_commands("XBM")),
        _ => return Err(unsupported::refusal(bytes, "PNG, JPEG, GIF, BMP or PNM")),
    };
    if let Ok((width, height)) = reader(bytes, format, DAEMON_DECODER_BYTES).into_dimensions() {
        ensure!(
            u64::from(width) * u64::from(height) <= DAEMON_MEGAPIXELS * 1_000_000,
            "at {width}x{height} it is over the limit of {DAEMON_MEGAPIXELS} megapixels; \
             save a smaller copy"
        );
    }
    still_within(bytes, format, DAEMON_DECODER_BYTES)
}

pub fn decode(bytes: &[u8]) -> Result<Frames<'_>> {
    use ImageFormat::{Bmp, Gif, Ico, Jpeg, Png, Pnm, Tiff, WebP};
    ensure!(!bytes.is_empty(), "it is empty");
    let frame = match format_of(bytes) {
        Some(Gif) => return gif(bytes),
        Some(WebP) => match animation::webp(bytes).context(TRUNCATED)? {
            0 => still(bytes, WebP),
            count => return animated_webp(bytes, count),
        },
        Some(Ico) => {
            let (largest, format) = ico::largest(bytes).context(TRUNCATED)?;
            still(&largest, format)
        }
        Some(Tiff) => tiff::unusual(bytes)?.map_or_else(|| still(bytes, Tiff), Ok),
        Some(format @ (Png | Jpeg | Bmp | Pnm)) => still(bytes, format),
        _ if svg::is_one(bytes) => svg::decode(bytes),
        _ if xbm::is_one(bytes) => xbm::decode(bytes).map(Frame::still),
        _ => Err(unsupported::refusal(
            bytes,
            "PNG, JPEG, GIF, BMP, PNM, SVG, WebP, TIFF, ICO or XBM",
        )),
    };
    Ok(Box::new([Ok(frame?)].into_iter()))
}

fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    match bytes {
        // BigTIFF.
        [b'I', b'I', b'+', 0, ..] | [b'M', b'M', 0, b'+', ..] => Some(ImageFormat::Tiff),
        _ => image::guess_format(bytes).ok(),
    }
}

fn reader(bytes: &[u8], format: ImageFormat, max_bytes: u64) -> ImageReader<Cursor<&[u8]>> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits(max_bytes));
    reader
}

fn still(bytes: &[u8], format: ImageFormat) -> Result<Frame> {
    still_within(bytes, format, MAX_DECODER_BYTES)
}

fn still_within(bytes: &[u8], format: ImageFormat, max_bytes: u64) -> Result<Frame> {
    let decoder = reader(bytes, format, max_bytes)
        .into_decoder()
        .map_err(explain);
    if let Ok(decoder) = &decoder {
        check_size(decoder.dimensions())?;
        let fits = format != ImageFormat::Tiff || decoder.total_bytes() <= tiff::MAX_BYTES;
        ensure!(fits, TOO_MUCH_MEMORY);
    }
    ensure!(has_end_marker(bytes, format), TRUNCATED);
    let mut decoder = decoder?;
    let orientation = decoder.orientation().map_err(explain)?;
    let image = match DynamicImage::from_decoder(decoder).map_err(explain)? {
        // The steps that follow read whole numbers.
        image @ (DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_)) => {
            image.into_rgba8().into()
        }
        image => image,
    };
    Ok(Frame {
        orientation,
        ..Frame::still(image)
    })
}

fn gif(bytes: &[u8]) -> Result<Frames<'static>> {
    let (bytes, count) = animation::gif(bytes).context(TRUNCATED)?;
    let mut decoder = GifDecoder::new(Cursor::new(bytes)).map_err(explain)?;
    decoder
        .set_limits(limits(MAX_DECODER_BYTES))
        .map_err(explain)?;
    frames(decoder, count)
}

fn animated_webp(bytes: &[u8], count: usize) -> Result<Frames<'_>> {
    let decoder = WebPDecoder::new(Cursor::new(bytes)).map_err(explain)?;
    let pixels = check_size(decoder.dimensions())?;
    ensure!(
        pixels <= MAX_ANIMATED_WEBP_MEGAPIXELS * 1_000_000,
        TOO_MUCH_MEMORY
    );
    frames(decoder, count)
}

fn frames<'a>(
    decoder: impl AnimationDecoder<'a> + ImageDecoder,
    count: usize,
) -> Result<Frames<'a>> {
    ensure!(
        count as u64 * check_size(decoder.dimensions())? <= MAX_ANIMATION_MEGAPIXELS * 1_000_000,
        "its frames add up to more than the limit of {MAX_ANIMATION_MEGAPIXELS} megapixels"
    );
    Ok(Box::new(decoder.into_frames().map(move |frame| {
        let frame = frame.map_err(explain)?;
        Ok(Frame {
            // As in browsers, which is what these files are made for.
            delay: match Duration::from(frame.delay()) {
                delay if delay.as_millis() <= 10 => Duration::from_millis(100),
                delay => delay,
            },
            count,
            ..Frame::still(frame.into_buffer().into())
        })
    })))
}

fn limits(max_bytes: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(max_bytes);
    limits
}

/// Returns the number of pixels.
pub(super) fn check_size((width, height): (u32, u32)) -> Result<u64> {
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
        ImageError::Limits(_) => anyhow!(TOO_MUCH_MEMORY),
        other => damaged(other),
    }
}

pub(super) fn damaged(cause: impl ToString) -> anyhow::Error {
    // A decoder may quote bytes of the file.
    let cause = cause.to_string().replace(char::is_control, " ");
    let cause: String = cause.trim().chars().take(200).collect();
    anyhow!("it is damaged or of an unusual kind: {cause}")
}

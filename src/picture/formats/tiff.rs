//! The first page of a TIFF, if it is of a kind that the `image` crate refuses or gets wrong: a fax,
//! a palette, few greys, grey with alpha, or a JPEG's luma and chroma.

use std::io::Cursor;

use anyhow::{Context, Result, anyhow, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, GrayAlphaImage, GrayImage, Luma, LumaA, Rgb, RgbImage};
use tiff::decoder::{Decoder, DecodingResult, Limits, ifd};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::fax::{self, Coding};
use crate::picture::file::{Frame, TOO_MUCH_MEMORY, TRUNCATED, check_size, damaged};

/// Half of what other formats may take, since the samples are decoded and then copied.
pub const MAX_BYTES: u64 = 140 << 20;

// Values of the photometric interpretation.
const BLACK_IS_ZERO: u8 = 1;
const PALETTE: u32 = 3;

type Page<'a> = Decoder<Cursor<&'a [u8]>>;

/// `None` leaves it to the `image` crate.
pub fn unusual(bytes: &[u8]) -> Result<Option<Frame>> {
    let mut page = open(bytes)?;
    let size = page.dimensions().map_err(explain)?;
    check_size(size)?;
    let image = if let Some(coding) = fax_coding(&mut page) {
        fax_page(&mut page, bytes, size, coding)?
    } else if tag(&mut page, Tag::PhotometricInterpretation) == Some(PALETTE) {
        let colours = page.get_tag_u16_vec(Tag::ColorMap).map_err(explain)?;
        let greys =
            with_greys_for_palette(bytes).context("its kind of palette is not supported")?;
        let indices = Samples::read(&mut open(&greys)?)?;
        ensure!(colours.len() == 3 << indices.bits, "its palette is damaged");
        let colour = |x, y| {
            let index = usize::from(indices.get(x, y, 0));
            Rgb([0, 1, 2].map(|channel| (colours[(channel << indices.bits) + index] >> 8) as u8))
        };
        RgbImage::from_fn(size.0, size.1, colour).into()
    } else {
        match page.colortype().map_err(explain)? {
            ColorType::Gray(2 | 4) | ColorType::YCbCr(8) => {
                let samples = Samples::read(&mut page)?;
                let step = (255 / ((1 << samples.bits) - 1)) as u8;
                GrayImage::from_fn(size.0, size.1, |x, y| Luma([samples.get(x, y, 0) * step]))
                    .into()
            }
            ColorType::Multiband { num_samples: 2, .. } => {
                let samples = Samples::read(&mut page)?;
                let pixel = |x, y| LumaA([0, 1].map(|channel| samples.get(x, y, channel)));
                GrayAlphaImage::from_fn(size.0, size.1, pixel).into()
            }
            _ => return Ok(None),
        }
    };
    let orientation = tag(&mut page, Tag::Orientation).and_then(|it| it.try_into().ok());
    let mut frame = Frame::still(image);
    frame.orientation = (orientation.and_then(Orientation::from_exif)).unwrap_or(frame.orientation);
    Ok(Some(frame))
}

fn open(bytes: &[u8]) -> Result<Page<'_>> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_BYTES as usize;
    let page = Decoder::new(Cursor::new(bytes)).map_err(explain)?;
    Ok(page.with_limits(limits))
}

fn tag(page: &mut Page, tag: Tag) -> Option<u32> {
    page.get_tag_u32(tag).ok()
}

fn explain(error: TiffError) -> anyhow::Error {
    match error {
        TiffError::IoError(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
            anyhow!(TRUNCATED)
        }
        TiffError::LimitsExceeded => anyhow!(TOO_MUCH_MEMORY),
        other => damaged(other),
    }
}

/// A page's samples, cut to 8 bits at most.
struct Samples {
    bytes: Vec<u8>,
    bits: usize,
    /// The bits from one pixel, and from one channel, to the next.
    pixel_step: usize,
    channel_step: usize,
    row_bytes: usize,
}

impl Samples {
    fn read(page: &mut Page) -> Result<Self> {
        let colour = page.colortype().map_err(explain)?;
        let (bits, channels) = (usize::from(colour.bit_depth()), colour.num_samples());
        let mut buffer = DecodingResult::U8(Vec::new());
        let layout = page.read_image_to_buffer(&mut buffer).map_err(explain)?;
        let bytes = match (buffer, bits, channels) {
            (DecodingResult::U8(bytes), 1 | 2 | 4, 1) | (DecodingResult::U8(bytes), 8, _) => bytes,
            (DecodingResult::U16(wide), 16, 2) => wide.iter().map(|it| (it >> 8) as u8).collect(),
            _ => return Err(damaged(format!("it has samples of {bits} bits"))),
        };
        let (width, height) = page.dimensions().map_err(explain)?;
        let (bits, planes) = (bits.min(8), layout.planes.max(1));
        let pixel_step = bits * usize::from(channels) / planes;
        let row_bytes = (width as usize * pixel_step).div_ceil(8);
        let plane_bytes = row_bytes * height as usize;
        ensure!(bytes.len() >= plane_bytes * planes, TOO_MUCH_MEMORY);
        Ok(Self {
            bytes,
            bits,
            pixel_step,
            channel_step: if planes > 1 { plane_bytes * 8 } else { bits },
            row_bytes,
        })
    }

    fn get(&self, x: u32, y: u32, channel: usize) -> u8 {
        let bit = x as usize * self.pixel_step + channel * self.channel_step;
        self.bytes[y as usize * self.row_bytes + bit / 8] << (bit % 8) >> (8 - self.bits)
    }
}

/// The `tiff` crate refuses a palette, but gives the indices if it takes them for greys.
fn with_greys_for_palette(bytes: &[u8]) -> Option<Vec<u8>> {
    // The tag, its type and count, and its value.
    let (entry, value): (&[u8], _) = match bytes.get(..4)? {
        b"II*\0" => (&[6, 1, 3, 0, 1, 0, 0, 0, 3, 0], 8),
        b"MM\0*" => (&[1, 6, 0, 3, 0, 0, 0, 1, 0, 3], 9),
        _ => return None,
    };
    let directory = match (bytes[0], *bytes.get(4..)?.first_chunk()?) {
        (b'I', offset) => u32::from_le_bytes(offset),
        (_, offset) => u32::from_be_bytes(offset),
    };
    let mut copy = bytes.to_vec();
    let mut entries = copy
        .get_mut(directory as usize..)?
        .get_mut(2..)?
        .chunks_mut(12);
    entries.find(|it| it.starts_with(entry))?[value] = BLACK_IS_ZERO;
    Some(copy)
}

fn fax_coding(page: &mut Page) -> Option<Coding> {
    const T4_OPTIONS: Tag = Tag::Unknown(292);
    // Faxes in tiles are rare, and the `image` crate takes those of Group 4.
    tag(page, Tag::TileWidth).is_none().then_some(())?;
    match tag(page, Tag::Compression)? {
        2 => Some(Coding::Runs),
        3 if tag(page, T4_OPTIONS).unwrap_or(0) & 1 == 1 => Some(Coding::Group3Mixed),
        3 => Some(Coding::Group3),
        4 => Some(Coding::Group4),
        _ => None,
    }
}

fn fax_page(
    page: &mut Page,
    bytes: &[u8],
    (width, height): (u32, u32),
    coding: Coding,
) -> Result<DynamicImage> {
    let offsets = page.get_tag_u32_vec(Tag::StripOffsets).map_err(explain)?;
    let lengths = (page.get_tag_u32_vec(Tag::StripByteCounts)).map_err(explain)?;
    // Strips that overlap would multiply the work.
    let total: u64 = lengths.iter().copied().map(u64::from).sum();
    ensure!(total <= bytes.len() as u64, TRUNCATED);
    let rows = tag(page, Tag::RowsPerStrip).map_or(height, |rows| rows.clamp(1, height));
    let low_bit_first = tag(page, Tag::FillOrder) == Some(2);
    let order = |&byte: &u8| [byte, byte.reverse_bits()][usize::from(low_bit_first)];

    let mut image = GrayImage::new(width, height);
    let mut strips = (offsets.into_iter().zip(lengths))
        .map(|(offset, length)| bytes.get(offset as usize..)?.get(..length as usize));
    for strip in image.chunks_mut((width * rows) as usize) {
        let data = strips.next().flatten().context(TRUNCATED)?;
        fax::decode(data.iter().map(order), coding, width as usize, strip)
            .context("its fax data is damaged")?;
    }
    let white = u8::from(tag(page, Tag::PhotometricInterpretation) == Some(BLACK_IS_ZERO.into()));
    (image.iter_mut()).for_each(|it| *it = if *it == white { 255 } else { 0 });

    // At a fax's standard resolution, a pixel is twice as high as it is wide.
    if let (Some(across), Some(down)) = (dpi(page, Tag::XResolution)?, dpi(page, Tag::YResolution)?)
        && (across / down).round() == 2.0
        && check_size((width, height * 2)).is_ok()
    {
        image = GrayImage::from_fn(width, height * 2, |x, y| image[(x, y / 2)]);
    }
    Ok(image.into())
}

fn dpi(page: &mut Page, tag: Tag) -> Result<Option<f64>> {
    Ok(match page.find_tag(tag).map_err(explain)? {
        Some(ifd::Value::Rational(dots, inches)) => Some(f64::from(dots) / f64::from(inches)),
        _ => None,
    })
}

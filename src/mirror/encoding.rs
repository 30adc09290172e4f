//! What the bits of a pixel mean.

use super::fault::Fault;

/// Red, green and blue.
pub type Colour = [u8; 3];

/// A colour for each value of a field.
pub type Palette = [Colour; 256];

/// Every kind of visual is three fields and perhaps a palette. In grey and in indexed pixels all
/// three fields are the whole pixel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub bits: usize,
    /// The order of the bytes in a pixel, or of the pixels in a byte.
    pub high_first: bool,
    /// Red, green and blue.
    pub fields: [Field; 3],
    /// Without one, a field runs evenly from dark to bright.
    pub palette: Option<Palette>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub offset: u32,
    pub length: u32,
}

impl Field {
    pub const fn new(offset: u32, length: u32) -> Self {
        Self { offset, length }
    }
}

impl Encoding {
    pub fn check(&self) -> Result<(), Fault> {
        let inside = |field: &Field| {
            field.length > 0 && field.offset.saturating_add(field.length) as usize <= self.bits
        };
        let reason = if ![1, 2, 4, 8, 16, 24, 32].contains(&self.bits) {
            "its pixels are not of 1, 2, 4, 8, 16, 24 or 32 bits"
        } else if !self.fields.iter().all(inside) {
            "a colour channel is empty or lies outside the pixel"
        } else if self.palette.is_some() && self.fields.iter().any(|field| field.length > 8) {
            "its palette has more than 256 entries"
        } else {
            return Ok(());
        };
        Err(Fault::Unusable(reason))
    }
}

/// The shares of red, green and blue in brightness (ITU-R BT.601), in 256ths.
pub const WEIGHTS: [u16; 3] = [77, 150, 29];

pub fn brightness(colour: Colour) -> u8 {
    let share = |channel: usize| u16::from(colour[channel]) * WEIGHTS[channel];
    ((share(0) + share(1) + share(2) + 128) >> 8) as u8
}

/// Turns pixels into brightness or colour.
pub struct Decoder {
    bits: usize,
    high_first: bool,
    is_xrgb: bool,
    channels: [Channel; 3],
}

struct Channel {
    shift: u32,
    mask: u8,
    levels: [u8; 256],
    /// What each value adds to the brightness, in 256ths.
    shares: [u16; 256],
}

impl Channel {
    fn value(&self, pixel: u32) -> usize {
        usize::from((pixel >> self.shift) as u8 & self.mask)
    }
}

impl Decoder {
    /// `encoding` has passed its check.
    pub fn new(encoding: &Encoding) -> Self {
        let channel = |colour: usize| {
            let field = encoding.fields[colour];
            let kept = field.length.min(8);
            let mask = u8::MAX >> (8 - kept);
            let levels = std::array::from_fn(|value| match &encoding.palette {
                Some(palette) => palette[value][colour],
                None => (u16::from(value as u8 & mask) * 255 / u16::from(mask)) as u8,
            });
            Channel {
                shift: field.offset + field.length - kept,
                mask,
                levels,
                shares: levels.map(|level| u16::from(level) * WEIGHTS[colour]),
            }
        };
        Self {
            bits: encoding.bits,
            high_first: encoding.high_first,
            is_xrgb: encoding.palette.is_none()
                && encoding.fields == [16, 8, 0].map(|offset| Field::new(offset, 8)),
            channels: std::array::from_fn(channel),
        }
    }

    /// Fills `greys` from `bytes`, whose first byte starts with `skip` unwanted pixels.
    pub fn greys(&self, bytes: &[u8], skip: usize, greys: &mut [u8]) {
        let [red, green, blue] = &self.channels;
        self.decode(bytes, skip, greys, |pixel| {
            let share = |channel: &Channel| channel.shares[channel.value(pixel)];
            ((share(red) + share(green) + share(blue) + 128) >> 8) as u8
        });
    }

    /// Like [`Self::greys`], but gives XRGB words.
    pub fn colours(&self, bytes: &[u8], skip: usize, colours: &mut [u32]) {
        if self.is_xrgb {
            return self.decode(bytes, skip, colours, |pixel| pixel);
        }
        let [red, green, blue] = &self.channels;
        self.decode(bytes, skip, colours, |pixel| {
            let level = |channel: &Channel| channel.levels[channel.value(pixel)];
            u32::from_be_bytes([0, level(red), level(green), level(blue)])
        });
    }

    fn decode<T>(&self, bytes: &[u8], skip: usize, row: &mut [T], map: impl Fn(u32) -> T) {
        match self.bits {
            8 => self.decode_words::<1, T>(bytes, row, map),
            16 => self.decode_words::<2, T>(bytes, row, map),
            24 => self.decode_words::<3, T>(bytes, row, map),
            32 => self.decode_words::<4, T>(bytes, row, map),
            _ => self.decode_packed(bytes, skip, row, map),
        }
    }

    fn decode_words<const BYTES: usize, T>(
        &self,
        bytes: &[u8],
        row: &mut [T],
        map: impl Fn(u32) -> T,
    ) {
        for (decoded, pixel) in row.iter_mut().zip(bytes.as_chunks::<BYTES>().0) {
            let mut word = [0; 4];
            word[..BYTES].copy_from_slice(pixel);
            *decoded = map(if self.high_first {
                u32::from_be_bytes(word) >> (32 - 8 * BYTES)
            } else {
                u32::from_le_bytes(word)
            });
        }
    }

    fn decode_packed<T>(&self, bytes: &[u8], skip: usize, row: &mut [T], map: impl Fn(u32) -> T) {
        for (x, decoded) in (skip..).zip(row) {
            let (byte, bit) = (x * self.bits / 8, x * self.bits % 8);
            let shift = if self.high_first {
                8 - self.bits - bit
            } else {
                bit
            };
            *decoded = map(u32::from(bytes[byte] >> shift));
        }
    }
}

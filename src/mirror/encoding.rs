//! What the bits of a pixel mean.

use super::fault::Fault;

/// Red, green and blue for each value of a field.
pub type Palette = [[u8; 3]; 256];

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

/// Turns pixels into brightness.
pub struct Decoder {
    bits: usize,
    high_first: bool,
    channels: [Channel; 3],
}

struct Channel {
    shift: u32,
    mask: u8,
    /// What each value adds to the brightness, in 256ths.
    shares: [u16; 256],
}

impl Decoder {
    /// `encoding` has passed its check.
    pub fn new(encoding: &Encoding) -> Self {
        let channel = |colour: usize| {
            let field = encoding.fields[colour];
            let kept = field.length.min(8);
            let mask = u8::MAX >> (8 - kept);
            let level = |value: usize| match &encoding.palette {
                Some(palette) => u16::from(palette[value][colour]),
                None => u16::from(value as u8 & mask) * 255 / u16::from(mask),
            };
            Channel {
                shift: field.offset + field.length - kept,
                mask,
                shares: std::array::from_fn(|value| level(value) * WEIGHTS[colour]),
            }
        };
        Self {
            bits: encoding.bits,
            high_first: encoding.high_first,
            channels: std::array::from_fn(channel),
        }
    }

    /// Fills `greys` from `bytes`, whose first byte starts with `skip` unwanted pixels.
    pub fn decode(&self, bytes: &[u8], skip: usize, greys: &mut [u8]) {
        match self.bits {
            8 => self.decode_words::<1>(bytes, greys),
            16 => self.decode_words::<2>(bytes, greys),
            24 => self.decode_words::<3>(bytes, greys),
            32 => self.decode_words::<4>(bytes, greys),
            _ => self.decode_packed(bytes, skip, greys),
        }
    }

    fn decode_words<const BYTES: usize>(&self, bytes: &[u8], greys: &mut [u8]) {
        for (grey, pixel) in greys.iter_mut().zip(bytes.as_chunks::<BYTES>().0) {
            let mut word = [0; 4];
            word[..BYTES].copy_from_slice(pixel);
            *grey = self.brightness(if self.high_first {
                u32::from_be_bytes(word) >> (32 - 8 * BYTES)
            } else {
                u32::from_le_bytes(word)
            });
        }
    }

    fn decode_packed(&self, bytes: &[u8], skip: usize, greys: &mut [u8]) {
        for (x, grey) in (skip..).zip(greys) {
            let (byte, bit) = (x * self.bits / 8, x * self.bits % 8);
            let shift = if self.high_first {
                8 - self.bits - bit
            } else {
                bit
            };
            *grey = self.brightness(u32::from(bytes[byte] >> shift));
        }
    }

    fn brightness(&self, pixel: u32) -> u8 {
        let share = |channel: &Channel| {
            channel.shares[usize::from((pixel >> channel.shift) as u8 & channel.mask)]
        };
        let [red, green, blue] = &self.channels;
        ((share(red) + share(green) + share(blue) + 128) >> 8) as u8
    }
}

//! The brightness of a decoded picture, and the background for its transparent areas.

use image::DynamicImage;

use crate::mirror::WEIGHTS;

/// Red, green and blue.
pub type Colour = [u8; 3];

pub fn brightness(colour: Colour) -> u8 {
    let share = |channel: usize| u16::from(colour[channel]) * WEIGHTS[channel];
    ((share(0) + share(1) + share(2) + 128) >> 8) as u8
}

#[derive(Clone, Copy, Default)]
pub struct Tone {
    channels: Colour,
    alpha: u8,
}

impl Tone {
    /// The brightness of this pixel in front of `background`.
    pub fn over(self, background: u8) -> u8 {
        self.blend(self.grey(), background)
    }

    /// The same for whichever of red, green and blue is furthest from `grey`.
    pub fn furthest_channel(self, grey: u8, background: u8) -> u8 {
        let channels = self.channels.into_iter();
        let furthest = channels.max_by_key(|channel| channel.abs_diff(grey));
        self.blend(furthest.unwrap_or(grey), background)
    }

    /// Its colour in front of `background`.
    pub fn colour(self, background: u8) -> Colour {
        self.channels.map(|level| self.blend(level, background))
    }

    fn grey(self) -> u8 {
        brightness(self.channels)
    }

    fn blend(self, level: u8, background: u8) -> u8 {
        let (level, alpha) = (u16::from(level), u16::from(self.alpha));
        ((level * alpha + u16::from(background) * (255 - alpha) + 127) / 255) as u8
    }
}

/// Converts a row at a time, since a second copy of a large photo may not fit in memory.
pub fn for_each_row(image: &DynamicImage, take: impl FnMut(usize, &[Tone])) {
    for_rows(image, 1, take);
}

/// The same for one row in every `step`.
pub fn for_rows(image: &DynamicImage, step: usize, mut take: impl FnMut(usize, &[Tone])) {
    let colour = image.color();
    let pixel_bytes = usize::from(colour.bytes_per_pixel());
    let channels = usize::from(colour.channel_count());
    let sample_bytes = pixel_bytes / channels;
    let top_byte = if cfg!(target_endian = "big") {
        0
    } else {
        sample_bytes - 1
    };
    let place = |channel: usize| channel * sample_bytes + top_byte;
    let places = [0, 1, 2].map(|channel| place(if colour.has_color() { channel } else { 0 }));
    let alpha = colour.has_alpha().then(|| place(channels - 1));

    let mut tones = vec![Tone::default(); image.width() as usize];
    let rows = image.as_bytes().chunks_exact(tones.len() * pixel_bytes);
    for (y, row) in rows.enumerate().step_by(step) {
        for (tone, pixel) in tones.iter_mut().zip(row.chunks_exact(pixel_bytes)) {
            tone.channels = places.map(|place| pixel[place]);
            tone.alpha = alpha.map_or(255, |place| pixel[place]);
        }
        take(y, &tones);
    }
}

/// Black or white, whichever the picture's outline stands out against. The outline counts rather
/// than the area, so that small dark lettering beside a large bright emblem stays readable.
/// `None` if the picture is all opaque or all transparent.
pub fn contrasting_background(image: &DynamicImage) -> Option<u8> {
    if !image.color().has_alpha() {
        return None;
    }
    // Each is positive where the picture is bright.
    let (mut outline, mut translucent_sum) = (0, 0);
    let bias = |tone: Tone| 2 * i64::from(tone.grey()) - 255;
    let mut above = Vec::new();
    for_each_row(image, |_, row| {
        for (&one, &other) in row.iter().zip(&row[1..]).chain(row.iter().zip(&above)) {
            let solid = if one.alpha > other.alpha { one } else { other };
            outline += bias(solid) * i64::from(one.alpha.abs_diff(other.alpha));
        }
        let translucent = row.iter().filter(|tone| (1..255).contains(&tone.alpha));
        translucent_sum += translucent.map(|&tone| bias(tone)).sum::<i64>();
        row.clone_into(&mut above);
    });
    let total = [outline, translucent_sum]
        .into_iter()
        .find(|&sum| sum != 0)?;
    Some(if total > 0 { 0 } else { 255 })
}

//! The frame: what the scene produces and the display thread sends to the panel.

mod bitmap;
mod cells;
pub mod pbm;
mod rotation;
mod screen;
pub mod text;

pub use bitmap::Bitmap;
pub use cells::{Cell, Cells, Dots};
pub use rotation::Rotation;
pub use screen::{Screen, ScreenCell};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Complete by itself: what blinks is showing, and what is dim is chequered.
    pub picture: Picture,
    pub effect: Option<Effect>,
    pub controls: Controls,
}

/// What a still picture cannot say. A planner may ignore it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The picture takes turns with this one. If the chip cannot do that, the display's thread does.
    Blink(Picture),
    /// These pixels are grey. The picture has a chequer in their place.
    HalfTone(Bitmap),
}

impl Frame {
    pub fn blinks(&self) -> bool {
        matches!(self.effect, Some(Effect::Blink(_))) && !self.controls.blanked
    }

    /// A blinking frame with its two pictures exchanged.
    pub fn swapped(&self) -> Self {
        let mut frame = self.clone();
        if let Some(Effect::Blink(other)) = &mut frame.effect {
            std::mem::swap(&mut frame.picture, other);
        }
        frame
    }

    /// Whether the glass would show nothing.
    pub fn is_blank(&self) -> bool {
        self.controls.blanked
            || match &self.picture {
                _ if self.effect.is_some() => false,
                Picture::Pixels(pixels) => pixels.is_blank(),
                Picture::Cells(cells) => {
                    cells.lines().concat().trim().is_empty()
                        && (cells.icons, cells.annunciators) == (0, 0)
                }
            }
    }
}

impl From<Picture> for Frame {
    fn from(picture: Picture) -> Self {
        Self {
            picture,
            effect: None,
            controls: Controls::default(),
        }
    }
}

/// A picture in the panel's own size and orientation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Picture {
    Pixels(Bitmap),
    Cells(Box<Cells>),
}

/// The panel settings that are sent with each picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Controls {
    /// Shows nothing, in the way that is safe for the glass. The picture stays in RAM.
    pub blanked: bool,
    /// Percent. A backlight on a pin is lit by anything above 0.
    pub backlight: u8,
    /// 0 to 15 where the chip has a contrast setting; `None` takes the profile's.
    pub contrast: Option<u8>,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            blanked: false,
            backlight: 100,
            contrast: None,
        }
    }
}

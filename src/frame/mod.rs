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
    pub picture: Picture,
    pub controls: Controls,
}

impl Frame {
    /// Whether the glass would show nothing.
    pub fn is_blank(&self) -> bool {
        self.controls.blanked
            || match &self.picture {
                Picture::Pixels(pixels) => pixels.bytes().iter().all(|&byte| byte == 0),
                Picture::Cells(cells) => {
                    cells.lines().concat().trim().is_empty()
                        && (cells.icons, cells.annunciators) == (0, 0)
                }
            }
    }
}

impl From<Picture> for Frame {
    fn from(picture: Picture) -> Self {
        let controls = Controls::default();
        Self { picture, controls }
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

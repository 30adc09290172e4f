//! What someone standing in front of an emulated module sees.

use crate::frame::{Bitmap, Rotation};
use crate::port::wiring::Module;

/// `glass` as the module is mounted. A pixel that is set looks bright.
pub fn appearance(module: &Module, glass: &Bitmap) -> Bitmap {
    let (right, bottom) = (glass.width() - 1, glass.height() - 1);
    let (width, height) = module.mounting.turn((glass.width(), glass.height()));
    Bitmap::from_fn(width, height, |x, y| {
        let on = match module.mounting {
            Rotation::None => glass.get(x, y),
            Rotation::Quarter => glass.get(y, bottom - x),
            Rotation::Half => glass.get(right - x, bottom - y),
            Rotation::ThreeQuarters => glass.get(right - y, x),
        };
        on == module.negative
    })
}

//! What the answers so far say of a graphic module, and cards that fit it.

use crate::cli::setup::draft::{Draft, Keys};
use crate::cli::setup::hardware::is_module;
use crate::cli::setup::screen::Card;
use crate::controller::Script;
use crate::frame::{Bitmap, Picture};
use crate::panel::ScanLimits;

pub const ADDRESS_SPACE: usize = 64 * 1024;

/// The bytes in a row of a card for glass of unknown size. Such a card fits in the smallest RAM, and
/// no column strap is a multiple of this or close to it.
const FEW_COLUMNS: usize = 29;

/// What the questions for all graphic chips need to know of one.
pub trait GraphicChip {
    const LIMITS: ScanLimits;
    /// Each half of a dual scan has a RAM of its own.
    const HAS_BANKS: bool;
    /// A byte that shows fewer than 8 pixels shows its high bits.
    const SHOWS_HIGH_BITS: bool;

    /// Keys that make any module safe to write to, whatever its size.
    fn cautious_keys(_: &Draft) -> Keys {
        Keys::new()
    }

    /// Thin lines on all of a single scan, or on half of a dual scan, whatever the straps are.
    fn stripes(glass: &Glass) -> Card;

    fn store(address: usize, bytes: &[u8], script: &mut Script);

    /// Stores `bytes` from `address` on, and shows them: in each half, if the scan is dual.
    fn show_at(glass: &Glass, address: usize, bytes: &[u8], script: &mut Script);
}

#[derive(Clone)]
pub struct Glass {
    /// The catalogue gives the size and the scan.
    pub is_known: bool,
    pub width: usize,
    pub height: usize,
    pub pixels_per_byte: usize,
    /// The only pitch that the chip takes, if it does not take any.
    pub fixed_pitch: Option<usize>,
    /// 2 for a dual scan.
    pub halves: usize,
    pub banks: usize,
    pub ram: usize,
    /// The most lines that it could have.
    pub max_height: usize,
    shows_high_bits: bool,
    cautious_keys: Keys,
}

impl Glass {
    pub fn of<C: GraphicChip>(draft: &Draft) -> Self {
        let is_known = draft.get("panel").as_str().is_some_and(is_module);
        let (height, is_dual) = (draft.number("height"), draft.get("dual_scan") == true);
        Self {
            is_known,
            width: draft.number("width"),
            height,
            pixels_per_byte: draft.number("pixels_per_byte"),
            fixed_pitch: Some(draft.number("pitch")).filter(|&pitch| pitch > 0),
            halves: 1 + usize::from(is_dual),
            banks: 1 + usize::from(is_dual && C::HAS_BANKS),
            ram: draft.number("ram"),
            max_height: match (is_known, is_dual) {
                (true, _) => height,
                (false, true) => C::LIMITS.lines,
                (false, false) => C::LIMITS.single_scan_lines,
            },
            shows_high_bits: C::SHOWS_HIGH_BITS,
            cautious_keys: C::cautious_keys(draft),
        }
    }

    pub fn with_eight_pixels_a_byte(&self) -> Self {
        Self {
            pixels_per_byte: 8,
            ..self.clone()
        }
    }

    pub fn pitch(&self) -> usize {
        self.pitch_for(self.width)
    }

    pub fn frame_bytes(&self) -> usize {
        self.pitch() * self.height
    }

    /// A scale at which a short word is large, and three lines of text fit.
    pub fn text_scale(&self) -> usize {
        (self.width / 32)
            .min(self.height / self.halves / 32)
            .clamp(1, 3)
    }

    pub fn blank(&self) -> Bitmap {
        Bitmap::blank(self.width, self.height)
    }

    /// A picture as high as any glass, to use before the size is known. It may repeat sideways.
    pub fn blank_column(&self) -> Bitmap {
        let columns = self.fixed_pitch.unwrap_or(FEW_COLUMNS);
        Bitmap::blank(columns * self.pixels_per_byte, self.max_height)
    }

    /// Tells the driver that the module has the size of `picture`, and any amount of RAM.
    pub fn card(&self, picture: Bitmap) -> Card {
        let mut keys = self.cautious_keys.clone();
        keys.extend([
            ("width", picture.width().into()),
            ("height", picture.height().into()),
            ("pitch", self.pitch_for(picture.width()).into()),
            ("pixels_per_byte", self.pixels_per_byte.into()),
            ("dual_scan", (self.halves == 2).into()),
            ("ram", ADDRESS_SPACE.into()),
        ]);
        Card::new(Some(keys), Picture::Pixels(picture))
    }

    /// `picture`, which is as wide as the glass, as the chip's RAM holds it.
    pub fn bytes(&self, picture: &Bitmap) -> Vec<u8> {
        let (pitch, pixels) = (self.pitch(), self.pixels_per_byte);
        let shift = if self.shows_high_bits { 8 - pixels } else { 0 };
        let byte = |index: usize| {
            let (left, y) = (index % pitch * pixels, index / pitch);
            let bits = (left..left + pixels).map(|x| u8::from(picture.get(x, y)));
            bits.fold(0, |byte, bit| byte << 1 | bit) << shift
        };
        (0..pitch * picture.height()).map(byte).collect()
    }

    fn pitch_for(&self, width: usize) -> usize {
        (self.fixed_pitch).unwrap_or(width.div_ceil(self.pixels_per_byte))
    }
}

//! The questions that measure a graphic module's RAM without reading it.

use super::glass::{ADDRESS_SPACE, Glass, GraphicChip};
use super::{Choice, EARLIER_ANSWER, Question, Reply};
use crate::cli::setup::canvas::write_centred;
use crate::cli::setup::draft::Draft;
use crate::frame::Bitmap;

const KIB: usize = 1024;

/// The sizes that the RAM could have, largest first.
fn sizes(glass: &Glass) -> impl Iterator<Item = usize> {
    let smallest = glass.frame_bytes().max(4 * KIB * glass.banks);
    let halved = std::iter::successors(Some(ADDRESS_SPACE), |size| Some(size / 2));
    halved.take_while(move |&size| size >= smallest)
}

/// Each size is written at the address where a RAM of that size ends. Addresses past the real end
/// lead back to the start, so the last number to arrive there is the real size.
pub fn size<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    let glass = Glass::of::<C>(draft);
    let label = |mut picture: Bitmap, size: usize| {
        write_centred(&mut picture, &format!("{}K", size / KIB), 2, 2);
        picture
    };
    let mut card = glass.card(label(glass.blank(), ADDRESS_SPACE));
    for size in sizes(&glass).skip(1) {
        let strip = label(Bitmap::blank(glass.width, 16), size);
        C::store(size / glass.banks, &glass.bytes(&strip), &mut card.script);
    }
    let mut allowed: Vec<_> = sizes(&glass).map(|size| size / KIB).collect();
    allowed.reverse();
    Some(Question {
        topic: "RAM in KiB",
        card,
        text: "Which number stands before the K?",
        reply: Reply::Number {
            allowed,
            key: "ram",
            unit: KIB,
        },
        advice: EARLIER_ANSWER,
    })
}

/// On some boards nothing answers past the end of the RAM, and then [`size`] reads too high.
pub fn end<C: GraphicChip>(draft: &Draft) -> Option<Question> {
    let glass = Glass::of::<C>(draft);
    let half = sizes(&glass).find(|&size| size < glass.ram)?;
    let mut picture = Bitmap::blank(glass.width, glass.height / glass.halves);
    write_centred(&mut picture, "END", 2, glass.text_scale());
    let (bytes, mut card) = (glass.bytes(&picture), glass.card(glass.blank()));
    C::show_at(
        &glass,
        glass.ram / glass.banks - bytes.len(),
        &bytes,
        &mut card.script,
    );
    Some(Question {
        topic: "End of the RAM",
        card,
        text: "This card lies at the very end of that RAM. Do you see END on a clean background?",
        reply: Reply::Choices(vec![
            Choice::new("yes", []),
            Choice::new("no: try half as much RAM", [("ram", half.into())]).again(),
        ]),
        advice: "A blank, filled or speckled glass means that there is less RAM: answer no.",
    })
}

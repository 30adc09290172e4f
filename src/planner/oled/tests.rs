//! The bytes of a plan. What they put on the glass is tested in `display`.

use super::Planner;
use crate::controller::Script;
use crate::frame::{Bitmap, Frame, Picture};
use crate::panel::{Oled, OledModel};
use crate::planner::{Plan, Planner as _};

fn frame(height: usize, on: impl FnMut(usize, usize) -> bool) -> Frame {
    Picture::Pixels(Bitmap::from_fn(128, height, on)).into()
}

/// The script for each frame.
fn scripts<const N: usize>(model: OledModel, plan: Plan, frames: [Frame; N]) -> [String; N] {
    let Picture::Pixels(first) = &frames[0].picture else {
        unreachable!()
    };
    let size = (first.width(), first.height());
    let mut planner = Planner::new(size, Oled::usual(model, size), plan);
    frames.map(|frame| {
        let mut script = Script::default();
        planner.update(&frame, &mut script);
        script.to_string()
    })
}

fn dots(dots: &[(usize, usize)]) -> Frame {
    frame(64, |x, y| dots.contains(&(x, y)))
}

#[test]
fn an_ssd1306_keeps_its_window_and_sends_nothing_for_an_unchanged_frame() {
    let frames = [&[][..], &[(3, 16), (4, 31)], &[(4, 17)], &[(4, 17)]].map(dots);
    let [_, window, again, unchanged] = scripts(OledModel::Ssd1306, Plan::Safe, frames);
    assert_eq!(window, "C21 C03 C04 C22 C02 C03 01 00 00 80");
    assert_eq!(again, "00 02 00 00");
    assert_eq!(unchanged, "");
}

#[test]
fn an_sh1106_is_addressed_by_page_from_its_third_column() {
    let frames = [&[][..], &[(1, 16), (10, 16), (127, 23)]].map(dots);
    let [first, runs] = scripts(OledModel::Sh1106, Plan::Safe, frames);
    assert_eq!(runs, "CB2 C03 C10 01 C0C 01 C01 C18 80");
    assert!(!first.contains("C21") && !first.contains("C8D"), "{first}");
}

#[test]
fn a_scroll_writes_hidden_rows_and_then_moves_the_start_line() {
    let mut random = fastrand::Rng::with_seed(1);
    let world = Bitmap::from_fn(128, 40, |_, _| random.bool());
    let text = |top: usize| frame(32, |x, y| world.get(x, top + y));
    let bytes = |script: &str| script.split(' ').filter(|it| it.len() == 2).count();
    let [_, safe] = scripts(OledModel::Ssd1306, Plan::Safe, [text(0), text(8)]);
    assert_eq!(bytes(&safe), 128);
    assert!(
        safe.starts_with("C22 C04 C04 ") && safe.ends_with(" C48"),
        "{safe}"
    );
    let [_, plain] = scripts(OledModel::Ssd1306, Plan::Plain, [text(0), text(8)]);
    assert_eq!(bytes(&plain), 512);
}

#[test]
fn the_backlight_sets_the_contrast_and_none_turns_the_display_off() {
    let frames = [100, 50, 0, 1].map(|backlight| {
        let mut frame = dots(&[]);
        frame.controls.backlight = backlight;
        frame
    });
    let [full, rest @ ..] = scripts(OledModel::Ssd1309, Plan::Safe, frames);
    assert!(full.ends_with("C81 CFF CAF"), "{full}");
    assert_eq!(rest, ["C81 C7F", "C81 C00 CAE", "C81 C02 CAF"]);
}

//! Whatever panel is accepted, the layers below must be able to drive.

use super::emulated;
use crate::config::parse;
use crate::display::Playback;
use crate::frame::{Bitmap, Picture};
use crate::port::wiring::Transport;

fn panel_at_the_limits(random: &mut fastrand::Rng) -> String {
    let panel = if random.bool() { "sed1335" } else { "t6963c" };
    let choices = [
        ("width", "1 5 8 9 400 640 1195 1912"),
        ("height", "1 2 7 16 128 130 256"),
        ("pixels_per_byte", "5 6 7 8"),
        ("pitch", "auto auto auto 1 80 255 4096 32768 65535"),
        ("ram", "1k 2k 8k 64k"),
        ("dual_scan", "true false"),
        ("oscillator", "0.4MHz 1MHz 10MHz 12MHz"),
        ("plan", "plain safe full"),
    ];
    let keys = choices.map(|(key, values)| {
        let values: Vec<_> = values.split(' ').collect();
        format!("{key} = '{}'\n", values[random.usize(..values.len())])
    });
    let wiring = format!("'emulated', reads = {}", random.bool());
    emulated(panel, &keys.concat()).replace("'emulated'", &wiring)
}

#[test]
fn an_accepted_panel_shows_its_frames() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    while accepted < 40 {
        let text = panel_at_the_limits(&mut random);
        let Ok(config) = parse(&text) else { continue };
        let setup = config.displays["main"].hardware.clone();
        let (width, height) = (setup.profile.width, setup.profile.height);
        let Transport::Emulated(emulated) = setup.wiring.transport else {
            panic!("not emulated");
        };
        let mut playback = Playback::start(setup, emulated, Default::default()).expect(&text);
        for _ in 0..2 {
            let bitmap = Bitmap::from_fn(width, height, |_, _| random.u8(..50) == 0);
            let frame = Picture::Pixels(bitmap.clone()).into();
            playback.show(&frame).expect(&text);
            assert!(playback.panel().glass() == bitmap, "{text}");
        }
        assert_eq!(playback.figures().timing_violations, 0, "{text}");
        accepted += 1;
    }
}

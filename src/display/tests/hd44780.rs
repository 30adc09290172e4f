//! The HD44780's sizes, ROMs, backpacks and nibble phases.

use super::fixture::{Fixture, emulated, four_bit, setup};
use super::frames::{Frames, dots};
use crate::clock::SECOND;
use crate::display::Setup;
use crate::emulator::Panel;
use crate::frame::{Cells, Frame, Picture};
use crate::panel::catalogue::{HD44780_16X2, HD44780_20X4, hd44780};
use crate::panel::{Hd44780, Rom};
use crate::port::wiring::{Backpack, Emulated, Host, PinMap, Transport};

fn text(fixture: &Fixture, text: &str) -> Frame {
    let size = fixture.setup.profile.cells().unwrap();
    Picture::Cells(Cells::from_text(size, text, dots).into()).into()
}

fn on_backpack(chip: Hd44780) -> Setup {
    setup(hd44780("hd44780", chip), Host::Pcf8574, false)
}

#[test]
fn every_size_shows_its_frames_and_is_not_disturbed_by_repair() {
    let sizes = [
        (8, 1),
        (16, 1),
        (20, 1),
        (40, 1),
        (8, 2),
        (24, 2),
        (40, 2),
        (16, 4),
    ];
    let linear = Hd44780 {
        split_row: false,
        ..Hd44780::of_size(16, 1)
    };
    let chips = sizes.map(|(columns, rows)| Hd44780::of_size(columns, rows));
    for chip in chips.into_iter().chain([linear]) {
        let mut fixture = Fixture::new(on_backpack(chip));
        let mut frames = Frames::new(&fixture.setup.profile, 1);
        for _ in 0..5 {
            fixture.show(&frames.fresh());
            fixture.assert_healthy();
            fixture.run_for(3 * SECOND);
            fixture.assert_healthy();
        }
    }
}

#[test]
fn what_each_rom_has_takes_no_glyph() {
    for (rom, own) in [(Rom::A00, "¥→←°äöüµ█ｱﾝ"), (Rom::A02, "\\~°µÀÉÑßàéñÿ")]
    {
        let mut fixture = Fixture::new(on_backpack(Hd44780 {
            rom,
            ..Hd44780::of_size(16, 2)
        }));
        fixture.show(&text(&fixture, &format!("{own}\nюджлфцшя")));
        fixture.assert_healthy();
    }
}

#[test]
fn every_backpack_shows_text_and_switches_its_light() {
    for &pin_map in <PinMap as clap::ValueEnum>::value_variants() {
        for (one_byte_messages, reads) in
            [(false, false), (false, true), (true, false), (true, true)]
        {
            let mut setup = setup(HD44780_16X2, Host::Pcf8574, reads);
            setup.wiring.transport = Transport::Emulated(Emulated {
                backpack: Backpack {
                    pin_map,
                    one_byte_messages,
                },
                ..emulated(&setup)
            });
            let mut fixture = Fixture::new(setup);
            let mut frame = text(&fixture, "Hello\n€1");
            for backlight in [100, 0, 30] {
                frame.controls.backlight = backlight;
                fixture.show(&frame);
                fixture.run_for(9 * SECOND);
                fixture.assert_healthy();
                assert_eq!(fixture.panel.backlight(), backlight > 0, "{pin_map:?}");
            }
        }
    }
}

#[test]
fn blanking_keeps_the_text_for_later() {
    let mut fixture = Fixture::new(setup(HD44780_20X4, Host::Pcf8574, false));
    let mut frame = text(&fixture, "Asleep");
    frame.controls.blanked = true;
    fixture.show(&frame);
    fixture.run_for(20 * SECOND);
    assert!(!fixture.panel.display_on());
    frame.controls.blanked = false;
    fixture.show(&frame);
    fixture.assert_healthy();
}

/// A strobe that the driver knows nothing of, once the chip is ready for it.
fn stray(panel: &Panel, command: bool, nibble: u8) {
    panel.clock().advance(SECOND / 100);
    panel.stray_write(command, nibble << 4 | 0x0F);
    panel.clock().advance(SECOND / 100);
}

#[test]
fn repair_finds_its_way_back_from_every_nibble_phase() {
    // Any high nibble of an instruction or of a character, and then eight-bit mode.
    let halves = (0..32).map(|case| vec![(case < 16, case % 16)]);
    let phases = Vec::from_iter(halves.chain([vec![(true, 3), (true, 3)]]));
    let chips = [(20, 4), (8, 1)].map(|(columns, rows)| Hd44780::of_size(columns, rows));
    for (chip, host) in chips
        .into_iter()
        .flat_map(|it| [(it, Host::Pcf8574), (it, Host::Gpiochip)])
    {
        for rs_restarts_phase in [false, true] {
            let setup = four_bit(setup(hd44780("hd44780", chip), host, false));
            let mut fixture =
                Fixture::with(setup, |spec| spec.rs_restarts_phase = rs_restarts_phase);
            let mut frames = Frames::new(&fixture.setup.profile, 2);
            fixture.show(&frames.fresh());
            for (case, strobes) in phases.iter().enumerate() {
                for &(command, nibble) in strobes {
                    stray(&fixture.panel, command, nibble);
                }
                // An update that comes first is garbled, and may leave the chip in any mode.
                if case % 3 == 0 {
                    fixture.show(&frames.fresh());
                }
                fixture.run_for(8 * SECOND);
                fixture.show(&frames.fresh());
                assert!(fixture.is_correct(), "{strobes:?} on {}", fixture.name());
            }
        }
    }
}

#[test]
fn a_chip_whose_supply_rose_too_slowly_is_started_and_repaired() {
    for host in [Host::Pcf8574, Host::Gpiomem] {
        let setup = four_bit(setup(HD44780_20X4, host, false));
        let mut fixture = Fixture::with(setup, |spec| spec.unclean_power_up = true);
        fixture.show(&text(&fixture, "Hello\n\n\nthere"));
        fixture.assert_healthy();
        for _ in 0..10 {
            fixture.panel.inject(crate::display::Fault::PowerLoss);
            assert!(fixture.time_to_repair() <= 8 * SECOND);
        }
    }
}

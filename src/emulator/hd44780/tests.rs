use super::{Hd44780, Rom};
use crate::clock::{MICROSECOND, MILLISECOND, Nanos, VirtualClock};
use crate::emulator::fixture::{idle, violation};
use crate::emulator::host::{Backpack, Gpiochip, Pcf8574};
use crate::emulator::trace::Event;
use crate::emulator::{Defect, Fault, Panel, Spec};
use crate::panel::catalogue::APU0594;
use crate::panel::{BusStyle, Profile};
use crate::port::{I2cDevice, Line, Port};

/// Figure 24, then display on.
const START_UP: &str = "[3] [3] [3] [2] [28] [08] [01] [06] [0C]";

fn panel(size: (usize, usize), rom: Rom, split: bool, adjust: impl FnOnce(&mut Spec)) -> Panel {
    let mut spec = Spec::for_profile(&Profile {
        width: 6 * size.0,
        height: 9 * size.1,
        bus: BusStyle::Motorola6800,
        ..APU0594
    });
    spec.fit_hd44780();
    spec.four_bit = true;
    adjust(&mut spec);
    let chip = Hd44780::new(&spec, rom, split);
    Panel::with_chip(&spec, Box::new(chip), VirtualClock::default())
}

fn text(panel: &Panel) -> String {
    let lines = panel.text().unwrap();
    let lines: Vec<_> = lines.iter().map(|line| line.trim_end()).collect();
    lines.join("|")
}

/// The RS and the levels of each strobe. `[28]` is an instruction, `41` is data and `'text` is
/// more of it. One digit is a single strobe.
fn strobes(script: &str) -> Vec<(bool, u8)> {
    let mut strobes = Vec::new();
    for word in script.split_whitespace() {
        let nibbles: Vec<u8> = match word.strip_prefix('\'') {
            Some(text) => text.bytes().flat_map(|it| [it >> 4, it & 15]).collect(),
            None => (word.chars().filter_map(|it| Some(it.to_digit(16)? as u8))).collect(),
        };
        strobes.extend(nibbles.iter().map(|it| (!word.starts_with('['), it << 4)));
    }
    strobes
}

struct Lcd {
    panel: Panel,
    port: Gpiochip,
    /// Before each strobe.
    pause: Nanos,
}

impl Lcd {
    fn new(panel: Panel) -> Self {
        let port = Gpiochip::new(&panel, idle(BusStyle::Motorola6800));
        let pause = 5 * MILLISECOND;
        Self { panel, port, pause }
    }

    fn started(size: (usize, usize)) -> Self {
        let mut lcd = Self::new(panel(size, Rom::A00, false, |_| ()));
        lcd.send(START_UP);
        lcd
    }

    fn send(&mut self, script: &str) -> String {
        for (rs, levels) in strobes(script) {
            self.strobe(rs, levels);
        }
        text(&self.panel)
    }

    fn strobe(&mut self, rs: bool, levels: u8) {
        self.panel.clock().advance(self.pause);
        self.port.set_line(Line::Address, rs).unwrap();
        self.port.set_data(levels).unwrap();
        self.port.set_line(Line::ReadOrEnable, true).unwrap();
        self.port.set_line(Line::ReadOrEnable, false).unwrap();
    }

    fn read(&mut self, rs: bool) -> u8 {
        self.panel.clock().advance(self.pause);
        let port = &mut self.port;
        port.release_data().unwrap();
        port.set_line(Line::Address, rs).unwrap();
        port.set_line(Line::WriteOrDirection, true).unwrap();
        let [high, low] = [(); 2].map(|()| {
            port.set_line(Line::ReadOrEnable, true).unwrap();
            let nibble = port.read_data().unwrap() >> 4;
            port.set_line(Line::ReadOrEnable, false).unwrap();
            nibble
        });
        port.set_line(Line::WriteOrDirection, false).unwrap();
        port.drive_data().unwrap();
        (high << 4) | low
    }
}

/// Table 13.
#[test]
fn the_datasheets_example_works_on_eight_bits() {
    let mut lcd = Lcd::new(panel((8, 2), Rom::A00, false, |it| it.four_bit = false));
    let mut send = |instructions: &[u8], data: &str| {
        instructions.iter().for_each(|&it| lcd.strobe(false, it));
        data.bytes().for_each(|it| lcd.strobe(true, it));
        text(&lcd.panel)
    };
    send(&[0x30, 0x30, 0x30, 0x38, 0x01, 0x0E, 0x06], "HITACHI");
    assert_eq!(send(&[0xC0], "MICROCO"), "HITACHI|MICROCO");
    assert_eq!(send(&[0x07], "M"), "ITACHI|ICROCOM");
    assert_eq!(send(&[0x02], ""), "HITACHI|MICROCOM");
    assert_eq!(lcd.panel.characters().unwrap().cursor, Some((0, 0)));
    assert_eq!(violation(&lcd.panel), "");
}

#[test]
fn three_threes_find_the_phase_from_every_state_and_two_do_not() {
    let mut failures_of_two = 0;
    for (restarts, rs) in [(false, false), (false, true), (true, false), (true, true)] {
        for state in 0..18 {
            let recovers = |sync: &str| {
                let adjust = |it: &mut Spec| it.rs_restarts_phase = restarts;
                let mut lcd = Lcd::new(panel((8, 2), Rom::A00, false, adjust));
                lcd.send(if state == 16 { "[3] [3] [3]" } else { START_UP });
                if state < 16 {
                    lcd.panel.stray_write(!rs, state << 4);
                }
                lcd.send(&format!("{sync} [28] [01] [06] [0C] 'ok")) == "ok|"
            };
            assert!(recovers("[3] [3] [3] [2]"), "{restarts} {rs} {state}");
            failures_of_two += usize::from(!recovers("[3] [3] [2]"));
        }
    }
    assert!(failures_of_two > 0);
}

#[test]
fn a_stray_strobe_garbles_text_unless_rs_restarts_the_phase() {
    for (restarts, expected) in [(false, false), (true, true)] {
        let adjust = |it: &mut Spec| it.rs_restarts_phase = restarts;
        let mut lcd = Lcd::new(panel((8, 2), Rom::A00, false, adjust));
        lcd.send(START_UP);
        lcd.panel.stray_write(true, 0x40);
        assert_eq!(lcd.send("'ok") == "ok|", expected);
    }
}

#[test]
fn unwired_data_lines_are_high() {
    let mut lcd = Lcd::new(panel((8, 2), Rom::A00, false, |_| ()));
    lcd.panel.inject(Fault::PowerLoss);
    lcd.panel.clock().advance(40 * MILLISECOND);
    assert_eq!(lcd.send("[0] 4"), "O|");
}

#[test]
fn a_busy_chip_loses_the_strobe() {
    for (script, busy) in [("[01]", 2_160), ("[02]", 2_160), ("[06]", 52), ("41", 58)] {
        for (wait, lost) in [(busy - 8, true), (busy, false)] {
            let mut lcd = Lcd::started((16, 2));
            lcd.send(script);
            lcd.pause = wait * MICROSECOND;
            lcd.send("4");
            assert_eq!(violation(&lcd.panel).contains("busy"), lost, "{script}");
        }
    }
}

#[test]
fn an_unclean_power_up_needs_the_waits_of_the_datasheet() {
    for (waits, works) in [
        ([40_000, 4_100, 100], true),
        ([39_000, 900, 100], false),
        ([40_000, 2_200, 100], false),
    ] {
        let mut lcd = Lcd::new(panel((8, 2), Rom::A00, false, |it| {
            it.unclean_power_up = true;
        }));
        lcd.panel.inject(Fault::PowerLoss);
        lcd.panel.start_trace();
        for wait in waits {
            lcd.pause = wait * MICROSECOND;
            lcd.send("[3]");
        }
        assert_eq!(lcd.panel.take_trace().len() == 3, works, "{waits:?}");
    }
}

#[test]
fn each_glass_shows_its_part_of_the_ram() {
    let rows = "[80] 61 [C0] 62 [90] 63 [D0] 64 [94] 65 [D4] 66";
    assert_eq!(Lcd::started((16, 4)).send(rows), "a|b|c   e|d   f");
    let pad = " ".repeat(15);
    let expected = format!("a{pad}c|b{pad}d|e|f");
    assert_eq!(Lcd::started((20, 4)).send(rows), expected);

    let halves = "'left [88] 'linear [C0] 'right";
    assert_eq!(Lcd::started((16, 1)).send(halves), "left    linear");
    let mut split = Lcd::new(panel((16, 1), Rom::A00, true, |_| ()));
    split.send(START_UP);
    assert_eq!(split.send(halves), "left    right");
    assert_eq!(split.send("[20]"), "left");
}

#[test]
fn addresses_and_shifts_wrap_as_the_line_mode_says() {
    let mut lcd = Lcd::started((8, 2));
    assert_eq!(lcd.send("[A7] 'ab [E7] 'cd"), "d|b");
    assert_eq!(lcd.send("[1C]"), "ad|cb");
    assert_eq!(lcd.send("[02] [04] 'xy [1C]"), "ax|yb");
    assert_eq!(lcd.send("[20] [01] [CF] 'ef [1C]"), "ef|");
    assert_eq!(violation(&lcd.panel), "");
    assert_eq!(lcd.send("[28] [01] [A8] 'g"), "|g");
    assert!(violation(&lcd.panel).contains("does not exist"));
}

#[test]
fn glyphs_have_two_codes_and_text_after_them_needs_an_address() {
    let mut lcd = Lcd::started((8, 2));
    lcd.send("01 09 [48] 10 08 04 02 01 00 00 FF");
    assert_eq!(lcd.send("'lost"), "\u{FFFD}\u{FFFD}|");
    let art = lcd.panel.glass().to_art();
    assert_eq!(&art[0][..12], "#.....#.....");
    assert_eq!(&art[7][..12], "#####.#####.");
}

#[test]
fn the_roms_differ() {
    for (rom, expected) in [(Rom::A00, "¥→←ｰ°äµ█|"), (Rom::A02, "\\~⌂°ßáäÿ|")] {
        let mut lcd = Lcd::new(panel((8, 2), rom, false, |_| ()));
        lcd.send(START_UP);
        assert_eq!(lcd.send("5C 7E 7F B0 DF E1 E4 FF"), expected);
    }
}

#[test]
fn reads_come_in_nibbles_too() {
    let mut lcd = Lcd::started((16, 2));
    lcd.send("[C5] 'hi [C5]");
    assert_eq!([lcd.read(true), lcd.read(true)], *b"hi");
    assert_eq!(lcd.read(false), 0x47);
    lcd.send("[02]");
    lcd.pause = 0;
    assert_eq!(lcd.read(false), 0x80);
    assert_eq!(violation(&lcd.panel), "");
}

/// Three bytes a strobe and a message each, on a board that has its data on P4 to P7 or P0 to P3.
fn send(expander: &mut Pcf8574, panel: &Panel, backpack: Backpack, light: u8, script: &str) {
    for (rs, levels) in strobes(script) {
        panel.clock().advance(5 * MILLISECOND);
        let port = (levels >> (4 - backpack.data[0])) | (u8::from(rs) << backpack.rs) | light;
        let bytes = [port, port | (1 << backpack.e), port];
        expander.write(&bytes).unwrap();
    }
}

fn on_backpack(backpack: Backpack, clock_hz: u64) -> (Panel, Pcf8574) {
    let panel = panel((16, 2), Rom::A00, false, |it| it.reads = false);
    let mut expander = Pcf8574::new(&panel, backpack, 0x27, clock_hz);
    send(&mut expander, &panel, backpack, 0, START_UP);
    (panel, expander)
}

#[test]
fn a_backpack_takes_any_pin_map_and_survives_a_power_loss() {
    let mjkdz = Backpack {
        rs: 6,
        rw: Some(5),
        e: 4,
        data: [0, 1, 2, 3],
        light: Some(7),
        light_active_low: true,
    };
    for (backpack, light) in [(Backpack::USUAL, 0x08), (mjkdz, 0x00)] {
        let (panel, mut expander) = on_backpack(backpack, 100_000);
        panel.inject(Fault::PowerLoss);
        panel.clock().advance(40 * MILLISECOND);
        send(&mut expander, &panel, backpack, light, START_UP);
        send(&mut expander, &panel, backpack, light, "'ok");
        assert_eq!((text(&panel), panel.backlight()), ("ok|".into(), true));
        assert_eq!(violation(&panel), "");
    }
}

#[test]
fn a_backpack_is_held_to_the_chips_timing() {
    let two_letters = [0x09, 0x4D, 0x49, 0x1D, 0x19, 0x4D, 0x49, 0x2D, 0x29];
    for (clock_hz, bytes, expected) in [
        (100_000, &two_letters[..], ""),
        (400_000, &two_letters, "a byte came while the chip was busy"),
        (100_000, &[0x4D, 0x49], "address setup 0 ns, under 60"),
        (100_000, &[0x4C, 0x18], "data hold 0 ns, under 10"),
        (100_000, &[0xFA, 0xFE], "a read on write-only wiring"),
    ] {
        let (panel, mut expander) = on_backpack(Backpack::USUAL, clock_hz);
        expander.write(bytes).unwrap();
        assert_eq!(violation(&panel), expected);
    }
}

#[test]
fn some_expanders_take_one_byte_a_message() {
    let (panel, expander) = on_backpack(Backpack::USUAL, 100_000);
    let mut expander = expander.one_byte_a_message();
    let letter = [0x09, 0x4D, 0x49, 0x1D, 0x19];
    expander.write(&letter).unwrap();
    assert_eq!(
        (text(&panel), panel.counters().ignored_writes),
        ("|".into(), 4)
    );
    letter.iter().for_each(|&it| expander.write(&[it]).unwrap());
    assert_eq!(text(&panel), "A|");
}

#[test]
fn a_backpacks_trace_holds_the_bytes_that_arrived() {
    let (panel, mut expander) = on_backpack(Backpack::USUAL, 100_000);
    let before = panel.counters().i2c_bytes;
    panel.start_trace();
    panel.impair(Defect::I2cError { after_bytes: 3 });
    assert!(expander.write(&[0x09, 0x4D, 0x49, 0x1D]).is_err());
    let events: Vec<_> = panel.take_trace().into_iter().map(|it| it.event).collect();
    assert_eq!(events, [Event::Message(0x27, [0x09, 0x4D, 0x49].into())]);
    assert_eq!(panel.counters().i2c_bytes - before, 4);
}

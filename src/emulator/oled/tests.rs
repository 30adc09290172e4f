use super::Variant::{Sh1106, Ssd1306, Ssd1309, Ssd1315};
use super::{Glass, Oled, Variant};
use crate::clock::{MILLISECOND, VirtualClock};
use crate::emulator::fixture::violation;
use crate::emulator::host::{OledI2c, OledSpi};
use crate::emulator::{Fault, Panel, Spec};
use crate::panel::Profile;
use crate::panel::catalogue::APU0594;
use crate::port::{I2cDevice, SpiDevice};

const ALL: [Variant; 4] = [Ssd1306, Ssd1309, Ssd1315, Sh1106];

struct Module {
    panel: Panel,
    bus: OledI2c,
    variant: Variant,
}

impl Module {
    /// As an earlier program left it.
    fn new(variant: Variant, size: (usize, usize), first_column: usize, seed: u64) -> Self {
        let (width, height) = size;
        let profile = Profile {
            width,
            height,
            ..APU0594
        };
        let spec = Spec {
            seed,
            ..Spec::for_profile(&profile)
        };
        let glass = Glass {
            first_column,
            alternate_rows: !matches!(size, (128, 32) | (96, 16)),
            needs_pump: variant != Ssd1309,
            needs_internal_reference: size == (72, 40),
        };
        let chip = Box::new(Oled::new(&spec, variant, glass));
        let panel = Panel::with_chip(&spec, chip, VirtualClock::default());
        let bus = OledI2c::new(&panel, 0x3C, 400_000);
        Self {
            panel,
            bus,
            variant,
        }
    }

    fn started(variant: Variant) -> Self {
        let first_column = if variant == Sh1106 { 2 } else { 0 };
        let mut module = Self::new(variant, (128, 64), first_column, 1);
        module.start();
        module
    }

    /// Upright, blank and in page mode, from any state.
    fn start(&mut self) -> &mut Self {
        self.send("00 E3*7");
        self.send(match self.variant {
            Ssd1306 | Ssd1315 => "00 2E 23 00 D6 00 20 02 A3 00 40 8D 14",
            Ssd1309 => "00 FD 12 2E 20 02 A3 00 40",
            Sh1106 => "00 AE EE AD 8B",
        });
        // A filler may have completed a scroll by one column.
        self.panel.clock().advance(1_000 * MILLISECOND);
        self.send("00 A8 3F D3 00 40 A1 C8 DA 12 D5 80 D9 22 A4 A6 AF");
        for page in 0..8 {
            self.send(&format!("00 B{page} 00 10; 40 00*132"));
        }
        self.send("00 B0 00 10")
    }

    /// Messages in hexadecimal, each ended by `;`. `20*8` repeats a byte.
    fn send(&mut self, script: &str) -> &mut Self {
        for message in script.split(';') {
            let bytes = message.split_whitespace().flat_map(|word| {
                let (byte, count) = word.split_once('*').unwrap_or((word, "1"));
                vec![u8::from_str_radix(byte, 16).unwrap(); count.parse().unwrap()]
            });
            self.bus.write(&bytes.collect::<Vec<_>>()).unwrap();
        }
        self
    }

    fn read<const N: usize>(&mut self, control: u8) -> [u8; N] {
        let mut reply = [0; N];
        self.bus.write_read(&[control], &mut reply).unwrap();
        reply
    }

    fn lit(&self) -> Vec<(usize, usize)> {
        let glass = self.panel.glass();
        let all = (0..glass.height()).flat_map(|y| (0..glass.width()).map(move |x| (x, y)));
        all.filter(|&(x, y)| glass.get(x, y)).collect()
    }
}

#[test]
fn every_chip_recovers_from_any_state_and_puts_bit_0_on_top() {
    for (variant, seed) in ALL.into_iter().flat_map(|it| (0..12).map(move |n| (it, n))) {
        let mut module = Module::new(variant, (128, 64), 2 * usize::from(variant == Sh1106), seed);
        module.start().send("00 B2 05 11 81 33; 40 01 80");
        let x = if variant == Sh1106 { 19 } else { 21 };
        assert_eq!(module.lit(), [(x, 16), (x + 1, 23)], "{variant:?} {seed}");
        assert_eq!(module.panel.brightness(), Some(0x33));
        assert_eq!(violation(&module.panel), "", "{variant:?} {seed}");
        assert_eq!(module.panel.counters().ignored_writes, 0);
    }
}

#[test]
fn after_power_up_the_ram_holds_noise_and_the_pump_must_come_before_display_on() {
    for variant in ALL {
        let mut module = Module::started(variant);
        module.panel.inject(Fault::PowerLoss);
        assert_eq!(module.read::<1>(0x00)[0] & 0x40, 0x40);
        let has_supply = matches!(variant, Ssd1309 | Sh1106);
        assert_eq!(module.send("00 AF; 00 8D 14").lit().is_empty(), !has_supply);
        assert!((3_000..5_000).contains(&module.send("00 AF").lit().len()));
        assert_eq!(module.read::<1>(0x00)[0] & 0x40, 0);
    }
}

#[test]
fn the_pointer_wraps_as_its_mode_says() {
    let lit = |variant, script| Module::started(variant).send(script).lit();
    let window = "21 02 03 22 01 02; 40 FF 01 02 04 00";
    let [horizontal, vertical] = ["00", "01"].map(|mode| format!("00 20 {mode} {window}"));
    assert_eq!(lit(Ssd1306, &*horizontal), [(3, 8), (2, 17), (3, 18)]);
    assert_eq!(lit(Ssd1306, &vertical), [(3, 9), (2, 16), (3, 18)]);
    assert_eq!(lit(Ssd1306, "00 0E 17; 40 01 01 02"), [(127, 0), (126, 1)]);
    assert_eq!(lit(Sh1106, "00 01 18; 40 01 FF*9"), [(127, 0)]);
}

#[test]
fn an_sh1106_takes_the_parameters_of_a_window_for_commands() {
    let mut module = Module::started(Sh1106);
    assert_eq!(module.send("00 21 02 7F; 40 01").lit(), [(0, 1)]);
    assert_eq!(module.panel.counters().ignored_writes, 1);
}

#[test]
fn only_an_sh1106_mirrors_what_is_already_stored() {
    for (variant, x) in [(Ssd1306, 2), (Sh1106, 127)] {
        let mut module = Module::started(variant);
        assert_eq!(module.send("00 02; 40 01; 00 A0 C0").lit(), [(x, 63)]);
    }
}

/// Tables 10-1 to 10-3. The glass has COM0 at the bottom.
#[test]
fn rows_reach_the_glass_through_start_line_offset_and_wiring() {
    for (settings, expected) in [
        ("48", &[(0, 2)][..]),
        ("D3 08", &[(0, 2)]),
        ("C0 D3 08", &[(0, 61)]),
        ("A8 2F", &[(0, 26)]),
        ("A8 2F D3 08 50", &[]),
        ("DA 02", &[(0, 20)]),
        ("DA 32", &[(0, 11)]),
    ] {
        let mut module = Module::started(Ssd1306);
        module.send(&format!("00 B1; 40 04; 00 {settings}"));
        assert_eq!(module.lit(), expected, "{settings}");
    }
}

#[test]
fn each_small_glass_is_filled_by_its_own_settings() {
    for (size, first, settings) in [
        ((128, 32), 0, "A8 1F DA 02"),
        ((96, 16), 0, "A8 0F DA 02"),
        ((72, 40), 28, "A8 27 AD 30"),
        ((64, 48), 32, "A8 2F"),
        ((64, 32), 32, "A8 1F"),
    ] {
        let (right, bottom) = (size.0 - 1, size.1 - 1);
        let mut module = Module::new(Ssd1306, size, first, 1);
        let window = format!("21 {first:x} {:x} 22 00 {:x}", first + right, bottom / 8);
        module
            .start()
            .send(&format!("00 {settings} 20 00 {window}"));
        module.send(&format!("40 01 00*{} 80", size.0 * size.1 / 8 - 2));
        assert_eq!(module.lit(), [(0, 0), (right, bottom)], "{size:?}");
    }
}

#[test]
fn zoom_doubles_the_rows_and_a_fade_darkens_them() {
    let mut module = Module::started(Ssd1306);
    assert_eq!(module.send("40 02; 00 D6 01").lit(), [(0, 2), (0, 3)]);
    assert_eq!(module.send("00 D6 00 23 20").lit(), []);
    assert_eq!(module.send("00 23 00").lit(), [(0, 1)]);
}

#[test]
fn half_a_command_outlasts_its_message_and_a_lock_outlasts_everything() {
    let mut module = Module::started(Ssd1309);
    module.send("80 81; 80 44 C0 01 80 B1 40 01");
    assert_eq!(module.panel.brightness(), Some(0x44));
    assert_eq!(module.lit(), [(0, 0), (1, 8)]);
    module.panel.stray_write(true, 0xFD);
    module.panel.stray_write(true, 0x16);
    assert_eq!(module.send("00 AE; 40 FF").lit().len(), 2);
    assert_eq!(module.send("00 FD 12 AE").lit(), []);
}

#[test]
fn what_the_datasheet_rules_out_is_a_violation() {
    for (variant, script, expected) in [
        (Ssd1306, "00 20 10 B0", "page mode in another"),
        (Ssd1306, "00 21 00 7F", "a window in page mode"),
        (Ssd1306, "00 DB 40", "command table"),
        (Ssd1306, "00 A8 07", "command table"),
        (Ssd1309, "00 8D 14", "command table"),
        (Ssd1306, "00 81; 40 7F", "waits for a parameter"),
        (Ssd1306, "AF", "no control byte"),
        (Ssd1306, "00 26 00 00 07 07 00 FF 2F; 40 00", "scrolls"),
        (Ssd1309, "00 2D 00 00 01 07 00 00 7F; 40 00", "scrolls"),
        (Sh1106, "00 AD 8A", "while the display was on"),
    ] {
        let mut module = Module::started(variant);
        let found = violation(&module.send(script).panel);
        assert!(found.contains(expected), "{script}: {found}");
    }
}

#[test]
fn scrolling_moves_the_ram() {
    let mut module = Module::started(Ssd1309);
    module.send("00 09; 40 01; 00 2D 00 00 01 00 00 08 78");
    assert_eq!(module.lit(), [(8, 0)]);

    let mut module = Module::started(Ssd1306);
    module.send("40 01; 00 29 00 00 07 07 01 2F");
    // Three steps of two frames each, at 107 Hz.
    module.panel.clock().advance(60 * MILLISECOND);
    assert_eq!(module.lit(), [(3, 61)]);
    assert_eq!(module.send("00 2E").lit(), [(3, 0)]);
}

#[test]
fn an_sh1106_gives_its_ram_after_a_dummy_byte() {
    let mut module = Module::started(Sh1106);
    module.send("00 04; 40 12 34; 00 04");
    assert_eq!(module.read::<3>(0x40)[1..], [0x12, 0x34]);
    assert_eq!(module.read(0x00), [0x08]);
}

#[test]
fn spi_has_a_reset_pin_and_a_top_speed() {
    for (variant, clock_hz, pulse, expected) in [
        (Ssd1309, 10_000_000, 2_000, ""),
        (Ssd1309, 10_000_000, 0, "reset pulse 1000 ns, under 3000"),
        (
            Sh1106,
            8_000_000,
            9_000,
            "an SPI byte in 1000 ns, under 2000",
        ),
    ] {
        let Module { panel, .. } = Module::started(variant);
        let mut spi = OledSpi::new(&panel, clock_hz);
        spi.set_reset(false).unwrap();
        panel.clock().advance(pulse);
        spi.set_reset(true).unwrap();
        assert!(!panel.display_on());
        spi.write(false, &[0xA5, 0xAF]).unwrap();
        assert!(panel.glass().bytes().iter().all(|&byte| byte == 0xFF));
        assert_eq!(violation(&panel), expected);
        assert!(spi.write(true, &[0; 4097]).is_err());
    }
}

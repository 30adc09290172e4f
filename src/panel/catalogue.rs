//! The modules that are known by name.

use super::{Apu0594, BusStyle, Chip, Hd44780, Layout, Oled, OledModel, Profile, Sed1335, T6963c};
use crate::frame::Cells;

pub const ALL: [Profile; 9] = [
    CFAG320240C0,
    BG16080A,
    APU0594,
    HD44780_16X2,
    HD44780_20X4,
    SSD1306_128X64,
    SSD1306_128X32,
    SSD1309_128X64,
    SH1106_128X64,
];

pub const CFAG320240C0: Profile = Profile {
    name: Sed1335::CFAG320240C0,
    width: 320,
    height: 240,
    negative: true,
    bus: BusStyle::Motorola6800,
    pwm_contrast: None,
    chip: Chip::Sed1335(Sed1335 {
        // The datasheet states neither RAM nor oscillator. The vendor's code reaches 0x2EDF,
        // and its line period suits 8 to 10 MHz.
        layout: single_scan(16 * 1024),
        oscillator_hz: 10_000_000,
        slowest_oscillator_hz: 8_000_000,
        retrace: true,
        d6_idle: None,
        split_at_sl: false,
        hdot_moves_right: false,
        line_ac_drive: false,
        half_tone: false,
    }),
};

pub const BG16080A: Profile = Profile {
    name: T6963c::BG16080A,
    width: 160,
    height: 80,
    negative: false,
    bus: BusStyle::Intel8080,
    pwm_contrast: None,
    chip: Chip::T6963c(T6963c {
        layout: single_scan(8 * 1024),
        // 32 columns and 10 text lines at 60 Hz.
        oscillator_hz: 2_457_600,
        xor_tiles: true,
    }),
};

pub const APU0594: Profile = Profile {
    name: "apu0594",
    width: Apu0594::COLUMNS * Cells::CELL_WIDTH,
    height: Apu0594::ROWS * Cells::CELL_HEIGHT,
    negative: false,
    bus: BusStyle::Intel8080,
    pwm_contrast: None,
    chip: Chip::Apu0594(Apu0594::DEFAULT),
};

pub const HD44780_16X2: Profile = hd44780("hd44780-16x2", Hd44780::of_size(16, 2));
pub const HD44780_20X4: Profile = hd44780("hd44780-20x4", Hd44780::of_size(20, 4));

pub const fn hd44780(name: &'static str, chip: Hd44780) -> Profile {
    Profile {
        name,
        width: chip.columns * Cells::CELL_WIDTH,
        height: chip.rows * Cells::CELL_HEIGHT,
        negative: false,
        bus: BusStyle::Motorola6800,
        pwm_contrast: None,
        chip: Chip::Hd44780(chip),
    }
}

pub const SSD1306_128X64: Profile = oled("ssd1306-128x64", OledModel::Ssd1306, (128, 64));
pub const SSD1306_128X32: Profile = oled("ssd1306-128x32", OledModel::Ssd1306, (128, 32));
pub const SSD1309_128X64: Profile = oled("ssd1309-128x64", OledModel::Ssd1309, (128, 64));
pub const SH1106_128X64: Profile = oled("sh1106-128x64", OledModel::Sh1106, (128, 64));

pub const fn oled(name: &'static str, model: OledModel, size: (usize, usize)) -> Profile {
    Profile {
        name,
        width: size.0,
        height: size.1,
        negative: true,
        bus: BusStyle::Intel8080,
        pwm_contrast: None,
        chip: Chip::Oled(Oled::usual(model, size)),
    }
}

const fn single_scan(ram: usize) -> Layout {
    Layout {
        ram,
        pixels_per_byte: 8,
        pitch: None,
        dual_scan: false,
    }
}

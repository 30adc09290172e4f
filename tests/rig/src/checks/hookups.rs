//! The wirings under test. Data pins are out of order, because the kernel sorts lines.
//!
//! The two on GPIO share no pin, so they can run together, and they leave line 31 free. Their chip
//! goes by its label, since its number depends on what has been loaded and unbound.

use crate::hardware::{Hookup, Link};
use crate::panel::catalogue::{APU0594, BG16080A, CFAG320240C0, HD44780_20X4, SSD1306_128X64};

const SED1335_DATA: [u32; 8] = [7, 2, 5, 0, 3, 6, 1, 4];
const T6963C_DATA: [u32; 8] = [27, 26, 20, 21, 25, 22, 24, 23];
const EXPANDER_DATA: [u32; 8] = [0, 1, 2, 3, 4, 5, 6, 8];

pub const SED1335_WRITE_ONLY: Hookup = Hookup {
    name: "sed1335",
    profile: CFAG320240C0,
    link: Link::Gpio(SED1335_DATA, &[("a0", 8), ("e", 9)]),
    reads: false,
    options: "chip = 'virtio2',",
};

pub const SED1335_READS: Hookup = Hookup {
    link: Link::Gpio(
        SED1335_DATA,
        &[
            ("a0", 8),
            ("e", 9),
            ("rw", 10),
            ("direction", 11),
            ("reset", 12),
        ],
    ),
    reads: true,
    ..SED1335_WRITE_ONLY
};

/// On the stand-in for a Pi's header, which the daemon has to find by itself.
pub const SED1335_ON_THE_HEADER: Hookup = Hookup {
    options: "",
    ..SED1335_WRITE_ONLY
};

pub const T6963C_WRITE_ONLY: Hookup = Hookup {
    name: "t6963c",
    profile: BG16080A,
    link: Link::Gpio(
        T6963C_DATA,
        &[("a0", 17), ("wr", 16), ("reset", 19), ("backlight", 28)],
    ),
    reads: false,
    options: "chip = 'virtio2',",
};

pub const T6963C_READS: Hookup = Hookup {
    link: Link::Gpio(
        T6963C_DATA,
        &[("a0", 17), ("wr", 16), ("rd", 18), ("reset", 19)],
    ),
    reads: true,
    ..T6963C_WRITE_ONLY
};

pub const EXPANDER_WRITE_ONLY: Hookup = Hookup {
    name: "expander",
    profile: BG16080A,
    link: Link::Mcp23017(0x27, [0, 1, 2, 3, 4, 5, 6, 7], &[("a0", 8), ("wr", 9)]),
    reads: false,
    options: "",
};

pub const EXPANDER_READS: Hookup = Hookup {
    link: Link::Mcp23017(
        0x20,
        EXPANDER_DATA,
        &[("a0", 9), ("wr", 10), ("rd", 11), ("reset", 7)],
    ),
    reads: true,
    ..EXPANDER_WRITE_ONLY
};

pub const APU0594_READS: Hookup = Hookup {
    name: "apu0594",
    profile: APU0594,
    link: Link::I2c(0x3A),
    reads: true,
    options: "",
};

pub const APU0594_WRITE_ONLY: Hookup = Hookup {
    link: Link::I2c(0x3B),
    reads: false,
    ..APU0594_READS
};

pub const BACKPACK_WRITE_ONLY: Hookup = Hookup {
    name: "hd44780",
    profile: HD44780_20X4,
    link: Link::Pcf8574(0x27),
    reads: false,
    options: "",
};

pub const BACKPACK_READS: Hookup = Hookup {
    link: Link::Pcf8574(0x3F),
    reads: true,
    ..BACKPACK_WRITE_ONLY
};

pub const OLED: Hookup = Hookup {
    name: "oled",
    profile: SSD1306_128X64,
    link: Link::I2c(0x3C),
    reads: false,
    options: "",
};

pub const fn through_v1(mut hookup: Hookup) -> Hookup {
    hookup.options = "chip = 'virtio2', access = 'chardev_v1',";
    hookup
}

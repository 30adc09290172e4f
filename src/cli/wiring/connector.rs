//! The pins of modules, as their datasheets name them.

use crate::panel::{BusStyle, Chip, Profile, catalogue};
use crate::port::Line;
use crate::port::wiring::{I2cAddress, Transport};

/// What a pin is for.
#[derive(Clone, Copy)]
pub enum Role {
    Ground,
    Supply5V,
    Supply3V3,
    Data(usize),
    Line(Line),
    /// A strap.
    Tied {
        high: bool,
    },
    Sda,
    Scl,
    /// Goes to nothing of the Pi's, but to this.
    Other(&'static str),
}

pub struct Pin {
    /// `None` where it differs from module to module.
    pub number: Option<usize>,
    pub signal: String,
    pub role: Role,
}

type Signals = Vec<(String, Role)>;

const WIPER: Role = Role::Other("wiper of the contrast potentiometer");
const NEGATIVE: Role = Role::Other("one end of the contrast potentiometer");

pub fn module(profile: &Profile, transport: &Transport) -> Vec<Pin> {
    let bus = profile.bus;
    match (profile.chip, transport) {
        (Chip::Sed1335(_), _) if profile.name == catalogue::CFAG320240C0.name => {
            numbered(1, cfag320240c0(bus))
        }
        (Chip::T6963c(chip), _) if profile.name == catalogue::BG16080A.name => {
            numbered(1, bg16080a(chip.layout.pixels_per_byte))
        }
        (Chip::Sed1335(_), _) => unnumbered(sed1335(bus)),
        (Chip::T6963c(chip), _) => unnumbered(t6963c(chip.layout.pixels_per_byte)),
        (Chip::Apu0594(_), Transport::I2c(at)) => unnumbered(apu0594_i2c(at)),
        (Chip::Apu0594(_), _) => unnumbered(apu0594_parallel(bus)),
    }
}

/// The expander's own pins, numbered for its DIP and SOIC packages.
pub fn mcp23017(at: &I2cAddress, supply: Role) -> Vec<Pin> {
    let address = |bit: u8| Role::Tied {
        high: at.address >> bit & 1 == 1,
    };
    let power = named([("VDD", supply), ("VSS", Role::Ground)]);
    let i2c = named([("SCL", Role::Scl), ("SDA", Role::Sda)]);
    let straps = named([
        ("A0", address(0)),
        ("A1", address(1)),
        ("A2", address(2)),
        ("/RESET", Role::Tied { high: true }),
    ]);
    [(9, power), (12, i2c), (15, straps)]
        .into_iter()
        .flat_map(|(first, signals)| numbered(first, signals))
        .collect()
}

fn cfag320240c0(bus: BusStyle) -> Signals {
    let trimmer = Role::Other("nothing, if the module has its own trimmer");
    [
        named([
            ("VSS", Role::Ground),
            ("VDD", Role::Supply5V),
            ("VO", trimmer),
        ]),
        strobes(bus),
        named([("A0", Role::Line(Line::Address))]),
        data("DB"),
        named([
            ("/CS", Role::Line(Line::Select)),
            ("/RES", Role::Line(Line::Reset)),
            ("VEE", Role::Other("nothing of the Pi's: it is -25 V")),
            ("FG", Role::Other("the enclosure, or nothing")),
        ]),
    ]
    .concat()
}

fn bg16080a(pixels_per_byte: usize) -> Signals {
    let high = pixels_per_byte < 8;
    [
        named([
            ("VEE", NEGATIVE),
            ("VSS", Role::Ground),
            ("VDD", Role::Supply5V),
            ("VO", WIPER),
        ]),
        t6963c_bus(),
        named([
            ("FS", Role::Tied { high }),
            ("LED+", Role::Other("5 V, through a resistor for 60 mA")),
            ("LED-", Role::Other("ground, or the backlight's transistor")),
        ]),
    ]
    .concat()
}

fn sed1335(bus: BusStyle) -> Signals {
    let control = named([
        ("A0", Role::Line(Line::Address)),
        ("/CS", Role::Line(Line::Select)),
        ("/RES", Role::Line(Line::Reset)),
    ]);
    let high = bus == BusStyle::Motorola6800;
    let strap = named([("SEL1", Role::Tied { high })]);
    [graphic_power(), strobes(bus), control, data("DB"), strap].concat()
}

fn t6963c(pixels_per_byte: usize) -> Signals {
    let strap = |bit: usize| Role::Tied {
        high: (8 - pixels_per_byte) >> bit & 1 == 1,
    };
    let font = named([("FS1 (FS)", strap(1)), ("FS0", strap(0))]);
    [graphic_power(), t6963c_bus(), font].concat()
}

fn t6963c_bus() -> Signals {
    let control = named([
        ("/WR", Role::Line(Line::WriteOrDirection)),
        ("/RD", Role::Line(Line::ReadOrEnable)),
        ("/CE", Role::Line(Line::Select)),
        ("C/D", Role::Line(Line::Address)),
        ("/RESET", Role::Line(Line::Reset)),
    ]);
    [control, data("DB")].concat()
}

fn apu0594_i2c(at: &I2cAddress) -> Signals {
    let high = at.address & 1 == 1;
    named([
        ("VSS", Role::Ground),
        ("VDD", Role::Supply3V3),
        ("TEST", Role::Tied { high: false }),
        ("P/S", Role::Tied { high: false }),
        ("RDB", Role::Tied { high: true }),
        ("WRB", Role::Tied { high: true }),
        ("D4 (ISEL)", Role::Tied { high: true }),
        ("D5 (SA0)", Role::Tied { high }),
        ("D6 (SCL)", Role::Scl),
        ("D7 (SDA)", Role::Sda),
        ("RESB", Role::Line(Line::Reset)),
    ])
}

fn apu0594_parallel(bus: BusStyle) -> Signals {
    let high = bus == BusStyle::Motorola6800;
    let (read, write) = match bus {
        BusStyle::Intel8080 => ("RDB", "WRB"),
        BusStyle::Motorola6800 => ("RDB (E)", "WRB (R/W)"),
    };
    let control = named([
        ("VSS", Role::Ground),
        ("VDD", Role::Supply3V3),
        ("TEST", Role::Tied { high: false }),
        ("P/S", Role::Tied { high: true }),
        ("M86", Role::Tied { high }),
        (read, Role::Line(Line::ReadOrEnable)),
        (write, Role::Line(Line::WriteOrDirection)),
        ("RS", Role::Line(Line::Address)),
        ("CSB", Role::Line(Line::Select)),
        ("RESB", Role::Line(Line::Reset)),
    ]);
    [control, data("D")].concat()
}

fn graphic_power() -> Signals {
    named([
        ("VSS", Role::Ground),
        ("VDD", Role::Supply5V),
        ("VO", WIPER),
        ("VEE", NEGATIVE),
    ])
}

fn strobes(bus: BusStyle) -> Signals {
    let (read, write) = match bus {
        BusStyle::Intel8080 => ("/RD", "/WR"),
        BusStyle::Motorola6800 => ("E", "R/W"),
    };
    named([
        (read, Role::Line(Line::ReadOrEnable)),
        (write, Role::Line(Line::WriteOrDirection)),
    ])
}

fn data(prefix: &str) -> Signals {
    let pin = |bit| (format!("{prefix}{bit}"), Role::Data(bit));
    (0..8).map(pin).collect()
}

fn named<const N: usize>(signals: [(&str, Role); N]) -> Signals {
    signals.map(|(name, role)| (name.into(), role)).into()
}

fn numbered(first: usize, signals: Signals) -> Vec<Pin> {
    let mut pins = unnumbered(signals);
    for (pin, number) in pins.iter_mut().zip(first..) {
        pin.number = Some(number);
    }
    pins
}

fn unnumbered(signals: Signals) -> Vec<Pin> {
    let pin = |(signal, role)| Pin {
        number: None,
        signal,
        role,
    };
    signals.into_iter().map(pin).collect()
}

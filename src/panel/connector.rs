//! The pins of a module, and the parts from which each chip's file lists them.

use super::{BusStyle, Supply};

/// A pin other than the eight data pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    /// A0, C/D or RS.
    Address,
    /// /RD on the 8080 bus, E on the 6800 bus.
    ReadOrEnable,
    /// /WR on the 8080 bus, R/W on the 6800 bus.
    WriteOrDirection,
    /// /CS, /CE or CSB.
    Select,
    /// /RES.
    Reset,
    /// DIR of a transceiver on the data pins: high passes from the host to the panel.
    Transceiver,
    /// High lights the backlight.
    Backlight,
    /// High switches the module's supply on.
    Power,
    /// /DISPOFF, or a switch in the bias supply: low takes the bias off the glass.
    DisplayOff,
}

impl Line {
    pub const ALL: [Self; 9] = [
        Self::Address,
        Self::ReadOrEnable,
        Self::WriteOrDirection,
        Self::Select,
        Self::Reset,
        Self::Transceiver,
        Self::Backlight,
        Self::Power,
        Self::DisplayOff,
    ];
}

/// How to connect one module.
pub struct Connector {
    pub pins: Vec<Pin>,
    /// Its maker says that the reset pin may be left open.
    pub resets_itself: bool,
    /// What to check of its straps before the power goes on.
    pub strap_warning: String,
    /// What the user must supply for the glass to show anything.
    pub bias_warning: Option<&'static str>,
    /// What its backlight needs.
    pub backlight_warning: Option<&'static str>,
    /// What may go wrong on the chip's own I2C interface, if that is in use.
    pub i2c_warning: Option<&'static str>,
}

impl Connector {
    pub fn has(&self, line: Line) -> bool {
        (self.pins.iter()).any(|pin| matches!(pin.role, Role::Line(own) if own == line))
    }
}

/// What a pin is for.
#[derive(Clone, Copy)]
pub enum Role {
    Ground,
    Supply(Supply),
    Data(usize),
    Line(Line),
    /// A strap.
    Tied {
        high: bool,
    },
    Sda,
    Scl,
    SpiClock,
    SpiData,
    SpiSelect,
    /// VO, with what it connects to unless a PWM sets the contrast.
    Contrast(&'static str),
    /// VEE, with its voltage, on a module that has no trimmer of its own.
    NegativeSupply(&'static str),
    /// Connects to what the text describes, not to the Pi.
    Other(&'static str),
}

pub struct Pin {
    /// `None` where it differs from module to module.
    pub number: Option<usize>,
    pub signal: String,
    pub role: Role,
}

pub type Signals = Vec<(String, Role)>;

pub(super) const WIPER: Role = Role::Contrast("wiper of 20 kohm between VDD and VEE");

pub(super) const NEGATIVE_BIAS: &str = "The glass stays blank without its negative bias on VO, \
    from a potentiometer between VDD and VEE; 20 kohm is a starting value. If the module does not \
    make VEE, supply it as its datasheet says. VEE destroys any logic pin that it touches.";

pub(super) const UNKNOWN_BACKLIGHT: &str = "Negative glass is unreadable without its backlight. \
    LEDs need a series resistor, unless the module has one. A CCFL tube or an EL foil needs an \
    inverter, whose output can give a shock.";

pub(super) fn graphic_power(supply: Supply) -> Signals {
    named([
        ("VSS", Role::Ground),
        ("VDD", Role::Supply(supply)),
        ("VO", WIPER),
        ("VEE", Role::NegativeSupply("negative")),
        ("/DISPOFF", Role::Line(Line::DisplayOff)),
    ])
}

pub(super) fn strobes(bus: BusStyle) -> Signals {
    let (read, write) = match bus {
        BusStyle::Intel8080 => ("/RD", "/WR"),
        BusStyle::Motorola6800 => ("E", "R/W"),
    };
    named([
        (read, Role::Line(Line::ReadOrEnable)),
        (write, Role::Line(Line::WriteOrDirection)),
    ])
}

pub(super) fn data(prefix: &str) -> Signals {
    let pin = |bit| (format!("{prefix}{bit}"), Role::Data(bit));
    (0..8).map(pin).collect()
}

pub fn named<const N: usize>(signals: [(&str, Role); N]) -> Signals {
    signals.map(|(name, role)| (name.into(), role)).into()
}

pub fn numbered(first: usize, signals: Signals) -> Vec<Pin> {
    let mut pins = unnumbered(signals);
    for (pin, number) in pins.iter_mut().zip(first..) {
        pin.number = Some(number);
    }
    pins
}

pub fn unnumbered(signals: Signals) -> Vec<Pin> {
    let pin = |(signal, role)| Pin {
        number: None,
        signal,
        role,
    };
    signals.into_iter().map(pin).collect()
}

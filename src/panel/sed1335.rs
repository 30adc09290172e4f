//! Facts about the SED1335 and its clones.

use std::ops::RangeInclusive;

use super::connector::{
    NEGATIVE_BIAS, Signals, UNKNOWN_BACKLIGHT, data, graphic_power, named, numbered, strobes,
    unnumbered,
};
use super::{BusStyle, Connector, Facts, Layout, Level, Line, Role, ScanLimits, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sed1335 {
    pub layout: Layout,
    /// The likely oscillator, which sets the refresh rate until it has been measured.
    pub oscillator_hz: u32,
    /// The slowest it could be, which sets the bus timing until then.
    pub slowest_oscillator_hz: u32,
    /// Whether to time writes against D6 where reads are wired.
    pub retrace: bool,
    /// The level of D6 while the scan is idle; `None` has it measured.
    pub d6_idle: Option<Level>,
    /// Block 1 is SL lines high rather than SL + 1. The datasheet supports both readings.
    pub split_at_sl: bool,
    /// HDOT SCR moves the picture right rather than left. The datasheet supports both readings.
    pub hdot_moves_right: bool,
    /// The drive changes polarity every 16 lines (WF = 0) rather than with each frame.
    pub line_ac_drive: bool,
    /// The glass shows a layer that flashes every four frames as a steady grey.
    pub half_tone: bool,
}

impl Sed1335 {
    pub const FACTS: Facts = Facts {
        names: &[
            "sed1335", "sed1330", "s1d13305", "sap3305", "ra8835", "ra8835a",
        ],
        title: "a SED1335",
        buses: &[BusStyle::Intel8080, BusStyle::Motorola6800],
        needs_stated_bus: true,
        has_four_bit_bus: false,
        i2c_addresses: None,
        has_spi: false,
        can_be_read: true,
        supply: Supply::FiveVolts,
        has_select_and_reset: true,
        reset_warning: Some(
            "at 5 V a SED1335 may need 4 V to leave reset; drive it through a buffer",
        ),
        has_retrace_flag: true,
        contrast: None,
        emits_light: false,
        has_cells: false,
        has_double_height: false,
        has_segments: false,
    };

    /// The module whose connector is known.
    pub(super) const CFAG320240C0: &str = "cfag320240c0";

    pub const LIMITS: ScanLimits = ScanLimits {
        bytes_per_line: 239,
        pitch: 65535,
        lines: 256,
        single_scan_lines: 256,
    };

    pub const OSCILLATOR_HZ: RangeInclusive<u32> = 1_000_000..=10_000_000;
    /// The crystals that modules are built with.
    pub const TYPICAL_OSCILLATOR_HZ: RangeInclusive<u32> = 6_000_000..=10_000_000;

    pub(super) fn connector(module: &str, bus: BusStyle) -> Connector {
        if module != Self::CFAG320240C0 {
            return Connector {
                pins: unnumbered(generic(bus)),
                resets_itself: false,
                strap_warning: "Check the 6800 or 8080 strap. With the power off, measure from \
                    the controller's SEL1 pin, or the jumper that leads to it: joined to VDD is \
                    6800, and to ground is 8080. With the wrong one the glass stays blank, and \
                    the module may drive 5 V into the data lines."
                    .into(),
                bias_warning: Some(NEGATIVE_BIAS),
                backlight_warning: Some(UNKNOWN_BACKLIGHT),
                i2c_warning: None,
            };
        }
        let strap_warning = match bus {
            BusStyle::Motorola6800 => {
                "The module must be strapped for the 6800 bus, as it ships: J68 closed, J80 open."
            }
            BusStyle::Intel8080 => {
                "The module ships strapped for the 6800 bus, where this wiring makes it drive 5 V \
                 into the data lines. First move the resistor from J68 to J80."
            }
        };
        let mut pins = numbered(1, cfag320240c0(bus));
        let inverter = Role::Other("a 5 V inverter, such as the CFAICCF1");
        pins.extend(unnumbered(named([("CCFL", inverter)])));
        Connector {
            pins,
            resets_itself: true,
            strap_warning: strap_warning.into(),
            bias_warning: Some(
                "The glass stays blank without its negative bias: VO at about -19 V, from the \
                 module's trimmer or from a potentiometer between VDD and VEE (20 kohm is a \
                 starting value). VEE is -25 V and destroys any logic pin that it touches.",
            ),
            backlight_warning: Some(
                "The glass is unreadable without its backlight. On the -FMI that is a CCFL tube \
                 with its own three-pin plug, and its inverter is sold separately. The inverter \
                 makes over 500 V: keep fingers and signal wires away. The -YMI has LEDs instead.",
            ),
            i2c_warning: None,
        }
    }
}

fn generic(bus: BusStyle) -> Signals {
    let control = named([
        ("A0", Role::Line(Line::Address)),
        ("/CS", Role::Line(Line::Select)),
        ("/RES", Role::Line(Line::Reset)),
    ]);
    let high = bus == BusStyle::Motorola6800;
    let strap = named([("SEL1", Role::Tied { high })]);
    [
        graphic_power(Sed1335::FACTS.supply),
        strobes(bus),
        control,
        data("DB"),
        strap,
    ]
    .concat()
}

fn cfag320240c0(bus: BusStyle) -> Signals {
    let trimmer = Role::Contrast("nothing, if the module has its own trimmer");
    [
        named([
            ("VSS", Role::Ground),
            ("VDD", Role::Supply(Sed1335::FACTS.supply)),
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

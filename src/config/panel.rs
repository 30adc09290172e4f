//! The keys that describe a module: `panel`, and whatever differs from it.

use toml::de::DeValue;

use super::error::{Result, one_of, unknown};
use super::layout;
use super::table::Table;
use super::units::Quantity;
use super::value::{Flag, Kind, OrWord, Parsed, Whole, Words};
use crate::panel::{Apu0594, BusStyle, Chip, Level, Profile, Sed1335, T6963c, catalogue};

pub const KEYS: &[&str] = &[
    "panel",
    "width",
    "height",
    "negative",
    "bus",
    "ram",
    "pixels_per_byte",
    "pitch",
    "dual_scan",
    "oscillator",
    "slowest_oscillator",
    "retrace",
    "d6_idle",
    "split_at_sl",
    "hdot_moves_right",
    "contrast",
    "booster",
    "bias",
];

pub const LEVELS: Words<Level> = Words(&[("low", Level::Low), ("high", Level::High)]);

pub const BUSES: Words<BusStyle> = Words(&[
    ("8080", BusStyle::Intel8080),
    ("6800", BusStyle::Motorola6800),
]);

const SED1335_NAMES: &[&str] = &[
    "sed1335", "sed1330", "s1d13305", "sap3305", "ra8835", "ra8835a",
];
const T6963C_NAMES: &[&str] = &["t6963c", "t6963", "sap1024b", "sap1024", "ra6963"];

const HERTZ: &[(&str, u32)] = &[("mhz", 1_000_000), ("khz", 1000), ("hz", 1)];
const SED1335_CLOCK: Quantity = Quantity {
    range: 1_000_000..=10_000_000,
    units: HERTZ,
    description: "a frequency from \"1 MHz\" to \"10 MHz\"",
};
const T6963C_CLOCK: Quantity = Quantity {
    range: 400_000..=12_000_000,
    units: HERTZ,
    description: "a frequency from \"0.4 MHz\" to \"12 MHz\"",
};

/// What `panel` names.
enum Panel {
    Module(Profile),
    Sed1335,
    T6963c,
}

impl Panel {
    fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        if SED1335_NAMES.contains(&name.as_str()) {
            Some(Self::Sed1335)
        } else if T6963C_NAMES.contains(&name.as_str()) {
            Some(Self::T6963c)
        } else {
            let mut modules = catalogue::ALL.into_iter();
            modules.find(|module| module.name == name).map(Self::Module)
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Module(profile) => profile.name,
            Self::Sed1335 => SED1335_NAMES[0],
            Self::T6963c => T6963C_NAMES[0],
        }
    }
}

fn module_names() -> Vec<&'static str> {
    catalogue::ALL.iter().map(|module| module.name).collect()
}

/// The module of that name, in any letter case.
pub fn panel_by_name(name: &str) -> Parsed<Profile> {
    match Panel::named(name) {
        Some(Panel::Module(profile)) => Ok(profile),
        Some(controller) => Err(format!(
            "{} is a controller, which says nothing of the glass; expected {}",
            controller.name(),
            one_of(&module_names())
        )),
        None => Err(unknown("panel", name, &module_names())),
    }
}

struct PanelName;

impl Kind for PanelName {
    type Value = Panel;

    fn describe(&self) -> String {
        let modules = one_of(&module_names());
        format!("a module ({modules}) or a controller (sed1335 or t6963c)")
    }

    fn parse(&self, value: &DeValue) -> Parsed<Panel> {
        let name = value.as_str().ok_or_else(|| self.refuse(value))?;
        let valid = [&module_names(), SED1335_NAMES, T6963C_NAMES].concat();
        Panel::named(name).ok_or_else(|| unknown("panel", name, &valid))
    }

    fn show(&self, panel: &Panel) -> serde_json::Value {
        panel.name().into()
    }
}

pub fn read(table: &mut Table) -> Result<Profile> {
    let panel = table.required("panel", PanelName)?;
    let name = panel.name();
    let module = match &panel {
        Panel::Module(module) => Some(module),
        _ => None,
    };
    let (width, height) = size(table, module)?;
    let glass = KnownModule {
        size: (width, height),
        known: module.map(|module| module.chip),
    };
    let chip = match (&panel, glass.known) {
        (_, Some(Chip::Apu0594(known))) => Chip::Apu0594(apu0594(table, known)?),
        (Panel::T6963c, _) | (_, Some(Chip::T6963c(_))) => Chip::T6963c(t6963c(table, &glass)?),
        _ => Chip::Sed1335(sed1335(table, &glass)?),
    };
    let bus = table.or("bus", BUSES, module.map_or(BusStyle::Intel8080, |m| m.bus))?;
    if matches!(chip, Chip::T6963c(_)) && bus == BusStyle::Motorola6800 {
        return Err(table.error("bus", "a T6963C has only the 8080 bus"));
    }
    Ok(Profile {
        name,
        width,
        height,
        negative: table.or("negative", Flag, module.is_some_and(|m| m.negative))?,
        bus,
        chip,
    })
}

fn size(table: &mut Table, module: Option<&Profile>) -> Result<(usize, usize)> {
    let pixels = || Whole(1..=4096);
    match module {
        Some(module) if matches!(module.chip, Chip::Apu0594(_)) => {
            Ok((module.width, module.height))
        }
        Some(module) => Ok((
            table.or("width", pixels(), module.width)?,
            table.or("height", pixels(), module.height)?,
        )),
        None => Ok((
            table.required("width", pixels())?,
            table.required("height", pixels())?,
        )),
    }
}

struct KnownModule {
    size: (usize, usize),
    /// What the catalogue says of the chip, if the panel is one of its modules.
    known: Option<Chip>,
}

fn sed1335(table: &mut Table, glass: &KnownModule) -> Result<Sed1335> {
    let known = match glass.known {
        Some(Chip::Sed1335(known)) => Some(known),
        _ => None,
    };
    // Modules are built with crystals of 6 to 10 MHz.
    let (likely, slowest) = known.map_or((10_000_000, 6_000_000), |known| {
        (known.oscillator_hz, known.slowest_oscillator_hz)
    });
    let oscillator_hz = table.or("oscillator", SED1335_CLOCK, likely)?;
    let is_stated = table.has("oscillator");
    let slowest = if is_stated { oscillator_hz } else { slowest };
    let slowest_oscillator_hz = table.or("slowest_oscillator", SED1335_CLOCK, slowest)?;
    if slowest_oscillator_hz > oscillator_hz {
        let cause = format!("cannot be above oscillator, which is {oscillator_hz} Hz");
        return Err(table.error("slowest_oscillator", cause));
    }
    Ok(Sed1335 {
        layout: layout::read(table, glass.size, known.map(|k| k.layout), &layout::SED1335)?,
        oscillator_hz,
        slowest_oscillator_hz,
        retrace: table.or("retrace", Flag, known.is_none_or(|k| k.retrace))?,
        d6_idle: table.or(
            "d6_idle",
            OrWord(LEVELS, "auto"),
            known.and_then(|k| k.d6_idle),
        )?,
        split_at_sl: table.or("split_at_sl", Flag, known.is_some_and(|k| k.split_at_sl))?,
        hdot_moves_right: table.or(
            "hdot_moves_right",
            Flag,
            known.is_some_and(|k| k.hdot_moves_right),
        )?,
    })
}

fn t6963c(table: &mut Table, glass: &KnownModule) -> Result<T6963c> {
    let known = match glass.known {
        Some(Chip::T6963c(known)) => Some(known),
        _ => None,
    };
    let layout = layout::read(table, glass.size, known.map(|k| k.layout), &layout::T6963C)?;
    let likely = known.map_or_else(|| slowest_t6963c_clock(glass.size), |k| k.oscillator_hz);
    Ok(T6963c {
        layout,
        oscillator_hz: table.or("oscillator", T6963C_CLOCK, likely)?,
    })
}

/// What scans the glass at 60 Hz with the fewest columns that the chip can be strapped for.
fn slowest_t6963c_clock((width, height): (usize, usize)) -> u32 {
    let covers = |columns: &usize| columns * 8 >= width;
    let columns = [32, 40, 64].into_iter().find(covers).unwrap_or(80);
    let hertz = 60 * 128 * columns * height.div_ceil(8);
    (hertz as u32).clamp(*T6963C_CLOCK.range.start(), *T6963C_CLOCK.range.end())
}

fn apu0594(table: &mut Table, known: Apu0594) -> Result<Apu0594> {
    let is_quarter = Words(&[("1/5", false), ("1/4", true)]);
    Ok(Apu0594 {
        contrast: table.or("contrast", Whole(0..=15), known.contrast)?,
        booster: table.or("booster", Flag, known.booster)?,
        quarter_bias: table.or("bias", is_quarter, known.quarter_bias)?,
    })
}

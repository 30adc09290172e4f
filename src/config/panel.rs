//! The keys that describe a module: `panel`, and whatever differs from it.

use clap::ValueEnum;
use toml::de::DeValue;

use super::error::{Result, one_of, quoted, unknown};
use super::layout;
use super::table::Table;
use super::units::{HERTZ, Quantity};
use super::value::{Choice, Flag, Kind, OrWord, Parsed, Whole, Words};
use crate::frame::Cells;
use crate::panel::{
    Apu0594, BusStyle, Chip, ChipKind, Facts, Hd44780, Level, Oled, OledModel, Profile, Sed1335,
    T6963c, catalogue,
};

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
    "ac_drive",
    "half_tone",
    "xor_tiles",
    "contrast",
    "booster",
    "bias",
    "columns",
    "rows",
    "rom",
    "split_row",
    "first_column",
    "alternate_rows",
    "internal_reference",
];

pub const SED1335_CLOCK: Quantity = Quantity {
    range: Sed1335::OSCILLATOR_HZ,
    units: HERTZ,
    description: "a frequency from \"1 MHz\" to \"10 MHz\"",
};
const T6963C_CLOCK: Quantity = Quantity {
    range: T6963c::OSCILLATOR_HZ,
    units: HERTZ,
    description: "a frequency from \"0.4 MHz\" to \"12 MHz\"",
};

const HD44780_CLOCK: Quantity = Quantity {
    range: 50_000..=1_000_000,
    units: HERTZ,
    description: "a frequency from \"50 kHz\" to \"1 MHz\"",
};

/// Reads a panel's oscillator frequency from the command line, as the file spells it.
pub fn oscillator_hz(profile: &Profile, text: &str) -> std::result::Result<u32, String> {
    let clock = match profile.chip {
        Chip::T6963c(_) => T6963C_CLOCK,
        Chip::Hd44780(_) => HD44780_CLOCK,
        _ => SED1335_CLOCK,
    };
    (clock.of_word(&text.trim().to_lowercase()))
        .ok_or_else(|| format!("expected {}, found {text:?}", clock.description))
}

/// What `panel` names.
enum Panel {
    Module(Profile),
    Controller(ChipKind),
}

impl Panel {
    fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        let module = catalogue::ALL
            .into_iter()
            .find(|module| module.name == name);
        let controller = controllers().find(|kind| kind.facts().names.contains(&name.as_str()));
        module
            .map(Self::Module)
            .or(controller.map(Self::Controller))
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Module(profile) => profile.name,
            Self::Controller(kind) => kind.name(),
        }
    }
}

/// Every chip but those whose name already stands for a module.
fn controllers() -> impl Iterator<Item = ChipKind> {
    let kinds = ChipKind::value_variants().iter().copied();
    kinds.filter(|kind| !module_names().contains(&kind.name()))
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
        let controllers = one_of(&controllers().map(ChipKind::name).collect::<Vec<_>>());
        format!("a module ({modules}) or a controller ({controllers})")
    }

    fn parse(&self, value: &DeValue) -> Parsed<Panel> {
        let name = value.as_str().ok_or_else(|| self.refuse(value))?;
        let mut valid = module_names();
        valid.extend(controllers().flat_map(|kind| kind.facts().names));
        let other_glass = || match Panel::named(name.split_once('-')?.0)? {
            Panel::Controller(kind) => Some(format!(
                "unknown panel {}; for other glass, write panel = \"{}\" and give its {}",
                quoted(name),
                kind.name(),
                match kind.facts().has_cells {
                    true => "columns and rows",
                    false => "width and height",
                }
            )),
            Panel::Module(_) => None,
        };
        Panel::named(name)
            .ok_or_else(|| other_glass().unwrap_or_else(|| unknown("panel", name, &valid)))
    }

    fn show(&self, panel: &Panel) -> serde_json::Value {
        panel.name().into()
    }
}

pub fn read(table: &mut Table) -> Result<Profile> {
    let panel = table.required("panel", PanelName)?;
    let name = panel.name();
    let (kind, module) = match &panel {
        Panel::Module(module) => (module.chip.kind(), Some(module)),
        Panel::Controller(kind) => (*kind, None),
    };
    let (width, height) = size(table, kind, module)?;
    let known = module.map(|module| module.chip);
    let chip = match kind {
        ChipKind::Sed1335 => Chip::Sed1335(sed1335(table, (width, height), known)?),
        ChipKind::T6963c => Chip::T6963c(t6963c(table, (width, height), known)?),
        ChipKind::Apu0594 => Chip::Apu0594(apu0594(table, known)?),
        ChipKind::Hd44780 => Chip::Hd44780(hd44780(
            table,
            Hd44780::of_size(width / Cells::CELL_WIDTH, height / Cells::CELL_HEIGHT),
        )?),
        ChipKind::Ssd1306 => oled(table, OledModel::Ssd1306, (width, height))?,
        ChipKind::Ssd1309 => oled(table, OledModel::Ssd1309, (width, height))?,
        ChipKind::Ssd1315 => oled(table, OledModel::Ssd1315, (width, height))?,
        ChipKind::Sh1106 => oled(table, OledModel::Sh1106, (width, height))?,
    };
    let facts = kind.facts();
    let bus = bus(table, facts, module)?;
    let likely_negative = module.map_or(facts.emits_light, |m| m.negative);
    Ok(Profile {
        name,
        width,
        height,
        negative: table.or("negative", Flag, likely_negative)?,
        bus,
        chip,
        pwm_contrast: None,
    })
}

fn bus(table: &mut Table, facts: &Facts, module: Option<&Profile>) -> Result<BusStyle> {
    let Some(&first) = facts.buses.first() else {
        return Ok(BusStyle::Intel8080);
    };
    let bus = table.or("bus", Choice::new(), module.map_or(first, |m| m.bus))?;
    if !facts.buses.contains(&bus) {
        let cause = format!("{} has only the {} bus", facts.title, bus.other().name());
        return Err(table.error("bus", cause));
    }
    Ok(bus)
}

fn size(table: &mut Table, kind: ChipKind, module: Option<&Profile>) -> Result<(usize, usize)> {
    let pixels = || Whole(1..=4096);
    match module {
        Some(module) if module.facts().has_cells => Ok((module.width, module.height)),
        Some(module) => Ok((
            table.or("width", pixels(), module.width)?,
            table.or("height", pixels(), module.height)?,
        )),
        None if kind.facts().has_cells => size_of_cells(table),
        None => Ok((
            table.required("width", pixels())?,
            table.required("height", pixels())?,
        )),
    }
}

/// In pixels, as every size is.
fn size_of_cells(table: &mut Table) -> Result<(usize, usize)> {
    let columns = table.required("columns", Whole(Hd44780::COLUMNS))?;
    let rows = table.required("rows", Whole(1..=4))?;
    if rows == 3 {
        return Err(table.error("rows", "an HD44780's glass has 1, 2 or 4 rows"));
    }
    if columns * rows > Hd44780::CELLS {
        let cause = "four rows have up to 20 columns; wider glass has two controllers, and is not supported";
        return Err(table.error("columns", cause));
    }
    Ok((columns * Cells::CELL_WIDTH, rows * Cells::CELL_HEIGHT))
}

/// `known` is what the catalogue says of the chip, if the panel is one of its modules.
fn sed1335(table: &mut Table, size: (usize, usize), known: Option<Chip>) -> Result<Sed1335> {
    let known = match known {
        Some(Chip::Sed1335(known)) => Some(known),
        _ => None,
    };
    let (slowest, fastest) = Sed1335::TYPICAL_OSCILLATOR_HZ.into_inner();
    let (likely, slowest) = known.map_or((fastest, slowest), |known| {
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
        layout: layout::read(
            table,
            size,
            known.map(|k| k.layout),
            &Sed1335::FACTS,
            &Sed1335::LIMITS,
        )?,
        oscillator_hz,
        slowest_oscillator_hz,
        retrace: table.or("retrace", Flag, known.is_none_or(|k| k.retrace))?,
        d6_idle: table.or(
            "d6_idle",
            OrWord(Choice::<Level>::new(), "auto"),
            known.and_then(|k| k.d6_idle),
        )?,
        split_at_sl: table.or("split_at_sl", Flag, known.is_some_and(|k| k.split_at_sl))?,
        hdot_moves_right: table.or(
            "hdot_moves_right",
            Flag,
            known.is_some_and(|k| k.hdot_moves_right),
        )?,
        line_ac_drive: table.or(
            "ac_drive",
            Words(&[("two-frame", false), ("16-line", true)]),
            known.is_some_and(|k| k.line_ac_drive),
        )?,
        half_tone: table.or("half_tone", Flag, known.is_some_and(|k| k.half_tone))?,
    })
}

fn t6963c(table: &mut Table, size: (usize, usize), known: Option<Chip>) -> Result<T6963c> {
    let known = match known {
        Some(Chip::T6963c(known)) => Some(known),
        _ => None,
    };
    let layout = layout::read(
        table,
        size,
        known.map(|k| k.layout),
        &T6963c::FACTS,
        &T6963c::LIMITS,
    )?;
    let likely = known.map_or_else(|| T6963c::slowest_oscillator_hz(size), |k| k.oscillator_hz);
    Ok(T6963c {
        layout,
        oscillator_hz: table.or("oscillator", T6963C_CLOCK, likely)?,
        xor_tiles: table.or("xor_tiles", Flag, known.is_none_or(|k| k.xor_tiles))?,
    })
}

pub fn apu0594(table: &mut Table, known: Option<Chip>) -> Result<Apu0594> {
    let known = match known {
        Some(Chip::Apu0594(known)) => known,
        _ => Apu0594::DEFAULT,
    };
    let is_quarter = Words(&[("1/5", false), ("1/4", true)]);
    Ok(Apu0594 {
        contrast: table.or("contrast", Whole(Apu0594::CONTRAST), known.contrast)?,
        booster: table.or("booster", Flag, known.booster)?,
        quarter_bias: table.or("bias", is_quarter, known.quarter_bias)?,
    })
}

pub fn hd44780(table: &mut Table, known: Hd44780) -> Result<Hd44780> {
    let chip = Hd44780 {
        rom: table.or("rom", Choice::new(), known.rom)?,
        split_row: table.or("split_row", Flag, known.split_row)?,
        ..known
    };
    if chip.split_row && (chip.rows > 1 || chip.columns % 2 == 1) {
        return Err(table.error("split_row", "needs one row, with an even number of columns"));
    }
    Ok(chip)
}

pub fn oled(table: &mut Table, model: OledModel, (width, height): (usize, usize)) -> Result<Chip> {
    if width > model.columns() {
        let cause = format!("the controller has {} columns", model.columns());
        return Err(table.error("width", cause));
    }
    if !(Oled::MIN_ROWS..=Oled::ROWS).contains(&height) {
        let cause = format!("an OLED has {} to {} rows", Oled::MIN_ROWS, Oled::ROWS);
        return Err(table.error("height", cause));
    }
    let usual = Oled::usual(model, (width, height));
    let columns = Whole(0..=model.columns() - width);
    Ok(Chip::Oled(Oled {
        model,
        first_column: table.or("first_column", columns, usual.first_column)?,
        alternate_rows: table.or("alternate_rows", Flag, usual.alternate_rows)?,
        booster: model.has_charge_pump() && table.or("booster", Flag, usual.booster)?,
        internal_reference: model.has_internal_reference()
            && table.or("internal_reference", Flag, usual.internal_reference)?,
    }))
}

//! The steps before any pin is driven: which display, which panel, and how it is wired.

use anyhow::{Context, Result};
use clap::ValueEnum;
use toml_edit::Value;

use super::console::{Console, Stopped};
use super::dialogue::Flow;
use super::draft::Draft;
use super::service::Service;
use crate::cli::check::summary;
use crate::cli::wiring::Table;
use crate::panel::{BusStyle, ChipKind, Facts, Supply, catalogue};
use crate::port::wiring::Transport;
use crate::{config, mirror};

/// Stands in for the size of an unknown module until the rulers have been read.
const ANY_SIZE: (usize, usize) = (240, 128);
const ANY_OLED_SIZE: (usize, usize) = (128, 64);

#[rustfmt::skip]
const SIZES_OF_CELLS: [(usize, usize); 11] = [
    (8, 1), (16, 1), (20, 1), (8, 2), (12, 2), (16, 2), (20, 2), (24, 2), (40, 2), (16, 4), (20, 4),
];

const STRAP: &str = "\
Which bus is the module strapped for? Look at its jumper or its datasheet, and do
not guess: with the wrong one, a 5 V module drives 5 V into the Pi.
The wiring guide, docs/wiring.md, says how to find the strap.";

pub fn display(console: &mut dyn Console, draft: &mut Draft, named: Option<&str>) -> Result<Flow> {
    let displays = draft.config().map(|it| it.displays).unwrap_or_default();
    let names: Vec<_> = displays.keys().map(String::as_str).collect();
    draft.name = match (named, &names[..]) {
        (Some(named), _) => {
            let found = names.iter().find(|name| name.eq_ignore_ascii_case(named));
            found.copied().unwrap_or(named)
        }
        (None, []) => "main",
        (None, [only]) => only,
        (None, _) => {
            console.heading("Display")?;
            let text = "Which display? To add one, run `lcdfb --display NAME setup`.";
            draft.name = names[console.choose(text, &names)?].into();
            return Ok(Flow::Next);
        }
    }
    .into();
    Ok(Flow::Skipped)
}

pub fn panel(console: &mut dyn Console, draft: &mut Draft) -> Result<Flow> {
    // Each with the `panel` to write, or `None` to keep the file's keys.
    let mut panels: Vec<(String, ChipKind, Option<&str>)> = Vec::new();
    let mut shows_framebuffer = false;
    if let Some(display) = draft
        .config()
        .ok()
        .and_then(|mut it| it.displays.remove(&draft.name))
    {
        let label = format!("as in the file: {}", summary(&display));
        shows_framebuffer = display
            .mirror
            .is_some_and(|it| it.kind != mirror::Kind::Console);
        panels.push((label, display.hardware.profile.chip.kind(), None));
    }
    let first_offer = panels.len();
    for module in &catalogue::ALL {
        let (columns, rows) = module.cells().unwrap_or((module.width, module.height));
        let label = format!("{}, {columns} x {rows}", module.name.to_uppercase());
        panels.push((label, module.chip.kind(), Some(module.name)));
    }
    for &chip in ChipKind::value_variants() {
        if !is_module(chip.name()) {
            let names = chip.facts().names.join(", ").to_uppercase();
            panels.push((
                format!("another module with: {names}"),
                chip,
                Some(chip.name()),
            ));
        }
    }
    // Scripts answer by number, so each later chip's entries follow those of the first three.
    panels[first_offer..].sort_by_key(|&(_, chip, _)| (chip as u8).max(ChipKind::Apu0594 as u8));
    console.heading("Panel")?;
    let text = "Which panel is it? If the module has no name, read the one on its controller chip.";
    let labels: Vec<_> = panels.iter().map(|(label, ..)| label).collect();
    let (_, chip, name) = panels[console.choose(text, &labels)?];
    draft.chip = Some(chip);
    let Some(name) = name else {
        return Ok(Flow::Next);
    };
    let mut outdated = [config::PANEL_KEYS, &["plan"]].concat();
    if chip.facts().has_cells {
        outdated.extend(["rotation", "font"]);
        outdated.extend(shows_framebuffer.then_some("mirror"));
    }
    for key in outdated.into_iter().filter(|&key| key != "panel") {
        draft.remove(key);
    }
    draft.set(&vec![("panel", name.into())]);
    if !is_module(name) && chip.facts().has_cells {
        let labels = SIZES_OF_CELLS.map(|(columns, rows)| format!("{columns} x {rows}"));
        let text = "How many characters has it, across and down?";
        let (columns, rows) = SIZES_OF_CELLS[console.choose(text, &labels)?];
        draft.set(&vec![("columns", columns.into()), ("rows", rows.into())]);
    } else if !is_module(name) {
        let (width, height) = if chip.facts().emits_light {
            ANY_OLED_SIZE
        } else {
            ANY_SIZE
        };
        draft.set(&vec![("width", width.into()), ("height", height.into())]);
    }
    Ok(Flow::Next)
}

/// Whether `panel` names a module of the catalogue, whose size is known.
pub fn is_module(panel: &str) -> bool {
    catalogue::ALL.iter().any(|module| module.name == panel)
}

#[derive(Clone, Copy)]
enum Wired {
    AsInTheFile,
    Header { reads: bool },
    Expander,
    I2c { address: u8 },
    Backpack { address: u8 },
    Spi,
    Emulated,
}

pub fn wiring(console: &mut dyn Console, draft: &mut Draft) -> Result<Flow> {
    let facts = draft.chip.context("no panel is chosen")?.facts();
    let mut ways = Vec::new();
    if let Ok(setup) = draft.setup() {
        let kind = config::wiring_kind(&setup.wiring.transport);
        ways.push((format!("as in the file: {kind}"), Wired::AsInTheFile));
    }
    let mut offer = |label: &str, way| ways.push((label.into(), way));
    if facts.has_four_bit_bus {
        for (chip, address) in [("PCF8574", 0x27), ("PCF8574A", 0x3F)] {
            let label = format!("by an I2C backpack with a {chip}, at {address:#04x}");
            offer(&label, Wired::Backpack { address });
        }
    }
    if !facts.buses.is_empty() {
        offer(
            "to the Pi's header, write-only: the simplest",
            Wired::Header { reads: false },
        );
        let label = "to the Pi's header, with reads: a 5 V module needs a level shifter";
        offer(label, Wired::Header { reads: true });
        offer("through an MCP23017 on I2C, write-only", Wired::Expander);
    }
    if let Some(addresses) = &facts.i2c_addresses {
        let address = *addresses.start();
        offer("by its own I2C interface", Wired::I2c { address });
    }
    if facts.has_spi {
        offer("by SPI", Wired::Spi);
    }
    offer("not at all: emulate it", Wired::Emulated);
    let labels: Vec<_> = ways.iter().map(|(label, _)| label).collect();

    console.heading("Wiring")?;
    let text = "How is it wired? You can change single pins at the next step.";
    let keys = match ways[console.choose(text, &labels)?].1 {
        Wired::AsInTheFile => return Ok(Flow::Next),
        Wired::Emulated => "kind = \"emulated\"".into(),
        Wired::I2c { address } => format!("kind = \"i2c\", address = {address:#04x}"),
        Wired::Backpack { address } => format!("kind = \"pcf8574\", address = {address:#04x}"),
        Wired::Spi => "kind = \"spi\", dc = 24, reset = 25".into(),
        Wired::Header { reads } => header_pins(facts, strap(console, draft, facts)?, reads),
        Wired::Expander => expander_pins(facts, strap(console, draft, facts)?),
    };
    let Value::InlineTable(keys) = format!("{{ {keys} }}").parse()? else {
        unreachable!("braces enclose a table");
    };
    draft.replace_wiring(keys);
    Ok(Flow::Next)
}

fn strap(console: &mut dyn Console, draft: &mut Draft, facts: &Facts) -> Result<BusStyle> {
    if let [only] = facts.buses {
        return Ok(*only);
    }
    let names: Vec<_> = facts.buses.iter().map(|bus| bus.name()).collect();
    let bus = facts.buses[console.choose(STRAP, &names)?];
    draft.set(&vec![("bus", bus.name().into())]);
    Ok(bus)
}

/// The pins of the example configurations.
fn header_pins(facts: &Facts, bus: BusStyle, reads: bool) -> String {
    let (write, read) = match bus {
        BusStyle::Intel8080 => ("wr = 5", "rd = 6"),
        BusStyle::Motorola6800 => ("e = 18", "rw = 16"),
    };
    let data = match facts.has_four_bit_bus {
        true => "data = [24, 25, 26, 27]",
        false => "data = [20, 21, 22, 23, 24, 25, 26, 27]",
    };
    let mut keys = vec!["kind = \"gpio\"", data, "a0 = 17", write];
    if facts.has_select_and_reset && facts.reset_warning.is_none() {
        keys.push("reset = 4");
    }
    if reads {
        keys.extend([read, "reads = true"]);
    }
    if reads && facts.supply == Supply::FiveVolts {
        keys.push("direction = 12");
    }
    keys.join(", ")
}

fn expander_pins(facts: &Facts, bus: BusStyle) -> String {
    let strobe = match bus {
        BusStyle::Intel8080 => "wr",
        BusStyle::Motorola6800 => "e",
    };
    let data: Vec<_> = (0..8).map(|bit| format!("GPA{bit}")).collect();
    let reset = if facts.has_select_and_reset {
        ", reset = \"GPB2\""
    } else {
        ""
    };
    format!(
        "kind = \"mcp23017\", address = 0x20, data = {data:?}, \
         a0 = \"GPB0\", {strobe} = \"GPB1\"{reset}"
    )
}

pub fn confirm(
    console: &mut dyn Console,
    draft: &mut Draft,
    service: &mut Service,
) -> Result<Flow> {
    console.heading("Check the wiring")?;
    let config = match draft.config() {
        Ok(config) => config,
        Err(error) => {
            // Such as a pin that a button or another display has.
            console.say(&format!("This cannot work yet: {error:#}"))?;
            return change_wiring(console, draft);
        }
    };
    let display = &config.displays[&draft.name];
    let wiring = &display.hardware.wiring;
    console.say(&Table::new(&draft.name, display, &config.warnings).to_string())?;
    if matches!(wiring.transport, Transport::Emulated(_)) {
        draft.confirm_wiring()?;
        return Ok(Flow::Skipped);
    }
    let yes = match wiring.reads {
        true => "yes, and its data lines are safe to read: drive the pins",
        false => "yes: drive the pins",
    };
    let choices = [
        "not yet: stop, so that I can switch off and wire it",
        "I use other pins",
        yes,
    ];
    match console.choose(
        "Is it wired exactly so, with each warning heeded?",
        &choices,
    )? {
        0 => return Err(Stopped.into()),
        1 => return change_wiring(console, draft),
        _ => {}
    }
    let text = "\nThe lcdfb service is running, and may be using these pins.";
    let choices = [
        "stop it, and start it again when setup ends",
        "leave it running: it uses other pins, or none",
    ];
    if service.is_running() && console.choose(text, &choices)? == 0 {
        service.stop()?;
    }
    draft.confirm_wiring()?;
    Ok(Flow::Next)
}

fn change_wiring(console: &mut dyn Console, draft: &mut Draft) -> Result<Flow> {
    console.say(&format!("The wiring is {}", draft.wiring_keys()))?;
    console.say("Change a key as in `a0 = 6`, or remove one as in `reset =`.")?;
    let line = |line: &str| line.contains('=').then(|| line.to_owned());
    draft.change_wiring(&console.ask("Type KEY = VALUE", line)?);
    Ok(Flow::Again)
}

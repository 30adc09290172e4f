//! `lcdfb play`: sends images through the whole driver to an emulated panel.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::files::{self, Output};
use crate::config;
use crate::display::{Figures, PlayOptions, Playback, Setup};
use crate::emulator::host::Landing;
use crate::frame::{Picture, pbm};
use crate::panel::{BusStyle, Level, Profile};
use crate::planner::Plan;
use crate::port::wiring::{Emulated, Host, Switches, Transport, Wiring};

/// Send a sequence of images to an emulated panel, and measure the bus traffic
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lcdfb play frames.pbm.gz --panel cfag320240c0 --plan full --json"
)]
pub struct Args {
    /// A multi-image PBM of the panel's size, plain or gzipped
    frames: PathBuf,
    /// The graphic panel to emulate
    #[arg(long, value_parser = config::panel_by_name)]
    panel: Profile,
    /// Which controller features the planner may use
    #[arg(long, value_enum, ignore_case = true, default_value = "safe")]
    plan: Plan,
    /// The host interface whose timing is modelled
    #[arg(long, value_enum, ignore_case = true, default_value = "gpiomem")]
    host: Host,
    /// When stores to mapped registers reach the pins
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_name = "WHEN",
        default_value = "late"
    )]
    stores_land: Landing,
    /// The emulated module's oscillator, which the driver is not told [default: as it ships]
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u32).range(1_000_000..=10_000_000))]
    oscillator: Option<u32>,
    /// The bus style of a SED1335 [default: as the module ships]
    #[arg(long, value_enum, value_name = "STYLE")]
    strap: Option<BusStyle>,
    /// The level of the emulated SED1335's D6 while its scan is idle
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_name = "LEVEL",
        default_value = "low"
    )]
    d6_idle: Level,
    /// Leave the read strobe unwired: no probe, no handshake, no retrace timing
    #[arg(long)]
    write_only: bool,
    /// Wire a pin that switches the module's supply
    #[arg(long)]
    power: bool,
    /// Wire a pin that takes the bias off the glass
    #[arg(long)]
    display_off: bool,
    /// Write every bus cycle to this file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write the glass after each image to this file, as a multi-image PBM
    #[arg(long, value_name = "FILE")]
    glass: Option<PathBuf>,
    /// Print the measurements as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let emulated = Emulated {
        host: args.host,
        d6_idle: args.d6_idle,
        module: None,
        switches: Switches {
            power: args.power,
            display_off: args.display_off,
        },
    };
    let options = PlayOptions {
        oscillator_hz: args.oscillator,
        landing: args.stores_land,
        trace: args.trace.is_some(),
    };
    let mut playback = Playback::start(setup(&args, emulated)?, emulated, options)?;
    let mut input = files::open(&args.frames)?;
    let mut trace = args.trace.as_deref().map(Output::create).transpose()?;
    let mut glass = args.glass.as_deref().map(Output::create).transpose()?;

    let (name, Profile { width, height, .. }) = (args.frames.display(), args.panel);
    for number in 1u64.. {
        let Some(image) =
            pbm::read(&mut input).with_context(|| format!("{name}, image {number}"))?
        else {
            ensure!(number > 1, "{name} holds no image");
            break;
        };
        let (found_width, found_height) = (image.width(), image.height());
        ensure!(
            (found_width, found_height) == (width, height),
            "{name}, image {number}: it is {found_width}x{found_height}, but the panel is {width}x{height}"
        );
        playback.show(&Picture::Pixels(image).into())?;
        if let Some(trace) = &mut trace {
            let entries = playback.panel().take_trace();
            trace.append(|out| {
                entries
                    .iter()
                    .try_for_each(|entry| writeln!(out, "{entry}"))
            })?;
        }
        if let Some(glass) = &mut glass {
            glass.append(|out| pbm::write(out, &playback.panel().glass()))?;
        }
    }
    trace
        .into_iter()
        .chain(glass)
        .try_for_each(Output::complete)?;
    Ok(print(&playback.figures(), args.json)?)
}

fn setup(args: &Args, emulated: Emulated) -> Result<Setup> {
    let bus = args.strap.unwrap_or(args.panel.bus);
    let (chip, facts) = (args.panel.chip.name(), args.panel.facts());
    if facts.has_cells {
        bail!("the {chip} shows characters, not images: name a graphic panel");
    }
    if args.host == Host::I2c && facts.i2c_addresses.is_none() {
        bail!("a {chip} has no I2C interface: try --host mcp23017");
    }
    if !facts.buses.contains(&bus) {
        bail!("a {chip} has only the {} bus", bus.other().name());
    }
    Ok(Setup {
        profile: Profile {
            bus,
            ..args.panel.clone()
        },
        wiring: Wiring {
            transport: Transport::Emulated(emulated),
            reads: !args.write_only,
            slowdown: 1.0,
            backlight: None,
            contrast: None,
        },
        plan: args.plan,
        repair_period: None,
    })
}

fn print(figures: &Figures, json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if json {
        serde_json::to_writer(&mut out, figures)?;
        return writeln!(out);
    }
    writeln!(out, "frames after the first  {}", figures.frames)?;
    writeln!(
        out,
        "writes a frame          {:.1}",
        figures.writes_per_frame
    )?;
    writeln!(
        out,
        "bus time a frame        {:.3} ms, modelled, {}",
        figures.bus_ms_per_frame, figures.write_mode
    )?;
    writeln!(
        out,
        "rest between frames     {:.3} ms",
        figures.rest_ms_per_frame
    )?;
    writeln!(
        out,
        "planning a frame        {:.0} µs",
        figures.plan_us_per_frame
    )?;
    writeln!(out, "refresh rate            {:.1} Hz", figures.refresh_hz)?;
    writeln!(
        out,
        "writes outside window   {}",
        figures.writes_outside_window
    )?;
    writeln!(
        out,
        "bias without a scan     {} µs",
        figures.unscanned_bias_us
    )?;
    writeln!(out, "timing violations       {}", figures.timing_violations)
}

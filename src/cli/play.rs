//! `lcdfb play`: sends images through the whole driver to an emulated panel.

use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::files::{self, Output};
use crate::config;
use crate::display::{Figures, IdleFigures, PlayOptions, Playback, RepairPeriod, Setup};
use crate::emulator::Panel;
use crate::emulator::host::Landing;
use crate::frame::{Cells, Picture, pbm, text};
use crate::panel::{BusStyle, Level, Profile};
use crate::planner::Plan;
use crate::port::wiring::{Emulated, Host, Switches, Transport, Wiring};
use crate::scene::Font;

/// Send a sequence of images to an emulated panel, and measure the bus traffic
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lcdfb play frames.pbm.gz --panel cfag320240c0 --plan full --json"
)]
pub struct Args {
    /// A multi-image PBM of the panel's size, plain or gzipped. For a character panel, UTF-8 text:
    /// each frame's rows, one a line, and then a line that holds a form feed
    frames: PathBuf,
    /// The panel to emulate
    #[arg(long, value_parser = config::panel_by_name)]
    panel: Profile,
    /// Which controller features the planner may use
    #[arg(long, value_enum, ignore_case = true, default_value = "safe")]
    plan: Plan,
    /// The host interface whose timing is modelled [default: the chip's own I2C interface or
    /// backpack, or else gpiomem]
    #[arg(long, value_enum, ignore_case = true)]
    host: Option<Host>,
    /// When stores to mapped registers reach the pins
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_name = "WHEN",
        default_value = "late"
    )]
    stores_land: Landing,
    /// The emulated module's oscillator, such as 8000000 or 8MHz, which the driver is not told
    /// [default: as it ships]
    #[arg(long, value_name = "HZ")]
    oscillator: Option<String>,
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
    /// Wire all eight data lines of an HD44780, rather than four
    #[arg(long)]
    eight_bit: bool,
    /// Wire a pin that switches the module's supply
    #[arg(long)]
    power: bool,
    /// Wire a pin that takes the bias off the glass
    #[arg(long)]
    display_off: bool,
    /// Then leave the last image standing for this long in virtual time, with the default repair
    #[arg(long, value_name = "SECONDS", value_parser = idle_time)]
    idle: Option<Duration>,
    /// Write every bus cycle to this file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write the glass after each image to this file, in the form of FRAMES
    #[arg(long, value_name = "FILE")]
    glass: Option<PathBuf>,
    /// Print the measurements as JSON
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Report {
    #[serde(flatten)]
    figures: Figures,
    #[serde(skip_serializing_if = "Option::is_none")]
    idle: Option<IdleFigures>,
}

fn idle_time(text: &str) -> Result<Duration, &'static str> {
    crate::number::duration(text)
        .filter(|&time| time <= Duration::from_secs(86_400))
        .ok_or("expected a number of seconds from 0 to 86400")
}

pub fn run(args: Args) -> Result<()> {
    let facts = args.panel.facts();
    let emulated = Emulated {
        d6_idle: args.d6_idle,
        four_bit: facts.has_four_bit_bus && !args.eight_bit,
        switches: Switches {
            power: args.power,
            display_off: args.display_off,
        },
        ..Emulated::on(args.host.unwrap_or(Host::usual_for(facts)))
    };
    let setup = setup(&args, emulated)?;
    let oscillator_hz = (args.oscillator.as_deref())
        .map(|text| config::oscillator_hz(&args.panel, text))
        .transpose()
        .map_err(|cause| anyhow!("--oscillator: {cause}"))?;
    let options = PlayOptions {
        oscillator_hz,
        landing: args.stores_land,
        trace: args.trace.is_some(),
    };
    let mut playback = Playback::start(setup, emulated, options)?;
    let mut input = files::open(&args.frames)?;
    let mut trace = args.trace.as_deref().map(Output::create).transpose()?;
    let mut glass = args.glass.as_deref().map(Output::create).transpose()?;

    let name = args.frames.display();
    for number in 1u64.. {
        let next = next_picture(&mut input, &args.panel);
        let Some(picture) = next.with_context(|| format!("{name}, image {number}"))? else {
            ensure!(number > 1, "{name} holds no image");
            break;
        };
        playback.show(&picture.into())?;
        append_trace(&mut trace, playback.panel())?;
        if let Some(glass) = &mut glass {
            glass.append(|out| match playback.panel().text() {
                Some(rows) => text::write(out, &rows),
                None => pbm::write(out, &playback.panel().glass()),
            })?;
        }
    }
    let idle = (args.idle)
        .map(|span| playback.idle(span, |panel| append_trace(&mut trace, panel)))
        .transpose()?;
    trace
        .into_iter()
        .chain(glass)
        .try_for_each(Output::complete)?;
    let figures = playback.figures();
    Ok(print(&Report { figures, idle }, args.json)?)
}

fn next_picture(input: &mut impl BufRead, panel: &Profile) -> Result<Option<Picture>> {
    if let Some(size) = panel.cells() {
        let font = Font::of_cells();
        let cells =
            |rows: Vec<_>| Cells::from_text(size, &rows.join("\n"), |it| font.cell(it).dots);
        return Ok(text::read(input, size)?.map(|rows| Picture::Cells(cells(rows).into())));
    }
    let Some(image) = pbm::read(input)? else {
        return Ok(None);
    };
    let (width, height) = (image.width(), image.height());
    ensure!(
        (width, height) == (panel.width, panel.height),
        "it is {width}x{height}, but the panel is {}x{}",
        panel.width,
        panel.height
    );
    Ok(Some(Picture::Pixels(image)))
}

fn append_trace(trace: &mut Option<Output>, panel: &Panel) -> Result<()> {
    let Some(trace) = trace else { return Ok(()) };
    let entries = panel.take_trace();
    trace.append(|out| {
        entries
            .iter()
            .try_for_each(|entry| writeln!(out, "{entry}"))
    })
}

fn setup(args: &Args, emulated: Emulated) -> Result<Setup> {
    let bus = args.strap.unwrap_or(args.panel.bus);
    let (facts, host) = (args.panel.facts(), emulated.host);
    let chip = facts.title;
    (host.check(facts)).map_err(|cause| anyhow!("--host: {cause}"))?;
    let needs_pins = args.eight_bit || args.power || args.display_off;
    if needs_pins && !host.has_pins() {
        bail!("this host has no pin to spare for --eight-bit, --power or --display-off");
    }
    if args.strap.is_some() && !facts.buses.contains(&bus) {
        ensure!(!facts.buses.is_empty(), "{chip} has no parallel bus");
        bail!("{chip} has only the {} bus", bus.other().name());
    }
    Ok(Setup {
        profile: Profile {
            bus,
            ..args.panel.clone()
        },
        wiring: Wiring {
            transport: Transport::Emulated(emulated),
            // Reads would not change how a character panel is written to.
            reads: !args.write_only && facts.can_be_read && !facts.has_cells,
            slowdown: 1.0,
            backlight: None,
            contrast: None,
        },
        plan: args.plan,
        repair_period: RepairPeriod::Off,
    })
}

fn print(report: &Report, json: bool) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if json {
        serde_json::to_writer(&mut out, report)?;
        return writeln!(out);
    }
    let figures = &report.figures;
    writeln!(out, "frames after the first  {}", figures.frames)?;
    writeln!(
        out,
        "writes a frame          {:.1}",
        figures.writes_per_frame
    )?;
    if let Some(bytes) = figures.i2c_bytes_per_frame {
        writeln!(out, "I2C bytes a frame       {bytes:.1}")?;
    }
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
    writeln!(out, "timing violations       {}", figures.timing_violations)?;
    writeln!(
        out,
        "wrong pixels            {:.1}% at most, {:.1}% for over 10 ms",
        figures.wrong_pixels_percent, figures.lasting_wrong_pixels_percent
    )?;
    writeln!(
        out,
        "over 2% wrong for       {:.0} ms at most",
        figures.wrong_picture_ms
    )?;
    let Some(idle) = &report.idle else {
        return Ok(());
    };
    writeln!(out, "scans while idle        {}", idle.scans)?;
    writeln!(out, "  over 4 lines of snow  {}", idle.scans_over_4_lines)?;
    writeln!(out, "  most lines of snow    {}", idle.most_disturbed_lines)?;
    writeln!(out, "  SYSTEM SETs           {}", idle.system_sets)?;
    writeln!(out, "  repair writes         {}", idle.repair_writes)
}

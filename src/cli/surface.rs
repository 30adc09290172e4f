//! `lcdfb surface`, `widget`, `set` and `draw`.

use anyhow::Result;
use serde_json::Value;

use super::args::{Pair, options};
use super::client::Target;
use super::image;
use super::output::{self, plain};
use crate::scene::chart_warning;

/// Create, change, remove or list surfaces: rectangles stacked by priority
#[derive(clap::Subcommand)]
#[command(after_help = "Examples:
  lcdfb surface set weather y=200 height=40 expire=10min
  lcdfb surface list
  lcdfb surface remove weather")]
pub enum Surface {
    /// Create a named surface, or change it
    Set {
        /// Its name
        name: String,
        /// x, y, width, height, priority, transparent, hidden, blink, dim, focus, when, refresh, expire, turn, padding, font, tty
        #[arg(value_name = "KEY=VALUE")]
        options: Vec<Pair>,
    },
    /// Remove a surface
    Remove {
        /// Its name
        name: String,
    },
    /// List the surfaces of all clients
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

/// Put a widget on a surface, or remove one
#[derive(clap::Subcommand)]
#[command(after_help = r#"Examples:
  lcdfb widget set weather outside label width=200 value="No reading yet"
  lcdfb widget set weather humidity bar x=200 width=120 max=100
  lcdfb widget set weather logo image file=logo.png
  lcdfb widget remove weather humidity"#)]
pub enum Widget {
    /// Create a widget, or replace it
    Set {
        /// The surface
        surface: String,
        /// The widget's name
        name: String,
        /// label, number, bar, chart, clock, icon, image, qr, menu or entry
        kind: String,
        /// x, y, width, height, value, sources, when, blink, dim, and the options of its kind
        #[arg(value_name = "KEY=VALUE")]
        options: Vec<Pair>,
    },
    /// Remove a widget
    Remove {
        /// The surface
        surface: String,
        /// The widget's name
        name: String,
    },
}

/// Update the values of widgets, atomically
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdfb set weather outside=\"21.5 °C\" humidity=48")]
pub struct Set {
    /// The surface or page
    surface: String,
    /// A widget's name and its new value
    #[arg(value_name = "WIDGET=VALUE", required = true)]
    values: Vec<Pair>,
}

/// Draw on a surface; if one operation is invalid, none is applied
#[derive(clap::Args)]
#[command(after_help = "Example:
  lcdfb draw sketch clear  circle x=40 y=40 radius=30  text x=80 y=35 text=Hello")]
pub struct Draw {
    /// The surface
    surface: String,
    /// Operations, each followed by its KEY=VALUE options
    #[arg(value_name = "OPERATION", required = true)]
    words: Vec<String>,
}

pub fn surface(command: Surface, target: &Target) -> Result<()> {
    match command {
        Surface::Set {
            name,
            options: pairs,
        } => target.show(&name, &[], async |display| {
            let mut options = options(&pairs);
            options.insert("name", name.as_str().into());
            Ok(display.create_surface(&options).await.map(drop)?)
        }),
        Surface::Remove { name } => {
            target.draw(async |display| display.remove_surface(&name).await)
        }
        Surface::List { json } => list(json, target),
    }
}

pub fn widget(command: Widget, target: &Target) -> Result<()> {
    match &command {
        Widget::Set {
            surface,
            name,
            kind,
            options: pairs,
        } => target.show(surface, &[name], async |display| {
            let options = match kind.eq_ignore_ascii_case("image") {
                true => image::widget_options(pairs, display).await?,
                false => options(pairs),
            };
            display.set_widget(surface, name, kind, &options).await?;
            let value = pairs.iter().rfind(|Pair(key, _)| key == "value");
            let samples = value.filter(|_| kind.eq_ignore_ascii_case("chart"));
            warn(samples.and_then(|Pair(_, text)| chart_warning(&text.as_str().into())));
            Ok(())
        }),
        Widget::Remove { surface, name } => {
            target.draw(async |display| display.remove_widget(surface, name).await)
        }
    }
}

pub fn set(args: Set, target: &Target) -> Result<()> {
    let values = options(&args.values);
    let widgets: Vec<_> = values.keys().copied().collect();
    target.show(&args.surface, &widgets, async |display| {
        warn(display.update_values(&args.surface, &values).await?);
        Ok(())
    })
}

fn warn(warnings: impl IntoIterator<Item = String>) {
    for warning in warnings {
        output::error_line(&format!("warning: {warning}"));
    }
}

pub fn draw(args: Draw, target: &Target) -> Result<()> {
    let mut operations: Vec<(&str, Vec<Pair>)> = Vec::new();
    for word in &args.words {
        match (word.parse(), operations.last_mut()) {
            (Ok(pair), Some((_, pairs))) => pairs.push(pair),
            _ => operations.push((word, Vec::new())),
        }
    }
    let operations = operations.iter();
    let batch: Vec<_> = operations
        .map(|(kind, pairs)| (*kind, options(pairs)))
        .collect();
    target.show(&args.surface, &[], async |display| {
        Ok(display.draw(&args.surface, &batch).await?)
    })
}

fn list(json: bool, target: &Target) -> Result<()> {
    const COLUMNS: [&str; 9] = [
        "surface", "x", "y", "width", "height", "priority", "visible", "uid", "widgets",
    ];
    let surfaces = target.run(async |display| Ok(display.list_surfaces().await?))?;
    let surfaces = surfaces.iter().map(output::object);
    if json {
        return Ok(output::json(&surfaces.collect::<Value>())?);
    }
    let mut rows = vec![COLUMNS.map(str::to_uppercase)];
    rows.extend(surfaces.map(|surface| COLUMNS.map(|column| plain(&surface[column]))));
    Ok(output::table(&rows)?)
}

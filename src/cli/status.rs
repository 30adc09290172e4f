//! `lcdfb status`.

use std::io;
use std::time::Duration;

use anyhow::{Result, ensure};
use lcdfb_client::ManagerProxy;
use serde_json::{Map, Value, json};

use super::client::Target;
use super::output::{self, plain};

/// Show the state and the counters of each display
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb status --json | jq -r .displays.main.state
  lcdfb status --check || echo 'The panel needs attention'")]
pub struct Args {
    /// Print every property, as JSON
    #[arg(long)]
    json: bool,
    /// Print only what is wrong, and exit with 1 unless every display and mirror is working
    #[arg(long)]
    check: bool,
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    let (displays, version) = target.connected(async |connection| {
        let displays = target.displays(&connection).await?;
        Ok((
            displays,
            ManagerProxy::new(&connection).await?.version().await?,
        ))
    })?;
    let displays: Map<_, _> = displays
        .into_iter()
        .map(|(name, properties)| (name, output::object(&properties)))
        .collect();
    if args.json {
        output::json(&json!({ "version": version, "displays": displays }))?;
    } else if !args.check {
        displays.values().try_for_each(describe)?;
    }
    let faults: Vec<_> = displays.values().flat_map(faults).collect();
    ensure!(!args.check || faults.is_empty(), faults.join("; "));
    Ok(())
}

/// A sentence each for the panel and the mirror, if it is not working.
pub fn faults(display: &Value) -> impl Iterator<Item = String> {
    let parts = [
        ("panel", "state", "ready", "reason"),
        ("mirror", "mirror", "following", "mirror_reason"),
    ];
    (parts.into_iter())
        .filter(|&(_, state, working, _)| display[state] != working && display[state] != "")
        .map(|(part, state, _, reason)| {
            let name = plain(&display["name"]);
            format!(
                "the {part} of {name} is {}",
                detailed(display, state, reason)
            )
        })
}

fn describe(display: &Value) -> io::Result<()> {
    let counters = display["counters"].as_object().into_iter().flatten();
    let rows: Vec<_> = facts(display)
        .map(|(name, fact)| (name.to_owned(), fact))
        .chain(counters.map(|(name, count)| (name.replace('_', " "), plain(count))))
        .map(|(name, value)| [format!("  {name}"), value])
        .collect();
    let state = detailed(display, "state", "reason");
    output::line(&format!("{}: {state}", plain(&display["name"])))?;
    output::table(&rows)
}

fn detailed(display: &Value, field: &str, detail: &str) -> String {
    match plain(&display[detail]) {
        detail if detail.is_empty() => plain(&display[field]),
        detail => format!("{} ({detail})", plain(&display[field])),
    }
}

/// What a display is and how it is driven, as headings and text.
pub fn facts(display: &Value) -> impl Iterator<Item = (&'static str, String)> {
    let field = |name: &str| plain(&display[name]);
    let with = |name, detail| detailed(display, name, detail);
    let seconds =
        |name: &str| Duration::from_millis(display[name].as_u64().unwrap_or(0)).as_secs_f64();
    let repair = match (seconds("ram_repair_period"), seconds("repair_period")) {
        (_, 0.0) => "off".into(),
        (ram, any) if 0.0 < ram && ram < any => {
            format!("RAM within {ram:.1} s, the scan's settings within {any:.1} s")
        }
        (_, any) => format!("every {any:.1} s"),
    };
    let presence = match display["presence"].as_str().unwrap_or_default() {
        "unconfirmed" => {
            "unconfirmed (the wiring is write-only, so nothing shows that a panel is there)"
        }
        other => other,
    };
    let size = format!("{}x{}", field("width"), field("height"));
    let port = match field("capabilities").contains("emulated") {
        true => format!("emulated {}", field("port")),
        false => field("port"),
    };
    let light = match display["light"].as_str() {
        Some("on") | None => String::new(),
        Some(_) => with("light", "light_reason"),
    };
    let facts = [
        ("panel", format!("{}, {size}", with("panel", "controller"))),
        ("light", light),
        ("presence", presence.into()),
        ("port", port),
        ("plan", field("plan")),
        ("write mode", with("write_mode", "write_mode_reason")),
        ("repair", repair),
        ("mirror", with("mirror", "mirror_reason")),
        ("LCDproc", with("lcdproc", "lcdproc_reason")),
    ];
    facts.into_iter().filter(|(_, fact)| !fact.is_empty())
}

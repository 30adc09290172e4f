//! `lcdfb status`.

use std::io;
use std::time::Duration;

use anyhow::Result;
use lcdfb_client::ManagerProxy;
use serde_json::{Map, Value, json};

use super::client::Target;
use super::output::{self, plain};

/// Show the state and the counters of each display
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdfb status --json | jq -r .displays.main.state")]
pub struct Args {
    /// Print every property, as JSON
    #[arg(long)]
    json: bool,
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
    } else {
        displays.values().try_for_each(describe)?;
    }
    Ok(())
}

fn describe(display: &Value) -> io::Result<()> {
    let field = |name: &str| plain(&display[name]);
    let with = |name, detail| match field(detail) {
        detail if detail.is_empty() => field(name),
        detail => format!("{} ({detail})", field(name)),
    };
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
    let facts = [
        ("panel", format!("{}, {size}", with("panel", "controller"))),
        ("presence", presence.into()),
        ("port", port),
        ("plan", field("plan")),
        ("write mode", with("write_mode", "write_mode_reason")),
        ("repair", repair),
        ("mirror", with("mirror", "mirror_reason")),
        ("LCDproc", with("lcdproc", "lcdproc_reason")),
    ];
    let facts = facts.into_iter().filter(|(_, fact)| !fact.is_empty());
    let counters = display["counters"].as_object().into_iter().flatten();
    let rows: Vec<_> = facts
        .chain(counters.map(|(name, count)| (name.as_str(), plain(count))))
        .map(|(name, value)| [format!("  {}", name.replace('_', " ")), value])
        .collect();
    output::line(&format!("{}: {}", field("name"), with("state", "reason")))?;
    output::table(&rows)
}

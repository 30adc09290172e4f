//! `lcdfb notify`, `dismiss` and `notifications`.

use anyhow::Result;
use lcdfb_client::{DisplayProxy, Options};
use serde_json::Value;

use super::args;
use super::client::{Target, finish};
use super::output::{self, plain};
use super::text::Source;
use crate::scene::PLAIN_NOTIFICATION;

/// Show a temporary message on top of everything else
///
/// A plain message shows at once, in place of the last one. One with --name, --priority or --queue
/// waits behind those of its own priority or a higher one, and its time runs only while it shows.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  lcdfb notify "Door open" --timeout 30s
  lcdfb notify "Backup done" --queue
  lcdfb notify "Too hot" --name heat --priority 10 --timeout 0"#)]
pub struct Notify {
    #[command(flatten)]
    source: Source,
    /// How long to show it; if it queues, 0 means until it is dismissed
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = args::milliseconds)]
    timeout: u32,
    /// A name to dismiss it by; it replaces an earlier one of this name
    #[arg(long)]
    name: Option<String>,
    /// Higher shows first; a plain message has 0
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    priority: Option<i32>,
    /// Wait for a turn, with no name and priority 0
    #[arg(long)]
    queue: bool,
}

/// Remove the notification that shows, or another
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdfb dismiss\n  lcdfb dismiss heat")]
pub struct Dismiss {
    /// The notification's name
    name: Option<String>,
    /// Remove all of them
    #[arg(long, conflicts_with = "name")]
    all: bool,
}

/// List the notifications, starting with the one that shows
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdfb notifications --json")]
pub struct List {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn notify(args: Notify, target: &Target) -> Result<()> {
    let text = args.source.read()?;
    let mut options = Options::new();
    options.extend(args.name.map(|name| ("name", name.into())));
    options.extend(args.priority.map(|priority| ("priority", priority.into())));
    target.run(async |display| {
        let handle = if args.queue || !options.is_empty() {
            options.insert("timeout", (f64::from(args.timeout) / 1000.0).into());
            display.post_notification(&text, &options).await?
        } else {
            display.notify(&text, args.timeout).await?;
            PLAIN_NOTIFICATION.to_owned()
        };
        finish(&display).await?;
        let queue = queue(&display).await.unwrap_or_default();
        if let Some(ahead @ 1..) = queue.iter().position(|it| it["notification"] == handle) {
            let (first, priority) = (&queue[0]["notification"], &queue[0]["priority"]);
            output::error_line(&format!(
                "warning: this is covered by notification {first} of priority {priority}, \
                 and is number {} in the queue",
                ahead + 1
            ));
        }
        Ok(())
    })
}

pub fn dismiss(args: Dismiss, target: &Target) -> Result<()> {
    target.run(async |display| {
        let count = if args.all {
            queue(&display).await?.len()
        } else {
            1
        };
        for _ in 0..count {
            let name = args.name.as_deref().unwrap_or_default();
            display.dismiss_notification(name).await?;
        }
        finish(&display).await
    })
}

pub fn list(args: List, target: &Target) -> Result<()> {
    const COLUMNS: [&str; 3] = ["notification", "priority", "text"];
    let queue = target.run(async |display| queue(&display).await)?;
    if args.json {
        return Ok(output::json(&queue.into())?);
    }
    let mut rows = vec![COLUMNS.map(str::to_uppercase)];
    rows.extend(
        queue
            .iter()
            .map(|it| COLUMNS.map(|column| output::one_line(&plain(&it[column])))),
    );
    Ok(output::table(&rows)?)
}

async fn queue(display: &DisplayProxy<'_>) -> Result<Vec<Value>> {
    let queue = display.list_notifications().await?;
    Ok(queue.iter().map(output::object).collect())
}

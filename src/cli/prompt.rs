//! `lcdfb menu` and `lcdfb ask`.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Result, bail};
use futures_util::StreamExt;
use lcdfb_client::{DisplayProxy, Options};

use super::args::{Pair, milliseconds, options};
use super::client::{Target, finish, warn_if_covered};
use super::key::{self, Heard};

/// How often to look whether the surface has expired, which the daemon does not announce.
const EXPIRY_CHECK: Duration = Duration::from_millis(250);

/// Show a menu, and print the item that is chosen
///
/// Up and Down move, a digit goes to the item of that number, and Enter chooses. After Escape or
/// the timeout, nothing is printed and the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  task=$(lcdfb menu --title Server Status Restart "Shut down") || exit
  lcdfb menu --timeout 30s --default No --option y=50% Yes No"#)]
pub struct Menu {
    /// The items, from the top
    #[arg(value_name = "ITEM", required = true)]
    items: Vec<String>,
    /// A heading above the items
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true
    )]
    title: String,
    /// The item that is selected at first
    #[arg(long, value_name = "ITEM")]
    default: Option<String>,
    /// Print the item's number, counted from 1, and not its text
    #[arg(long)]
    index: bool,
    #[command(flatten)]
    surface: Surface,
}

/// Ask for text or a number, and print it
///
/// A key named by one character types it, and Backspace deletes. With arrows alone, Up and Down
/// choose a character and Enter moves on. Enter at the end finishes. After Escape or the timeout,
/// nothing is printed and the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  pin=$(lcdfb ask --secret --digits --length 4 --timeout 30s PIN) || exit
  lcdfb ask --min 5 --max 30 --default 21 "Temperature""#)]
pub struct Ask {
    /// What to ask
    prompt: String,
    /// Mask what is entered
    #[arg(long, conflicts_with = "default")]
    secret: bool,
    /// Take only digits; # is then Enter, and * is Backspace
    #[arg(long, conflicts_with_all = ["number", "min", "max"])]
    digits: bool,
    /// Take only a number; # is then Enter, and * is Backspace
    #[arg(long)]
    number: bool,
    /// Take only a number that is at least this
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    min: Option<f64>,
    /// Take only a number that is at most this
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    max: Option<f64>,
    /// Take exactly this many characters
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=128))]
    length: Option<u32>,
    /// The text to start from
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true)]
    default: Option<String>,
    #[command(flatten)]
    surface: Surface,
}

#[derive(clap::Args)]
struct Surface {
    /// Give up when no key has been pressed for this long, such as 30s
    #[arg(long, value_name = "TIME", value_parser = milliseconds)]
    timeout: Option<u32>,
    /// An option of the surface, such as y=40% or priority=50; may be repeated
    #[arg(long = "option", short, value_name = "KEY=VALUE")]
    options: Vec<Pair>,
}

pub fn menu(args: Menu, target: &Target) -> Result<()> {
    let one_line = |item: &String| item.replace(['\n', '\r'], " ");
    let items: String = args.items.iter().map(|it| one_line(it) + "\n").collect();
    let mut widget = Options::from([("items", items.into()), ("caption", args.title.into())]);
    widget.extend(args.default.map(|item| ("value", one_line(&item).into())));
    let answer = target.run(async |display| args.surface.ask(&display, "menu", &widget).await)?;
    print(answer.and_then(|(_, index)| match args.index {
        true => Some((index + 1).to_string()),
        false => args.items.get(index as usize).cloned(),
    }))
}

pub fn ask(args: Ask, target: &Target) -> Result<()> {
    let kind = (args.digits.then_some("digits")).or(args.number.then_some("number"));
    let widget = [
        ("caption", Some(args.prompt.into())),
        ("secret", Some(args.secret.into())),
        ("type", kind.map(Into::into)),
        ("min", args.min.map(Into::into)),
        ("max", args.max.map(Into::into)),
        ("min_length", args.length.map(Into::into)),
        ("max_length", args.length.map(Into::into)),
        ("value", args.default.map(Into::into)),
    ];
    let given = widget
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)));
    let widget: Options = given.collect();
    let answer = target.run(async |display| args.surface.ask(&display, "entry", &widget).await)?;
    print(answer.map(|(text, _)| text))
}

/// The answer is printed as it is, since a script compares it with the items that it gave.
fn print(answer: Option<String>) -> Result<()> {
    match answer {
        Some(answer) => Ok(writeln!(io::stdout(), "{answer}")?),
        // Declining is no error, so there is no message.
        None => std::process::exit(1),
    }
}

impl Surface {
    /// Shows one widget until it gives its text and index, or the user gives up.
    async fn ask(
        &self,
        display: &DisplayProxy<'static>,
        kind: &str,
        widget: &Options<'_>,
    ) -> Result<Option<(String, u32)>> {
        let mut surface = options(&self.options);
        if let Some(key) = ["name", "focus", "hidden"]
            .iter()
            .find(|it| surface.contains_key(**it))
        {
            bail!("the option {key} cannot be set here");
        }
        surface.extend(
            self.timeout
                .map(|it| ("expire", (f64::from(it) / 1000.0).into())),
        );
        let expires = surface.contains_key("expire");
        // Hidden until it has its widget, so that no key is pressed on an empty surface.
        surface.extend([("focus", true.into()), ("hidden", true.into())]);
        let handle = display.create_surface(&surface).await?;
        display.set_widget(&handle, kind, kind, widget).await?;
        let mut heard = key::hear(display).await?;
        let shown = Options::from([("hidden", false.into())]);
        display.configure_surface(&handle, &shown).await?;

        let answer = async {
            while let Some(heard) = heard.next().await {
                match heard {
                    Heard::Submitted { text, index, .. } => return Ok(Some((text, index))),
                    Heard::Key(key) if key == "Escape" => return Ok(None),
                    Heard::Key(_) => {}
                    Heard::Stopped => break,
                }
            }
            bail!("the daemon stopped before there was an answer")
        };
        let expiry = async {
            finish(display).await?;
            warn_if_covered(display, &handle, &[]).await;
            if !expires {
                std::future::pending::<()>().await;
            }
            while exists(display, &handle).await? {
                tokio::time::sleep(EXPIRY_CHECK).await;
            }
            anyhow::Ok(None)
        };
        let answer = tokio::select! {
            biased;
            answer = answer => answer?,
            none = expiry => none?,
        };
        // Unread signals would hold up the reply.
        drop(heard);
        // It may have expired, and a failure must not lose the answer.
        let _ = display.remove_surface(&handle).await;
        Ok(answer)
    }
}

async fn exists(display: &DisplayProxy<'_>, handle: &str) -> Result<bool> {
    let surfaces = display.list_surfaces().await?;
    let mut handles = surfaces.iter().filter_map(|it| it.get("surface"));
    Ok(handles.any(|it| it.try_into().ok() == Some(handle)))
}

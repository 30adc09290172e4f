//! A display's glass and counters, as text.

use std::cell::Cell;
use std::time::{Duration, Instant};

use anyhow::Result;
use lcdfb_client::DisplayProxy;
use tokio::sync::mpsc;
use tokio::time::MissedTickBehavior;

use super::keys::{self, Key};
use super::meter::{Meter, Traffic};
use super::mosaic;
use super::terminal::Terminal;
use crate::cli::{output, snapshot};
use crate::frame::Bitmap;

const REFRESH: Duration = Duration::from_millis(50);

/// For pixels that are on, and for those in half-tone.
const WHITE_ON_BLUE: [&str; 2] = ["\x1b[38;5;231;48;5;19m", "\x1b[38;5;104m"];
const BLACK_ON_GREEN: [&str; 2] = ["\x1b[38;5;16;48;5;149m", "\x1b[38;5;65m"];
const PLAIN: &str = "\x1b[0m";

pub struct View {
    display: DisplayProxy<'static>,
    title: String,
    emulated: bool,
    colours: Option<[&'static str; 2]>,
}

/// The display at one moment.
struct Snapshot {
    picture: Bitmap,
    grey: Bitmap,
    /// The rows of a character panel.
    text: Vec<String>,
    state: String,
    traffic: Traffic,
    snow: Option<u64>,
}

impl View {
    pub async fn new(display: DisplayProxy<'static>) -> Result<Self> {
        let capabilities = display.capabilities().await?;
        let emulated = capabilities.iter().any(|it| it == "emulated");
        let (name, panel) = (display.name().await?, display.panel().await?);
        let colourless = std::env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
        Ok(Self {
            title: format!("{name}: {}{panel}", if emulated { "emulated " } else { "" }),
            emulated,
            colours: match display.negative().await? {
                _ if colourless => None,
                true => Some(WHITE_ON_BLUE),
                false => Some(BLACK_ON_GREEN),
            },
            display,
        })
    }

    /// Prints the glass once, dot for dot, with no escape sequences.
    pub async fn print(&self) -> Result<()> {
        let snapshot = self.snapshot().await?;
        let mut lines = vec![format!("{}, {}", self.title, snapshot.state)];
        lines.extend(mosaic::lines(
            &snapshot.picture,
            mosaic::size_needed(&snapshot.picture),
        ));
        lines.extend(snapshot.quoted_text());
        lines.push(snapshot.counts());
        Ok(output::line(&lines.join("\n"))?)
    }

    /// Takes over the terminal until the user quits or this is dropped.
    /// `caption` goes below the glass, and `hint` after the keys. Either may be empty.
    pub async fn show(&self, caption: &Cell<&str>, hint: &str) -> Result<()> {
        let mut terminal = Terminal::enter()?;
        let (sender, mut keys) = mpsc::channel(16);
        if terminal.has_keyboard() {
            keys::listen(sender)?;
        }
        let mut refresh = tokio::time::interval(REFRESH);
        refresh.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut meter = Meter::default();
        let help = match self.emulated {
            true => format!("arrows, Enter, Esc: buttons   q: quit   {hint}"),
            false => format!("q: quit   {hint}"),
        };
        loop {
            tokio::select! {
                Some(key) = keys.recv() => match key {
                    Key::Quit => return Ok(()),
                    Key::Button(name) if self.emulated => self.display.press_key(name).await?,
                    Key::Button(_) => {}
                },
                _ = refresh.tick() => {
                    let snapshot = self.snapshot().await?;
                    let rate = meter.rate_text(snapshot.traffic, Instant::now());
                    let mut below: Vec<_> = snapshot.quoted_text().collect();
                    below.extend([caption.get().into(), snapshot.counts() + rate, help.clone()]);
                    below.retain(|line| !line.is_empty());
                    terminal.draw(|size| self.compose(&snapshot, &below, size))?;
                }
            }
        }
    }

    /// One line of counters.
    pub async fn summary(&self) -> Result<String> {
        Ok(self.snapshot().await?.counts())
    }

    async fn snapshot(&self) -> Result<Snapshot> {
        // Reading a real panel back would delay its updates.
        let glass = snapshot::Snapshot::take(&self.display, self.emulated).await?;
        let counters = self.display.counters().await?;
        let count = |name: &str| counters.get(name).copied();
        let state = match self.display.reason().await? {
            reason if reason.is_empty() => "ready".into(),
            reason => format!("waiting: {reason}"),
        };
        Ok(Snapshot {
            picture: glass.pixels,
            grey: glass.grey,
            text: glass.lines,
            state,
            traffic: Traffic {
                frames: count("frames").unwrap_or(0),
                writes: count("writes").unwrap_or(0),
            },
            snow: count("writes_outside_window"),
        })
    }

    fn compose(&self, snapshot: &Snapshot, below: &[String], size: (usize, usize)) -> Vec<String> {
        let text_rows = 1 + below.len();
        let space = (size.0, size.1.saturating_sub(text_rows));
        let (columns, rows) = mosaic::size_needed(&snapshot.picture);
        let mut title = format!("{}, {}", self.title, snapshot.state);
        if space.0 < columns || space.1 < rows {
            title += &format!("   (every dot shows at {columns}x{})", rows + text_rows);
        }
        let safe = |line: &String| -> String {
            let escaped = output::escape_controls(line).replace('\n', " ");
            escaped.chars().take(size.0).collect()
        };
        let glass = match self.colours {
            Some(colours) => mosaic::in_colour(&snapshot.picture, &snapshot.grey, space, colours),
            None => mosaic::lines(&snapshot.picture, space),
        };
        let glass = glass.into_iter().map(|line| line + PLAIN);
        [safe(&title)]
            .into_iter()
            .chain(glass)
            .chain(below.iter().map(safe))
            .collect()
    }
}

impl Snapshot {
    fn quoted_text(&self) -> impl Iterator<Item = String> {
        self.text.iter().map(|row| format!("|{row}|"))
    }

    fn counts(&self) -> String {
        match self.snow {
            Some(snow) => format!("{} bytes sent, snow {snow}", self.traffic.writes),
            None => format!("{} bytes sent", self.traffic.writes),
        }
    }
}

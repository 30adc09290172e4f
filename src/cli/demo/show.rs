//! The demo's client: it draws on the mirrored screen and calls the API, as any program could.

use std::cell::Cell;

use anyhow::Result;
use futures_util::StreamExt;
use lcdfb_client::{DisplayProxy, Options};
use tokio::time::{MissedTickBehavior, interval};

use super::acts::{self, Act};
use super::canvas::Canvas;
use super::screen::FakeXvfb;

const KEY_MILLISECONDS: u32 = 700;
/// Below the status text, so that what the user sends is seen.
const PRIORITY: &str = "-10";

pub struct Show<'a> {
    pub display: &'a DisplayProxy<'static>,
    /// A character panel has none.
    pub screen: Option<&'a FakeXvfb>,
    /// Says what is on now.
    pub caption: &'a Cell<&'static str>,
}

impl Show<'_> {
    /// Ends only on an error. Left and Right change the act, and other buttons show their names.
    pub async fn perform(&self) -> Result<()> {
        let programme = match self.screen {
            Some(_) => acts::WITH_PIXELS,
            None => acts::WITH_CHARACTERS,
        };
        let mut presses = self.display.receive_key_pressed().await?;
        let mut frames = interval(programme.frame_time);
        frames.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (count, mut index) = (programme.acts.len(), 0);
        loop {
            let act = &programme.acts[index];
            let surface = self.open(act).await?;
            let mut frame = 0;
            let step = loop {
                tokio::select! {
                    _ = frames.tick() => {
                        if frame == act.frames {
                            break 1;
                        }
                        self.play(act, &surface, frame).await?;
                        frame += 1;
                    }
                    Some(press) = presses.next() => match press.args()?.key {
                        "Right" => break 1,
                        "Left" => break count - 1,
                        key => self.display.notify(key, KEY_MILLISECONDS).await?,
                    },
                }
            };
            self.display.remove_surface(&surface).await?;
            index = (index + step) % count;
        }
    }

    /// Returns the act's surface.
    async fn open(&self, act: &Act) -> Result<String> {
        self.caption.set(act.caption);
        let place = Options::from([
            ("y", act.top.into()),
            ("priority", PRIORITY.into()),
            ("hidden", act.widgets.is_empty().into()),
        ]);
        let surface = self.display.create_surface(&place).await?;
        for (kind, options) in act.widgets {
            let pairs = options.split("; ").filter_map(|it| it.split_once('='));
            let options = pairs.map(|(key, value)| (key, value.into())).collect();
            (self.display.set_widget(&surface, kind, kind, &options)).await?;
        }
        Ok(surface)
    }

    async fn play(&self, act: &Act, surface: &str, frame: usize) -> Result<()> {
        if let Some((draw, screen)) = act.draw.zip(self.screen) {
            let mut canvas = Canvas::new(screen.size);
            draw(&mut canvas, frame);
            screen.show(&canvas.greys)?;
        }
        let values = (act.widgets.iter())
            .filter_map(|&(kind, _)| Some((kind, reading(kind, frame)?.into())))
            .collect();
        Ok(self.display.set_values(surface, &values).await?)
    }
}

/// What a made-up sensor gives a widget of this kind.
fn reading(kind: &str, frame: usize) -> Option<f64> {
    let percent = |time: f64| 50.0 + 30.0 * (time / 9.0).sin() + 15.0 * (time / 3.7).sin();
    match kind {
        "bar" | "chart" => Some(percent(frame as f64)),
        // Slowly enough to be read.
        "number" => Some(19.0 + percent((frame - frame % 8) as f64) / 20.0),
        _ => None,
    }
}

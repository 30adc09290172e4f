//! The demo's client: it draws on the mirrored screen and calls the API, as any program could.

use std::cell::Cell;

use anyhow::Result;
use futures_util::StreamExt;
use lcdfb_client::{DisplayProxy, Options};
use tokio::time::{MissedTickBehavior, interval};

use super::canvas::Canvas;
use super::slides::{self, Slide};
use super::xvfb::FakeXvfb;

const KEY_MILLISECONDS: u32 = 700;
/// Below the status text, so that what the user sends is seen.
const PRIORITY: &str = "-10";

pub struct Player<'a> {
    pub display: &'a DisplayProxy<'static>,
    /// A character panel has none.
    pub screen: Option<&'a FakeXvfb>,
    /// The caption of the current slide.
    pub caption: &'a Cell<&'static str>,
}

impl Player<'_> {
    /// Ends only on an error. Left and Right change the slide, and other buttons show their names.
    pub async fn run(&self) -> Result<()> {
        let slideshow = match self.screen {
            Some(_) => slides::GRAPHIC,
            None => slides::CHARACTER,
        };
        let mut presses = self.display.receive_key_pressed().await?;
        let mut frames = interval(slideshow.frame_time);
        frames.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (count, mut index) = (slideshow.slides.len(), 0);
        loop {
            let slide = &slideshow.slides[index];
            let surface = self.open(slide).await?;
            let mut frame = 0;
            let step = loop {
                tokio::select! {
                    _ = frames.tick() => {
                        if frame == slide.frames {
                            break 1;
                        }
                        self.draw_frame(slide, &surface, frame).await?;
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

    /// Creates the slide's surface and widgets, and returns the surface.
    async fn open(&self, slide: &Slide) -> Result<String> {
        self.caption.set(slide.caption);
        let place = Options::from([
            ("y", slide.top.into()),
            ("priority", PRIORITY.into()),
            ("hidden", slide.widgets.is_empty().into()),
        ]);
        let surface = self.display.create_surface(&place).await?;
        for (kind, options) in slide.widgets {
            let pairs = options.split("; ").filter_map(|it| it.split_once('='));
            let options = pairs.map(|(key, value)| (key, value.into())).collect();
            (self.display.set_widget(&surface, kind, kind, &options)).await?;
        }
        Ok(surface)
    }

    async fn draw_frame(&self, slide: &Slide, surface: &str, frame: usize) -> Result<()> {
        if let Some((draw, screen)) = slide.draw.zip(self.screen) {
            let mut canvas = Canvas::new(screen.size);
            draw(&mut canvas, frame);
            screen.show(&canvas.greys)?;
        }
        let values = (slide.widgets.iter())
            .filter_map(|&(kind, _)| Some((kind, reading(kind, frame)?.into())))
            .collect();
        Ok(self.display.set_values(surface, &values).await?)
    }
}

/// A simulated sensor value for a widget of this kind.
fn reading(kind: &str, frame: usize) -> Option<f64> {
    let percent = |time: f64| 50.0 + 30.0 * (time / 9.0).sin() + 15.0 * (time / 3.7).sin();
    match kind {
        "bar" | "chart" => Some(percent(frame as f64)),
        // Slowly enough to be read.
        "number" => Some(19.0 + percent((frame - frame % 8) as f64) / 20.0),
        _ => None,
    }
}

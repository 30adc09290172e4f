//! Setting the status.

use std::sync::Arc;
use std::time::Duration;

use super::error::{Error, Result};
use super::options::{self, Options};
use super::overlay::{Content, Overlay, Text};
use super::terminal::{Origin, Terminal};
use super::{Now, Scene, limits};
use crate::frame::Bitmap;

impl Scene {
    /// Replaces the status with text. The options are a label's.
    pub fn set_text(&mut self, text: &str, options: &Options, now: &Now) -> Result<()> {
        let text = read_text(text, options)?;
        self.context.check_font(text.style.font.as_deref())?;
        self.set_status(Some(Content::Text(text)), now);
        Ok(())
    }

    /// Replaces the status with a centred picture, or with an animation that loops.
    pub fn set_picture(&mut self, frames: Vec<(Bitmap, Duration)>, now: &Now) -> Result<()> {
        let frames = frames
            .into_iter()
            .map(|(bitmap, delay)| (Arc::new(bitmap), delay));
        let picture = self.read_picture(frames.collect())?;
        self.set_status(Some(picture), now);
        Ok(())
    }

    /// Replaces the status with an empty terminal. Its one option is `font`.
    pub fn set_terminal(&mut self, options: &Options, now: &Now) -> Result<()> {
        let name = options::read(options, |options| options.short_text("font"))?;
        self.context.check_font(name.as_deref())?;
        let terminal = Terminal::new(
            self.context.bounds,
            self.context.terminal_font(name.as_deref()),
        );
        self.set_status(Some(Content::Terminal(Box::new(terminal), name)), now);
        Ok(())
    }

    pub fn write_status_terminal(&mut self, bytes: &[u8], now: &Now) -> Result<()> {
        limits::check(bytes.len(), limits::TERMINAL_WRITE, "bytes in one write")?;
        let replaced = || Error::NotFound("the status is no longer a terminal".to_owned());
        let status = self.status.as_mut().ok_or_else(replaced)?;
        let Content::Terminal(terminal, _) = &mut status.content else {
            return Err(replaced());
        };
        terminal.emulation.write(bytes, Origin::Pipe);
        status.invalidate();
        self.wake(now);
        Ok(())
    }

    /// Removes the status.
    pub fn clear(&mut self, now: &Now) {
        self.set_status(None, now);
    }

    pub(super) fn read_picture(&self, frames: Vec<(Arc<Bitmap>, Duration)>) -> Result<Content> {
        if self.context.cells {
            return Err(Error::needs_pixels("a picture"));
        }
        limits::check(frames.len(), limits::ANIMATION_FRAMES, "frames")?;
        let bytes = frames.iter().map(|(bitmap, _)| bitmap.bytes().len()).sum();
        limits::check(bytes, limits::PICTURE, "bytes of pixels")?;
        for (bitmap, _) in &frames {
            let side = bitmap.width().max(bitmap.height());
            limits::check(side, limits::PICTURE_SIDE, "pixels along one side")?;
        }
        if frames.is_empty() || frames.iter().any(|(_, delay)| *delay > limits::DURATION) {
            let rule = "a picture needs at least one frame, each shown for at most ten years";
            return Err(Error::InvalidArgument(rule.to_owned()));
        }
        Ok(Content::Picture(frames))
    }

    pub(super) fn set_status(&mut self, content: Option<Content>, now: &Now) {
        self.status = content.map(|content| Overlay::after(self.status.as_ref(), content, now));
        self.revision += 1;
        self.wake(now);
    }
}

pub fn read_text(text: &str, given: &Options) -> Result<Text> {
    limits::check(text.len(), limits::TEXT, "bytes of text")?;
    options::read(given, |options| Text {
        text: text.to_owned(),
        options: given.clone(),
        style: Text::STYLE.amended(options),
        border: options.flag("border").unwrap_or(false),
        invert: options.flag("invert").unwrap_or(false),
        band: false,
    })
}

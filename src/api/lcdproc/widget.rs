//! The widgets of a screen, as set by the client. Coordinates count from 0.

use super::limits;
use crate::scene::Rect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    String,
    Hbar,
    Vbar,
    Pbar,
    Icon,
    Title,
    Scroller,
    Frame,
    Num,
}

impl Kind {
    pub fn parse(word: &str) -> Option<Self> {
        Some(match word {
            "string" => Self::String,
            "hbar" => Self::Hbar,
            "vbar" => Self::Vbar,
            "pbar" => Self::Pbar,
            "icon" => Self::Icon,
            "title" => Self::Title,
            "scroller" => Self::Scroller,
            "frame" => Self::Frame,
            "num" => Self::Num,
            _ => return None,
        })
    }
}

pub type Point = (i64, i64);

/// The data of the last `widget_set`. A speed is ticks per step or, if negative, steps per tick.
#[derive(Default)]
pub enum Content {
    #[default]
    Nothing,
    String(Point, Box<[char]>),
    /// With its length in pixels.
    Hbar(Point, i64),
    Vbar(Point, i64),
    Pbar {
        area: Rect,
        promille: i64,
        labels: [Box<[char]>; 2],
    },
    Icon(Point, Icon),
    Title(Box<[char]>),
    Scroller {
        area: Rect,
        motion: Motion,
        speed: i64,
        text: Box<[char]>,
    },
    Frame {
        area: Rect,
        /// The height of the scrolled content.
        height: i64,
        speed: i64,
    },
    /// A column, and a digit or a colon.
    Num(i64, char),
}

impl Content {
    pub fn memory(&self) -> usize {
        match self {
            Self::String(_, text) | Self::Title(text) | Self::Scroller { text, .. } => {
                size_of_val(&**text)
            }
            Self::Pbar { labels, .. } => labels.iter().map(|label| size_of_val(&**label)).sum(),
            _ => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Motion {
    Sideways,
    Marquee,
    UpAndDown,
}

#[derive(Clone, Copy)]
pub struct Icon {
    /// The icon's name in the scene.
    pub name: &'static str,
    pub width: i64,
}

impl Icon {
    pub fn parse(word: &str) -> Option<Self> {
        const NARROW: [&str; 13] = [
            "block_filled",
            "heart_open",
            "heart_filled",
            "arrow_up",
            "arrow_down",
            "arrow_left",
            "arrow_right",
            "checkbox_off",
            "checkbox_on",
            "checkbox_gray",
            "selector_at_left",
            "selector_at_right",
            "ellipsis",
        ];
        let word = word.to_ascii_lowercase();
        let (name, width) = match word.as_str() {
            "stop" => ("stop", 2),
            "pause" => ("pause", 2),
            "play" => ("play", 2),
            "playr" => ("play_reverse", 2),
            "ff" => ("fast_forward", 2),
            "fr" => ("rewind", 2),
            "next" => ("next", 2),
            "prev" => ("previous", 2),
            "rec" => ("record", 2),
            _ => (NARROW.into_iter().find(|&name| name == word)?, 1),
        };
        Some(Self { name, width })
    }
}

pub struct Widget {
    id: String,
    pub kind: Kind,
    pub content: Content,
    /// Empty unless this is a frame.
    pub children: Widgets,
    /// How many frames are around it.
    depth: usize,
}

/// In drawing order. Ids may repeat; a lookup finds the first.
#[derive(Default)]
pub struct Widgets(Vec<Widget>);

impl Widgets {
    pub fn iter(&self) -> impl Iterator<Item = &Widget> {
        self.0.iter()
    }

    pub fn add(&mut self, id: &str, kind: Kind, frame: Option<&str>) -> Result<(), String> {
        limits::check(self.sum(&|_| 1) + 1, limits::WIDGETS, "widgets")?;
        let (siblings, depth) = match frame.map(|frame| self.find(frame)) {
            None => (self, 0),
            Some(Some(frame)) if frame.kind == Kind::Frame => {
                (&mut frame.children, frame.depth + 1)
            }
            Some(_) => return Err("Error finding frame".into()),
        };
        if kind == Kind::Frame {
            limits::check(depth + 1, limits::NESTING, "nested frames")?;
        }
        siblings.0.push(Widget {
            id: id.to_owned(),
            kind,
            content: Content::Nothing,
            children: Self::default(),
            depth,
        });
        Ok(())
    }

    pub fn find(&mut self, id: &str) -> Option<&mut Widget> {
        self.0.iter_mut().find_map(|widget| match widget.id == id {
            true => Some(widget),
            false => widget.children.find(id),
        })
    }

    /// False if there is no such widget.
    pub fn remove(&mut self, id: &str) -> bool {
        for (index, widget) in self.0.iter_mut().enumerate() {
            if widget.id == id {
                self.0.remove(index);
                // Spare capacity does not count against the memory limit, so release it.
                self.0.shrink_to_fit();
                return true;
            }
            if widget.children.remove(id) {
                return true;
            }
        }
        false
    }

    pub fn memory(&self) -> usize {
        self.sum(&|widget| size_of::<Widget>() + widget.id.len() + widget.content.memory())
    }

    fn sum(&self, measure: &impl Fn(&Widget) -> usize) -> usize {
        let with_children = |widget| measure(widget) + widget.children.sum(measure);
        self.iter().map(with_children).sum()
    }
}

//! The demo's slideshow. Everything is large and bold, to stay legible in a small terminal.

use std::time::Duration;

use super::canvas::{self, Canvas};

pub struct Slideshow {
    pub frame_time: Duration,
    pub slides: &'static [Slide],
}

pub struct Slide {
    pub caption: &'static str,
    pub frames: usize,
    /// Draws a frame on the mirrored screen.
    pub draw: Option<fn(&mut Canvas, usize)>,
    /// Where the widgets' surface starts. It reaches to the bottom of the glass.
    pub top: &'static str,
    /// Each kind with its options, which are separated by semicolons.
    pub widgets: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
pub const GRAPHIC: Slideshow = Slideshow {
    frame_time: Duration::from_millis(50),
    slides: &[
        Slide {
            caption: "A mirrored framebuffer, with a D-Bus client's surface on top",
            frames: 140,
            draw: Some(canvas::ball),
            top: "80%",
            widgets: &[
                ("label", "y=0; width=45%; overflow=fit; align=center; value=D-Bus"),
                ("clock", "x=45%; y=15%; height=70%; format=%T"),
            ],
        },
        Slide {
            caption: "Widgets: the client sends only numbers, and the daemon draws",
            frames: 160,
            draw: None,
            top: "0",
            widgets: &[
                ("label", "y=0; height=20%; invert=true; overflow=fit; align=center; value=Greenhouse"),
                ("icon", "x=2%; y=24%; width=20%; height=30%; value=thermometer"),
                ("number", "x=24%; y=24%; width=74%; height=30%; decimals=1; unit=°C"),
                ("chart", "x=2%; y=58%; width=84%; height=39%; min=0; max=100; fill=true; step=3"),
                ("bar", "x=88%; y=58%; width=10%; height=39%; direction=up"),
            ],
        },
        Slide {
            caption: "Scrolling is found in the pixels, and handed to the controller",
            frames: 240,
            draw: Some(canvas::credits),
            top: "0",
            widgets: &[],
        },
        Slide {
            caption: "Greys are dithered so that still areas stay still, and cost nothing",
            frames: 140,
            draw: Some(canvas::hills),
            top: "0",
            widgets: &[],
        },
    ],
};

#[rustfmt::skip]
pub const CHARACTER: Slideshow = Slideshow {
    frame_time: Duration::from_millis(200),
    slides: &[
        Slide {
            caption: "Characters that the chip lacks are drawn with its 8 spare glyphs",
            frames: 60,
            draw: None,
            top: "0",
            widgets: &[
                ("label", "y=0; height=50%; overflow=scroll; value=lcdfb says Grüße, Привет and €9.99"),
                ("clock", "y=50%; width=48; format=%T"),
                ("bar", "y=50%; x=54"),
            ],
        },
        Slide {
            caption: "Widgets: the client sends only numbers, and the daemon draws",
            frames: 50,
            draw: None,
            top: "0",
            widgets: &[
                ("label", "y=0; width=60; height=50%; value=Greenhouse"),
                ("number", "y=0; x=60; height=50%; decimals=1; unit=°C; align=right"),
                ("chart", "y=50%; min=0; max=100"),
            ],
        },
    ],
};

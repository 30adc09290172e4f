//! The surface that shows the program. It is made again if the daemon restarts.

use std::collections::HashMap;
use std::future::ready;

use anyhow::{Context, Result};
use futures_util::{StreamExt, stream};
use lcdfb_client::{DisplayProxy, Options};
use tokio::sync::mpsc;
use zbus::OwnedVariant;
use zbus::fdo::PropertiesProxy;

use super::screen::Screen;
use crate::api::dbus::NAME;
use crate::scene::{Size, limits};
use crate::task::Task;

const MAX_UNREAD_EVENTS: usize = 1024;
const RESET: &[u8] = b"\x1Bc";
const HIDE_CURSOR: &[u8] = b"\x1B[?25l";

pub enum Event {
    Key(String),
    /// The surface may have another size, or be missing.
    Changed,
    /// The daemon has stopped or started, so the surface's handle means nothing any more.
    Restarted,
}

pub struct View<'a> {
    display: DisplayProxy<'static>,
    options: Options<'a>,
    /// `None` while the daemon is away.
    surface: Option<String>,
    events: mpsc::Receiver<Event>,
    _listener: Task,
}

impl<'a> View<'a> {
    /// Also returns the size of the surface's terminal.
    pub async fn open(
        display: DisplayProxy<'static>,
        mut options: Options<'a>,
    ) -> Result<(Self, Size)> {
        options.insert("tty", true.into());
        let (events, listener) = listen(&display).await?;
        let mut view = Self {
            display,
            options,
            surface: None,
            events,
            _listener: listener,
        };
        view.attach().await?;
        let size = view.size().await.context("the surface has gone")?;
        Ok((view, size))
    }

    pub async fn next_event(&mut self) -> Result<Event> {
        (self.events.recv().await).context("the connection to the bus was lost")
    }

    /// The program goes on while the daemon is away, so a failure only drops the surface's handle.
    pub async fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(limits::TERMINAL_WRITE) {
            if let Some(surface) = &self.surface
                && let Err(zbus::Error::MethodError(..)) =
                    self.display.write_terminal(surface, chunk).await
            {
                self.detach();
            }
        }
    }

    pub fn detach(&mut self) {
        self.surface = None;
    }

    /// Makes the surface again if it is missing, and returns the size of its terminal.
    pub async fn refresh(&mut self, screen: &Screen) -> Option<Size> {
        if self.surface.is_none() {
            self.attach().await.ok()?;
            self.write(screen.dump().as_bytes()).await;
        }
        self.size().await
    }

    /// False while another surface covers the whole glass.
    pub async fn is_visible(&self) -> bool {
        let visible = async { bool::try_from(self.describe().await?.remove("visible")?).ok() };
        visible.await == Some(true)
    }

    /// Removes the surface, unless it is named. Failures must not hide the program's exit status.
    pub async fn close(mut self) {
        self.write(HIDE_CURSOR).await;
        if let Some(surface) = &self.surface {
            if !self.options.contains_key("name") {
                let _ = self.display.remove_surface(surface).await;
            }
            let _ = self.display.sync().await;
        }
    }

    async fn attach(&mut self) -> zbus::Result<()> {
        let surface = self.display.create_surface(&self.options).await?;
        self.display.write_terminal(&surface, RESET).await?;
        self.surface = Some(surface);
        Ok(())
    }

    async fn size(&self) -> Option<Size> {
        let mut description = self.describe().await?;
        let mut count = |key| {
            u32::try_from(description.remove(key)?)
                .ok()?
                .try_into()
                .ok()
        };
        count("columns").zip(count("rows"))
    }

    async fn describe(&self) -> Option<HashMap<String, OwnedVariant>> {
        let surface = self.surface.as_deref()?;
        let mut all = self.display.list_surfaces().await.ok()?.into_iter();
        all.find(|it| it.get("surface").and_then(|it| it.try_into().ok()) == Some(surface))
    }
}

/// Takes the signals in a task, because unread ones would hold up the replies to our calls.
async fn listen(display: &DisplayProxy<'static>) -> zbus::Result<(mpsc::Receiver<Event>, Task)> {
    let proxy = display.inner();
    let properties = PropertiesProxy::builder(proxy.connection()).destination(NAME);
    let properties = properties.path(proxy.path().to_owned()).build().await?;
    let changes = (properties.receive_properties_changed().await?).map(|_| Event::Changed);
    let keys = (display.receive_key_pressed().await?)
        .filter_map(|press| ready(press.args().ok().map(|it| Event::Key(it.key.into()))));
    let restarts = (proxy.receive_owner_changed().await?).flat_map(|owner| {
        // A call to a daemon that was stopped on purpose would start it again.
        let started = owner.map(|_| Event::Changed);
        stream::iter([Event::Restarted].into_iter().chain(started))
    });
    let mut all = stream::select_all([changes.boxed(), keys.boxed(), restarts.boxed()]);
    let (sender, events) = mpsc::channel(MAX_UNREAD_EVENTS);
    let listener = Task::spawn(async move {
        while let Some(event) = all.next().await {
            drop(sender.try_send(event));
        }
    });
    Ok((events, listener))
}

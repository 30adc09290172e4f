//! Client operations on surfaces, with their ownership and limit checks.

use super::buffer::Buffer;
use super::context::RenderContext;
use super::draw::{self, Operation, Primitive};
use super::error::{Error, Result, quote, unknown};
use super::geometry::Rect;
use super::options::Options;
use super::page;
use super::raster::Ink;
use super::stack::SurfaceId;
use super::surface::{Client, Layout, Owner, Surface};
use super::usage::Usage;
use super::value::Value;
use super::widget::Widget;
use super::{Now, Scene, limits};
use crate::frame::Bitmap;

const ROOT: u32 = 0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SurfaceInfo<'a> {
    pub id: SurfaceId,
    pub name: Option<&'a str>,
    /// Whether calls reach it by its name. A client's surface may have taken a page's name.
    pub has_its_name: bool,
    /// `None` for a page of the configuration.
    pub uid: Option<u32>,
    pub area: Rect,
    pub priority: i64,
    /// Whether it was in the last frame: not hidden, not under a full-screen surface, not waiting
    /// for its turn.
    pub visible: bool,
    /// If it asks for focus: whether keys go to it.
    pub focused: Option<bool>,
    pub widgets: Vec<&'a str>,
    /// The columns and rows of its terminal.
    pub terminal: Option<(u16, u16)>,
}

impl Scene {
    /// With the option `name`, a surface of that name is configured if there is one already.
    pub fn create_surface(
        &mut self,
        client: &Client,
        options: Options,
        now: &Now,
    ) -> Result<SurfaceId> {
        let layout = Layout::parse(options)?;
        let owner = match (layout.name.as_deref()).map(|name| self.find_surface(name).ok()) {
            Some(Some(id)) => {
                return self
                    .configure_surface(client, id, layout.options, now)
                    .map(|()| id);
            }
            Some(None) => Owner::User(client.uid),
            None => Owner::Connection(client.clone()),
        };
        layout.check(&self.context)?;
        let mut surface = Surface::new(owner, layout, &self.context, now);
        surface.set_listening(&client.connection, surface.layout.focus);
        let id = self.add_surface(surface)?;
        self.stack.show_now(id, self.context.bounds, now.instant);
        self.touch(id, now);
        Ok(id)
    }

    /// Options that are left out stay as they are.
    pub fn configure_surface(
        &mut self,
        client: &Client,
        id: SurfaceId,
        options: Options,
        now: &Now,
    ) -> Result<()> {
        let is_open = |name: &String| page::CLIENT_OPTIONS.contains(&name.as_str());
        let surface = match options.keys().all(is_open) {
            true => self.owned_or_page(client, id)?,
            false => self.owned(client, id)?,
        };
        let is_page = surface.owner == Owner::Configuration;
        let old = &surface.layout;
        let names_focus = options.contains_key("focus");
        let layout = Layout::parse(old.options.clone().into_iter().chain(options).collect())?;
        if layout.name != old.name {
            return Err(Error::invalid("name", "cannot be changed"));
        }
        let changed = layout != *old;
        let comes_forward = is_page || old.hidden || layout.priority > old.priority;
        if changed {
            layout.check(&self.context)?;
            let usage = |layout| surface.usage(layout, &self.context);
            self.admit(&surface.owner, usage(&layout).growth_from(usage(old)))?;
        }
        if let Some(surface) = self.stack.get_mut(id).filter(|_| changed) {
            surface.layout = layout;
            surface.arrange(&self.context);
        }
        if let Some(surface) = self.stack.get_mut(id).filter(|_| names_focus) {
            surface.set_listening(&client.connection, surface.layout.focus);
        }
        if comes_forward {
            self.stack.show_now(id, self.context.bounds, now.instant);
        }
        self.touch(id, now);
        Ok(())
    }

    pub fn remove_surface(&mut self, client: &Client, id: SurfaceId, now: &Now) -> Result<()> {
        self.check_owner(client, id)?;
        self.remove_surfaces(|other, _| other == id);
        self.wake(now);
        Ok(())
    }

    /// Removes the unnamed surfaces of a connection that has closed. Named ones keep their focus.
    pub fn drop_client(&mut self, connection: &str) {
        (self.stack.surfaces_mut()).for_each(|surface| surface.set_listening(connection, false));
        self.remove_surfaces(|_, surface| {
            matches!(&surface.owner, Owner::Connection(client) if client.connection == connection)
        });
    }

    /// A client's surface comes before a page, which may have been given its name later.
    pub fn find_surface(&self, name: &str) -> Result<SurfaceId> {
        let found = self.surface_named(name).or_else(|| self.page_named(name));
        found.ok_or_else(|| {
            let known = (self.named_surfaces().chain(self.pages())).map(|(_, name)| name);
            Error::NotFound(unknown("surface", name, known))
        })
    }

    /// Oldest first.
    pub fn surfaces(&self) -> impl Iterator<Item = SurfaceInfo<'_>> {
        let focused = self.focused();
        self.stack.iter().map(move |(id, surface)| SurfaceInfo {
            id,
            name: surface.layout.name.as_deref(),
            has_its_name: surface.owner != Owner::Configuration
                || (surface.layout.name.as_deref())
                    .is_some_and(|it| self.surface_named(it).is_none()),
            uid: match surface.owner {
                Owner::Connection(Client { uid, .. }) | Owner::User(uid) => Some(uid),
                Owner::Configuration => None,
            },
            area: surface.area,
            priority: surface.layout.priority,
            visible: surface.visible,
            focused: surface.layout.focus.then_some(focused == Some(id)),
            widgets: surface
                .widgets
                .iter()
                .map(|placed| &placed.name[..])
                .collect(),
            terminal: (surface.terminal.as_ref()).map(|terminal| terminal.emulation.size()),
        })
    }

    /// The surfaces that were in the last frame.
    pub fn visible_surfaces(&self) -> impl Iterator<Item = SurfaceId> {
        (self.stack.iter()).filter_map(|(id, surface)| surface.visible.then_some(id))
    }

    /// Turns the backlight off while the surface is visible, without changing the panel's setting.
    pub fn darken(&mut self, id: SurfaceId, dark: bool) {
        if let Some(surface) = self.stack.get_mut(id) {
            surface.dark = dark;
        }
    }

    /// Whether the surface exists and this client may change it.
    pub fn check_owner(&self, client: &Client, id: SurfaceId) -> Result<()> {
        self.owned(client, id).map(drop)
    }

    /// Adds a widget or replaces the one of this name. The option `value` sets its value too.
    pub fn set_widget(
        &mut self,
        client: &Client,
        id: SurfaceId,
        name: &str,
        kind: &str,
        options: Options,
        now: &Now,
    ) -> Result<()> {
        let surface = self.owned(client, id)?;
        let widget = surface.prepare_widget(name, Widget::parse(kind, options)?)?;
        surface.check_widget(name, &widget.change, &self.context)?;
        self.admit(&surface.owner, widget.growth)?;
        self.edit(id, now, |surface, context| {
            surface.set_widget(name, widget.change, context, now)
        })?;
        self.fill_widget(id, name, now);
        Ok(())
    }

    /// Sets the values of widgets by name: all of them or, if one is wrong, none.
    pub fn set_values(
        &mut self,
        client: &Client,
        id: SurfaceId,
        values: &[(String, Value)],
        now: &Now,
    ) -> Result<()> {
        let surface = self.owned_or_page(client, id)?;
        let values = surface.prepare_values(values, &self.context)?;
        self.admit(&surface.owner, values.growth)?;
        self.edit(id, now, |surface, _| {
            for (index, value) in values.change {
                surface.set_value(index, Some(value), now);
            }
        })
    }

    /// Warnings about values whose meaning for their widgets is ambiguous.
    pub fn value_warnings(&self, id: SurfaceId, values: &[(String, Value)]) -> Vec<String> {
        let warning = |(name, value): &(String, Value)| {
            let surface = self.stack.get(id)?;
            let widget = &surface.widgets[surface.find_widget(name).ok()?].widget;
            Some(format!(
                "widget {}: {}",
                quote(name),
                widget.warning(value)?
            ))
        };
        values.iter().filter_map(warning).collect()
    }

    pub fn remove_widget(
        &mut self,
        client: &Client,
        id: SurfaceId,
        name: &str,
        now: &Now,
    ) -> Result<()> {
        let index = self.owned(client, id)?.find_widget(name)?;
        self.edit(id, now, |surface, context| {
            surface.remove_widget(index, context)
        })
    }

    /// Draws a batch of operations, each a name and its options: all or, if one is wrong, none.
    pub fn draw(
        &mut self,
        client: &Client,
        id: SurfaceId,
        batch: &[(String, Options)],
        now: &Now,
    ) -> Result<()> {
        self.check_owner(client, id)?;
        self.draw_operations(id, draw::parse(batch, &self.context)?, now)
    }

    /// Like [`draw`](Self::draw), but typed. The caller is part of the daemon, so the limits on a
    /// batch do not apply.
    pub fn draw_primitives(
        &mut self,
        client: &Client,
        id: SurfaceId,
        batch: &[Primitive],
        now: &Now,
    ) -> Result<()> {
        self.check_owner(client, id)?;
        let operations = (batch.iter())
            .map(|&primitive| Operation::from_primitive(primitive, &self.context))
            .collect::<Result<_>>()?;
        self.draw_operations(id, operations, now)
    }

    fn draw_operations(
        &mut self,
        id: SurfaceId,
        operations: Vec<Operation>,
        now: &Now,
    ) -> Result<()> {
        self.edit(id, now, |surface, context| {
            let canvas = surface.canvas_mut(context.bounds, context);
            for operation in operations {
                operation.draw(canvas, context, &now.wall);
            }
        })
    }

    /// The first write makes the surface a terminal.
    pub fn write_terminal(
        &mut self,
        client: &Client,
        id: SurfaceId,
        bytes: &[u8],
        now: &Now,
    ) -> Result<()> {
        let surface = self.owned(client, id)?;
        limits::check(bytes.len(), limits::TERMINAL_WRITE, "bytes in one write")?;
        if surface.terminal.is_none() {
            self.admit(
                &surface.owner,
                Surface::terminal_usage(&surface.layout, &self.context),
            )?;
        }
        self.edit(id, now, |surface, context| {
            surface.write_terminal(bytes, context)
        })
    }

    /// Copies `damage` into the surface's drawing from a buffer of the surface's size, whose rows
    /// are `stride` bytes apart and have the leftmost pixel in the high bit.
    pub fn copy_pixels(
        &mut self,
        client: &Client,
        id: SurfaceId,
        shared: &[u8],
        stride: usize,
        damage: Rect,
        now: &Now,
    ) -> Result<()> {
        let bounds = self.owned(client, id)?.area.at(0, 0);
        if self.context.cells {
            return Err(Error::needs_pixels("a buffer of pixels"));
        }
        let Rect { width, height, .. } = bounds;
        let row_length = (width as usize).div_ceil(8);
        if stride < row_length || stride.saturating_mul(height as usize) > shared.len() {
            return Err(Error::InvalidArgument(format!(
                "{width}x{height} pixels need {height} rows of at least {row_length} bytes, \
                 but the buffer has {} bytes in rows of {stride}",
                shared.len()
            )));
        }
        let damage = damage.intersection(bounds);
        let mut rows = Bitmap::blank(width as usize, damage.height as usize);
        for y in 0..rows.height() {
            let start = (damage.y as usize + y) * stride;
            rows.edit_row(y, |row| row.copy_from_slice(&shared[start..][..row_length]));
        }
        self.edit(id, now, |surface, context| {
            let buffer = &mut surface.canvas_mut(damage, context).buffer;
            buffer.paste(&Buffer::Pixels(rows), (0, damage.y), damage, Ink::Opaque);
        })
    }

    pub(super) fn surface_named(&self, name: &str) -> Option<SurfaceId> {
        (self.named_surfaces()).find_map(|(id, known)| (known == name).then_some(id))
    }

    fn named_surfaces(&self) -> impl Iterator<Item = (SurfaceId, &str)> {
        (self.stack.iter())
            .filter(|(_, surface)| matches!(surface.owner, Owner::User(_)))
            .filter_map(|(id, surface)| Some((id, surface.layout.name.as_deref()?)))
    }

    pub(super) fn add_surface(&mut self, surface: Surface) -> Result<SurfaceId> {
        let own = self
            .stack
            .iter()
            .filter(|(_, other)| other.owner == surface.owner);
        limits::check(
            own.count() + 1,
            limits::CLIENT_SURFACES,
            "surfaces of one client",
        )?;
        limits::check(
            self.stack.iter().count() + 1,
            limits::SURFACES,
            "surfaces on one display",
        )?;
        self.admit(
            &surface.owner,
            surface.usage(&surface.layout, &self.context),
        )?;
        Ok(self.stack.insert(surface))
    }

    pub(super) fn remove_surfaces(&mut self, remove: impl Fn(SurfaceId, &Surface) -> bool) {
        self.stack.retain(|id, surface| {
            let removed = remove(id, surface);
            self.revision += u64::from(removed && matches!(surface.owner, Owner::User(_)));
            !removed
        });
    }

    fn owned_or_page(&self, client: &Client, id: SurfaceId) -> Result<&Surface> {
        match self.stack.get(id) {
            Some(page) if page.owner == Owner::Configuration => Ok(page),
            _ => self.owned(client, id),
        }
    }

    fn owned(&self, client: &Client, id: SurfaceId) -> Result<&Surface> {
        let surface = self.stack.get(id).ok_or_else(gone)?;
        let owner = match &surface.owner {
            Owner::Connection(owner) if owner == client => return Ok(surface),
            Owner::User(uid) if [*uid, ROOT].contains(&client.uid) => return Ok(surface),
            Owner::Connection(_) => "another connection".to_owned(),
            Owner::User(uid) => format!("user {uid}"),
            Owner::Configuration => "the configuration; a client may only set a page's values, \
                and its `hidden`, `priority` and `turn`. A surface of your own needs another name"
                .to_owned(),
        };
        let name = (surface.layout.name.as_deref()).map_or_else(|| id.0.to_string(), quote);
        Err(Error::NotOwner(format!(
            "surface {name} belongs to {owner}"
        )))
    }

    /// Refuses `growth` if it is too much for `owner` or for the display.
    fn admit(&self, owner: &Owner, growth: Usage) -> Result<()> {
        if growth == Usage::default() {
            return Ok(());
        }
        let (mut own, mut all) = (Usage::default(), Usage::default());
        for (_, surface) in self.stack.iter() {
            let usage = surface.usage(&surface.layout, &self.context);
            all = all + usage;
            if surface.owner == *owner {
                own = own + usage;
            }
        }
        own.check_growth(growth, Usage::CLIENT_LIMIT, "one client")?;
        all.check_growth(growth, Usage::DISPLAY_LIMIT, "one display")
    }

    fn edit(
        &mut self,
        id: SurfaceId,
        now: &Now,
        change: impl FnOnce(&mut Surface, &RenderContext),
    ) -> Result<()> {
        change(self.stack.get_mut(id).ok_or_else(gone)?, &self.context);
        self.touch(id, now);
        Ok(())
    }

    /// Records client activity: restarts the surface's expiry and the idle timeout.
    pub(super) fn touch(&mut self, id: SurfaceId, now: &Now) {
        if let Some(surface) = self.stack.get_mut(id) {
            surface.expires = surface.layout.expire.map(|span| now.instant + span);
            surface.saved_expiry = None;
            self.revision += u64::from(!matches!(surface.owner, Owner::Connection(_)));
        }
        self.wake(now);
    }
}

fn gone() -> Error {
    Error::NotFound("there is no such surface; it may have expired".to_owned())
}

//! `org.lcdfb1.Display`. `docs/dbus.md` is the reference.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

use clap::ValueEnum;
use zbus::Fd;
use zbus::message::Header;
use zbus::object_server::SignalEmitter;

use super::arguments::{self, Dictionary};
use super::buffers::{self, Buffers};
use super::callers::Callers;
use super::dispatch::MethodPolicy;
use super::error::Result;
use super::replies;
use crate::compositor::{Compositor, with_timeout};
use crate::mirror;
use crate::scene::{self, Client, Now, Rect, Scene, SurfaceId};

/// Shorter than the 25 s that D-Bus libraries wait, so that the caller learns the cause.
const PANEL_TIMEOUT: Duration = Duration::from_secs(20);

pub struct DisplayObject {
    pub compositor: Arc<Compositor>,
    pub callers: Arc<Callers>,
    buffers: Mutex<Buffers>,
    ambiguous_value: Once,
}

impl MethodPolicy for DisplayObject {
    const READ_ONLY: &[&str] = &[
        "Sync",
        "Snapshot",
        "GreySnapshot",
        "ListSurfaces",
        "ListNotifications",
        "CoveredBy",
    ];
    const SLOW: &[&str] = &[
        "Sync",
        "Snapshot",
        "GreySnapshot",
        "Reinit",
        "SelfTest",
        "Inject",
    ];
}

#[zbus::interface(name = "org.lcdfb1.Display", introspection_docs = false)]
impl DisplayObject {
    fn set_text(&self, text: &str) -> Result<()> {
        self.set_styled_text(text, Dictionary::new())
    }

    fn set_styled_text(&self, text: &str, options: Dictionary<'_>) -> Result<()> {
        let options = arguments::options(options)?;
        self.edit(|scene, now| scene.set_text(text, &options, now))
    }

    fn set_picture(&self, width: u32, height: u32, frames: Vec<(&[u8], u32)>) -> Result<()> {
        let frames = arguments::frames(width, height, &frames)?;
        self.edit(|scene, now| scene.set_picture(frames, now))
    }

    fn set_terminal(&self, options: Dictionary<'_>) -> Result<()> {
        let options = arguments::options(options)?;
        self.edit(|scene, now| scene.set_terminal(&options, now))
    }

    fn clear(&self) {
        self.compositor.edit(Scene::clear);
    }

    fn notify(&self, text: &str, milliseconds: u32) -> Result<()> {
        self.edit(|scene, now| scene.notify(text, arguments::duration(milliseconds), now))
    }

    #[zbus(out_args("notification"))]
    fn post_notification(&self, text: &str, options: Dictionary<'_>) -> Result<String> {
        let options = arguments::options(options)?;
        self.edit(|scene, now| scene.post_notification(text, &options, now))
    }

    fn dismiss_notification(&self, notification: &str) -> Result<()> {
        self.edit(|scene, now| scene.dismiss_notification(notification, now))
    }

    #[zbus(out_args("notifications"))]
    async fn list_notifications(
        &self,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<Vec<Dictionary<'static>>> {
        self.check_viewer(&call).await?;
        self.compositor.compose_now();
        Ok((self.compositor).read(|it| it.notifications().map(replies::notification).collect()))
    }

    #[zbus(out_args("cause"))]
    async fn covered_by(
        &self,
        surface: &str,
        widgets: Vec<String>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<String> {
        self.check_viewer(&call).await?;
        self.compositor.compose_now();
        self.compositor.read(|scene| {
            let cause = match surface {
                "" => scene.over_status(),
                _ => scene.over_surface(arguments::surface(scene, surface)?, &widgets)?,
            };
            Ok(cause.unwrap_or_default())
        })
    }

    async fn sync(&self) -> Result<()> {
        Ok(with_timeout(PANEL_TIMEOUT, self.compositor.sync()).await?)
    }

    #[zbus(out_args("width", "height", "bits", "lines"))]
    async fn snapshot(
        &self,
        glass: bool,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<(u32, u32, Vec<u8>, Vec<String>)> {
        let (width, height, bits, _, lines) = self.grey_snapshot(glass, call).await?;
        Ok((width, height, bits, lines))
    }

    #[zbus(out_args("width", "height", "bits", "grey", "lines"))]
    async fn grey_snapshot(
        &self,
        glass: bool,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<(u32, u32, Vec<u8>, Vec<u8>, Vec<String>)> {
        self.check_viewer(&call).await?;
        let snapshot = match glass {
            true => with_timeout(PANEL_TIMEOUT, self.compositor.read_glass()).await??,
            false => with_timeout(PANEL_TIMEOUT, self.compositor.snapshot()).await?,
        };
        // A reload may have made it private meanwhile.
        self.check_viewer(&call).await?;
        Ok(replies::snapshot(snapshot))
    }

    #[zbus(out_args("surface"))]
    async fn create_surface(
        &self,
        options: Dictionary<'_>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<String> {
        let client = self.callers.check_access(&call).await?;
        let options = arguments::options(options)?;
        let handle = self.edit(|scene, now| {
            let id = scene.create_surface(&client, options, now)?;
            let created = scene.surfaces().find(|surface| surface.id == id);
            Ok(arguments::handle(
                id,
                created.and_then(|surface| surface.name),
            ))
        });
        // The client may have disconnected, and been cleaned up, before this call ran.
        if !self.callers.is_connected(&client) {
            self.drop_client(&client.connection);
        }
        handle
    }

    async fn configure_surface(
        &self,
        surface: &str,
        options: Dictionary<'_>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        let (client, id) = self.resolve(&call, surface).await?;
        let options = arguments::options(options)?;
        let configured = self.edit(|scene, now| scene.configure_surface(&client, id, options, now));
        if !self.callers.is_connected(&client) {
            self.drop_client(&client.connection);
        }
        configured
    }

    async fn remove_surface(&self, surface: &str, #[zbus(header)] call: Header<'_>) -> Result<()> {
        let (client, id) = self.resolve(&call, surface).await?;
        self.edit(|scene, now| scene.remove_surface(&client, id, now))?;
        self.release_orphaned_buffers();
        Ok(())
    }

    #[zbus(out_args("surfaces"))]
    async fn list_surfaces(
        &self,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<Vec<Dictionary<'static>>> {
        self.check_viewer(&call).await?;
        // Compose first, to remove expired surfaces and update which are visible.
        self.compositor.compose_now();
        Ok((self.compositor).read(|scene| scene.surfaces().map(replies::surface).collect()))
    }

    async fn set_widget(
        &self,
        surface: &str,
        name: &str,
        kind: &str,
        options: Dictionary<'_>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        let (client, id) = self.resolve(&call, surface).await?;
        let options = arguments::options(options)?;
        self.edit(|scene, now| scene.set_widget(&client, id, name, kind, options, now))
    }

    async fn set_values(
        &self,
        surface: &str,
        values: Dictionary<'_>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        if let Some(warning) = self.update_values(surface, values, call).await?.first() {
            // Logged, because the caller cannot be told.
            let warn = || tracing::warn!("surface {}: {warning}", scene::quote(surface));
            self.ambiguous_value.call_once(warn);
        }
        Ok(())
    }

    #[zbus(out_args("warnings"))]
    async fn update_values(
        &self,
        surface: &str,
        values: Dictionary<'_>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<Vec<String>> {
        let (client, id) = self.resolve(&call, surface).await?;
        let values = Vec::from_iter(arguments::options(values)?);
        self.edit(|scene, now| {
            scene.set_values(&client, id, &values, now)?;
            Ok(scene.value_warnings(id, &values))
        })
    }

    async fn remove_widget(
        &self,
        surface: &str,
        name: &str,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        let (client, id) = self.resolve(&call, surface).await?;
        self.edit(|scene, now| scene.remove_widget(&client, id, name, now))
    }

    async fn draw(
        &self,
        surface: &str,
        operations: Vec<(String, Dictionary<'_>)>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        let (client, id) = self.resolve(&call, surface).await?;
        let batch = arguments::batch(operations)?;
        self.edit(|scene, now| scene.draw(&client, id, &batch, now))
    }

    async fn write_terminal(
        &self,
        surface: &str,
        bytes: &[u8],
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        if surface.is_empty() {
            return self.edit(|scene, now| scene.write_status_terminal(bytes, now));
        }
        let (client, id) = self.resolve(&call, surface).await?;
        self.edit(|scene, now| scene.write_terminal(&client, id, bytes, now))
    }

    async fn attach_buffer(
        &self,
        surface: &str,
        buffer: Fd<'_>,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        let (client, id) = self.resolve(&call, surface).await?;
        let area = self.compositor.pixel_area(&client, id)?;
        self.release_orphaned_buffers();
        self.buffers().attach(&client, id, area, buffer)?;
        if !self.callers.is_connected(&client) {
            self.drop_client(&client.connection);
        }
        Ok(())
    }

    async fn commit_buffer(
        &self,
        surface: &str,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        #[zbus(header)] call: Header<'_>,
    ) -> Result<()> {
        let (client, id) = self.resolve(&call, surface).await?;
        let area = self.compositor.pixel_area(&client, id)?;
        let (bits, stride) = (self.buffers().read(id, area)?, buffers::stride(area));
        let damage = Rect::new(x.into(), y.into(), width.into(), height.into());
        self.edit(|scene, now| scene.copy_pixels(&client, id, &bits, stride, damage, now))
    }

    #[zbus(out_args("shown"))]
    fn show_page(&self, page: &str) -> Result<String> {
        self.edit(|scene, now| scene.show_page(page, now))
    }

    fn configure(&self, settings: Dictionary<'_>) -> Result<()> {
        let settings = arguments::options(settings)?;
        self.edit(|scene, now| scene.set_panel(&settings, now))
    }

    fn press_key(&self, key: &str) -> Result<()> {
        self.compositor.check_key_injection()?;
        self.compositor.press(arguments::key(key)?.into());
        Ok(())
    }

    async fn reinit(&self) -> Result<()> {
        Ok(with_timeout(PANEL_TIMEOUT, self.compositor.display().reinitialise()).await??)
    }

    #[zbus(out_args("findings"))]
    async fn self_test(&self, milliseconds: u32) -> Result<Vec<(&str, &str, String)>> {
        let pattern_time = arguments::duration(milliseconds);
        let diagnosis = self
            .compositor
            .self_test(pattern_time, PANEL_TIMEOUT)
            .await?;
        let findings = diagnosis.findings.into_iter();
        Ok(findings
            .map(|it| (it.check, it.outcome.name(), it.detail))
            .collect())
    }

    async fn inject(&self, fault: &str) -> Result<()> {
        let fault = arguments::fault(fault)?;
        Ok(with_timeout(PANEL_TIMEOUT, self.compositor.display().inject(fault)).await??)
    }

    #[zbus(signal)]
    pub async fn key_pressed(emitter: &SignalEmitter<'_>, key: &str) -> zbus::Result<()>;

    #[zbus(signal)]
    pub async fn submitted(
        emitter: &SignalEmitter<'_>,
        surface: &str,
        widget: &str,
        text: &str,
        index: u32,
    ) -> zbus::Result<()>;

    #[zbus(property(emits_changed_signal = "const"), name = "Name")]
    fn display_name(&self) -> &str {
        self.compositor.name()
    }

    #[zbus(property)]
    fn panel(&self) -> &str {
        self.compositor.setup().profile.name
    }

    #[zbus(property)]
    fn controller(&self) -> &str {
        self.compositor.setup().profile.chip.name()
    }

    #[zbus(property)]
    fn plan(&self) -> String {
        let plan = self.compositor.setup().plan.to_possible_value();
        plan.map(|plan| plan.get_name().into()).unwrap_or_default()
    }

    #[zbus(property)]
    fn width(&self) -> u32 {
        self.compositor.read(Scene::size).0 as u32
    }

    #[zbus(property)]
    fn height(&self) -> u32 {
        self.compositor.read(Scene::size).1 as u32
    }

    #[zbus(property)]
    fn negative(&self) -> bool {
        self.compositor.setup().profile.negative
    }

    #[zbus(property)]
    fn capabilities(&self) -> Vec<&str> {
        self.compositor.capabilities()
    }

    #[zbus(property)]
    fn settings(&self) -> Dictionary<'static> {
        replies::settings(self.compositor.settings())
    }

    #[zbus(property)]
    fn state(&self) -> &str {
        self.compositor.status().state.name()
    }

    #[zbus(property)]
    fn reason(&self) -> String {
        self.compositor.status().reason
    }

    #[zbus(property)]
    fn port(&self) -> String {
        self.compositor.status().port
    }

    #[zbus(property)]
    fn write_mode(&self) -> &str {
        self.compositor.status().write_mode
    }

    #[zbus(property)]
    fn write_mode_reason(&self) -> String {
        self.compositor.status().write_mode_reason
    }

    #[zbus(property)]
    fn repair_period(&self) -> u32 {
        let bounds = self.compositor.status().repair_bounds.unwrap_or_default();
        bounds.any.as_millis().try_into().unwrap_or(u32::MAX)
    }

    #[zbus(property)]
    fn ram_repair_period(&self) -> u32 {
        let bounds = self.compositor.status().repair_bounds.unwrap_or_default();
        bounds.ram.as_millis().try_into().unwrap_or(u32::MAX)
    }

    #[zbus(property)]
    fn presence(&self) -> &str {
        self.compositor.status().presence
    }

    #[zbus(property)]
    fn mirror(&self) -> &str {
        match self.compositor.mirror_state() {
            Some(mirror::State::Following) => "following",
            Some(mirror::State::Waiting(_)) => "waiting",
            None => "",
        }
    }

    #[zbus(property)]
    fn mirror_reason(&self) -> String {
        match self.compositor.mirror_state() {
            Some(mirror::State::Waiting(reason)) => reason,
            _ => String::new(),
        }
    }

    #[zbus(property)]
    fn lcdproc(&self) -> &str {
        match self.compositor.lcdproc_state() {
            Some(Ok(())) => "listening",
            Some(Err(_)) => "waiting",
            None => "",
        }
    }

    #[zbus(property)]
    fn lcdproc_reason(&self) -> String {
        let reason = self.compositor.lcdproc_state().and_then(Result::err);
        reason.unwrap_or_default()
    }

    #[zbus(property)]
    fn light(&self) -> String {
        self.compositor.read(|scene| scene.light().state().into())
    }

    #[zbus(property)]
    fn light_reason(&self) -> String {
        self.compositor.read(|scene| scene.light().reason())
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn counters(&self) -> BTreeMap<&str, u64> {
        self.compositor.counters()
    }
}

impl DisplayObject {
    pub fn new(compositor: Arc<Compositor>, callers: Arc<Callers>) -> Self {
        Self {
            compositor,
            callers,
            buffers: Mutex::default(),
            ambiguous_value: Once::new(),
        }
    }

    /// Removes a connection's unnamed surfaces and its buffers.
    pub fn drop_client(&self, connection: &str) {
        self.compositor
            .edit(|scene, _| scene.drop_client(connection));
        self.buffers().release_connection(connection);
    }

    fn edit<T>(
        &self,
        change: impl FnOnce(&mut Scene, &Now) -> Result<T, scene::Error>,
    ) -> Result<T> {
        Ok(self.compositor.edit(change)?)
    }

    async fn check_viewer(&self, call: &Header<'_>) -> Result<()> {
        match self.compositor.is_private() {
            true => self.callers.check_viewer(call).await,
            false => Ok(()),
        }
    }

    /// Checks the caller's access, and looks up the surface that the call names.
    async fn resolve(&self, call: &Header<'_>, surface: &str) -> Result<(Client, SurfaceId)> {
        let client = self.callers.check_access(call).await?;
        let id = self
            .compositor
            .read(|scene| arguments::surface(scene, surface))?;
        Ok((client, id))
    }

    fn release_orphaned_buffers(&self) {
        self.compositor
            .read(|scene| self.buffers().release_orphans(scene));
    }

    fn buffers(&self) -> MutexGuard<'_, Buffers> {
        self.buffers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

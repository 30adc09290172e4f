//! Proxies for the daemon's D-Bus interfaces. `docs/dbus.md` is the reference.

use std::collections::HashMap;

use zbus::proxy::CacheProperties;
use zbus::{Connection, Fd, OwnedVariant, Result, Variant};

/// Options, or the values of widgets, by name. Any value may also be given as a string.
pub type Options<'a> = HashMap<&'a str, Variant<'a>>;

/// The daemon as a whole.
#[zbus::proxy(
    interface = "org.lcdfb1.Manager",
    default_service = "org.lcdfb1",
    default_path = "/org/lcdfb1"
)]
pub trait Manager {
    /// Reads the configuration again, and returns its warnings.
    fn reload(&self) -> Result<Vec<String>>;

    /// The daemon's version.
    #[zbus(property(emits_changed_signal = "false"))]
    fn version(&self) -> Result<String>;
}

impl DisplayProxy<'static> {
    /// The display that the configuration calls `name`.
    ///
    /// ```no_run
    /// # async fn greet() -> zbus::Result<()> {
    /// let bus = zbus::Connection::system().await?;
    /// let display = lcdfb_client::DisplayProxy::named(&bus, "main").await?;
    /// display.set_text("Hello").await
    /// # }
    /// ```
    pub async fn named(connection: &Connection, name: &str) -> Result<Self> {
        Self::builder(connection)
            .path(format!("/org/lcdfb1/display/{name}"))
            .cache_properties(CacheProperties::No)
            .build()
            .await
    }
}

/// One display.
///
/// Pictures are rows of whole bytes, leftmost pixel in the high bit, 1 for a pixel on.
#[zbus::proxy(interface = "org.lcdfb1.Display", default_service = "org.lcdfb1")]
pub trait Display {
    /// Sets the status text, which stays after the client disconnects.
    fn set_text(&self, text: &str) -> Result<()>;

    /// Sets the status text, with the options of a label.
    fn set_styled_text(&self, text: &str, options: &Options<'_>) -> Result<()>;

    /// Shows a picture in place of the status text. Each frame has its bits and milliseconds.
    fn set_picture(&self, width: u32, height: u32, frames: &[(&[u8], u32)]) -> Result<()>;

    /// Shows an empty terminal in place of the status text. It is written to as surface `""`.
    fn set_terminal(&self, options: &Options<'_>) -> Result<()>;

    /// Removes the status text, picture or terminal.
    fn clear(&self) -> Result<()>;

    /// Shows text above everything for a while.
    fn notify(&self, text: &str, milliseconds: u32) -> Result<()>;

    /// Queues a notification with a `name`, `priority` and `timeout`, and returns its handle.
    fn post_notification(&self, text: &str, options: &Options<'_>) -> Result<String>;

    /// Removes a notification; with `""`, the one that shows.
    fn dismiss_notification(&self, notification: &str) -> Result<()>;

    /// Describes the notifications, starting with the one that shows.
    fn list_notifications(&self) -> Result<Vec<HashMap<String, OwnedVariant>>>;

    /// What wholly hides a surface, those of its widgets, or with `""` the status. Empty if nothing does.
    fn covered_by(&self, surface: &str, widgets: &[&str]) -> Result<String>;

    /// Returns once everything drawn so far is on the glass.
    fn sync(&self) -> Result<()>;

    /// The width, height, bits and text lines of the composed frame, or of the real glass.
    fn snapshot(&self, glass: bool) -> Result<(u32, u32, Vec<u8>, Vec<String>)>;

    /// As `snapshot`, with the pixels that show in half-tone after the bits.
    #[allow(clippy::type_complexity)]
    fn grey_snapshot(&self, glass: bool) -> Result<(u32, u32, Vec<u8>, Vec<u8>, Vec<String>)>;

    /// Creates a surface and returns its handle. With a `name`, it stays after a disconnect.
    fn create_surface(&self, options: &Options<'_>) -> Result<String>;

    /// Changes some options of a surface.
    fn configure_surface(&self, surface: &str, options: &Options<'_>) -> Result<()>;

    /// Removes a surface.
    fn remove_surface(&self, surface: &str) -> Result<()>;

    /// Describes the surfaces of all clients.
    fn list_surfaces(&self) -> Result<Vec<HashMap<String, OwnedVariant>>>;

    /// Makes or replaces a widget.
    fn set_widget(
        &self,
        surface: &str,
        name: &str,
        kind: &str,
        options: &Options<'_>,
    ) -> Result<()>;

    /// Gives widgets new values, all at once.
    fn set_values(&self, surface: &str, values: &Options<'_>) -> Result<()>;

    /// Like `set_values`, and returns a warning for each value whose meaning is ambiguous.
    fn update_values(&self, surface: &str, values: &Options<'_>) -> Result<Vec<String>>;

    /// Removes a widget.
    fn remove_widget(&self, surface: &str, name: &str) -> Result<()>;

    /// Applies drawing operations atomically: if one is invalid, none is applied.
    fn draw(&self, surface: &str, operations: &[(&str, Options<'_>)]) -> Result<()>;

    /// Writes text and VT100 sequences to a surface.
    fn write_terminal(&self, surface: &str, bytes: &[u8]) -> Result<()>;

    /// Attaches a memfd, sealed against shrinking, that holds a picture of the surface's size.
    fn attach_buffer(&self, surface: &str, buffer: Fd<'_>) -> Result<()>;

    /// Copies a rectangle of the buffer to the surface.
    fn commit_buffer(&self, surface: &str, x: i32, y: i32, width: u32, height: u32) -> Result<()>;

    /// Shows a page of the configuration by its name, `next` or `previous`. Returns its name.
    fn show_page(&self, page: &str) -> Result<String>;

    /// Changes some of the panel's settings, such as `backlight` or `rotation`.
    fn configure(&self, settings: &Options<'_>) -> Result<()>;

    /// Presses a key of an emulated display.
    fn press_key(&self, key: &str) -> Result<()>;

    /// Resets the panel and redraws it.
    fn reinit(&self) -> Result<()>;

    /// Returns each check with its outcome and detail, and shows a test pattern for a while.
    fn self_test(&self, milliseconds: u32) -> Result<Vec<(String, String, String)>>;

    /// Injects a fault into an emulated panel.
    fn inject(&self, fault: &str) -> Result<()>;

    /// A button was pressed.
    #[zbus(signal)]
    fn key_pressed(&self, key: &str) -> Result<()>;

    /// `Enter` finished a menu or an entry on a surface whose focus this connection asked for.
    /// `index` counts a menu's items from 0.
    #[zbus(signal)]
    fn submitted(&self, surface: &str, widget: &str, text: &str, index: u32) -> Result<()>;

    /// The display's name in the configuration.
    #[zbus(property(emits_changed_signal = "const"))]
    fn name(&self) -> Result<String>;

    /// The panel's model name.
    #[zbus(property)]
    fn panel(&self) -> Result<String>;

    /// Such as `sed1335`, `t6963c`, `apu0594`, `hd44780` or `ssd1306`.
    #[zbus(property)]
    fn controller(&self) -> Result<String>;

    /// `plain`, `safe` or `full`.
    #[zbus(property)]
    fn plan(&self) -> Result<String>;

    /// Pixels, after rotation.
    #[zbus(property)]
    fn width(&self) -> Result<u32>;

    /// Pixels, after rotation.
    #[zbus(property)]
    fn height(&self) -> Result<u32>;

    /// Whether a pixel that is on looks bright.
    #[zbus(property)]
    fn negative(&self) -> Result<bool>;

    /// What this display can do, such as `graphics`, `characters` or `emulated`.
    #[zbus(property)]
    fn capabilities(&self) -> Result<Vec<String>>;

    /// The panel's settings, by the names that `configure` takes.
    #[zbus(property)]
    fn settings(&self) -> Result<HashMap<String, OwnedVariant>>;

    /// `ready`, or `pending` while the hardware is absent or does not answer.
    #[zbus(property)]
    fn state(&self) -> Result<String>;

    /// Why the display is `pending`.
    #[zbus(property)]
    fn reason(&self) -> Result<String>;

    /// What drives the pins.
    #[zbus(property)]
    fn port(&self) -> Result<String>;

    /// How writes are timed.
    #[zbus(property)]
    fn write_mode(&self) -> Result<String>;

    /// Why that write mode was chosen.
    #[zbus(property)]
    fn write_mode_reason(&self) -> Result<String>;

    /// The longest time until undetected corruption is repaired, in milliseconds; 0 if repair is off.
    #[zbus(property)]
    fn repair_period(&self) -> Result<u32>;

    /// The same for corruption of the controller's RAM, which can be shorter.
    #[zbus(property)]
    fn ram_repair_period(&self) -> Result<u32>;

    /// `confirmed` if the panel has answered a read, `unconfirmed` on write-only wiring, or empty
    /// while waiting.
    #[zbus(property)]
    fn presence(&self) -> Result<String>;

    /// `following`, `pending`, or empty if nothing is mirrored.
    #[zbus(property)]
    fn mirror(&self) -> Result<String>;

    /// Why the mirror is `pending`.
    #[zbus(property)]
    fn mirror_reason(&self) -> Result<String>;

    /// `listening`, `waiting`, or empty if this display does not show LCDproc clients.
    #[zbus(property)]
    fn lcdproc(&self) -> Result<String>;

    /// Why the LCDproc socket is `waiting`.
    #[zbus(property)]
    fn lcdproc_reason(&self) -> Result<String>;

    /// `on`, `dimmed`, `off` if only the backlight is out, or `blanked`.
    #[zbus(property)]
    fn light(&self) -> Result<String>;

    /// Why the light is not `on`.
    #[zbus(property)]
    fn light_reason(&self) -> Result<String>;

    /// Counts since the hardware was started, by name.
    #[zbus(property(emits_changed_signal = "false"))]
    fn counters(&self) -> Result<HashMap<String, u64>>;
}

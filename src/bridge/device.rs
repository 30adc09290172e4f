//! What the kernel is told about a display. It cannot change until the next boot.

use std::fmt;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Device {
    pub name: String,
    pub width: u16,
    pub height: u16,
    pub roles: Roles,
}

/// What the system may use a device for, besides programs that open it by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Roles {
    pub console: bool,
    pub desktop: bool,
}

impl Device {
    /// The link that udev makes to a display's framebuffer.
    pub fn path(name: &str) -> PathBuf {
        format!("/dev/lcdfb/{name}").into()
    }

    /// Reads what `Display` wrote, perhaps in another release.
    pub fn parse(text: &str) -> Option<Self> {
        let mut words = text.split(' ');
        let name = words.next()?;
        let (width, height) = words.next()?.split_once('x')?;
        Some(Self {
            name: name.into(),
            width: width.parse().ok()?,
            height: height.parse().ok()?,
            roles: Roles::among(words),
        })
    }

    /// The USB product string, in which the udev rules look for the roles.
    pub fn product(&self) -> String {
        format!("LCD {}x{}{}", self.width, self.height, self.roles)
    }
}

/// Such as `main 320x240 console`: the name under which systemd keeps the device's socket.
impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { width, height, .. } = self;
        write!(f, "{} {width}x{height}{}", self.name, self.roles)
    }
}

impl Roles {
    pub fn among<'a>(words: impl Iterator<Item = &'a str> + Clone) -> Self {
        let has = |role| words.clone().any(|word| word == role);
        Self {
            console: has("console"),
            desktop: has("desktop"),
        }
    }
}

/// A space and a word for each role.
impl fmt::Display for Roles {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        [(self.console, " console"), (self.desktop, " desktop")]
            .into_iter()
            .filter(|&(has, _)| has)
            .try_for_each(|(_, word)| f.write_str(word))
    }
}

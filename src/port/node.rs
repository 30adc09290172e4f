//! Device files: why one will not open, and whether it is still the one that was opened.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Error, Result};

/// A family of device files, and what a user has to know about it.
pub struct Kind {
    /// The group that such files belong to on Raspberry Pi OS.
    pub group: &'static str,
    /// What to do when the file does not exist.
    pub if_missing: &'static str,
}

impl Kind {
    /// Writes a number to a sysfs attribute, which is never created.
    pub fn write(&self, path: &Path, value: u64) -> Result<()> {
        let file = fs::OpenOptions::new().write(true).truncate(true).open(path);
        file.and_then(|mut file| file.write_all(value.to_string().as_bytes()))
            .map_err(|error| self.explain(path, &error))
    }

    /// Explains a failure to open `path`.
    pub fn explain(&self, path: &Path, error: &io::Error) -> Error {
        let shown = path.display();
        Error(match error.raw_os_error() {
            Some(libc::ENOENT) => format!("{shown} does not exist: {}", self.if_missing),
            Some(libc::EACCES) => match group_with_access(path) {
                Some(group) => {
                    format!("no permission to use {shown}: add the user to the group {group}")
                }
                None => format!(
                    "no permission to use {shown}: give it to the group {} with a udev rule, \
                     and add the user to that group",
                    self.group
                ),
            },
            Some(libc::EPERM) => {
                format!("no permission to use {shown}: the service's DeviceAllow= must cover it")
            }
            Some(libc::EROFS) => {
                format!("{shown} is read-only: the service's ReadWritePaths= must cover it")
            }
            _ => format!("cannot use {shown}: {error}"),
        })
    }
}

/// The file's group, if joining it would help. Distributions differ, so ask the file.
fn group_with_access(path: &Path) -> Option<String> {
    const GROUP_READ_WRITE: u32 = 0o060;
    let file = fs::metadata(path).ok()?;
    if file.gid() == 0 || file.mode() & GROUP_READ_WRITE != GROUP_READ_WRITE {
        return None;
    }
    group_name(&fs::read_to_string("/etc/group").ok()?, file.gid())
}

fn group_name(groups: &str, gid: u32) -> Option<String> {
    groups.lines().find_map(|entry| {
        let mut fields = entry.split(':');
        let (name, id) = (fields.next()?, fields.nth(1)?);
        (id.parse() == Ok(gid)).then(|| name.to_owned())
    })
}

/// A device file as it was when we opened it. An open descriptor or a mapping can silently outlive
/// its device, and a device that returns gets a new file.
pub struct Node {
    path: PathBuf,
    identity: Option<(u64, u64)>,
}

impl Node {
    pub fn at(path: &Path) -> Self {
        Self {
            path: path.into(),
            identity: identity(path),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn check(&self) -> Result<()> {
        match identity(&self.path) {
            now @ Some(_) if now == self.identity => Ok(()),
            _ => Err(self.gone()),
        }
    }

    /// Explains the failure of a call on the open device.
    pub fn explain(&self, error: &io::Error) -> Error {
        if error.raw_os_error() == Some(libc::ENODEV) || self.check().is_err() {
            return self.gone();
        }
        Error(format!("{}: {error}", self.path.display()))
    }

    fn gone(&self) -> Error {
        Error(format!("{} has gone away", self.path.display()))
    }
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    let file = fs::metadata(path).ok()?;
    Some((file.dev(), file.ino()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_goes_or_is_replaced_is_noticed() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("chip");
        let _held_open = fs::File::create(&path).unwrap();
        let node = Node::at(&path);
        assert_eq!(node.check(), Ok(()));

        fs::remove_file(&path).unwrap();
        assert!(node.check().unwrap_err().0.ends_with("chip has gone away"));
        fs::write(&path, "").unwrap();
        assert!(node.check().is_err());
    }

    #[test]
    fn each_refusal_names_its_remedy() {
        let kind = Kind {
            group: "gpio",
            if_missing: "plug it in",
        };
        // Temporary files are private, so no group can help as things stand.
        let file = tempfile::NamedTempFile::new().unwrap();
        for (errno, remedy) in [
            (libc::ENOENT, "does not exist: plug it in"),
            (libc::EACCES, "the group gpio with a udev rule"),
            (libc::EPERM, "DeviceAllow="),
            (libc::EROFS, "ReadWritePaths="),
            (libc::EMFILE, "os error 24"),
        ] {
            let error = kind.explain(file.path(), &io::Error::from_raw_os_error(errno));
            assert!(error.0.contains(remedy), "{error}");
        }
    }

    #[test]
    fn a_group_is_found_by_number_among_any_other_lines() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let noise: String = (0..rng.usize(..40))
                .map(|_| rng.choice(['a', 'é', ':', '\n', '9', '-']).unwrap())
                .collect();
            let groups = format!("{noise}\ni2c:x:120:pi\ndialout:x:20:pi,20\n");
            assert_eq!(group_name(&groups, 20).as_deref(), Some("dialout"));
            assert_eq!(group_name(&groups, 21), None);
        }
    }
}

//! A guest with the package installed, and the hardware that it is wired to.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::emulator::Panel;
use crate::frame::Bitmap;
use crate::guest::Guest;
use crate::hardware::{Board, Hardware, Hookup};
use crate::{pictures, qemu, wait};

pub const CONFIGURATION: &str = "/etc/lcdfb/lcdfb.toml";

/// Lists every path that a package could leave behind.
pub const LIST_FILES: &str = "find / /run -xdev -path /tmp -prune -o -print | sort";

pub struct Rig {
    pub guest: Guest,
    pub hardware: Hardware,
    /// Holds the logs of this boot.
    pub folder: PathBuf,
    /// What [`LIST_FILES`] gave before the package was installed.
    pub files_before: String,
}

impl Rig {
    /// The user `member` is in the package's group, and `stranger` is not.
    pub fn boot(image: &Path, package: &Path, folder: &Path) -> Result<Self> {
        let hardware = Hardware::new();
        let mut guest = Guest::boot(image, folder, &hardware)?;
        fs::copy(package, guest.share().join("lcdfb.deb"))?;
        guest.run("useradd member; useradd stranger")?;
        guest.run(&format!("{LIST_FILES} >files"))?;
        let files_before = fs::read_to_string(guest.share().join("files"))?;
        guest.run("apt-get install --yes ./lcdfb.deb; usermod --append --groups lcdfb member")?;
        Ok(Self {
            guest,
            hardware,
            folder: folder.into(),
            files_before,
        })
    }

    /// Starts the service afresh on new panels. `more` continues the last display's table.
    pub fn start(&mut self, hookups: &[Hookup], more: &str) -> Result<()> {
        self.rewire(hookups, more)?;
        self.guest.run("systemctl start lcdfb")?;
        hookups
            .iter()
            .try_for_each(|hookup| self.await_status(hookup, "state", "ready"))
    }

    /// Like [`start`](Self::start), but leaves the service stopped.
    pub fn rewire(&mut self, hookups: &[Hookup], more: &str) -> Result<()> {
        self.guest
            .run("systemctl stop lcdfb; rm -rf /var/lib/lcdfb/*")?;
        let fitted = hookups.to_vec();
        self.hardware
            .board(move |board| *board = Board::with(&fitted));
        self.configure(hookups, more)
    }

    pub fn configure(&mut self, hookups: &[Hookup], more: &str) -> Result<()> {
        let toml: String = hookups.iter().map(Hookup::toml).collect();
        self.guest
            .run(&format!("cat >{CONFIGURATION} <<'END'\n{toml}{more}\nEND"))?;
        Ok(())
    }

    /// Fails if the service had to be restarted, or if any panel counted a datasheet violation.
    pub fn stop_cleanly(&mut self, hookups: &[Hookup]) -> Result<()> {
        self.expect_property("NRestarts", "0")?;
        self.guest.run("systemctl stop lcdfb")?;
        self.expect_property("Result", "success")?;
        for hookup in hookups {
            let violation = self.hardware.panel(hookup, Panel::counters).first_violation;
            ensure!(violation.is_none(), "{}: {violation:?}", hookup.name);
        }
        Ok(())
    }

    /// Installs the same package again, as a later version.
    pub fn upgrade(&mut self) -> Result<()> {
        let repack = r#"dpkg-deb --raw-extract "$1" next
            sed -i 's/^Version: .*/&+next/' next/DEBIAN/control
            dpkg-deb -Znone --build next share/next.deb >/dev/null
            rm -r next"#;
        qemu::prepare(&self.folder, &self.guest.share().join("lcdfb.deb"), repack)?;
        self.guest
            .run("dpkg --install next.deb; dpkg-query --show lcdfb | grep +next")
            .map(drop)
    }

    pub fn expect_property(&mut self, property: &str, expected: &str) -> Result<()> {
        let show = format!("systemctl show --value --property {property} lcdfb");
        self.guest.expect(&show, expected)
    }

    /// Runs the `lcdfb` command as an ordinary member of the group.
    pub fn lcdfb(&mut self, hookup: &Hookup, arguments: &str) -> Result<String> {
        let arguments = format!("--display {} {arguments}", hookup.name);
        self.guest.run(&lcdfb_as("member", &arguments))
    }

    pub fn status(&mut self, hookup: &Hookup) -> Result<Value> {
        let mut all: Value = serde_json::from_str(&self.lcdfb(hookup, "status --json")?)?;
        Ok(all["displays"][hookup.name].take())
    }

    /// Waits until a field of the display's status starts with `expected`.
    pub fn await_status(&mut self, hookup: &Hookup, field: &str, expected: &str) -> Result<()> {
        wait::until_ok(|| {
            let status = self.status(hookup)?;
            let found = status[field]
                .as_str()
                .is_some_and(|it| it.starts_with(expected));
            ensure!(found, "{field} is not {expected:?} in {status}");
            Ok(())
        })
    }

    /// Returns once the result is on the glass. On a very busy host the command stops waiting first.
    pub fn draw(&mut self, hookup: &Hookup, arguments: &str) -> Result<()> {
        let mut outcome = Ok(());
        wait::until("the display to answer", || {
            outcome = self.lcdfb(hookup, arguments).map(drop);
            Ok(!matches!(&outcome, Err(it) if it.to_string().contains("has not answered")))
        })?;
        outcome
    }

    /// Sets the status text, which has to be on the glass by the time the command returns.
    pub fn show_text(&mut self, hookup: &Hookup, text: &str) -> Result<()> {
        let is_graphic = self.hardware.panel(hookup, Panel::text).is_none();
        let style = if is_graphic { pictures::STYLE } else { "" };
        self.draw(hookup, &format!("text '{text}' {style}"))?;
        self.expect_text(hookup, text)
    }

    pub fn show_picture(&mut self, hookup: &Hookup, picture: &Bitmap) -> Result<()> {
        pictures::save(picture, &self.guest.share().join("picture.pbm"))?;
        self.draw(hookup, "image picture.pbm")?;
        self.expect_picture(hookup, picture)
    }

    /// The glass shows `text`, anywhere, and nothing else.
    pub fn expect_text(&self, hookup: &Hookup, text: &str) -> Result<()> {
        if let Some(rows) = self.hardware.panel(hookup, Panel::text) {
            ensure!(rows.concat().trim() == text, "{rows:?} is not {text:?}");
            return Ok(());
        }
        let glass = pictures::trimmed(&self.hardware.panel(hookup, Panel::glass));
        pictures::compare(&glass, &pictures::text(text), &self.folder).context(hookup.name)
    }

    pub fn expect_picture(&self, hookup: &Hookup, picture: &Bitmap) -> Result<()> {
        let glass = self.hardware.panel(hookup, Panel::glass);
        pictures::compare(&glass, picture, &self.folder).context(hookup.name)
    }

    pub fn await_text(&self, hookup: &Hookup, text: &str) -> Result<()> {
        wait::until_ok(|| self.expect_text(hookup, text))
    }

    pub fn await_picture(&self, hookup: &Hookup, picture: &Bitmap) -> Result<()> {
        wait::until_ok(|| self.expect_picture(hookup, picture))
    }

    /// The end of the guest's journal, which is kept whole beside the other logs.
    pub fn save_journal(&mut self) -> Result<String> {
        self.hardware.unjam();
        let journal = self
            .guest
            .run("journalctl --no-hostname --output short-monotonic")?;
        fs::write(self.folder.join("journal.log"), &journal)?;
        let lines: Vec<_> = journal.lines().collect();
        Ok(lines[lines.len().saturating_sub(20)..].join("\n"))
    }
}

pub fn lcdfb_as(user: &str, arguments: &str) -> String {
    run_as(user, &format!("lcdfb {arguments}"))
}

pub fn run_as(user: &str, command: &str) -> String {
    format!("setpriv --reuid {user} --regid {user} --init-groups {command}")
}

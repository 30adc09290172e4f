//! A booted PC with systemd, in which the rig runs shell commands as root.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::hardware::Hardware;
use crate::qemu::Qemu;
use crate::wait;

/// The backends offer neither `event_idx` nor `queue_reset`, and qemu 7.2 does not ask them.
const MACHINE: &str = "
    -M q35,memory-backend=ram -m 512 -object memory-backend-memfd,id=ram,size=512M,share=on
    -initrd guest/initrd -drive file=guest/disk,format=raw,if=virtio,snapshot=on
    -virtfs local,path=share,mount_tag=share,security_model=none
    -chardev socket,id=agent,path=agent.sock
    -device virtio-serial -device virtserialport,chardev=agent,name=agent
    -chardev socket,id=gpio,path=gpio.sock
    -device vhost-user-gpio-pci,chardev=gpio,event_idx=off,queue_reset=off
    -chardev socket,id=i2c,path=i2c.sock
    -device vhost-user-i2c-pci,chardev=i2c,event_idx=off,queue_reset=off
    -device bochs-display,romfile=";

/// On a busy host the kernel would take its timers for broken. The second line only saves time.
const KERNEL: &str = "console=ttyS0 quiet modprobe.blacklist=bochs no_timer_check \
    nohz=off mitigations=off init_on_alloc=0 cryptomgr.notests apparmor=0 audit=0";

pub struct Guest {
    _qemu: Qemu,
    agent: BufReader<UnixStream>,
    share: PathBuf,
    transcript: File,
    started: Instant,
}

impl Guest {
    pub fn boot(image: &Path, folder: &Path, hardware: &Hardware) -> Result<Self> {
        let share = folder.join("share");
        fs::create_dir_all(&share)?;
        hardware.serve(&folder.join("gpio.sock"), &folder.join("i2c.sock"))?;
        let listener = UnixListener::bind(folder.join("agent.sock"))?;
        listener.set_nonblocking(true)?;

        let mut qemu = Qemu::start(image, folder, MACHINE, KERNEL)?;
        let mut agent = None;
        wait::until("qemu to connect", || {
            qemu.ensure_running()?;
            agent = listener.accept().ok();
            Ok(agent.is_some())
        })?;
        let (agent, _) = agent.context("qemu has not connected")?;
        agent.set_read_timeout(Some(wait::TIMEOUT))?;

        let mut guest = Self {
            _qemu: qemu,
            agent: BufReader::new(agent),
            share,
            transcript: File::create(folder.join("commands.log"))?,
            started: Instant::now(),
        };
        guest.await_boot()?;
        Ok(guest)
    }

    /// The reboot waits for the agent's answer to this very command.
    pub fn begin_reboot(&mut self) -> Result<()> {
        self.run("rm -f reboot")?;
        self.run("(until [ -e reboot ]; do sleep 0.1; done; systemctl reboot) &")?;
        Ok(fs::write(self.share.join("reboot"), "")?)
    }

    /// The folder in which commands start.
    pub fn share(&self) -> &Path {
        &self.share
    }

    /// Returns the output, or fails with it.
    pub fn run(&mut self, script: &str) -> Result<String> {
        let (succeeded, output) = self.attempt(script)?;
        ensure!(succeeded, "`{script}` failed: {output}");
        Ok(output)
    }

    pub fn expect(&mut self, script: &str, expected: &str) -> Result<()> {
        let output = self.run(script)?;
        ensure!(
            output == expected,
            "`{script}` gave {output:?}, not {expected:?}"
        );
        Ok(())
    }

    /// Repeats `script` until it succeeds.
    pub fn until(&mut self, script: &str) -> Result<()> {
        wait::until(&format!("`{script}`"), || Ok(self.attempt(script)?.0))
    }

    /// Tells whether `script` succeeded, and what it wrote.
    pub fn attempt(&mut self, script: &str) -> Result<(bool, String)> {
        let seconds = self.started.elapsed().as_secs_f32();
        writeln!(self.transcript, "[{seconds:.1}] # {script}")?;
        fs::write(self.share.join("script"), script)?;
        writeln!(self.agent.get_mut())?;
        let status = self.answer().with_context(|| format!("`{script}`"))?;
        let output = fs::read(self.share.join("output"))?;
        self.transcript.write_all(&output)?;
        Ok((
            status == "0",
            String::from_utf8_lossy(&output).trim().into(),
        ))
    }

    pub fn await_boot(&mut self) -> Result<()> {
        let greeting = self.answer().context("booting")?;
        ensure!(greeting == "booted", "the agent said {greeting:?}");
        self.run("systemctl is-system-running --wait || { systemctl --failed; false; }")?;
        Ok(())
    }

    fn answer(&mut self) -> Result<String> {
        let mut line = String::new();
        let length = self.agent.read_line(&mut line);
        ensure!(
            length.context("the guest does not answer")? > 0,
            "qemu has ended"
        );
        Ok(line.trim().into())
    }
}

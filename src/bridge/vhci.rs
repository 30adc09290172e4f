//! Plugs a socket into the kernel's virtual USB host controller. This takes root.

use std::fs;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::path::Path;

use anyhow::{Context, Result, ensure};

const CONTROLLER: &str = "devices/platform/vhci_hcd.0";
/// Each module, its option in the kernel's configuration, and what it adds to sysfs.
const MODULES: [(&str, &str, &str); 2] = [
    ("vhci-hcd", "CONFIG_USBIP_VHCI_HCD", CONTROLLER),
    ("gud", "CONFIG_DRM_GUD", "bus/usb/drivers/gud"),
];
const FREE: &str = "004";
const HIGH_SPEED: u8 = 3;

/// `sys` is where sysfs is mounted.
pub fn attach(sys: &Path, socket: &UnixStream) -> Result<()> {
    for (module, option, path) in MODULES {
        ensure!(
            sys.join(path).exists(),
            "the kernel module {module} is not loaded. If `sudo modprobe {module}` cannot find \
             it, reboot to finish a kernel upgrade, or install a kernel with {option}, such as \
             Raspberry Pi OS's. A mirror of kind file or xvfb needs no module"
        );
    }
    let controller = sys.join(CONTROLLER);
    let status = fs::read_to_string(controller.join("status"))?;
    let port = free_port(&status).context("every high-speed port of vhci-hcd is in use")?;
    let request = format!("{port} {} 1 {HIGH_SPEED}", socket.as_raw_fd());
    fs::write(controller.join("attach"), request).context("vhci-hcd refuses the socket")
}

/// Each line of `status` starts with a hub, a port and its state.
fn free_port(status: &str) -> Option<u32> {
    status.lines().find_map(
        |line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["hs", port, FREE, ..] => port.parse().ok(),
            _ => None,
        },
    )
}

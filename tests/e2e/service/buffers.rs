//! Clients that draw every frame themselves.

use super::python::Python;
use super::*;

fn with_buffer() -> (Daemon, Python) {
    let daemon = Daemon::with_panel(SMALL);
    let mut python = Python::connect(&daemon);
    python.ok("(s := display.CreateSurface({'width': 10, 'height': 2}))");
    python.ok("display.AttachBuffer(s, fd := memfd(bytes([0xF0, 0x40, 0x0F, 0xC0])))");
    python.ok("display.CommitBuffer(s, 0, 0, 10, 2)");
    (daemon, python)
}

const FIRST: [&str; 2] = ["####.....#", "....######"];

#[test]
fn a_commit_copies_only_the_given_rectangle() {
    let (daemon, mut python) = with_buffer();
    assert_eq!(daemon.glass().trimmed(), FIRST);
    python.ok("os.pwrite(fd, bytes([0x55, 0x40, 0xAA, 0x80]), 0)");
    assert_eq!(daemon.glass().trimmed(), FIRST);
    python.ok("display.CommitBuffer(s, -5, 1, 11, 4294967295)");
    assert_eq!(daemon.glass().trimmed(), ["####.....#", "#.#.#.####"]);
}

#[test]
fn a_buffer_that_could_shrink_or_block_or_is_too_small_is_refused() {
    let (daemon, mut python) = with_buffer();
    for (buffer, cause) in [
        ("memfd(bytes(4), sealed=False)", "F_SEAL_SHRINK"),
        ("os.pipe()[0]", "F_SEAL_SHRINK"),
        ("memfd(bytes(3))", "4 bytes"),
    ] {
        let call = format!("display.AttachBuffer(s, {buffer})");
        assert_says(&python.refused("InvalidArgument", &call), cause);
    }
    assert_says(&python.evaluate("os.ftruncate(fd, 0)"), "PermissionError");
    python.ok("display.CommitBuffer(s, 0, 0, 10, 2)");
    assert_eq!(daemon.glass().trimmed(), FIRST);
}

#[test]
fn a_surface_that_outgrows_its_buffer_keeps_its_picture() {
    let (daemon, mut python) = with_buffer();
    python.ok("display.ConfigureSurface(s, {'height': 3})");
    python.refused("InvalidArgument", "display.CommitBuffer(s, 0, 0, 10, 3)");
    assert_eq!(daemon.glass().trimmed(), FIRST);
}

//! The kernel's side is played with literal bytes.

use std::fs;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;

use super::console::{Framebuffer, Placement, choose};
use super::*;

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(char::is_whitespace, "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

fn submit(direction: u32, endpoint: u32, length: usize, setup: &str) -> Vec<u8> {
    hex(&format!(
        "00000001 00000007 00000001 {direction:08x} {endpoint:08x} 00000000 {length:08x}
         00000000 00000000 00000000 {setup}"
    ))
}

fn reply(status: &str, length: usize) -> Vec<u8> {
    hex(&format!(
        "00000003 00000007 00000000 00000000 00000000 {status} {length:08x} {:040}",
        0
    ))
}

fn vendor(request: &str, data: &str) -> Vec<u8> {
    let (setup, data) = (format!("41 {request} 0000 0000 0000"), hex(data));
    [submit(0, 0, data.len(), &setup), data].concat()
}

fn bulk(pixels: &[u8]) -> Vec<u8> {
    [&submit(0, 1, pixels.len(), "0000000000000000"), pixels].concat()
}

fn device(text: &str) -> Device {
    Device::parse(text).unwrap()
}

#[track_caller]
fn answer(screen: &mut Screen, message: &[u8]) -> Vec<u8> {
    let step = step(screen, message).unwrap();
    assert_eq!(step.length, message.len() as u64);
    step.reply
}

/// The first byte of each pixel of a 4x3 screen.
fn blues(screen: &Screen) -> Vec<u8> {
    let mut pixels = [0; 48];
    screen.file().read_exact_at(&mut pixels, 32).unwrap();
    pixels.into_iter().step_by(4).collect()
}

const TWO_BY_TWO_AT_1_1: &str = "01000000 01000000 02000000 02000000 10000000 00 00000000";
const FOUR_PIXELS: [u8; 16] = [1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 4, 0, 0, 0];
const DRAWN: [u8; 12] = [0, 0, 0, 0, 0, 1, 2, 0, 0, 3, 4, 0];

#[test]
fn the_kernels_probe_finds_one_panel_of_the_configured_size() {
    let mut screen = Screen::unlisted(device("ab 320x240")).unwrap();
    let probe = [
        ("80 06 0001", 8, "12 01 0002 00 00 00 40"),
        (
            "80 06 0001",
            64,
            "12 01 0002 00 00 00 40 501d 4d61 0001 01 02 03 01",
        ),
        ("80 06 0002", 9, "09 02 1900 01 01 00 c0 00"),
        (
            "80 06 0002",
            25,
            "0902190001 0100c000 09 04 00 00 01 ff 00 00 00 07 05 01 02 0002 00",
        ),
        ("80 06 0003", 255, "04 03 0904"),
        ("80 06 0103", 255, "0c 03 6c00 6300 6400 6600 6200"),
        ("80 06 0303", 255, "06 03 6100 6200"),
        (
            "c1 01 0000",
            30,
            "4d61501d 01 00000000 00 00800000 40010000 40010000 f0000000 f0000000",
        ),
        ("c1 40 0000", 32, "80"),
        ("c1 41 0000", 320, ""),
        ("c1 50 0000", 160, "00 00000000"),
        ("c1 51 0000", 320, "0c00 6400000000000000"),
        ("c1 54 0000", 1, "01"),
        (
            "c1 55 0000",
            3072,
            "00120000 4001 4001 4001 4001 f000 f000 f000 f000 00040000",
        ),
        ("c1 56 0000", 2048, ""),
    ];
    for (request, length, data) in probe {
        let message = submit(1, 0, length, &format!("{request} 0000 0000"));
        let expected = [reply("00000000", hex(data).len()), hex(data)].concat();
        assert_eq!(answer(&mut screen, &message), expected, "{request}");
    }
    let qualifier = submit(1, 0, 10, "80 06 0006 0000 0a00");
    assert_eq!(answer(&mut screen, &qualifier), reply("ffffffe0", 0));
}

#[test]
fn a_message_is_left_alone_until_it_is_whole() {
    let mut screen = Screen::unlisted(device("main 4x3")).unwrap();
    answer(&mut screen, &vendor("60", TWO_BY_TWO_AT_1_1));
    let message = bulk(&FOUR_PIXELS);
    assert!((0..message.len()).all(|cut| step(&mut screen, &message[..cut]).is_none()));
    assert_eq!(blues(&screen), [0; 12]);
    assert_eq!(answer(&mut screen, &message), reply("00000000", 16));
    assert_eq!(blues(&screen), DRAWN);
}

#[test]
fn a_successor_knows_the_rectangle_the_blanking_and_the_brightness() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Screen::open(folder.path(), device("main 4x3")).unwrap();
    let state = "01000000 0400040004000400 0300030003000300 00040000 80 00 0c00 2800000000000000";
    answer(&mut open(), &vendor("61", state));
    answer(&mut open(), &vendor("64", "00"));
    answer(&mut open(), &vendor("60", TWO_BY_TWO_AT_1_1));
    answer(&mut open(), &bulk(&FOUR_PIXELS));
    let header = Header::read(open().file()).unwrap();
    assert_eq!((header.blanked, header.brightness), (true, 40));
    assert_eq!(blues(&open()), DRAWN);
}

#[test]
fn pixels_without_a_fitting_rectangle_are_acknowledged_and_dropped() {
    let mut screen = Screen::unlisted(device("main 4x3")).unwrap();
    answer(&mut screen, &vendor("60", TWO_BY_TWO_AT_1_1));
    assert_eq!(answer(&mut screen, &bulk(&[9; 12])), reply("00000000", 12));
    let outside = vendor(
        "60",
        "03000000 01000000 02000000 02000000 10000000 00 00000000",
    );
    assert_eq!(answer(&mut screen, &outside), reply("ffffffe0", 0));
    assert_eq!(answer(&mut screen, &bulk(&[9; 16])), reply("00000000", 16));
    assert_eq!(blues(&screen), [0; 12]);
}

#[test]
fn an_unlink_is_answered_an_overlong_transfer_stalls_and_noise_gets_no_reply() {
    let mut screen = Screen::unlisted(device("main 4x3")).unwrap();
    let unlink = hex(&format!("00000002 00000008 {:024} 00000007 {:048}", 0, 0));
    let unlinked = hex(&format!("00000004 00000008 {:024} ffffff98 {:048}", 0, 0));
    assert_eq!(answer(&mut screen, &unlink), unlinked);
    assert_eq!(
        answer(&mut screen, &bulk(&[0; 32769])),
        reply("ffffffe0", 0)
    );
    assert!(answer(&mut screen, &[0xAA; 100]).is_empty());
}

/// A later release reads these names from systemd's store.
#[test]
fn a_sockets_name_holds_the_whole_device() {
    let named = device("front 80x160 console desktop");
    assert_eq!(
        (&*named.name, named.width, named.height),
        ("front", 80, 160)
    );
    assert_eq!(named.to_string(), "front 80x160 console desktop");
    assert_eq!(named.product(), "LCD 80x160 console desktop");
    assert_eq!(device("console 1x1").roles, Roles::default());
}

#[test]
fn what_needs_a_detach_waits_for_the_next_boot() {
    let folder = tempfile::tempdir().unwrap();
    Screen::open(folder.path(), device("a 4x3")).unwrap();
    let notes = |wanted| awaiting_boot(folder.path(), &[device(wanted)]).concat();
    assert_eq!(notes("a 4x3"), "");
    assert_eq!(
        notes("a 3x4"),
        "/dev/lcdfb/a becomes 3x4 after the next boot"
    );
    assert!(notes("a 4x3 console").contains("console and desktop settings after the next boot"));
    assert!(notes("b 4x3").contains("no longer configured, and goes after the next boot"));
}

#[test]
fn attaching_names_a_missing_module_and_takes_a_free_high_speed_port() {
    let sys = tempfile::tempdir().unwrap();
    let controller = sys.path().join("devices/platform/vhci_hcd.0");
    let (socket, _) = UnixStream::pair().unwrap();
    let attach = || vhci::attach(sys.path(), &socket).map_err(|error| error.to_string());
    assert!(attach().unwrap_err().contains("`sudo modprobe vhci-hcd`"));
    fs::create_dir_all(&controller).unwrap();
    assert!(attach().unwrap_err().contains("CONFIG_DRM_GUD"));

    fs::create_dir_all(sys.path().join("bus/usb/drivers/gud")).unwrap();
    let full = "hub port sta spd dev      sockfd local_busid\n\
                hs  0000 006 003 00000001 000004 1-1\n\
                ss  0008 004 000 00000000 000000 0-0\n";
    fs::write(controller.join("status"), full).unwrap();
    assert!(attach().unwrap_err().contains("in use"));
    let status = format!("{full}hs  0001 004 000 00000000 000000 0-0\n");
    fs::write(controller.join("status"), status).unwrap();
    attach().unwrap();
    let descriptor = std::os::fd::AsRawFd::as_raw_fd(&socket);
    let request = fs::read_to_string(controller.join("attach")).unwrap();
    assert_eq!(request, format!("1 {descriptor} 1 3"));
}

#[test]
fn the_console_goes_to_a_device_only_if_that_asks() {
    const NONE: u32 = u32::MAX;
    let [monitor, plain, asking] = [None, Some(""), Some("console")];
    let cases: [(&[Option<&str>], u32, Placement); 7] = [
        (&[plain], 0, Placement::Nowhere),
        (&[plain, plain], NONE, Placement::Unchanged),
        (&[monitor, plain], 0, Placement::Unchanged),
        (&[plain, monitor], 0, Placement::On(1)),
        (&[plain, monitor], NONE, Placement::On(1)),
        (&[monitor, asking], 0, Placement::On(1)),
        (&[asking, monitor], 0, Placement::Unchanged),
    ];
    for (kinds, current, expected) in cases {
        let describe = |(number, kind): (u32, &Option<&str>)| Framebuffer {
            number,
            roles: kind.map(|word| Roles::among([word].into_iter())),
        };
        let all: Vec<_> = (0..).zip(kinds).map(describe).collect();
        assert_eq!(choose(&all, current), expected, "{kinds:?} {current}");
    }
}

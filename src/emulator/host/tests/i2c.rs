use super::{cost, latched, panel};
use crate::clock::{MILLISECOND, SECOND};
use crate::emulator::fixture::violation;
use crate::emulator::host::{Apu0594I2c, Mcp23017};
use crate::emulator::trace::Event::{Command, Data};
use crate::emulator::{Defect, Fault, Panel, Spec};
use crate::panel::catalogue::{APU0594, BG16080A};
use crate::port::I2cDevice;
use crate::port::wiring::Pins;

/// Data on port A; C/D, /RD and /WR on GPB0 to GPB2.
const PINS: Pins = Pins::bus_only([0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10]);
const SET_UP: [&[u8]; 4] = [
    &[0x05, 0],
    &[0x0A, 0x20],
    &[0x14, 0, 0x06],
    &[0x00, 0, 0xF8],
];
const TWO_BYTES: [u8; 9] = [0x14, 0x11, 0x02, 0x11, 0x06, 0x22, 0x02, 0x22, 0x06];

fn send(device: &mut impl I2cDevice, messages: &[&[u8]]) {
    messages
        .iter()
        .for_each(|message| device.write(message).unwrap());
}

fn fetch<const N: usize>(device: &mut impl I2cDevice, message: &[u8]) -> [u8; N] {
    let mut reply = [0; N];
    device.write_read(message, &mut reply).unwrap();
    reply
}

fn expander() -> (Panel, Mcp23017) {
    let panel = panel(&BG16080A);
    let mut expander = Mcp23017::new(&panel, &PINS);
    send(&mut expander, &SET_UP);
    (panel, expander)
}

#[test]
fn an_expander_streams_four_bytes_for_each_from_any_start_state() {
    for iocon in [0x00, 0x20, 0x80, 0xA0] {
        let panel = panel(&BG16080A);
        let mut expander = Mcp23017::new(&panel, &PINS).with_iocon(iocon);
        send(&mut expander, &SET_UP);
        assert_eq!(
            cost(&panel, || expander.write(&TWO_BYTES)),
            50_000 + 10 * 22_500
        );
        assert_eq!(latched(&panel), [Data(0x11), Data(0x22)]);
        assert_eq!(violation(&panel), "");
    }
}

#[test]
fn the_pointer_moves_as_bank_and_seqop_say() {
    let after_three_bytes = |iocon, olat_a| {
        let mut expander = Mcp23017::new(&panel(&BG16080A), &PINS).with_iocon(iocon);
        send(
            &mut expander,
            &[&[olat_a, 0xF1, 0xF2, 0xF3], &[0x05, 0], &[0x0A, 0]],
        );
        fetch(&mut expander, &[0x14])
    };
    // OLATA, OLATB, IODIRA, IODIRB, IPOLA, IPOLB.
    assert_eq!(
        after_three_bytes(0x00, 0x14),
        [0xF1, 0xF2, 0xF3, 0xFF, 0, 0]
    );
    assert_eq!(
        after_three_bytes(0x20, 0x14),
        [0xF3, 0xF2, 0xFF, 0xFF, 0, 0]
    );
    assert_eq!(
        after_three_bytes(0x80, 0x0A),
        [0xF1, 0x00, 0xFF, 0xF2, 0, 0xF3]
    );
    assert_eq!(
        after_three_bytes(0xA0, 0x0A),
        [0xF3, 0x00, 0xFF, 0xFF, 0, 0]
    );
}

#[test]
fn directions_before_latches_fire_the_strobes() {
    let panel = panel(&BG16080A);
    send(&mut Mcp23017::new(&panel, &PINS), &[&[0x00, 0, 0]]);
    assert_eq!(violation(&panel), "/RD and /WR are both low");
}

#[test]
fn a_stream_that_is_split_without_its_register_byte_goes_astray() {
    let (panel, mut expander) = expander();
    send(&mut expander, &[&TWO_BYTES[..5], &TWO_BYTES[5..]]);
    assert_eq!(latched(&panel), [Data(0x11)]);
    assert_eq!(
        violation(&panel),
        "a write to a register that the MCP23017 does not have"
    );
}

#[test]
fn a_read_of_the_panel_through_gpa7_is_counted() {
    let (panel, mut expander) = expander();
    send(
        &mut expander,
        &[&[0x00, 0xFF], &[0x15, 0x07], &[0x15, 0x05]],
    );
    assert_eq!(fetch::<1>(&mut expander, &[0x12])[0] & 0x20, 0x20);
    assert_eq!(violation(&panel), "");
    assert_eq!(panel.counters().output_only_pins_read, 1);
}

#[test]
fn spare_inputs_follow_pull_ups_buttons_and_polarity() {
    let (panel, mut expander) = expander();
    send(&mut expander, &[&[0x0D, 0x18]]);
    assert_eq!(fetch(&mut expander, &[0x13]), [0x1E]);
    expander.set_input(11, Some(false));
    send(&mut expander, &[&[0x03, 0x21]]);
    assert_eq!(
        (fetch(&mut expander, &[0x13]), violation(&panel)),
        ([0x36], String::new())
    );
    expander.set_input(15, Some(true));
    fetch::<1>(&mut expander, &[0x13]);
    assert_eq!(panel.counters().output_only_pins_read, 1);
}

#[test]
fn the_expander_loses_power_with_the_panel_and_the_host_is_excused_until_it_is_set_up() {
    let (panel, mut expander) = expander();
    panel.inject(Fault::Unplug);
    assert!(expander.write(&TWO_BYTES).is_err());
    panel.inject(Fault::Plug);
    assert_eq!(fetch(&mut expander, &[0x00]), [0xFF, 0xFF, 0]);
    send(&mut expander, &[&[0x14, 0, 0, 0, 0, 0, 0]]);
    send(&mut expander, &SET_UP);
    assert_eq!(violation(&panel), "");
    send(&mut expander, &[&[0x15, 0x00]]);
    assert_eq!(violation(&panel), "/RD and /WR are both low");
}

#[test]
fn transfers_break_off_once_or_for_a_span_and_may_not_exceed_8192_bytes() {
    let (panel, mut expander) = expander();
    panel.impair(Defect::I2cError { after_bytes: 16 });
    let results = [(); 2].map(|()| expander.write(&TWO_BYTES).is_ok());
    assert_eq!(results, [true, false]);
    assert_eq!(latched(&panel), [Data(0x11), Data(0x22), Data(0x11)]);
    assert_eq!(expander.write(&[0x00; 8192]), Ok(()));
    assert!(expander.write(&[0x00; 8193]).is_err());

    panel.impair(Defect::I2cErrors { span: SECOND });
    assert!((0..100).all(|_| expander.write(&TWO_BYTES).is_err()));
    panel.clock().advance(SECOND);
    assert_eq!(expander.write(&TWO_BYTES), Ok(()));
}

#[test]
fn two_devices_share_one_clock() {
    let (panel, _) = expander();
    let other = Panel::new(Spec::for_profile(&APU0594), panel.clock().clone());
    assert_eq!(
        cost(&panel, || Apu0594I2c::new(&other).write(&[0x00, 0x20])),
        50_000 + 3 * 90_000
    );
}

/// Section 3 of the serial interface, with steps 20, 27 and 31 corrected and a wait after clear.
#[test]
fn the_apu0594s_i2c_example_writes_two_lines_and_reads_them_back() {
    let panel = panel(&APU0594);
    panel.inject(Fault::PowerLoss);
    let mut device = Apu0594I2c::new(&panel);
    send(&mut device, &[&[0x00, 0x24, 0x12], &[0x00, 0x20, 0x01]]);
    panel.clock().advance(MILLISECOND);
    send(
        &mut device,
        &[
            &[0x00, 0x0E, 0x06, 0x40],
            &[0x40, 0x11],
            &[0x00, 0x80],
            b"\x40ANPEC",
        ],
    );
    send(&mut device, &[&[0x00, 0x90], b"\x40LCDDRIVER"]);
    assert_eq!(
        panel.text().unwrap(),
        ["ANPEC           ", "LCDDRIVER       "]
    );
    assert_eq!(&fetch(&mut device, &[0x80, 0x80, 0x60]), b"ANPEC");
    assert_eq!(fetch::<1>(&mut device, &[0x20])[0] & 0xBF, 0x05);
    assert_eq!(violation(&panel), "");

    send(&mut device, &[&[0x00, 0x20, 0x01, 0x0E]]);
    assert_eq!(violation(&panel), "a byte came while the chip was busy");
}

#[test]
fn after_the_last_control_byte_everything_is_payload() {
    let panel = panel(&APU0594);
    let mut device = Apu0594I2c::new(&panel);
    send(&mut device, &[&[0xC0, 0x41, 0x00, 0x80, 0x40, 0x42]]);
    assert_eq!(
        latched(&panel),
        [Data(0x41), Command(0x80), Command(0x40), Command(0x42)]
    );
    fetch::<1>(&mut device, &[0x40]);
    assert_eq!(violation(&panel), "a read that no control byte asked for");
}

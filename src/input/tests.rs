use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::{Receiver, channel};

use super::*;
use crate::emulator::Fault;
use crate::panel::BusStyle;
use crate::port::Error;
use crate::port::fake::Kernel;
use crate::port::tests::fixture::{Fixture, Host};
use crate::port::wiring::Pins;

fn contact(key: &str, pin: u32, active: Level) -> Contact {
    let key = key.into();
    Contact { key, pin, active }
}

/// What the buttons deliver when the pins keep their levels for a moment.
fn settle(buttons: &mut Polled) -> Result<Vec<String>> {
    let now = Instant::now();
    let first = buttons.poll(now)?;
    Ok([first, buttons.poll(now + Duration::from_millis(20))?].concat())
}

/// The next key, or `None` once every thread has ended.
fn receive(keys: &mut Receiver<Press>) -> Option<String> {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let next = async { tokio::time::timeout(Duration::from_secs(30), keys.recv()).await };
    let runtime = runtime.enable_time().build().unwrap();
    let press = runtime.block_on(next).expect("neither a key nor the end");
    press.map(|press| press.key)
}

#[test]
fn gpio_buttons_are_pulled_away_from_their_active_level() {
    for (active, up, setup) in [
        (Level::Low, 0b11, "[23, 5] in, pulled High"),
        (Level::High, 0b00, "[23, 5] in, pulled Low"),
    ] {
        let kernel = Kernel::new();
        kernel.levels.set(up);
        let contacts = [contact("Up", 23, active), contact("Enter", 5, active)];
        let pins = GpioInputs::new(kernel.chip("any"), &[23, 5], active).unwrap();
        assert_eq!(kernel.log.take(), [setup]);

        let mut buttons = Polled::new(Box::new(pins), &contacts).unwrap();
        assert_eq!(settle(&mut buttons).unwrap(), [""; 0]);
        kernel.levels.set(up ^ 0b10);
        assert_eq!(settle(&mut buttons).unwrap(), ["Enter"]);
        kernel.removed.set(true);
        assert!(settle(&mut buttons).unwrap_err().0.ends_with("gone away"));
    }
}

#[test]
fn a_gpio_button_on_a_held_pin_names_the_holder() {
    let kernel = Kernel::new();
    kernel.holders.borrow_mut().insert(5, "onewire".into());
    let result = GpioInputs::new(kernel.chip("any"), &[23, 5], Level::Low);
    let Error(cause) = result.err().unwrap();
    assert!(
        cause.starts_with("GPIO5 ") && cause.ends_with("\"onewire\""),
        "{cause}"
    );
}

/// A panel with reads on GPA0 to GPB3, which leaves GPB4 to GPB6 for buttons.
fn panel_on_expander(iocon: u8) -> Fixture {
    let pins = Pins::bus_only([0, 1, 2, 3, 4, 5, 6, 8], [9, 10, 11]);
    Fixture::new(Host::Expander { iocon }, BusStyle::Intel8080, pins)
}

fn on_expander(fixture: &Fixture, contacts: &[Contact]) -> Result<Polled> {
    let pins: Vec<_> = contacts.iter().map(|it| (it.pin, it.active)).collect();
    let pins = ExpanderInputs::new(Box::new(fixture.expander()), &pins)?;
    Polled::new(Box::new(pins), contacts)
}

#[test]
fn buttons_and_a_panel_share_an_expander_whichever_opens_last() {
    let mut rng = fastrand::Rng::with_seed(8);
    let fixture = panel_on_expander(0x80);
    let mut enter = on_expander(&fixture, &[contact("Enter", 12, Level::Low)]).unwrap();
    let mut port = fixture.open().unwrap();
    let contacts = [
        contact("F1", 14, Level::Low),
        contact("F2", 13, Level::High),
    ];
    let mut others = on_expander(&fixture, &contacts).unwrap();

    for (pin, level, key) in [(12, false, "Enter"), (14, false, "F1"), (13, true, "F2")] {
        fixture.expander().set_input(pin, Some(level));
        fixture.assert_works(&mut *port, &mut rng);
        let heard = [settle(&mut enter).unwrap(), settle(&mut others).unwrap()];
        assert_eq!(heard.concat(), [key]);
        assert_eq!(port.check(), Ok(()));
        port = fixture.open().unwrap();
    }
    fixture.assert_no_violation();
}

#[test]
fn a_power_dip_is_no_press_and_buttons_opened_after_it_do_not_hide_it_from_the_panel() {
    let fixture = panel_on_expander(0);
    let contacts = [contact("Enter", 12, Level::Low)];
    let mut port = fixture.open().unwrap();
    let mut buttons = on_expander(&fixture, &contacts).unwrap();
    fixture.panel.inject(Fault::PowerLoss);
    assert!(settle(&mut buttons).unwrap_err().0.contains("lost its"));

    let mut buttons = on_expander(&fixture, &contacts).unwrap();
    assert!(port.check().is_err());
    fixture.expander().set_input(12, Some(false));
    assert_eq!(settle(&mut buttons).unwrap(), ["Enter"]);
}

#[test]
fn the_output_only_pins_take_no_button() {
    for pin in [7, 15, 16] {
        let result = on_expander(&panel_on_expander(0), &[contact("Up", pin, Level::Low)]);
        assert!(result.err().unwrap().0.ends_with("cannot be an input"));
    }
}

#[test]
fn buttons_that_one_call_can_sample_share_a_bank() {
    let on_gpio = |key: &str, pin, active| Button {
        key: key.into(),
        source: Source::Gpio {
            take_alternate: false,
            chip: None,
            pin,
            active,
        },
    };
    let banks = banks(&[
        on_gpio("Up", 5, Level::Low),
        on_gpio("Enter", 6, Level::High),
        on_gpio("Down", 7, Level::Low),
    ]);
    let pins = |contacts: &[Contact]| contacts.iter().map(|c| c.pin).collect::<Vec<_>>();
    let banks: Vec<_> = banks.iter().map(|(_, contacts)| pins(contacts)).collect();
    assert_eq!(banks, [vec![5, 7], vec![6]]);
}

/// Delivers its keys one at a time, and is then unplugged.
struct Keypad(Vec<&'static str>);

impl KeySource for Keypad {
    fn next(&mut self, _: &Stop) -> Result<Option<Vec<Press>>> {
        let key = self.0.pop().ok_or(Error("unplugged".into()))?;
        Ok(Some(vec![key.to_owned().into()]))
    }
}

#[test]
fn a_device_that_returns_is_reopened_and_a_full_channel_blocks_nothing() {
    let (watch, stop) = stop::pair().unwrap();
    let (sender, mut keys) = channel(1);
    let openings = Arc::new(AtomicUsize::new(0));
    let counter = openings.clone();
    let open = move || match counter.fetch_add(1, Ordering::SeqCst) {
        0 => Ok(Keypad(vec!["Lost", "Lost", "Up"])),
        _ => Ok(Keypad(vec![])),
    };
    let _worker = spawn("keypad", &stop, &sender, open).unwrap();
    drop((stop, sender));

    let deadline = Instant::now() + Duration::from_secs(30);
    while openings.load(Ordering::SeqCst) < 2 {
        assert!(Instant::now() < deadline, "the device was not opened again");
        thread::sleep(Duration::from_millis(20));
    }
    drop(watch);
    assert_eq!(receive(&mut keys).as_deref(), Some("Up"));
    assert_eq!(receive(&mut keys), None);
}

#[test]
fn absent_devices_are_no_error_and_their_threads_end_with_the_watch() {
    let dir = tempfile::tempdir().unwrap();
    let (pin, active) = (3, Level::Low);
    let chip = Some(dir.path().join("gpiochip0").display().to_string());
    let expander = I2cAddress {
        device: dir.path().join("i2c-1"),
        address: 0x20,
    };
    let sources = [
        Source::Gpio {
            chip,
            pin,
            active,
            take_alternate: false,
        },
        Source::Mcp23017 {
            expander,
            pin,
            active,
        },
    ];
    let button = |source| Button {
        key: "Up".into(),
        source,
    };
    let settings = Settings {
        buttons: sources.map(button).into(),
        input_devices: vec![Device {
            path: dir.path().join("event0"),
            grab: true,
        }],
    };
    let (sender, mut keys) = channel(1);
    let watch = watch(&settings, sender).unwrap();
    assert_eq!(keys.sender_strong_count(), 3);
    drop(watch);
    assert_eq!(receive(&mut keys), None);
}

#[test]
fn a_wait_for_input_ends_when_some_comes_or_on_stop() {
    use std::io::Write;
    use std::os::fd::AsFd;

    let (watch, stop) = stop::pair().unwrap();
    let (device, mut writer) = io::pipe().unwrap();
    let (silent, _open) = io::pipe().unwrap();
    writer.write_all(b"x").unwrap();
    assert_eq!(stop.readable(device.as_fd()), Some(()));
    drop(watch);
    assert_eq!(stop.readable(silent.as_fd()), None);
}

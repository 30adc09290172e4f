//! The keys that protect the glass and the host's other peripherals.

use super::*;
use crate::port::Line;
use crate::port::wiring::{Switches, Transport};

fn with_pins(more: &str) -> String {
    on_gpio("bg16080a", &format!("a0 = 17, wr = 5, {more}"))
}

fn warned_keys(text: &str) -> Vec<String> {
    let own_part = |key: &str| key.rsplit('.').next().unwrap().to_owned();
    (config(text).warnings.iter().map(|it| own_part(&it.key))).collect()
}

#[test]
fn a_control_line_may_name_its_own_chip() {
    let text = with_pins("reset = { chip = 'gpio1', pin = 17 }");
    let Transport::Gpio(gpio) = display(&text).hardware.wiring.transport else {
        panic!("not on GPIO");
    };
    let place = |line| (gpio.chip_of(line), gpio.pins.line(line));
    assert_eq!(place(Line::Reset), (Some("gpio1"), Some(17)));
    assert_eq!(place(Line::Address), (None, Some(17)));
    assert!(!gpio.take_alternate_pins && !gpio.open_drain_reset);
}

#[test]
fn a_bus_line_that_the_registers_cannot_reach_is_warned_of() {
    let pins = "cs = { chip = 'gpio1', pin = 3 }, power = { chip = 'gpio1', pin = 4 }";
    let registers = |pins| warned_keys(&with_pins(&format!("access = 'registers', {pins}")));
    assert_eq!(registers(pins), ["cs"]);
    assert_eq!(registers("cs = { chip = 'pinctrl-rp1', pin = 6 }"), [""; 0]);
    assert_eq!(warned_keys(&with_pins(pins)), [""; 0]);
}

#[test]
fn switches_are_pins_on_real_wiring_and_flags_on_emulated() {
    for text in [
        with_pins("power = 16, display_off = 19"),
        on_expander("0x20", "power = 'GPB6', display_off = 'GPB7'"),
        wired(
            "bg16080a",
            "kind = 'emulated', power = true, display_off = true",
        ),
    ] {
        let (power, display_off) = (true, true);
        let switches = display(&text).hardware.wiring.transport.switches();
        assert_eq!(switches, Switches { power, display_off });
        assert_eq!(warned_keys(&text), [""; 0]);
    }
}

#[test]
fn pins_that_would_defeat_the_protection_are_warned_of() {
    assert_eq!(
        warned_keys(&with_pins("power = 4, display_off = 6")),
        ["power", "display_off"]
    );
    let reset = "a0 = 17, e = 18, reset = 4, open_drain_reset = true";
    assert_eq!(
        warned_keys(&on_gpio("cfag320240c0", reset)),
        ["open_drain_reset"]
    );
}

#[test]
fn a_pwm_gives_a_graphic_panel_a_contrast() {
    let text = with_pins("contrast_pwm = { channel = 0, duty = [30, 60] }");
    assert_eq!(display(&text).hardware.profile.contrast(), Some(8));
    assert_eq!(
        display(&(text + "contrast = 3"))
            .hardware
            .profile
            .contrast(),
        Some(3)
    );
    assert_eq!(display(&with_pins("")).hardware.profile.contrast(), None);
}

#[test]
fn each_mistake_names_its_key() {
    let pwm = |keys| with_pins(&format!("contrast_pwm = {{ channel = 0, {keys} }}"));
    let on_apu0594 = |keys| on_gpio("apu0594", &format!("a0 = 17, wr = 5, {keys}"));
    let own_chip = "{ chip = 'gpio1', pin = 3 }";
    for (text, cause) in [
        (pwm(""), "duty: missing"),
        (pwm("duty = [0, 101]"), "from 0 to 100"),
        (pwm("duty = [0, 9], slope = 1"), "slope: does not apply"),
        (pwm("duty = [0, 9], temperature = 't'"), "slope: missing"),
        (pwm("duty = [0, 9], frequency = 0"), "frequency: expected"),
        (
            on_apu0594("contrast_pwm = {}"),
            "contrast_pwm: does not apply",
        ),
        (
            on_apu0594("display_off = 19"),
            "display_off: does not apply",
        ),
        (
            with_pins("open_drain_reset = true"),
            "needs a pin for \"reset\"",
        ),
        (with_pins("cs = { pin = 3 }"), "cs.chip: missing"),
        (
            with_pins(&format!("cs = {own_chip}, reset = {own_chip}")),
            "already used",
        ),
        (
            with_pins("cs = { chip = 'pinctrl-rp1', pin = 17 }"),
            "already used",
        ),
        (
            on_expander("0x20", &format!("cs = {own_chip}")),
            "found a table",
        ),
    ] {
        let error = parse(&text).expect_err(&text);
        assert!(error.cause.contains(cause), "{error}");
    }
}

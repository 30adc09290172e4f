//! Valid files, and the settings that they give.

use std::path::Path;
use std::time::Duration;

use super::*;
use crate::config::{OnStop, panel_by_name};
use crate::display::RepairPeriod;
use crate::frame::Rotation;
use crate::input::{Button, Source};
use crate::mirror::{self, Format, Region, Shading};
use crate::panel::{BusStyle, Chip, Layout, Level, Sed1335, T6963c, catalogue};
use crate::planner::Plan;
use crate::port::Line;
use crate::port::wiring::{Emulated, Host, I2cAddress, Transport};
use crate::scene;

#[test]
fn a_module_needs_only_its_name() {
    for module in catalogue::ALL {
        let shouted = module.name.to_uppercase();
        assert_eq!(display(&emulated(&shouted, "")).hardware.profile, module);
        assert_eq!(panel_by_name(&shouted), Ok(module));
    }
}

#[test]
fn the_defaults_are_safe() {
    let main = display(&on_gpio("bg16080a", "a0 = 17, wr = 5, rd = 6"));
    assert!(!main.hardware.wiring.reads);
    assert_eq!(main.hardware.wiring.slowdown, 1.0);
    assert_eq!(main.hardware.plan, Plan::Safe);
    assert_eq!(main.hardware.repair_period, RepairPeriod::Automatic);
    assert_eq!(main.on_stop, OnStop::Clear);
    assert_eq!(main.mirror, None);
    assert!(!display(&on_expander("0x20", "")).hardware.wiring.reads);
    assert_eq!(config(&emulated("apu0594", "")).lcdproc, None);
}

#[test]
fn an_emulated_panel_reads_and_has_its_usual_host() {
    for (panel, host) in [("cfag320240c0", Host::Gpiomem), ("apu0594", Host::I2c)] {
        let wiring = display(&emulated(panel, "")).hardware.wiring;
        let d6_idle = Level::Low;
        assert_eq!(
            wiring.transport,
            Transport::Emulated(Emulated {
                d6_idle,
                ..Emulated::on(host)
            })
        );
        assert!(wiring.reads);
    }
}

#[test]
fn an_emulated_panel_can_have_another_pi_and_an_oscillator_of_its_own() {
    let text = "[display.main]\npanel = 'cfag320240c0'\n\
                wiring = { kind = 'emulated', host = 'pi4-32', module = { oscillator = '8 MHz' } }";
    let hardware = display(text).hardware;
    let Transport::Emulated(Emulated { host, module, .. }) = hardware.wiring.transport else {
        panic!("the wiring is not emulated");
    };
    let spec = crate::emulator::Spec::for_module(&hardware.profile, &module.unwrap());
    assert_eq!((host, spec.oscillator_hz), (Host::Pi4With32Bits, 8_000_000));
}

#[test]
fn a_controller_is_described_by_its_numbers() {
    let keys = "width = 640\nheight = 200\nram = '32 KiB'\noscillator = '7.3728MHz'\npitch = 128\n\
                dual_scan = true\nbus = 6800\nnegative = true\nd6_idle = 'HIGH'\nretrace = false\n\
                split_at_sl = true";
    let profile = display(&emulated("RA8835", keys)).hardware.profile;
    assert_eq!(profile.name, "sed1335");
    assert_eq!((profile.width, profile.height), (640, 200));
    assert_eq!(profile.bus, BusStyle::Motorola6800);
    assert!(profile.negative);
    let chip = Sed1335 {
        layout: Layout {
            ram: 32768,
            pixels_per_byte: 8,
            pitch: Some(128),
            dual_scan: true,
        },
        oscillator_hz: 7_372_800,
        slowest_oscillator_hz: 7_372_800,
        retrace: false,
        d6_idle: Some(Level::High),
        split_at_sl: true,
        hdot_moves_right: false,
        line_ac_drive: false,
        half_tone: false,
    };
    assert_eq!(profile.chip, Chip::Sed1335(chip));
}

#[test]
fn a_t6963c_gets_the_clock_of_its_strapping_and_the_ram_that_it_must_have() {
    // The datasheet's table has 1.966, 3.932 and 9.830 MHz for these strappings.
    for (size, oscillator_hz, ram) in [
        ("width = 240\nheight = 64", 1_966_080, 8192),
        ("width = 240\nheight = 128", 3_932_160, 8192),
        ("width = 640\nheight = 128", 9_830_400, 16384),
    ] {
        let layout = Layout {
            ram,
            pixels_per_byte: 8,
            pitch: None,
            dual_scan: false,
        };
        let chip = Chip::T6963c(T6963c {
            layout,
            oscillator_hz,
            xor_tiles: true,
        });
        let profile = display(&emulated("sap1024b", size)).hardware.profile;
        assert_eq!(profile.chip, chip);
    }
}

#[test]
fn each_pin_key_drives_its_own_line() {
    let rest = "a0 = 17, cs = 'GPIO19', reset = 4, direction = 12, backlight = 13";
    for (panel, strobes) in [
        ("bg16080a", "rd = 6, wr = 5"),
        ("cfag320240c0", "e = 6, rw = 5"),
    ] {
        let text = on_gpio(panel, &format!("{strobes}, {rest}"));
        let Transport::Gpio(gpio) = display(&text).hardware.wiring.transport else {
            panic!("not on GPIO");
        };
        assert_eq!(gpio.pins.data_pins(), [20, 21, 22, 23, 24, 25, 26, 27]);
        for (line, pin) in [
            (Line::Address, 17),
            (Line::ReadOrEnable, 6),
            (Line::WriteOrDirection, 5),
            (Line::Select, 19),
            (Line::Reset, 4),
            (Line::Transceiver, 12),
            (Line::Backlight, 13),
        ] {
            assert_eq!(gpio.pins.line(line), Some(pin), "{line:?}");
        }
    }
}

#[test]
fn an_address_may_be_spelt_in_many_ways() {
    let panel = Transport::I2c(I2cAddress {
        device: "/dev/i2c-1".into(),
        address: 0x3A,
    });
    for address in ["0x3a", "0x3A", "58", "'58'", "'0X3A'", "'3a'", "'3Ah'"] {
        let text = wired("apu0594", &format!("kind = 'I2C', address = {address}"));
        assert_eq!(display(&text).hardware.wiring.transport, panel, "{address}");
    }
}

#[test]
fn a_mirror_takes_its_options() {
    let keys = "mirror = { kind = 'file', path = '/a.fb', format = 'RGB565', rotation = 270, \
                invert = true, threshold = 40, rate = 10, region = { y = 2, width = 3, height = 4 } }";
    let expected = mirror::Settings {
        region: Some(Region {
            x: 0,
            y: 2,
            width: 3,
            height: 4,
        }),
        rotation: Rotation::ThreeQuarters,
        invert: true,
        shading: Shading::Threshold(40),
        rate: 10,
        ..mirror::Settings::new(mirror::Kind::File(Format::Rgb565), "/a.fb")
    };
    assert_eq!(display(&emulated("bg16080a", keys)).mirror, Some(expected));
}

#[test]
fn the_scene_takes_its_settings_and_pages() {
    let keys = "rotation = 90\nbacklight = 40\nidle_timeout = '10min'\nidle_blanks = false\n\
                font = '6X10'\n\
                pages = [{ Turn = '3s', widgets = [{ value = '{ip}' }, { KIND = 'Bar', max = 0x10 }] }]";
    let options = |name: &str, value: scene::Value| [(name.to_owned(), value)].into();
    let mut page = scene::Page::new("page1", options("turn", "3s".into())).unwrap();
    page.add("label", options("value", "{ip}".into())).unwrap();
    page.add("bar", options("max", 16.0.into())).unwrap();
    let expected = scene::Settings {
        panel: scene::PanelSettings {
            rotation: Rotation::Quarter,
            backlight: 40,
            idle_timeout: Some(Duration::from_secs(600)),
            idle_blanks: false,
            ..Default::default()
        },
        font: Some("6x10".into()),
        fonts: Default::default(),
        fallback_fonts: Vec::new(),
        locale: Default::default(),
        pages: vec![page],
    };
    assert_eq!(display(&emulated("bg16080a", keys)).scene, expected);
}

#[test]
fn only_an_oled_starts_dimmer_and_shifting() {
    let care = |panel, keys| {
        let settings = display(&emulated(panel, keys)).scene.panel;
        (settings.backlight, settings.pixel_shift)
    };
    assert_eq!(care("bg16080a", ""), (100, false));
    assert_eq!(care("sh1106-128x64", ""), (50, true));
    let keys = "brightness = 80\npixel_shift = 'no'";
    assert_eq!(care("sh1106-128x64", keys), (80, false));
}

#[test]
fn the_flags_of_pages_and_widgets_take_words_too() {
    let frame = |yes: &str, no: &str| {
        let keys = format!(
            "pages = [{{ hidden = {no}, arrows = {no}, widgets = [\
             {{ value = 'A', invert = {yes} }}, {{ kind = 'bar', value = 9, border = {no} }}] }},\
             {{ hidden = {yes}, priority = 1, widgets = [{{ value = 'B' }}] }}]"
        );
        let main = display(&emulated("bg16080a", &keys));
        let now = scene::Now {
            instant: std::time::Instant::now(),
            wall: jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC),
            uptime: Duration::ZERO,
            unsynchronized: false,
        };
        scene::Scene::new(&main.hardware.profile, main.scene, &now).compose(&now)
    };
    assert_eq!(frame("'yes'", "'no'"), frame("true", "false"));
    assert_ne!(frame("'yes'", "'no'"), frame("'no'", "'no'"));
}

#[test]
fn stop_and_repair_take_a_word_or_a_value() {
    let main = display(&emulated(
        "apu0594",
        "on_stop = 'Keep'\nrepair_period = 'off'",
    ));
    assert_eq!(main.on_stop, OnStop::Keep);
    assert_eq!(main.hardware.repair_period, RepairPeriod::Off);
    let keys = "on_stop = { message = 'Closed' }\nrepair_period = '1m 30s'";
    let main = display(&emulated("apu0594", keys));
    assert_eq!(
        main.on_stop,
        OnStop::Show(crate::scene::Splash {
            image: None,
            message: "Closed".into()
        })
    );
    assert_eq!(
        main.hardware.repair_period,
        RepairPeriod::Stated(Duration::from_secs(90))
    );
}

#[test]
fn a_button_may_use_a_spare_pin_of_the_panels_expander() {
    let text = on_expander("0x21", "")
        + "buttons = [{ kind = 'mcp23017', address = 33, pin = 'b4', key = 'ENTER' },
                      { kind = 'evdev', path = '/dev/input/event0' }]";
    let source = Source::Mcp23017 {
        expander: I2cAddress {
            device: "/dev/i2c-1".into(),
            address: 0x21,
        },
        pin: 12,
        active: Level::Low,
    };
    let key = "Enter".into();
    let settings = display(&text).buttons;
    assert_eq!(settings.buttons, [Button { key, source }]);
    let devices = Vec::from_iter(settings.input_devices.iter().map(|it| (&*it.path, it.grab)));
    assert_eq!(devices, [(Path::new("/dev/input/event0"), false)]);
}

#[test]
fn lcdproc_listens_on_loopback_and_uses_the_first_display() {
    let displays = emulated("apu0594", "") + &emulated("bg16080a", "").replace("main", "Aux");
    for (keys, listen, name) in [
        ("", "127.0.0.1:13666", "main"),
        ("listen = 'LocalHost:7'", "localhost:7", "main"),
        ("listen = 7\ndisplay = 'aux'", "127.0.0.1:7", "Aux"),
        ("listen = '::1'", "[::1]:13666", "main"),
    ] {
        let config = config(&format!("{displays}[lcdproc]\n{keys}"));
        let lcdproc = config.lcdproc.unwrap();
        assert_eq!(lcdproc.listen.to_string(), listen);
        assert_eq!(lcdproc.display, name);
        assert_eq!(config.warnings, []);
    }
}

#[test]
fn risks_are_warned_of_and_allowed() {
    let high_button = "buttons = [{ kind = 'mcp23017', address = 0x20, pin = 0, key = 'Up', \
                       active = 'high' }]";
    for (text, key, words) in [
        (
            on_gpio("bg16080a", "a0 = 17, wr = 5, rd = 6, reads = true"),
            "wiring.reads",
            "5 V",
        ),
        (
            on_gpio("cfag320240c0", "a0 = 17, e = 18, rw = 16"),
            "wiring.rw",
            "tie it off",
        ),
        (
            on_gpio("cfag320240c0", "a0 = 17, e = 18, reset = 4"),
            "wiring.reset",
            "4 V",
        ),
        (
            on_gpio("bg16080a", "a0 = 14, wr = 5"),
            "wiring.a0",
            "serial console",
        ),
        (
            on_expander("0x20", "rd = 10, reads = true"),
            "wiring.data",
            "GPA7 is output-only",
        ),
        (
            emulated("apu0594", high_button),
            "buttons[0].active",
            "resistor",
        ),
        (
            emulated("apu0594", "") + "[lcdproc]\nlisten = '0.0.0.0:13666'",
            "lcdproc.listen",
            "no authentication",
        ),
    ] {
        let warnings = config(&text).warnings;
        assert_eq!(warnings.len(), 1, "{warnings:?}");
        assert!(warnings[0].key.ends_with(key), "{warnings:?}");
        assert!(warnings[0].text.contains(words), "{warnings:?}");
    }
}

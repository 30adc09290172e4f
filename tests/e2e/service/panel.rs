//! The panel's settings, its properties and its keys.

use std::fs::File;

use serde_json::json;

use super::python::Python;
use super::*;
use crate::support::{Kind, Process, wait_until};

#[test]
fn rotation_turns_the_picture_and_the_size() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script(
        "panel rotation=90
         surface set it
         draw it line x2=3 y2=0 line x2=0 y2=1",
    );
    assert_eq!(daemon.glass().crop(158, 0, 2, 4), ["##", ".#", ".#", ".#"]);
    let status = daemon.status("main");
    assert_eq!([&status["width"], &status["height"]], [80, 160]);
}

#[test]
fn blanking_empties_the_glass_and_keeps_the_content() {
    for panel in PANELS {
        let daemon = Daemon::with_panel(panel);
        daemon.script("text Kept");
        let before = daemon.glass();
        daemon.script("panel blanked=yes");
        assert_eq!(daemon.glass().lit(), 0);
        daemon.script("panel blanked=no");
        assert_eq!(daemon.glass(), before);
    }
}

#[test]
fn the_backlight_dims_and_goes_out_when_idle() {
    let mut daemon = Daemon::prepare(Kind::Session, &Backlight::display("main"));
    let light = Backlight::new(&daemon);
    daemon.launch();
    daemon.script("text Awake\npanel backlight=40");
    assert_eq!(light.brightness(), "80");
    daemon.script("panel idle_timeout=200ms");
    wait_until("the light goes out", || light.brightness() == "0");
    assert_eq!(daemon.glass().lit(), 0);
    daemon.script("panel idle_timeout=0");
    assert_eq!(light.brightness(), "80");
    assert!(daemon.glass().lit() > 0);
}

#[test]
fn only_the_apu0594_has_contrast_icons_and_annunciators() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("text Faint\npanel contrast=0 icons=0,79 annunciators=3");
    assert_eq!(daemon.glass().lit(), 0);
    daemon.script("panel contrast=9");
    assert_eq!(daemon.lines()[0], "Faint           ");
    assert_eq!(
        daemon.json(&["panel"]),
        json!({
            "backlight": 100, "blanked": false, "idle_timeout": 0.0, "idle_blanks": true,
            "schedule": "off", "wake_time": 30.0,
            "contrast": 9, "double_height": false, "icons": [0, 79], "annunciators": [3],
        })
    );
    // Its output is valid as its input.
    let printed = daemon.ok(&["panel"]);
    daemon.command(&["panel"]).args(printed.lines()).ok();

    let daemon = Daemon::with_panel(LARGE);
    let refusal =
        Python::connect(&daemon).refused("Unsupported", "display.Configure({'contrast': 9})");
    assert_says(&refusal, "bias voltage");
}

#[test]
fn a_pwm_gives_a_graphic_panel_contrast_and_a_display_off_pin_spares_its_glass() {
    let chip = tempfile::tempdir().unwrap();
    let channel = chip.path().join("pwm0");
    std::fs::create_dir(&channel).unwrap();
    for name in ["period", "duty_cycle", "enable"] {
        std::fs::write(channel.join(name), "0\n").unwrap();
    }
    let daemon = Daemon::start(&format!(
        "[display.main]
         panel = 'bg16080a'
         contrast = 5
         [display.main.wiring]
         kind = 'emulated'
         power = true
         display_off = true
         contrast_pwm = {{ device = {:?}, channel = 0, duty = [20, 80] }}",
        chip.path()
    ));
    let duty = || std::fs::read_to_string(channel.join("duty_cycle")).unwrap();
    daemon.script("text Hello");
    assert_eq!(daemon.json(&["panel"])["contrast"], 5);
    assert_eq!(duty(), "20000");
    daemon.script("panel contrast=15\nreinit");
    assert_eq!(duty(), "40000");
    assert!(daemon.glass().lit() > 0);
    assert_eq!(daemon.status("main")["counters"]["unscanned_bias_us"], 0);
}

#[test]
fn size_and_state_are_properties() {
    for (panel, width, height) in [(LARGE, 320, 240), (SMALL, 160, 80), (CHARACTERS, 96, 18)] {
        let daemon = Daemon::with_panel(panel);
        let mut get = (daemon.bus).busctl(&["get-property", "org.lcdfb1"]);
        get.args(["/org/lcdfb1/display/main", "org.lcdfb1.Display"]);
        assert_eq!(
            get.args(["Width", "Height", "State"]).ok(),
            format!("u {width}\nu {height}\ns \"ready\"\n")
        );
    }
}

#[test]
fn keys_and_changed_properties_are_signals() {
    let daemon = Daemon::with_panel(SMALL);
    let mut monitor = daemon.bus.program("gdbus");
    monitor.args(["monitor", "--session", "--dest=org.lcdfb1"]);
    let _monitor = Process::spawn(monitor.stdout(File::create(daemon.path("received")).unwrap()));
    let received = |words: &str| {
        fs::read_to_string(daemon.path("received"))
            .unwrap()
            .contains(words)
    };
    wait_until("a key signal arrives", || {
        daemon.script("key press Enter");
        received("org.lcdfb1.Display.KeyPressed ('Enter',)")
    });
    daemon.script("panel rotation=90");
    wait_until("the size is signalled", || received("'Width': <uint32 80>"));
    daemon.script("inject unplug");
    wait_until("the state is signalled", || {
        received("'State': <'waiting'>")
    });
    daemon.configure(&Daemon::emulated("other", SMALL));
    daemon.script("reload");
    for signal in [
        "InterfacesRemoved (objectpath '/org/lcdfb1/display/main'",
        "InterfacesAdded (objectpath '/org/lcdfb1/display/other'",
    ] {
        wait_until(signal, || received(signal));
    }
}

#[test]
fn a_script_can_wait_for_a_key() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let mut listen = daemon.command(&["key", "listen", "--count=2"]);
    let mut listener = Process::spawn(listen.stdout(File::create(daemon.path("keys")).unwrap()));
    wait_until("the listener exits", || {
        daemon.script("key press Down");
        listener.try_wait().unwrap().is_some()
    });
    assert!(listener.ended().success());
    assert_eq!(fs::read(daemon.path("keys")).unwrap(), b"Down\nDown\n");
}

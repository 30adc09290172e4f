use serde_json::json;

use super::*;

fn example(name: &str) -> PathBuf {
    in_project(&format!("config/examples/{name}.toml"))
}

/// Where `signal` of `part` goes.
#[track_caller]
fn wire(file: &Path, part: &str, signal: &str) -> Json {
    let printed = json("wiring", file);
    let pins = printed["display"]["main"]["pins"].as_array().unwrap();
    let is_it = |pin: &&Json| pin["part"] == part && pin["signal"] == signal;
    pins.iter().find(is_it).expect(signal).clone()
}

#[test]
fn the_table_maps_module_pins_to_header_pins() {
    let printed = on("wiring", &example("cfag320240c0-gpio")).ok();
    let table = "\
main: cfag320240c0, gpio wiring, write-only

Part         Pin  Signal     Header pin  Connect to
module         1  VSS                 6  ground
module         2  VDD                 2  5 V
module         3  VO                     nothing, if the module has its own trimmer
module         4  E                  12  GPIO18, through 100 ohm; 10 kohm to ground
module         5  R/W                    tie to ground
module         6  A0                 11  GPIO17
module         7  DB0                38  GPIO20
module         8  DB1                40  GPIO21
module         9  DB2                15  GPIO22
module        10  DB3                16  GPIO23
module        11  DB4                18  GPIO24
module        12  DB5                22  GPIO25
module        13  DB6                37  GPIO26
module        14  DB7                13  GPIO27
module        15  /CS                    tie to ground
module        16  /RES                   nothing: the module is said to reset itself
module        17  VEE                    nothing of the Pi's: it is -25 V
module        18  FG                     the enclosure, or nothing
module            CCFL                   a 5 V inverter, such as the CFAICCF1
";
    assert!(printed.starts_with(table), "{printed}");
    let printed = printed.replace("\n  ", " ");
    for warning in [
        "runs at 5 V",
        "J68",
        "negative bias",
        "over 500 V",
        "another beside the data",
        "bias and no scan",
        "starts garbled",
        "audio HAT",
    ] {
        assert!(printed.contains(warning), "{printed}");
    }
}

#[test]
fn json_gives_module_pin_bcm_number_and_header_pin() {
    let expected = json!({
        "part": "module", "pin": 8, "signal": "C/D", "to": "GPIO17", "bcm": 17, "header_pin": 11,
    });
    assert_eq!(wire(&example("bg16080a-gpio"), "module", "C/D"), expected);
}

#[test]
fn five_volts_never_lead_straight_to_the_pi() {
    let to = |name, part, signal| wire(&example(name), part, signal)["to"].clone();
    assert_eq!(to("bg16080a-gpio", "module", "/RD"), "tie to VDD");
    assert_eq!(
        to("cfag320240c0-gpio-reads", "module", "DB0"),
        "GPIO20, through the transceiver"
    );
    assert_eq!(
        to("bg16080a-mcp23017", "expander", "SDA"),
        "GPIO2, through a level shifter"
    );
    assert_eq!(to("apu0594-i2c", "module", "VDD"), "3.3 V");
}

#[test]
fn straps_and_buttons_follow_the_configuration() {
    let text = std::fs::read_to_string(example("bg16080a-mcp23017")).unwrap();
    let more = "pixels_per_byte = 6\nbuttons = [{ kind = 'gpio', pin = 6, key = 'Up' }]\npanel =";
    let file = saved(text.replace("0x20", "0x24").replace("panel =", more));
    let to = |part, signal| wire(file.path(), part, signal)["to"].clone();
    assert_eq!(to("module", "FS"), "tie to VDD");
    assert_eq!(to("module", "DB7"), "GPB0");
    assert_eq!(to("expander", "A0"), "tie to ground");
    assert_eq!(to("expander", "A2"), "tie to VDD");
    assert_eq!(wire(file.path(), "button", "Up")["header_pin"], 31);
}

#[test]
fn one_display_can_be_chosen() {
    let wiring = |name| {
        let mut command = lcdfb();
        command.args(["--display", name, "wiring", "--config"]);
        command.arg(example("emulated"));
        command
    };
    let expected =
        "small: apu0594, emulated wiring, with reads\n\nAn emulated panel uses no pins.\n";
    assert_eq!(wiring("small").ok(), expected);
    assert!(wiring("smal").fails().contains("did you mean \"small\"?"));
}

#[test]
fn voltages_resistors_and_straps_are_in_the_table() {
    for (name, signal, to) in [
        (
            "bg16080a-gpio",
            "VEE",
            "the potentiometer only: it is -11 V",
        ),
        (
            "bg16080a-gpio",
            "VO",
            "wiper of 20 kohm between VDD and VEE",
        ),
        ("bg16080a-gpio", "LED+", "5 V, through 27 ohm"),
        (
            "bg16080a-gpio",
            "/WR",
            "GPIO5, through 100 ohm; 10 kohm to 3.3 V",
        ),
        ("bg16080a-mcp23017", "/RESET", "GPA7; 10 kohm to VDD"),
        (
            "cfag320240c0-gpio-reads",
            "R/W",
            "GPIO16; 10 kohm to ground",
        ),
        ("apu0594-gpio", "PMODE", "tie to ground"),
        (
            "apu0594-gpio",
            "SHL1",
            "tie to ground; VDD mirrors the rows",
        ),
        ("apu0594-i2c", "CKS", "tie to ground"),
        ("apu0594-i2c", "CSB", "tie to VDD"),
        ("apu0594-i2c", "M86", "tie to ground"),
    ] {
        assert_eq!(wire(&example(name), "module", signal)["to"], to, "{name}");
    }
}

#[test]
fn switches_a_pwm_and_other_chips_have_rows() {
    let protected = example("bg16080a-gpio-protected");
    let to = |file, part, signal| wire(file, part, signal)["to"].clone();
    assert_eq!(
        to(&protected, "module", "VDD"),
        "5 V, through the supply switch"
    );
    assert_eq!(
        to(&protected, "supply", "switch"),
        "GPIO16; 10 kohm to ground"
    );
    assert_eq!(
        to(&protected, "bias", "switch"),
        "GPIO19; 10 kohm to ground"
    );
    assert_eq!(
        to(&protected, "bias", "PWM"),
        "channel 0 of /sys/class/pwm/pwmchip0"
    );
    assert_eq!(
        ["VO", "VEE"].map(|signal| to(&protected, "module", signal)),
        [
            "the output of the PWM's op-amp",
            "the PWM's op-amp only: it is -11 V"
        ]
    );
    assert!(!on("wiring", &protected).ok().contains("wears"));

    let text = std::fs::read_to_string(example("sed1335-320x240")).unwrap();
    let file = saved(text + "display_off = { chip = 'gpio1', pin = 3 }\n");
    let expected = "line 3 of gpio1; 10 kohm to ground";
    assert_eq!(to(file.path(), "module", "/DISPOFF"), expected);
    assert!(on("wiring", file.path()).ok().contains("SEL1 pin"));
}

#[test]
fn an_hd44780_is_kept_from_driving_5_volts_into_the_pi() {
    let on_header = example("hd44780-gpio");
    assert_eq!(wire(&on_header, "module", "R/W")["to"], "tie to ground");
    assert_eq!(wire(&on_header, "module", "DB3")["to"], "nothing");
    assert_eq!(wire(&on_header, "module", "DB4")["pin"], 11);
    assert_eq!(wire(&on_header, "module", "DB4")["bcm"], 24);
    let backpack = example("hd44780-pcf8574");
    assert_eq!(
        wire(&backpack, "backpack", "SDA")["to"],
        "GPIO2, through a level shifter"
    );
    for file in [on_header, backpack] {
        let warnings = &json("wiring", &file)["display"]["main"]["warnings"];
        assert!(warnings[0].as_str().unwrap().contains("5 V"), "{warnings}");
    }
}

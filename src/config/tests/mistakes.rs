//! Each mistake, with its line number and its message.

use super::*;
use crate::config::panel_by_name;

#[track_caller]
fn refused(text: &str, line: usize, cause: &str) {
    let error = parse(text).expect_err(text);
    assert!(error.cause.contains(cause), "{error}");
    assert_eq!(error.line, Some(line), "{error}");
}

#[track_caller]
fn refused_key(panel: &str, keys: &str, cause: &str) {
    refused(&emulated(panel, keys), 3, cause);
}

#[test]
fn a_misspelt_word_gets_the_nearest_valid_one() {
    let meant = |word: &str| format!("did you mean \"{word}\"?");
    refused(&emulated("bg16008a", ""), 2, &meant("bg16080a"));
    refused(
        &emulated("CFAG320240C0-FMI-T", ""),
        2,
        &meant("cfag320240c0"),
    );
    refused(&file("pannel = 'apu0594'"), 2, &meant("panel"));
    refused("\n[displays.main]", 2, &meant("display"));
    refused_key("apu0594", "plan = 'save'", &meant("safe"));
    refused_key("apu0594", "on-stop = 'keep'", &meant("on_stop"));
    refused(
        &wired("apu0594", "kind = 'emulator'"),
        3,
        &meant("emulated"),
    );
    let lcdproc = emulated("apu0594", "") + "[lcdproc]\ndisplay = 'mian'";
    refused(&lcdproc, 6, &meant("main"));
    assert!(
        panel_by_name("apu594")
            .unwrap_err()
            .ends_with(&meant("apu0594"))
    );
}

#[test]
fn a_word_near_nothing_gets_all_the_valid_ones() {
    refused_key("apu0594", "plan = 'turbo'", "expected plain, safe or full");
    refused(&on_gpio("bg16080a", "cd = 17"), 3, "is called \"a0\"");
    refused(&file("panel = 'hd44780-16x4'"), 2, "its columns and rows");
    refused(&file("panel = 'ssd1306-64x48'"), 2, "its width and height");
    assert!(panel_by_name("ra6963").unwrap_err().contains("controller"));
}

#[test]
fn a_missing_key_is_reported_at_its_table() {
    refused(&format!("\n{}", file(EMULATED)), 2, "main.panel: missing");
    refused(&file("panel = 'apu0594'"), 1, "main.wiring: missing");
    refused(&emulated("t6963c", ""), 1, "main.width: missing");
    refused(&wired("bg16080a", "kind = 'gpio'"), 3, "data: missing");
    refused(&on_gpio("bg16080a", "a0 = 17"), 3, "wr: missing");
    refused(&on_gpio("cfag320240c0", "a0 = 17"), 3, "e: missing");
    refused(&wired("apu0594", "kind = 'i2c'"), 3, "address: missing");
    assert!(parse("# empty").unwrap_err().cause.contains("no display"));
}

#[test]
fn a_key_that_would_do_nothing_is_refused() {
    refused_key("bg16080a", "contrast = 3", "does not apply to the t6963c");
    refused_key("apu0594", "width = 20", "does not apply to the apu0594");
    refused(&on_expander("0x20", "host = 'i2c'"), 3, "does not apply");
    let console = |keys| format!("mirror = {{ kind = 'console', {keys} }}");
    refused_key("apu0594", &console("dither = true"), "does not apply");
    refused_key("apu0594", &console("number = 1, path = '/a'"), "either");
    let xvfb = "mirror = { kind = 'xvfb', path = '/a'";
    refused_key(
        "bg16080a",
        &format!("{xvfb}, format = 'mono' }}"),
        "of kind xvfb",
    );
    let both = format!("{xvfb}, dither = true, threshold = 9 }}");
    refused_key("bg16080a", &both, "with dither");
    let both = format!("{xvfb}, dither = true, legible = true }}");
    refused_key("bg16080a", &both, "with dither");
    refused_key("apu0594", &format!("{xvfb} }}"), "character panel");
    refused_key("apu0594", "PANEL = 'bg16080a'", "is given twice");
}

#[test]
fn an_impossible_panel_is_refused() {
    let (sed, toshiba) = ("cfag320240c0", "bg16080a");
    refused_key(sed, "ram = '8K'", "9600 bytes does not fit in 8192");
    refused_key(sed, "pitch = 128", "30720 bytes does not fit in 16384");
    refused_key(sed, "pitch = 39", "less than the 40 bytes");
    refused_key(sed, "ram = '24 KiB'", "power of two");
    refused_key(sed, "ram = 32", "\"1 KiB\" to \"64 KiB\", found 32");
    refused_key(sed, "height = 257", "at most 256 lines");
    refused_key(sed, "width = 1920", "240 bytes a line");
    refused_key(sed, "width = 0", "from 1 to");
    refused_key(sed, "height = 239\ndual_scan = true", "equal halves");
    refused_key(sed, "oscillator = '12 MHz'", "\"10 MHz\"");
    refused_key(
        sed,
        "slowest_oscillator = '9MHz'\noscillator = '8MHz'",
        "above",
    );
    refused_key(toshiba, "bus = 6800", "only the 8080 bus");
    refused_key(toshiba, "height = 130", "only with dual_scan");
    refused_key(toshiba, "width = 481\npixels_per_byte = 6", "at most 80");
    refused_key(toshiba, "pixels_per_byte = 4", "from 5 to 8");
    refused_key("apu0594", "contrast = 16", "from 0 to 15");
    refused_key("apu0594", "repair_period = 8", "with its unit");
}

#[test]
fn impossible_wiring_is_refused() {
    let i2c = "kind = 'i2c', address = 0x3a";
    refused(&wired("bg16080a", i2c), 3, "no I2C interface");
    let host = "kind = 'emulated', host = 'i2c'";
    refused(&wired("cfag320240c0", host), 3, "no I2C interface");
    let reads = "a0 = 17, reads = true";
    refused(
        &on_gpio("bg16080a", &format!("{reads}, wr = 5")),
        3,
        "\"rd\"",
    );
    refused(
        &on_gpio("cfag320240c0", &format!("{reads}, e = 5")),
        3,
        "\"rw\"",
    );
    refused(
        &on_gpio("cfag320240c0", "a0 = 17, wr = 5"),
        3,
        "on the 6800 bus",
    );
    refused(&on_gpio("bg16080a", "a0 = 40, wr = 5"), 3, "BCM number");
    refused(&on_expander("0x20", "cs = 'GPB8'"), 3, "\"GPB7\"");
    refused(&on_expander("0x20", "slowdown = 0.5"), 3, "from 1 to");
    refused(&on_expander("0x20", "slowdown = nan"), 3, "from 1 to");
    refused(
        &wired("bg16080a", "kind = 'gpio', data = [4]"),
        3,
        "list of 8",
    );
    let button = "buttons = [{ kind = 'mcp23017', address = 32, pin = 'GPB7', key = 'Up' }]";
    refused_key("apu0594", button, "GPB7 is output-only");
}

#[test]
fn a_wrong_address_gets_the_one_that_was_meant() {
    refused(&on_expander("0x42", ""), 3, "8-bit address");
    refused(&on_expander("0x42", ""), 3, "0x21");
    refused(&on_expander("27", ""), 3, "did you mean 0x27?");
    refused(&on_expander("0x3a", ""), 3, "0x20 to 0x27");
    refused(&wired("apu0594", "kind = 'i2c', address = 0x74"), 3, "0x3a");
}

#[test]
fn the_strap_of_an_unknown_module_is_not_guessed() {
    let text = on_gpio("sed1335", "a0 = 17, wr = 5") + "width = 320\nheight = 240";
    refused(&text, 1, "bus: missing; look at the module's strap");
}

#[test]
fn nothing_is_used_twice() {
    let then = |first: &str, second: &str| format!("{first}{}", second.replace("main", "other"));
    let gpio = on_gpio("bg16080a", "a0 = 17, wr = 5");
    let expander = on_expander("0x20", "");
    refused(
        &on_gpio("bg16080a", "a0 = 17, wr = 17"),
        3,
        "wiring.wr: pin GPIO17 is already used by display.main.wiring.a0",
    );
    refused(
        &then(&gpio, &gpio),
        6,
        "GPIO20 is already used by display.main",
    );
    let by_label = on_gpio("bg16080a", "a0 = 4, wr = 6, chip = 'pinctrl-rp1'");
    refused(&then(&gpio, &by_label), 6, "already used by display.main");
    let button = "buttons = [{ kind = 'gpio', pin = 5, key = 'Up' }]";
    refused(
        &(gpio + button),
        4,
        "already used by display.main.wiring.wr",
    );
    refused(&on_expander("32", "cs = 'GPA3'"), 3, "GPA3 is already used");
    refused(
        &then(&expander, &expander),
        6,
        "0x20 on /dev/i2c-1 is already",
    );
    let on_sda = on_gpio("bg16080a", "a0 = 2, wr = 5");
    refused(&then(&expander, &on_sda), 6, "GPIO2 is already used");
    refused(&then(&on_sda, &expander), 6, "needs GPIO2 and GPIO3");
    let mirror = emulated("bg16080a", "mirror = { kind = 'file', path = '/a.fb' }");
    refused(&then(&mirror, &mirror), 7, "/a.fb is already used");

    config(&then(&expander, &on_expander("0x21", "")));
    config(&then(
        &expander,
        &on_expander("0x20", "device = '/dev/i2c-3'"),
    ));
    let xvfb = mirror.replace("'file'", "'xvfb'");
    config(&then(&xvfb, &xvfb));
}

#[test]
fn a_display_name_must_fit_a_dbus_path() {
    let main = emulated("apu0594", "");
    for name in ["front-door", "'a/b'", "''", "'é'"] {
        refused(&main.replace("main", name), 1, "D-Bus path");
    }
    refused(&main.replace(".main", ""), 2, "belong under [display.NAME]");
    let twins = main.replace("main", "MAIN") + &main;
    refused(&twins, 5, "\"main\" is given twice");
}

#[test]
fn what_the_scene_refuses_gets_its_line() {
    let widget = |panel, widget: &str| {
        let page = format!("[[display.main.pages]]\nwidgets = [\n{{}},\n{{ {widget} }}]");
        emulated(panel, "") + &page
    };
    for (keys, cause) in [
        ("kind = 'lable'", "did you mean \"label\"?"),
        ("valeu = 'a'", "did you mean \"value\"?"),
        ("value = '{hostnam}'", "did you mean \"hostname\"?"),
        ("font = 'comic'", "widgets[1].font: unknown font"),
        ("x = {}", "found a table"),
    ] {
        refused(&widget("bg16080a", keys), 8, cause);
    }
    refused(&widget("apu0594", "kind = 'qr'"), 5, "widget 2");
    refused_key("apu0594", "rotation = 180", "no rotation");
    refused_key("bg16080a", "rotation = 45", "0, 90, 180 or 270");
    refused_key("bg16080a", "pages = [{ expire = 5 }]", "pages[0].expire");
    refused_key(
        "bg16080a",
        "pages = [{}, { name = 'page1' }]",
        "another page",
    );
    refused_key("bg16080a", "fonts.a = 'none.bdf'", "none.bdf: No such file");
    refused_key("bg16080a", "fonts.a = 'src'", "not a regular file");
    refused_key("bg16080a", "fonts.a = 'Cargo.toml'", "BDF");
    refused(
        &(emulated("bg16080a", "") + "[lcdproc]\nfont = 'a'"),
        6,
        "unknown font",
    );
}

#[test]
fn bad_toml_is_quoted() {
    refused(&file("panel = apu0594"), 2, "in \"panel = apu0594\"");
    refused(&file("panel = “apu0594”"), 2, "curly quotes");
    refused(&file("panel\u{A0}= 'apu0594'"), 2, "no-break space");
    refused(&file("plan = 1\nplan = 2"), 3, "duplicate key");
    refused(&file("wiring = { kind = 'gpio'\n\n"), 2, "wiring = {");
    refused(&format!("a = {}", "[".repeat(100_000)), 1, "...");
}

#[test]
fn a_flag_without_its_quotes_is_told_what_to_write() {
    for word in ["yes", "no", "on", "off", "True", "FALSE"] {
        let advice = format!("write \"{word}\" in quotes");
        for keys in ["private = X", "private=X # why", "pages = [{ hidden = X }]"] {
            refused_key("apu0594", &keys.replace('X', word), &advice);
        }
    }
}

#[test]
fn mistakes_in_the_care_of_the_glass_are_named() {
    refused_key("apu0594", "pixel_shift = true", "does not apply");
    refused_key("apu0594", "brightness = 1\nbacklight = 2", "another name");
    refused_key("apu0594", "schedule = '22-7'", "schedule: must be periods");
    refused_key("apu0594", "schedule = 22:00:00", "periods in quotes");
}

#[test]
fn quoted_text_is_escaped_and_short() {
    let hostile = file(r#"panel = "\u001b[2J\n\u202e""#);
    refused(&hostile, 2, r#""\u{1b}[2J\n\u{202e}""#);
    let long = parse(&emulated(&"x".repeat(100_000), "")).unwrap_err();
    assert!(long.cause.matches('x').count() < 100, "{long}");
}

#[test]
fn what_an_hd44780_cannot_be_or_have() {
    refused_key("hd44780", "columns = 40\nrows = 4", "two controllers");
    refused_key("hd44780", "rows = 3\ncolumns = 16", "1, 2 or 4");
    refused_key("hd44780-16x2", "split_row = true", "needs one row");
    refused_key("hd44780-16x2", "bus = '8080'", "only the 6800 bus");
    for (panel, wiring, cause) in [
        (
            "hd44780-16x2",
            "kind = 'i2c', address = 0x27",
            "\"pcf8574\"",
        ),
        (
            "hd44780-16x2",
            "kind = 'pcf8574', address = 0x30",
            "0x38 to 0x3f",
        ),
        ("hd44780-16x2", "kind = 'pcf8574', address = 0x4e", "0x27"),
        (
            "hd44780-16x2",
            "kind = 'gpio', data = [4, 5, 6], a0 = 17, e = 18",
            "4 pins",
        ),
        (
            "bg16080a",
            "kind = 'gpio', data = [4, 5, 6, 12], a0 = 17, wr = 18",
            "8 pins",
        ),
        (
            "bg16080a",
            "kind = 'pcf8574', address = 0x27",
            "too few pins",
        ),
    ] {
        refused(&wired(panel, wiring), 3, cause);
    }
    refused(
        &on_gpio("hd44780-16x2", "a0 = 17, e = 18, reset = 4"),
        3,
        "hd44780",
    );
}

#[test]
fn what_an_oled_cannot_be_or_have() {
    refused_key("ssd1306-128x64", "width = 132", "128 columns");
    refused_key("ssd1306-128x64", "height = 128", "16 to 64 rows");
    refused_key("sh1106-128x64", "first_column = 5", "0 to 4");
    refused_key("ssd1309-128x64", "booster = true", "ssd1309");
    for (wiring, cause) in [
        ("kind = 'i2c', address = 0x78", "0x3c"),
        (
            "kind = 'i2c', address = 0x3c, reads = true",
            "only written to",
        ),
        ("kind = 'gpio'", "\"i2c\" or \"spi\""),
        ("kind = 'spi', dc = 10", "already used"),
        ("kind = 'spi', dc = 8", "already used"),
    ] {
        refused(&wired("ssd1306-128x64", wiring), 3, cause);
    }
    refused(&wired("bg16080a", "kind = 'spi', dc = 24"), 3, "no SPI");
}

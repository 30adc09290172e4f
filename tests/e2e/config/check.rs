use serde_json::json;

use super::*;

const CLEAN: &str = r#"# Café, up to 40 °C
[display.main]
panel = "apu0594"
wiring = { kind = "i2c", address = 0x3a }
on_stop = { message = """
Fermé
20 °C""" }
"#;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

/// `text` as each editor would save it.
fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{windows}");
    let (comment, rest) = text.split_at(text.find('\n').unwrap());
    vec![
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("DOS", format!("{windows}\u{1A}").into()),
        ("BOM", marked.clone().into()),
        ("UTF-16LE, BOM", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE, BOM", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("Latin-1", latin1(text)),
        ("a Latin-1 comment", [latin1(comment), rest.into()].concat()),
    ]
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = json("check", saved(CLEAN).path());
    let message = &clean["display"]["main"]["on_stop"]["message"];
    assert_eq!(message, "Fermé\n20 °C");
    let shouted = CLEAN
        .replace("[display", "[Display")
        .replace("panel = \"apu0594\"", "PANEL = \"APU0594\"")
        .replace("\"i2c\", address = 0x3a", "\"I2C\", Address = \"58\"");
    let mut forms = as_saved(CLEAN);
    forms.push(("letter case", shouted.into()));
    for (form, bytes) in forms {
        assert_eq!(json("check", saved(bytes).path()), clean, "{form}");
    }
}

#[test]
fn a_mistake_names_file_line_and_cause_however_it_was_saved() {
    for (form, bytes) in as_saved(&CLEAN.replace("apu0594", "apu0549")) {
        let file = saved(bytes);
        let expected = format!(
            "lcdfb: {}:3: display.main.panel: unknown panel \"apu0549\"; did you mean \"apu0594\"?\n",
            file.path().display()
        );
        assert_eq!(on("check", file.path()).fails(), expected, "{form}");
    }
}

#[test]
fn json_has_the_files_shape_with_defaults() {
    let file = saved("[display.main]\npanel = 'BG16080A'\nwiring.kind = 'emulated'\n[lcdproc]");
    let printed = json("check", file.path());
    let main = &printed["display"]["main"];
    assert_eq!(main["panel"], "bg16080a");
    assert_eq!((&main["width"], &main["height"]), (&json!(160), &json!(80)));
    assert_eq!(main["plan"], "safe");
    assert_eq!(main["repair_period"], "8s");
    assert_eq!(main["wiring"]["kind"], "emulated");
    assert_eq!(main["wiring"]["reads"], true);
    assert_eq!(printed["lcdproc"]["listen"], "127.0.0.1:13666");
}

#[test]
fn a_warning_goes_to_standard_error_and_is_no_failure() {
    let file = in_project("config/examples/cfag320240c0-gpio-reads.toml");
    let output = on("check", &file).arg("--json").feed(b"");
    assert!(output.status.success());
    assert!(String::from_utf8(output.stderr).unwrap().contains("5 V"));
    serde_json::from_slice::<Json>(&output.stdout).unwrap();
}

#[test]
fn a_file_that_is_not_a_configuration_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let huge = saved("");
    huge.as_file().set_len(1 << 36).unwrap();
    let picture = saved(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    let cut = saved(&utf16(CLEAN, u16::to_le_bytes)[..61]);
    for (file, cause) in [
        (folder.path(), "Is a directory"),
        (&folder.path().join("a\u{1B}b"), r"a\u{1b}b: cannot read"),
        (huge.path(), "at most 1 MiB"),
        (picture.path(), ":1: "),
        (cut.path(), ":2: the UTF-16 text is damaged or cut"),
    ] {
        let error = on("check", file).fails();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_endless_stream_is_refused() {
    let mut shell = Command::new("sh");
    shell.args(["-c", "yes '# more' | \"$0\" check /dev/stdin"]);
    let error = shell.arg(env!("CARGO_BIN_EXE_lcdfb")).fails();
    assert!(error.contains("at most 1 MiB"), "{error}");
}

/// Later versions may add keys, but must give these the same values.
#[test]
fn format_version_1_keeps_its_meaning() {
    fn assert_kept(now: &Json, frozen: &Json, path: &str) {
        match frozen {
            Json::Object(keys) => keys
                .iter()
                .for_each(|(key, value)| assert_kept(&now[key], value, &format!("{path}.{key}"))),
            Json::Array(items) => {
                assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{path}");
                for (index, item) in items.iter().enumerate() {
                    assert_kept(&now[index], item, &format!("{path}[{index}]"));
                }
            }
            _ => assert_eq!(now, frozen, "{path}"),
        }
    }
    let now = json("check", &in_project("tests/e2e/config/version1.toml"));
    let frozen = serde_json::from_str(include_str!("version1.json")).unwrap();
    assert_kept(&now, &frozen, "");
}

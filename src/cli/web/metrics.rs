//! The state and the counters, in Prometheus's text format.

use super::link::Display;

/// A name after `lcdfb_`, its help, and its value for a display that has one.
type Metric = (&'static str, &'static str, fn(&Display) -> Option<f64>);

const METRICS: [Metric; 12] = [
    (
        "display_ready",
        "Whether the panel is being driven.",
        |it| is(it, "state", "ready"),
    ),
    (
        "display_confirmed",
        "Whether the panel has answered a read.",
        |it| is(it, "presence", "confirmed"),
    ),
    (
        "mirror_following",
        "Whether the mirror can read its source.",
        |it| is(it, "mirror", "following"),
    ),
    (
        "lcdproc_listening",
        "Whether the LCDproc socket is open.",
        |it| is(it, "lcdproc", "listening"),
    ),
    ("backlight_ratio", "The backlight's setting.", |it| {
        Some(it["settings"]["backlight"].as_f64()? / 100.0)
    }),
    ("frames_total", "Frames sent to the panel.", |it| {
        count(it, "frames")
    }),
    ("writes_total", "Bus writes spent on frames.", |it| {
        count(it, "writes")
    }),
    ("repair_writes_total", "Bus writes spent on repair.", |it| {
        count(it, "repair_writes")
    }),
    ("faults_total", "Faults found in the panel.", |it| {
        count(it, "faults")
    }),
    (
        "writes_outside_window_total",
        "Writes that caused snow on an emulated panel.",
        |it| count(it, "writes_outside_window"),
    ),
    (
        "timing_violations_total",
        "Bus timings broken on an emulated panel.",
        |it| count(it, "timing_violations"),
    ),
    (
        "unscanned_bias_seconds_total",
        "Time that an emulated panel had its bias on without a scan.",
        |it| Some(count(it, "unscanned_bias_us")? / 1e6),
    ),
];

/// `displays` is `None` while the daemon does not answer.
pub fn render(displays: Option<&[Display]>) -> String {
    let up = (String::new(), f64::from(displays.is_some()));
    let mut text = family("up", "Whether the daemon answers.", [up].into_iter());
    let displays = displays.unwrap_or_default();
    let info = displays.iter().map(|display| {
        let [name, panel, controller] =
            ["name", "panel", "controller"].map(|it| label(display, it));
        let labels = format!("{{display={name},panel={panel},controller={controller}}}");
        (labels, 1.0)
    });
    text += &family("display_info", "What the display is.", info);
    for (name, help, value) in METRICS {
        let samples = displays.iter().filter_map(|display| {
            let labels = format!("{{display={}}}", label(display, "name"));
            Some((labels, value(display)?))
        });
        text += &family(name, help, samples);
    }
    text
}

/// Empty if there are no samples.
fn family(name: &str, help: &str, samples: impl Iterator<Item = (String, f64)>) -> String {
    let lines: String = samples
        .map(|(labels, value)| format!("lcdfb_{name}{labels} {value}\n"))
        .collect();
    let kind = match name.ends_with("_total") {
        true => "counter",
        false => "gauge",
    };
    match lines.is_empty() {
        true => lines,
        false => format!("# HELP lcdfb_{name} {help}\n# TYPE lcdfb_{name} {kind}\n{lines}"),
    }
}

fn label(display: &Display, field: &str) -> String {
    let text = display[field].as_str().unwrap_or_default();
    let escaped = text.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', r"\n"))
}

/// `None` if the field is empty, as it is for a part that the display does not have.
fn is(display: &Display, field: &str, wanted: &str) -> Option<f64> {
    let state = display[field].as_str().filter(|it| !it.is_empty())?;
    Some(f64::from(state == wanted))
}

fn count(display: &Display, counter: &str) -> Option<f64> {
    display["counters"][counter].as_f64()
}

#[cfg(test)]
mod tests {
    #[test]
    fn labels_are_escaped() {
        let display = serde_json::json!({ "name": "a", "panel": "7\" \\\n" });
        let line = r#"lcdfb_display_info{display="a",panel="7\" \\\n",controller=""} 1"#;
        assert_eq!(super::render(Some(&[display])).lines().last(), Some(line));
    }
}

//! The page. It is complete without its script, which only fetches it again.

use anyhow::Result;

use super::link::{Display, has};
use crate::cli::{output, status};

/// Small panels are enlarged by a whole factor, up to about this width.
const GLASS_WIDTH: u64 = 640;

pub fn render(displays: &Result<Vec<Display>>) -> String {
    let system = rustix::system::uname();
    let machine = escape(&system.nodename().to_string_lossy());
    let content = match displays {
        Ok(displays) => displays.iter().map(section).collect(),
        Err(error) => format!("<p class=fault>{}</p>\n", escape(&format!("{error:#}"))),
    };
    format!(
        r#"<!DOCTYPE html>
<html lang=en>
<head>
<meta charset=utf-8>
<meta name=viewport content="width=device-width">
<title>lcdfb on {machine}</title>
<link rel=stylesheet href=page.css>
<script defer src=page.js></script>
</head>
<body>
<h1>lcdfb on {machine}</h1>
<p class="fault offline">The connection is lost, so this page is out of date.</p>
{content}<footer><a href=health>Health</a> <a href=metrics>Metrics</a></footer>
</body>
</html>
"#
    )
}

fn section(display: &Display) -> String {
    let name = escape(&output::plain(&display["name"]));
    let faults: String = status::faults(display)
        .map(|fault| format!("<p class=fault>{}</p>\n", escape(&fault)))
        .collect();
    let state = match faults.is_empty() {
        true => "<span class=working>working</span>",
        false => "",
    };
    let facts: String = status::facts(display)
        .map(|(name, fact)| format!("<dt>{name}<dd>{}\n", escape(&fact)))
        .collect();
    let glass = glass(display, &name);
    format!("<section>\n<h2>{name} {state}</h2>\n{faults}{glass}\n<dl>\n{facts}</dl>\n</section>\n")
}

fn glass(display: &Display, name: &str) -> String {
    if has(display, "private") {
        return "<p>This display is private, so its picture is not shown.</p>".into();
    }
    let [width, height] = ["width", "height"].map(|side| display[side].as_u64().unwrap_or(1));
    let scale = (GLASS_WIDTH / width.max(height).max(1)).max(1);
    let classes = [
        ("glass", true),
        ("negative", display["negative"] == true),
        ("unlit", display["settings"]["backlight"] == 0),
        ("waiting", display["state"] != "ready"),
    ];
    let classes: Vec<_> = classes.iter().filter(|it| it.1).map(|it| it.0).collect();
    format!(
        r#"<div class="{}"><img src="display/{name}.png" width={} alt="The glass of {name}"></div>"#,
        classes.join(" "),
        width * scale,
    )
}

fn escape(text: &str) -> String {
    output::one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_field_can_carry_markup() {
        let fields = "name panel controller state reason port plan presence write_mode \
                      write_mode_reason mirror mirror_reason lcdproc lcdproc_reason";
        let display = fields.split(' ').map(|it| (it, "\"><evil>")).collect();
        for displays in [Ok(vec![display]), Err(anyhow::anyhow!("\"><evil>"))] {
            let page = super::render(&displays);
            assert!(page.contains("&quot;&gt;&lt;evil&gt;") && !page.contains("<evil"));
        }
    }
}

//! The table and the warnings of one display.

use std::fmt;

use serde::Serialize;

use super::notes;
use super::rows::{self, Row};
use crate::config::{self, DisplayConfig, Warning};

#[derive(Serialize)]
pub struct Table {
    panel: &'static str,
    wiring: &'static str,
    reads: bool,
    pins: Vec<Row>,
    warnings: Vec<String>,
}

impl Table {
    /// `warnings` are those of the whole configuration.
    pub fn new(name: &str, display: &DisplayConfig, warnings: &[Warning]) -> Self {
        let setup = &display.hardware;
        let prefix = format!("display.{name}.");
        let own = warnings.iter().filter(|w| w.key.starts_with(&prefix));
        Self {
            panel: setup.profile.name,
            wiring: config::wiring_kind(&setup.wiring.transport),
            reads: setup.wiring.reads,
            pins: rows::of(display),
            warnings: own
                .map(Warning::to_string)
                .chain(notes::warnings(setup))
                .collect(),
        }
    }

    fn write_table(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let heading = ["Part", "Pin", "Signal", "Header pin", "Connect to"].map(String::from);
        let rows = self.pins.iter().map(|row| {
            [
                row.part.into(),
                row.pin.map_or_else(String::new, |pin| pin.to_string()),
                row.signal.clone(),
                row.end
                    .header_pin
                    .map_or_else(String::new, |pin| pin.to_string()),
                row.end.to.clone(),
            ]
        });
        for [part, pin, signal, header_pin, to] in [heading].into_iter().chain(rows) {
            writeln!(f, "{part:11}  {pin:>3}  {signal:9}  {header_pin:>10}  {to}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let reads = match self.reads {
            true => "with reads",
            false => "write-only",
        };
        writeln!(f, "{}, {} wiring, {reads}\n", self.panel, self.wiring)?;
        if self.pins.is_empty() {
            writeln!(f, "An emulated panel uses no pins.")?;
        } else {
            self.write_table(f)?;
        }
        for warning in &self.warnings {
            writeln!(f, "\n{}", wrapped(&format!("Warning: {warning}")))?;
        }
        Ok(())
    }
}

fn wrapped(text: &str) -> String {
    const WIDTH: usize = 80;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= WIDTH => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n")
}

//! What commands print.

use std::collections::HashMap;
use std::io::{self, Write};

use clap::error::{ContextKind, ContextValue};
use serde_json::Value;
use zbus::{OwnedVariant, Variant};

/// The properties of a D-Bus object, by name.
pub type Properties = HashMap<String, OwnedVariant>;

/// Unlike `println!`, this does not panic on a closed pipe.
pub fn line(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", escape_controls(text))
}

/// Prints an error or a warning on standard error, on one line whatever names it quotes.
pub fn error_line(text: &str) {
    // A failure here cannot be reported anywhere.
    let _ = writeln!(io::stderr(), "lcdfb: {}", one_line(text));
}

/// An error with a second line, which says what to do about it.
#[derive(Debug, thiserror::Error)]
#[error("{problem}")]
pub struct Advised {
    pub problem: String,
    pub advice: &'static str,
}

pub fn error(error: &anyhow::Error) {
    error_line(&format!("{error:#}"));
    if let Some(Advised { advice, .. }) = error.downcast_ref() {
        let _ = writeln!(io::stderr(), "{advice}");
    }
}

/// Escapes the arguments that a usage error quotes.
pub fn escape_usage_error(mut error: clap::Error) -> clap::Error {
    for kind in [
        ContextKind::InvalidArg,
        ContextKind::InvalidValue,
        ContextKind::InvalidSubcommand,
    ] {
        if let Some(ContextValue::String(text)) = error.get(kind)
            && text.contains(char::is_control)
        {
            error.insert(kind, ContextValue::String(one_line(text)));
            // The tip repeats the argument.
            error.remove(ContextKind::Suggested);
        }
    }
    error
}

pub fn json(value: &Value) -> io::Result<()> {
    // JSON lets DEL and the C1 controls through, and some terminals interpret those.
    let mut text = String::new();
    for symbol in format!("{value:#}").chars() {
        match symbol {
            '\u{7F}'..='\u{9F}' => text += &format!("\\u{:04x}", u32::from(symbol)),
            _ => text.push(symbol),
        }
    }
    line(&text)
}

/// Columns two spaces apart, each as wide as it needs to be.
pub fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> io::Result<()> {
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: [_; COLUMNS] = std::array::from_fn(|column| widest(column).unwrap_or(0) + 2);
    rows.iter().try_for_each(|row| {
        let cells = row.iter().zip(widths);
        let text: String = cells
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect();
        line(text.trim_end())
    })
}

/// Escapes all control characters except newline, so that a terminal does not interpret them.
pub fn escape_controls(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for symbol in text.chars() {
        match symbol.is_control() && symbol != '\n' {
            true => safe.extend(symbol.escape_default()),
            false => safe.push(symbol),
        }
    }
    safe
}

/// Escapes all control characters.
pub fn one_line(text: &str) -> String {
    escape_controls(text).replace('\n', "\\n")
}

/// Formats a value for display: text without quotes, and lists without brackets.
pub fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

/// Properties as a JSON object, in which `WriteMode` becomes `write_mode`.
pub fn object(properties: &Properties) -> Value {
    let fields = properties.iter();
    fields
        .map(|(name, value)| (snake_case(name), from_variant(value)))
        .collect()
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

fn from_variant(variant: &Variant) -> Value {
    match variant {
        &Variant::Bool(value) => value.into(),
        &Variant::I32(number) => number.into(),
        &Variant::U32(number) => number.into(),
        &Variant::U64(number) => number.into(),
        &Variant::F64(number) => number.into(),
        Variant::Str(text) => text.as_str().into(),
        Variant::Variant(inner) => from_variant(inner),
        Variant::Array(items) => items.iter().map(from_variant).collect(),
        Variant::Dict(entries) => entries
            .iter()
            .map(|(key, value)| (plain(&from_variant(key)), from_variant(value)))
            .collect(),
        other => other.to_string().into(),
    }
}

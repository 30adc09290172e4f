//! CSS variables, which the renderer would draw as black.

use std::collections::HashMap;

/// Enough for a colour or a length, and it bounds how much the text can grow.
const MAX_VALUE: usize = 40;

/// Replaces each `var()` by the variable's first declaration anywhere, or else by its fallback.
pub fn substitute(text: &str) -> String {
    let mut parts = text.split("var(--");
    let mut result = parts.next().unwrap_or_default().to_owned();
    let mut declared = None;
    for part in parts {
        let Some((arguments, rest)) = until_closed(part) else {
            result += part;
            continue;
        };
        let (name, fallback) = arguments.split_once(',').unwrap_or((arguments, ""));
        let declared = declared.get_or_insert_with(|| declarations(text));
        result += declared.get(name.trim()).unwrap_or(&fallback.trim());
        result += rest;
    }
    result
}

fn declarations(text: &str) -> HashMap<&str, &str> {
    let each = text.rsplit([';', '{', '}', '"']).filter_map(|part| {
        let (name, value) = part.trim().strip_prefix("--")?.split_once(':')?;
        (value.len() <= MAX_VALUE).then_some((name.trim(), value.trim()))
    });
    each.collect()
}

/// What comes before and after the bracket that closes an open one.
fn until_closed(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    text.split_once(|symbol| {
        depth += i32::from(symbol == '(') - i32::from(symbol == ')');
        depth == 0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_has_its_declared_value_or_its_fallback() {
        let style = "a{ --ink: #fff; --ink: red }";
        let uses = "var(--ink) var(--ink, #000) var(--other, rgb(1, 2, 3)) var(--other).";
        assert_eq!(
            substitute(&format!("{style}{uses}")),
            format!("{style}#fff #fff rgb(1, 2, 3) .")
        );
    }
}

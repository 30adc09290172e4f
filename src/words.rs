//! Reads words that users type, in the same way on the command line, on D-Bus and in the file.

/// The boolean that `word` spells, in any letter case.
pub fn flag(word: &str) -> Option<bool> {
    match word.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Some(true),
        "false" | "no" | "off" | "0" => Some(false),
        _ => None,
    }
}

/// The valid word that `word` is most likely a misspelling of, if any is close.
pub fn nearest<'a>(word: &str, valid: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    valid
        .iter()
        .map(|&candidate| (strsim::osa_distance(&word, candidate), candidate))
        .filter(|&(edits, candidate)| {
            let is_part = word.len() > 2 && candidate.len() > 2;
            // Any one character is a single edit from any other, but is not a misspelling of it.
            edits <= candidate.len().div_ceil(3) && edits < candidate.len()
                || is_part && (candidate.contains(&word) || word.contains(candidate))
        })
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}

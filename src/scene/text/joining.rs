//! Arabic joining for bitmap fonts, which keep each form of a letter as a character of its own.

use std::sync::LazyLock;

use unicode_joining_type::{JoiningType, get_joining_type};
use unicode_normalization::UnicodeNormalization;

use super::shape::cluster_end;

const LAM: char = '\u{644}';

/// Each letter with each of its forms. Unicode lists those as isolated, final, initial and medial.
static FORMS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let letter = |form: char| Some((form.nfkc().collect::<String>().parse().ok()?, form));
    let forms = ('\u{FE80}'..='\u{FEF4}').chain('\u{FB50}'..='\u{FBFF}');
    let mut forms: Vec<_> = forms.filter_map(letter).collect();
    forms.sort_by_key(|&(letter, _)| letter);
    forms
});

/// The form that the letter at `index` takes between its neighbours, if it is an Arabic one.
pub fn form(symbols: &[char], index: usize) -> Option<char> {
    let letter = symbols[index];
    if !('\u{621}'..='\u{6FF}').contains(&letter) {
        return None;
    }
    let forms = &FORMS[FORMS.partition_point(|&(it, _)| it < letter)..];
    let forms = &forms[..forms.partition_point(|&(it, _)| it == letter)];
    let next = first_joining(symbols[index + 1..].iter());
    let joins_next = joins_forwards(get_joining_type(letter)) && next.is_some_and(joins_backwards);
    let form = usize::from(joins_previous(symbols, index)) + 2 * usize::from(joins_next);
    Some(forms[form.checked_rem(forms.len())?].1)
}

/// The ligature of a lam at `index` with an alef after it, and where their clusters end.
pub fn ligature(symbols: &[char], index: usize) -> Option<(char, usize)> {
    let next = (symbols[index] == LAM).then(|| cluster_end(symbols, index))?;
    let forms = match symbols.get(next)? {
        _ if symbols[index..next].contains(&'\u{200C}') => return None,
        '\u{622}' => ['\u{FEF5}', '\u{FEF6}'],
        '\u{623}' => ['\u{FEF7}', '\u{FEF8}'],
        '\u{625}' => ['\u{FEF9}', '\u{FEFA}'],
        '\u{627}' => ['\u{FEFB}', '\u{FEFC}'],
        _ => return None,
    };
    let form = forms[usize::from(joins_previous(symbols, index))];
    Some((form, cluster_end(symbols, next)))
}

fn joins_previous(symbols: &[char], index: usize) -> bool {
    joins_backwards(get_joining_type(symbols[index]))
        && first_joining(symbols[..index].iter().rev()).is_some_and(joins_forwards)
}

/// Letters join across marks.
fn first_joining<'a>(symbols: impl Iterator<Item = &'a char>) -> Option<JoiningType> {
    let mut types = symbols.map(|&symbol| get_joining_type(symbol));
    types.find(|it| !matches!(it, JoiningType::Transparent))
}

fn joins_forwards(kind: JoiningType) -> bool {
    use JoiningType::{DualJoining, JoinCausing, LeftJoining};
    matches!(kind, DualJoining | JoinCausing | LeftJoining)
}

fn joins_backwards(kind: JoiningType) -> bool {
    use JoiningType::{DualJoining, JoinCausing, RightJoining};
    matches!(kind, DualJoining | JoinCausing | RightJoining)
}

//! The options of `menu_add_item` and `menu_set_item`.

use super::Menu;
use super::item::{CHECKS, Destination, Item, Kind};
use crate::api::lcdproc::wire;

const BAD_VALUE: &str = "Could not interpret value at option";

/// Where an option's value goes.
enum Field<'a> {
    Text(&'a mut String),
    Flag(&'a mut bool),
    Number(&'a mut i64),
    Length(&'a mut i64),
    Check(&'a mut i64),
    Mask(&'a mut Option<char>),
    Result(&'a mut Option<Destination>),
    Previous,
    Next,
}

impl Item {
    /// Applies the valid options, and returns an error message for each of the others.
    pub fn amend(&mut self, options: &[&str], menu: &Menu) -> Vec<String> {
        let mut errors = Vec::new();
        let mut rest = options;
        while let Some((option, after)) = rest.split_first() {
            rest = after;
            errors.extend(self.take_option(option, &mut rest, menu).err());
        }
        errors
    }

    /// Takes the option's value from the front of `rest`.
    fn take_option(&mut self, option: &str, rest: &mut &[&str], menu: &Menu) -> Result<(), String> {
        let error_at = |error: &str| format!("{error}: \"{}\"", wire::truncated(option));
        let name = (option.strip_prefix('-')).ok_or_else(|| error_at("Found non-option"))?;
        let field = self.field(name).ok_or_else(|| match is_option(name) {
            true => error_at("Option not valid for menuitem type"),
            false => error_at("Unknown option"),
        })?;
        let before = *rest;
        let value = *(rest.split_off_first()).ok_or_else(|| error_at("Missing value at option"))?;
        let bad_value = || error_at(BAD_VALUE);
        match field {
            Field::Text(text) => *text = value.to_owned(),
            Field::Flag(flag) => *flag = value.parse().map_err(|_| bad_value())?,
            Field::Number(number) => *number = wire::number(value).ok_or_else(bad_value)?,
            Field::Length(length) => match wire::number(value).ok_or_else(bad_value)? {
                value @ 0..=1000 => *length = value,
                _ => return Err(error_at("Value out of range at option")),
            },
            Field::Check(check) => {
                let index = CHECKS.iter().position(|&word| word == value);
                *check = index.ok_or_else(bad_value)? as i64;
            }
            Field::Mask(mask) => *mask = value.chars().next(),
            Field::Result(next) => {
                let Some(link) = special_link(&format!("_{value}_")) else {
                    // LCDd then reports the value as a second error.
                    *rest = before;
                    return Err(bad_value());
                };
                *next = Some(link);
            }
            Field::Previous => self.previous = Some(self.link("predecessor", value, menu)?),
            Field::Next => {
                let link = self.link("successor", value, menu)?;
                if self.is_menu() {
                    let id = &self.id;
                    return Err(format!("Cannot set successor of '{id}': wrong type 'menu'"));
                }
                self.next = Some(link);
            }
        }
        Ok(())
    }

    fn field(&mut self, name: &str) -> Option<Field<'_>> {
        Some(match (name, &mut self.kind) {
            ("text", _) => Field::Text(&mut self.text),
            ("is_hidden", _) => Field::Flag(&mut self.hidden),
            ("prev", _) => Field::Previous,
            ("next", _) => Field::Next,
            ("menu_result", Kind::Action) => Field::Result(&mut self.next),
            ("value", Kind::Checkbox { value, .. }) => Field::Check(value),
            ("allow_gray", Kind::Checkbox { allow_gray, .. }) => Field::Flag(allow_gray),
            ("value", Kind::Ring { value, .. }) => Field::Number(value),
            ("strings", Kind::Ring { strings, .. }) => Field::Text(strings),
            ("stepsize", Kind::Slider { step, .. }) => Field::Number(step),
            ("mintext", Kind::Slider { labels, .. }) => Field::Text(&mut labels[0]),
            ("maxtext", Kind::Slider { labels, .. }) => Field::Text(&mut labels[1]),
            (_, Kind::Slider { number, .. } | Kind::Numeric(number)) => match name {
                "value" => Field::Number(&mut number.value),
                "minvalue" => Field::Number(&mut number.min),
                "maxvalue" => Field::Number(&mut number.max),
                _ => return None,
            },
            ("value", Kind::Alpha(alpha)) => Field::Text(&mut alpha.value),
            ("minlength", Kind::Alpha(alpha)) => Field::Number(&mut alpha.min_length),
            ("maxlength", Kind::Alpha(alpha)) => Field::Length(&mut alpha.max_length),
            ("password_char", Kind::Alpha(alpha)) => Field::Mask(&mut alpha.mask),
            ("allow_caps", Kind::Alpha(alpha)) => Field::Flag(&mut alpha.capitals),
            ("allow_noncaps", Kind::Alpha(alpha)) => Field::Flag(&mut alpha.small_letters),
            ("allow_numbers", Kind::Alpha(alpha)) => Field::Flag(&mut alpha.digits),
            ("allowed_extra", Kind::Alpha(alpha)) => Field::Text(&mut alpha.extra),
            ("value", Kind::Ip { value, .. }) => Field::Text(value),
            ("v6", Kind::Ip { v6, .. }) => Field::Flag(v6),
            _ => return None,
        })
    }

    fn link(&self, role: &str, target: &str, menu: &Menu) -> Result<Destination, String> {
        let exists = target == self.id || menu.get(target).is_some();
        special_link(target)
            .or_else(|| exists.then(|| Destination::Item(target.to_owned())))
            .ok_or_else(|| format!("Cannot find {role} '{target}' for item '{}'", self.id))
    }
}

/// Whether an item of any kind takes it.
fn is_option(name: &str) -> bool {
    let kinds = ["action", "checkbox", "ring", "slider", "alpha", "ip"];
    (kinds.into_iter().filter_map(Kind::parse))
        .any(|kind| Item::new("", None, kind, "").field(name).is_some())
}

fn special_link(word: &str) -> Option<Destination> {
    match word {
        "_none_" => Some(Destination::Stay),
        "_close_" => Some(Destination::Close),
        "_quit_" => Some(Destination::Quit),
        _ => None,
    }
}

//! Asks questions until it gets a valid answer.

use anyhow::Result;

use crate::frame::Bitmap;

/// The error with which a question ends when the user wants the one before.
#[derive(Debug, thiserror::Error)]
#[error("there is no earlier question")]
pub struct Back;

/// The user has quit, pressed Ctrl-C or closed the input.
#[derive(Debug, thiserror::Error)]
#[error("setup has stopped, and the configuration is unchanged")]
pub struct Stopped;

pub trait Console {
    fn say(&mut self, text: &str) -> Result<()>;

    /// Shows an emulated glass, in which a pixel that is set looks bright.
    fn show(&mut self, picture: &Bitmap) -> Result<()>;

    /// Fails with [`Stopped`] if no answer will come.
    fn read(&mut self, prompt: &str) -> Result<String>;
}

impl dyn Console + '_ {
    pub fn heading(&mut self, title: &str) -> Result<()> {
        self.say(&format!("\n== {title} ==\n"))
    }

    /// Reads lines until `parse` takes one. `wanted` says what it takes.
    pub fn ask<T>(&mut self, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        loop {
            let line = self.read(&format!("{wanted}, b (back) or q (quit): "))?;
            match line.trim().to_lowercase().as_str() {
                "b" | "back" => return Err(Back.into()),
                "q" | "quit" => return Err(Stopped.into()),
                _ => match parse(line.trim()) {
                    Some(answer) => return Ok(answer),
                    None => self.say("That is not one of the answers.")?,
                },
            }
        }
    }

    /// Prints the choices, numbered from 1, and returns those numbers.
    pub fn list(&mut self, choices: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        for (number, choice) in (1..).zip(choices) {
            self.say(&format!("  {number}  {}", choice.as_ref()))?;
        }
        Ok((1..=choices.len()).collect())
    }

    /// Returns the index of a choice.
    pub fn choose(&mut self, text: &str, choices: &[impl AsRef<str>]) -> Result<usize> {
        self.say(text)?;
        let numbers = self.list(choices)?;
        Ok(self.ask(&describe(&numbers), |line| number(line, &numbers))? - 1)
    }

    /// One of `allowed`, or `None` if the glass shows nothing that fits the question.
    pub fn observe(&mut self, allowed: &[usize]) -> Result<Option<usize>> {
        let wanted = format!("{}, n (I see nothing like that)", describe(allowed));
        self.ask(&wanted, |line| match line.to_lowercase().as_str() {
            "n" | "nothing" | "?" => Some(None),
            _ => number(line, allowed).map(Some),
        })
    }
}

fn number(line: &str, allowed: &[usize]) -> Option<usize> {
    line.parse().ok().filter(|number| allowed.contains(number))
}

fn describe(allowed: &[usize]) -> String {
    match allowed {
        [first, .., last] if allowed.len() > 5 => format!("Type {first} to {last}"),
        _ => {
            let numbers: Vec<_> = allowed.iter().map(usize::to_string).collect();
            format!("Type {}", numbers.join(", "))
        }
    }
}

//! The order of the steps, going back, and the end.

use std::path::Path;

use anyhow::{Result, ensure};

use super::console::{Back, Console, Stopped};
use super::draft::Draft;
use super::questions::{self, Question, Reply};
use super::report::report;
use super::screen::Screen;
use super::service::Service;
use super::{file, hardware};
use crate::config;
use crate::display::{Finding, Status};

const WELCOME: &str = "\
Setup finds a panel's settings from what you see on it. No pin is driven until
you have confirmed the wiring, and nothing is written until you have seen the
new file. Ctrl-C stops it at any time.";

/// How a step ends.
pub enum Flow {
    Next,
    /// It did not apply, so going back passes over it.
    Skipped,
    /// It has changed the draft, and is taken again.
    Again,
    Finished,
}

struct Dialogue<'a> {
    console: &'a mut dyn Console,
    /// Before `service`, so that the pins are free by the time that it starts again.
    screen: Screen,
    service: Service,
    diagnosis: Option<(Status, Vec<Finding>)>,
}

pub fn run(console: &mut dyn Console, path: &Path, display: Option<&str>) -> Result<()> {
    let mut draft = Draft::new(path, &file::read(path)?)?;
    if let Some(name) = display {
        let rule = "a display's name is 1 to 64 of A-Z, a-z, 0-9 and _";
        ensure!(config::is_name(name, 64), rule);
    }
    console.say(WELCOME)?;
    let mut dialogue = Dialogue {
        console,
        screen: Screen::new()?,
        service: Service::default(),
        diagnosis: None,
    };
    let outcome = dialogue.take_steps(&mut draft, display);
    // A panel that defeats setup is worth a report too.
    let reported = match draft.answers.is_empty() {
        true => Ok(()),
        false => dialogue.report(&mut draft),
    };
    outcome.and(reported)
}

impl Dialogue<'_> {
    fn take_steps(&mut self, draft: &mut Draft, display: Option<&str>) -> Result<()> {
        let mut taken: Vec<(usize, Draft)> = Vec::new();
        let mut step = 0;
        loop {
            let before = (step, draft.clone());
            match self.take_step(step, draft, display) {
                Ok(Flow::Next) => {
                    taken.push(before);
                    step += 1;
                }
                Ok(Flow::Skipped) => step += 1,
                Ok(Flow::Again) => taken.push(before),
                Ok(Flow::Finished) => return Ok(()),
                Err(error) if error.is::<Back>() => (step, *draft) = taken.pop().unwrap_or(before),
                Err(error) => return Err(error),
            }
        }
    }

    fn take_step(&mut self, step: usize, draft: &mut Draft, name: Option<&str>) -> Result<Flow> {
        const FIRST_CARD: usize = 4;
        if step < FIRST_CARD {
            self.screen.release();
        }
        match step {
            0 => hardware::display(self.console, draft, name),
            1 => hardware::panel(self.console, draft),
            2 => hardware::wiring(self.console, draft),
            3 => hardware::confirm(self.console, draft, &mut self.service),
            _ => match draft
                .chip
                .and_then(|chip| questions::of(chip).get(step - FIRST_CARD))
            {
                Some(pose) => pose(draft).map_or(Ok(Flow::Skipped), |it| self.ask(&it, draft)),
                None => self.write(draft),
            },
        }
    }

    fn ask(&mut self, question: &Question, draft: &mut Draft) -> Result<Flow> {
        self.console.heading(question.topic)?;
        let number = loop {
            self.show(question, draft)?;
            self.console.say(question.text)?;
            let allowed = match &question.reply {
                Reply::Number { allowed, .. } => allowed.clone(),
                Reply::Choices(choices) => {
                    let labels: Vec<_> = choices.iter().map(|choice| choice.label).collect();
                    self.console.list(&labels)?
                }
            };
            if let Some(number) = self.console.observe(&allowed)? {
                break number;
            }
            note(draft, question.topic, "saw nothing like the card");
            self.console.say(&format!("\n{}\n", question.advice))?;
            self.console.choose("Then:", &["show the card again"])?;
        };
        match &question.reply {
            Reply::Number { key, unit, .. } => {
                note(draft, question.topic, &number.to_string());
                draft.set(&vec![(key, (number * unit).into())]);
                Ok(Flow::Next)
            }
            Reply::Choices(choices) => {
                let choice = &choices[number - 1];
                note(draft, question.topic, choice.label);
                draft.set(&choice.keys);
                Ok(if choice.again {
                    Flow::Again
                } else {
                    Flow::Next
                })
            }
        }
    }

    fn show(&mut self, question: &Question, draft: &mut Draft) -> Result<()> {
        loop {
            match self.screen.show(&question.card, draft) {
                Ok(picture) => return picture.map_or(Ok(()), |it| self.console.show(&it)),
                Err(error) => {
                    // Its thread would go on trying the pins while the user works on them.
                    self.screen.release();
                    let cause = format!("The card cannot be shown: {error:#}");
                    note(draft, question.topic, &cause);
                    self.console.choose(&cause, &["try again"])?;
                }
            }
        }
    }

    fn write(&mut self, draft: &mut Draft) -> Result<Flow> {
        self.diagnosis = self.screen.diagnose();
        let (name, text) = (draft.file.display(), draft.text());
        self.console.heading("The new file")?;
        self.console.say(&text.replace('\t', "    "))?;
        for warning in draft.config()?.warnings {
            self.console.say(&format!("Warning: {warning}"))?;
        }
        let choices = ["no, leave everything as it was", "yes, write it"];
        if self.console.choose(&format!("Write {name}?"), &choices)? == 0 {
            return Err(Stopped.into());
        }
        let backup = file::replace(&draft.file, &text)?;
        self.console.say(&format!("\nWrote {name}."))?;
        if let Some(backup) = backup {
            self.console
                .say(&format!("The old file is {}.", backup.display()))?;
        }
        self.screen.release();
        if self.service.start_again()? {
            self.console.say("The service is running again.")?;
        } else if draft.file == Path::new(config::DEFAULT_PATH) {
            self.console
                .say("To use it: sudo systemctl reload-or-restart lcdfb")?;
        }
        if draft.file != Path::new(config::DEFAULT_PATH) {
            let hint = format!("The service uses it once it is {}.", config::DEFAULT_PATH);
            self.console.say(&hint)?;
        }
        Ok(Flow::Finished)
    }

    fn report(&mut self, draft: &mut Draft) -> Result<()> {
        self.console.heading("Report")?;
        self.console.say(
            "lcdfb has been tested only on emulators. If this was a real panel, please send\n\
             these lines, with whatever is printed on the module, to whoever supplied lcdfb\n\
             or to the project's issue tracker.\n",
        )?;
        self.console.say(&report(draft, self.diagnosis.as_ref()))
    }
}

fn note(draft: &mut Draft, topic: &'static str, text: &str) {
    let answer = (topic, text.into());
    if draft.answers.last() != Some(&answer) {
        draft.answers.push(answer);
    }
}

//! Works out why a panel is blank, as far as the wiring allows.

use super::hardware::Hardware;
use super::{Diagnosis, Finding, Outcome};
use crate::bus::{LineFault, OpenBus, ParallelBus, Responder};
use crate::controller::{self, Controller, Error, Result, Script};
use crate::panel::{Level, Profile};
use crate::port;

/// Leaves the panel in an undefined state.
pub fn diagnose(hardware: &Hardware) -> Diagnosis {
    let mut report = Report::default();
    let failure = run_checks(hardware, &mut report).err();
    if let Some(error) = failure {
        let check = if matches!(error, Error::Port(_)) {
            "wiring"
        } else {
            "panel"
        };
        report.findings.retain(|finding| finding.check != check);
        report.add(check, Outcome::Failed, explain(&error));
        if let (Error::NoAnswer | Error::StaysBusy | Error::TooLittleRam { .. }, [_, ..]) =
            (error, &report.suspects[..])
        {
            let lines = list(report.suspects.iter().copied());
            report.add(
                "data-lines",
                Outcome::Failed,
                format!("the panel never moved {lines}: look for an open line"),
            );
        }
    }

    let why = if hardware.setup().wiring.reads {
        "an earlier check failed"
    } else {
        "the wiring is write-only"
    };
    let extra = controller::extra_checks(hardware.setup().profile.chip);
    for &check in ["panel", "data-lines", "ram"].iter().chain(extra) {
        if !report.findings.iter().any(|finding| finding.check == check) {
            report.add(check, Outcome::Unchecked, why);
        }
    }
    let facts = hardware.setup().profile.facts();
    let remedy = match (facts.emits_light, facts.has_cells) {
        (true, _) => "check which controller the module has, with `lcdfb setup`",
        (_, true) => "adjust the contrast",
        _ => "measure the bias voltage",
    };
    let advice = format!("only an eye can tell; if the glass stays blank, {remedy}");
    report.add("glass", Outcome::Unchecked, advice);
    Diagnosis {
        findings: report.findings,
    }
}

#[derive(Default)]
struct Report {
    findings: Vec<Finding>,
    /// Data lines that may be open. They are reported only if the chip then fails.
    suspects: Vec<u8>,
}

impl Report {
    fn add(&mut self, check: &'static str, outcome: Outcome, detail: impl Into<String>) {
        self.findings.push(Finding::new(check, outcome, detail));
    }
}

fn run_checks(hardware: &Hardware, report: &mut Report) -> Result<()> {
    let setup = hardware.setup();
    let mut bus = hardware.open_bus(true)?;
    let opened = bus.as_bus();
    opened.check()?;
    report.add(
        "wiring",
        Outcome::Passed,
        format!("{} is open", opened.describe()),
    );
    if !setup.wiring.reads {
        return Ok(());
    }
    if let OpenBus::Parallel(bus) = &mut bus
        && !line_test(bus, &setup.profile, report)?
    {
        return Ok(());
    }

    let mut controller = hardware.drive(bus)?;
    let probe_result = controller.start()?;
    report.add(
        "panel",
        Outcome::Passed,
        "the controller gives back what is written to it",
    );
    walk_bits(&mut *controller, report)?;
    report.findings.extend(controller.findings(probe_result));
    Ok(())
}

/// Returns whether the bus can carry commands.
fn line_test(bus: &mut ParallelBus, profile: &Profile, report: &mut Report) -> port::Result<bool> {
    let responder = bus.find_responder()?;
    if let Responder::OtherStyle(strap) = responder {
        let (found, set) = (strap.name(), profile.bus.name());
        let advice =
            format!("the module is strapped for the {found} bus, but the configuration says {set}");
        report.add("panel", Outcome::Failed, advice);
        return Ok(false);
    }
    let mut faults = bus.find_stuck_and_shorted()?;
    match responder {
        Responder::Chip { open, unmoved } => {
            faults.extend(open);
            report.suspects = unmoved;
        }
        _ => report.add(
            "panel",
            Outcome::Failed,
            "no panel answers: check its power, chip select and read strobe",
        ),
    }
    if !faults.is_empty() {
        let named: Vec<_> = faults.into_iter().map(name).collect();
        report.add("data-lines", Outcome::Failed, named.join("; "));
    }
    Ok(report
        .findings
        .iter()
        .all(|finding| finding.outcome == Outcome::Passed))
}

fn name(fault: LineFault) -> String {
    match fault {
        LineFault::Stuck(line, Level::Low) => format!("D{line} is stuck low"),
        LineFault::Stuck(line, Level::High) => format!("D{line} is stuck high"),
        LineFault::Shorted(one, other) => format!("D{one} is shorted to D{other}"),
        LineFault::Open(line) => format!("D{line} is open"),
    }
}

fn list(lines: impl Iterator<Item = u8>) -> String {
    lines
        .map(|line| format!("D{line}"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Catches the faults behind a transceiver that still let commands through.
fn walk_bits(controller: &mut dyn Controller, report: &mut Report) -> Result<()> {
    let pattern: [u8; 16] = std::array::from_fn(|n| if n < 8 { 1 << n } else { !(1 << (n - 8)) });
    let mut script = Script::default();
    controller.store(0, &pattern, &mut script);
    controller.send(&script)?;
    let mut found = [0; 16];
    controller.read(0, &mut found)?;
    let wrong = pattern
        .iter()
        .zip(found)
        .fold(0, |wrong, (sent, found)| wrong | (sent ^ found));
    let lines = list((0..8).filter(|line| wrong >> line & 1 == 1));
    match wrong {
        0 => report.add(
            "data-lines",
            Outcome::Passed,
            "every bit gets to the panel and back",
        ),
        _ => report.add(
            "data-lines",
            Outcome::Failed,
            format!("{lines} came back wrong"),
        ),
    }
    Ok(())
}

/// The driver's own messages would only tell the user to run the self-test.
fn explain(error: &Error) -> String {
    match error {
        Error::NoAnswer => "something answers, but its RAM does not: check the address pin, the write strobe and the order of the data lines".into(),
        Error::StaysBusy => "the controller never becomes ready: check its reset pin and the address pin".into(),
        other => other.to_string(),
    }
}

//! Reading the glass back from the chip's RAM.

use tokio::sync::oneshot::{self, Receiver};

use super::fixture::{Fixture, every_setup, setup};
use super::frames::Frames;
use crate::clock::{MILLISECOND, Nanos, SECOND};
use crate::display::{Error, Fault, Readback, RepairPeriod, Setup};
use crate::emulator::Defect;
use crate::frame::Picture;
use crate::panel::catalogue::CFAG320240C0;
use crate::planner::Plan;
use crate::port::wiring::Host;

type Answer = Result<Readback, Error>;

fn ask(fixture: &mut Fixture) -> Receiver<Answer> {
    let (reply, answer) = oneshot::channel();
    fixture.supervisor.read_glass_back(reply);
    answer
}

/// Runs the display until it answers, and calls `between` after each step.
fn wait(
    fixture: &mut Fixture,
    mut answer: Receiver<Answer>,
    mut between: impl FnMut(&mut Fixture),
) -> Answer {
    let deadline = fixture.now() + 60 * SECOND;
    loop {
        if let Ok(answer) = answer.try_recv() {
            return answer;
        }
        assert!(fixture.now() < deadline, "no answer on {}", fixture.name());
        fixture.step(Nanos::MAX);
        between(fixture);
    }
}

fn behind_an_expander() -> (Fixture, Frames) {
    let mut fixture = Fixture::new(Setup {
        repair_period: RepairPeriod::Off,
        ..setup(CFAG320240C0, Host::Mcp23017, true)
    });
    let mut frames = Frames::new(&CFAG320240C0, 1);
    fixture.show(&frames.fresh());
    (fixture, frames)
}

#[test]
fn the_glass_is_read_back_on_every_wiring_that_reads() {
    for (seed, setup) in (0..).zip(every_setup()) {
        let plan = [Plan::Safe, Plan::Full, Plan::Plain][seed as usize % 3];
        let mut fixture = Fixture::new(Setup { plan, ..setup });
        let mut frames = Frames::new(&fixture.setup.profile, seed);
        (0..8).for_each(|_| fixture.show(&frames.following()));
        let answer = ask(&mut fixture);
        let answer = wait(&mut fixture, answer, |_| ());
        if !fixture.setup.wiring.reads {
            assert_eq!(answer, Err(Error::WriteOnly));
            continue;
        }
        let (glass, name) = (answer.unwrap(), fixture.name());
        assert!(glass.text == fixture.panel.text(), "{name}");
        assert!(
            glass.text.is_some() || glass.pixels == fixture.panel.glass(),
            "{name}"
        );
        fixture.assert_healthy();
        fixture.show(&frames.following());
        fixture.assert_healthy();
    }
}

#[test]
fn damage_is_read_back_too() {
    let mut fixture = Fixture::new(setup(CFAG320240C0, Host::Gpiomem, true));
    let mut frames = Frames::new(&CFAG320240C0, 1);
    fixture.show(&frames.fresh());
    fixture
        .panel
        .impair(Defect::StrayStrobe { after_writes: 5000 });
    fixture.show(&frames.fresh());
    let answer = ask(&mut fixture);
    let glass = wait(&mut fixture, answer, |_| ()).unwrap();
    assert!(!fixture.is_correct());
    assert_eq!(glass.pixels, fixture.panel.glass());
}

#[test]
fn a_slow_read_takes_only_what_is_shown_in_short_slices_and_half_of_the_bus() {
    let (mut fixture, _) = behind_an_expander();
    fixture.panel.take_disturbance();
    let (started, reads) = (fixture.now(), fixture.panel.counters().reads);
    let mut busy = 0;
    for _ in 0..2 {
        let mut answers = [(); 3].map(|()| ask(&mut fixture));
        while answers[0].try_recv().is_err() {
            fixture.panel.clock().advance(fixture.supervisor.idle_for());
            let before = fixture.now();
            fixture.supervisor.run_background();
            assert!(fixture.now() - before < 25 * MILLISECOND);
            busy += fixture.now() - before;
        }
        assert!(answers[2].try_recv().unwrap().is_ok());
    }
    let (span, reads) = (
        fixture.now() - started,
        fixture.panel.counters().reads - reads,
    );
    println!("{span} ns for two reads, {busy} of them busy");
    // The checks go on beside the read.
    assert!(busy < span * 52 / 100, "{busy} of {span}");
    assert!((2 * 9600..2 * 9900).contains(&reads), "{reads}");
    assert_eq!(fixture.panel.take_disturbance().restarts, 0);
}

#[test]
fn updates_go_on_during_a_read_and_each_caller_gets_the_picture_of_its_call() {
    let (mut fixture, mut frames) = behind_an_expander();
    let (first, asked_for) = (ask(&mut fixture), fixture.panel.glass());
    fixture.run_for(SECOND);
    let latest = frames.fresh();
    fixture.show(&latest);
    let second = ask(&mut fixture);
    let mut steps = 0;
    let glass = wait(&mut fixture, first, |fixture| {
        steps += 1;
        if steps % 40 == 0 {
            fixture.show(&frames.following());
            fixture.assert_healthy();
        }
    });
    assert_eq!(glass.unwrap().pixels, asked_for);
    fixture.show(&latest);
    let glass = wait(&mut fixture, second, |_| ()).unwrap();
    assert!(Picture::Pixels(glass.pixels) == latest.picture);
}

#[test]
fn a_read_ends_when_the_panel_or_its_caller_goes() {
    let (mut fixture, _) = behind_an_expander();
    let answer = ask(&mut fixture);
    fixture.run_for(SECOND);
    drop(answer);
    let reads = fixture.panel.counters().reads;
    fixture.run_for(2 * SECOND);
    assert!(fixture.panel.counters().reads < reads + 50);

    let answer = ask(&mut fixture);
    fixture.run_for(SECOND);
    fixture.panel.inject(Fault::Unplug);
    let answer = wait(&mut fixture, answer, |_| ());
    assert!(matches!(answer, Err(Error::Offline(_))));
    assert!(matches!(
        ask(&mut fixture).try_recv(),
        Ok(Err(Error::Offline(_)))
    ));
}

//! Blinking and half-tone on the glass over time.

use tokio::sync::oneshot;

use super::fixture::{Fixture, setup};
use super::frames::cells;
use crate::clock::{MILLISECOND, Nanos, SECOND};
use crate::display::{Fault, RepairPeriod, Setup};
use crate::frame::{Bitmap, Cell, Cells, Effect, Frame, Picture};
use crate::panel::Profile;
use crate::panel::catalogue::{APU0594, BG16080A, CFAG320240C0, HD44780_16X2};
use crate::planner::Plan;
use crate::port::wiring::Host;

const SAMPLE: Nanos = 50 * MILLISECOND;

fn without_repair(setup: Setup) -> Fixture {
    let repair_period = RepairPeriod::Off;
    Fixture::new(Setup {
        repair_period,
        ..setup
    })
}

fn blinking(picture: Picture, other: Picture) -> Frame {
    let effect = Some(Effect::Blink(other));
    Frame {
        effect,
        ..picture.into()
    }
}

/// A page with a block and without it, and the frame in which that block blinks.
fn alarm(profile: &Profile) -> ([Bitmap; 2], Frame) {
    let picture = |is_lit: bool| {
        Bitmap::from_fn(profile.width, profile.height, |x, y| {
            y == 3 || (is_lit && x < 40 && y > 60)
        })
    };
    let [lit, dark] = [true, false].map(picture);
    let frame = blinking(Picture::Pixels(lit.clone()), Picture::Pixels(dark.clone()));
    ([lit, dark], frame)
}

/// Watches for 4 s, and returns how often the glass changed between `pictures`, and the writes.
#[track_caller]
fn watch(fixture: &mut Fixture, pictures: &[Bitmap; 2]) -> (usize, u64) {
    let writes = |fixture: &Fixture| fixture.supervisor.status().counters.writes;
    let before = writes(fixture);
    let mut seen = Vec::new();
    for _ in 0..4 * SECOND / SAMPLE {
        fixture.run_for(SAMPLE);
        let glass = fixture.panel.glass();
        let index = pictures.iter().position(|it| *it == glass);
        seen.push(index.unwrap_or_else(|| panic!("{}: {glass:?}", fixture.name())));
    }
    assert_eq!(fixture.panel.counters().first_violation, None);
    seen.dedup();
    (seen.len() - 1, writes(fixture) - before)
}

#[test]
fn an_alarm_on_a_still_sed1335_costs_no_writes() {
    let mut fixture = without_repair(setup(CFAG320240C0, Host::Gpiomem, true));
    let (pictures, frame) = alarm(&CFAG320240C0);
    fixture.show(&frame);
    let (changes, writes) = watch(&mut fixture, &pictures);
    // Every 16 scans, at 60 to 72 a second.
    assert!((14..=18).contains(&changes), "{changes}");
    assert_eq!(writes, 0);
}

#[test]
fn other_panels_too_little_ram_and_the_plain_plan_blink_by_redrawing() {
    let plain = Setup {
        plan: Plan::Plain,
        ..setup(CFAG320240C0, Host::Gpiomem, true)
    };
    let unprobed = setup(CFAG320240C0, Host::Gpiomem, false);
    for setup in [plain, unprobed, setup(BG16080A, Host::Gpiomem, true)] {
        let (pictures, frame) = alarm(&setup.profile);
        let mut fixture = without_repair(setup);
        fixture.show(&frame);
        let (changes, writes) = watch(&mut fixture, &pictures);
        assert!(
            (7..=8).contains(&changes) && writes > 0,
            "{changes}, {writes}"
        );

        let mut blanked = frame.clone();
        blanked.controls.blanked = true;
        fixture.show(&blanked);
        let blank = Bitmap::blank(pictures[0].width(), pictures[0].height());
        assert_eq!(watch(&mut fixture, &[blank.clone(), blank]), (0, 0));
        fixture.show(&frame.picture.clone().into());
        assert_eq!(watch(&mut fixture, &pictures), (0, 0));
        fixture.assert_healthy();
    }
}

#[test]
fn new_frames_keep_the_rhythm_and_a_stop_leaves_the_alarm_showing() {
    let ([lit, dark], frame) = alarm(&BG16080A);
    let mut fixture = without_repair(setup(BG16080A, Host::Gpiomem, true));
    fixture.show(&frame);
    while fixture.panel.glass() != dark {
        assert!(fixture.now() < 2 * SECOND);
        fixture.panel.clock().advance(SAMPLE);
        fixture.show(&frame);
    }
    fixture.show(&frame);
    assert_eq!(fixture.panel.glass(), dark);
    fixture.supervisor.stop();
    assert_eq!(fixture.panel.glass(), lit);
}

#[test]
fn repair_and_reading_back_cover_the_second_layer() {
    let ([lit, dark], blinks) = alarm(&CFAG320240C0);
    let grey = lit.xor(&dark);
    let chequered = lit.chequered(&grey);
    let dim = Frame {
        effect: Some(Effect::HalfTone(grey.clone())),
        ..Picture::Pixels(chequered.clone()).into()
    };
    let no_grey = Bitmap::blank(320, 240);
    for (frame, expected) in [(blinks, (lit.clone(), no_grey)), (dim, (chequered, grey))] {
        let mut fixture = Fixture::new(setup(CFAG320240C0, Host::Gpiomem, true));
        fixture.show(&frame);
        for fault in [Fault::CorruptMemory, Fault::CorruptRegisters] {
            fixture.supervisor.inject(fault).unwrap();
        }
        fixture.run_for(10 * SECOND);
        let phases = (0..40).map(|step| fixture.panel.glass_after(step * 15 * MILLISECOND));
        let phases = Vec::from_iter(phases);
        assert!(phases.contains(&lit) && phases.contains(&dark));
        assert!(phases.iter().all(|it| *it == lit || *it == dark));

        let (reply, mut answer) = oneshot::channel();
        fixture.supervisor.read_glass_back(reply);
        fixture.run_for(2 * SECOND);
        let glass = answer.try_recv().unwrap().unwrap();
        assert_eq!((glass.pixels, glass.grey), expected);
    }
}

/// A frame in which the first `count` cells take turns with their inverse.
fn inverting(count: usize) -> Frame {
    let text = cells(["ALARM", "Oil low"]);
    let other = Cells::from_fn(text.size(), |column, row| match text.rows[row][column] {
        cell if 16 * row + column < count => Cell::inverted(cell),
        cell => cell,
    });
    blinking(Picture::Cells(text), Picture::Cells(other.into()))
}

#[test]
fn an_apu0594_inverts_one_cell_by_itself_and_the_whole_glass_by_a_register() {
    for (count, writes_per_change) in [(1, 0), (32, 10)] {
        let mut fixture = without_repair(setup(APU0594, Host::I2c, false));
        fixture.show(&Picture::Cells(cells(["ALARM", "Oil low"])).into());
        let normal = fixture.panel.glass();
        let inverse = Bitmap::from_fn(96, 18, |x, y| {
            normal.get(x, y) != (x % 6 < 5 && y % 9 < 8 && y / 9 * 16 + x / 6 < count)
        });
        fixture.show(&inverting(count));
        let (changes, writes) = watch(&mut fixture, &[normal, inverse]);
        assert!((7..=9).contains(&changes), "{changes}");
        assert_eq!(writes, writes_per_change * changes as u64);
    }
}

#[test]
fn other_inverted_cells_are_solid() {
    for (profile, host) in [(APU0594, Host::I2c), (HD44780_16X2, Host::Pcf8574)] {
        let mut fixture = without_repair(setup(profile, host, false));
        fixture.show(&inverting(7));
        let mut seen = Vec::new();
        for _ in 0..26 {
            seen.push(fixture.panel.text().unwrap()[0].trim().to_owned());
            fixture.run_for(SAMPLE);
        }
        seen.dedup();
        assert_eq!(seen, ["ALARM", "███████", "ALARM"]);
    }
}

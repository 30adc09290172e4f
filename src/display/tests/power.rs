//! The glass never has bias without a scan, if the wiring lets the display prevent it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::fixture::{Fixture, emulated, every_setup, setup};
use super::frames::Frames;
use crate::clock::SECOND;
use crate::display::supervisor::Supervisor;
use crate::display::{Fault, Setup};
use crate::emulator::Panel;
use crate::frame::{Bitmap, Frame, Picture};
use crate::panel::catalogue::{APU0594, BG16080A};
use crate::port::Line;
use crate::port::wiring::{Emulated, Host, Switches, Transport};

fn wired(mut setup: Setup, power: bool, display_off: bool) -> Fixture {
    setup.wiring.transport = Transport::Emulated(Emulated {
        switches: Switches { power, display_off },
        ..emulated(&setup)
    });
    Fixture::new(setup)
}

fn graphic_setups() -> impl Iterator<Item = Setup> {
    (every_setup().into_iter()).filter(|setup| {
        let facts = setup.profile.facts();
        !facts.has_cells && !facts.emits_light
    })
}

/// Every graphic panel and wiring with a display-off pin, with a supply switch and without, after
/// a boot of 20 s and a first frame.
fn protected() -> impl Iterator<Item = (Fixture, Frame)> {
    let both = |setup: Setup| [true, false].map(|power| wired(setup.clone(), power, true));
    graphic_setups().flat_map(both).map(started)
}

fn started(mut fixture: Fixture) -> (Fixture, Frame) {
    fixture.panel.clock().advance(20 * SECOND);
    let frame = Frames::new(&fixture.setup.profile, 1).fresh();
    fixture.show(&frame);
    fixture.assert_healthy();
    (fixture, frame)
}

/// Looks again after a while, because a state that lasts is counted only as time passes.
#[track_caller]
fn assert_unharmed(panel: &Panel, name: &str) {
    panel.clock().advance(SECOND);
    assert_eq!(panel.unscanned_bias_us(), 0, "{name}");
    assert_eq!(panel.counters().first_violation, None, "{name}");
}

#[track_caller]
fn assert_switched_off(panel: &Panel, setup: &Setup) {
    let Switches { power, display_off } = emulated(setup).switches;
    let is_high =
        [Line::DisplayOff, Line::Power, Line::Reset, Line::Select].map(|it| panel.is_high(it));
    assert_eq!(is_high, [!display_off, !power, !power, !power], "{setup:?}");
    assert_unharmed(panel, &format!("{setup:?}"));
}

#[test]
fn without_the_pins_a_start_and_each_reset_put_dc_on_the_glass() {
    for setup in graphic_setups() {
        let (mut fixture, _) = started(wired(setup, false, false));
        let at_start = fixture.panel.unscanned_bias_us();
        assert!(at_start >= 1000, "{}", fixture.name());
        fixture.supervisor.reinitialise();
        let counted = fixture.supervisor.status().counters.unscanned_bias_us;
        assert!(counted >= Some(at_start + 1000), "{}", fixture.name());
    }
}

#[test]
fn a_supply_switch_alone_leaves_under_a_tenth_of_a_second_of_the_boot() {
    for setup in graphic_setups() {
        let (fixture, _) = started(wired(setup, true, false));
        let counted = fixture.panel.unscanned_bias_us();
        assert!(
            (1..100_000).contains(&counted),
            "{counted} on {}",
            fixture.name()
        );
    }
}

#[test]
fn starting_blanking_and_a_self_test_do_no_harm() {
    for (mut fixture, frame) in protected() {
        assert_unharmed(&fixture.panel, &fixture.name());
        let mut blanked = frame.clone();
        blanked.controls.blanked = true;
        fixture.show(&blanked);
        fixture.run_for(2 * SECOND);
        assert!(!fixture.panel.is_high(Line::DisplayOff));
        assert!(fixture.panel.refresh_hz() > 0.0);
        fixture.show(&frame);
        fixture.assert_healthy();
        fixture.supervisor.selftest();
        assert!(fixture.is_correct(), "{}", fixture.name());
        assert_eq!(fixture.panel.unscanned_bias_us(), 0, "{}", fixture.name());
    }
}

#[test]
fn recovery_does_no_harm() {
    for (mut fixture, _) in protected().filter(|(it, _)| it.setup.wiring.reads) {
        fixture.panel.inject(Fault::CorruptMemory);
        fixture.time_to_repair();
        assert_eq!(fixture.supervisor.status().counters.faults, 1);
        assert_unharmed(&fixture.panel, &fixture.name());

        // Nothing can stop the bias from outlasting the scan as the cable comes out.
        fixture.panel.inject(Fault::Unplug);
        fixture.run_for(3 * SECOND);
        let before = fixture.panel.unscanned_bias_us();
        fixture.panel.inject(Fault::Plug);
        fixture.time_to_repair();
        assert_eq!(
            fixture.panel.unscanned_bias_us(),
            before,
            "{}",
            fixture.name()
        );
    }
}

#[test]
fn a_stop_with_a_clear_glass_switches_off_in_order() {
    for (mut fixture, _) in protected() {
        let profile = &fixture.setup.profile;
        fixture.show(&Picture::Pixels(Bitmap::blank(profile.width, profile.height)).into());
        fixture.supervisor.stop();
        assert_switched_off(&fixture.panel, &fixture.setup);
    }
}

#[test]
fn a_panic_switches_off_in_order() {
    for (fixture, _) in protected() {
        let supervisor = fixture.supervisor;
        let thread = move || {
            let _owned = supervisor;
            std::panic::resume_unwind(Box::new("a bug"));
        };
        assert!(catch_unwind::<_, ()>(AssertUnwindSafe(thread)).is_err());
        assert_switched_off(&fixture.panel, &fixture.setup);
    }
}

#[test]
fn a_picture_outlasts_a_stop_and_a_reload_takes_over_without_harm() {
    for (mut fixture, frame) in protected() {
        let next = Supervisor::new(fixture.hardware(), Rc::new(fixture.panel.clock().clone()));
        std::mem::replace(&mut fixture.supervisor, next).stop();
        fixture.assert_healthy();
        fixture.show(&frame);
        fixture.assert_healthy();
        assert_unharmed(&fixture.panel, &fixture.name());
    }
}

#[test]
fn a_chip_that_makes_its_own_bias_can_have_a_supply_switch() {
    let (fixture, _) = started(wired(setup(APU0594, Host::Gpiomem, true), true, false));
    drop(fixture.supervisor);
    assert_switched_off(&fixture.panel, &fixture.setup);
}

#[test]
fn a_t6963c_gets_strobes_of_500_ns() {
    let (fixture, _) = started(Fixture::new(setup(BG16080A, Host::Gpiomem, false)));
    assert!(fixture.panel.shortest_write_strobe() >= 500);
}

//! The exact commands for small changes, and what each plan keeps away from.

use std::ops::Range;

use super::fixture::{EXPANDER, Setup, frame};
use super::scenes::Kind;
use crate::clock::MICROSECOND;
use crate::controller::{Cycle, Script};
use crate::frame::Bitmap;
use crate::planner::Plan;

/// The commands that turn on some pixels of a blank glass.
fn drawing(setup: &Setup, pixels: &[(usize, usize)]) -> String {
    let (width, height) = setup.size();
    let drawn = Bitmap::from_fn(width, height, |x, y| pixels.contains(&(x, y)));
    setup.scripts([Bitmap::blank(width, height), drawn])[0].to_string()
}

/// An opcode and its parameters.
type Command = (u8, Vec<u8>);

/// All that a SED1335 is sent, over every kind of scene.
fn sed1335_commands(plan: Plan) -> Vec<Command> {
    let setup = Setup::sed1335(plan);
    let pictures = Kind::ALL.map(|kind| (0..6).map(move |time| kind.picture((320, 240), 0, time)));
    let mut commands: Vec<Command> = Vec::new();
    for script in setup.scripts(pictures.into_iter().flatten()) {
        for &cycle in script.cycles() {
            match cycle {
                Cycle::Command(opcode) => commands.push((opcode, Vec::new())),
                Cycle::Data(byte) => commands.last_mut().unwrap().1.push(byte),
            }
        }
    }
    commands
}

#[test]
fn a_vertical_line_goes_down_a_column_unless_the_plan_is_plain() {
    let line = [(8, 7), (8, 8)];
    let plain = drawing(&Setup::sed1335(Plan::Plain), &line);
    assert_eq!(plain, "C46 19 01 C42 80 C46 41 01 C42 80");
    let safe = drawing(&Setup::sed1335(Plan::Safe), &line);
    assert_eq!(safe, "C4F C46 19 01 C42 80 80");
}

#[test]
fn the_expander_bridges_a_gap_that_gpio_jumps() {
    let pixels = [(0, 0), (48, 0)];
    let mut setup = Setup::sed1335(Plan::Plain);
    assert_eq!(
        drawing(&setup, &pixels),
        "C46 00 00 C42 80 C46 06 00 C42 80"
    );
    setup.costs = EXPANDER;
    assert_eq!(
        drawing(&setup, &pixels),
        "C46 00 00 C42 80 00 00 00 00 00 80"
    );
}

#[test]
fn a_t6963c_takes_a_lone_byte_without_auto_mode() {
    let pixels = [(7, 0), (0, 1), (8, 1)];
    assert_eq!(
        drawing(&Setup::t6963c(Plan::Plain), &pixels),
        "00 00 C24 01 CC0 14 00 C24 CB0 80 80 CB2"
    );
}

#[test]
fn each_sed1335_plan_keeps_to_what_it_may_rely_on() {
    let is_daring = |(opcode, parameters): &Command| match opcode {
        0x44 => parameters.get(2).is_some_and(|&lines| lines != 240),
        0x42 | 0x46 | 0x4C | 0x4F | 0x59 | 0x5B => false,
        _ => true,
    };
    let opcodes = |plan, wanted: &dyn Fn(&Command) -> bool| {
        let commands = sed1335_commands(plan).into_iter().filter(wanted);
        let opcodes: std::collections::BTreeSet<_> = commands.map(|(opcode, _)| opcode).collect();
        Vec::from_iter(opcodes)
    };
    assert_eq!(opcodes(Plan::Plain, &|_| true), [0x42, 0x46]);
    assert_eq!(opcodes(Plan::Safe, &is_daring), [0u8; 0]);
    assert_eq!(opcodes(Plan::Full, &is_daring), [0x44, 0x5A]);
}

#[test]
fn the_larger_block_of_a_split_stays_where_it_is_when_a_second_layer_takes_over() {
    let noise = [0, 1, 2].map(|time| Kind::Noise.picture((320, 240), 0, time));
    let picture = |title: usize, bar: Range<usize>| {
        Bitmap::from_fn(320, 240, |x, y| {
            noise[if y < 16 { title } else { 0 }].get(x, y) != bar.contains(&y)
        })
    };
    let flipping_title = (0..7).map(|time| picture(1 + time % 2, 0..0));
    let stepping_bar = (2..10).map(|line| picture(1, 12 * line..12 * line + 12));
    let scripts = Setup::sed1335(Plan::Full).scripts(flipping_title.chain(stepping_bar));
    let writes = Vec::from_iter(scripts.iter().map(|script| script.cycles().len()));
    // SCROLL alone flips the title, and in the end moves the bar.
    assert_eq!((writes[5], writes[13]), (3, 6), "{writes:?}");
    assert!(writes.iter().all(|&count| count < 2000), "{writes:?}");
}

#[test]
fn two_pictures_that_take_turns_cost_only_the_switching_of_a_layer() {
    let pictures = (0..8).map(|time| Kind::Dashboard.picture((320, 240), 0, 9 * (time % 2)));
    let scripts = Setup::sed1335(Plan::Safe).scripts(pictures);
    assert_eq!(scripts[5].to_string(), "C5B 0D C59 14");
    assert_eq!(scripts[6].to_string(), "C59 04 C5B 0C");
}

#[test]
fn a_slow_bus_gives_up_a_second_layer_that_is_in_the_way_of_a_scroll() {
    let mut setup = Setup::sed1335(Plan::Safe);
    setup.write_time = 90 * MICROSECOND;
    let [menu, console] = [Kind::Menu, Kind::Console]
        .map(|kind| (0..12).map(move |time| kind.picture((320, 240), 1, time)));
    let scripts = setup.scripts(menu.chain(console));
    let writes = Vec::from_iter(scripts.iter().map(|script| script.cycles().len()));
    assert_eq!(writes[10], 6, "{writes:?}");
    assert!(writes[22] < writes[11] / 5, "{writes:?}");
}

#[test]
fn repair_turns_a_sed1335_on_again_straight_after_system_set() {
    let mut planner = Setup::sed1335(Plan::Safe).planner();
    let mut script = Script::default();
    planner.update(&frame(Bitmap::blank(320, 240)), &mut script);
    script.clear();
    planner.restart_scan(&mut script);
    assert_eq!(script.to_string(), "C40 30 87 00 27 42 EF 28 00 C59 04");
    script.clear();
    planner.set_registers(&mut script);
    assert_eq!(
        script.to_string(),
        "C59 04 C44 00 00 F0 00 00 F0 00 00 00 00 C5A 00 C5B 0C C4C"
    );
}

#[test]
fn the_16_line_ac_drive_clears_wf() {
    let mut setup = Setup::sed1335(Plan::Safe);
    if let crate::panel::Chip::Sed1335(chip) = &mut setup.profile.chip {
        chip.line_ac_drive = true;
    }
    let mut script = Script::default();
    (setup.planner()).update(&frame(Bitmap::blank(320, 240)), &mut script);
    assert!(script.to_string().starts_with("C40 30 07 00 27"));
}

#[test]
fn repair_takes_the_glass_first_and_only_the_glass_once_the_rest_is_forgotten() {
    let mut planner = Setup::sed1335(Plan::Safe).planner();
    let mut script = Script::default();
    for time in 0..2 {
        planner.update(
            &frame(Kind::Noise.picture((320, 240), 0, time)),
            &mut script,
        );
    }
    assert!(script.to_string().ends_with("C44 AA 2A"));
    assert_eq!(planner.relied_on(), 32 << 10);
    planner.begin_repair();
    script.clear();
    assert!(planner.repair(9599, &mut script));
    assert!(script.to_string().starts_with("C46 AA 2A C42"));
    planner.forget_hidden();
    assert_eq!(planner.relied_on(), 9600);
    assert!(!planner.repair(1, &mut script));
}

#[test]
fn canaries_are_distinctive_bytes_of_the_picture_and_change_from_call_to_call() {
    let picture = Kind::Pages.picture((320, 240), 0, 0);
    let mut planner = Setup::sed1335(Plan::Safe).planner();
    planner.update(&frame(picture.clone()), &mut Script::default());
    let calls = [planner.canaries(), planner.canaries()];
    assert_ne!(calls[0], calls[1]);
    for canary in calls.as_flattened() {
        assert_eq!(picture.bytes()[usize::from(canary.address)], canary.byte);
        assert!(!matches!(canary.byte, 0 | 0xFF));
    }
}

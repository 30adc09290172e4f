//! The same buttons give the same menu events.

use fastrand::Rng;

use super::pick;
use crate::lcdproc::client::Client;
use crate::lcdproc::fixture::Fixture;
use crate::lcdproc::peers::Lcdd;

const PRESSES: usize = 150;

const MENU: &str = r#"client_set name test
    client_add_key -exclusively z
    menu_add_item "" a action A
    menu_add_item "" k checkbox K -allow_gray true
    menu_add_item "" r ring R -strings "a\tb\tc"
    menu_add_item "" s slider S -minvalue -900 -maxvalue 900 -stepsize 3
    menu_add_item "" h action H -is_hidden true
    menu_add_item "" m menu M
    menu_add_item m c action C -menu_result close
    menu_add_item m n action N -next s
    menu_add_item m q action Q -menu_result quit
    menu_add_item m p checkbox P -prev s
    menu_set_main """#;

/// The key `z` comes back to the client after the events of the one before it.
fn events_until_z(client: &mut Client) -> Vec<String> {
    let lines = std::iter::repeat_with(|| client.line().unwrap());
    lines.take_while(|line| line != "key z").collect()
}

#[test]
fn menu_events_are_those_of_lcdd() {
    let (fixture, mut lcdd) = (Fixture::still("apu0594"), Lcdd::with_keys());
    let [mut ours, mut theirs] = [fixture.port, lcdd.port].map(Client::greeted);
    ours.run(MENU);
    theirs.run(MENU);
    let mut random = Rng::with_seed(1);
    let mut seen = String::new();
    for press in 0..PRESSES {
        let key = pick(&mut random, "Up|Up|Down|Down|Down|Enter|Enter|Enter|Escape");
        fixture.press(&format!("{key} z"));
        lcdd.press(key);
        lcdd.press("z");
        let events = events_until_z(&mut ours);
        assert_eq!(events, events_until_z(&mut theirs), "press {press}, {key}");
        seen += &events.concat();
    }
    for event in ["enter", "leave", "select", "update", "plus", "minus"] {
        assert!(seen.contains(event), "no {event} among {seen}");
    }
}

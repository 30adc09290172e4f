//! The options `blink` and `dim`.

use std::collections::BTreeSet;

use super::*;
use crate::support::wait_until;

fn shades(daemon: &Daemon, options: &[&str]) -> BTreeSet<u8> {
    daemon.ok(&[&["snapshot", "shades.png"], options].concat());
    let picture = ::image::open(daemon.path("shades.png")).unwrap();
    picture.to_luma8().into_raw().into_iter().collect()
}

#[test]
fn an_alarm_blinks_on_the_glass_of_every_panel_and_always_shows_in_a_snapshot() {
    for panel in PANELS {
        let daemon = Daemon::start(&Daemon::emulated("main", panel));
        daemon.script("surface set s\nwidget set s alarm label value=FIRE blink=yes");
        let writes = || {
            daemon.status("main")["counters"]["writes"]
                .as_u64()
                .unwrap()
        };
        let before = writes();
        for count in [1, 2, 1] {
            wait_until("the glass blinks", || {
                shades(&daemon, &["--glass"]).len() == count
            });
            assert_eq!(shades(&daemon, &[]).len(), 2);
        }
        assert_eq!(writes() == before, panel == LARGE);
    }
}

#[test]
fn a_snapshot_is_grey_only_where_half_tone_is_on() {
    for (half_tone, expected) in [(true, &[0, 128, 255][..]), (false, &[0, 255])] {
        let key = format!("half_tone = {half_tone}");
        let daemon = Daemon::start(&(Daemon::emulated("main", LARGE) + &key));
        daemon.script(
            "surface set s
             widget set s on label value=Start
             widget set s off label value=Stop dim=yes",
        );
        for options in [&[][..], &["--glass"]] {
            assert_eq!(Vec::from_iter(shades(&daemon, options)), expected);
        }
        assert_eq!(daemon.glass(), daemon.frame());
    }
}

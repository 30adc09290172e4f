//! lcdfb and LCDd put text in the same cells, and scroll it through the same positions.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;

use super::pick;
use crate::lcdproc::client::Client;
use crate::lcdproc::fixture::{Fixture, PANELS};
use crate::lcdproc::peers::Lcdd;

const SCREENS: u64 = 60;

/// Each has a cycle of at most 40 ticks, on a display 22 by 6.
const MOVING: [&str; 6] = [
    "widget_add s w scroller\nwidget_set s w 3 2 8 2 h 2 {to and fro}",
    "widget_add s w scroller\nwidget_set s w 3 2 7 2 m 2 marquee",
    "widget_add s w scroller\nwidget_set s w 3 2 6 3 v 3 {up and down it goes}",
    "widget_add s w title\nwidget_set s w {A title that slides}",
    "widget_add s f frame\nwidget_set s f 2 2 9 3 8 4 v 3
     widget_add s a string -in f\nwidget_set s a 1 2 second
     widget_add s b string -in f\nwidget_set s b 2 4 fourth",
    "screen_set s -hgt 8 -duration 24
     widget_add s a string\nwidget_set s a 1 2 second
     widget_add s b string\nwidget_set s b 1 8 eighth",
];

struct Pair {
    fixture: Fixture,
    lcdd: Lcdd,
    /// Of lcdfb and of LCDd.
    clients: [Client; 2],
    size: (usize, usize),
}

impl Pair {
    fn start(panel: &str) -> Self {
        let fixture = Fixture::still(panel);
        let rows = fixture.rows();
        let size = (rows[0].chars().count(), rows.len());
        let lcdd = Lcdd::printing(size, Duration::from_millis(5));
        let mut clients = [fixture.port, lcdd.port].map(Client::greeted);
        clients[1].run(
            "screen_add fence\nscreen_set fence -heartbeat off -priority hidden
             widget_add fence w string",
        );
        Self {
            fixture,
            lcdd,
            clients,
            size,
        }
    }

    /// Shows a new screen `s` on both, and gives LCDd's frames of it for as many ticks.
    fn show(&mut self, script: &str, ticks: usize) -> BTreeSet<Vec<String>> {
        let [ours, theirs] = &mut self.clients;
        // What LCDd prints after this screen is of the new one.
        theirs.run("widget_set fence w 1 1 ~\nscreen_set fence -priority alert");
        let is_fence = |rows: &Vec<String>| rows[0].starts_with('~');
        let mut frames = std::iter::repeat_with(|| self.lcdd.next_frame().0);
        frames.find(is_fence);
        for client in [&mut *ours, &mut *theirs] {
            client.ask("screen_del s");
            client.events();
            client.run(&format!(
                "screen_add s\nscreen_set s heartbeat off\n{script}"
            ));
        }
        ours.expect(&["listen s"]);
        theirs.run("screen_set fence -priority hidden");
        frames.skip_while(is_fence).take(ticks).collect()
    }
}

/// LCDd prints blocks and bars in ASCII, and has blanks where a graphic panel's title is solid.
fn alike(ours: &[String], theirs: &[String], graphic: bool) -> bool {
    let same = |pair| match pair {
        ('█', ' ') => graphic,
        ('█' | '▒', '#' | '-' | '|') => true,
        (ours, theirs) => ours == theirs,
    };
    let (ours, theirs) = (ours.concat(), theirs.concat());
    ours.chars().count() == theirs.len() && ours.chars().zip(theirs.chars()).all(same)
}

fn text(random: &mut Rng, longest: usize) -> String {
    let letters = (0..random.usize(..=longest)).map(|_| match random.u8(..6) {
        0 => ' ',
        _ => random.lowercase(),
    });
    letters.collect()
}

fn still_screen(random: &mut Rng, (columns, rows): (usize, usize)) -> String {
    let mut script = String::new();
    for id in 0..random.usize(1..7) {
        let (x, y) = (random.usize(..columns + 3), random.usize(..rows + 2));
        let (right, bottom) = (x + random.usize(..12), y + random.usize(..3));
        let kind = pick(random, "string|string|string|title|scroller|scroller|frame");
        let data = match kind {
            "string" => format!("{x} {y} {{{}}}", text(random, 20)),
            "title" => format!("{{{}}}", text(random, columns - 6)),
            "scroller" => {
                let direction = pick(random, "h|m|v");
                let text = text(random, 30);
                format!("{x} {y} {right} {bottom} {direction} 0 {{{text}}}")
            }
            _ => format!("{} {} {columns} {} 9 9 v 0", x + 1, y + 1, bottom + 1),
        };
        script += &format!("widget_add s {id} {kind}\nwidget_set s {id} {data}\n");
        if kind == "frame" {
            let (x, y, text) = (random.usize(..6), random.usize(..4), text(random, 9));
            script += &format!("widget_add s in{id} string -in {id}\n");
            script += &format!("widget_set s in{id} {x} {y} {{{text}}}\n");
        }
    }
    script
}

#[test]
fn still_text_lies_where_lcdd_puts_it() {
    for panel in PANELS {
        let mut pair = Pair::start(panel);
        for seed in 0..SCREENS {
            let script = still_screen(&mut Rng::with_seed(seed), pair.size);
            let theirs = pair.show(&script, 1).pop_first().unwrap();
            let ours = pair.fixture.rows();
            assert!(
                alike(&ours, &theirs, pair.fixture.reader.is_some()),
                "{panel}, seed {seed}:\n{script}ours {ours:#?}\ntheirs {theirs:#?}"
            );
        }
    }
}

#[test]
fn text_scrolls_through_the_same_positions_as_in_lcdd() {
    let mut pair = Pair::start("bg16080a");
    for script in MOVING {
        let theirs = pair.show(script, 40);
        assert!(theirs.len() > 2, "{script}");
        let mut unseen = theirs.clone();
        pair.fixture.wait_for("each of LCDd's frames", |ours| {
            let is_ours = |frame: &Vec<String>| alike(ours, frame, true);
            assert!(theirs.iter().any(is_ours), "{script}\n{theirs:#?}");
            unseen.retain(|frame| !is_ours(frame));
            unseen.is_empty()
        });
    }
}

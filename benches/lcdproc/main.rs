//! Latency from `widget_set` to the display, and idle CPU, compared with LCDd.

#![allow(dead_code, unused_imports, reason = "the tests use the rest")]

#[path = "../../tests/e2e/support/mod.rs"]
mod support;

#[path = "../../tests/e2e/lcdproc"]
mod lcdproc {
    pub mod client;
    pub mod fixture;
    pub mod peers;
}

use std::thread::sleep;
use std::time::{Duration, Instant};

use lcdfb::DisplayProxy;
use lcdproc::client::Client;
use lcdproc::fixture::{Fixture, PANELS};
use lcdproc::peers::Lcdd;

/// LCDd's default `FrameInterval`.
const TICK: Duration = Duration::from_millis(125);
const UPDATES: usize = 100;
/// Three periods of the background repair.
const IDLE: Duration = Duration::from_secs(24);

#[tokio::main(flavor = "current_thread")]
async fn main() -> zbus::Result<()> {
    for panel in PANELS {
        let fixture = Fixture::still(panel);
        let rows = fixture.rows();
        let size = (rows[0].chars().count(), rows.len());
        println!("{panel}, {}x{} cells", size.0, size.1);

        let lcdd = Lcdd::printing(size, TICK);
        let mut clients = [fixture.port, lcdd.port].map(Client::greeted);
        for client in &mut clients {
            client.run("screen_add s\nscreen_set s -heartbeat off\nwidget_add s w string");
            client.expect(&["listen s"]);
        }
        latency(&fixture, &lcdd, &mut clients).await?;
        idle(&fixture, &lcdd);
    }
    Ok(())
}

async fn latency(
    fixture: &Fixture,
    lcdd: &Lcdd,
    [ours, theirs]: &mut [Client; 2],
) -> zbus::Result<()> {
    let bus = zbus::connection::Builder::address(fixture.daemon.bus.address.as_str());
    let display = DisplayProxy::named(&bus.build().await?, "main").await?;
    let mut random = fastrand::Rng::with_seed(1);
    // So that an update reaches each server while it sleeps, at a random point of its tick.
    let mut pause = || sleep(TICK.mul_f64(random.f64()));

    let (mut our_times, mut their_times) = (Vec::new(), Vec::new());
    for count in 0..UPDATES {
        let text = format!("Served: {count:03}");
        let line = format!("widget_set s w 1 1 {{{text}}}\n");

        pause();
        let start = Instant::now();
        ours.send(&line);
        assert_eq!(ours.line().unwrap(), "success");
        display.sync().await?;
        our_times.push(start.elapsed());
        assert!(fixture.rows()[0].starts_with(&text));

        pause();
        let start = Instant::now();
        theirs.send(&line);
        let mut frames = std::iter::repeat_with(|| lcdd.next_frame());
        let (_, printed) = frames.find(|(rows, _)| rows[0].starts_with(&text)).unwrap();
        their_times.push(printed - start);
        assert_eq!(theirs.line().unwrap(), "success");
    }
    let [ours, theirs] = [our_times, their_times].map(|mut times| {
        times.sort();
        times[times.len() / 2]
    });
    let factor = theirs.div_duration_f64(ours);
    println!("  to the display {ours:.2?}, LCDd {theirs:.1?}: {factor:.0} times sooner (goal: 20)");
    Ok(())
}

/// The first span still holds the repair of cached pages, which ends once the picture is static.
fn idle(fixture: &Fixture, lcdd: &Lcdd) {
    for span in ["first", "next"] {
        let [ours, theirs] = percent_of_a_core(fixture, lcdd);
        println!(
            "  idle, {span} {IDLE:?}: {ours:.3}% of a core, LCDd {theirs:.3}% (goal: no more)"
        );
    }
}

fn percent_of_a_core(fixture: &Fixture, lcdd: &Lcdd) -> [f64; 2] {
    let used = || [fixture.daemon.process(), &lcdd.process].map(|it| it.processor_time());
    let (before, start) = (used(), Instant::now());
    sleep(IDLE);
    let (after, elapsed) = (used(), start.elapsed());
    [0, 1].map(|it| 100.0 * (after[it] - before[it]).div_duration_f64(elapsed))
}

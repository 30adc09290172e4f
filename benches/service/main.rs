//! Call latency, idle CPU and memory of the service, compared with the bus's own round trip.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/e2e/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use lcdfb::{DisplayProxy, Options};
use support::{Daemon, Run};
use zbus::fdo::PeerProxy;

const PANELS: [&str; 3] = ["cfag320240c0", "bg16080a", "apu0594"];

/// The two sides of a comparison alternate, so that other load on the machine affects both.
const ROUNDS: usize = 20;
const CALLS_IN_A_ROUND: usize = 1000;
const UPDATES: usize = 500;
/// Three periods of the background repair.
const IDLE: Duration = Duration::from_secs(24);
const LINES: usize = 200_000;

#[tokio::main(flavor = "current_thread")]
async fn main() -> zbus::Result<()> {
    let chosen = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let is_chosen = |panel: &&str| chosen.as_ref().is_none_or(|name| name == panel);
    for panel in PANELS.into_iter().filter(is_chosen) {
        println!("{panel}");
        let daemon = Daemon::with_panel(panel);
        let bus = zbus::connection::Builder::address(daemon.bus.address.as_str());
        let bus = bus.build().await?;
        let peer = PeerProxy::builder(&bus).destination("org.lcdfb1").path("/");
        let peer = peer.build().await?;
        let display = DisplayProxy::named(&bus, "main").await?;
        call_rate(&peer, &display).await?;
        latency(&peer, &display).await?;
        idle(&daemon);
        memory(&daemon);
    }
    Ok(())
}

async fn call_rate(peer: &PeerProxy<'_>, display: &DisplayProxy<'_>) -> zbus::Result<()> {
    let (mut pinging, mut setting) = (Duration::ZERO, Duration::ZERO);
    for round in 0..ROUNDS {
        let start = Instant::now();
        for _ in 0..CALLS_IN_A_ROUND {
            peer.ping().await?;
        }
        pinging += start.elapsed();
        let start = Instant::now();
        for call in 0..CALLS_IN_A_ROUND {
            let text = format!("Order {round}-{call} is ready");
            display.set_text(&text).await?;
        }
        display.sync().await?;
        setting += start.elapsed();
    }
    let [ping, set] =
        [pinging, setting].map(|it| (ROUNDS * CALLS_IN_A_ROUND) as f64 / it.as_secs_f64());
    let share = set / ping;
    println!("  SetText {set:.0}/s, Ping {ping:.0}/s: {share:.2} of it (goal: 0.5 or more)");
    display.clear().await
}

async fn latency(peer: &PeerProxy<'_>, display: &DisplayProxy<'_>) -> zbus::Result<()> {
    let surface = display.create_surface(&Options::new()).await?;
    let place = [("x", 0.into()), ("y", 0.into()), ("height", 18.into())].into();
    display
        .set_widget(&surface, "count", "label", &place)
        .await?;
    let (mut pings, mut updates) = (Vec::new(), Vec::new());
    for count in 0..UPDATES {
        let start = Instant::now();
        peer.ping().await?;
        pings.push(start.elapsed());
        let values = [("count", format!("Served: {count}").into())].into();
        let start = Instant::now();
        display.set_values(&surface, &values).await?;
        display.sync().await?;
        updates.push(start.elapsed());
    }
    let [ping, update] = [pings, updates].map(|mut times| {
        times.sort();
        times[times.len() / 2]
    });
    let trips = update.div_duration_f64(ping);
    println!("  label to glass {update:.0?}, Ping {ping:.0?}: {trips:.1} trips (goal: 10 at most)");
    Ok(())
}

fn idle(daemon: &Daemon) {
    let (before, start) = (daemon.process().processor_time(), Instant::now());
    std::thread::sleep(IDLE);
    let percent =
        100.0 * (daemon.process().processor_time() - before).div_duration_f64(start.elapsed());
    println!("  idle {percent:.2}% of a core (goal: 0.5% at most)");
}

fn memory(daemon: &Daemon) {
    let before = megabytes(daemon, "VmRSS:");
    let line = |n| {
        format!(
            "Jan 01 00:00:00 kiosk app[{n}]: request {n} took {} ms\n",
            n % 97
        )
    };
    let log: String = (0..LINES).map(line).collect();
    let start = Instant::now();
    assert!(
        daemon
            .command(&["tail"])
            .feed(log.as_bytes())
            .status
            .success()
    );
    println!(
        "  resident {before:.1} MB; after {LINES} lines in {:.1?}, {:.1} MB; peak {:.1} MB (goal: 16 MB at most)",
        start.elapsed(),
        megabytes(daemon, "VmRSS:"),
        megabytes(daemon, "VmHWM:"),
    );
}

fn megabytes(daemon: &Daemon, field: &str) -> f64 {
    daemon.memory(field) as f64 / 1e6
}

//! The socket: misbehaving clients, connection limits and reloads.

use std::net::{Ipv4Addr, TcpListener, TcpStream};

use embedded_graphics_unicodefonts::MONO_5X8;

use super::client::{Client, free_port};
use super::fixture::{Fixture, Reader, config};
use super::screens::labelled;
use crate::support::{Daemon, Kind, Run, wait_until};

#[test]
fn a_port_in_use_stops_the_start_with_its_cause() {
    let holder = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let address = holder.local_addr().unwrap();
    let daemon = Daemon::prepare(Kind::Session, &config("apu0594", address.port(), ""));
    let error = daemon.invocation().fails();
    let cause = format!("LCDproc clients on {address}: the port is in use; is LCDd still running?");
    assert!(error.contains(&cause), "{error}");
}

#[test]
fn clients_outlive_a_reload_that_changes_the_panel() {
    let mut fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.run(&labelled("s", "Still here"));
    fixture.shows(&["Still here"]);

    (fixture.daemon).configure(&config("bg16080a", fixture.port, "font = '5x8'"));
    fixture.daemon.ok(&["reload"]);
    fixture.reader = Some(Reader::new(&MONO_5X8));
    fixture.shows(&["Still here"]);
    client.run("widget_set s w 1 5 Changed");
    fixture.shows(&["Changed"]);
}

#[test]
fn a_reload_opens_moves_and_closes_the_socket() {
    let daemon = Daemon::with_panel("apu0594");
    let first = free_port();
    daemon.configure(&config("apu0594", first, ""));
    daemon.ok(&["reload"]);
    let mut client = Client::greeted(first);

    let holder = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let second = holder.local_addr().unwrap().port();
    daemon.configure(&config("apu0594", second, ""));
    assert!(daemon.fails(&["reload"]).contains("the port is in use"));
    assert_eq!(client.ask("noop"), ["noop complete"]);

    drop(holder);
    daemon.ok(&["reload"]);
    assert_eq!(client.line(), None);
    let mut client = Client::greeted(second);
    client.run(&labelled("s", "Moved"));
    client.expect(&["listen s"]);

    daemon.configure(&Daemon::emulated("main", "apu0594"));
    daemon.ok(&["reload"]);
    assert_eq!(client.line(), None);
    assert_eq!(daemon.lines().concat().trim(), "");
    assert!(TcpStream::connect((Ipv4Addr::LOCALHOST, second)).is_err());
}

#[test]
fn a_client_that_never_reads_keeps_working_in_constant_memory() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.run(&labelled("s", ""));
    // Each round is answered with 23 MB, far more than the kernel holds.
    let mut round = |name: &str| {
        client.send("screen_set\n".repeat(100_000) + &format!("widget_set s w 1 1 {name}\n"));
        fixture.shows(&[name]);
        fixture.daemon.memory("VmRSS:")
    };
    let (before, after) = (round("first"), round("second"));
    assert!(after < before + 2_000_000, "{before} bytes, then {after}");
    assert_eq!(fixture.client().ask("noop"), ["noop complete"]);
}

#[test]
fn a_line_may_come_in_pieces_but_not_be_endless() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.send("noop\nno");
    assert_eq!(client.line().unwrap(), "noop complete");
    client.send("op\r\n\0\n");
    assert_eq!(client.line().unwrap(), "noop complete");
    assert_eq!(client.ask(format!("{:8192}", "noop")), ["noop complete"]);

    client.send([b'x'; 8193]);
    let refusal = "huh? Too many bytes in a line (the limit is 8192)";
    assert_eq!(client.line().unwrap(), refusal);
    assert_eq!(client.line(), None);
}

#[test]
fn a_client_over_the_limit_is_rejected_until_another_disconnects() {
    let fixture = Fixture::still("apu0594");
    let mut clients: Vec<_> = (0..32).map(|_| fixture.client()).collect();
    let mut extra = Client::connect(fixture.port);
    let refusal = "huh? Too many clients (the limit is 32)";
    assert_eq!(extra.line().unwrap(), refusal);
    assert_eq!(extra.line(), None);

    clients[0].send("noop\nbye\nnoop\n");
    assert_eq!(clients[0].line().unwrap(), "noop complete");
    assert_eq!(clients[0].line(), None);
    fixture.client();
}

#[test]
fn disconnecting_releases_keys_and_removes_the_menu() {
    let fixture = Fixture::still("apu0594");
    let (mut first, mut second) = (fixture.client(), fixture.client());
    let claim = "client_add_key -exclusively Up";
    first.run(&format!("{claim}\nclient_set name First"));
    first.run("menu_add_item {} a action Entry\nmenu_goto {}");
    fixture.shows(&["First", "Entry"]);
    assert_eq!(second.ask(claim)[0], "huh? Could not reserve key \"Up\"");

    drop(first);
    wait_until("the key is free", || second.ask(claim) == ["success"]);
    fixture.shows_exactly(&[]);
}

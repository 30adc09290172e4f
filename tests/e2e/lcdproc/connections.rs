//! The socket: misbehaving clients, connection limits and reloads.

use std::net::{Ipv4Addr, TcpListener, TcpStream};

use embedded_graphics_unicodefonts::MONO_5X8;

use super::client::{Client, free_port};
use super::fixture::{Fixture, Reader, config};
use super::screens::labelled;
use crate::support::{Daemon, wait_until};

#[test]
fn a_port_in_use_at_the_start_is_reported_and_bound_once_it_is_free() {
    let holder = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let address = holder.local_addr().unwrap();
    let daemon = Daemon::start(&config("apu0594", address.port(), ""));
    daemon.ok(&["text", "Working"]);
    daemon.ok(&["reload"]);
    assert_eq!(daemon.lines()[0].trim(), "Working");
    let cause = format!("LCDproc clients on {address}: the port is in use; is LCDd still running?");
    assert!(daemon.ok(&["status"]).contains(&cause));
    assert_eq!(daemon.status("main")["lcdproc"], "waiting");

    drop(holder);
    // Another test's child keeps a copy of the socket until its exec, and could take a connection.
    wait_until("the daemon has the port", || {
        daemon.status("main")["lcdproc"] == "listening"
    });
    Client::greeted(address.port());
    assert_eq!(daemon.log().matches(&cause).count(), 1);
}

fn listening_on(address: &str) -> String {
    Daemon::emulated("main", "apu0594") + &format!("[lcdproc]\nlisten = '{address}'")
}

#[test]
fn an_address_that_is_not_up_does_not_stop_the_start() {
    // This range is reserved for documentation.
    let daemon = Daemon::start(&listening_on("203.0.113.77:13666"));
    assert!(daemon.ok(&["status"]).contains("has no such address"));
}

#[test]
fn a_failed_reload_to_the_same_port_keeps_the_socket_and_its_clients() {
    let port = free_port();
    let daemon = Daemon::start(&config("apu0594", port, ""));
    let mut client = Client::greeted(port);
    let holder = TcpListener::bind(("127.0.0.2", port)).unwrap();
    for (host, cause) in [
        ("203.0.113.77", "no such address"),
        ("127.0.0.2", "in use"),
        ("0.0.0.0", "in use"),
    ] {
        daemon.configure(&listening_on(&format!("{host}:{port}")));
        assert!(daemon.fails(&["reload"]).contains(cause));
        assert_eq!(client.ask("noop"), ["noop complete"]);
        Client::greeted(port);
    }
    drop(holder);
    daemon.configure(&listening_on(&format!("localhost:{port}")));
    daemon.ok(&["reload"]);
    Client::greeted(port);
    assert_eq!(daemon.status("main")["lcdproc"], "listening");
}

#[test]
fn localhost_is_every_loopback_address_that_the_machine_has() {
    let port = free_port();
    let _daemon = Daemon::start(&listening_on(&format!("localhost:{port}")));
    Client::greeted(port);
    let has_ipv6 = TcpListener::bind(("::1", 0)).is_ok();
    assert_eq!(TcpStream::connect(("::1", port)).is_ok(), has_ipv6);
}

#[test]
fn a_size_is_offered_in_the_largest_font_that_fits() {
    for (panel, size, offer) in [
        ("cfag320240c0", "20x4", "wid 20 hgt 4 cellwid 10 cellhgt 20"),
        ("bg16080a", "20x4", "wid 20 hgt 4 cellwid 8 cellhgt 13"),
        ("bg16080a", "40x2", "wid 40 hgt 2 cellwid 4 cellhgt 6"),
        ("apu0594", "8x1", "wid 8 hgt 1 cellwid 5 cellhgt 8"),
    ] {
        let fixture = Fixture::start(panel, &format!("size = '{size}'"));
        let greeting = Client::connect(fixture.port).ask("hello").remove(0);
        assert!(greeting.ends_with(offer), "{greeting}");
    }
    let fixture = Fixture::start("cfag320240c0", "size = '20x4'\nheartbeat = 'off'");
    let mut client = fixture.client();
    client.run(&labelled("s", "abcdefghijklmnopqrstuvwxyz"));
    fixture.shows_exactly(&["", "", "", "", "      abcdefghijklmnopqrst"]);

    (fixture.daemon).configure(&config("bg16080a", fixture.port, "size = '41x2'"));
    assert!(fixture.daemon.fails(&["reload"]).contains("to \"40x13\""));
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
        fixture.daemon.memory("RssAnon:")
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

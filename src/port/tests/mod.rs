//! The ports against the emulator, whose registers were written independently of the ports'.

pub mod fixture;
pub mod support;

use fastrand::Rng;

use super::wiring::Pins;
use super::{I2cDevice, Line, Soc};
use crate::emulator::{Defect, Fault};
use crate::panel::BusStyle;
use fixture::{Fixture, Host, Step};
use support::{EXPANDER, HEADER};

const HOSTS: [Host; 4] = [
    Host::Registers(Soc::Bcm2835),
    Host::Registers(Soc::Bcm2711),
    Host::Registers(Soc::Rp1),
    Host::Expander { iocon: 0 },
];

const STYLES: [BusStyle; 2] = [BusStyle::Intel8080, BusStyle::Motorola6800];

/// Any pins in any order, with or without each optional line of the bus.
fn random_pins(host: Host, rng: &mut Rng) -> Pins {
    let mut free: Vec<u32> = match host {
        Host::Registers(_) => (0..28).collect(),
        Host::Expander { .. } => (0..7).chain(8..15).collect(),
    };
    rng.shuffle(&mut free);
    let data = std::array::from_fn(|_| free.pop());
    if let Host::Expander { .. } = host {
        free.extend([7, 15]);
        rng.shuffle(&mut free);
    }
    let is_switch = |line| matches!(line, Line::Power | Line::DisplayOff);
    let wired = |line| (line as usize) < 3 || !is_switch(line) && rng.bool();
    let lines = Line::ALL
        .map(wired)
        .map(|wired| free.pop().filter(|_| wired));
    Pins { data, lines }
}

#[test]
fn bytes_cross_any_wiring_both_ways_and_opening_makes_no_cycle() {
    let mut rng = Rng::with_seed(2);
    for (host, style) in HOSTS.into_iter().flat_map(|h| STYLES.map(|s| (h, s))) {
        for _ in 0..40 {
            let fixture = Fixture::new(host, style, random_pins(host, &mut rng));
            let mut port = fixture.open().unwrap();
            let counters = fixture.panel.counters();
            assert_eq!((counters.writes, counters.reads), (0, 0), "{fixture}");
            fixture.assert_works(&mut *port, &mut rng);
            assert_eq!(port.check(), Ok(()), "{fixture}");
            fixture.assert_no_violation();
        }
    }
}

#[test]
fn a_port_opens_cleanly_wherever_its_predecessor_was_killed() {
    let mut rng = Rng::with_seed(3);
    for (host, style) in HOSTS.into_iter().flat_map(|h| STYLES.map(|s| (h, s))) {
        let cycles = [
            Step::write(style, true, 0x42),
            Step::write(style, false, 0xA5),
            Step::write(style, true, 0x43),
            Step::read(style),
        ]
        .concat();
        for killed_after in (0..cycles.len()).flat_map(|steps| [steps; 3]) {
            let fixture = Fixture::new(host, style, random_pins(host, &mut rng));
            let mut killed = fixture.open().unwrap();
            fixture.run(&mut *killed, &cycles[..killed_after]).unwrap();
            // A flush reads the pins, which must not be the last word on a read cycle.
            fixture.run(&mut *killed, &[Step::Sample]).unwrap();
            drop(killed);

            fixture.assert_works(&mut *fixture.open().unwrap(), &mut rng);
            fixture.assert_no_violation();
        }
    }
}

#[test]
fn a_pulse_that_is_not_flushed_does_get_caught() {
    let fixture = Fixture::new(HOSTS[2], BusStyle::Intel8080, HEADER);
    let mut port = fixture.open().unwrap();
    for high in [false, true] {
        fixture.panel.clock().advance(1000);
        port.set_line(Line::WriteOrDirection, high).unwrap();
    }
    port.flush().unwrap();
    assert_ne!(fixture.panel.counters().timing_violations, 0);
}

#[test]
fn an_expander_opens_from_any_mode_and_with_inverted_reads() {
    let mut rng = Rng::with_seed(4);
    for iocon in [0x00, 0x20, 0x80, 0xA0, 0xFE] {
        let host = Host::Expander { iocon };
        let fixture = Fixture::new(host, BusStyle::Intel8080, random_pins(host, &mut rng));
        let polarity = if iocon & 0x80 == 0 { 0x02 } else { 0x01 };
        fixture.expander().write(&[polarity, 0xFF]).unwrap();
        fixture.assert_works(&mut *fixture.open().unwrap(), &mut rng);
        fixture.assert_no_violation();
    }
}

#[test]
fn an_expander_streams_at_4_bytes_a_byte_and_no_wiring_needs_more_than_6() {
    let mut rng = Rng::with_seed(5);
    let (host, style) = (HOSTS[3], BusStyle::Intel8080);
    let mut cost = |pins: Option<Pins>| {
        let pins = pins.unwrap_or_else(|| random_pins(host, &mut rng));
        let fixture = Fixture::new(host, style, pins);
        let mut port = fixture.open().unwrap();
        fixture
            .run(&mut *port, &Step::write(style, true, 0x42))
            .unwrap();
        let burst = (0..1000).flat_map(|_| Step::write(style, false, rng.u8(..)));
        let start = fixture.panel.clock().peek();
        fixture.run(&mut *port, &burst.collect::<Vec<_>>()).unwrap();
        assert_eq!(fixture.panel.counters().writes, 1001);
        fixture.assert_no_violation();
        // In virtual time, of which an I2C byte takes 22.5 µs.
        (fixture.panel.clock().peek() - start) as f64 / 22_500.0 / 1000.0
    };
    assert!((4.0..4.05).contains(&cost(Some(EXPANDER))));
    for _ in 0..20 {
        assert!(cost(None) < 6.1);
    }
}

#[test]
fn a_power_dip_is_noticed_even_after_a_stream_has_run_through_the_registers() {
    let mut rng = Rng::with_seed(6);
    let (host, style) = (HOSTS[3], BusStyle::Intel8080);
    for bytes_after_the_dip in 0..100 {
        let fixture = Fixture::new(host, style, random_pins(host, &mut rng));
        let mut port = fixture.open().unwrap();
        fixture.panel.inject(Fault::PowerLoss);
        let burst = (0..bytes_after_the_dip).flat_map(|_| Step::write(style, false, rng.u8(..)));
        fixture.run(&mut *port, &burst.collect::<Vec<_>>()).unwrap();
        let error = port.check().unwrap_err();
        assert!(error.0.contains("lost its settings"), "{error}");
        fixture.assert_works(&mut *fixture.open().unwrap(), &mut rng);
    }
}

#[test]
fn an_expander_opens_again_wherever_a_transfer_broke_off() {
    let mut rng = Rng::with_seed(7);
    let (host, style) = (Host::Expander { iocon: 0x80 }, BusStyle::Motorola6800);
    let cycles = [Step::write(style, true, 0x43), Step::read(style)].concat();
    for after_bytes in 0..50 {
        let fixture = Fixture::new(host, style, random_pins(host, &mut rng));
        fixture.panel.impair(Defect::I2cError { after_bytes });
        let outcome = fixture
            .open()
            .and_then(|mut port| fixture.run(&mut *port, &cycles.repeat(3)));
        assert!(outcome.is_err());
        fixture.assert_works(&mut *fixture.open().unwrap(), &mut rng);
        fixture.assert_no_violation();
    }
}

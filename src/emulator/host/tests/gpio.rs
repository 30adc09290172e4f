use super::{cost, latched, panel};
use crate::clock::Clock;
use crate::emulator::fixture::{idle, violation};
use crate::emulator::host::{Board, Gpiochip, Gpiomem, Landing};
use crate::emulator::trace::Event;
use crate::emulator::{Fault, Panel, Spec};
use crate::panel::BusStyle::Intel8080;
use crate::panel::catalogue::BG16080A;
use crate::port::wiring::Pins;
use crate::port::{Line, Port, Registers};

/// D0 to D7 on 20 to 27, C/D on 17, /RD on 6 and /WR on 5.
const PINS: Pins = Pins::bus_only([20, 21, 22, 23, 24, 25, 26, 27], [17, 6, 5]);
const WR: u32 = 1 << 5;
const RD: u32 = 1 << 6;

/// The offsets that set, clear and read levels.
const BCM: [usize; 3] = [0x1C, 0x28, 0x34];
const RP1: [usize; 3] = [0x12000, 0x13000, 0x10008];

/// Toggles /WR for 1 us with 0xA5 on the data pins, reading back after each edge if `flush`.
fn write_a5(panel: &Panel, gpio: &mut Gpiomem, [set, clear, level]: [usize; 3], flush: bool) {
    for (offset, pins) in [(set, 0xA5 << 20), (clear, WR), (set, WR)] {
        gpio.write(offset, pins);
        if flush {
            gpio.read(level);
        }
        panel.clock().advance(1_000);
    }
    gpio.read(level);
}

#[test]
fn calls_cost_what_the_model_says() {
    let panel = panel(&BG16080A);
    let mut chip = Gpiochip::new(&panel, idle(Intel8080));
    assert_eq!(cost(&panel, || chip.set_data(0xFF)), 1_700);
    assert_eq!(cost(&panel, || chip.set_line(Line::Address, true)), 1_700);
    assert_eq!(cost(&panel, || chip.release_data()), 20_000);
    assert_eq!(cost(&panel, || chip.read_data()), 1_700);
}

#[test]
fn each_board_costs_what_is_published() {
    for (board, [set, _, level], expected) in [
        (Board::PI4, BCM, [20, 70, 70, 70]),
        (Board::PI4_32, BCM, [20, 70, 70, 700]),
        (Board::PI5, RP1, [25, 1100, 330, 40]),
        (Board::PI_ZERO, BCM, [100, 135, 135, 800]),
    ] {
        let panel = Panel::new(Spec::for_profile(&BG16080A), board.clock());
        let mut gpio = Gpiomem::new(&panel, &PINS, board, Landing::Late);
        let costs = [
            cost(&panel, || gpio.write(set, 0)),
            cost(&panel, || gpio.read(level)),
            cost(&panel, || gpio.read(level)),
            cost(&panel, || panel.clock().now()),
        ];
        assert_eq!(costs, expected);
    }
}

#[test]
fn a_read_back_alone_gives_no_width_when_stores_land_both_early_and_late() {
    let violations = |landing| {
        let panel = panel(&BG16080A);
        let mut gpio = Gpiomem::new(&panel, &PINS, Board::PI4, landing).requested(idle(Intel8080));
        for _ in 0..50 {
            panel.clock().advance(1_000_000);
            for offset in [0x28, 0x1C] {
                gpio.write(offset, WR);
                gpio.read(0x34);
            }
        }
        violation(&panel)
    };
    assert_eq!(violations(Landing::Early), "");
    assert_eq!(violations(Landing::Late), "");
    assert_eq!(violations(Landing::Mixed), "strobe width 0 ns, under 80");
}

#[test]
fn zeros_written_together_land_as_they_do_one_by_one() {
    for (board, [set, clear, level]) in [(Board::PI4, BCM), (Board::PI5, RP1)] {
        for landing in [Landing::Early, Landing::Late, Landing::Mixed] {
            for count in [0, 1, 2, 3, 61, 62, 63, 64, 200] {
                let outcome = |together: bool| {
                    let panel = panel(&BG16080A);
                    let mut gpio =
                        Gpiomem::new(&panel, &PINS, board, landing).requested(idle(Intel8080));
                    for offset in [clear, set].repeat(20) {
                        gpio.write(offset, WR);
                        if together {
                            gpio.write_zeros(set, count);
                        } else {
                            (0..count).for_each(|_| gpio.write(set, 0));
                        }
                    }
                    gpio.read(level);
                    let violations = panel.counters().timing_violations;
                    (violations, violation(&panel), panel.clock().peek())
                };
                assert_eq!(outcome(true), outcome(false), "{landing:?}, {count}");
            }
        }
    }
}

#[test]
fn a_gpiochip_changes_the_data_lines_one_by_one() {
    let panel = panel(&crate::panel::catalogue::APU0594);
    let mut chip = Gpiochip::new(&panel, idle(Intel8080));
    chip.set_line(Line::WriteOrDirection, false).unwrap();
    chip.set_data(0x07).unwrap();
    assert_eq!(panel.counters().timing_violations, 3);
}

#[test]
fn posted_writes_bunch_up_unless_each_is_read_back() {
    for (host, offsets, bunched) in [
        (
            Gpiomem::bcm as fn(&_, &_) -> _,
            BCM,
            "strobe width 0 ns, under 80",
        ),
        (Gpiomem::rp1, RP1, "strobe width 25 ns, under 80"),
    ] {
        for (flush, outcome) in [(true, ""), (false, bunched)] {
            let panel = panel(&BG16080A);
            let mut gpio = host(&panel, &PINS).requested(idle(Intel8080));
            write_a5(&panel, &mut gpio, offsets, flush);
            assert_eq!(latched(&panel), [Event::Data(0xA5)]);
            assert_eq!(violation(&panel), outcome);
        }
    }
}

#[test]
fn nothing_moves_before_the_lines_are_requested() {
    let panel = panel(&BG16080A);
    write_a5(&panel, &mut Gpiomem::bcm(&panel, &PINS), BCM, true);
    let mut gpio = Gpiomem::rp1(&panel, &PINS);
    gpio.write(0x12004, WR | 0xFF << 20);
    write_a5(&panel, &mut gpio, RP1, true);
    assert_eq!(latched(&panel), []);
}

#[test]
fn an_rp1_pin_needs_function_5_no_override_and_an_enabled_pad() {
    for (offset, value) in [(0x0002C, 31), (0x0002C, 0x2005), (0x20018, 0xC0)] {
        let panel = panel(&BG16080A);
        let mut gpio = Gpiomem::rp1(&panel, &PINS).requested(idle(Intel8080));
        gpio.write(offset, value);
        write_a5(&panel, &mut gpio, RP1, true);
        assert_eq!(latched(&panel), [], "{offset:#x} = {value:#x}");
    }
    let panel = panel(&BG16080A);
    let mut gpio = Gpiomem::rp1(&panel, &PINS).requested(idle(Intel8080));
    assert_eq!(gpio.read(0x10008), WR | RD);
    gpio.write(0x23018, 0x40);
    gpio.write(0x11000, 1 << 17);
    assert_eq!(gpio.read(0x10008), RD | 1 << 17);
}

#[test]
fn a_status_read_needs_every_data_pin_turned_round() {
    for (outputs_left, outcome) in [(0, ""), (1 << 21, "both sides drive the data lines")] {
        let panel = panel(&BG16080A);
        let mut gpio = Gpiomem::bcm(&panel, &PINS).requested(idle(Intel8080));
        let neighbours = gpio.read(0x08) & 0o77 << 24;
        for (offset, value) in [
            (0x08, neighbours | outputs_left),
            (0x1C, 1 << 17),
            (0x28, RD),
        ] {
            gpio.write(offset, value);
            gpio.read(0x34);
            panel.clock().advance(200);
        }
        assert_eq!((gpio.read(0x34) >> 20) & 0x20, 0x20, "STA5 is set");
        assert_eq!(violation(&panel), outcome);
    }
}

#[test]
fn other_pins_and_other_chips_offsets_are_off_limits() {
    let outcome = |host: fn(&Panel, &Pins) -> Gpiomem, offset, value| {
        let panel = panel(&BG16080A);
        host(&panel, &PINS).write(offset, value);
        violation(&panel)
    };
    assert_eq!(
        outcome(Gpiomem::bcm, 0x00, 0),
        "offset 0x0 changed a pin that is not the panel's"
    );
    assert_eq!(
        outcome(Gpiomem::bcm, 0x12000, WR),
        "offset 0x12000 is not a register that can be written"
    );
    assert_eq!(
        outcome(Gpiomem::rp1, 0x1C, WR),
        "offset 0x1c changed a pin that is not the panel's"
    );
}

#[test]
fn a_power_loss_leaves_the_hosts_own_pins_alone() {
    let panel = panel(&BG16080A);
    let mut gpio = Gpiomem::bcm(&panel, &PINS).requested(idle(Intel8080));
    panel.inject(Fault::PowerLoss);
    write_a5(&panel, &mut gpio, BCM, true);
    assert_eq!(latched(&panel), [Event::Data(0xA5)]);
}

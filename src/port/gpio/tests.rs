use std::cell::Cell;
use std::rc::Rc;

use super::fake::Kernel;
use super::*;
use crate::port::tests::support::{HEADER, IDLE, Log, write};

const DATA: &str = "[26, 5, 13, 6, 19, 12, 20, 16]";

/// A BCM register block in which every pin is an output.
struct Block(Log<String>);

impl Registers for Block {
    fn read(&mut self, _: usize) -> u32 {
        0o1_111_111_111
    }

    fn write(&mut self, _: usize, _: u32) {
        self.0.push("store".into());
    }
}

fn open(kernel: &Rc<Kernel>, label: &str, access: Access, pins: Pins) -> Result<Box<dyn Port>> {
    let gpio = Gpio {
        chip: None,
        access,
        pins,
        line_chips: Default::default(),
        open_drain_reset: false,
        take_alternate_pins: false,
    };
    let log = kernel.log.clone();
    let map = move |soc| match soc {
        Soc::Bcm2835 => Err(Error("no gpiomem".into())),
        _ => Ok(Block(log.clone())),
    };
    open_on(kernel.chip(label), &gpio, IDLE, map)
}

fn opened(access: Access) -> (Box<dyn Port>, Rc<Kernel>) {
    let kernel = Kernel::new();
    let port = open(&kernel, "pinctrl-bcm2711", access, HEADER).unwrap();
    (port, kernel)
}

fn calls(kernel: &Kernel) -> String {
    kernel.log.take().join("; ").replace(DATA, "data")
}

#[test]
fn strobes_are_taken_first_and_let_go_last_with_a_pull_to_idle() {
    let (port, kernel) = opened(Access::ChardevV2);
    assert_eq!(
        calls(&kernel),
        "[27] out 1, pulled High; [17] out 1, pulled High; [4] out 0, pulled Low; data out 0"
    );
    drop(port);
    assert_eq!(
        calls(&kernel),
        "data released; [4] released; [27] released; [17] released"
    );
}

#[test]
fn data_and_each_strobe_edge_get_calls_of_their_own_and_no_change_gets_none() {
    let (mut port, kernel) = opened(Access::ChardevV2);
    kernel.log.take();
    write(&mut *port, 0xA5);
    port.set_line(Line::Address, false).unwrap();
    port.set_line(Line::Reset, false).unwrap();
    write(&mut *port, 0xA5);
    assert_eq!(
        calls(&kernel),
        "data = A5; [17] = 0; [17] = 1; [17] = 0; [17] = 1"
    );
}

#[test]
fn a_data_direction_change_leaves_the_strobes_alone_and_sets_the_levels() {
    let (mut port, kernel) = opened(Access::ChardevV2);
    kernel.log.take();
    kernel.levels.set(0x40);
    port.release_data().unwrap();
    port.release_data().unwrap();
    assert_eq!(port.read_data(), Ok(0x40));
    port.set_data(0x3C).unwrap();
    port.check().unwrap();
    port.drive_data().unwrap();
    assert_eq!(
        calls(&kernel),
        "data in; data get; [27] = 1; [17] = 1; [4] = 0; data out 3C"
    );
}

#[test]
fn only_rp1_needs_a_read_to_flush() {
    for (label, expected) in [("pinctrl-rp1", "[4] get"), ("pinctrl-bcm2711", "")] {
        let kernel = Kernel::new();
        let mut port = open(&kernel, label, Access::ChardevV2, HEADER).unwrap();
        port.set_line(Line::WriteOrDirection, false).unwrap();
        kernel.log.take();
        port.flush().unwrap();
        assert_eq!(calls(&kernel), expected);
    }
}

#[test]
fn a_held_pin_is_named_with_its_holder_and_nothing_is_driven() {
    for (consumer, holder) in [
        ("spi0 CS0\n", r#"held by "spi0 CS0\n""#),
        ("", "held by the kernel"),
        ("lcdfb", "held by another display"),
    ] {
        let kernel = Kernel::new();
        kernel.holders.borrow_mut().insert(16, consumer.into());
        let refusal = open(&kernel, "pinctrl-rp1", Access::Auto, HEADER);
        let Error(cause) = refusal.err().unwrap();
        assert!(
            cause.starts_with("GPIO16 of ") && cause.contains(holder),
            "{cause}"
        );
        assert_eq!(calls(&kernel), "");
    }
}

#[test]
fn the_fastest_working_access_is_used_unless_one_is_configured() {
    use Access::{Auto, ChardevV2, Registers};
    for (label, access, d0, outcome) in [
        ("pinctrl-bcm2711", Auto, 26, "registers (BCM2711)"),
        ("pinctrl-rp1", Auto, 26, "registers (RP1)"),
        ("pinctrl-rp1", ChardevV2, 26, "gpiochip v2"),
        (
            "pinctrl-bcm2835",
            Auto,
            26,
            "gpiochip v2 (the slower way, because no gpiomem)",
        ),
        ("pinctrl-bcm2835", Registers, 26, "no gpiomem"),
        (
            "virtio0",
            Auto,
            26,
            "gpiochip v2 (the slower way, because the registers of \"virtio0\" are not known)",
        ),
        ("virtio0", Registers, 26, "\"virtio0\" are not known"),
        (
            "pinctrl-rp1",
            Auto,
            28,
            "gpiochip v2 (the slower way, because registers are used for header pins only, \
             and GPIO28 is not one)",
        ),
        ("pinctrl-rp1", Registers, 40, "GPIO40 is not one"),
        ("pinctrl-rp1", Auto, 54, "has 54 lines, so no GPIO54"),
    ] {
        let mut pins = HEADER;
        pins.data[0] = d0;
        let port = open(&Kernel::new(), label, access, pins);
        let said = port.map_or_else(|error| error.0, |port| port.describe());
        assert!(said.ends_with(outcome), "{label} {access:?}: {said}");
    }
}

#[test]
fn the_character_device_is_replaced_when_registers_become_available() {
    let (kernel, permitted) = (Kernel::new(), Rc::new(Cell::new(false)));
    let gpio = Gpio {
        chip: None,
        access: Access::Auto,
        pins: HEADER,
        line_chips: Default::default(),
        open_drain_reset: false,
        take_alternate_pins: false,
    };
    let (log, may_map) = (kernel.log.clone(), Rc::clone(&permitted));
    let map = move |_| match may_map.get() {
        true => Ok(Block(log.clone())),
        false => Err(Error("no permission".into())),
    };
    let mut port = open_on(kernel.chip("pinctrl-bcm2711"), &gpio, IDLE, map).unwrap();
    assert_eq!(port.check(), Ok(()));
    permitted.set(true);
    assert!(port.check().unwrap_err().0.contains("registers can now"));
}

#[test]
fn registers_are_touched_only_while_the_lines_are_held() {
    let (mut port, kernel) = opened(Access::Auto);
    let opening = calls(&kernel);
    let (requests, _) = opening.split_once("; store").unwrap();
    assert!(requests.ends_with("data out 0"), "{opening}");

    write(&mut *port, 0x01);
    assert_eq!(calls(&kernel), "store; store; store");
    assert_eq!(kernel.holders.borrow().len(), 11);
    drop(port);
    assert_eq!(kernel.holders.borrow().len(), 0);
}

#[test]
fn a_check_notices_that_the_chip_or_its_node_has_gone() {
    let losses: [fn(&Kernel); 2] = [
        |kernel| kernel.removed.set(true),
        |kernel| std::fs::remove_file(kernel.node.path()).unwrap(),
    ];
    for access in [Access::Registers, Access::ChardevV2] {
        for lose in losses {
            let (mut port, kernel) = opened(access);
            assert_eq!(port.check(), Ok(()));
            lose(&kernel);
            assert!(port.check().unwrap_err().0.ends_with("has gone away"));
        }
    }
}

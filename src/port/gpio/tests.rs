use std::cell::Cell;
use std::rc::Rc;

use super::fake::Kernel;
use super::*;
use crate::port::tests::support::{HEADER, IDLE, Log, write};

const DATA: &str = "[26, 5, 13, 6, 19, 12, 20, 16]";

/// A register block in which every pin is a plain output, but for one register's value.
#[derive(Clone)]
struct Block(Log<String>, Soc, Option<(usize, u32)>);

impl Registers for Block {
    fn read(&mut self, offset: usize) -> u32 {
        match (self.1, self.2) {
            (_, Some((odd, value))) if odd == offset => value,
            (Soc::Rp1, _) => 0x85,
            _ => 0o1_111_111_111,
        }
    }

    fn write(&mut self, _: usize, _: u32) {
        self.0.push("store".into());
    }
}

fn wiring(access: Access, pins: Pins) -> Gpio {
    Gpio {
        chip: None,
        access,
        pins,
        line_chips: Default::default(),
        open_drain_reset: false,
        take_alternate_pins: false,
    }
}

fn only_chip(kernel: &Rc<Kernel>, label: &str, gpio: &Gpio) -> Chips {
    Chips::open(gpio, |_| Ok(kernel.chip(label))).unwrap()
}

fn open(kernel: &Rc<Kernel>, label: &str, access: Access, pins: Pins) -> Result<Box<dyn Port>> {
    let (gpio, log) = (wiring(access, pins), kernel.log.clone());
    let map = move |soc| match soc {
        Soc::Bcm2835 => Err(Error("no gpiomem".into())),
        _ => Ok(Block(log.clone(), soc, None)),
    };
    open_on(only_chip(kernel, label, &gpio), &gpio, IDLE, map)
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
fn a_four_bit_bus_takes_four_pins_for_the_high_nibble() {
    let (kernel, mut pins) = (Kernel::new(), HEADER);
    pins.data[..4].fill(None);
    let mut port = open(&kernel, "pinctrl-bcm2711", Access::ChardevV2, pins).unwrap();
    kernel.log.take();
    port.set_data(0xA5).unwrap();
    assert_eq!(calls(&kernel), "[19, 12, 20, 16] = A");
    kernel.levels.set(0x3);
    assert_eq!(port.read_data(), Ok(0x30));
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
        pins.data[0] = Some(d0);
        let port = open(&Kernel::new(), label, access, pins);
        let said = port.map_or_else(|error| error.0, |port| port.describe());
        assert!(said.ends_with(outcome), "{label} {access:?}: {said}");
    }
}

#[test]
fn the_character_device_is_replaced_when_registers_become_available() {
    let (kernel, permitted) = (Kernel::new(), Rc::new(Cell::new(false)));
    let gpio = wiring(Access::Auto, HEADER);
    let (log, may_map) = (kernel.log.clone(), Rc::clone(&permitted));
    let map = move |soc| match may_map.get() {
        true => Ok(Block(log.clone(), soc, None)),
        false => Err(Error("no permission".into())),
    };
    let mut port = open_on(
        only_chip(&kernel, "pinctrl-bcm2711", &gpio),
        &gpio,
        IDLE,
        map,
    )
    .unwrap();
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

/// Opens with A0 on `pin`, and with `register` at an offset and value from the datasheet.
fn open_beside(
    label: &str,
    pin: u32,
    register: (usize, u32),
    adjust: impl Fn(&mut Gpio),
) -> (Result<()>, String) {
    let (kernel, mut gpio) = (Kernel::new(), wiring(Access::Auto, HEADER));
    gpio.pins.lines[Line::Address as usize] = Some(pin);
    adjust(&mut gpio);
    let log = kernel.log.clone();
    let map = move |soc| Ok(Block(log.clone(), soc, Some(register)));
    let port = open_on(only_chip(&kernel, label, &gpio), &gpio, IDLE, map);
    (port.map(drop), calls(&kernel))
}

#[test]
fn a_pin_in_an_alternate_function_is_refused_by_name_before_any_request() {
    for (chip, pin, register, function) in [
        ("bcm2835", 18, (0x04, 0b100 << 24), "I2S (ALT0)"),
        ("bcm2835", 14, (0x04, 0b010 << 12), "UART1 (ALT5)"),
        ("bcm2835", 4, (0x00, 0b010 << 12), "JTAG (ALT5)"),
        ("bcm2835", 4, (0x00, 0b011 << 12), "a peripheral (ALT4)"),
        ("bcm2711", 4, (0x00, 0b010 << 12), "I2C3 (ALT5)"),
        ("bcm2711", 4, (0x00, 0b011 << 12), "UART3 (ALT4)"),
        ("bcm2711", 22, (0x08, 0b111 << 6), "SD1 (ALT3)"),
        ("bcm2711", 21, (0x08, 0b110 << 3), "DPI (ALT2)"),
        ("bcm2711", 0, (0x00, 0b101), "SMI (ALT1)"),
        ("rp1", 18, (0x94, 0x82), "I2S0 (ALT2)"),
        ("rp1", 14, (0x74, 0x84), "UART0 (ALT4)"),
        ("rp1", 10, (0x54, 0x80), "SPI0 (ALT0)"),
    ] {
        let label = format!("pinctrl-{chip}");
        for access in [Access::Auto, Access::Registers, Access::ChardevV2] {
            let (outcome, calls) = open_beside(&label, pin, register, |it| it.access = access);
            let Error(cause) = outcome.unwrap_err();
            let expected = format!("GPIO{pin} is in use by {function}: ");
            assert!(cause.starts_with(&expected), "{cause}");
            assert_eq!(calls, "");
        }
        let overridden = open_beside(&label, pin, register, |it| it.take_alternate_pins = true);
        assert_eq!(overridden.0, Ok(()));
    }
}

#[test]
fn an_unused_pin_is_taken_and_so_is_one_whose_function_cannot_be_read() {
    for (label, register) in [
        ("pinctrl-bcm2711", (0x04, 0b100 << 12)),
        ("pinctrl-rp1", (0x94, 0x9F)),
        ("gpio0", (0x04, 0b100 << 24)),
    ] {
        assert_eq!(open_beside(label, 18, register, |_| ()).0, Ok(()));
    }
}

/// Puts `line` on line 26 of a second chip. D0 has that number on the first.
fn on_two_chips(line: Line, kernels: &[Rc<Kernel>; 2]) -> Result<Box<dyn Port>> {
    let mut gpio = wiring(Access::Auto, HEADER);
    gpio.pins.lines[line as usize] = Some(26);
    gpio.line_chips[line as usize] = Some("gpio1".into());
    let chips = Chips::open(&gpio, |name| match name {
        None => Ok(kernels[0].chip("pinctrl-bcm2711")),
        Some(label) => Ok(kernels[1].chip(label)),
    });
    let log = kernels[0].log.clone();
    open_on(chips?, &gpio, IDLE, move |soc| {
        Ok(Block(log.clone(), soc, None))
    })
}

#[test]
fn a_strobe_on_another_chip_is_requested_driven_and_checked_there() {
    let kernels = [Kernel::new(), Kernel::new()];
    let mut port = on_two_chips(Line::WriteOrDirection, &kernels).unwrap();
    assert!(port.describe().ends_with("the whole bus on one chip)"));
    write(&mut *port, 0xA5);
    assert_eq!(
        kernels.each_ref().map(|kernel| calls(kernel)),
        [
            "[27] out 1, pulled High; [4] out 0, pulled Low; data out 0; data = A5",
            "[26] out 1, pulled High; [26] = 0; [26] = 1"
        ]
    );
    kernels[1].removed.set(true);
    assert!(port.check().unwrap_err().0.ends_with("has gone away"));
}

#[test]
fn a_held_line_of_the_second_chip_leaves_the_first_alone() {
    let kernels = [Kernel::new(), Kernel::new()];
    kernels[1].holders.borrow_mut().insert(26, "led".into());
    let Error(cause) = on_two_chips(Line::Reset, &kernels).err().unwrap();
    assert!(
        cause.contains(kernels[1].node.path().to_str().unwrap()),
        "{cause}"
    );
    assert_eq!(calls(&kernels[0]), "");
}

#[test]
fn a_supply_switch_on_another_chip_keeps_the_bus_on_the_registers() {
    let kernels = [Kernel::new(), Kernel::new()];
    let mut port = on_two_chips(Line::Power, &kernels).unwrap();
    assert_eq!(port.describe(), "registers (BCM2711)");
    kernels[0].log.take();
    port.set_line(Line::Power, false).unwrap();
    assert_eq!(
        kernels.each_ref().map(|kernel| calls(kernel)),
        ["", "[26] out 1, pulled Low; [26] = 0"]
    );
}

#[test]
fn an_open_drain_reset_goes_through_the_kernel_even_beside_registers() {
    let (kernel, mut gpio) = (Kernel::new(), wiring(Access::Registers, HEADER));
    gpio.pins.lines[Line::Reset as usize] = Some(22);
    gpio.open_drain_reset = true;
    let log = kernel.log.clone();
    // GPIO22 reads as an input, as a released line does.
    let map = move |soc| Ok(Block(log.clone(), soc, Some((0x08, 0o1_111_111_011))));
    let chips = only_chip(&kernel, "pinctrl-bcm2711", &gpio);
    let mut port = open_on(chips, &gpio, IDLE, map).unwrap();
    assert!(calls(&kernel).contains("[22] out 1, pulled High, open drain"));
    for high in [false, true] {
        port.set_line(Line::Reset, high).unwrap();
    }
    assert_eq!(calls(&kernel), "[22] = 0; [22] = 1");
    assert_eq!(port.check(), Ok(()));
}

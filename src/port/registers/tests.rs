//! Exact accesses, against offsets and fields from the chips' documentation.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::*;
use crate::port::tests::support::{HEADER, IDLE, Log, write};

/// Plain memory that logs each access.
#[derive(Clone, Default)]
struct Block {
    words: Rc<RefCell<HashMap<usize, u32>>>,
    log: Log<String>,
}

impl Block {
    fn put(&self, offset: usize, value: u32) {
        self.words.borrow_mut().insert(offset, value);
    }
}

impl Registers for Block {
    fn read(&mut self, offset: usize) -> u32 {
        self.log.push(format!("read {offset:X}"));
        self.words.borrow().get(&offset).copied().unwrap_or(0)
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.log.push(format!("{offset:X} = {value:X}"));
        self.put(offset, value);
    }
}

fn opened(soc: Soc) -> (RegisterPort<Block>, Block) {
    let block = Block::default();
    let port = RegisterPort::new(block.clone(), soc, &HEADER, IDLE);
    block.log.take();
    (port, block)
}

#[test]
fn a_bcm_opens_line_by_line_with_the_level_before_the_direction() {
    let block = Block::default();
    // GPIO14 and GPIO15 are the serial console, and GPIO17 was left in an alternate function.
    block.put(0x04, 0x00E2_4000);
    RegisterPort::new(block.clone(), Soc::Bcm2835, &HEADER, IDLE);
    assert_eq!(
        block.log.take().join(", "),
        "1C = 8000000, read 8, 8 = 200000, read 34, \
         1C = 20000, read 4, 4 = 224000, read 34, \
         28 = 10, read 0, 0 = 1000, read 34, \
         28 = 4193060, read 0, 0 = 49000, read 4, 4 = 8264240, read 8, 8 = 240001, read 34"
    );
}

#[test]
fn rp1_gets_its_function_and_pad_after_the_level_and_only_if_it_lacks_them() {
    let block = Block::default();
    // GPIO27 has no function, an override and a disabled pad. The kernel has set up GPIO17.
    block.put(0xDC, 0x309F);
    block.put(0x2_0070, 0x96);
    block.put(0x8C, 0x85);
    block.put(0x2_0048, 0x56);
    RegisterPort::new(block.clone(), Soc::Rp1, &HEADER, IDLE);
    assert_eq!(
        block.log.take()[..12].join(", "),
        "12000 = 8000000, 12004 = 8000000, read DC, DC = 85, read 20070, 20070 = 56, read 10008, \
         12000 = 20000, 12004 = 20000, read 8C, read 20048, read 10008"
    );
}

#[test]
fn data_and_each_strobe_edge_get_stores_of_their_own() {
    for (soc, expected) in [
        (
            Soc::Bcm2711,
            "1C = 10000, 28 = 4000000, 28 = 20000, 1C = 20000",
        ),
        (
            Soc::Rp1,
            "12000 = 10000, 13000 = 4000000, 13000 = 20000, 12000 = 20000",
        ),
    ] {
        let (mut port, block) = opened(soc);
        write(&mut port, 0x03);
        block.log.take();
        write(&mut port, 0x82);
        assert_eq!(block.log.take().join(", "), expected);
    }
}

#[test]
fn what_changes_nothing_costs_nothing() {
    let (mut port, block) = opened(Soc::Bcm2711);
    port.set_data(0).unwrap();
    port.set_line(Line::ReadOrEnable, true).unwrap();
    port.set_line(Line::Reset, false).unwrap();
    port.drive_data().unwrap();
    port.flush().unwrap();
    assert_eq!(block.log.take(), [""; 0]);

    port.set_data(0x02).unwrap();
    port.flush().unwrap();
    port.flush().unwrap();
    assert_eq!(block.log.take(), ["1C = 20", "read 34"]);
}

#[test]
fn padding_sets_no_pin_and_is_counted_with_the_other_accesses() {
    for (soc, store) in [(Soc::Bcm2835, "1C = 0"), (Soc::Rp1, "12000 = 0")] {
        let (mut port, block) = opened(soc);
        port.take_accesses();
        port.pad(2);
        assert_eq!(block.log.take(), [store; 2]);
        port.set_data(0x02).unwrap();
        port.flush().unwrap();
        assert_eq!(
            port.take_accesses(),
            Accesses {
                stores: 3,
                reads: 1
            }
        );
    }
}

#[test]
fn a_data_direction_change_keeps_a_field_that_changed_meanwhile() {
    let (mut port, block) = opened(Soc::Bcm2835);
    block.put(0x00, 0x0004_9100);
    port.release_data().unwrap();
    assert_eq!(
        block.log.take().join(", "),
        "read 0, 0 = 1100, read 4, 4 = 200000, read 8, 8 = 200000"
    );
    block.put(0x34, 0x0C03_0030);
    assert_eq!(port.read_data(), Ok(0x83));
}

#[test]
fn rp1_changes_the_data_direction_in_one_store() {
    let (mut port, block) = opened(Soc::Rp1);
    port.release_data().unwrap();
    port.drive_data().unwrap();
    assert_eq!(block.log.take(), ["13004 = 4193060", "12004 = 4193060"]);
}

#[test]
fn a_check_reloads_the_latches_and_names_a_pin_that_was_taken() {
    let (mut port, block) = opened(Soc::Bcm2711);
    assert_eq!(port.check(), Ok(()));
    let log = block.log.take();
    assert_eq!(log[log.len() - 2..], ["1C = 8020000", "28 = 4193070"]);
    block.put(0x08, 0x0004_0001);
    assert!(
        port.check()
            .unwrap_err()
            .0
            .starts_with("GPIO27 is no longer")
    );

    for (offset, value) in [(0x1_0004, 0x0C19_3070), (0x8C, 0x02), (0x2_0048, 0xC0)] {
        let (mut port, block) = opened(Soc::Rp1);
        block.put(0x1_0004, 0x0C1B_3070);
        assert_eq!(port.check(), Ok(()));
        block.put(offset, value);
        assert!(
            port.check()
                .unwrap_err()
                .0
                .starts_with("GPIO17 is no longer")
        );
    }
}

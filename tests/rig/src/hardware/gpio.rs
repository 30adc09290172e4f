//! The GPIO device of the virtio specification.

use std::thread::sleep;
use std::time::Duration;

use super::vhost::Device;
use super::{Board, Hardware};

const LINES: u16 = 32;

const GET_DIRECTION: u16 = 2;
const SET_DIRECTION: u16 = 3;
const GET_VALUE: u16 = 4;
const SET_VALUE: u16 = 5;

const RELEASED: u8 = 0;
const OUTPUT: u8 = 1;
const INPUT: u8 = 2;

pub struct GpioDevice(pub Hardware);

impl Device for GpioDevice {
    /// The second is for interrupts, which are not offered.
    const QUEUES: usize = 2;
    const FEATURES: u64 = 0;

    /// The number of lines, padding, and a length of 0 for their names.
    fn configuration(&self) -> Vec<u8> {
        u64::from(LINES).to_le_bytes().into()
    }

    fn answer(&mut self, request: &[u8], reply: &mut [u8]) {
        let word = |at: usize| u16::from_le_bytes([request[at], request[at + 1]]);
        let (kind, line, value) = (word(0), 1 << word(2), request[4]);
        let attempt =
            move |board: &mut Board| (!board.is_jammed()).then(|| act(board, kind, line, value));
        let outcome = loop {
            match self.0.board(attempt) {
                Some(outcome) => break outcome,
                None => sleep(Duration::from_millis(100)),
            }
        };
        match outcome {
            Some(value) => reply[1] = value,
            None => reply[0] = 1,
        }
    }
}

fn act(board: &mut Board, kind: u16, line: u32, value: u8) -> Option<u8> {
    board.catch_up();
    match (kind, value) {
        (GET_VALUE, _) => return Some(board.level(line).into()),
        (GET_DIRECTION, _) if board.outputs & line != 0 => return Some(OUTPUT),
        (GET_DIRECTION, _) => return Some(INPUT),
        (SET_VALUE, 0) => board.latches &= !line,
        (SET_VALUE, _) => board.latches |= line,
        (SET_DIRECTION, OUTPUT) => board.outputs |= line,
        (SET_DIRECTION, RELEASED) if board.keeps_outputs => {}
        (SET_DIRECTION, RELEASED | INPUT) => board.outputs &= !line,
        _ => return None,
    }
    board.drive();
    Some(0)
}

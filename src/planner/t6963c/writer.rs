//! Turns marked bytes into single writes and auto writes.

use crate::controller::Script;
use crate::controller::t6963c::command::{Command, Step};
use crate::planner::cost_model::CostModel;
use crate::planner::mask::ByteMask;
use crate::planner::runs;

pub struct Writer {
    cost_model: CostModel,
    pointer: Option<usize>,
}

impl Writer {
    pub fn new(cost_model: CostModel) -> Self {
        let pointer = None;
        Self {
            cost_model,
            pointer,
        }
    }

    pub fn forget_pointer(&mut self) {
        self.pointer = None;
    }

    pub fn write(&mut self, ram: &[u8], mask: &ByteMask, script: &mut Script) {
        for run in runs::rows(mask, self.cost_model) {
            if self.pointer.replace(run.end) != Some(run.start) {
                script.push(Command::AddressPointer(run.start as u16));
            }
            script.push(match &ram[run] {
                &[byte] => Command::Write(byte, Step::Forward),
                bytes => Command::AutoWrite(bytes),
            });
        }
    }
}

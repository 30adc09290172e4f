//! Turns marked bytes into CSRDIR, CSRW and MWRITE.

use crate::controller::Script;
use crate::controller::sed1335::command::{Command, Direction};
use crate::planner::Plan;
use crate::planner::cost_model::CostModel;
use crate::planner::mask::ByteMask;
use crate::planner::runs::{Column, RunSplitter};

pub struct Writer {
    splitter: RunSplitter,
    cursor: Cursor,
    /// The column runs that have yet to be written, the lowest address last.
    waiting: Vec<Column>,
    column: Vec<u8>,
}

struct Cursor {
    address: Option<u16>,
    direction: Direction,
    pitch: usize,
    /// A CSRW may be cut short after its low byte.
    short_csrw: bool,
}

impl Writer {
    pub fn new(cost_model: CostModel, pitch: usize, ram: usize, plan: Plan) -> Self {
        Self {
            splitter: RunSplitter::new(cost_model, pitch, ram),
            cursor: Cursor {
                address: None,
                direction: Direction::Right,
                pitch,
                short_csrw: plan > Plan::Plain,
            },
            waiting: Vec::with_capacity(ram / cost_model.overhead + pitch),
            column: Vec::with_capacity(ram / pitch + 1),
        }
    }

    pub fn reset(&mut self, script: &mut Script) {
        script.push(Command::CursorDirection(self.cursor.direction));
        self.forget_cursor();
    }

    pub fn forget_cursor(&mut self) {
        self.cursor.address = None;
    }

    pub fn write(&mut self, ram: &[u8], mask: &ByteMask, script: &mut Script) {
        let (columns, mut rows) = self.splitter.divide(mask);
        let cursor = &mut self.cursor;
        let mut write_rows = |cursor: &mut Cursor, script: &mut Script| {
            for run in rows.by_ref() {
                cursor.write(run.start, Direction::Right, &ram[run], script);
            }
        };
        // Starting in the cursor's current direction saves a CSRDIR.
        if cursor.direction == Direction::Right {
            write_rows(cursor, script);
        }
        self.waiting.extend(columns.iter().rev());
        while let Some(run) = cursor.take_nearest(&mut self.waiting) {
            self.column.clear();
            let bytes = ram[run.first..=run.last].iter().step_by(cursor.pitch);
            self.column.extend(bytes);
            cursor.write(run.first, Direction::Down, &self.column, script);
        }
        write_rows(cursor, script);
    }
}

impl Cursor {
    /// Takes a run whose address has the cursor's high byte, which saves a write, or else the last.
    fn take_nearest(&self, runs: &mut Vec<Column>) -> Option<Column> {
        let page = usize::from(self.address.unwrap_or(0) >> 8);
        let end = runs.partition_point(|run| run.first >> 8 >= page);
        match runs[..end].last() {
            Some(run) if run.first >> 8 == page => Some(runs.remove(end - 1)),
            _ => runs.pop(),
        }
    }

    fn write(&mut self, start: usize, direction: Direction, bytes: &[u8], script: &mut Script) {
        if self.direction != direction {
            self.direction = direction;
            script.push(Command::CursorDirection(direction));
        }
        let address = start as u16;
        match self.address {
            Some(now) if now == address => {}
            Some(now) if self.short_csrw && now >> 8 == address >> 8 => {
                script.push(Command::CursorWriteLow(address as u8));
            }
            _ => script.push(Command::CursorWrite(address)),
        }
        script.push(Command::MemoryWrite(bytes));
        let step = match direction {
            Direction::Down => self.pitch,
            _ => 1,
        };
        self.address = Some((start + bytes.len() * step) as u16);
    }
}

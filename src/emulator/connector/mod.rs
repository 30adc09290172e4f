//! The parallel bus: turns pin levels into bus cycles, and checks them against the datasheet.

mod pins;
#[cfg(test)]
mod tests;

use self::pins::{
    ADDRESS, DISPLAY_OFF, POWER, Phase, READ_OR_ENABLE, RESET, SELECT, SWITCHES, TRANSCEIVER,
    WRITE_OR_DIRECTION,
};
pub use self::pins::{DATA, Outputs, bit};
use super::chip::Interface;
use super::module::Module;
use super::spec::Spec;
use crate::clock::Nanos;
use crate::panel::{BusStyle, Level};
use crate::port::Line;

/// When each signal last changed, for the setup and width checks.
#[derive(Default)]
struct Timestamps {
    address_change: Nanos,
    select_change: Nanos,
    data_change: Nanos,
    strobe_start: Nanos,
}

/// The strobe that ended last.
#[derive(Clone, Copy)]
struct Strobe {
    phase: Phase,
    start: Nanos,
    end: Nanos,
    /// The minimum time from either of its edges to the same edge of the next strobe.
    cycle: Nanos,
}

pub struct Connector {
    interface: Interface,
    strap: BusStyle,
    pull: Option<Level>,
    wired: u32,
    wired_data: u8,
    /// Where resistors hold the lines that nobody drives.
    resting: u32,
    lines: u32,
    /// The level on each data line, which persists after the line is released.
    data: u8,
    host_driven: u8,
    contention: bool,
    phase: Phase,
    timestamps: Timestamps,
    previous: Option<Strobe>,
    /// What a data read has fetched; `None` in a status read.
    fetched: Option<u8>,
    sampled_early: bool,
}

impl Connector {
    pub fn new(spec: &Spec, interface: Interface) -> Self {
        let strobes_off = match spec.profile.bus {
            BusStyle::Intel8080 => READ_OR_ENABLE | WRITE_OR_DIRECTION,
            BusStyle::Motorola6800 => 0,
        };
        let resting = strobes_off | SELECT | RESET | TRANSCEIVER;
        let mut connector = Self {
            interface,
            strap: spec.strap,
            pull: spec.pull,
            wired: 0,
            wired_data: 0xFF,
            resting,
            lines: resting,
            data: 0,
            host_driven: 0,
            contention: false,
            phase: Phase::Idle,
            timestamps: Timestamps::default(),
            previous: None,
            fetched: None,
            sampled_early: false,
        };
        connector.wire(|line| spec.wired[line as usize]);
        if spec.four_bit {
            connector.wire_four_bits();
        }
        connector.lines |= connector.resting & SWITCHES;
        connector
    }

    pub fn wire(&mut self, wired: impl Fn(Line) -> bool) {
        self.wired = Line::ALL.into_iter().filter(|&l| wired(l)).map(bit).sum();
        self.resting = (self.resting & !SELECT) | (self.wired & SELECT);
        self.resting = (self.resting & !SWITCHES) | (!self.wired & SWITCHES);
    }

    /// Leaves D3 to D0 to the chip's pull-ups.
    pub fn wire_four_bits(&mut self) {
        self.wired_data = 0xF0;
    }

    pub fn is_wired(&self, line: Line) -> bool {
        self.wired & bit(line) != 0
    }

    pub fn is_high(&self, line: Line) -> bool {
        self.lines & bit(line) != 0
    }

    /// Pins that change at one moment are taken in the worst order that is still in time: a
    /// strobe ends first and starts last, so that hold and setup times come out as 0.
    pub fn change(&mut self, outputs: Outputs, at: Nanos, module: &mut Module) {
        let driven = outputs.driven & self.wired;
        let lines = (outputs.levels & driven) | (self.resting & !driven);
        let phase = Phase::of(lines, self.strap);
        let new_phase = phase != self.phase;
        if new_phase {
            self.end_strobe(phase, at, module);
        }
        self.change_lines(lines, at, module);
        self.change_data(outputs, at, module);
        if new_phase {
            self.start_strobe(phase, at, module);
        }
        self.check_contention(at, module);
    }

    fn start_strobe(&mut self, phase: Phase, at: Nanos, module: &mut Module) {
        let (timing, last) = (&self.interface, &self.timestamps);
        match phase {
            Phase::Idle => return,
            Phase::Clash => module.violation(at, format_args!("/RD and /WR are both low")),
            Phase::Write | Phase::Read => {
                require(
                    module,
                    "address setup",
                    last.address_change,
                    at,
                    timing.address_setup,
                );
                require(
                    module,
                    "select setup",
                    last.select_change,
                    at,
                    timing.select_setup,
                );
                if let Some(previous) = self.previous {
                    require(module, "cycle time", previous.start, at, previous.cycle);
                }
            }
        }
        if phase == Phase::Write && timing.may_latch_early {
            require(
                module,
                "data setup",
                last.data_change,
                at,
                timing.data_setup,
            );
        }
        if phase == Phase::Read {
            self.fetched = if self.is_high(Line::Address) == timing.status_address {
                module.begin_status_read(at);
                None
            } else {
                Some(module.read_data(at))
            };
            self.sampled_early = false;
        }
        self.phase = phase;
        self.timestamps.strobe_start = at;
    }

    fn end_strobe(&mut self, next: Phase, at: Nanos, module: &mut Module) {
        let phase = std::mem::replace(&mut self.phase, Phase::Idle);
        let (timing, start) = (&self.interface, self.timestamps.strobe_start);
        if matches!(phase, Phase::Idle | Phase::Clash) {
            return;
        }
        if next != Phase::Idle {
            return module.violation(at, format_args!("the direction changed during a strobe"));
        }
        require(module, "strobe width", start, at, timing.strobe);
        if let Some(previous) = self.previous {
            require(module, "cycle time", previous.end, at, previous.cycle);
        }
        let cycle = if phase == Phase::Write {
            self.latch(at, module);
            module.chip.write_cycle()
        } else {
            if self.sampled_early {
                module.violation(
                    at,
                    format_args!("a read was sampled before its access time"),
                );
            }
            timing.read_cycle
        };
        let end = at;
        self.previous = Some(Strobe {
            phase,
            start,
            end,
            cycle,
        });
    }

    fn latch(&self, at: Nanos, module: &mut Module) {
        let (timing, last) = (&self.interface, &self.timestamps);
        require(
            module,
            "data setup",
            last.data_change,
            at,
            timing.data_setup,
        );
        if self.host_driven != self.wired_data || !self.is_high(Line::Transceiver) {
            module.violation(at, format_args!("a write while the data lines float"));
        }
        let byte =
            module.defects.distort(self.data) | module.defects.open_lines() | !self.wired_data;
        let command = self.is_high(Line::Address) == timing.command_address;
        module.write(command, byte, last.strobe_start..at);
    }

    fn change_lines(&mut self, lines: u32, at: Nanos, module: &mut Module) {
        let changed = lines ^ std::mem::replace(&mut self.lines, lines);
        let qualifiers = match self.strap {
            BusStyle::Intel8080 => ADDRESS,
            BusStyle::Motorola6800 => ADDRESS | WRITE_OR_DIRECTION,
        };
        if changed & qualifiers != 0 {
            if self.phase != Phase::Idle {
                module.violation(at, format_args!("the address changed during a strobe"));
            } else if let Some(previous) = self.previous {
                require(
                    module,
                    "address hold",
                    previous.end,
                    at,
                    self.interface.address_hold,
                );
            }
            self.timestamps.address_change = at;
        }
        if changed & SELECT != 0 {
            if let Some(previous) = self.previous {
                require(
                    module,
                    "select hold",
                    previous.end,
                    at,
                    self.interface.select_hold,
                );
            }
            self.timestamps.select_change = at;
        }
        if changed & TRANSCEIVER != 0 {
            self.note_data_change(at, module);
        }
        if changed & RESET != 0 {
            module.set_reset(lines & RESET == 0, at);
        }
        if changed & SWITCHES != 0 {
            module.switch(lines & POWER != 0, lines & DISPLAY_OFF != 0, at);
        }
    }

    fn change_data(&mut self, outputs: Outputs, at: Nanos, module: &mut Module) {
        let driven = outputs.driven as u8 & self.wired_data;
        let data = (outputs.levels as u8 & driven) | (self.data & !driven);
        if (data, driven) != (self.data, self.host_driven) {
            (self.data, self.host_driven) = (data, driven);
            self.note_data_change(at, module);
        }
    }

    fn note_data_change(&mut self, at: Nanos, module: &mut Module) {
        if self.phase == Phase::Write && self.interface.may_latch_early {
            module.violation(at, format_args!("the data changed during a strobe"));
        } else if let Some(write) = self.previous.filter(|strobe| strobe.phase == Phase::Write) {
            require(module, "data hold", write.end, at, self.interface.data_hold);
        }
        self.timestamps.data_change = at;
    }

    fn check_contention(&mut self, at: Nanos, module: &mut Module) {
        let still_driving = |strobe: Strobe| {
            strobe.phase == Phase::Read && at < strobe.end + self.interface.release
        };
        let chip_drives = self.phase == Phase::Read || self.previous.is_some_and(still_driving);
        let host_drives = self.host_driven != 0;
        let contention = if !self.is_wired(Line::Transceiver) {
            chip_drives && host_drives
        } else if self.is_high(Line::Transceiver) {
            chip_drives
        } else {
            host_drives
        };
        if contention && !self.contention {
            module.violation(at, format_args!("both sides drive the data lines"));
        }
        self.contention = contention;
    }

    /// The levels on the host's data pins, of which `pulled_up` have its own pull-up resistors.
    pub fn sample(&mut self, pulled_up: u8, at: Nanos, module: &mut Module) -> u8 {
        let blocked = self.is_wired(Line::Transceiver) && self.is_high(Line::Transceiver);
        let mut floating = !self.host_driven;
        let mut from_chip = floating & self.wired_data & !module.defects.open_lines();
        if blocked || !module.has_supply() {
            from_chip = 0;
        }
        if self.phase == Phase::Read {
            let byte = self.fetched.unwrap_or_else(|| module.status(at));
            self.sampled_early = at < self.timestamps.strobe_start + self.interface.access;
            let byte = if self.sampled_early { !byte } else { byte };
            self.data = (self.data & !from_chip) | (byte & from_chip);
        }
        if self.phase == Phase::Read || self.interface.bus_keepers {
            floating &= !from_chip;
        }
        match self.pull {
            Some(Level::Low) => self.data &= !floating,
            Some(Level::High) => self.data |= floating,
            None => self.data |= floating & pulled_up,
        }
        module.defects.distort(self.data)
    }
}

/// Counts a violation unless `minimum` has passed between `since` and `at`.
fn require(module: &mut Module, name: &str, since: Nanos, at: Nanos, minimum: Nanos) {
    let span = at.saturating_sub(since);
    if span < minimum {
        module.violation(at, format_args!("{name} {span} ns, under {minimum}"));
    }
}

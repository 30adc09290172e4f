//! Finds wiring faults without a single write cycle, since a faulty bus garbles commands too.

use super::ParallelBus;
use crate::bus::strobe::{idle_levels, strobe};
use crate::bus::{Bus, reads_forbidden};
use crate::clock::{MICROSECOND, Nanos};
use crate::panel::{BusStyle, Level};
use crate::port::{Line, Result};

/// Far longer than any of the chips needs, and than a ribbon cable rings.
const SETTLING: Nanos = 5 * MICROSECOND;
/// A read of an HD44780's RAM keeps it busy for most of this.
const RECOVERY: Nanos = 100 * MICROSECOND;
const TRIALS: usize = 32;

/// Data lines count from 0 for D0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineFault {
    Stuck(u8, Level),
    Shorted(u8, u8),
    Open(u8),
}

/// What responds to a read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Responder {
    None,
    /// A chip that is strapped for the other bus style.
    OtherStyle(BusStyle),
    Chip {
        /// The data lines that kept the host's level, so the chip does not reach them.
        open: Vec<LineFault>,
        /// The data lines that the chip never moved from where resistors hold them. They are
        /// open, or their bits just happened to be the same.
        unmoved: Vec<u8>,
    },
}

/// How the data lines behaved when they were released, as bit masks.
#[derive(PartialEq, Eq)]
struct Behaviour {
    /// Always kept the level that the host left on them.
    floating: u8,
    seen_low: u8,
    seen_high: u8,
}

impl Behaviour {
    /// Neither a floating line nor a resistor does this.
    fn moving(&self) -> u8 {
        self.seen_low & self.seen_high & !self.floating
    }
}

fn lines_in(mask: u8) -> impl Iterator<Item = u8> {
    (0..8).filter(move |line| mask >> line & 1 == 1)
}

impl ParallelBus {
    /// Drives patterns on the idle bus and senses its own pins. It cannot see past a transceiver.
    pub fn find_stuck_and_shorted(&mut self) -> Result<Vec<LineFault>> {
        let wired = self.data_lines;
        let mut sense = |byte| {
            self.pacer.port.set_data(byte)?;
            self.settle()?;
            self.pacer.port.read_data()
        };
        let (stuck_high, stuck_low) = (sense(0x00)?, !sense(0xFF)? & wired);
        let mut faults: Vec<_> = (lines_in(stuck_high)
            .map(|line| LineFault::Stuck(line, Level::High)))
        .chain(lines_in(stuck_low).map(|line| LineFault::Stuck(line, Level::Low)))
        .collect();
        let free = wired & !(stuck_high | stuck_low);
        for line in lines_in(free) {
            // Either level may win on shorted lines, so both are tried.
            let followers = (sense(1 << line)? | !sense(!(1 << line))?) & free;
            let others = lines_in(followers).filter(|&other| other > line);
            faults.extend(others.map(|other| LineFault::Shorted(line, other)));
        }
        Ok(faults)
    }

    /// Starts a read in each bus style, with the host's data pins released.
    pub fn find_responder(&mut self) -> Result<Responder> {
        if !self.reads {
            return Err(reads_forbidden());
        }
        // To a chip of our own style, the other style's read is an idle bus.
        let (idle, read) = (self.observe(self.style.other())?, self.observe(self.style)?);
        if idle.moving().count_ones() > 1 {
            return Ok(Responder::OtherStyle(self.style.other()));
        }
        if read == idle {
            return Ok(Responder::None);
        }
        let moved =
            (read.seen_low ^ idle.seen_low) | (read.seen_high ^ idle.seen_high) | read.moving();
        // A SED1335's status defines one bit, and the chip may well drive no other.
        let drives_a_byte = (self.data_lines & !read.floating).count_ones() > 1;
        let open = if drives_a_byte { read.floating } else { 0 };
        Ok(Responder::Chip {
            open: lines_in(open).map(LineFault::Open).collect(),
            unmoved: lines_in(self.data_lines & !moved).collect(),
        })
    }

    fn observe(&mut self, style: BusStyle) -> Result<Behaviour> {
        let mut seen = Behaviour {
            floating: 0xFF,
            seen_low: 0,
            seen_high: 0,
        };
        for trial in 0..TRIALS {
            let left = if trial % 2 == 0 { 0x00 } else { 0xFF };
            let found = self.read_after(left, style, trial % 4 >= 2)?;
            seen.floating &= !(found ^ left);
            seen.seen_low |= !found;
            seen.seen_high |= found;
        }
        Ok(seen)
    }

    /// Leaves `byte` on the data lines, and then reads as `style` would.
    fn read_after(&mut self, byte: u8, style: BusStyle, address: bool) -> Result<u8> {
        let (line, active) = strobe(style, true);
        self.pacer.port.set_data(byte)?;
        self.pacer.port.set_line(Line::Address, address)?;
        self.address = address;
        self.settle()?;
        // Changing direction also raises the write pin, which is how both styles read.
        self.set_direction(true)?;
        self.settle()?;
        self.pacer.port.set_line(Line::Select, false)?;
        self.selected = true;
        self.settle()?;
        self.pacer.port.set_line(line, active)?;
        self.settle()?;
        let found = self.pacer.port.read_data()?;
        self.pacer
            .port
            .set_line(line, idle_levels(self.style, true)[line as usize])?;
        self.settle()?;
        self.pause(RECOVERY)?;
        Ok(found)
    }

    fn settle(&mut self) -> Result<()> {
        self.pacer.port.flush()?;
        self.pacer
            .clock
            .spin_until(self.pacer.clock.now() + SETTLING);
        Ok(())
    }
}

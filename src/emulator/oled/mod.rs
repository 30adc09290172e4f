//! The SSD1306, SSD1309, SSD1315 and SH1106.

mod picture;
mod pointer;
mod scroll;
#[cfg(test)]
mod tests;
mod variant;

use fastrand::Rng;

pub use self::picture::Glass;
use self::pointer::Pointer;
use self::scroll::Scroll;
pub use self::variant::Variant;
use super::chip::{ChipModel, I2cFraming, Interface, Outcome};
use super::spec::Spec;
use crate::clock::{Nanos, SECOND};
use crate::frame::Bitmap;

const NOP: u8 = 0xE3;
const SET_LOCK: u8 = 0xFD;
const DISPLAY_OFF_FLAG: u8 = 0x40;

/// By page and column.
type Ram = [[u8; 132]; 8];

#[derive(Default)]
struct Settings {
    display_on: bool,
    pump_enabled: bool,
    /// The pump starts only as the display is switched on.
    pump_running: bool,
    internal_reference: bool,
    locked: bool,
    brightness: u8,
    all_lit: bool,
    inverse: bool,
    /// Fading out or blinking, either of which is shown as dark.
    fading: bool,
    /// Each row is shown twice.
    zoomed: bool,
    columns_mirrored: bool,
    rows_mirrored: bool,
    rows: usize,
    row_offset: usize,
    start_line: usize,
    com_pins: u8,
    clock: u8,
    precharge: u8,
    scroll: Option<Scroll>,
    scrolling_since: Option<Nanos>,
    /// The first row that scrolls upwards, and how many do.
    scroll_area: (usize, usize),
    /// When the latest scroll by one column is done.
    moving_until: Nanos,
}

impl Settings {
    fn after_reset(variant: Variant) -> Self {
        let is_sh1106 = variant == Variant::Sh1106;
        Self {
            pump_enabled: is_sh1106,
            brightness: if is_sh1106 { 0x80 } else { 0x7F },
            rows: 64,
            com_pins: 0x12,
            precharge: 0x22,
            scroll_area: (0, 64),
            ..Self::default()
        }
    }

    fn enable_pump(&mut self, enabled: bool) {
        self.pump_enabled = enabled;
        self.pump_running &= enabled;
    }
}

pub struct Oled {
    variant: Variant,
    glass: Glass,
    noise: Rng,
    settings: Settings,
    pointer: Pointer,
    ram: Ram,
    /// An opcode and the parameters so far, while more are due.
    command: Vec<u8>,
    /// What the next read of an SH1106's RAM returns.
    read_latch: u8,
    /// Bits of the status that differ from chip to chip.
    reserved_status: u8,
    latest_command: Nanos,
}

impl Oled {
    pub fn new(spec: &Spec, variant: Variant, glass: Glass) -> Self {
        let mut noise = Rng::with_seed(spec.seed);
        let mut chip = Self {
            variant,
            glass,
            settings: Settings::after_reset(variant),
            pointer: Pointer::after_reset(variant),
            ram: [[0; _]; _],
            command: Vec::new(),
            read_latch: noise.u8(..),
            reserved_status: match variant {
                Variant::Sh1106 => 8,
                _ => [3, 4, 6][noise.usize(..3)],
            },
            latest_command: 0,
            noise,
        };
        chip.corrupt_memory();
        chip
    }

    fn frame_time(&self) -> Nanos {
        let (settings, (oscillator_hz, drive)) = (&self.settings, self.variant.scan());
        let precharge = (settings.precharge & 0x0F) + (settings.precharge >> 4);
        let divider = u64::from(settings.clock & 0x0F) + 1;
        divider * (drive + u64::from(precharge)) * settings.rows as u64 * SECOND / oscillator_hz
    }

    fn scroll_steps(&self, at: Nanos) -> u64 {
        match (self.settings.scroll, self.settings.scrolling_since) {
            (Some(scroll), Some(since)) => {
                at.saturating_sub(since) / (self.frame_time() * scroll.frames_per_step)
            }
            _ => 0,
        }
    }

    /// The RAM as a continuous scroll has left it.
    fn ram_at(&self, at: Nanos) -> Ram {
        let (mut ram, settings) = (self.ram, &self.settings);
        if let Some(scroll) = settings.scroll {
            scroll.rotate(&mut ram, self.scroll_steps(at), settings.columns_mirrored);
        }
        ram
    }

    /// The byte at the pointer, unless that is past the end of a page.
    fn addressed(&mut self) -> Option<&mut u8> {
        let mut column = usize::from(self.pointer.column);
        if self.variant != Variant::Sh1106 && self.settings.columns_mirrored {
            column = 127 - column;
        }
        self.ram[usize::from(self.pointer.page)].get_mut(column)
    }

    fn execute(&mut self, command: &[u8], at: Nanos) -> Outcome {
        let (settings, is_sh1106) = (&mut self.settings, self.variant == Variant::Sh1106);
        match *command {
            [0x23, mode] => settings.fading = mode & 0x20 != 0,
            [0x26..=0x2F, ..] => return self.scroll(command, at),
            [opcode @ 0x40..=0x7F] => settings.start_line = usize::from(opcode & 0x3F),
            [0x81, level] => settings.brightness = level,
            [0x8D, pump] => settings.enable_pump(pump & 0x04 != 0),
            [opcode @ (0xA0 | 0xA1)] => settings.columns_mirrored = opcode == 0xA1,
            [0xA3, top, rows] => settings.scroll_area = ((top & 0x3F).into(), (rows & 0x7F).into()),
            [opcode @ (0xA4 | 0xA5)] => settings.all_lit = opcode == 0xA5,
            [opcode @ (0xA6 | 0xA7)] => settings.inverse = opcode == 0xA7,
            [0xA8, rows] if self.variant.allows(command) => {
                settings.rows = usize::from(rows & 0x3F) + 1;
            }
            [0xAD, pump] if is_sh1106 => {
                let changes = settings.pump_enabled != (pump & 1 != 0);
                settings.enable_pump(pump & 1 != 0);
                if changes && settings.display_on {
                    return Outcome::Forbidden("the pump was switched while the display was on");
                }
            }
            [0xAD, reference] => settings.internal_reference = reference & 0x10 != 0,
            [0xAE] => (settings.display_on, settings.pump_running) = (false, false),
            [0xAF] => {
                (settings.display_on, settings.pump_running) = (true, settings.pump_enabled);
                return Outcome::Resynchronised;
            }
            [opcode @ 0xC0..=0xCF] => settings.rows_mirrored = opcode & 0x08 != 0,
            [0xD3, offset] => settings.row_offset = usize::from(offset & 0x3F),
            [0xD5, clock] => settings.clock = clock,
            [0xD6, zoom] => settings.zoomed = zoom & 1 != 0,
            [0xD9, phases] => settings.precharge = phases,
            [0xDA, pins] => settings.com_pins = pins & if is_sh1106 { 0x10 } else { 0x30 },
            [SET_LOCK, lock] => settings.locked = lock & 0x04 != 0,
            _ => return self.pointer.execute(command),
        }
        Outcome::Taken
    }

    fn scroll(&mut self, command: &[u8], at: Nanos) -> Outcome {
        let conflict = self.conflict_with_scroll(at);
        match (command[0], Scroll::parse(self.variant, command)) {
            (0x2E, _) => {
                self.ram = self.ram_at(at);
                self.settings.scrolling_since = None;
                return Outcome::Taken;
            }
            (0x2C | 0x2D, Some(scroll)) => {
                scroll.rotate(&mut self.ram, 1, self.settings.columns_mirrored);
                self.settings.moving_until = at + 2 * self.frame_time();
            }
            (_, Some(scroll)) => self.settings.scroll = Some(scroll),
            (_, None) => self.settings.scrolling_since = Some(at),
        }
        conflict
    }

    /// For a RAM write or a scroll command, neither of which may meet a scroll.
    fn conflict_with_scroll(&self, at: Nanos) -> Outcome {
        if self.settings.scrolling_since.is_some() || at < self.settings.moving_until {
            Outcome::Forbidden("a write while the RAM scrolls")
        } else {
            Outcome::Taken
        }
    }
}

impl ChipModel for Oled {
    /// Only the serial interfaces are modelled, and their hosts keep their own time.
    fn interface(&self) -> Interface {
        Interface {
            reset_pulse: self.variant.reset_pulse(),
            ..Interface::default()
        }
    }

    fn i2c_framing(&self) -> Option<I2cFraming> {
        Some(I2cFraming::ControlBytes)
    }

    fn write_cycle(&self) -> Nanos {
        8 * self.variant.clock_period()
    }

    fn busy(&self, _at: Nanos) -> bool {
        false
    }

    fn write_command(&mut self, byte: u8, at: Nanos) -> Outcome {
        self.latest_command = at;
        let opcode = self.command.first().copied().unwrap_or(byte);
        let heard = !self.settings.locked || matches!(opcode, SET_LOCK | NOP);
        let Some(parameters) = self.variant.parameters(opcode).filter(|_| heard) else {
            return Outcome::Ignored;
        };
        self.command.push(byte);
        if self.command.len() <= parameters {
            return Outcome::Taken;
        }
        let command = std::mem::take(&mut self.command);
        let outcome = self.execute(&command, at);
        if byte == NOP {
            // The host is finishing whatever command was under way, and cannot know which.
            Outcome::Taken
        } else if self.variant.allows(&command) {
            outcome
        } else {
            Outcome::Forbidden("a setting that the command table does not have")
        }
    }

    fn write_data(&mut self, byte: u8, at: Nanos) -> Outcome {
        if self.settings.locked {
            return Outcome::Ignored;
        }
        let Some(target) = self.addressed() else {
            return Outcome::Ignored;
        };
        *target = byte;
        self.pointer.step();
        if self.command.is_empty() {
            self.conflict_with_scroll(at)
        } else {
            Outcome::Forbidden("data while a command waits for a parameter")
        }
    }

    fn read_status(&mut self, _at: Nanos) -> u8 {
        match self.settings.display_on {
            true => self.reserved_status,
            false => self.reserved_status | DISPLAY_OFF_FLAG,
        }
    }

    fn flag_bits(&self) -> u8 {
        DISPLAY_OFF_FLAG
    }

    /// An SSD gives no data on a serial interface. An SH1106 gives what the last read fetched.
    fn read_data(&mut self, _at: Nanos) -> u8 {
        if self.variant != Variant::Sh1106 {
            return self.noise.u8(..);
        }
        let fetched = self.addressed().map_or(0, |byte| *byte);
        self.pointer.step_after_read();
        std::mem::replace(&mut self.read_latch, fetched)
    }

    fn reset(&mut self, at: Nanos) {
        self.power_up(at);
    }

    /// The module is taken to have its own power-on reset.
    fn power_up(&mut self, _at: Nanos) {
        self.corrupt_memory();
        self.settings = Settings::after_reset(self.variant);
        self.pointer = Pointer::after_reset(self.variant);
        self.command.clear();
    }

    fn corrupt_memory(&mut self) {
        self.noise.fill(self.ram.as_flattened_mut());
    }

    /// Random commands reach every register, and may end in a lock or in half a command.
    fn corrupt_registers(&mut self) {
        let at = self.latest_command;
        for _ in 0..2_000 {
            self.settings.locked = false;
            let byte = self.noise.u8(..);
            self.write_command(byte, at);
        }
        self.settings.moving_until = 0;
        self.command.clear();
        let ending = [&[][..], &[SET_LOCK, 0x16], &[0xA8], &[0x26, 0x00]];
        for &byte in ending[self.noise.usize(..ending.len())] {
            self.write_command(byte, at);
        }
    }

    fn display_on(&self) -> bool {
        let settings = &self.settings;
        let has_voltage = settings.pump_running || !self.glass.needs_pump;
        let has_current = settings.internal_reference || !self.glass.needs_internal_reference;
        settings.display_on && has_voltage && has_current
    }

    fn refresh_hz(&self) -> f64 {
        match self.settings.display_on {
            true => SECOND as f64 / self.frame_time() as f64,
            false => 0.0,
        }
    }

    fn draw(&self, glass: &mut Bitmap, at: Nanos) {
        picture::draw(self, at, glass);
    }

    #[cfg(test)]
    fn brightness(&self) -> Option<u8> {
        Some(self.settings.brightness)
    }
}

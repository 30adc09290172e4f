//! The facts about an emulated module, including those that its driver cannot know.

use crate::panel::{BusStyle, Chip, Level, Profile, catalogue};
use crate::port::Line;
use crate::port::wiring::Module;

#[derive(Clone, Debug)]
pub struct Spec {
    /// The controller, the glass, and the bus style that the wiring was made for.
    pub profile: Profile,
    /// The bus style that the controller is strapped for.
    pub strap: BusStyle,
    /// Bytes of display RAM, rounded up to a power of two.
    pub ram: usize,
    /// Whether higher addresses mirror the RAM. If not, nothing answers there.
    pub ram_repeats: bool,
    pub oscillator_hz: u32,
    /// The level of the SED1335's D6 while the scan is idle.
    pub d6_idle: Level,
    /// Whether D6 follows the scan while the display is off. No datasheet says.
    pub d6_runs_while_off: bool,
    /// Whether D6 stands still while no screen block is shown. No datasheet says.
    pub d6_needs_a_block: bool,
    /// Whether D6 stands still from DISP ON until the next frame starts. No datasheet says.
    pub d6_waits_for_a_frame: bool,
    pub split_at_sl: bool,
    pub hdot_moves_right: bool,
    /// The T6963C's column strap; `None` takes the fewest that fill the glass.
    pub columns: Option<usize>,
    /// The T6963C steps from row to row by its strapped columns, as MAME's model does.
    pub fixed_pitch: bool,
    /// Whether the T6963C obeys XOR mode. If not, it mixes by OR.
    pub xor_tiles: bool,
    /// An HD44780 drops half a byte when RS changes. No datasheet says.
    pub rs_restarts_phase: bool,
    /// The supply rises too slowly for an HD44780's reset circuit.
    pub unclean_power_up: bool,
    /// Only D7 to D4 are wired, and the chip pulls the others up.
    pub four_bit: bool,
    /// Indexed by [`Line`]. An unwired line is tied: select active, supply and bias on, the
    /// others at rest.
    pub wired: [bool; Line::ALL.len()],
    /// Whether the wiring can take a read cycle.
    pub reads: bool,
    /// Where floating data lines are pulled; `None` has them hold their last level.
    pub pull: Option<Level>,
    /// Seeds the noise in RAM, in registers and in undefined bits.
    pub seed: u64,
}

impl Spec {
    /// The module that `profile` describes, with every line of the bus wired and reads allowed.
    pub fn for_profile(profile: &Profile) -> Self {
        let mut spec = Self {
            profile: profile.clone(),
            strap: profile.bus,
            ram: 0,
            ram_repeats: true,
            oscillator_hz: 46_000,
            d6_idle: Level::Low,
            d6_runs_while_off: false,
            d6_needs_a_block: false,
            d6_waits_for_a_frame: false,
            split_at_sl: false,
            hdot_moves_right: false,
            columns: None,
            fixed_pitch: false,
            xor_tiles: true,
            rs_restarts_phase: false,
            unclean_power_up: false,
            four_bit: false,
            wired: Line::ALL.map(|line| !matches!(line, Line::Power | Line::DisplayOff)),
            reads: true,
            pull: None,
            seed: 1335,
        };
        match profile.chip {
            Chip::Sed1335(chip) => {
                spec.ram = chip.layout.ram;
                spec.oscillator_hz = chip.oscillator_hz;
                spec.d6_idle = chip.d6_idle.unwrap_or(Level::Low);
                spec.split_at_sl = chip.split_at_sl;
                spec.hdot_moves_right = chip.hdot_moves_right;
            }
            Chip::T6963c(chip) => {
                spec.ram = chip.layout.ram;
                spec.oscillator_hz = chip.oscillator_hz;
                spec.xor_tiles = chip.xor_tiles;
            }
            Chip::Apu0594(_) | Chip::Oled(_) => {}
            Chip::Hd44780(_) => spec.fit_hd44780(),
        }
        if profile.name == catalogue::CFAG320240C0.name {
            // More than its profile guarantees, so that the driver's probe has something to detect.
            spec.ram = spec.ram.max(32 * 1024);
            spec.oscillator_hz = 10_000_000;
        }
        spec
    }

    /// `module`, on the wiring that was made for `profile`.
    pub fn for_module(profile: &Profile, module: &Module) -> Self {
        let mut spec = Self::for_profile(&Profile {
            name: profile.chip.name(),
            width: module.width,
            height: module.height,
            negative: module.negative,
            chip: module.chip,
            ..profile.clone()
        });
        spec.ram_repeats = module.ram_repeats;
        spec.columns = module.columns;
        spec.fixed_pitch = module.fixed_pitch;
        if let Chip::T6963c(chip) = module.chip {
            // Its maker chose the crystal that gives these straps 60 frames a second.
            let columns = spec.strapped_columns(chip.layout.pixels_per_byte);
            spec.oscillator_hz = (60 * 16 * columns * module.height.next_multiple_of(8)) as u32;
        }
        spec
    }

    /// An HD44780 at its slowest, with the few pins that it has.
    pub(super) fn fit_hd44780(&mut self) {
        self.oscillator_hz = super::hd44780::SLOWEST_OSCILLATOR_HZ;
        for line in [Line::Select, Line::Reset, Line::Transceiver] {
            self.wired[line as usize] = false;
        }
    }

    /// The columns that a T6963C scans.
    pub(super) fn strapped_columns(&self, font_width: usize) -> usize {
        let shown = self.profile.width.div_ceil(font_width);
        let fewest = [32, 40, 64].into_iter().find(|&columns| columns >= shown);
        self.columns.or(fewest).unwrap_or(80)
    }
}

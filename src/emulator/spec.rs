//! The facts about an emulated module, including those that its driver cannot know.

use crate::panel::{BusStyle, Chip, Level, Profile, catalogue};
use crate::port::Line;

#[derive(Clone, Debug)]
pub struct Spec {
    /// The controller, the glass, and the bus style that the wiring was made for.
    pub profile: Profile,
    /// The bus style that the controller is strapped for.
    pub strap: BusStyle,
    /// Bytes of display RAM, rounded up to a power of two. Higher addresses mirror it.
    pub ram: usize,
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
            oscillator_hz: 46_000,
            d6_idle: Level::Low,
            d6_runs_while_off: false,
            d6_needs_a_block: false,
            d6_waits_for_a_frame: false,
            split_at_sl: false,
            hdot_moves_right: false,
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
            }
            Chip::Apu0594(_) => {}
        }
        if profile.name == catalogue::CFAG320240C0.name {
            // More than its profile guarantees, so that the driver's probe has something to detect.
            spec.ram = spec.ram.max(32 * 1024);
            spec.oscillator_hz = 10_000_000;
        }
        spec
    }
}

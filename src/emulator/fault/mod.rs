//! The faults that users and tests can inject.

#[cfg(test)]
mod tests;

/// Something that happens to a panel in the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Fault {
    /// The supply of the panel and its expander dips and comes back
    PowerLoss,
    /// Noise fills the controller's RAM
    CorruptMemory,
    /// Noise fills the controller's registers
    CorruptRegisters,
    /// The cable comes out, and the panel and its expander lose power
    Unplug,
    /// The cable goes back in
    Plug,
}

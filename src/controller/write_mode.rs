//! How a driver times its writes, and why.

/// Each driver defines the modes that only its chip has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WriteMode {
    /// The word that `status` reports.
    pub name: &'static str,
    pub reason: &'static str,
    /// The user asked for a better mode and does not get it.
    pub is_fallback: bool,
}

impl WriteMode {
    pub const HANDSHAKE: Self = Self::new("handshake", "each write waits for the chip's status");
    pub const BLIND: Self = Self::new(
        "blind",
        "the wiring is write-only, so writes keep safe delays",
    );
    pub const BUS_PACED: Self =
        Self::new("blind", "the bus is slow enough for the chip to keep up");

    pub(super) const fn new(name: &'static str, reason: &'static str) -> Self {
        Self {
            name,
            reason,
            is_fallback: false,
        }
    }
}

//! Commands in the form that they take on the bus.

/// One write cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cycle {
    Command(u8),
    Data(u8),
}

/// A typed command that knows its own bytes.
pub trait Encode {
    fn encode(&self, script: &mut Script);
}

/// `flags` as the low bits of an opcode, the first of them highest.
pub(super) fn bits<const N: usize>(flags: [bool; N]) -> u8 {
    flags
        .into_iter()
        .fold(0, |bits, flag| bits << 1 | u8::from(flag))
}

/// A command list. Clearing it keeps its memory, so the steady state does not allocate.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Script(Vec<Cycle>);

impl Script {
    pub fn of(commands: &[impl Encode]) -> Self {
        let mut script = Self::default();
        commands
            .iter()
            .for_each(|command| command.encode(&mut script));
        script
    }

    pub fn push(&mut self, command: impl Encode) {
        command.encode(self);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn remove_first(&mut self, cycles: usize) {
        self.0.drain(..cycles);
    }

    /// Truncates the script, as if the daemon were killed while sending it.
    #[cfg(test)]
    pub fn cut_at(&mut self, cycles: usize) {
        self.0.truncate(cycles);
    }

    pub fn cycles(&self) -> &[Cycle] {
        &self.0
    }

    pub(super) fn opcode(&mut self, opcode: u8) -> &mut Self {
        self.0.push(Cycle::Command(opcode));
        self
    }

    pub(super) fn data(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend(bytes.iter().copied().map(Cycle::Data));
        self
    }
}

impl Encode for &Script {
    fn encode(&self, script: &mut Script) {
        script.0.extend(&self.0);
    }
}

/// `C46 00 10`: as datasheets print it, with a `C` before each opcode.
#[cfg(test)]
impl std::fmt::Display for Script {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let words = self.0.iter().map(|cycle| match cycle {
            Cycle::Command(byte) => format!("C{byte:02X}"),
            Cycle::Data(byte) => format!("{byte:02X}"),
        });
        f.write_str(&words.collect::<Vec<_>>().join(" "))
    }
}

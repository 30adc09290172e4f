//! Saves the choice of character sets with the cursor, as a VT220 does and `avt` does not.

use avt::Charset;
use avt::ansi::Function;

#[derive(Default)]
pub struct Charsets {
    current: Choice,
    saved: Choice,
}

#[derive(Clone, Copy)]
struct Choice {
    g0: Charset,
    g1: Charset,
    shifted: bool,
}

impl Default for Choice {
    fn default() -> Self {
        Self {
            g0: Charset::Ascii,
            g1: Charset::Ascii,
            shifted: false,
        }
    }
}

impl Charsets {
    pub fn follow(&mut self, function: &Function) {
        match *function {
            Function::Gzd4(charset) => self.current.g0 = charset,
            Function::G1d4(charset) => self.current.g1 = charset,
            Function::So => self.current.shifted = true,
            Function::Si => self.current.shifted = false,
            Function::Decsc => self.saved = self.current,
            Function::Ris | Function::Decstr => *self = Self::default(),
            _ => {}
        }
    }

    /// Returns what selects the saved sets again.
    pub fn restore(&mut self) -> [Function<'static>; 3] {
        self.current = self.saved;
        let Choice { g0, g1, shifted } = self.saved;
        let shift = if shifted { Function::So } else { Function::Si };
        [Function::Gzd4(g0), Function::G1d4(g1), shift]
    }
}

mod bus;
mod examples;
mod picture;

use crate::emulator::Spec;
use crate::emulator::fixture::Fixture;
use crate::panel::catalogue::CFAG320240C0;

/// 320x240, one blank graphics layer at address 0, and 27 idle slots in each line.
fn graphics(adjust: impl FnOnce(&mut Spec)) -> Fixture {
    let mut fixture = Fixture::with(&CFAG320240C0, adjust);
    fixture.send("[40] 30 87 07 27 42 EF 28 00  [44] 00 00 F0 00 30 F0 00 00 00 00");
    fixture.send("[5A] 00  [5B] 0C  [4C]  [46] 00 00  [42] 00*32768  [59] 04");
    fixture
}

fn plain() -> Fixture {
    graphics(|_| ())
}

//! Runs each fuzz target on its seeds, and on reproducible mutations of them.

use std::fs;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use fastrand::Rng;

const MUTANTS: u64 = 400;

/// A test for each target, and the list of their names.
macro_rules! targets {
    ($($name:ident)*) => {
        const TARGETS: &[&str] = &[$(stringify!($name)),*];
        $(#[test]
        fn $name() {
            exercise(stringify!($name), super::$name);
        })*
    };
}

targets!(calls config font lcdproc locale pbm picture reading state template terminal text trace usbip words xwd);

fn files_in(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = fs::read_dir(folder).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

fn exercise(name: &str, target: fn(&[u8]) -> bool) {
    let mut seeds = Vec::new();
    for path in files_in(&format!("fuzz/seeds/{name}")) {
        let seed = fs::read(&path).unwrap();
        assert!(target(&seed), "{} is refused", path.display());
        seeds.push(seed);
    }
    let mut accepted = 0;
    for number in 0..MUTANTS {
        let mutant = mutant(&seeds, &mut Rng::with_seed(number));
        let outcome = catch_unwind(|| target(&mutant));
        accepted += u64::from(outcome.unwrap_or_else(|_| panic!("{}", mutant.escape_ascii())));
    }
    assert!(
        accepted >= MUTANTS / 50,
        "only {accepted} got past the parser"
    );
}

fn mutant(seeds: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    const ODDITIES: [&str; 10] = [
        "0",
        "-1",
        "255",
        "65536",
        "2147483647",
        "1e308",
        "\n",
        "\x1B",
        "\0",
        "é\u{301}",
    ];
    let mut bytes = random.choice(seeds).unwrap().clone();
    for _ in 0..random.usize(1..=3) {
        let donor = random.choice(seeds).unwrap();
        let donated = &donor[random.usize(..donor.len())..];
        let patch: &[u8] = match random.u8(..4) {
            0 => &[],
            1 => &[random.u8(..)],
            2 => random.choice(ODDITIES).unwrap().as_bytes(),
            _ => &donated[..donated.len().min(random.usize(..16))],
        };
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..=patch.len().max(1)));
        bytes.splice(start..end, patch.iter().copied());
    }
    bytes
}

#[test]
fn each_target_has_a_program_that_calls_it() {
    let programs = files_in("fuzz/examples");
    assert_eq!(programs.len(), TARGETS.len());
    for (path, name) in programs.iter().zip(TARGETS) {
        assert!(path.ends_with(format!("{name}.rs")), "{}", path.display());
        let program = fs::read_to_string(path).unwrap();
        assert!(program.contains(&format!("::{name}(input)")), "{name}");
    }
}

//! The mapped registers, on qemu's Raspberry Pi 3.
//!
//! No panel can be attached to that machine. qemu traces each access to its GPIO block, and the
//! panels get the pin changes afterwards.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};

use anyhow::{Context, Result, ensure};

use crate::clock::{MICROSECOND, Nanos};
use crate::hardware::{Board, Hookup, Link};
use crate::panel::catalogue::{BG16080A, CFAG320240C0};
use crate::qemu::{self, Qemu};
use crate::{Args, Tally, pictures, wait};

/// Between them they use every function register of the header. Neither names a chip or an access.
const HOOKUPS: [Hookup; 2] = [
    Hookup {
        name: "sed1335",
        profile: CFAG320240C0,
        link: Link::Gpio([27, 22, 25, 20, 23, 26, 21, 24], &[("a0", 17), ("e", 18)]),
        reads: false,
        options: "",
    },
    Hookup {
        name: "t6963c",
        profile: BG16080A,
        link: Link::Gpio(
            [13, 6, 7, 8, 12, 11, 10, 9],
            &[("a0", 16), ("wr", 5), ("reset", 4)],
        ),
        reads: false,
        options: "",
    },
];

const MACHINE: &str = "-M raspi3b -dtb guest/dtb -initrd initrd
    -trace memory_region_ops_* -msg timestamp=on -D trace.log";
const KERNEL: &str = "earlycon=pl011,0x3f201000 keep_bootcon maxcpus=1";

const SCRIPT: &str = r#"
export LCDFB_BUS=session
lcdfb daemon --config /lcdfb.toml &
for display in sed1335 t6963c; do
    until lcdfb --display $display status 2>&1 | grep -q ': ready'; do sleep 1; done
    lcdfb --display $display status | grep 'registers (BCM2835)'
    lcdfb --display $display image /$display.pbm
done
kill $!
wait $!
"#;

const GPFSEL0: u64 = 0x00;
const GPFSEL2: u64 = 0x08;
const GPSET0: u64 = 0x1C;
const GPCLR0: u64 = 0x28;
const GPLEV0: u64 = 0x34;

/// Stops at the first step that fails.
pub fn run(args: &Args, tally: &Tally) -> Option<()> {
    let see = || format!("see {}", args.work.display());
    let mut board = Board::with(&HOOKUPS);
    tally.check("the daemon maps the registers", || {
        boot(args).with_context(see)
    })?;
    tally.check("qemu's pins follow the writes", || {
        replay(args, &mut board).with_context(see)
    })?;
    tally.check("the writes draw the pictures", || {
        inspect(args, &board).with_context(see)
    })
}

fn boot(args: &Args) -> Result<()> {
    let extra = args.work.join("extra");
    fs::create_dir(&extra)?;
    fs::write(extra.join("script"), SCRIPT)?;
    let toml = HOOKUPS.map(|hookup| hookup.toml() + "on_stop = 'keep'\nrepair_period = 'off'\n");
    fs::write(extra.join("lcdfb.toml"), toml.concat())?;
    for Hookup { name, profile, .. } in &HOOKUPS {
        pictures::save(
            &pictures::card(profile, 1),
            &extra.join(format!("{name}.pbm")),
        )?;
    }
    fs::copy(args.guest.join("initrd"), args.work.join("initrd"))?;
    let append = r#"dpkg-deb --fsys-tarfile "$1" | tar -x -C extra ./usr/bin/lcdfb
        cd extra; find . | cpio --quiet --create --format=newc >>../initrd"#;
    qemu::prepare(&args.work, &args.package, append)?;

    let mut qemu = Qemu::start(&args.guest, &args.work, MACHINE, KERNEL)?;
    let said = |words| qemu::console(&args.work).contains(words);
    wait::until("the guest's script", || {
        qemu.ensure_running()?;
        ensure!(!said("Kernel panic"), "the guest has crashed");
        Ok(said("script has ended"))
    })?;
    ensure!(
        said("status 0: script has ended"),
        "the guest's script has failed"
    );
    Ok(())
}

fn replay(args: &Args, board: &mut Board) -> Result<()> {
    let (mut readings, mut wide_writes, mut latest) = (0, 0, None);
    for line in BufReader::new(File::open(args.work.join("trace.log"))?).lines() {
        let line = line?;
        if !line.ends_with("name 'bcm2835_gpio'") {
            continue;
        }
        let Access {
            at,
            write,
            offset,
            value,
        } = Access::parse(&line).context(line.clone())?;
        // The trace counts whole microseconds, so each span is taken at its longest.
        board.let_pass(at.saturating_sub(latest.replace(at).unwrap_or(at)) + MICROSECOND);
        match (write, offset) {
            (true, GPSET0) => board.latches |= value,
            (true, GPCLR0) => board.latches &= !value,
            (true, GPFSEL0..=GPFSEL2) => select_functions(board, offset / 4, value),
            (false, GPLEV0) => {
                ensure!(
                    value == board.latches,
                    "expected {:#x}: {line}",
                    board.latches
                );
                readings += 1;
            }
            _ => {}
        }
        wide_writes += u32::from(write && offset == GPSET0 && value.count_ones() > 1);
        board.drive();
    }
    println!("qemu's levels were compared {readings} times");
    ensure!(readings > 10_000, "the levels were hardly read back");
    // The kernel's driver would have set one pin at a time.
    ensure!(
        wide_writes > 100,
        "only {wide_writes} writes set several pins"
    );
    Ok(())
}

/// A register has three bits for each of ten pins, and 1 makes an output.
fn select_functions(board: &mut Board, register: u64, value: u32) {
    for place in 0..10 {
        let pin = 1 << (10 * register + place);
        board.outputs &= !pin;
        if (value >> (3 * place)) & 7 == 1 {
            board.outputs |= pin;
        }
    }
}

fn inspect(args: &Args, board: &Board) -> Result<()> {
    for Hookup { name, profile, .. } in &HOOKUPS {
        let panel = board.panel(name);
        let violation = panel.counters().first_violation;
        ensure!(violation.is_none(), "{name}: {violation:?}");
        pictures::compare(&panel.glass(), &pictures::card(profile, 1), &args.work)
            .context(*name)?;
    }
    Ok(())
}

struct Access {
    at: Nanos,
    write: bool,
    offset: u64,
    value: u32,
}

impl Access {
    /// Reads `PID@SECONDS.MICROSECONDS:memory_region_ops_write ... addr 0x3f20001c value 0x10 ...`.
    fn parse(line: &str) -> Option<Self> {
        let (time, event) = line.split_once('@')?.1.split_once(':')?;
        let field = |name| {
            let mut words = event.split(' ').skip_while(|&word| word != name);
            u64::from_str_radix(words.nth(1)?.strip_prefix("0x")?, 16).ok()
        };
        Some(Self {
            at: time.replace('.', "").parse::<Nanos>().ok()? * MICROSECOND,
            write: event.starts_with("memory_region_ops_write"),
            offset: field("addr")? % 0x1000,
            value: field("value")? as u32,
        })
    }
}

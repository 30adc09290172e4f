//! The GPIO registers, mapped from `/dev/gpiomem`, which needs no root.

#![allow(unsafe_code)]

use std::fs::OpenOptions;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use memmap2::{MmapOptions, MmapRaw};

use crate::port::node::Kind;
use crate::port::{Registers, Result, Soc};

const GPIOMEM: Kind = Kind {
    group: "gpio",
    if_missing: "only Raspberry Pi's own kernels have it",
};

pub struct Gpiomem(MmapRaw);

impl Gpiomem {
    pub fn of(soc: Soc) -> Result<Self> {
        match soc {
            Soc::Bcm2835 | Soc::Bcm2711 => Self::map(Path::new("/dev/gpiomem"), 0x1000),
            Soc::Rp1 => Self::map(Path::new("/dev/gpiomem0"), 0x3_0000),
        }
    }

    fn map(path: &Path, length: usize) -> Result<Self> {
        OpenOptions::new()
            .read(true)
            .write(true)
            .custom_flags(libc::O_SYNC)
            .open(path)
            .and_then(|file| MmapOptions::new().len(length).map_raw(&file))
            .map(Self)
            .map_err(|error| GPIOMEM.explain(path, &error))
    }

    fn register(&self, offset: usize) -> *mut u32 {
        assert!(offset.is_multiple_of(4) && offset < self.0.len());
        self.0.as_mut_ptr().wrapping_add(offset).cast()
    }
}

impl Registers for Gpiomem {
    /// The first barrier sends earlier writes ahead. The second keeps the processor from
    /// reading the clock while the answer is still on its way, which would shorten a pulse.
    fn read(&mut self, offset: usize) -> u32 {
        barrier();
        // SAFETY: `register` gives an aligned address inside the mapping, which `self` keeps.
        let value = unsafe { self.register(offset).read_volatile() };
        barrier();
        value
    }

    fn write(&mut self, offset: usize, value: u32) {
        // SAFETY: as in `read`; the mapping is writable, and no Rust reference points into it.
        unsafe { self.register(offset).write_volatile(value) }
    }
}

/// An atomic fence covers only the processor's own cores here, and RP1 lies beyond them.
#[cfg(target_arch = "aarch64")]
fn barrier() {
    // SAFETY: the instruction only waits for earlier accesses; it changes no register or memory.
    unsafe { std::arch::asm!("dsb sy", options(nostack, preserves_flags)) }
}

/// The same barrier as ARMv6 spells it, which has no `dsb`. Later processors still take this.
#[cfg(target_arch = "arm")]
fn barrier() {
    // SAFETY: as above. The architecture allows this operation outside the kernel.
    unsafe {
        std::arch::asm!("mcr p15, 0, {}, c7, c10, 4", in(reg) 0_u32, options(nostack, preserves_flags));
    }
}

#[cfg(not(any(target_arch = "aarch64", target_arch = "arm")))]
fn barrier() {
    std::sync::atomic::fence(std::sync::atomic::Ordering::SeqCst);
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::FileExt;

    use super::*;

    #[test]
    fn accesses_are_shared_words_at_byte_offsets() {
        let block = tempfile::NamedTempFile::new().unwrap();
        let file = block.as_file();
        file.set_len(0x1000).unwrap();
        let mut registers = Gpiomem::map(block.path(), 0x1000).unwrap();

        file.write_all_at(&0x0BAD_CAFE_u32.to_ne_bytes(), 0x34)
            .unwrap();
        assert_eq!(registers.read(0x34), 0x0BAD_CAFE);

        registers.write(0xFFC, 0x1234_5678);
        let mut word = [0; 4];
        file.read_exact_at(&mut word, 0xFFC).unwrap();
        assert_eq!(u32::from_ne_bytes(word), 0x1234_5678);
    }
}

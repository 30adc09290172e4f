//! Keeps the daemon's resident memory to what it uses.

use std::fs;
use std::ops::Range;

use rustix::mm::{Advice, madvise};

/// Makes glibc return large blocks to the system. By default it raises its mmap threshold after
/// freeing one huge message, and then keeps that much memory.
pub fn fix_mmap_threshold() {
    #[cfg(target_env = "gnu")]
    #[allow(unsafe_code)]
    // SAFETY: this only sets the size from which a block gets a mapping of its own.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10);
    }
}

/// Much of the code that has run so far never runs again, and a real-time display would keep it
/// locked in RAM. Pages that are needed come back from the page cache.
pub fn release_start_up_code() {
    let maps = fs::read_to_string("/proc/self/maps").unwrap_or_default();
    let Some(code) = code_around(release_start_up_code as *const () as usize, &maps) else {
        return;
    };
    #[allow(unsafe_code)]
    // SAFETY: the mapping is a read-only view of the program's file, so it comes back the same.
    let release = |advice| unsafe { madvise(code.start as *mut _, code.len(), advice) };
    // Only the first works on locked pages, and it needs Linux 5.18.
    if let Err(error) =
        release(Advice::LinuxDontneedLocked).or_else(|_| release(Advice::LinuxDontNeed))
    {
        tracing::debug!("cannot release the start-up code: {error}");
    }
}

/// The mapping of a file's code that holds `address`.
fn code_around(address: usize, maps: &str) -> Option<Range<usize>> {
    maps.lines().find_map(|line| {
        let (range, rest) = line.split_once(" r-xp ")?;
        let (start, end) = range.split_once('-')?;
        let [start, end] = [start, end].map(|it| usize::from_str_radix(it, 16).ok());
        Some(start?..end?).filter(|it| it.contains(&address) && rest.contains('/'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_that_a_file_holds_is_released() {
        let maps = "1000-2000 r--p 00000000 b3:02 77 /usr/bin/lcdfb\n\
            2000-5000 r-xp 00001000 b3:02 77 /usr/bin/lcdfb\n\
            7000-8000 r-xp 00000000 00:00 0\n";
        let found = [0x1800, 0x4FFF, 0x5000, 0x7000].map(|it| code_around(it, maps));
        assert_eq!(found, [None, Some(0x2000..0x5000), None, None]);
    }
}

//! An imitation of Xvfb's screen file, as the source of the demo's mirror.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;

use rustix::fs::{MemfdFlags, memfd_create};

const HEADER_BYTES: u32 = 100;

/// It is a memfd, so it needs no writable folder and leaves nothing behind.
pub struct FakeXvfb {
    file: File,
    pub size: (usize, usize),
}

impl FakeXvfb {
    pub fn new((width, height): (usize, usize)) -> io::Result<Self> {
        let screen = Self {
            file: memfd_create("lcdfb-demo", MemfdFlags::CLOEXEC)?.into(),
            size: (width, height),
        };
        let (columns, rows) = (width as u32, height as u32);
        // XWD version 7: one byte of true colour a pixel, shared by red, green and blue.
        let header = [
            [HEADER_BYTES, 7, 2, 8, columns],
            [rows, 0, 0, 8, 0],
            [8, 8, columns, 4, 0xFF],
            [0xFF, 0xFF, 8, 0, 0],
            [columns, rows, 0, 0, 0],
        ];
        let header = header.map(|words| words.map(u32::to_be_bytes));
        screen
            .file
            .write_all_at(header.as_flattened().as_flattened(), 0)?;
        screen.show(&vec![0; width * height])?;
        Ok(screen)
    }

    pub fn path(&self) -> String {
        format!("/proc/self/fd/{}", self.file.as_raw_fd())
    }

    pub fn show(&self, greys: &[u8]) -> io::Result<()> {
        self.file.write_all_at(greys, HEADER_BYTES.into())
    }
}

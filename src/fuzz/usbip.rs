//! The bytes that the bridge reads from the kernel.

use crate::bridge::{Device, Header, Screen, step};

/// No reply would make the kernel disconnect, and the picture's file keeps its shape.
pub fn usbip(mut input: &[u8]) -> bool {
    let mut screen = Screen::unlisted(Device::parse("main 8x4").unwrap()).unwrap();
    let word = |bytes: &[u8], at: usize| u32::from_be_bytes(bytes.as_chunks().0[at / 4]);
    let mut all_answered = true;
    while let Some(next) = step(&mut screen, input) {
        let reply = next.reply;
        all_answered &= !reply.is_empty();
        if !reply.is_empty() {
            assert_eq!(word(&reply, 0), word(input, 0) + 2, "the kind");
            assert_eq!(word(&reply, 4), word(input, 4), "the sequence number");
            assert!(word(&reply, 24) <= word(input, 24), "the length");
            let data = u32::from(word(input, 12) == 1) * word(&reply, 24);
            assert_eq!(reply.len(), 48 + data as usize);
        }
        input = &input[next.length.min(input.len() as u64) as usize..];
    }
    let header = Header::read(screen.file()).unwrap();
    assert_eq!((header.width, header.height), (8, 4));
    assert_eq!(screen.file().metadata().unwrap().len(), 32 + 8 * 4 * 4);
    all_answered && input.is_empty()
}

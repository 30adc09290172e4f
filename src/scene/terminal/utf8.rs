//! Decodes UTF-8 that arrives in pieces.

use std::mem;

use crate::scene::text::PLACEHOLDER;

#[derive(Default)]
pub struct Decoder {
    /// The start of a character whose end is still to come.
    partial: Vec<u8>,
}

impl Decoder {
    /// Bytes that are not UTF-8 become placeholders.
    pub fn decode(&mut self, bytes: &[u8]) -> String {
        let mut input = mem::take(&mut self.partial);
        input.extend(bytes);
        let mut text = String::with_capacity(input.len());
        let mut chunks = input.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            text.push_str(chunk.valid());
            match str::from_utf8(chunk.invalid()) {
                Ok(_) => {}
                Err(cut) if cut.error_len().is_none() && chunks.peek().is_none() => {
                    self.partial = chunk.invalid().to_vec();
                }
                Err(_) => text.push(PLACEHOLDER),
            }
        }
        text
    }
}

//! Turns a text file into text, whatever saved it: UTF-8, UTF-16 or Latin-1.

use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("the UTF-16 text is damaged or cut")]
pub struct Damaged {
    /// The text up to the damage.
    pub before: String,
}

/// Lines end in LF. A byte order mark is dropped, and so is the NUL or Ctrl-Z that ends some files.
pub fn decode(bytes: &[u8]) -> Result<String, Damaged> {
    decode_part(bytes, true)
}

/// As [`decode`], for the start of a file, which may end in the middle of a character.
pub fn decode_start(bytes: &[u8]) -> Result<String, Damaged> {
    decode_part(bytes, false)
}

/// The part of [`decode`] that applies to text.
pub fn normalise(text: &str) -> String {
    text.trim_start_matches('\u{FEFF}')
        .trim_end_matches(['\0', '\u{1A}'])
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

fn decode_part(bytes: &[u8], complete: bool) -> Result<String, Damaged> {
    // Without a byte order mark, the high bytes of Latin to Arabic letters reveal UTF-16.
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, _, ..] => utf16(bytes, UTF_16LE, complete)?,
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(bytes, UTF_16BE, complete)?,
        [_, 1..=6, _, 0..=6, ..] => utf16(bytes, UTF_16LE, complete)?,
        [1..=6, _, 0..=6, _, ..] => utf16(bytes, UTF_16BE, complete)?,
        _ => utf8_or_latin1(bytes, complete),
    };
    Ok(normalise(&text))
}

fn utf16(bytes: &[u8], encoding: &'static Encoding, complete: bool) -> Result<String, Damaged> {
    let bytes = (bytes.strip_suffix(&[0]).filter(|_| bytes.len() % 2 == 1)).unwrap_or(bytes);
    let mut text = String::with_capacity(2 * bytes.len() + 8);
    let mut decoder = encoding.new_decoder_with_bom_removal();
    match decoder.decode_to_string_without_replacement(bytes, &mut text, complete) {
        (DecoderResult::InputEmpty, _) => Ok(text),
        _ => Err(Damaged { before: text }),
    }
}

/// Decides byte by byte, since a file that two editors have saved may hold both.
fn utf8_or_latin1(bytes: &[u8], complete: bool) -> String {
    let mut text = String::new();
    let mut chunks = bytes.utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        text.push_str(chunk.valid());
        if complete || chunks.peek().is_some() {
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_gives_the_same_text() {
        let files: [&[u8]; 8] = [
            "1°\n".as_bytes(),
            "\u{FEFF}1°\r\n\u{1A}".as_bytes(),
            b"1\xB0\r",
            b"1\xB0\n\0\0",
            b"\xFF\xFE1\0\xB0\0\r\0\n\0",
            b"\xFE\xFF\x001\0\xB0\0\n\0\0",
            b"1\0\xB0\0\n\0\0",
            b"\x001\0\xB0\0\n",
        ];
        for file in files {
            assert_eq!(decode(file).unwrap(), "1°\n", "{file:?}");
        }
        assert_eq!(decode(b"7\0").unwrap(), "7");
        assert_eq!(decode(b"5 \x80").unwrap(), "5 €");
    }

    #[test]
    fn utf16_without_a_mark_need_not_start_in_ascii() {
        for text in ["°C", "Привет", "Я дома", "Łódź", "שלום"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let file: Vec<_> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&file).unwrap(), text);
            }
        }
    }

    #[test]
    fn only_the_start_of_a_file_may_end_within_a_character() {
        let cut = b"\xFF\xFEa\0\x3D\xD8";
        assert_eq!(decode(cut).unwrap_err().before, "a");
        assert_eq!(decode_start(cut).unwrap(), "a");
        assert_eq!(decode_start(&"a€".as_bytes()[..3]).unwrap(), "a");
    }
}

//! Reads and writes sequences of text frames: each is its rows, one a line, and then a line that
//! holds a form feed.

use std::io::{self, BufRead, Read, Write};

const END: &str = "\x0C";
/// Far above any row, so that a file with no line ends cannot exhaust memory.
const MAX_LINE: u64 = 4096;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("it is not UTF-8 text")]
    NotText,
    #[error("row {row} is longer than the panel's {columns} columns")]
    LongRow { row: usize, columns: usize },
    #[error("expected {0} rows, and then a line that holds a form feed")]
    RowCount(usize),
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub fn write(out: &mut impl Write, rows: &[String]) -> io::Result<()> {
    rows.iter().try_for_each(|row| writeln!(out, "{row}"))?;
    writeln!(out, "{END}")
}

/// Reads the next frame, whose rows may be short. `None` at the end of the input.
pub fn read(
    input: &mut impl BufRead,
    (columns, rows): (usize, usize),
) -> Result<Option<Vec<String>>, Error> {
    let mut found = Vec::new();
    loop {
        match next_line(input)? {
            None if found.is_empty() => return Ok(None),
            Some(line) if line == END && found.len() == rows => return Ok(Some(found)),
            Some(line) if line != END && found.len() < rows => {
                if line.chars().count() > columns {
                    let row = found.len() + 1;
                    return Err(Error::LongRow { row, columns });
                }
                found.push(line);
            }
            _ => return Err(Error::RowCount(rows)),
        }
    }
}

fn next_line(input: &mut impl BufRead) -> Result<Option<String>, Error> {
    let mut bytes = Vec::new();
    if input.take(MAX_LINE).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    let line = str::from_utf8(&bytes).map_err(|_| Error::NotText)?;
    Ok(Some(line.trim_end_matches(['\r', '\n']).into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_may_be_short_and_end_in_either_way() {
        let mut input = "é°€ä\r\n\r\n\x0C\r\nab\ncd\n\x0C".as_bytes();
        assert_eq!(read(&mut input, (4, 2)).unwrap().unwrap(), ["é°€ä", ""]);
        assert_eq!(read(&mut input, (4, 2)).unwrap().unwrap(), ["ab", "cd"]);
        assert_eq!(read(&mut input, (4, 2)).unwrap(), None);
    }

    #[test]
    fn a_frame_that_does_not_suit_the_panel_is_refused() {
        let error = |mut input: &[u8]| read(&mut input, (4, 2)).unwrap_err().to_string();
        assert!(error(b"a\nbcdef\n\x0C\n").starts_with("row 2 is longer"));
        assert!(error(b"\xFF\n").contains("UTF-8"));
        for input in ["a\n\x0C\n", "a\nb\nc\n\x0C\n", "a\nb\n"] {
            assert!(error(input.as_bytes()).starts_with("expected 2 rows"));
        }
    }
}

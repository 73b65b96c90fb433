//! Text files and tables as people and spreadsheets save them. The engine's words and figures are offered here too.

mod ambiguity;
mod numbers;
mod table;
pub mod times;

use std::path::Path;

use anyhow::{Result, anyhow, bail};
pub use auscult_engine::text::*;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub use self::{ambiguity::*, numbers::*, table::*};
use crate::files;

/// The largest text file that is read.
pub const LIMIT_MB: u64 = 64;
/// The encoding is judged by this many bytes.
const TELLING_BYTES: usize = 400;

/// Reads UTF-8, UTF-16 or Windows-1252, with any line ending. The error does not name the file.
pub fn read(path: &Path) -> Result<String> {
    decode(&read_bytes(path)?)
}

/// Those that there are, as one notice.
pub fn sentences(notices: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    Some(joined(notices.into_iter().flatten(), " ")).filter(|all| !all.is_empty())
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    files::read_limited(path, LIMIT_MB).map_err(|error| anyhow!(files::cause(&error)))
}

/// Nothing in a file tells one old code page from another, so Windows-1252 is a guess that the user should hear of.
pub fn encoding_is_guessed(bytes: &[u8]) -> bool {
    encoding_of(bytes) == WINDOWS_1252
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, every other byte of Latin text is zero.
    let start = &bytes[..bytes.len().min(TELLING_BYTES)];
    let zeros_at = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let many = start.len() / 5;
    match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros_at(1) > many => UTF_16LE,
        None if zeros_at(0) > many => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    }
}

pub fn decode(bytes: &[u8]) -> Result<String> {
    let (text, _, malformed) = encoding_of(bytes).decode(bytes);
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if malformed || text.contains('\0') {
        bail!("it is not text in UTF-8, UTF-16 or Windows-1252");
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_reads_the_same_in_each_encoding_and_line_ending() {
        let written = "Début;é\r\n1;2\r3;4\n";
        let units: Vec<u16> = written.encode_utf16().collect();
        let little: Vec<u8> = units.iter().flat_map(|unit| unit.to_le_bytes()).collect();
        let big: Vec<u8> = units.iter().flat_map(|unit| unit.to_be_bytes()).collect();
        let windows: Vec<u8> = written.chars().map(|letter| letter as u8).collect();
        let with_marks = [[b"\xEF\xBB\xBF", written.as_bytes()].concat(), [b"\xFF\xFE", &little[..]].concat()];
        for bytes in with_marks.into_iter().chain([written.into(), little, big, windows.clone()]) {
            assert_eq!(decode(&bytes).unwrap(), "Début;é\n1;2\n3;4\n");
            assert_eq!(encoding_is_guessed(&bytes), bytes == windows);
        }
    }

    #[test]
    fn binary_bytes_are_no_text() {
        assert!(decode(b"RIFF, and then a zero: \0 among many letters").is_err());
    }
}

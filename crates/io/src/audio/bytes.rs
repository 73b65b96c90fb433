//! Reads a file's bytes, and the integers in them in either byte order.

use std::io::{Read, Seek, SeekFrom};

use super::Error;
use crate::text;

/// Up to `length` bytes: the buffer grows with what is there, not with what was asked.
pub fn bytes_at(file: &mut (impl Read + Seek), at: u64, length: u64) -> Result<Vec<u8>, Error> {
    file.seek(SeekFrom::Start(at))?;
    let mut bytes = Vec::new();
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The text in a field of fixed width, which may end early with a zero.
pub fn text_in(field: &[u8]) -> String {
    let written = field.split(|&byte| byte == 0).next().unwrap_or_default();
    text::decode(written).unwrap_or_default().replace(char::is_control, " ").trim().into()
}

/// Which end of a number comes first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The unsigned integer of `width` bytes at `at`, or 0 if `bytes` ends before it.
    pub fn read(self, bytes: &[u8], at: usize, width: usize) -> u64 {
        let field = bytes.get(at..at.saturating_add(width)).unwrap_or_default().iter();
        let shift_in = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        match self {
            Self::Big => field.fold(0, shift_in),
            Self::Little => field.rev().fold(0, shift_in),
        }
    }
}

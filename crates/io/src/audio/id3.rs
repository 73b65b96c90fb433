//! Steps over the ID3 tags that taggers put around a recording of any format.

use std::io::{Read, Seek};

use super::{Error, bytes::bytes_at};

/// A tag of version 1, which comes after the sound.
pub const OLD_TAG_BYTES: u64 = 128;
/// The length of a tag's header, and of its footer if it has one.
const HEAD_BYTES: u64 = 10;
const HAS_FOOTER: u8 = 0x10;
/// Some taggers pad beyond the size that they state.
const MOST_PADDING_BYTES: u64 = 1 << 14;

/// The whole length of the tag that starts with these bytes.
pub fn length(head: &[u8]) -> Option<u64> {
    if head.starts_with(b"TAG") {
        return Some(OLD_TAG_BYTES);
    }
    let [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] = head.get(..HEAD_BYTES as usize)? else { return None };
    let size = size.iter().try_fold(0, |size, &byte| byte.is_ascii().then_some(size << 7 | u64::from(byte)))?;
    let footer = if flags & HAS_FOOTER == 0 { 0 } else { HEAD_BYTES };
    Some(HEAD_BYTES + size + footer)
}

/// The first position from `at` on that is in no tag.
pub fn skip(file: &mut (impl Read + Seek), mut at: u64) -> Result<u64, Error> {
    while let Some(length) = length(&bytes_at(file, at, HEAD_BYTES)?) {
        at += length;
        let after = bytes_at(file, at, MOST_PADDING_BYTES)?;
        // An MP4 file starts with zeros of its own.
        if after.get(4..8) != Some(b"ftyp") {
            at += after.iter().take_while(|&&byte| byte == 0).count() as u64;
        }
    }
    Ok(at)
}

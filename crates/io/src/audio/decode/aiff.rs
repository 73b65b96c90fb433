//! Opens AIFF, also when it is cut short.

use super::{container::Container, encoded::Encoded, slice::Slice};
use crate::audio::{Error, bytes::ByteOrder};

const FIRST_CHUNK_AT: u64 = 12;
/// An id and a size.
const CHUNK_HEAD_BYTES: u64 = 8;

pub fn open(mut bytes: Slice) -> Result<Encoded, Error> {
    let mut is_cut = false;
    let mut at = FIRST_CHUNK_AT;
    while at + CHUNK_HEAD_BYTES <= bytes.length {
        let available = bytes.length - at - CHUNK_HEAD_BYTES;
        let head = bytes.peek(at, CHUNK_HEAD_BYTES as usize)?;
        let size = ByteOrder::Big.read(head, 4, 4);
        // Symphonia refuses sizes that reach past the end.
        if head.starts_with(b"SSND") && size > available {
            let form_size = bytes.length - CHUNK_HEAD_BYTES;
            bytes.patch(4, &(form_size as u32).to_be_bytes());
            bytes.patch(at + 4, &(available as u32).to_be_bytes());
            is_cut = true;
        }
        at += CHUNK_HEAD_BYTES + size.next_multiple_of(2);
    }
    let mut encoded = Container::open(bytes)?.into_encoded();
    if is_cut {
        encoded.warnings.push("The file is cut short; what is there was read.".into());
    }
    Ok(encoded)
}

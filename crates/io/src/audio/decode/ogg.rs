//! Opens one link of an Ogg file, which may be a chain of several.

use super::{container::Container, encoded::Encoded, opus, slice::Slice};
use crate::audio::Error;

const PAGE_START: &[u8] = b"OggS\0";
const FLAGS_AT: usize = 5;
const IS_FIRST: u8 = 2;
const IS_LAST: u8 = 4;
/// It ends with the number of segments, whose lengths follow it.
const PAGE_HEAD_BYTES: usize = 27;
/// The first pages name their encodings within so many bytes.
const NAMES_BYTES: usize = 512;

/// Where the first link ends. Past the end of the file if its last page is cut short.
fn end_of_link(bytes: &mut Slice) -> Result<u64, Error> {
    let mut end = 0;
    let mut flags = IS_FIRST;
    let mut from = 0;
    while let Some(at) = bytes.find(from, PAGE_START)? {
        let Some((head, segments)) = bytes.peek(at, PAGE_HEAD_BYTES + 255)?.split_at_checked(PAGE_HEAD_BYTES) else {
            return Ok(at + PAGE_HEAD_BYTES as u64);
        };
        // Streams that play together have all their first pages before any other.
        if head[FLAGS_AT] & IS_FIRST != 0 && flags & IS_FIRST == 0 {
            return Ok(if flags & IS_LAST == 0 { at } else { end.min(at) });
        }
        flags = head[FLAGS_AT];
        let count = usize::from(head[PAGE_HEAD_BYTES - 1]);
        let contents: u64 = segments.iter().take(count).map(|&length| u64::from(length)).sum();
        end = at + (PAGE_HEAD_BYTES + count) as u64 + contents;
        // A damaged or cut page may claim the pages after it.
        from = if bytes.peek(end, PAGE_START.len())? == PAGE_START { end } else { at + 1 };
    }
    Ok(end)
}

pub fn open(mut bytes: Slice) -> Result<Encoded, Error> {
    if memchr::memmem::find(bytes.peek(0, NAMES_BYTES)?, b"Speex   ").is_some() {
        return Err(Error::Unsupported("Speex".into()));
    }
    opus::check_family(bytes.peek(0, NAMES_BYTES)?)?;
    let end = end_of_link(&mut bytes)?;
    let mut encoded = Container::open(bytes.before(end))?.into_encoded();
    if end > bytes.length {
        encoded.warnings.push("The file is cut short; what is there was read.".into());
    }
    encoded.rest = Some(bytes.after(end));
    Ok(encoded)
}

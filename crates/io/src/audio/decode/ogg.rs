//! Opens one link of an Ogg file, which may be a chain of several.

use symphonia::core::{checksum::Crc32, io::Monitor};

use super::{container::Container, encoded::Encoded, opus, slice::Slice};
use crate::audio::Error;

const PAGE_START: &[u8] = b"OggS\0";
const FLAGS_AT: usize = 5;
const CHECKSUM_AT: usize = 22;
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

/// Symphonia opens only the Opus of loudspeaker layouts, and not that of separate microphones, such as a sound and its
/// ECG. So it is shown a first page that names such a layout. Gives the true header, if it had to be hidden.
fn disguise_opus_family(bytes: &mut Slice) -> Result<Option<Box<[u8]>>, Error> {
    const SURROUND: u8 = 1;
    const MOST_SURROUND_CHANNELS: u8 = 8;
    // The header has a page to itself, with one segment.
    const HEADER_AT: usize = PAGE_HEAD_BYTES + 1;
    let length = bytes.peek(PAGE_HEAD_BYTES as u64, 1)?.first().map_or(0, |&length| usize::from(length));
    let mut page = bytes.peek(0, HEADER_AT + length)?.to_vec();
    let header: Box<[u8]> = page.get(HEADER_AT..).unwrap_or_default().into();
    if !header.starts_with(b"OpusHead") || header.get(opus::FAMILY_AT).is_none_or(|&family| family <= SURROUND) {
        return Ok(None);
    }
    let channels = header[opus::CHANNELS_AT];
    if channels > MOST_SURROUND_CHANNELS {
        return Err(Error::Unsupported(format!("Opus with {channels} separate channels")));
    }
    page[HEADER_AT + opus::FAMILY_AT] = SURROUND;
    page[CHECKSUM_AT..][..4].fill(0);
    let mut checksum = Crc32::new(0);
    checksum.process_buf_bytes(&page);
    page[CHECKSUM_AT..][..4].copy_from_slice(&checksum.crc().to_le_bytes());
    bytes.patch(0, &page);
    Ok(Some(header))
}

pub fn open(mut bytes: Slice) -> Result<Encoded, Error> {
    if memchr::memmem::find(bytes.peek(0, NAMES_BYTES)?, b"Speex   ").is_some() {
        return Err(Error::Unsupported("Speex".into()));
    }
    let end = end_of_link(&mut bytes)?;
    let mut link = bytes.before(end);
    let opus_header = disguise_opus_family(&mut link)?;
    let mut encoded = Container::open(link)?.into_encoded();
    if opus_header.is_some() {
        encoded.parameters.extra_data = opus_header;
    }
    if end > bytes.length {
        encoded.warnings.push("The file is cut short; what is there was read.".into());
    }
    encoded.rest = Some(bytes.after(end));
    Ok(encoded)
}

//! Finds the samples in a Wave64 file: a WAV file whose chunks have ids of 16 bytes and sizes of 8.

use std::io::{Read, Seek, SeekFrom};

use super::{
    Error,
    bytes::{ByteOrder, bytes_at},
    wav_format,
    wav_header::{Chunk, Header},
};

pub const SIGNATURE: &[u8] = b"riff\x2E\x91\xCF\x11";
const FILE_HEAD_BYTES: u64 = 40;
/// A chunk's size counts its head.
const CHUNK_HEAD_BYTES: u64 = 24;
const SIZE_AT: usize = 16;
const ALIGNMENT: u64 = 8;
/// Every id of a chunk that Wave64 shares with WAV has these bytes after its name.
const ID_TAIL: &[u8] = b"\xF3\xAC\xD3\x11";

pub fn parse(file: &mut (impl Read + Seek)) -> Result<Header, Error> {
    let order = ByteOrder::Little;
    let length = file.seek(SeekFrom::End(0))?;
    let mut warnings = Vec::new();
    let mut format = None;
    let mut at = FILE_HEAD_BYTES;
    while at + CHUNK_HEAD_BYTES <= length {
        let head = bytes_at(file, at, CHUNK_HEAD_BYTES)?;
        let start = at + CHUNK_HEAD_BYTES;
        let available = length - start;
        let stated = order.read(&head, SIZE_AT, 8).saturating_sub(CHUNK_HEAD_BYTES);
        let mut size = stated.min(available);
        if head.starts_with(b"fmt ") {
            let bytes = bytes_at(file, start, size.min(wav_format::MOST_BYTES))?;
            format = Some(wav_format::parse(&bytes, order, &mut warnings)?);
        } else if head.starts_with(b"data") && head[4..].starts_with(ID_TAIL) {
            if stated == 0 || stated > available {
                size = available;
                warnings
                    .push("The file is cut short, or its header was never finished; what is there was read.".into());
            }
            let format = format.ok_or_else(|| Error::Damaged("its Wave64 header has no format chunk".into()))?;
            let data = Chunk { id: *b"data", start, size };
            return Ok(Header { format, data, other_chunks: Vec::new(), order, warnings });
        }
        at = (start + size).next_multiple_of(ALIGNMENT);
    }
    Err(Error::Damaged("its Wave64 header leads to no data chunk".into()))
}

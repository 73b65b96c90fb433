//! Finds the samples in a WAV file, repairing what recorders get wrong.
//!
//! Symphonia decodes the samples, but its own WAV reader knows neither RF64 nor RIFX and trusts the sizes.

use std::io::{Read, Seek, SeekFrom};

use super::{
    Error,
    bytes::{ByteOrder, bytes_at},
    id3,
    wav_format::{self, Format},
};
use crate::files;

/// The size that a recorder writes before it knows the real one. RF64 has it in place of a size that is too large.
const UNFINISHED: u64 = u32::MAX as u64;
/// Bounds the work on a damaged file.
const MAX_CHUNKS: usize = 10_000;
/// A chunk starts with its id and its size.
const CHUNK_HEAD_BYTES: u64 = 8;
/// A file starts as a chunk does, and then says "WAVE".
const FILE_HEAD_BYTES: u64 = 12;
/// Where RF64 has the size of the file.
const DS64_RIFF_SIZE_AT: usize = 20;

/// Where in the file a chunk's contents lie, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Chunk {
    pub id: [u8; 4],
    pub start: u64,
    pub size: u64,
}

/// What a WAV file holds and where, with a warning for each repair.
#[derive(Debug)]
pub struct Header {
    pub format: Format,
    pub data: Chunk,
    pub other_chunks: Vec<Chunk>,
    pub order: ByteOrder,
    pub warnings: Vec<String>,
}

pub fn is_wav(start: &[u8]) -> bool {
    matches!(start.get(..4), Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64")) && start.get(8..12) == Some(b"WAVE")
}

/// The chunks of a file, as far as they were found.
#[derive(Default)]
struct Contents {
    /// The bytes of the format chunk.
    format: Option<Vec<u8>>,
    data: Option<Chunk>,
    /// RF64's sizes of 64 bits.
    long_riff_size: Option<u64>,
    long_data_size: Option<u64>,
    others: Vec<Chunk>,
}

/// Steps from chunk to chunk in a file of `length` bytes.
struct Scanner<'a, R> {
    file: &'a mut R,
    length: u64,
    order: ByteOrder,
    warnings: Vec<String>,
}

impl<R: Read + Seek> Scanner<'_, R> {
    fn chunk_at(&mut self, at: u64) -> Result<Option<Chunk>, Error> {
        let head = bytes_at(self.file, at.min(self.length), CHUNK_HEAD_BYTES.min(self.length.saturating_sub(at)))?;
        let [a, b, c, d, _, _, _, _] = head[..] else { return Ok(None) };
        let id = [a, b, c, d];
        let is_name = id.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _-".contains(byte));
        Ok(is_name.then(|| Chunk { id, start: at + CHUNK_HEAD_BYTES, size: self.order.read(&head, 4, 4) }))
    }

    /// An odd-sized chunk should be followed by a padding byte, but not every writer adds one.
    fn chunk_after(&mut self, chunk: Chunk) -> Result<Option<Chunk>, Error> {
        let end = chunk.start + chunk.size;
        let length = self.length;
        let credible = |next: &Chunk| &next.id == b"data" || next.start + next.size <= length + 1;
        match self.chunk_at(end + chunk.size % 2)?.filter(credible) {
            Some(next) => Ok(Some(next)),
            None => Ok(self.chunk_at(end)?.filter(credible)),
        }
    }

    fn true_data_size(&mut self, data: Chunk) -> Result<u64, Error> {
        let available = self.length - data.start;
        if data.size <= available && self.is_end_of_sound(data)? {
            return Ok(data.size);
        }
        let problem = if data.size > available && data.size != UNFINISHED {
            format!(
                "The file is cut short: it holds {available} of the {} bytes of sound that its header promises.",
                data.size
            )
        } else {
            "The recorder never finished this file's header; the sound was read to the end of the file.".into()
        };
        self.warnings.push(problem);
        Ok(available)
    }

    fn is_end_of_sound(&mut self, data: Chunk) -> Result<bool, Error> {
        let next = bytes_at(self.file, data.start + data.size, CHUNK_HEAD_BYTES)?;
        let ends_file =
            data.start + data.size == self.length || ((next.len() as u64) < CHUNK_HEAD_BYTES && data.size > 0);
        let is_trailer = [b"TAG".as_slice(), b"ID3", b"LIST"].iter().any(|tag| next.starts_with(tag));
        Ok(ends_file || is_trailer || self.chunk_after(data)?.is_some())
    }

    fn contents(&mut self, origin: u64) -> Result<Contents, Error> {
        let mut contents = Contents::default();
        let mut next = self.chunk_at(origin + FILE_HEAD_BYTES)?;
        while let Some(mut chunk) = next
            && contents.others.len() < MAX_CHUNKS
        {
            match &chunk.id {
                b"ds64" => {
                    let sizes = bytes_at(self.file, chunk.start, 16)?;
                    contents.long_riff_size = Some(self.order.read(&sizes, 0, 8));
                    contents.long_data_size = Some(self.order.read(&sizes, 8, 8));
                }
                b"fmt " if contents.format.is_none() => {
                    contents.format = Some(bytes_at(self.file, chunk.start, chunk.size.min(wav_format::MOST_BYTES))?);
                }
                b"data" if contents.data.is_none() => {
                    if chunk.size == UNFINISHED {
                        chunk.size = contents.long_data_size.unwrap_or(UNFINISHED);
                    }
                    chunk.size = self.true_data_size(chunk)?;
                    contents.data = Some(chunk);
                }
                _ => contents.others.push(chunk),
            }
            next = self.chunk_after(chunk)?;
        }
        Ok(contents)
    }
}

/// Where another recording starts, if one was joined to the WAV or AIFF file at `origin`.
pub fn joined_at(file: &mut (impl Read + Seek), origin: u64) -> Result<Option<u64>, Error> {
    let head = bytes_at(file, origin, DS64_RIFF_SIZE_AT as u64 + 8)?;
    let size = match head.get(..4) {
        Some(b"RIFX" | b"FORM") => ByteOrder::Big.read(&head, 4, 4),
        Some(b"RF64" | b"BW64") => ByteOrder::Little.read(&head, DS64_RIFF_SIZE_AT, 8),
        _ => ByteOrder::Little.read(&head, 4, 4),
    };
    let length = file.seek(SeekFrom::End(0))?;
    let stated = size.saturating_add(origin + CHUNK_HEAD_BYTES).min(length);
    // There may be a padding byte, and some writers count the head in the size.
    for end in [stated, stated + 1, stated.saturating_sub(CHUNK_HEAD_BYTES)] {
        let after_tags = id3::skip(file, end)?;
        let next = bytes_at(file, after_tags, FILE_HEAD_BYTES)?;
        let is_tagged_mp3 = after_tags > end && next.starts_with(&[0xFF]);
        if end > origin && (is_tagged_mp3 || files::starts_as_audio(&next)) {
            return Ok(Some(end));
        }
    }
    Ok(None)
}

/// Of files that were joined, the first.
pub fn parse(file: &mut (impl Read + Seek)) -> Result<Header, Error> {
    let origin = id3::skip(file, 0)?;
    let length = joined_at(file, origin)?.unwrap_or(file.seek(SeekFrom::End(0))?);
    let start = bytes_at(file, origin, FILE_HEAD_BYTES)?;
    if !is_wav(&start) {
        return Err(Error::NotAudio);
    }
    let order = if start.starts_with(b"RIFX") { ByteOrder::Big } else { ByteOrder::Little };
    let mut scanner = Scanner { file, length, order, warnings: Vec::new() };
    let contents = scanner.contents(origin)?;
    let mut warnings = scanner.warnings;
    let format = contents.format.ok_or_else(|| Error::Damaged("its WAV header has no format chunk".into()))?;
    let data = contents.data.ok_or_else(|| Error::Damaged("its WAV header leads to no data chunk".into()))?;
    let riff_size = contents.long_riff_size.unwrap_or(order.read(&start, 4, 4));
    let length = length - origin;
    // A difference of one is a padding byte.
    if warnings.is_empty() && riff_size.saturating_add(CHUNK_HEAD_BYTES).abs_diff(length) > 1 {
        warnings.push(format!(
            "The header gives the file's size as {} bytes, but it is {length}; the true size was used.",
            riff_size.saturating_add(CHUNK_HEAD_BYTES)
        ));
    }
    let format = wav_format::parse(&format, order, &mut warnings)?;
    if format.frames_per_block == 1 && data.size % format.block_bytes as u64 != 0 {
        warnings.push("The sound ends in the middle of a frame, which was dropped.".into());
    }
    Ok(Header { format, data, other_chunks: contents.others, order, warnings })
}

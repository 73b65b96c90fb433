//! Finds the samples in a WAV file, repairing what recorders get wrong.
//!
//! Symphonia decodes the samples, but its own WAV reader knows neither RF64 nor RIFX and trusts the sizes.

use std::io::{Read, Seek, SeekFrom};

use symphonia::core::codecs::audio::{AudioCodecId, well_known::*};

use super::Error;

const UNFINISHED: u64 = u32::MAX as u64;
const MAX_CHUNKS: usize = 10_000;

#[derive(Debug)]
pub struct Format {
    pub codec: AudioCodecId,
    pub rate: u32,
    pub channels: usize,
    pub block_bytes: usize,
    pub frames_per_block: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Chunk {
    pub id: [u8; 4],
    pub start: u64,
    pub size: u64,
}

#[derive(Debug)]
pub struct Header {
    pub format: Format,
    pub data: Chunk,
    pub other_chunks: Vec<Chunk>,
    pub order: ByteOrder,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The unsigned integer of `width` bytes at `at`, or 0 if `bytes` ends before it.
    pub fn read(self, bytes: &[u8], at: usize, width: usize) -> u64 {
        let field = bytes.get(at..at + width).unwrap_or_default().iter();
        let shift_in = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        if self == Self::Big { field.fold(0, shift_in) } else { field.rev().fold(0, shift_in) }
    }
}

pub fn is_wav(start: &[u8]) -> bool {
    matches!(start.get(..4), Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64")) && start.get(8..12) == Some(b"WAVE")
}

/// Up to `length` bytes: the buffer grows with what is there, not with what was asked.
pub fn bytes_at(file: &mut (impl Read + Seek), at: u64, length: u64) -> Result<Vec<u8>, Error> {
    file.seek(SeekFrom::Start(at))?;
    let mut bytes = Vec::new();
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

struct Scanner<'a, R> {
    file: &'a mut R,
    length: u64,
    order: ByteOrder,
    warnings: Vec<String>,
}

impl<R: Read + Seek> Scanner<'_, R> {
    fn chunk_at(&mut self, at: u64) -> Result<Option<Chunk>, Error> {
        let head = bytes_at(self.file, at.min(self.length), 8)?;
        let named =
            |id: &&[u8; 4]| head.len() == 8 && id.iter().all(|b| b.is_ascii_alphanumeric() || b" _-".contains(b));
        Ok(head.first_chunk().filter(named).map(|&id| Chunk { id, start: at + 8, size: self.order.read(&head, 4, 4) }))
    }

    /// An odd-sized chunk should be followed by a padding byte, but not every writer adds one.
    fn chunk_after(&mut self, chunk: Chunk) -> Result<Option<Chunk>, Error> {
        let (end, length) = (chunk.start + chunk.size, self.length);
        let credible = |next: &Chunk| &next.id == b"data" || next.start + next.size <= length + 1;
        match self.chunk_at(end + chunk.size % 2)?.filter(credible) {
            Some(next) => Ok(Some(next)),
            None => Ok(self.chunk_at(end)?.filter(credible)),
        }
    }

    fn true_data_size(&mut self, data: Chunk) -> Result<u64, Error> {
        let available = self.length - data.start;
        let problem = if data.size > available && data.size != UNFINISHED {
            format!(
                "The file is cut short: it holds {available} of the {} bytes of sound that its header promises.",
                data.size
            )
        } else if data.size <= available && self.is_end_of_sound(data)? {
            return Ok(data.size);
        } else {
            "The recorder never finished this file's header; the sound was read to the end of the file.".into()
        };
        self.warnings.push(problem);
        Ok(available)
    }

    fn is_end_of_sound(&mut self, data: Chunk) -> Result<bool, Error> {
        let next = bytes_at(self.file, data.start + data.size, 8)?;
        let is_trailer = [b"TAG".as_slice(), b"ID3", b"LIST"].iter().any(|tag| next.starts_with(tag));
        Ok((next.len() < 8 && data.size > 0) || next.is_empty() || is_trailer || self.chunk_after(data)?.is_some())
    }
}

pub fn parse(file: &mut (impl Read + Seek)) -> Result<Header, Error> {
    let length = file.seek(SeekFrom::End(0))?;
    let start = bytes_at(file, 0, 12)?;
    if !is_wav(&start) {
        return Err(Error::NotAudio);
    }
    let order = if start.starts_with(b"RIFX") { ByteOrder::Big } else { ByteOrder::Little };
    let mut scanner = Scanner { file, length, order, warnings: Vec::new() };
    let mut riff_size = order.read(&start, 4, 4);
    let (mut format, mut data, mut long_data_size, mut other_chunks) = (None, None, None, Vec::new());
    let mut next = scanner.chunk_at(12)?;
    while let Some(mut chunk) = next.filter(|_| other_chunks.len() < MAX_CHUNKS) {
        match &chunk.id {
            b"ds64" => {
                let sizes = bytes_at(scanner.file, chunk.start, 16)?;
                (riff_size, long_data_size) = (order.read(&sizes, 0, 8), Some(order.read(&sizes, 8, 8)));
            }
            b"fmt " if format.is_none() => format = Some(bytes_at(scanner.file, chunk.start, chunk.size.min(40))?),
            b"data" if data.is_none() => {
                chunk.size = long_data_size.filter(|_| chunk.size == UNFINISHED).unwrap_or(chunk.size);
                chunk.size = scanner.true_data_size(chunk)?;
                data = Some(chunk);
            }
            _ => other_chunks.push(chunk),
        }
        next = scanner.chunk_after(chunk)?;
    }
    let mut warnings = scanner.warnings;
    let format = format.ok_or_else(|| Error::Damaged("its WAV header has no format chunk".into()))?;
    let data = data.ok_or_else(|| Error::Damaged("its WAV header leads to no data chunk".into()))?;
    if warnings.is_empty() && riff_size.abs_diff(length - 8) > 1 {
        warnings.push(format!(
            "The header gives the file's size as {} bytes, but it is {length}; the true size was used.",
            riff_size.saturating_add(8)
        ));
    }
    let format = parse_format(&format, order, &mut warnings)?;
    if format.frames_per_block == 1 && data.size % format.block_bytes as u64 != 0 {
        warnings.push("The sound ends in the middle of a frame, which was dropped.".into());
    }
    Ok(Header { format, data, other_chunks, order, warnings })
}

fn parse_format(bytes: &[u8], order: ByteOrder, warnings: &mut Vec<String>) -> Result<Format, Error> {
    const EXTENSIBLE: u64 = 0xFFFE;
    if bytes.len() < 16 {
        return Err(Error::Damaged("its format chunk is cut short".into()));
    }
    let field = |at: usize, width: usize| order.read(bytes, at, width);
    let (channels, rate, byte_rate, align, bits) = (field(2, 2), field(4, 4), field(8, 4), field(12, 2), field(14, 2));
    let tag = if field(0, 2) == EXTENSIBLE { field(24, 2).max(field(24, 4) & 0xFFFF) } else { field(0, 2) };
    if channels == 0 {
        return Err(Error::Channels(0));
    }
    let format = |codec, block_bytes: u64, frames: u64| Format {
        codec,
        rate: rate as u32,
        channels: channels as usize,
        block_bytes: block_bytes as usize,
        frames_per_block: frames as usize,
    };
    let contradiction = || {
        Error::Damaged(format!(
            "its header contradicts itself ({channels} channels of {bits} bits at {rate} Hz, \
             but {align} bytes a block and {byte_rate} bytes a second)"
        ))
    };
    if let Some((codec, preamble, first_frames)) = match tag {
        0x02 => Some((CODEC_ID_ADPCM_MS, 7, 2)),
        0x11 => Some((CODEC_ID_ADPCM_IMA_WAV, 4, 1)),
        _ => None,
    } {
        let payload =
            align.checked_sub(preamble * channels).filter(|&bytes| bytes > 0 && bits == 4).ok_or_else(contradiction)?;
        return Ok(format(codec, align, payload * 2 / channels + first_frames));
    }

    let by_order = |little, big| if order == ByteOrder::Big { big } else { little };
    let codec = match (tag, bits.div_ceil(8)) {
        (1, 1) => CODEC_ID_PCM_U8,
        (1, 2) => by_order(CODEC_ID_PCM_S16LE, CODEC_ID_PCM_S16BE),
        (1, 3) => by_order(CODEC_ID_PCM_S24LE, CODEC_ID_PCM_S24BE),
        (1, 4) => by_order(CODEC_ID_PCM_S32LE, CODEC_ID_PCM_S32BE),
        (3, 4) => by_order(CODEC_ID_PCM_F32LE, CODEC_ID_PCM_F32BE),
        (3, 8) => by_order(CODEC_ID_PCM_F64LE, CODEC_ID_PCM_F64BE),
        (6, 1) => CODEC_ID_PCM_ALAW,
        (7, 1) => CODEC_ID_PCM_MULAW,
        _ => return Err(Error::Unsupported(format!("WAV encoding {tag:#06x} with {bits} bits a sample"))),
    };
    // The frame size is stated three ways. Two that agree outvote the third.
    let frame = channels * bits.div_ceil(8);
    match (align == frame, byte_rate == rate * frame) {
        (true, true) => {}
        (false, true) => warnings.push(format!("The header's block size of {align} bytes is wrong; {frame} was used.")),
        (true, false) => warnings.push(format!(
            "The header's {byte_rate} bytes a second do not fit its sample rate of {rate} Hz, which was used. Check the duration."
        )),
        (false, false) => return Err(contradiction()),
    }
    Ok(format(codec, frame, 1))
}

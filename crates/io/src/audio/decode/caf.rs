//! Opens Apple's Core Audio Format, also when the recorder never finished the file.

use symphonia::core::codecs::audio::well_known::{CODEC_ID_PCM_ALAW, CODEC_ID_PCM_MULAW, CODEC_ID_PCM_S8};

use super::{
    container::Container,
    encoded::{Edit, Encoded},
    kind,
    slice::Slice,
    wav,
};
use crate::audio::{Error, bytes::ByteOrder, wav_format::Format};

const FIRST_CHUNK_AT: u64 = 8;
/// An id of four bytes, and a size of eight.
const CHUNK_HEAD_BYTES: u64 = 12;
const RATE_AT: u64 = 20;
const ENCODING_AT: u64 = 28;
/// After the encoding and its flags come the bytes and the frames of a packet, the channels and the bits of a sample.
const SIZES_AT: u64 = ENCODING_AT + 8;
/// Symphonia multiplies and allocates by these sizes unchecked.
const LARGEST_SIZE: u64 = 1 << 16;
const ENCODINGS: [&[u8]; 9] = [b"lpcm", b"ima4", b"aac ", b"ulaw", b"alaw", b".mp3", b"alac", b"flac", b"opus"];
/// The data chunk starts with a count of edits.
const EMPTY_DATA_BYTES: u64 = 4;
/// The size of a data chunk that runs to the end of the file.
const OPEN_ENDED: u64 = u64::MAX;

/// The contents of the data chunk.
struct Data {
    at: u64,
    size: u64,
    /// If the stated size is wrong.
    warning: Option<String>,
}

/// Symphonia needs the true size of the data chunk, so a wrong one is mended.
fn find_data(bytes: &mut Slice) -> Result<Option<Data>, Error> {
    let mut at = FIRST_CHUNK_AT;
    while at.saturating_add(CHUNK_HEAD_BYTES) <= bytes.length {
        let contents_at = at + CHUNK_HEAD_BYTES;
        let available = bytes.length - contents_at;
        let head = bytes.peek(at, CHUNK_HEAD_BYTES as usize)?;
        let size = ByteOrder::Big.read(head, 4, 8);
        if !head.starts_with(b"data") {
            at = size.saturating_add(contents_at);
        } else if size > available || size <= EMPTY_DATA_BYTES {
            bytes.patch(at + 4, &available.to_be_bytes());
            let warning = "The file is cut short, or its header was never finished; what is there was read.";
            let warning = (size != OPEN_ENDED).then(|| warning.into());
            return Ok(Some(Data { at: contents_at, size: available, warning }));
        } else {
            return Ok(Some(Data { at: contents_at, size, warning: None }));
        }
    }
    Ok(None)
}

/// The layout of 8-bit PCM, which Symphonia's reader refuses. `None` for any other encoding.
fn eight_bit_format(bytes: &mut Slice) -> Result<Option<Format>, Error> {
    let rate = f64::from_bits(ByteOrder::Big.read(bytes.peek(RATE_AT, 8)?, 0, 8)).round() as u32;
    let is_pcm = bytes.peek(ENCODING_AT, 4)? == b"lpcm";
    let sizes = bytes.peek(SIZES_AT, 16)?;
    let [block_bytes, _, channels, bits] = [0, 4, 8, 12].map(|at| ByteOrder::Big.read(sizes, at, 4) as usize);
    let format = Format { codec: CODEC_ID_PCM_S8, rate, channels, block_bytes, frames_per_block: 1 };
    Ok((is_pcm && bits == 8 && block_bytes == channels).then_some(format))
}

pub fn open(mut bytes: Slice) -> Result<Encoded, Error> {
    let encoding = bytes.peek(ENCODING_AT, 4)?;
    if encoding.len() == 4 && !ENCODINGS.contains(&encoding) {
        return Err(Error::Unsupported(kind::name_of_code(encoding)));
    }
    if bytes.peek(SIZES_AT, 16)?.chunks(4).any(|size| ByteOrder::Big.read(size, 0, 4) > LARGEST_SIZE) {
        return Err(Error::Damaged("its CAF header has impossible sizes".into()));
    }
    let data = find_data(&mut bytes)?;
    let warning = data.as_ref().and_then(|data| data.warning.clone());
    if let (Some(data), Some(format)) = (data, eight_bit_format(&mut bytes)?) {
        let samples = bytes.after(data.at).before(data.size).after(EMPTY_DATA_BYTES);
        return Ok(Encoded { warnings: warning.into_iter().collect(), ..wav::packets(samples, format)? });
    }
    let mut container = Container::open(bytes)?;
    if [CODEC_ID_PCM_ALAW, CODEC_ID_PCM_MULAW].contains(&container.parameters.codec) {
        // The header has the stored width, where Symphonia's decoder wants the decoded one.
        container.parameters.bits_per_sample = None;
        container.parameters.bits_per_coded_sample = None;
    }
    let track = container.track.clone();
    let rate = f64::from(container.parameters.sample_rate.unwrap_or(0).max(1));
    let mut encoded = container.into_encoded();
    encoded.warnings.extend(warning);
    if track.delay.is_some() || track.padding.is_some() {
        let start_s = f64::from(track.delay.unwrap_or(0)) / rate;
        let length_s =
            track.num_frames.filter(|&frames| frames > 0).map_or(f64::INFINITY, |frames| frames as f64 / rate);
        encoded.edits = vec![Edit::Sound(start_s..start_s + length_s)];
    }
    Ok(encoded)
}

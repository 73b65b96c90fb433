//! Cuts the samples of a WAV or Wave64 file into packets.

use std::io::Read;

use symphonia::core::{
    audio::Channels,
    codecs::audio::AudioCodecParameters,
    packet::Packet,
    units::{Duration, Timestamp},
};

use super::{
    BLOCK_FRAMES, check_layout,
    encoded::{Encoded, Next, Packets},
    slice::Slice,
};
use crate::audio::{Error, wav_format::Format, wav_header::Header};

/// The contents of the data chunk.
struct Samples {
    data: Slice,
    format: Format,
}

pub fn open(header: Header, bytes: &Slice) -> Result<Encoded, Error> {
    let Header { format, data, warnings, .. } = header;
    Ok(Encoded { warnings, ..packets(bytes.after(data.start).before(data.size), format)? })
}

/// `data` holds the samples and nothing else.
pub fn packets(data: Slice, format: Format) -> Result<Encoded, Error> {
    check_layout(format.rate, format.channels)?;
    let mut parameters = AudioCodecParameters::new();
    parameters
        .for_codec(format.codec)
        .with_sample_rate(format.rate)
        .with_channels(Channels::Discrete(format.channels as u16))
        .with_frames_per_block(format.frames_per_block as u64)
        .with_max_frames_per_packet(BLOCK_FRAMES.max(format.frames_per_block) as u64);
    let frames = data.length / format.block_bytes as u64 * format.frames_per_block as u64;
    let promised_s = Some(frames as f64 / f64::from(format.rate));
    Ok(Encoded { promised_s, ..Encoded::new(Samples { data, format }, parameters) })
}

impl Packets for Samples {
    fn next(&mut self, _: &mut Vec<String>) -> Result<Next, Error> {
        let Format { block_bytes, frames_per_block, .. } = self.format;
        // One ADPCM block at a time, so that a bad one costs only itself.
        let blocks = if frames_per_block == 1 { BLOCK_FRAMES } else { 1 };
        let wanted = blocks * block_bytes;
        let mut bytes = Vec::with_capacity(wanted);
        (&mut self.data).take(wanted as u64).read_to_end(&mut bytes)?;
        Ok(match bytes.len() / block_bytes * frames_per_block {
            0 => Next::End,
            frames => Next::Packet(Packet::new(0, Timestamp::ZERO, Duration::new(frames as u64), bytes)),
        })
    }
}

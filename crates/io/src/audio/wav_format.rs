//! Reads a WAV file's format chunk, and settles its contradictions where it can.

use symphonia::core::codecs::audio::{AudioCodecId, well_known::*};

use super::{Error, bytes::ByteOrder};

/// The length of the plain chunk and of the extensible one.
const LEAST_BYTES: usize = 16;
pub const MOST_BYTES: u64 = 40;

// The tags that name an encoding.
const PCM: u64 = 0x01;
const MS_ADPCM: u64 = 0x02;
const FLOAT: u64 = 0x03;
const A_LAW: u64 = 0x06;
const MU_LAW: u64 = 0x07;
const IMA_ADPCM: u64 = 0x11;
/// The real tag is further on, at the start of the sub-format.
const EXTENSIBLE: u64 = 0xFFFE;

/// How the samples are stored. Only in ADPCM does a block hold more than one frame.
#[derive(Debug)]
pub struct Format {
    pub codec: AudioCodecId,
    pub rate: u32,
    pub channels: usize,
    pub block_bytes: usize,
    pub frames_per_block: usize,
}

/// The chunk's fields as they are written, right or wrong.
struct Fields {
    tag: u64,
    channels: u64,
    rate: u64,
    byte_rate: u64,
    block_bytes: u64,
    bits: u64,
}

/// How a block of one kind of ADPCM starts.
struct Adpcm {
    codec: AudioCodecId,
    /// For each channel.
    preamble_bytes: u64,
    preamble_frames: u64,
}

pub fn parse(bytes: &[u8], order: ByteOrder, warnings: &mut Vec<String>) -> Result<Format, Error> {
    if bytes.len() < LEAST_BYTES {
        return Err(Error::Damaged("its format chunk is cut short".into()));
    }
    let fields = Fields::read(bytes, order);
    if fields.channels == 0 {
        return Err(Error::Channels(0));
    }
    match fields.tag {
        MS_ADPCM => fields.as_adpcm(Adpcm { codec: CODEC_ID_ADPCM_MS, preamble_bytes: 7, preamble_frames: 2 }),
        IMA_ADPCM => fields.as_adpcm(Adpcm { codec: CODEC_ID_ADPCM_IMA_WAV, preamble_bytes: 4, preamble_frames: 1 }),
        _ => Ok(fields.format(fields.pcm_codec(order)?, fields.frame_bytes(warnings)?, 1)),
    }
}

impl Fields {
    fn read(bytes: &[u8], order: ByteOrder) -> Self {
        let field = |at: usize, width: usize| order.read(bytes, at, width);
        let tag = match field(0, 2) {
            EXTENSIBLE => field(24, 2).max(field(24, 4) & 0xFFFF),
            tag => tag,
        };
        Self {
            tag,
            channels: field(2, 2),
            rate: field(4, 4),
            byte_rate: field(8, 4),
            block_bytes: field(12, 2),
            bits: field(14, 2),
        }
    }

    fn format(&self, codec: AudioCodecId, block_bytes: u64, frames_per_block: u64) -> Format {
        Format {
            codec,
            rate: self.rate as u32,
            channels: self.channels as usize,
            block_bytes: block_bytes as usize,
            frames_per_block: frames_per_block as usize,
        }
    }

    fn contradiction(&self) -> Error {
        let Self { channels, rate, byte_rate, block_bytes, bits, .. } = self;
        Error::Damaged(format!(
            "its header contradicts itself ({channels} channels of {bits} bits at {rate} Hz, \
             but {block_bytes} bytes a block and {byte_rate} bytes a second)"
        ))
    }

    /// After the preamble, each byte holds two samples of four bits.
    fn as_adpcm(&self, adpcm: Adpcm) -> Result<Format, Error> {
        let payload_bytes = self.block_bytes.saturating_sub(adpcm.preamble_bytes * self.channels);
        if payload_bytes == 0 || self.bits != 4 {
            return Err(self.contradiction());
        }
        let frames = payload_bytes * 2 / self.channels + adpcm.preamble_frames;
        Ok(self.format(adpcm.codec, self.block_bytes, frames))
    }

    fn pcm_codec(&self, order: ByteOrder) -> Result<AudioCodecId, Error> {
        let Self { tag, bits, .. } = *self;
        let by_order = |little, big| if order == ByteOrder::Big { big } else { little };
        Ok(match (tag, bits.div_ceil(8)) {
            (PCM, 1) => CODEC_ID_PCM_U8,
            (PCM, 2) => by_order(CODEC_ID_PCM_S16LE, CODEC_ID_PCM_S16BE),
            (PCM, 3) => by_order(CODEC_ID_PCM_S24LE, CODEC_ID_PCM_S24BE),
            (PCM, 4) => by_order(CODEC_ID_PCM_S32LE, CODEC_ID_PCM_S32BE),
            (FLOAT, 4) => by_order(CODEC_ID_PCM_F32LE, CODEC_ID_PCM_F32BE),
            (FLOAT, 8) => by_order(CODEC_ID_PCM_F64LE, CODEC_ID_PCM_F64BE),
            (A_LAW, 1) => CODEC_ID_PCM_ALAW,
            (MU_LAW, 1) => CODEC_ID_PCM_MULAW,
            _ => return Err(Error::Unsupported(self.encoding_name())),
        })
    }

    fn encoding_name(&self) -> String {
        let Self { tag, bits, .. } = *self;
        let name = match tag {
            0x31 => "GSM",
            0x45 | 0x64 => "G.726",
            0x50 => "MP2",
            0x55 => "MP3",
            0x57 | 0x58 => "AMR",
            0xFF | 0x1610 => "AAC",
            0x160..=0x163 => "WMA",
            0x28F => "G.722",
            0x2000 => "Dolby Digital (AC-3)",
            _ => return format!("WAV encoding {tag:#06x} with {bits} bits a sample"),
        };
        format!("{name} inside a WAV file (encoding {tag:#06x})")
    }

    /// The frame size is stated three ways. Two that agree outvote the third.
    fn frame_bytes(&self, warnings: &mut Vec<String>) -> Result<u64, Error> {
        let Self { channels, rate, byte_rate, block_bytes, bits, .. } = *self;
        let frame = channels * bits.div_ceil(8);
        let block_agrees = block_bytes == frame;
        let byte_rate_agrees = byte_rate == rate * frame;
        if !block_agrees && !byte_rate_agrees {
            return Err(self.contradiction());
        }
        if !block_agrees {
            warnings.push(format!("The header's block size of {block_bytes} bytes is wrong; {frame} was used."));
        }
        if !byte_rate_agrees {
            warnings.push(format!(
                "The header's {byte_rate} bytes a second do not fit its sample rate of {rate} Hz, which was used. \
                 Check the duration."
            ));
        }
        Ok(frame)
    }
}

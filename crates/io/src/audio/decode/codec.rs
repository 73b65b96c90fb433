//! Turns packets into samples.

use symphonia::core::{
    codecs::audio::{
        AudioCodecId, AudioCodecParameters, AudioDecoder, AudioDecoderOptions,
        well_known::{CODEC_ID_AAC, CODEC_ID_OPUS},
    },
    errors::Error as SymphoniaError,
    packet::Packet,
};

use super::{
    aac, kind,
    opus::{self, Opus},
};
use crate::audio::Error;

/// So many AAC packets are searched for a high band.
const SEARCHED_PACKETS: usize = 100;
const LEAST_HIGH_BAND_PACKETS: usize = 20;

/// Who does the decoding.
enum Engine {
    Symphonia(Box<dyn AudioDecoder>),
    Opus(Box<Opus>),
}

/// The decoder of one recording.
pub struct Codec {
    engine: Engine,
    is_aac: bool,
    announces_high_band: bool,
    packets: usize,
    high_band_packets: usize,
}

pub fn is_known(codec: AudioCodecId) -> bool {
    codec == CODEC_ID_OPUS || symphonia::default::get_codecs().get_audio_decoder(codec).is_some()
}

impl Codec {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self, Error> {
        let is_aac = parameters.codec == CODEC_ID_AAC;
        let unread = match &parameters.extra_data {
            Some(configuration) if is_aac => aac::unread_profile(configuration),
            _ => kind::codec_name(parameters.codec),
        };
        if let Some(name) = unread {
            return Err(Error::Unsupported(name.into()));
        }
        let engine = if parameters.codec == CODEC_ID_OPUS {
            Engine::Opus(Box::new(Opus::new(parameters)?))
        } else {
            let options = AudioDecoderOptions::default();
            Engine::Symphonia(symphonia::default::get_codecs().make_audio_decoder(parameters, &options)?)
        };
        let announces_high_band = is_aac && parameters.extra_data.as_deref().is_some_and(aac::announces_high_band);
        Ok(Self { engine, is_aac, announces_high_band, packets: 0, high_band_packets: 0 })
    }

    /// Fills `block`, and gives its rate. None if the packet is damaged.
    pub fn decode(&mut self, packet: &Packet, block: &mut Vec<Vec<f32>>) -> Result<Option<u32>, Error> {
        self.packets += 1;
        if self.is_aac && self.packets <= SEARCHED_PACKETS && aac::has_high_band(&packet.data) {
            self.high_band_packets += 1;
        }
        let (rate, is_trimmed) = match &mut self.engine {
            Engine::Opus(opus) => (opus.decode(&packet.data, block).then_some(opus::RATE), false),
            Engine::Symphonia(decoder) => match decoder.decode(packet) {
                Ok(decoded) => {
                    decoded.copy_to_vecs_planar(block);
                    (Some(decoded.spec().rate()), !self.is_aac)
                }
                Err(SymphoniaError::DecodeError(_) | SymphoniaError::IoError(_)) => return Ok(None),
                // Damage can look like a feature that the decoder lacks.
                Err(SymphoniaError::Unsupported(_)) if self.packets > 1 => return Ok(None),
                Err(error) => return Err(error.into()),
            },
        };
        if !is_trimmed {
            for samples in block {
                samples.truncate(samples.len().saturating_sub(packet.trim_end.get() as usize));
            }
        }
        Ok(rate)
    }

    pub fn warning(&self) -> Option<String> {
        (self.announces_high_band || self.high_band_packets >= LEAST_HIGH_BAND_PACKETS).then(|| {
            "The file is HE-AAC, of which only the lower frequencies were read, and times may be off by some \
             hundredths of a second. To read it all, convert it: ffmpeg -i FILE converted.wav"
                .into()
        })
    }
}

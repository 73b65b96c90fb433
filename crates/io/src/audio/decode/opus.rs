//! Decodes Opus, which Symphonia does not.

use opus_pure::{MAX_PACKET_SAMPLES, OpusMSDecoder};
use symphonia::core::{
    audio::Channels,
    codecs::audio::{AudioCodecParameters, well_known::CODEC_ID_OPUS},
};

use crate::audio::{Error, bytes::ByteOrder};

/// Opus counts time at this rate, whatever was recorded.
pub const RATE: u32 = 48_000;
// Where the fields lie in the header.
const VERSION_AT: usize = 8;
const CHANNELS_AT: usize = 9;
const PRE_SKIP_AT: usize = 10;
const GAIN_AT: usize = 16;
const FAMILY_AT: usize = 18;
const MAPPING_AT: usize = 19;

/// The stream's header. CAF may have none.
fn header(parameters: &AudioCodecParameters) -> &[u8] {
    let header = parameters.extra_data.as_deref().unwrap_or_default();
    if parameters.codec == CODEC_ID_OPUS && header.starts_with(b"OpusHead") { header } else { &[] }
}

/// MP4 has version 0 of the header, which is big-endian.
fn field(header: &[u8], at: usize) -> u16 {
    let order = if header.get(VERSION_AT) == Some(&0) { ByteOrder::Big } else { ByteOrder::Little };
    order.read(header, at, 2) as u16
}

/// The encoder's delay. Zero for any other codec.
pub fn pre_skip_s(parameters: &AudioCodecParameters) -> f64 {
    f64::from(field(header(parameters), PRE_SKIP_AT)) / f64::from(RATE)
}

/// The decoder knows only the layouts of loudspeakers. Symphonia calls an Ogg file with any other damaged, so the
/// header in its `first_pages` is looked at before.
pub fn check_family(first_pages: &[u8]) -> Result<(), Error> {
    const SURROUND: u8 = 1;
    let family = memchr::memmem::find(first_pages, b"OpusHead").and_then(|at| first_pages.get(at + FAMILY_AT));
    match family {
        Some(&family) if family > SURROUND => {
            Err(Error::Unsupported(format!("Opus with separate channels (mapping family {family})")))
        }
        _ => Ok(()),
    }
}

/// A decoder for one stream.
pub struct Opus {
    decoder: OpusMSDecoder,
    gain: f32,
    interleaved: Vec<f32>,
}

impl Opus {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self, Error> {
        let header = header(parameters);
        let stated = parameters.channels.as_ref().map_or(1, Channels::count);
        let channels = header.get(CHANNELS_AT).map_or(stated, |&count| count.into());
        let family = header.get(FAMILY_AT).copied().unwrap_or(0);
        let unread = || Error::Unsupported(format!("Opus with this layout of {channels} channels"));
        let decoder = OpusMSDecoder::new(RATE as i32, channels, family).map_err(|_| unread())?;
        // The decoder knows only each family's usual mapping.
        let layout = decoder.layout();
        let usual = [&[layout.nb_streams as u8, layout.nb_coupled_streams as u8], &layout.mapping[..]].concat();
        if family != 0 && !header[MAPPING_AT..].starts_with(&usual) {
            return Err(unread());
        }
        let gain_db = f32::from(field(header, GAIN_AT) as i16) / 256.0;
        Ok(Self { decoder, gain: 10f32.powf(gain_db / 20.0), interleaved: vec![0.0; MAX_PACKET_SAMPLES * channels] })
    }

    /// False if the packet is damaged.
    pub fn decode(&mut self, packet: &[u8], block: &mut Vec<Vec<f32>>) -> bool {
        if packet.is_empty() {
            return false;
        }
        let Ok(frames) = self.decoder.decode(packet, MAX_PACKET_SAMPLES, &mut self.interleaved) else { return false };
        let channels = self.decoder.channels();
        block.resize(channels, Vec::new());
        for (channel, samples) in block.iter_mut().enumerate() {
            samples.clear();
            samples
                .extend(self.interleaved.chunks_exact(channels).take(frames).map(|frame| frame[channel] * self.gain));
        }
        true
    }
}

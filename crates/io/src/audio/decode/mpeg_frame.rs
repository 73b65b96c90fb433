//! The header of one bare MP3 or AAC (ADTS) frame, and the Xing header that an MP3 encoder writes first.

use crate::audio::bytes::ByteOrder;

pub const HEAD_BYTES: usize = 7;
const MPEG1_RATES: [u32; 3] = [44_100, 48_000, 32_000];
const MPEG1_LAYER2_KBPS: [u32; 14] = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG1_LAYER3_KBPS: [u32; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KBPS: [u32; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const AAC_RATES: [u32; 13] =
    [96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000, 7350];
/// In frames. Every MP3 decoder adds this to the encoder's delay.
const DECODER_DELAY: u64 = 529;

/// What a frame holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Mp3,
    Aac,
    Unread(&'static str),
}

/// What stays the same from frame to frame of one recording.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub encoding: Encoding,
    pub rate: u32,
    pub channels: u32,
    /// Of sound, in each frame of the file.
    pub frames: u32,
}

/// What a frame's header says.
#[derive(Clone, Copy)]
pub struct Frame {
    pub layout: Layout,
    pub bytes: usize,
    /// Where the decoder's input starts.
    pub payload_at: usize,
}

/// What an encoder says of the whole recording, in frames of sound.
#[derive(Default)]
pub struct Xing {
    /// With the delay and the padding.
    pub frames: Option<u64>,
    pub delay: u64,
    pub padding: u64,
}

/// `width` bits of the header, from bit `at`.
fn bits(head: &[u8], at: usize, width: usize) -> u32 {
    (ByteOrder::Big.read(head, 0, HEAD_BYTES) >> (8 * HEAD_BYTES - at - width) & ((1 << width) - 1)) as u32
}

impl Frame {
    pub fn parse(head: &[u8]) -> Option<Self> {
        if head.first() != Some(&0xFF) || bits(head, 8, 3) != 0b111 {
            return None;
        }
        let version = bits(head, 11, 2);
        match (version, bits(head, 13, 2)) {
            (2 | 3, 0) => Self::adts(head),
            (0 | 2 | 3, 1) => Self::mpeg(head, version, Encoding::Mp3),
            (2 | 3, 2) => Self::mpeg(head, version, Encoding::Unread("MP2")),
            _ => None,
        }
    }

    fn mpeg(head: &[u8], version: u32, encoding: Encoding) -> Option<Self> {
        let (bit_rates, frames, rate_divisor) = match (version, encoding) {
            (3, Encoding::Mp3) => (MPEG1_LAYER3_KBPS, 1152, 1),
            (3, _) => (MPEG1_LAYER2_KBPS, 1152, 1),
            (2, Encoding::Mp3) => (MPEG2_KBPS, 576, 2),
            (2, _) => (MPEG2_KBPS, 1152, 2),
            _ => (MPEG2_KBPS, 576, 4),
        };
        let kbps = bit_rates.get(bits(head, 16, 4).checked_sub(1)? as usize)?;
        let rate = MPEG1_RATES.get(bits(head, 20, 2) as usize)? / rate_divisor;
        let padding = bits(head, 22, 1);
        let channels = if bits(head, 24, 2) == 3 { 1 } else { 2 };
        let bytes = (frames / 8 * kbps * 1000 / rate + padding) as usize;
        Some(Self { layout: Layout { encoding, rate, channels, frames }, bytes, payload_at: 0 })
    }

    fn adts(head: &[u8]) -> Option<Self> {
        let has_checksum = bits(head, 15, 1) == 0;
        let is_low_complexity = bits(head, 16, 2) == 1;
        let rate = *AAC_RATES.get(bits(head, 18, 4) as usize)?;
        let channels = bits(head, 23, 3);
        let bytes = bits(head, 30, 13) as usize;
        let is_one_block = bits(head, 54, 2) == 0;
        let encoding = match channels {
            _ if !is_low_complexity || !is_one_block => Encoding::Unread("this profile of AAC"),
            1 | 2 => Encoding::Aac,
            _ => Encoding::Unread("AAC with this layout of channels"),
        };
        let payload_at = if has_checksum { HEAD_BYTES + 2 } else { HEAD_BYTES };
        (bytes > payload_at).then_some(Self {
            layout: Layout { encoding, rate, channels, frames: 1024 },
            bytes,
            payload_at,
        })
    }

    /// The Xing, Info or VBRI header that this frame holds in place of sound.
    pub fn xing(&self, bytes: &[u8]) -> Option<Xing> {
        const VBRI_AT: usize = 36;
        const VBRI_COUNT_AT: usize = 50;
        /// The count of frames, the count of bytes, a table for seeking and a quality. A flag says if each is there.
        const FIELD_BYTES: [usize; 4] = [4, 4, 100, 4];
        const LAME_TRIMS_AT: usize = 21;
        if self.layout.encoding != Encoding::Mp3 {
            return None;
        }
        let name_at = |at: usize| bytes.get(at..at + 4).unwrap_or_default();
        let frames_at =
            |at: usize| Some(ByteOrder::Big.read(bytes, at, 4) * u64::from(self.layout.frames)).filter(|&n| n > 0);
        if name_at(VBRI_AT) == b"VBRI" {
            return Some(Xing { frames: frames_at(VBRI_COUNT_AT), ..Xing::default() });
        }
        // It follows the side information.
        let start = match (self.layout.frames, self.layout.channels) {
            (1152, 2) => 36,
            (576, 1) => 13,
            _ => 21,
        };
        if !matches!(name_at(start), b"Xing" | b"Info") {
            return None;
        }
        let flags = ByteOrder::Big.read(bytes, start + 4, 4);
        let fields_at = start + 8;
        let mut xing = Xing { frames: if flags & 1 == 1 { frames_at(fields_at) } else { None }, ..Xing::default() };
        let lame_at = fields_at + (0..4).filter(|bit| flags >> bit & 1 == 1).map(|bit| FIELD_BYTES[bit]).sum::<usize>();
        if matches!(name_at(lame_at), b"LAME" | b"Lavf" | b"Lavc") {
            let trims = ByteOrder::Big.read(bytes, lame_at + LAME_TRIMS_AT, 3);
            xing.delay = (trims >> 12) + DECODER_DELAY;
            xing.padding = (trims & 0xFFF).saturating_sub(DECODER_DELAY);
        }
        Some(xing)
    }
}

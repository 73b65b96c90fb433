//! Tells formats by their signatures, and names those that are not read.

use symphonia::core::codecs::audio::{AudioCodecId, well_known::*};

use super::slice::Slice;
use crate::{
    audio::{Error, id3, wav_header, wave64},
    files,
};

pub const SIGNATURE_BYTES: usize = 16;
/// The first block of a FLAC file always has 34 bytes. The first bit says whether it is the last.
const FLAC_STARTS: [&[u8]; 2] = [b"fLaC\0\0\0\x22", b"fLaC\x80\0\0\x22"];
const CAF_START: &[u8] = b"caff\0\x01\0\0desc";

/// Each with the position of its signature.
const UNREAD: [(usize, &[u8], &str); 16] = [
    (0, b"#!AMR", "AMR"),
    (0, b"#!SILK", "SILK"),
    (1, b"#!SILK", "SILK"),
    (0, b"\x30\x26\xB2\x75\x8E\x66\xCF\x11", "Windows Media (WMA or WMV)"),
    (0, b"wvpk", "WavPack"),
    (0, b"MAC \x96\x0F", "Monkey's Audio"),
    (0, b"TTA1", "True Audio"),
    (0, b".snd", "Sun AU"),
    (0, b".RMF", "RealMedia"),
    (0, b"FLV\x01", "Flash video"),
    (0, b"ADIF", "AAC in ADIF"),
    (0, b"\x7F\xFE\x80\x01", "DTS"),
    (0, b"\0\0\x01\xBA", "MPEG video"),
    (8, b"AVI LIST", "AVI video"),
    (8, b"QLCM", "QCELP"),
    (0, b"\x03ds2", "Digital Speech Standard (DS2)"),
];

/// A format that has a signature. Bare MP3 and AAC frames have none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Wav,
    Wave64,
    Aiff,
    Flac,
    Ogg,
    Caf,
    Mp4,
    Matroska,
    Unread(&'static str),
}

impl Kind {
    pub fn of(start: &[u8]) -> Option<Self> {
        let has = |at: usize, signature: &[u8]| start.get(at..).is_some_and(|rest| rest.starts_with(signature));
        Some(match start.get(..4)? {
            _ if wav_header::is_wav(start) => Self::Wav,
            _ if has(0, wave64::SIGNATURE) => Self::Wave64,
            b"FORM" if has(8, b"AIF") => Self::Aiff,
            b"fLaC" => Self::Flac,
            b"OggS" => Self::Ogg,
            b"caff" if has(4, b"\0") => Self::Caf,
            b"\x1A\x45\xDF\xA3" => Self::Matroska,
            _ if has(4, b"ftyp") && !files::is_picture_brand(start.get(8..12)?) => Self::Mp4,
            [0, ..] if has(4, b"moov") || has(4, b"mdat") || has(4, b"wide") => {
                Self::Unread("QuickTime of the old kind")
            }
            _ => Self::Unread(UNREAD.iter().find(|(at, signature, _)| has(*at, signature))?.2),
        })
    }

    /// Where the recording at the start of `bytes` ends, which is early if another file was joined to it.
    /// Ogg, MP4 and Matroska find their ends as they read their structure.
    pub fn end(self, bytes: &mut Slice) -> Result<u64, Error> {
        let next = match self {
            Self::Wav | Self::Aiff => wav_header::joined_at(bytes, 0)?,
            Self::Wave64 => bytes.find(1, wave64::SIGNATURE)?,
            Self::Caf => bytes.find(1, CAF_START)?,
            Self::Flac => [bytes.find(1, FLAC_STARTS[0])?, bytes.find(1, FLAC_STARTS[1])?].into_iter().flatten().min(),
            Self::Ogg | Self::Mp4 | Self::Matroska | Self::Unread(_) => None,
        };
        Ok(next.unwrap_or(bytes.length))
    }
}

/// Leaves off the ID3 tags at the end, which would fail the checksum of a FLAC file's last frame.
pub fn without_last_tags(mut bytes: Slice) -> Result<Slice, Error> {
    let mut from = 0;
    while let Some(at) = bytes.find(from, b"ID3")? {
        if id3::skip(&mut bytes, at)? == bytes.length {
            bytes = bytes.before(at);
        }
        from = at + 1;
    }
    let last = bytes.length.saturating_sub(id3::OLD_TAG_BYTES);
    Ok(bytes.before(if bytes.clone().peek(last, 3)? == b"TAG" { last } else { bytes.length }))
}

/// Formats that are told by a short signature that comes again and again.
pub fn unread_stream(bytes: &mut Slice) -> Result<Option<&'static str>, Error> {
    const AC3_SYNC: &[u8] = b"\x0B\x77";
    /// Plain, and with the time stamp that camcorders add.
    const TRANSPORT_PACKETS: [(usize, usize); 2] = [(0, 188), (4, 192)];
    let start = bytes.peek(0, 1 << 14)?;
    if start.starts_with(AC3_SYNC) && memchr::memmem::find_iter(start, AC3_SYNC).count() > 3 {
        return Ok(Some("Dolby Digital (AC-3)"));
    }
    for (at, step) in TRANSPORT_PACKETS {
        let is_in_step = (0..20).all(|packet| start.get(at + packet * step) == Some(&b'G'));
        if is_in_step && std::str::from_utf8(start).is_err() && start[at + 1] & 0x1F == 0 {
            return Ok(Some("an MPEG transport stream"));
        }
    }
    Ok(None)
}

pub fn codec_name(codec: AudioCodecId) -> Option<&'static str> {
    Some(match codec {
        CODEC_ID_AC3 => "Dolby Digital (AC-3)",
        CODEC_ID_EAC3 => "Dolby Digital Plus (E-AC-3)",
        CODEC_ID_TRUEHD => "Dolby TrueHD",
        CODEC_ID_DCA => "DTS",
        CODEC_ID_MP1 => "MPEG Layer 1",
        CODEC_ID_MP2 => "MP2",
        CODEC_ID_SPEEX => "Speex",
        CODEC_ID_WMA => "WMA",
        CODEC_ID_WAVPACK => "WavPack",
        CODEC_ID_TTA => "True Audio",
        _ => return None,
    })
}

/// The name of an encoding that MP4, CAF or Matroska gives by this code.
pub fn name_of_code(code: &[u8]) -> String {
    let name = match code {
        b"samr" | b"sawb" | b"sawp" => "AMR",
        b"ac-3" => "Dolby Digital (AC-3)",
        b"ec-3" => "Dolby Digital Plus (E-AC-3)",
        b"aach" | b"aacp" => "HE-AAC",
        b"aace" | b"aacf" | b"aacg" | b"aacl" => "low-delay AAC",
        b"enca" | b"drms" => "copy-protected sound",
        b"ilbc" => "iLBC",
        b"sqcp" | b"Qclp" => "QCELP",
        _ => return format!("the encoding \"{}\"", code.escape_ascii()),
    };
    name.into()
}

//! Hands a file to the reader of its format.

use super::{
    aiff, caf, container,
    encoded::Encoded,
    kind::{self, Kind, SIGNATURE_BYTES},
    matroska, mp4, mpeg, ogg,
    slice::Slice,
    wav,
};
use crate::audio::{Error, id3, wav_header, wave64};

/// The first recording in `bytes`.
pub fn open(mut bytes: Slice) -> Result<Encoded, Error> {
    let start = id3::skip(&mut bytes, 0)?;
    // Text may start as an old tag does.
    let has_tag = start > 0 && bytes.peek(0, 3)? == b"ID3";
    let mut bytes = bytes.after(start);
    let Some(kind) = Kind::of(bytes.peek(0, SIGNATURE_BYTES)?) else {
        if let Some(name) = kind::unread_stream(&mut bytes)? {
            return Err(Error::Unsupported(name.into()));
        }
        return mpeg::open(bytes).map_err(|error| match error {
            Error::NotAudio if has_tag => Error::Damaged("no sound follows its ID3 tag".into()),
            error => error,
        });
    };
    let end = kind.end(&mut bytes)?;
    let mut own = bytes.before(end);
    let mut encoded = match kind {
        Kind::Wav => wav::open(wav_header::parse(&mut own)?, &own)?,
        Kind::Wave64 => wav::open(wave64::parse(&mut own)?, &own)?,
        Kind::Aiff => aiff::open(own)?,
        Kind::Flac => container::Container::open(kind::without_last_tags(own)?)?.into_encoded(),
        Kind::Ogg => return ogg::open(own),
        Kind::Caf => caf::open(own)?,
        Kind::Mp4 => return mp4::open(own),
        Kind::Matroska => return matroska::open(own),
        Kind::Unread(name) => return Err(Error::Unsupported(name.into())),
    };
    encoded.rest = Some(bytes.after(end));
    Ok(encoded)
}

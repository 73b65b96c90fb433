//! Tells whether a file is a recording, so that nothing is saved over one.

use std::path::Path;

use super::{
    Error,
    decode::Decoder,
    load::without_panic,
    numbers::{self, Kind},
};
use crate::files;

/// Errs towards yes: a damaged recording, any MP4 and bare MPEG frames all count.
fn may_hold_audio(path: &Path) -> bool {
    let Some(start) = files::start_of(path, files::SIGNATURE_BYTES) else { return false };
    let is_mp4 = start.get(4..8) == Some(b"ftyp");
    let has_audio_name = files::AUDIO_EXTENSIONS.contains(&files::extension_of(path).as_str());
    files::starts_as_mpeg(&start) || is_mp4 || has_audio_name || files::starts_as_audio(&start)
}

/// The decoder also finds sound that starts some way into a file, and knows formats that it does not read.
fn decoder_finds_audio(path: &Path) -> bool {
    !matches!(without_panic(|| Decoder::open(path)), Err(Error::NotAudio | Error::Empty | Error::Io(_)))
}

/// Asks the readers themselves, so that nothing that opens as a recording is missed.
pub fn is_recording(path: &Path) -> bool {
    if path.metadata().is_ok_and(|file| file.len() == 0) {
        return false;
    }
    if may_hold_audio(path) {
        return true;
    }
    match Kind::of(path) {
        Some(kind) => numbers::holds_samples(path, &kind),
        None => decoder_finds_audio(path),
    }
}
